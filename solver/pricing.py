"""What an assignment costs in one run: the instance's costs, and the changes from `start_from`."""

from solver.model.base import Assignment
from solver.model.check import sort_out
from solver.model.collector import collector_paused
from solver.model.cost import Price, price
from solver.model.instance import Instance
from solver.model.options import Options


class Pricing:
    def __init__(self, instance: Instance, options: Options) -> None:
        self._instance, self._start = instance, options.start_from
        self.change_penalty = options.change_penalty if options.start_from else 0
        self.has_costs = instance.has_costs or self.change_penalty > 0
        self._last: tuple[Assignment, Price] | None = None
        # Starting values that no assignment can keep. A search that counts changes against the
        # incumbent's `start` does not see these, and must add their cost.
        self.fixed_cost = self.change_penalty and self.change_penalty * self._lost_anyway(options)

    def _lost_anyway(self, options: Options) -> int:
        usable, _ = sort_out(self._instance, self._start or {})
        return len(self.changed(usable | (options.pinned or {})) or ())

    def changed(self, assignment: Assignment) -> list[str] | None:
        """The variables that lost their starting value."""
        start = self._start
        if start is None:
            return None
        return [
            name for name in self._instance.domains if name in start and assignment.get(name) != start[name]
        ]

    def price(self, assignment: Assignment) -> Price:
        """By the plain check."""
        if self._last is None or self._last[0] != assignment:
            with collector_paused():
                priced = price(self._instance, assignment)
            if self.change_penalty:
                priced = priced.with_changes(len(self.changed(assignment) or ()), self.change_penalty)
            self._last = assignment, priced
        return self._last[1]
