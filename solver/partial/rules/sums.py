"""The rule for linear and count: the range that a sum can still reach must meet what is asked."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, INT64_MIN, int64_t
from cython.cimports.libcpp.algorithm import binary_search
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.partial.rules.rule import EVERY, NONE, Culprits, Rule, value_in

from solver.model.constraints import Count, Linear

# A term that is unassigned ranges from `least` to `most`.
Term = cython.struct(factor=int64_t, least=int64_t, most=int64_t, value=int64_t, assigned=cython.bint)
A_FEW = cython.declare(cython.size_t, 3)


@cython.final
@cython.cclass
class SumRule(Rule):
    terms: vector[Term]
    is_count: cython.bint
    counted: vector[int64_t]
    lowest: int64_t
    highest: int64_t
    at_least: int64_t
    at_most: int64_t
    must_differ: cython.bint  # from at_least

    def __init__(self, problem: Problem, number: int, constraint: Linear | Count) -> None:
        super().__init__(problem, number)
        self.is_count = isinstance(constraint, Count)
        self.at_least, self.at_most = INT64_MIN, INT64_MAX
        if isinstance(constraint, Count):
            factors = self._read_count(problem, constraint)
        else:
            factors = self._read_linear(constraint)
        self.terms.resize(self.scope.size())
        if not factors and self.scope.size() == len(constraint.variables):
            for slot in range(self.scope.size()):
                self.terms[slot].factor = 1
        else:
            slots = self.slots()
            for position, variable in enumerate(problem.variables.numbers(constraint.variables)):
                self.terms[slots[variable]].factor += factors[position] if factors else 1
        for slot in range(self.scope.size()):
            term = cython.address(self.terms[slot])
            scale = problem.variables.scales[self.scope[slot]]
            if self.is_count:
                term.most = term.factor
            elif scale.count:
                term.least = min(term.factor * scale.first, term.factor * scale.last)
                term.most = max(term.factor * scale.first, term.factor * scale.last)
            self.lowest += term.least
            self.highest += term.most

    def _read_count(self, problem: Problem, count: Count) -> list[int] | None:
        self.counted = sorted([problem.variables.code(value) for value in count.values])
        if count.min is not None:
            self.at_least = count.min
        if count.max is not None:
            self.at_most = count.max
        return count.sizes

    def _read_linear(self, linear: Linear) -> list[int] | None:
        self.must_differ = linear.op == "!="
        if linear.op not in ("<", "<="):
            self.at_least = linear.rhs + (linear.op == ">")
        if linear.op not in (">", ">="):
            self.at_most = linear.rhs - (linear.op == "<")
        return linear.coefficients

    def next_to_try(self, slot: cython.int) -> int | None:
        if self.is_count or self.must_differ:
            return None
        term = self.terms[slot]
        factor, value = cython.cast(object, term.factor), cython.cast(object, self.term_value(slot))
        if factor > 0:
            lack = self.at_least - (value + self.highest - term.most)
        else:
            lack = value + self.lowest - term.least - self.at_most
        if lack <= 0 or factor == 0:  # a higher value only makes it worse
            return INT64_MAX
        return value_in(self.workspace, self.scope[slot]) + (lack - 1) // abs(factor) + 1

    def describe(self, variables: Variables) -> tuple[tuple[int, int], dict[int, list[tuple[int, int]]]]:
        """The range that is asked for, and each term's range: when left out, then at each value."""
        terms = {}
        for slot in range(self.scope.size()):
            variable = self.scope[slot]
            ranges = [(self.terms[slot].least, self.terms[slot].most)]
            for index in range(variables.scales[variable].count):
                ranges.append((self.term_at(slot, variables.value_of(variable, index)),) * 2)
            terms[variable] = ranges
        return (max(self.at_least, self.lowest), min(self.at_most, self.highest)), terms

    @cython.cfunc
    @cython.inline
    def term_value(self, slot: cython.int) -> int64_t:
        return self.term_at(slot, value_in(self.workspace, self.scope[slot]))

    @cython.cfunc
    @cython.inline
    def term_at(self, slot: cython.int, value: int64_t) -> int64_t:
        if not self.is_count:
            return self.terms[slot].factor * value
        if self.counted.size() == 1:
            return self.terms[slot].factor if value == self.counted[0] else 0
        return (
            self.terms[slot].factor if binary_search(self.counted.begin(), self.counted.end(), value) else 0
        )

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        term = cython.address(self.terms[slot])
        term.value, term.assigned = self.term_value(slot), True
        self.lowest += term.value - term.least
        self.highest += term.value - term.most

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        term = cython.address(self.terms[slot])
        term.assigned = False
        self.lowest -= term.value - term.least
        self.highest -= term.value - term.most

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        value = self.term_value(slot)
        lowest = self.lowest - self.terms[slot].least + value
        highest = self.highest - self.terms[slot].most + value
        too_high: cython.bint = lowest > self.at_most
        too_low: cython.bint = highest < self.at_least
        if self.must_differ:
            too_high = too_low = lowest == highest == self.at_least
        if not too_high and not too_low:
            return False
        if wanted == NONE:
            return True
        count: cython.int = self.scope.size()
        other = 0 if wanted == EVERY else random_below(cython.address(self.workspace.random), count)
        for _ in range(count):
            term = cython.address(self.terms[other])
            self.workspace.work += 2
            if term.assigned and (
                (too_high and term.value > term.least) or (too_low and term.value < term.most)
            ):
                culprits.push_back(self.scope[other])
                if culprits.size() == A_FEW and wanted != EVERY:
                    break
            other = other + 1 if other + 1 < count else 0
        return True
