"""Announces better and better complete assignments, for the output formats that print them as they come."""

from collections.abc import Callable

from solver.model.result import Result
from solver.progress import Progress

# Checking and printing an assignment takes time from the search: at most one part in this many.
PATIENCE = 20


class Announcer:
    def __init__(self, announce: Callable[[Result], object]) -> None:
        self._announce = announce
        self._cost: int | None = None
        self._quiet_until = 0.0

    def watch(self, progress: Progress) -> None:
        context, began = progress.context, progress.seconds
        if context is None or began < self._quiet_until or not context.is_solved():
            return
        if self._cost is None or context.incumbent.cost < self._cost:
            self.offer(progress.result())
            self._quiet_until = began + PATIENCE * (progress.seconds - began)

    def offer(self, result: Result) -> None:
        if result.outcome == "solved" and (self._cost is None or result.cost < self._cost):
            self._cost = result.cost
            self._announce(result)
