"""Shares the time among several searches, favouring those that have been gaining.

Time is counted in the clock's units of work, never in seconds, so that a run repeats exactly.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from solver.context import Context

SLICES_SO_FAR = 40  # slices grow with the run, to about this share of it
CREDIT_PER_GAIN = 1.5
FADE_AT_A_GAIN, FADE_PER_SLICE = 0.7, 0.98


class Worker(Protocol):
    def run(self, work: int) -> bool:
        """Search for about this long. False when it has nothing more to give."""


@dataclass
class Arm:
    """A worker is made at its first turn. Its share of the time is its prior plus its credit."""

    make: Callable[[], Worker]
    prior: Callable[[], float]
    cost: float = 1.0  # how long one unit of its work takes, relative to local search
    worker: Worker | None = None
    credit: float = 0.0
    used: float = 0.0  # time, divided by the share that it had then


def take_turns(
    context: Context,
    turns: list[Arm],
    least_slice: int,
    after_each: Callable[[], None],
    is_over: Callable[[], bool],
) -> None:
    clock, incumbent = context.clock, context.incumbent
    # Those of little prior start late, so a short run is not spent on trying everything once.
    for turn in turns:
        turn.used = least_slice / turn.prior()
    while turns and not is_over():
        turn = min(turns, key=lambda turn: turn.used)
        began, score = clock.work, incumbent.score
        turn.worker = turn.worker or turn.make()
        goes_on = turn.worker.run(int(max(least_slice, clock.work // SLICES_SO_FAR) / turn.cost))
        gained = incumbent.score > score
        for other in turns:
            other.credit *= FADE_AT_A_GAIN if gained else FADE_PER_SLICE
        turn.credit += CREDIT_PER_GAIN * gained
        turn.used += max((clock.work - began) * turn.cost, least_slice) / (turn.prior() + turn.credit)
        if not goes_on:
            turns = [other for other in turns if other is not turn]
        after_each()
