"""Allowed rows, arc consistent: compact-table (Demeulenaere et al.), with wildcards (Verhaeghe et al.)."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, bits_from, bits_up_to, count_bits, lowest_bit, words_for
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.tuples import ANY, BLANK, Tuples

# A column has one support, a set of rows, for each value, and one more for its wildcards.
# With far more values than rows it is `listed`: only the values that occur get one.
Column = cython.struct(first=cython.int, wild=cython.int, listed=cython.bint, has_wild=cython.bint)
FEW_WORDS = cython.declare(cython.int, 6)  # so few that treating them all alike beats looking for short cuts
Piece = cython.struct(bits=uint64_t, word=cython.int)


@cython.final
@cython.cclass
class Supports:
    """Plain rows of bits; or, where those would be mostly zeros, only the words that are not."""

    columns: vector[Column]
    indices: vector[cython.int]  # the index that each support stands for
    width: cython.size_t
    dense: cython.bint
    words: vector[uint64_t]
    pieces: vector[vector[Piece]]

    def __init__(self, tuples: Tuples, clock: Clock) -> None:
        self.width = max(1, words_for(tuples.count))
        for number in range(tuples.arity):
            self._add_column(tuples, number)
            clock.spend_or_raise(tuples.count)
        self.dense = self.indices.size() * self.width <= 4 * tuples.cells.size() + 4096
        if self.dense:
            self.words.resize(self.indices.size() * self.width)
        else:
            self.pieces.resize(self.indices.size())
        for row in range(tuples.count):
            for number in range(tuples.arity):
                column, index = cython.address(self.columns[number]), tuples.row(row)[number]
                column.has_wild = column.has_wild or index == ANY
                if index != BLANK:
                    self.enter(column.wild if index == ANY else self.find(column[0], index), row)
            if not clock.spend(2 * tuples.arity):
                clock.spend_or_raise(0)

    def _add_column(self, tuples: Tuples, number: cython.int) -> None:
        first: cython.int = self.indices.size()
        listed: cython.bint = tuples.sizes[number] > max(64, tuples.count)
        if listed:
            for row in range(tuples.count):
                if tuples.row(row)[number] >= 0:
                    self.indices.push_back(tuples.row(row)[number])
            sort(self.indices.begin() + first, self.indices.end())
            self.indices.erase(unique(self.indices.begin() + first, self.indices.end()), self.indices.end())
        else:
            for index in range(tuples.sizes[number]):
                self.indices.push_back(index)
        self.columns.push_back(Column(first, self.indices.size(), listed, False))
        self.indices.push_back(tuples.sizes[number])

    @cython.cfunc
    def enter(self, support: cython.int, row: cython.int) -> cython.void:
        if self.dense:
            self.words[support * self.width + (row >> 6)] |= bit(row)
        elif not self.pieces[support].empty() and self.pieces[support].back().word == row >> 6:
            self.pieces[support].back().bits = self.pieces[support].back().bits | bit(row)
        else:
            self.pieces[support].push_back(Piece(bit(row), row >> 6))

    @cython.cfunc
    @cython.inline
    def find(self, column: Column, index: cython.int) -> cython.int:
        """The first support for `index` or above; the column's last when there is none."""
        if not column.listed:
            return column.first + index
        start = self.indices.begin()
        return lower_bound(start + column.first, start + column.wild, index) - start


