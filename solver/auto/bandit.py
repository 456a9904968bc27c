"""Shares the time among several searches, favouring those that have been gaining.

Time is counted in the clock's units of work, never in seconds, so that a run repeats exactly.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from solver.context import Context

SLICES_SO_FAR = 40  # slices grow with the run, to about this share of it
LANE_BIAS = 4
DOUBT, LEAST_TRUST = 0.8, 0.3
CREDIT_PER_GAIN = 1.5
FADE_AT_A_GAIN, FADE_PER_SLICE = 0.7, 0.98


class Search(Protocol):
    def run(self, work: int) -> bool:
        """Search for about this long. False when it has nothing more to give."""


@dataclass
class Arm:
    """A search, which is made at its first turn. Its share of the time is its prior plus its credit."""

    name: str
    make: Callable[[], Search | None]
    prior: Callable[[], float]
    slowness: float = 1.0  # how long one unit of its work takes, relative to tabu search
    proves: bool = False  # it works on bounds as much as on assignments
    search: Search | None = None
    is_spent: bool = False
    credit: float = 0.0
    trust: float = 1.0  # how much of its prior it keeps while the gains come from others
    work: int = 0
    used: float = 0.0  # time, divided by the share that it had then


@dataclass
class Bandit:
    context: Context
    least_slice: int
    after_turn: Callable[[], None]
    counts_cost: bool = False  # whether a lower cost is a gain too

    def take_turns(self, arms: Sequence[Arm], is_over: Callable[[], bool]) -> None:
        # Those with a low prior start late, so that a short run is not spent on trying everything once.
        earliest = min((arm.used for arm in arms if not arm.is_spent), default=0)
        for arm in arms:
            arm.used = arm.used - earliest if arm.search else self.least_slice / self._prior(arm)
        while (live := [arm for arm in arms if not arm.is_spent]) and not is_over():
            self.pull(min(live, key=lambda arm: arm.used), live)

    def pull(self, arm: Arm, rivals: Sequence[Arm] = ()) -> None:
        clock = self.context.clock
        began, before = clock.work, self._standing()
        arm.search = arm.search or arm.make()
        work = int(max(self.least_slice, began // SLICES_SO_FAR) / arm.slowness)
        if arm.search is None or not arm.search.run(work):
            arm.is_spent, arm.search = True, None
        arm.work += clock.work - began
        gained = self._standing() > before and (self.counts_cost or not self.context.complete_only)
        for rival in rivals:
            rival.credit *= FADE_AT_A_GAIN if gained else FADE_PER_SLICE
        arm.credit += CREDIT_PER_GAIN * gained
        for rival in rivals if gained else ():
            rival.trust = 1 if rival is arm else max(rival.trust * DOUBT, LEAST_TRUST)
        arm.used += max((clock.work - began) * arm.slowness, self.least_slice) / (
            self._prior(arm) + arm.credit
        )
        self.after_turn()

    def _prior(self, arm: Arm) -> float:
        """On several cores, every second one is mostly for proofs, and the others mostly for assignments."""
        if not arm.proves:
            return arm.prior() * arm.trust
        if self.context.lanes == 1:
            return arm.prior()
        return arm.prior() * (LANE_BIAS if self.context.lane % 2 else 1 / LANE_BIAS)

    def _standing(self) -> tuple[int, int]:
        incumbent = self.context.incumbent
        return incumbent.score, -incumbent.cost if self.counts_cost else 0
