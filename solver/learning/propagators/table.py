"""A table of allowed rows."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    Literal,
    Propagator,
    Trail,
    negation,
    view_of,
)

MOST_REMOVALS = cython.declare(cython.size_t, 2)  # in a reason, from a column whose value says it all


@cython.final
@cython.cclass
class Table(Propagator):
    """condition -> the columns match a row. Rows are bits, as in Compact-Table (Demeulenaere and others).

    A column is a list of literals, exactly one of which holds; a cell is a position in it, or -1 for any.
    """

    condition: Literal
    literals: vector[Literal]
    starts: vector[cython.int]  # of each column, in `literals`
    words: cython.size_t
    exact: vector[uint64_t]  # for each literal, the rows that need it
    wild: vector[uint64_t]  # for each column, the rows that take anything
    every_row: vector[uint64_t]
    rows: vector[uint64_t]  # those that are left
    live: vector[cython.int]  # the words of `rows` that may not be empty
    residues: vector[cython.int]

    def __init__(self, columns: list[list[int]], rows: list[list[int]], condition: int) -> None:
        self.condition, self.words, self.is_slow = condition, (len(rows) + 63) // 64, True
        self.literals = [literal for column in columns for literal in column]
        self.starts.push_back(0)
        for column in columns:
            self.starts.push_back(self.starts.back() + len(column))
        self.views.push_back(view_of(self.condition))
        for literal in self.literals:
            self.views.push_back(view_of(literal) ^ 1)
        self.exact.resize(self.words * self.literals.size())
        self.wild.resize(self.words * len(columns))
        self.every_row.resize(self.words)
        self.residues.resize(self.literals.size())
        number: cython.size_t
        for number in range(len(rows)):
            cells: vector[cython.int] = rows[number]
            bit: uint64_t = cython.cast(uint64_t, 1) << (number & 63)
            self.every_row[number >> 6] |= bit
            for place in range(cells.size()):
                if cells[place] < 0:
                    self.wild[place * self.words + (number >> 6)] |= bit
                else:
                    self.exact[(self.starts[place] + cells[place]) * self.words + (number >> 6)] |= bit

    @cython.cfunc
    def keep(self, trail: Trail, column: cython.int, position: cython.int) -> cython.bint:
        """Keep only the rows that allow this literal. Whether there were others."""
        struck: uint64_t = 0
        exact, wild = self.exact.data() + position * self.words, self.wild.data() + column * self.words
        for word in self.live:
            struck |= self.rows[word] & ~(exact[word] | wild[word])
            self.rows[word] &= exact[word] | wild[word]
        self.drop_empty_words(trail)
        return struck != 0

    @cython.cfunc
    def strike(self, trail: Trail, position: cython.int) -> cython.bint:
        """Take out the rows that need this literal. Whether there were any."""
        struck: uint64_t = 0
        rows, exact = self.rows.data(), self.exact.data() + position * self.words
        for word in self.live:
            struck |= rows[word] & exact[word]
            rows[word] &= ~exact[word]
        trail.charge(self.live.size() // 4)
        return struck != 0

    @cython.cfunc
    def drop_empty_words(self, trail: Trail) -> cython.void:
        trail.charge(1 + self.live.size() // 3)
        kept: cython.size_t = 0
        for place in range(self.live.size()):
            self.live[kept] = self.live[place]
            kept += self.rows[self.live[place]] != 0
        self.live.resize(kept)

    @cython.cfunc
    def take_every_row(self, trail: Trail) -> cython.void:
        trail.charge(2 * self.literals.size())
        self.rows = self.every_row
        self.live.resize(self.words)
        for word in range(self.words):
            self.live[word] = word

    @cython.cfunc
    def is_supported(self, trail: Trail, column: cython.int, position: cython.int) -> cython.bint:
        exact, wild = self.exact.data() + position * self.words, self.wild.data() + column * self.words
        residue = self.residues[position]
        if self.rows[residue] & (exact[residue] | wild[residue]):
            return True
        trail.charge(self.live.size() // 6)
        for word in self.live:
            if self.rows[word] & (exact[word] | wild[word]):
                self.residues[position] = word
                return True
        return False

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        if trail.fails(self.condition):
            return True
        self.take_every_row(trail)
        for column in range(self.starts.size() - 1):  # fixed columns first, since they leave few words
            for position in range(self.starts[column], self.starts[column + 1]):
                if trail.holds(self.literals[position]):
                    self.keep(trail, column, position)
        for column in range(self.starts.size() - 1):
            for position in range(self.starts[column], self.starts[column + 1]):
                if trail.fails(self.literals[position]):
                    self.strike(trail, position)
            self.drop_empty_words(trail)
        if self.live.empty():
            return trail.post(negation(self.condition), self.number, -1)
        if not trail.holds(self.condition):
            return True
        for column in range(self.starts.size() - 1):
            for position in range(self.starts[column], self.starts[column + 1]):
                literal = self.literals[position]
                if trail.fails(literal) or self.is_supported(trail, column, position):
                    continue
                if not trail.post(negation(literal), self.number, (column << 32) + position):
                    return False
        return True

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        """Enough values, taken or removed, to rule out all the rows in question. Facts cost nothing."""
        self.take_every_row(trail)
        if detail >= 0:
            trail.because(self.condition)
            self.keep(trail, detail >> 32, cython.cast(cython.int, detail))
        for position in range(self.literals.size()):
            if trail.is_fact(negation(self.literals[position])):
                self.strike(trail, position)
        for column in range(self.starts.size() - 1):
            self.drop_empty_words(trail)
            if self.live.empty():
                return
            first = trail.reason.size()
            taken: cython.int = -1
            for position in range(self.starts[column], self.starts[column + 1]):
                removed: Literal = negation(self.literals[position])
                if trail.held_before(self.literals[position], moment):
                    taken = position
                elif trail.is_fact(removed):
                    continue
                elif trail.held_before(removed, moment) and self.strike(trail, position):
                    trail.because(removed)
            if taken >= 0 and (
                self.keep(trail, column, taken) or trail.reason.size() > first + MOST_REMOVALS
            ):
                trail.reason.resize(first)
                trail.because(self.literals[taken])
