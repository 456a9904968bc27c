"""The rules that hold between pairs of assigned variables: all_different and inverse."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.algorithm import binary_search
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.partial.rules.rule import NONE, Culprits, Rule, value_in

from solver.model.constraints import AllDifferent, Inverse


@cython.final
@cython.cclass
class AllDifferentRule(Rule):
    """Keeps the values in use in a hash table, chained through the positions that hold them."""

    variables: vector[cython.int]
    offsets: vector[int64_t]
    excepted: vector[int64_t]
    first_position: vector[cython.int]  # of each slot
    twin: vector[cython.int]  # the same variable's next position, or -1
    repeated: vector[cython.char]  # the slot is listed twice with one offset
    keys: vector[int64_t]
    buckets: vector[cython.int]
    chain: vector[cython.int]
    shift: cython.int

    def __init__(self, problem: Problem, number: int, constraint: AllDifferent) -> None:
        super().__init__(problem, number)
        variables = problem.variables.numbers(constraint.variables)
        offsets = constraint.offsets or [0] * len(variables)
        self.variables, self.offsets = variables, offsets
        self.excepted = sorted([problem.variables.code(value) for value in constraint.except_ or ()])
        self.first_position.assign(self.scope.size(), -1)
        self.repeated.resize(self.scope.size())
        slots, seen = self.slots(), set()
        for position, term in enumerate(zip(variables, offsets, strict=True)):
            slot: cython.int = slots[term[0]]
            self.twin.push_back(self.first_position[slot])
            self.first_position[slot] = position
            self.repeated[slot] |= term in seen
            seen.add(term)
        bits = len(variables).bit_length() + 1
        self.shift = 64 - bits
        self.buckets.assign(cython.cast(cython.size_t, 2**bits), -1)
        self.keys.resize(len(variables))
        self.chain.resize(len(variables))

    @cython.cfunc
    @cython.inline
    def bucket(self, key: int64_t) -> cython.p_int:
        return self.buckets.data() + (
            cython.cast(uint64_t, key) * cython.cast(uint64_t, 0x61C8864680B583EB) >> self.shift
        )

    @cython.cfunc
    @cython.inline
    def is_excepted(self, value: int64_t) -> cython.bint:
        return not self.excepted.empty() and binary_search(self.excepted.begin(), self.excepted.end(), value)

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        value = value_in(self.workspace, self.scope[slot])
        position: cython.int = -1 if self.is_excepted(value) else self.first_position[slot]
        while position >= 0:
            self.keys[position] = value + self.offsets[position]
            head = self.bucket(self.keys[position])
            self.chain[position], head[0] = head[0], position
            position = self.twin[position]

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        value = value_in(self.workspace, self.scope[slot])
        position: cython.int = -1 if self.is_excepted(value) else self.first_position[slot]
        while position >= 0:
            link = self.bucket(self.keys[position])
            while link[0] != position:
                link = self.chain.data() + link[0]
            link[0] = self.chain[position]
            position = self.twin[position]

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        value = value_in(self.workspace, self.scope[slot])
        if self.is_excepted(value):
            return False
        if self.repeated[slot]:
            return True
        position = self.first_position[slot]
        while position >= 0:
            key = value + self.offsets[position]
            other = self.bucket(key)[0]
            while other >= 0 and self.keys[other] != key:
                other = self.chain[other]
            if other >= 0:
                culprits.push_back(self.variables[other])
            position = self.twin[position]
        return not culprits.empty()


@cython.final
@cython.cclass
class InverseRule(Rule):
    variables: vector[cython.int]  # both lists, end to end
    positions: vector[vector[cython.int]]  # of each slot
    pointed_at: vector[cython.int]  # for each position: by how many of the assigned
    length: cython.int
    offset: int64_t

    def __init__(self, problem: Problem, number: int, constraint: Inverse) -> None:
        super().__init__(problem, number)
        variables = problem.variables.numbers([*constraint.variables, *constraint.inverse])
        self.variables, self.length, self.offset = variables, len(constraint.variables), constraint.offset
        self.positions.resize(self.scope.size())
        slots = self.slots()
        for position, variable in enumerate(variables):
            self.positions[slots[variable]].push_back(position)
        self.pointed_at.resize(len(variables))

    @cython.cfunc
    def count_pointers(self, slot: cython.int, change: cython.int) -> cython.void:
        target = value_in(self.workspace, self.scope[slot]) - self.offset
        if 0 <= target < self.length:
            for position in self.positions[slot]:
                self.pointed_at[target + (self.length if position < self.length else 0)] += change

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        self.count_pointers(slot, 1)

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        self.count_pointers(slot, -1)

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        target = value_in(self.workspace, self.scope[slot]) - self.offset
        if not 0 <= target < self.length:
            return True
        for position in self.positions[slot]:
            others = self.variables.data() + (self.length if position < self.length else 0)
            if wanted == NONE and self.positions[slot].size() == 1:
                if self.workspace.chosen[others[target]] < 0:
                    return self.pointed_at[position] > 0
                back = value_in(self.workspace, others[target]) - self.offset
                return back != position % self.length or self.pointed_at[position] > 1
            self.workspace.work += 2 * self.length
            for place in range(self.length):
                other: cython.int = others[place]
                if self.workspace.chosen[other] < 0:
                    continue
                points_back: cython.bint = (
                    value_in(self.workspace, other) - self.offset == position % self.length
                )
                if points_back != (place == target):
                    if other == self.scope[slot]:
                        culprits.clear()
                        return True
                    culprits.push_back(other)
        return not culprits.empty()
