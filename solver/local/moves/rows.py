"""Moves on blocks of variables that come in a row, such as the days of one nurse."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.local.moves.move import Move, Sampler

Place = cython.struct(row=cython.int, position=cython.int)
Block = cython.struct(cells=cython.p_int, count=cython.int, first=cython.int, length=cython.int)
LONGEST_BLOCK = cython.declare(cython.int, 14)


@cython.final
@cython.cclass
class Rows:
    """Rows of one length form a grid, in which the same position is the same day."""

    cells: vector[vector[cython.int]]
    grids: vector[vector[cython.int]]
    grid_of: vector[cython.int]
    places: vector[vector[Place]]

    def __init__(self, count: int, rows: list[tuple[int, ...]]) -> None:
        self.cells = rows
        self.places.resize(count)
        grids: dict[int, int] = {}
        for row in range(self.cells.size()):
            self.grid_of.push_back(grids.setdefault(len(rows[row]), len(grids)))
            self.grids.resize(len(grids))
            self.grids[self.grid_of[row]].push_back(row)
            for position in range(self.cells[row].size()):
                self.places[self.cells[row][position]].push_back(Place(row, position))


@cython.cclass
class RowMove(Move):
    """Works on a block of a row around its variable. A cell that may not take its new value keeps its own."""

    rows: Rows
    place: Place

    def __init__(self, sampler: Sampler, variables: list[int], rows: Rows) -> None:
        super().__init__(sampler, variables)
        self.rows = rows

    @cython.cfunc
    @cython.final
    def block_at(self, variable: cython.int, longest: cython.int) -> Block:
        self.place = self.rows.places[variable][self.below(self.rows.places[variable].size())]
        count: cython.int = self.rows.cells[self.place.row].size()
        length = self.short_length(min(count, longest))
        first = min(max(self.place.position - self.below(length), 0), count - length)
        self.signals.work += 4 + 2 * length
        return Block(self.rows.cells[self.place.row].data(), count, first, length)

    @cython.cfunc
    @cython.final
    def exchange(self, one: cython.p_int, other: cython.p_int, length: cython.int) -> cython.void:
        values = self.signals.values.data()
        for step in range(length):
            first, second = one[step], other[step]
            if (
                values[first] != values[second]
                and not self.signals.order[second]
                and self.signals.indices[second] >= 0
            ):
                index = self.signals.index_for(second, values[first])
                if self.state.pairs.allows(second, index) and self.state.assign(first, values[second]):
                    self.state.put(second, index)


@cython.final
@cython.cclass
class FillBlock(RowMove):
    """Gives one value to a block."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        block = self.block_at(variable, 8)
        value = value_at(self.signals.scales + variable, index)
        for position in range(block.first, block.first + block.length):
            self.state.assign(block.cells[position], value)
        return True


@cython.final
@cython.cclass
class SwapBetweenRows(RowMove):
    """Two rows exchange a block, and at times a second one, which can even out their totals."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        block = self.block_at(variable, LONGEST_BLOCK if self.below(8) else 4 * LONGEST_BLOCK)
        grid = cython.address(self.rows.grids[self.rows.grid_of[self.place.row]])
        other = self.rows.cells[grid[0][self.below(grid.size())]].data()
        self.exchange(block.cells + block.first, other + block.first, block.length)
        if self.signals.change_count and self.below(3) == 0:
            length = self.short_length(min(block.count, LONGEST_BLOCK))
            first = self.below(block.count - length + 1)
            self.exchange(block.cells + first, other + first, length)
        return True


@cython.final
@cython.cclass
class SwapWithinRow(RowMove):
    """Two blocks of one row change places."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        block = self.block_at(variable, 8)
        first = self.below(block.count - block.length + 1)
        if self.below(2):
            first = block.first + (1 if self.below(2) else -1) * (block.length + self.below(8))
        if first < 0 or first + block.length > block.count or abs(first - block.first) < block.length:
            return False
        self.exchange(block.cells + block.first, block.cells + first, block.length)
        return True


@cython.final
@cython.cclass
class Crossover(RowMove):
    """Two rows, or two stretches of one, exchange all that lies between days on which they agree.

    Where two sequences agree, cutting and joining them seldom breaks a rule on their patterns.
    """

    is_within_row: cython.bint

    def __init__(self, sampler: Sampler, variables: list[int], rows: Rows, is_within_row: bool) -> None:
        super().__init__(sampler, variables, rows)
        self.is_within_row = is_within_row

    @cython.cfunc
    def exchange_around(
        self, one: cython.p_int, other: cython.p_int, position: cython.int, first: cython.int, end: cython.int
    ) -> cython.void:
        values = self.signals.values.data()
        low, high = position, position + 1
        while low > first and (values[one[low - 1]] != values[other[low - 1]] or self.below(6) == 0):
            low -= 1
        while high < end and (values[one[high]] != values[other[high]] or self.below(6) == 0):
            high += 1
        self.signals.work += 2 * (high - low)
        if high - low <= LONGEST_BLOCK and (not self.is_within_row or high - low <= abs(other - one)):
            self.exchange(one + low, other + low, high - low)

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        block = self.block_at(variable, 1)
        if self.is_within_row:
            shift = self.below(block.count) - block.first
            first, end = max(0, -shift), min(block.count, block.count - shift)
            self.exchange_around(block.cells, block.cells + shift, block.first, first, end)
            return True
        grid = cython.address(self.rows.grids[self.rows.grid_of[self.place.row]])
        other = self.rows.cells[grid[0][self.below(grid.size())]].data()
        self.exchange_around(block.cells, other, block.first, 0, block.count)
        if self.signals.change_count and self.below(2):
            self.exchange_around(block.cells, other, self.below(block.count), 0, block.count)
        return True


@cython.final
@cython.cclass
class RearrangeBlock(RowMove):
    """Rotates a block, so that what was at one end comes to the other, or reverses it."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        block = self.block_at(variable, LONGEST_BLOCK if self.below(2) else 2**30)
        cells, turn = block.cells + block.first, self.below(3)
        shift = self.short_length(min(block.length, 6))
        shift = shift if turn == 1 else block.length - shift
        for step in range(block.length):
            source = (
                block.length - 1 - step
                if turn == 0
                else step + shift - (block.length if step + shift >= block.length else 0)
            )
            if not self.state.assign(cells[step], self.signals.values[cells[source]]):
                return False
        return True
