"""The rules for distinct, for runs, and for sums of any terms."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import binary_search
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagators.term_sums import UNDEFINED, Term, TermSums, is_broken
from cython.cimports.solver.partial.rules.rule import NONE, Culprits, Rule, value_in

from solver.model.constraints import Distinct, Runs

Range = cython.struct(low=int64_t, high=int64_t)


@cython.final
@cython.cclass
class DistinctRule(Rule):
    least: int64_t
    most: int64_t
    holders: unordered_map[int64_t, cython.int]  # for each value in use, how many have it
    unassigned: int64_t

    def __init__(self, problem: Problem, number: int, constraint: Distinct) -> None:
        super().__init__(problem, number)
        self.least, self.unassigned = constraint.min or 0, self.scope.size()
        self.most = self.scope.size() if constraint.max is None else constraint.max

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        self.holders[value_in(self.workspace, self.scope[slot])] += 1
        self.unassigned -= 1

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        value = value_in(self.workspace, self.scope[slot])
        self.holders[value] -= 1
        if self.holders[value] == 0:
            self.holders.erase(value)
        self.unassigned += 1

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        own = value_in(self.workspace, self.scope[slot])
        used: int64_t = self.holders.size() + 1 - self.holders.count(own)
        if used <= self.most and used + self.unassigned - 1 >= self.least:
            return False
        # Too many values are the fault of all who hold another; too few, of all who share theirs.
        for other in range(0 if wanted == NONE or self.most == 0 else self.scope.size()):
            if other != slot and self.workspace.chosen[self.scope[other]] >= 0:
                value = value_in(self.workspace, self.scope[other])
                if value != own if used > self.most else value == own or self.holders[value] > 1:
                    culprits.push_back(self.scope[other])
            self.workspace.work += 4
        return True


@cython.final
@cython.cclass
class RunsRule(Rule):
    """Keeps no state: it reads the cells on both sides of the one that it is asked about."""

    cells: vector[cython.int]  # the variables in order, after a -1 for each member in the history
    positions: vector[vector[cython.int]]  # of each slot
    members: vector[int64_t]
    least: int64_t
    most: int64_t
    open_start: cython.bint
    open_end: cython.bint

    def __init__(self, problem: Problem, number: int, constraint: Runs) -> None:
        super().__init__(problem, number)
        row, slots = constraint.unrolled(), self.slots()
        variables = problem.variables.numbers(row.names)
        self.cells, self.open_start, self.open_end = (
            [-1] * row.carried + variables,
            row.open_start,
            row.open_end,
        )
        self.members = sorted([problem.variables.code(value) for value in constraint.values])
        self.least = constraint.min or 0
        self.most = self.cells.size() if row.longest is None else row.longest
        self.positions.resize(self.scope.size())
        for position, variable in enumerate(variables, row.carried):
            self.positions[slots[variable]].push_back(position)

    @cython.cfunc
    @cython.inline
    def exists(self, position: cython.int) -> cython.bint:
        return 0 <= position < cython.cast(cython.int, self.cells.size())

    @cython.cfunc
    @cython.inline
    def is_blank(self, position: cython.int) -> cython.bint:
        return self.cells[position] >= 0 and self.workspace.chosen[self.cells[position]] < 0

    @cython.cfunc
    @cython.inline
    def blame(self, position: cython.int, culprits: Culprits) -> cython.void:
        if self.exists(position) and self.cells[position] >= 0:
            culprits.push_back(self.cells[position])

    @cython.cfunc
    def is_member(self, position: cython.int) -> cython.bint:
        self.workspace.work += 3
        if not self.exists(position) or self.is_blank(position):
            return False
        return self.cells[position] < 0 or binary_search(
            self.members.begin(), self.members.end(), value_in(self.workspace, self.cells[position])
        )

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        for position in self.positions[slot]:
            if self.is_member(position):
                if self.is_too_long(position, culprits) or self.is_too_short(position, culprits):
                    return True
            elif self.is_too_short(position - 1, culprits) or self.is_too_short(position + 1, culprits):
                return True
        return False

    @cython.cfunc
    def is_too_long(self, position: cython.int, culprits: Culprits) -> cython.bint:
        if self.most >= cython.cast(int64_t, self.cells.size()):
            return False
        first, last = position, position
        while last - first < self.most and self.is_member(first - 1):
            first -= 1
        while last - first < self.most and self.is_member(last + 1):
            last += 1
        if last - first < self.most:
            return False
        for cell in range(first, last + 1):
            self.blame(cell, culprits)
        return True

    @cython.cfunc
    @cython.inline
    def has_room(self, position: cython.int) -> cython.bint:
        return self.exists(position) and (self.is_blank(position) or self.is_member(position))

    @cython.cfunc
    def is_too_short(self, position: cython.int, culprits: Culprits) -> cython.bint:
        """Whether the members and blanks around this cell hold a run, and are too few for it."""
        if self.least < 2 or not self.has_room(position):
            return False
        first, last = position, position
        while last - first + 1 < self.least and self.has_room(first - 1):
            first -= 1
        while last - first + 1 < self.least and self.has_room(last + 1):
            last += 1
        is_open: cython.bint = (self.open_start and first == 0) or (
            self.open_end and not self.exists(last + 1)
        )
        if last - first + 1 >= self.least or is_open:
            return False
        for cell in range(first, last + 1):
            if not self.is_blank(cell):
                is_history: cython.bint = self.cells[cell] < 0
                self.blame(cell if is_history or self.is_blank(position) else position, culprits)
                self.blame(first - 1, culprits)
                self.blame(last + 1, culprits)
                return True
        return False


@cython.final
@cython.cclass
class TermSumsRule(Rule):
    """The range that each sum can still reach must meet what is asked."""

    model: TermSums  # read for its terms and limits only
    terms_of: vector[vector[cython.int]]  # each slot
    unassigned: vector[cython.int]  # of each term's variables
    values: vector[int64_t]  # by term; UNDEFINED while it has none
    totals: vector[Range]
    hopeless: cython.bint  # a sum is broken by its blanks alone, so nothing can be assigned

    def __init__(self, problem: Problem, model: TermSums) -> None:
        super().__init__(problem, model.constraint)
        self.model = model
        self.terms_of.resize(self.scope.size())
        slots = self.slots()
        for position in range(model.scope.size()):
            self.terms_of[slots[model.scope[position]]].push_back(model.term_at[position])
        for term in model.terms:
            self.unassigned.push_back(term.end_position - term.position)
            self.values.push_back(UNDEFINED)
        for total in model.sums:
            reach: Range = Range(0, 0)
            for number in range(total.first_term, total.end_term):
                reach.low += model.terms[number].blank_low
                reach.high += model.terms[number].blank_high
            self.totals.push_back(reach)
            self.hopeless |= is_broken(cython.address(total), reach.low, reach.high)

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        for number in self.terms_of[slot]:
            self.unassigned[number] -= 1
            if self.unassigned[number] == 0:
                term = cython.address(self.model.terms[number])
                value = self.values[number] = self.model.value_of(term, self.workspace.chosen)
                if value != UNDEFINED:
                    self.shift(term, Range(term.blank_low, term.blank_high), Range(value, value))

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        for number in self.terms_of[slot]:
            term, value = cython.address(self.model.terms[number]), self.values[number]
            if value != UNDEFINED:
                self.shift(term, Range(value, value), Range(term.blank_low, term.blank_high))
            self.values[number] = UNDEFINED
            self.unassigned[number] += 1

    @cython.cfunc
    def shift(self, term: cython.pointer[Term], old: Range, new: Range) -> cython.void:
        self.workspace.work += 4 + 2 * (term.end_sum - term.first_sum)
        for number in range(term.first_sum, term.end_sum):
            total = cython.address(self.totals[number])
            total.low, total.high = total.low - old.low + new.low, total.high - old.high + new.high

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        if self.hopeless:
            return True
        self.put(slot)
        found = self.find_fault(slot, culprits, wanted)
        self.take(slot)
        return found

    @cython.cfunc
    def find_fault(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        for number in self.terms_of[slot]:
            if self.unassigned[number]:
                continue
            term = cython.address(self.model.terms[number])
            if self.values[number] == UNDEFINED:
                self.blame(term, culprits)
                return True
            for place in range(term.first_sum, term.end_sum):
                if is_broken(
                    cython.address(self.model.sums[place]), self.totals[place].low, self.totals[place].high
                ):
                    if wanted != NONE:
                        self.blame_sum(place, culprits)
                    return True
        return False

    @cython.cfunc
    def blame_sum(self, place: cython.int, culprits: Culprits) -> cython.void:
        total = self.model.sums[place]
        too_high: cython.bint = total.must_differ or self.totals[place].low > total.most
        too_low: cython.bint = total.must_differ or not too_high
        self.workspace.work += 2 * (total.end_term - total.first_term)
        for number in range(total.first_term, total.end_term):
            term, value = cython.address(self.model.terms[number]), self.values[number]
            if value != UNDEFINED and (
                (too_high and value > term.blank_low) or (too_low and value < term.blank_high)
            ):
                self.blame(term, culprits)

    @cython.cfunc
    def blame(self, term: cython.pointer[Term], culprits: Culprits) -> cython.void:
        for position in range(term.position, term.end_position):
            culprits.push_back(self.model.scope[position])
