"""count: how much of the scope takes one of some values."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.index_sets import (
    SetWord,
    append_bits,
    count_in_set,
    keep_set,
    remove_set,
    set_has,
)

# `first` and `end` give the indices that count, in `words`.
Item = cython.struct(size=int64_t, decided=int64_t, first=cython.int, end=cython.int)


@cython.final
@cython.cclass
class Count(Propagator):
    """Items go largest first, so those that no longer fit, and those that cannot be spared, are prefixes."""

    items: vector[Item]
    words: vector[SetWord]
    least: int64_t
    most: int64_t
    room: int64_t  # `most` less the items that count for certain
    spare: int64_t  # the items that may count, less `least`
    barred: int64_t
    needed: int64_t

    def __init__(
        self,
        problem: Problem,
        scope: list[int],
        sizes: list[int],
        values: list[int | str],
        least: int,
        most: int,
    ) -> None:
        """`scope` has each variable once, and `sizes` falls."""
        variables: Variables = problem.variables
        super().__init__(scope)
        self.binds_early = self.incremental = True
        self.least, self.most, self.room, self.spare = least, most, most, sum(sizes) - least
        spans: dict[int, tuple[int, int]] = {}
        kind: cython.int = -1
        item: Item = Item(0, 0, 0, 0)
        self.items.reserve(self.scope.size())
        for variable in self.scope:
            if variables.kinds[variable] != kind:
                kind = variables.kinds[variable]
                if kind not in spans:
                    problem.clock.spend_or_raise(20 * len(values))
                    spans[kind] = self._add_set(sorted([variables.index(variable, v) for v in values]))
                item.first, item.end = spans[kind]
            item.size = sizes[self.items.size()]
            self.items.push_back(item)

    def _add_set(self, indices: list[int]) -> tuple[int, int]:
        first = self.words.size()
        index: cython.int
        for index in indices:
            if index >= 0:
                append_bits(cython.address(self.words), first, index >> 6, bit(index))
        return first, self.words.size()

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        item, variable = cython.address(self.items[position]), self.scope[position]
        if item.decided:
            return True
        counted = count_in_set(
            domains, variable, self.words.data() + item.first, self.words.data() + item.end
        )
        if 0 < counted < domains.size(variable):
            if position < self.barred:
                return self.bar(domains, position)
            return position >= self.needed or self.require(domains, position)
        domains.write(cython.address(item.decided), 1)
        slack = cython.address(self.room) if counted else cython.address(self.spare)
        domains.write(slack, slack[0] - item.size)
        self.wants_run = slack[0] < self.items[0].size
        return slack[0] >= 0

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.room < 0 or self.spare < 0:
            return False
        count: cython.int = self.items.size()
        position: cython.int = self.barred
        while position < count and self.items[position].size > self.room:
            if not self.items[position].decided and not self.bar(domains, position):
                return False
            position += 1
        if position != self.barred:
            domains.write(cython.address(self.barred), position)
        position = self.needed
        while position < count and self.items[position].size > self.spare:
            if not self.items[position].decided and not self.require(domains, position):
                return False
            position += 1
        if position != self.needed:
            domains.write(cython.address(self.needed), position)
        return True

    @cython.cfunc
    def bar(self, domains: Domains, position: cython.int) -> cython.bint:
        item, words = self.items[position], self.words.data()
        return remove_set(domains, self.scope[position], words + item.first, words + item.end)

    @cython.cfunc
    def require(self, domains: Domains, position: cython.int) -> cython.bint:
        item, words = self.items[position], self.words.data()
        return keep_set(domains, self.scope[position], words + item.first, words + item.end)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        load: int64_t = 0
        for position in range(self.items.size()):
            item, words = self.items[position], self.words.data()
            if set_has(words + item.first, words + item.end, chosen[self.scope[position]]):
                load += item.size
        return self.least <= load <= self.most
