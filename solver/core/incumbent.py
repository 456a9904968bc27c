"""The best assignment so far."""

from collections.abc import Callable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.variables import Variables


@cython.final
@cython.cclass
class Incumbent:
    """Assignments are lists with an index for each variable, or -1.

    An improvement costs no copy: the search that found it holds it, and is asked for `best_values()` when
    someone wants to see it. A holder calls `settle` before it forgets its best.

    The higher score wins, then the lower cost, then the more starting values kept. With costs, `price` gives
    an assignment's cost, and is asked only when the search that found it did not say.
    """

    def __init__(
        self,
        variables: Variables,
        clock: Clock,
        pins: dict[int, int],
        price: Callable[[list[int]], int] | None = None,
    ) -> None:
        self.variables, self.clock = variables, clock
        self.price, self.has_costs, self.is_priced = price, price is not None, price is None
        self.values.assign(variables.count, -1)
        self.start = self.pins = self.values
        self.required.resize(variables.unit_count)
        for variable, index in pins.items():
            self.pins[variable] = index
            self.required[variables.unit_of[variable]] = True
        self.required_count = sum(cython.cast(list, self.required))
        self.merit = Merit(0, 0, 0, self.required_count)
        self.last_milestone = -1

    @property
    def score(self) -> int:
        return self.merit.score

    @property
    def cost(self) -> int:
        if not self.is_priced:
            self._note_cost(self.price(self.best_values()))
        return self.known_cost

    def _note_cost(self, cost: int) -> None:
        self.known_cost, self.is_priced = cost, True
        if not self.history.empty():
            self.history[self.history.size() - 1].cost = cost

    @cython.cfunc
    def claim(self, merit: Merit, holder: object) -> cython.void:
        """Take note of a consistent assignment, if it is better."""
        if not merit.missing and self.beats(merit, self.merit):
            self.record(merit, holder)

    @cython.cfunc
    def record(self, merit: Merit, holder: object) -> cython.void:
        self.found_at = self.clock.seconds()
        if merit.score > self.merit.score or self.has_costs:
            # A dive improves at every node. Steps too close together to tell apart on a plot are merged, and
            # so is a step whose cost nobody asked for.
            is_apart = self.found_at - self.last_milestone > 1e-4 + self.found_at / 50
            if self.history.empty() or (is_apart and self.is_priced):
                self.last_milestone = self.found_at
                self.history.emplace_back()
            self.history[self.history.size() - 1] = Milestone(self.found_at, merit.score, merit.assigned, 0)
        self.merit, self.holder, self.is_priced = merit, holder, not self.has_costs

    def offer(self, values: vector[cython.int], cost: int | None = None) -> bool:
        """Take a consistent assignment of whole units, if it is better. Give its cost if that is known."""
        merit: Merit = self.appraise(values.data())
        if merit.missing:
            return False
        if not self.beats(merit, self.merit):
            if not self.has_costs or merit.score < self.merit.score:
                return False
            cost = self.price(values) if cost is None else cost
            if (cost, -merit.kept) >= (self.cost, -self.merit.kept):
                return False
        self.record(merit, None)
        self.values = values
        if cost is not None:
            self._note_cost(cost)
        return True

    @cython.cfunc
    def appraise(self, values: cython.pointer[cython.const[cython.int]]) -> Merit:
        merit: Merit = Merit(0, 0, 0, self.required_count)
        for unit in range(self.variables.unit_count):
            members, size = self.variables.members(unit), self.variables.unit_size(unit)
            assigned: cython.int = 0
            kept: cython.int = 0
            for member in members[:size]:
                assigned += 1 if values[member] >= 0 else 0
                kept += 1 if values[member] == self.start[member] else 0
            if assigned == size:
                merit.score += self.variables.unit_weights[unit]
                merit.assigned += size
                merit.kept += kept
                merit.missing -= self.required[unit]
        return merit

    def aim_for(self, start: vector[cython.int]) -> None:
        """From now on, of two equal scores the better is the one with more of these values."""
        self.settle()
        self.start = start
        self.merit = self.appraise(self.values.data())

    def settle(self) -> None:
        if self.holder is not None:
            self.values = self.holder.best_values()
            self.holder = None

    def best_values(self) -> list[int]:
        """The best assignment, without the groups that it has only part of."""
        self.settle()
        for unit in range(self.variables.unit_count):
            members, size = self.variables.members(unit), self.variables.unit_size(unit)
            whole = True
            for member in members[:size]:
                whole = whole and self.values[member] >= 0
            if not whole:
                for member in members[:size]:
                    self.values[member] = -1
        return self.values

    def milestones(self) -> list[tuple[float, int, int, int]]:
        """Seconds, score, number assigned and cost at each improvement. Later calls only add to the list."""
        self._note_cost(self.cost)
        self.last_milestone = -1
        return [(step.seconds, step.score, step.assigned, step.cost) for step in self.history]
