"""The cost of a complete assignment stays within a ceiling, which branch and bound lowers as it goes."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagators.term_sums import TermSums

from solver.cp.structures.terms import Limit, Summand
from solver.model.constraints import BaseConstraint

WORK_PER_PLACE = 400  # in a scope, for the plain check


@cython.final
@cython.cclass
class CostLimit(TermSums):
    """The cost is a sum of terms, plus the penalties of some soft constraints.

    Those are priced by the plain check on the fixed variables, since an amount never falls as more are fixed.
    After the terms, the scope holds every variable, so that each node is held to the latest ceiling.
    """

    instance: object
    soft: list[BaseConstraint]
    soft_on: vector[vector[cython.int]]  # each variable
    charges: vector[int64_t]  # by soft constraint
    penalties: int64_t
    stale: set[int]  # a hint: the soft constraints to price again
    ceiling = cython.declare(int64_t, visibility="public")

    def __init__(self, problem: Problem, summands: Sequence[Summand], soft: list[BaseConstraint]) -> None:
        variables = problem.variables
        super().__init__(variables, summands, [Limit(0, len(summands), None, None)], False)
        self.instance, self.soft, self.ceiling = problem.instance, soft, INT64_MAX
        self.stale = set(range(len(soft)))
        self.charges.resize(len(soft))
        self.soft_on.resize(variables.count)
        for number, constraint in enumerate(soft):
            for variable in set(variables.numbers(constraint.scope())):
                self.soft_on[variable].push_back(number)
        for other in range(variables.count):
            self.scope.push_back(other)

    def lower_bound(self) -> int:
        """On the current domains, once they are propagated."""
        return self.sums[0].low + self.penalties

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wants_run = True
        if position < cython.cast(cython.int, self.term_at.size()):
            self.sums[0].most = self.ceiling - self.penalties
            return TermSums.changed(self, domains, position)
        if domains.size(self.scope[position]) == 1:
            for number in self.soft_on[self.scope[position]]:
                self.stale.add(number)
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        stale, self.stale = sorted(self.stale), set()
        number: cython.int
        for number in stale:
            charge: int64_t = self._charge(domains, self.soft[number])
            domains.write(cython.address(self.penalties), self.penalties + charge - self.charges[number])
            domains.write(cython.address(self.charges[number]), charge)
            if self.sums[0].low + self.penalties > self.ceiling or domains.clock.stopped:
                return False
        self.sums[0].most = self.ceiling - self.penalties
        self.wake(0)
        return TermSums.run(self, domains)

    def _charge(self, domains: Domains, constraint: BaseConstraint) -> int:
        names, fixed = constraint.scope(), {}
        for name in names:
            variable = self.variables.number(name)
            if domains.size(variable) == 1:
                fixed[name] = self.variables.value(variable, domains.low(variable))
        domains.clock.spend(WORK_PER_PLACE * (len(names) + 4))
        return (constraint.penalty or 0) * constraint.amount(fixed, self.instance.domains)
