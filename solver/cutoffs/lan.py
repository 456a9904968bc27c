"""Limited assignment number search (Barták and Rudová, figure 4), with restarts."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.search.policy import Frame, Policy
from cython.cimports.solver.cp.search.variable_order import NEVER, VariableOrder


@cython.final
@cython.cclass
class Lan(Policy):
    """A variable expires after `limit` assignments. Backtracking never undoes a count."""

    order: VariableOrder
    limit: int64_t
    counts: vector[int64_t]
    tiers: vector[cython.int]
    restarts: object
    rounds: cython.int

    def __init__(self, order: VariableOrder, limit: int, restarts: int | None) -> None:
        self.order, self.limit, self.restarts = order, limit, restarts
        self.repeats = restarts != 0
        self.tiers = order.tiers
        self.counts.resize(self.tiers.size())

    def next_round(self, search: Any) -> bool:
        if self.rounds == self.restarts:
            return False
        self.rounds += 1
        # Those left out most recently go first. Random ties keep two rounds from being the same.
        self.order.random_ties = True
        for variable, index in enumerate(search.best_values()):
            if index < 0:
                self.tiers[variable] = max(self.tiers[variable], self.rounds)
            self.counts[variable] = 0
            self.order.set_tier(variable, self.tiers[variable])
        return True

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return self.counts[frame.variable] < self.limit

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        self.counts[frame.variable] += 1
        if self.counts[frame.variable] == self.limit:
            self.order.set_tier(frame.variable, NEVER)
        return 0
