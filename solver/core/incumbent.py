"""The best assignment so far."""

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
    """

    def __init__(self, variables: Variables, clock: Clock, pins: dict[int, int]) -> None:
        self.variables, self.clock = variables, clock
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

    @cython.cfunc
    def claim(self, merit: Merit, holder: object) -> cython.void:
        """Take note of a consistent assignment, if it is better."""
        if merit.missing or not beats(merit, self.merit):
            return
        self.found_at = self.clock.seconds()
        if merit.score > self.merit.score:
            # A dive improves at every node. Steps too close together to tell apart on a plot are merged.
            if self.found_at - self.last_milestone > 1e-4 + self.found_at / 50:
                self.last_milestone = self.found_at
                self.history.emplace_back()
            self.history[self.history.size() - 1] = Milestone(self.found_at, merit.score, merit.assigned)
        self.merit, self.holder = merit, holder

    def offer(self, values: vector[cython.int]) -> bool:
        """Take a consistent assignment, if it is better."""
        merit: Merit = self.appraise(values.data())
        if merit.missing or not beats(merit, self.merit):
            return False
        self.claim(merit, None)
        self.values = values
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

    def milestones(self) -> list[tuple[float, int, int]]:
        """Seconds, score and number assigned at each improvement. Later calls only add to the list."""
        self.last_milestone = -1
        return [(step.seconds, step.score, step.assigned) for step in self.history]
