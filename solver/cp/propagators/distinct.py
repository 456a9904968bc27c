"""distinct: how many different values the variables take. The literature calls it NValue."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import count_bits
from cython.cimports.solver.core.domains import FIXED, REMOVED, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.value_numbering import ValueNumbering


@cython.final
@cython.cclass
class Distinct(Propagator):
    """Counts the values of the fixed variables. Given a `numbering`, it bounds what the others will add too.

    The bounds are disjoint domains for the maximum (Beldiceanu, 2001), and values left for the minimum.
    """

    variables: Variables
    numbering: ValueNumbering
    least: int64_t
    most: int64_t
    counted: vector[int64_t]  # by position: it is fixed, and its value is among `values`
    uncounted: int64_t
    values: vector[int64_t]  # the first `used` are taken
    used: int64_t
    is_used: unordered_map[int64_t, int64_t]
    confined: int64_t  # the maximum was reached, and the others were confined to the values taken
    barred: int64_t  # the minimum needs a new value of each, so this many of `values` have left the others
    newcomers: vector[cython.int]  # a hint
    ordered: vector[int64_t]
    rows: vector[uint64_t]

    def __init__(
        self, variables: Variables, scope: list[int], least: int, most: int, numbering: ValueNumbering | None
    ) -> None:
        """The variables in `scope` are distinct."""
        super().__init__(scope)
        self.variables, self.least, self.most, self.numbering = variables, least, most, numbering
        self.binds_early = self.incremental = self.slow = True
        self.wakes_on, self.uncounted = FIXED if numbering is None else REMOVED, len(scope)
        self.counted.resize(len(scope))
        self.values.resize(len(scope))

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        if self.confined or self.barred:
            self.newcomers.push_back(position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wants_run = True
        if domains.size(self.scope[position]) > 1 or self.counted[position]:
            return True
        value = domains.minimum(self.scope[position])
        domains.write(cython.address(self.counted[position]), 1)
        domains.write(cython.address(self.uncounted), self.uncounted - 1)
        if not self.is_used[value]:
            domains.write(cython.address(self.is_used[value]), 1)
            self.values[self.used] = value
            domains.write(cython.address(self.used), self.used + 1)
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.used > self.most or self.used + self.uncounted < self.least:
            return False
        if self.numbering is not None:
            return self.look_ahead(domains)
        confines: cython.bint = self.used == self.most
        bars: cython.bint = self.used + self.uncounted == self.least
        concerns_all: cython.bint = (confines and not self.confined) or (bars and self.barred < self.used)
        if confines and (concerns_all or not self.newcomers.empty()):
            self.ordered.assign(self.values.begin(), self.values.begin() + self.used)
            sort(self.ordered.begin(), self.ordered.end())
        while not self.newcomers.empty():
            newcomer = self.newcomers.back()
            self.newcomers.pop_back()
            if not self.restrict(domains, newcomer, confines, 0 if bars else self.used):
                return False
        if concerns_all:
            for position in range(self.scope.size()):
                if not self.restrict(domains, position, confines, self.barred if bars else self.used):
                    return False
            domains.write(cython.address(self.confined), confines)
            domains.write(cython.address(self.barred), self.used if bars else 0)
        return True

    @cython.cfunc
    def restrict(
        self, domains: Domains, position: cython.int, confines: cython.bint, first_barred: cython.int
    ) -> cython.bint:
        variable = self.scope[position]
        if self.counted[position] or domains.is_absent(variable):
            return domains.clock.spend(1)
        for value in self.values.data()[first_barred : self.used]:
            if not domains.remove_value(variable, value):
                return False
        if confines:
            gap: int64_t = -INT64_MAX
            for value in self.ordered:
                if not domains.remove_values(variable, gap, value - 1):
                    return False
                gap = value + 1
            if not domains.remove_values(variable, gap, INT64_MAX):
                return False
        return domains.clock.spend(2 * (self.used if confines else self.used - first_barred))

    @cython.cfunc
    def look_ahead(self, domains: Domains) -> cython.bint:
        width = self.numbering.width
        self.rows.assign(4 * width, 0)
        row = self.rows.data()
        taken, covered, unused = row + width, row + 2 * width, row + 3 * width
        for value in self.values.data()[: self.used]:
            slot = self.numbering.find(value)
            taken[slot >> 6] |= cython.cast(uint64_t, 1) << (slot & 63)
            covered[slot >> 6] = taken[slot >> 6]
        fewest: int64_t = self.used  # each domain that shares no value with those before it adds one
        absent: int64_t = 0
        bringers: int64_t = 0  # the variables that could bring a new value
        position: cython.int
        for position in range(self.scope.size()):
            if domains.is_absent(self.scope[position]):
                absent += 1
            elif not self.counted[position]:
                self.numbering.load(domains, position, self.scope[position], row)
                bringers += 1 if exceeds(row, taken, width) else 0
                shared: uint64_t = 0
                for word in range(width):
                    shared |= row[word] & covered[word]
                    unused[word] |= row[word] & ~taken[word]
                if not shared:
                    fewest += 1
                    for word in range(width):
                        covered[word] |= row[word]
        on_offer: int64_t = 0
        for word in range(width):
            on_offer += count_bits(unused[word])
            covered[word] = ~covered[word]
        if fewest > self.most or self.used + absent + min(bringers, on_offer) < self.least:
            return False
        needs_all: cython.bint = self.used + absent + bringers == self.least
        for position in range(self.scope.size() if needs_all or fewest == self.most else 0):
            variable = self.scope[position]
            if self.counted[position] or domains.is_absent(variable):
                continue
            self.numbering.load(domains, position, variable, row)
            must_bring: cython.bint = needs_all and exceeds(row, taken, width)
            if must_bring and not self.numbering.drop(domains, position, variable, taken, 0):
                return False
            if fewest == self.most and not self.numbering.drop(domains, position, variable, covered, 0):
                return False
        return domains.clock.spend(4 * self.scope.size())

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        self.ordered.clear()
        for variable in self.scope:
            self.ordered.push_back(self.variables.chosen_value(variable, chosen))
        sort(self.ordered.begin(), self.ordered.end())
        different: int64_t = 1
        for place in range(1, self.ordered.size()):
            different += 1 if self.ordered[place] != self.ordered[place - 1] else 0
        return self.least <= different <= self.most


@cython.cfunc
@cython.inline
def exceeds(row: cython.pointer[uint64_t], other: cython.pointer[uint64_t], width: cython.int) -> cython.bint:
    for word in range(width):
        if row[word] & ~other[word]:
            return True
    return False
