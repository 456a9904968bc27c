"""Stands in for propagation when there is to be none: checks each fixed variable against those before it."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.partial.assignment import PartialAssignment


@cython.final
@cython.cclass
class Checker(Propagator):
    partial: PartialAssignment
    statistics: Statistics
    entered: vector[cython.int]
    still_fixed: int64_t  # trailed: how much of `entered` the search has not undone

    def __init__(self, partial: PartialAssignment, statistics: Statistics) -> None:
        self.partial, self.statistics = partial, statistics

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        while cython.cast(int64_t, self.entered.size()) > self.still_fixed:
            self.partial.take(self.entered.back())
            self.entered.pop_back()
        for variable in domains.fixed.data()[self.still_fixed : domains.fixed_count]:
            fits: cython.bint = self.partial.enter(variable, domains.low(variable))
            self.count_checks(variable, -1 if fits else self.partial.blocker)
            if not fits or not self.partial.pay():
                domains.actor = self.partial.blocker
                return False
            self.entered.push_back(variable)
        domains.write(cython.address(self.still_fixed), domains.fixed_count)
        return True

    @cython.cfunc
    def count_checks(self, variable: cython.int, blocker: cython.int) -> cython.void:
        """The constraints that were tried, in order, up to the one that failed."""
        partial = self.partial
        for difference in partial.problem.differences[variable]:
            self.statistics.checks += 1 if partial.chosen[difference.target] >= 0 else 0
            if difference.constraint == blocker:
                return
        for arc in partial.problem.arcs[variable]:
            self.statistics.checks += 1 if partial.chosen[arc.target] >= 0 else 0
            if arc.constraint == blocker:
                return
        self.statistics.checks += partial.uses[variable].size()
