"""Branch and bound on a small part: the Russian doll search of Verfaillie, Lemaître and Schiex."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.partial.assignment import PartialAssignment


@cython.final
@cython.cclass
class RussianDolls:
    """Solves the last unit alone, then the last two, and so on. Each answer bounds the searches after it.

    The plan must be empty, and is left so.
    """

    plan: PartialAssignment
    statistics: Statistics
    units: vector[cython.int]
    optima: vector[int64_t]  # the best score of units[i:], known from `solved_from` on
    solved_from: cython.int
    best: int64_t
    ceiling: int64_t
    until: int64_t
    interrupted: cython.bint
    values = cython.declare(dict, visibility="readonly")  # the best assignment of units[solved_from:]
    variables: vector[cython.int]
    found: vector[cython.int]

    def __init__(self, plan: PartialAssignment, statistics: Statistics, units: list[int]) -> None:
        self.plan, self.statistics, self.units = plan, statistics, units
        self.variables = plan.variables.variables_in(units)
        self.found.assign(self.variables.size(), -1)
        self.optima.resize(len(units) + 1)
        self.solved_from = len(units)
        self.values = dict.fromkeys(cython.cast(list, self.variables), -1)

    def run(self, work: int64_t) -> bool:
        """True once the whole part is solved. An unfinished doll is begun again by the next call."""
        plan = self.plan
        self.until = plan.clock.work + work
        while self.solved_from:
            first = self.solved_from - 1
            unit = self.units[first]
            self.best = -1 if plan.incumbent.required[unit] else self.optima[first + 1]
            self.ceiling = self.optima[first + 1] + plan.variables.unit_weights[unit]
            self.interrupted = False
            self.assign(first, 0, 0)
            if self.interrupted:
                return False
            if self.best > self.optima[first + 1] or plan.incumbent.required[unit]:
                self.values = dict(
                    zip(cython.cast(list, self.variables), cython.cast(list, self.found), strict=True)
                )
            self.optima[first], self.solved_from = self.best, first
        return True

    def loss(self) -> int:
        """The weight that is proved to be left out."""
        weights = [
            self.plan.variables.weight(self.units[i]) for i in range(self.solved_from, self.units.size())
        ]
        return sum(weights) - self.optima[self.solved_from]

    @cython.cfunc
    def branch(self, place: cython.int, score: int64_t) -> cython.void:
        """Choose which unit from `place` on is the next to be assigned."""
        count: cython.int = self.units.size()
        while place < count:
            if score + self.optima[place] <= self.best or self.best == self.ceiling or self.interrupted:
                return
            self.assign(place, 0, score)
            if self.plan.incumbent.required[self.units[place]]:
                return
            place += 1
        if score > self.best:
            self.best = score
            for slot in range(self.variables.size()):
                self.found[slot] = self.plan.chosen[self.variables[slot]]

    @cython.cfunc
    def assign(self, place: cython.int, member: cython.int, score: int64_t) -> cython.void:
        plan = self.plan
        unit = self.units[place]
        reached = score + plan.variables.unit_weights[unit]
        if member == plan.variables.unit_size(unit):
            self.branch(place + 1, reached)
            return
        variable = plan.variables.members(unit)[member]
        plan.budget = 0
        for index in range(plan.board.scales[variable].count):
            if reached + self.optima[place + 1] <= self.best or self.best == self.ceiling:
                return
            if (
                self.interrupted
                or not plan.pay()
                or plan.clock.work >= self.until
                or self.statistics.used_up()
            ):
                self.interrupted = True
                return
            if plan.enter(variable, index):
                self.statistics.nodes += 1
                self.assign(place, member + 1, score)
                plan.take(variable)
            else:
                self.statistics.failures += 1
