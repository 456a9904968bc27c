"""count: how much of the scope takes one of some values."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, count_bits
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator

Piece = cython.struct(bits=uint64_t, word=cython.int)  # counted indices within one word of a domain
Item = cython.struct(size=int64_t, decided=int64_t, first=cython.int, end=cython.int)  # and its pieces


@cython.final
@cython.cclass
class Count(Propagator):
    """Items go largest first, so those that no longer fit, and those that cannot be spared, are prefixes."""

    items: vector[Item]
    pieces: vector[Piece]
    least: int64_t
    most: int64_t
    room: int64_t  # `most` less the items that count for certain
    spare: int64_t  # the items that may count, less `least`
    barred: int64_t
    needed: int64_t

    def __init__(
        self, problem: Problem, sizes: dict[int, int], values: list[int | str], least: int, most: int
    ) -> None:
        variables: Variables = problem.variables
        super().__init__([])
        self.binds_early = self.incremental = True
        self.least, self.most, self.room, self.spare = least, most, most, sum(sizes.values()) - least
        spans: dict[int, tuple[int, int]] = {}
        for variable in sorted(sizes, key=sizes.__getitem__, reverse=True):
            kind = variables.kinds[variable]
            if kind not in spans:
                problem.clock.spend_or_raise(20 * len(values))
                spans[kind] = self._add_pieces(sorted([variables.index(variable, value) for value in values]))
            self.scope.push_back(variable)
            self.items.push_back(Item(sizes[variable], 0, spans[kind][0], spans[kind][1]))

    def _add_pieces(self, indices: list[int]) -> tuple[int, int]:
        first = self.pieces.size()
        index: cython.int
        for index in indices:
            if index >= 0:
                if self.pieces.size() == first or self.pieces.back().word != index >> 6:
                    self.pieces.push_back(Piece(0, index >> 6))
                self.pieces.back().bits = self.pieces.back().bits | bit(index)
        return first, self.pieces.size()

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        item, variable = cython.address(self.items[position]), self.scope[position]
        if item.decided:
            return True
        counted: cython.int = 0
        for piece in range(item.first, item.end):
            counted += count_bits(domains.word(variable, self.pieces[piece].word) & self.pieces[piece].bits)
        domains.clock.work += item.end - item.first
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
        domains.clock.work += 1 + self.items[position].end - self.items[position].first
        for piece in range(self.items[position].first, self.items[position].end):
            if not domains.drop_bits(self.scope[position], self.pieces[piece].word, self.pieces[piece].bits):
                return False
        return True

    @cython.cfunc
    def require(self, domains: Domains, position: cython.int) -> cython.bint:
        variable = self.scope[position]
        domains.clock.work += 1 + self.items[position].end - self.items[position].first
        start: cython.int = 0
        for number in range(self.items[position].first, self.items[position].end):
            piece = self.pieces[number]
            if not domains.remove_range(variable, start, 64 * piece.word - 1) or not domains.drop_bits(
                variable, piece.word, ~piece.bits
            ):
                return False
            start = 64 * (piece.word + 1)
        return domains.remove_range(variable, start, domains.high(variable))

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        load: int64_t = 0
        for position in range(self.items.size()):
            index: cython.int = chosen[self.scope[position]]
            for piece in range(self.items[position].first, self.items[position].end):
                if self.pieces[piece].word == index >> 6 and self.pieces[piece].bits & bit(index):
                    load += self.items[position].size
        return self.least <= load <= self.most
