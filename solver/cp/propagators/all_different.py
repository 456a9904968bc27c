"""all_different: an assigned value leaves its peers."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, has_bit
from cython.cimports.solver.core.domains import FIXED, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.value_numbering import ValueNumbering

NARROW = cython.declare(cython.int, 256)


@cython.cclass
class AllDifferent(Propagator):
    def __init__(
        self, variables: Variables, scope: list[int], offsets: list[int], excepted: list[int]
    ) -> None:
        self.variables, self.scope, self.offsets, self.excepted = variables, scope, offsets, sorted(excepted)
        self.wakes_on, self.binds_early, self.incremental, self.compact = FIXED, True, True, not excepted
        for position in range(self.scope.size()):
            variable, offset = self.scope[position], self.offsets[position]
            scale = cython.address(variables.scales[variable])
            self.members.push_back(Member(offset, scale.first + offset, variable, position))
            self.places.push_back(position)
            self.hits.push_back(0)
            if scale.count > 64 or scale.values != cython.NULL:
                self.compact = False

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        if self.taken:
            self.newcomers.push_back(position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        value: int64_t = domains.minimum(self.scope[position])
        first: cython.int = self.taken
        if self.is_excepted(value) or not self.take(domains, position):
            return True
        value += self.offsets[position]
        members, hits = self.members.data(), self.hits.data()
        end: cython.int = self.members.size()
        place: cython.int
        domains.clock.work += end - first
        if not self.compact:
            for place in range(first + 1, end):
                if not self.deny(domains, members[place].variable, value - members[place].offset):
                    return False
            return True
        # Listing the members that have the value first, without a branch, is quicker than guessing.
        found: cython.int = 0
        for place in range(first + 1, end):
            index: uint64_t = value - members[place].base
            hits[found] = place
            found += domains.of[members[place].variable].bits >> (index & 63) & cython.cast(
                uint64_t, index < 64
            )
        for place in hits[:found]:
            if not domains.keep_bits(members[place].variable, ~bit(value - members[place].base)):
                return False
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        while not self.newcomers.empty():
            position = self.newcomers.back()
            self.newcomers.pop_back()
            for place in range(self.taken):
                owner = self.members[place]
                value = domains.minimum(owner.variable) + owner.offset - self.offsets[position]
                if owner.position != position and not self.deny(domains, self.scope[position], value):
                    return False
            if not domains.clock.spend(self.taken):
                return False
        return True

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        values: vector[int64_t]
        for member in self.members:
            value = self.variables.chosen_value(member.variable, chosen)
            if not self.is_excepted(value):
                values.push_back(value + member.offset)
        sort(values.begin(), values.end())
        for place in range(1, values.size()):
            if values[place] == values[place - 1]:
                return False
        return True


@cython.final
@cython.cclass
class HugeAllDifferent(AllDifferent):
    """For scopes where taking each value out of each peer would need gigabytes of trail.

    A value leaves the narrow domains that hold it at once, and a wide one just before it is branched on.
    """

    slots: ValueNumbering
    used: vector[uint64_t]
    holders: vector[vector[cython.int]]  # for each slot, the positions with a narrow domain that has it

    def __init__(
        self,
        variables: Variables,
        scope: list[int],
        offsets: list[int],
        excepted: list[int],
        slots: ValueNumbering,
    ) -> None:
        super().__init__(variables, scope, offsets, excepted)
        self.slots, self.defers = slots, True
        self.used.resize(slots.width)
        self.holders.resize(slots.count)
        for member in self.members:
            count = variables.scales[member.variable].count
            if count <= NARROW:
                for index in range(count):
                    self.holders[slots.slot(member.position, index)].push_back(member.position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        slot = self.slots.slot(position, domains.low(self.scope[position]))
        if has_bit(self.slots.excepted.data(), slot) or not self.take(domains, position):
            return True
        if has_bit(self.used.data(), slot):
            return False
        domains.write_word(cython.address(self.used[slot >> 6]), self.used[slot >> 6] | bit(slot))
        domains.clock.work += self.holders[slot].size()
        value = self.slots.values[slot]
        for holder in self.holders[slot]:
            if holder != position and not domains.remove_value(
                self.scope[holder], value - self.offsets[holder]
            ):
                return False
        return True

    @cython.cfunc
    def refresh(self, domains: Domains, position: cython.int) -> cython.void:
        self.slots.drop(domains, position, self.scope[position], self.used.data(), 2)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        while not self.newcomers.empty():
            position = self.newcomers.back()
            self.newcomers.pop_back()
            variable = self.scope[position]
            if domains.size(variable) > 1 and not self.slots.drop(
                domains, position, variable, self.used.data(), 0
            ):
                return False
            if not domains.clock.spend(1):
                return False
        return True
