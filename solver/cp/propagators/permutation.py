"""all_different at the levels that reason about several variables at once: `dual` and `strong`."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import clear_bit, count_bits, has_bit, lowest_bit, set_bit
from cython.cimports.solver.core.domains import REMOVED, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagators.all_different import AllDifferent, Member
from cython.cimports.solver.cp.structures.value_numbering import ValueNumbering


@cython.cfunc
@cython.inline
def first_shared(
    first: cython.pointer[uint64_t], second: cython.pointer[uint64_t], width: cython.int
) -> cython.int:
    for word in range(width):
        if first[word] & second[word]:
            return 64 * word + lowest_bit(first[word] & second[word])
    return -1


@cython.cclass
class Permutation(AllDifferent):
    """With as many variables as values left among them, a value with one place left goes there."""

    slots: ValueNumbering
    one_word: cython.bint  # a domain becomes a set of slots by a shift

    def __init__(
        self,
        variables: Variables,
        scope: list[int],
        offsets: list[int],
        excepted: list[int],
        slots: ValueNumbering,
    ) -> None:
        super().__init__(variables, scope, offsets, excepted)
        self.slots, self.wakes_on, self.slow = slots, REMOVED, True
        self.one_word = slots.count <= 64 and slots.maps.empty() and not excepted

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wants_run = True
        return domains.size(self.scope[position]) > 1 or AllDifferent.changed(self, domains, position)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not self.newcomers.empty() and not AllDifferent.run(self, domains):
            return False
        return self.place_in_word(domains) if self.one_word else self.place(domains)

    @cython.cfunc
    def place_in_word(self, domains: Domains) -> cython.bint:
        once: uint64_t = 0
        twice: uint64_t = 0
        present: cython.int = 0
        for place in range(self.taken, self.members.size()):
            member = self.members[place]
            if not domains.is_absent(member.variable):
                bits = domains.of[member.variable].bits << self.slots.placings[member.position].shift
                twice |= once & bits
                once |= bits
                present += 1
        domains.clock.work += present
        if count_bits(once) != present or once == twice:
            return count_bits(once) >= present
        for place in range(self.taken, self.members.size()):
            member = self.members[place]
            if not domains.is_absent(member.variable):
                bits = domains.of[member.variable].bits
                bits &= (once & ~twice) >> self.slots.placings[member.position].shift
                if bits & (bits - 1):
                    return False
                if bits:
                    domains.keep_bits(member.variable, bits)
        return True

    @cython.cfunc
    def load(self, domains: Domains, member: Member, row: cython.pointer[uint64_t]) -> cython.bint:
        """False for a variable that takes no part: it is absent, or can escape to an excepted value."""
        if domains.is_absent(member.variable):
            return False
        if self.one_word:
            row[0] = domains.of[member.variable].bits << self.slots.placings[member.position].shift
            return True
        self.slots.load(domains, member.position, member.variable, row)
        return self.excepted.empty() or first_shared(row, self.slots.excepted.data(), self.slots.width) < 0

    @cython.cfunc
    def place(self, domains: Domains) -> cython.bint:
        width = self.slots.width
        unfixed: cython.int = self.members.size() - self.taken
        self.slots.scratch.assign(3 * width, 0)
        row = self.slots.scratch.data()
        once, twice = row + width, row + 2 * width
        present: cython.int = 0
        values: cython.int = 0
        for place in range(self.taken, self.members.size()):
            if not self.load(domains, self.members[place], row):
                continue
            present += 1
            for word in range(width):
                values += count_bits(row[word] & ~once[word])
                twice[word] |= once[word] & row[word]
                once[word] |= row[word]
            if values > unfixed:
                return True
        if values != present:
            return values > present
        for word in range(width):
            once[word] &= ~twice[word]
        if first_shared(once, once, width) < 0:
            return True
        for place in range(self.taken, self.members.size()):
            member = self.members[place]
            slot = first_shared(row, once, width) if self.load(domains, member, row) else -1
            if slot >= 0 and not domains.assign_value(
                member.variable, self.slots.values[slot] - member.offset
            ):
                return False
        return True


@cython.final
@cython.cclass
class Matching(Permutation):
    """Keeps the values that some matching of variables to values uses (Régin, 1994), on rows of bits.

    Only tight variables are matched. A loose one, with as many values as there are variables left, always
    finds a value, and just loses those that the tight ones need among themselves.
    """

    mates: vector[cython.int]  # a hint: each position's slot in the last matching
    owners: vector[cython.int]  # for each matched slot, the tight variable's place in `tight`
    tight: vector[Member]
    loose: vector[Member]
    parents: vector[cython.int]
    path: vector[cython.int]
    stack: vector[cython.int]
    roots: vector[cython.int]
    width: cython.int
    rows: cython.pointer[uint64_t]
    matched: cython.pointer[uint64_t]
    unseen: cython.pointer[uint64_t]
    needed: cython.pointer[uint64_t]  # slots that some set of variables uses up
    escapes: cython.pointer[uint64_t]  # slots that are free, or can be freed
    stacked: cython.pointer[uint64_t]
    below: cython.pointer[uint64_t]  # for each root, the slots stacked before it

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not self.newcomers.empty() and not AllDifferent.run(self, domains):
            return False
        if not self.sort_out(domains):
            return True
        if not self.match(domains) or not self.prune(domains):
            return False
        if first_shared(self.needed, self.needed, self.width) >= 0:
            for member in self.loose:
                if not self.slots.drop(domains, member.position, member.variable, self.needed, 0):
                    return False
        return True

    @cython.cfunc
    def sort_out(self, domains: Domains) -> cython.bint:
        """Load the tight variables' rows; False when there are none."""
        self.tight.clear()
        self.loose.clear()
        self.mates.resize(self.members.size())
        self.owners.resize(self.slots.count)
        unfixed: cython.int = self.members.size() - self.taken
        width: cython.size_t = self.slots.width
        self.width = width - 1
        for place in range(self.taken, self.members.size()):
            member = self.members[place]
            if self.slots.scratch.size() < (2 * self.tight.size() + 8) * width:
                self.slots.scratch.resize(2 * (2 * self.tight.size() + 8) * width)
            self.rows = self.slots.scratch.data()
            if domains.size(member.variable) < max(unfixed, 2) and self.load(
                domains, member, self.row(self.tight.size())
            ):
                self.tight.push_back(member)
            else:
                self.loose.push_back(member)
        if self.tight.empty():
            return False
        self.matched = self.row(self.tight.size())
        memset(self.matched, 0, 8 * 5 * width)
        self.unseen, self.needed = self.matched + width, self.matched + 2 * width
        self.escapes, self.stacked = self.matched + 3 * width, self.matched + 4 * width
        self.below = self.matched + 5 * width
        return True

    @cython.cfunc
    @cython.inline
    def row(self, number: cython.size_t) -> cython.pointer[uint64_t]:
        return self.rows + number * self.slots.width

    @cython.cfunc
    def match(self, domains: Domains) -> cython.bint:
        self.stack.clear()
        number: cython.int
        for number in range(self.tight.size()):
            slot = self.mates[self.tight[number].position]
            if has_bit(self.row(number), slot) and not has_bit(self.matched, slot):
                set_bit(self.matched, slot)
                self.owners[slot] = number
            else:
                self.stack.push_back(number)
        self.parents.resize(self.tight.size())
        for number in self.stack:
            if not self.augment(number) or not domains.clock.spend(self.path.size() * self.width):
                return False
        return True

    @cython.cfunc
    def augment(self, start: cython.int) -> cython.bint:
        """Search breadth first for a free slot, and shift the variables on the way to it along by one."""
        memcpy(self.unseen, self.matched, 8 * self.width)
        self.path.assign(1, start)
        head: cython.size_t = 0
        while head < self.path.size():
            number = self.path[head]
            head += 1
            row = self.row(number)
            for word in range(self.width):
                if row[word] & ~self.matched[word]:
                    slot: cython.int = 64 * word + lowest_bit(row[word] & ~self.matched[word])
                    set_bit(self.matched, slot)
                    while True:
                        self.owners[slot] = number
                        position = self.tight[number].position
                        slot, self.mates[position] = self.mates[position], slot
                        if number == start:
                            return True
                        number = self.parents[number]
                bits = row[word] & self.unseen[word]
                self.unseen[word] &= ~bits
                while bits:
                    owner = self.owners[64 * word + lowest_bit(bits)]
                    self.parents[owner] = number
                    self.path.push_back(owner)
                    bits &= bits - 1
        return False

    @cython.cfunc
    def prune(self, domains: Domains) -> cython.bint:
        """Gabow's search for strong components, where a slot leads to the other slots of its variable."""
        width = self.width
        for word in range(width):
            self.unseen[word], self.escapes[word] = self.matched[word], ~self.matched[word]
        self.path.clear()
        self.stack.clear()
        self.roots.clear()
        while domains.clock.spend(width):
            row = self.unseen if self.path.empty() else self.row(self.owners[self.path.back()])
            slot = first_shared(row, self.unseen, width)
            if slot >= 0:
                for word in range(width):
                    self.below[self.roots.size() * width + word] = self.stacked[word]
                clear_bit(self.unseen, slot)
                set_bit(self.stacked, slot)
                self.roots.push_back(slot)
                self.stack.push_back(slot)
                self.path.push_back(slot)
                continue
            if self.path.empty():
                return True
            while first_shared(row, self.below + (self.roots.size() - 1) * width, width) >= 0:
                self.roots.pop_back()
            if self.roots.back() == self.path.back() and not self.close_component(domains):
                return False
            self.path.pop_back()
        return False

    @cython.cfunc
    def close_component(self, domains: Domains) -> cython.bint:
        start: cython.size_t = self.stack.size() - 1
        while self.stack[start] != self.roots.back():
            start -= 1
        self.roots.pop_back()
        kind = self.needed
        for place in range(start, self.stack.size()):
            number = self.owners[self.stack[place]]
            member = self.tight[number]
            if first_shared(self.row(number), self.escapes, self.width) >= 0:
                kind = self.escapes
            if first_shared(self.row(number), self.needed, self.width) >= 0 and not self.slots.drop(
                domains, member.position, member.variable, self.needed, 0
            ):
                return False
        for place in range(start, self.stack.size()):
            set_bit(kind, self.stack[place])
            clear_bit(self.stacked, self.stack[place])
        self.stack.resize(start)
        return True