@cython.final
@cython.cclass
class CompactTable(Propagator):
    """Where it binds early, the column of an absent variable drops no rows."""

    clock: Clock
    tuples: Tuples
    supports: Supports
    live: vector[uint64_t]  # the rows that still fit
    nonzero: vector[cython.int]  # the first `limit` are the words of `live` that are not zero
    limit: int64_t
    seen: vector[uint64_t]  # each column when last looked at: its bits, or its size if wider than a word
    residues: vector[cython.int]  # a hint: for each support, the word where it last met `live`
    chosen: vector[cython.int]
    mask: vector[uint64_t]
    filtered: int64_t  # whether it has run

    def __init__(self, scope: list[int], tuples: Tuples, clock: Clock, binds_early: bool = False) -> None:
        """The variables in `scope` are distinct."""
        if tuples.supports is None:
            tuples.supports = Supports(tuples, clock)
        super().__init__(scope)
        self.tuples, self.supports, self.idempotent = tuples, tuples.supports, True
        self.clock, self.binds_early = clock, binds_early
        self.limit = words_for(tuples.count)
        self.live.resize(self.supports.width)
        for word in range(self.limit):
            self.live[word] = bits_up_to(tuples.count - 1) if word == self.limit - 1 else bits_from(0)
            self.nonzero.push_back(word)
        self.mask.resize(self.supports.width)
        self.residues.resize(self.supports.indices.size())
        for size in tuples.sizes:
            self.seen.push_back(bits_up_to(size - 1) if 0 < size <= 64 else cython.cast(uint64_t, size))
        clock.spend_or_raise(self.residues.size() + self.limit)

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        if self.binds_early:
            self.update(domains, position, True)
            domains.write(cython.address(self.filtered), 0)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        arity: cython.int = self.scope.size()
        changes: cython.int = 0
        changed: cython.int = -1
        for position in range(arity):
            if self.state(domains, position) != self.seen[position]:
                self.update(domains, position, False)
                if self.limit == 0:
                    return False
                changes, changed = changes + 1, position
        if not self.filtered:
            domains.write(cython.address(self.filtered), 1)
            changed = -1
        for position in range(arity):
            # A column keeps its supports when no other has changed.
            if domains.size(self.scope[position]) > 1 and (changes > 1 or position != changed):
                if not self.filter(domains, position):
                    return False
                self.remember(domains, position)
        return self.limit > 0

    @cython.cfunc
    @cython.inline
    def state(self, domains: Domains, position: cython.int) -> uint64_t:
        domain = cython.address(domains.of[self.scope[position]])
        return domain.bits if domain.bits else cython.cast(uint64_t, domain.size)

    @cython.cfunc
    @cython.inline
    def remember(self, domains: Domains, position: cython.int) -> cython.void:
        if self.state(domains, position) != self.seen[position]:
            domains.write_word(cython.address(self.seen[position]), self.state(domains, position))

    @cython.cfunc
    def update(self, domains: Domains, position: cython.int, afresh: cython.bint) -> cython.void:
        """Drop rows, going by the values that left or by those that stay, whichever are fewer."""
        variable, column = self.scope[position], self.supports.columns[position]
        bits = domains.of[variable].bits
        invert: uint64_t = 0
        self.chosen.clear()
        if bits and not afresh and count_bits(self.seen[position] & ~bits) < domains.size(variable):
            bits, invert = self.seen[position] & ~bits, bits_from(0)
        elif column.has_wild:
            self.chosen.push_back(column.wild)
        index = -1 if bits else domains.low(variable)
        while bits:
            self.chosen.push_back(column.first + lowest_bit(bits))
            bits &= bits - 1
        while index >= 0:
            support = self.supports.find(column, index)
            if self.supports.indices[support] == index:
                self.chosen.push_back(support)
            index = domains.after(variable, max(index, self.supports.indices[support] - 1))
        self.remember(domains, position)
        domains.clock.work += (1 + self.chosen.size()) * self.limit
        self.intersect(domains, self.unite(), invert)

    @cython.cfunc
    @cython.inline
    def unite(self) -> cython.pointer[uint64_t]:
        """The rows of the chosen supports, true in the words where `live` is not zero."""
        mask, nonzero, limit = self.mask.data(), self.nonzero.data(), self.limit
        words, width = self.supports.words.data(), self.supports.width
        if not self.supports.dense:
            for place in range(limit):
                mask[nonzero[place]] = 0
            for support in self.chosen:
                for piece in self.supports.pieces[support]:
                    mask[piece.word] |= piece.bits
        elif self.chosen.size() == 1:
            return words + self.chosen[0] * width
        else:
            for word in nonzero[:limit]:
                bits: uint64_t = 0
                for support in self.chosen:
                    bits |= words[support * width + word]
                mask[word] = bits
        return mask

    @cython.cfunc
    @cython.inline
    def intersect(self, domains: Domains, mask: cython.pointer[uint64_t], invert: uint64_t) -> cython.void:
        live, nonzero = self.live.data(), self.nonzero.data()
        limit: cython.int = self.limit
        for place in range(limit - 1, -1, -1):
            word = nonzero[place]
            bits = live[word] & (mask[word] ^ invert)
            if limit <= FEW_WORDS or bits != live[word]:
                domains.write_word(live + word, bits)
                # Without a branch: a word that is now zero changes places with the last one.
                limit -= 1 if bits == 0 else 0
                other: cython.int = limit if bits == 0 else place
                nonzero[place], nonzero[other] = nonzero[other], word
        domains.write(cython.address(self.limit), limit)

    @cython.cfunc
    @cython.inline
    def is_live(self, support: cython.int) -> cython.bint:
        live = self.live.data()
        if not self.supports.dense:
            for piece in self.supports.pieces[support]:
                if live[piece.word] & piece.bits:
                    return True
            return False
        words = self.supports.words.data() + support * self.supports.width
        if self.limit <= FEW_WORDS:
            shared: uint64_t = 0
            for word in self.nonzero.data()[: self.limit]:
                shared |= live[word] & words[word]
            return shared != 0
        if live[self.residues[support]] & words[self.residues[support]]:
            return True
        for place in range(self.limit):
            word = self.nonzero[place]
            if live[word] & words[word]:
                self.residues[support] = word
                return True
        return False

    @cython.cfunc
    def filter(self, domains: Domains, position: cython.int) -> cython.bint:
        variable, column = self.scope[position], self.supports.columns[position]
        if domains.is_absent(variable) or (column.has_wild and self.is_live(column.wild)):
            return True
        bits = domains.of[variable].bits
        if bits:
            domains.clock.work += domains.size(variable)
            kept: uint64_t = 0
            while bits:
                kept |= cython.cast(uint64_t, self.is_live(column.first + lowest_bit(bits))) << lowest_bit(
                    bits
                )
                bits &= bits - 1
            return kept == domains.of[variable].bits or domains.keep_bits(variable, kept)
        index = domains.low(variable)
        while index >= 0:
            support = self.supports.find(column, index)
            last = max(index, self.supports.indices[support] - 1)
            if (
                self.supports.indices[support] != index or not self.is_live(support)
            ) and not domains.remove_range(variable, index, last):
                return False
            domains.clock.work += 2
            index = domains.after(variable, last)
        return True

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        if not self.binds_early:
            return self.tuples.covers_chosen(self.scope.data(), chosen)
        supports = self.supports
        if not supports.dense:
            return self.has_fitting_row(chosen)
        self.chosen.clear()  # for each assigned column, the support of its value and that of its wildcards
        for position in range(self.scope.size()):
            column, index = supports.columns[position], chosen[self.scope[position]]
            if index >= 0:
                support = supports.find(column, index)
                self.chosen.push_back(support if supports.indices[support] == index else column.wild)
                self.chosen.push_back(column.wild)
        for word in range(words_for(self.tuples.count)):
            rows: uint64_t = bits_up_to(min(self.tuples.count - 1, 64 * word + 63))
            words = supports.words.data() + word
            for place in range(0, self.chosen.size(), 2):
                rows &= (
                    words[self.chosen[place] * supports.width]
                    | words[self.chosen[place + 1] * supports.width]
                )
            self.clock.work += self.chosen.size()
            if rows:
                return True
        return False

    @cython.cfunc
    def has_fitting_row(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        for row in range(self.tuples.count):
            cells = self.tuples.row(row)
            self.clock.work += 2
            for position in range(self.scope.size()):
                index = chosen[self.scope[position]]
                if index >= 0 and cells[position] != ANY and cells[position] != index:
                    break
            else:
                return True
        return False
