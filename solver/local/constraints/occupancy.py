"""Constraints on how many items are in each cell of a grid: all_different, small boxes, and distinct."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import BLANK, Alphabet, Signals, Term

MOST_DIMENSIONS = 4


@cython.cclass
class Occupancy(Term):
    """The pairs of items that share a cell. An item has one input for each axis.

    An item covers the cell at its corner, or with `footprints` the cells at those distances from it. A grid
    that is mostly empty has no table, and its items are searched instead.
    """

    def __init__(
        self,
        signals: Signals,
        inputs: list[int],
        ranges: Sequence[range],
        has_table: bool,
        offsets: Sequence[int] = (),
        footprints: Sequence[list[int]] = (),
        exempt: Alphabet = None,
    ) -> None:
        super().__init__(signals, inputs)
        self.dimensions, self.offsets, self.footprints, self.exempt = len(ranges), offsets, footprints, exempt
        stride = 1
        for covered in ranges:
            self.axes.push_back(Axis(covered.start, len(covered), stride))
            stride *= len(covered)
        self.items = [slot // len(ranges) for slot in range(len(inputs))]
        self.corners.assign(len(inputs) // len(ranges), -1)
        if has_table:
            self.cells.resize(stride + max([max(footprint) for footprint in footprints], default=0))

    @cython.cfunc
    def corner(self, item: cython.int, coordinates: cython.pointer[cython.const[int64_t]]) -> int64_t:
        """The cell at these coordinates, or -1 if the item is not on the grid there."""
        corner: int64_t = 0
        for axis in range(self.dimensions):
            place = coordinates[axis]
            if place == BLANK or (self.exempt is not None and self.exempt.letter(place) >= 0):
                return -1
            place += (0 if self.offsets.empty() else self.offsets[item]) - self.axes[axis].low
            if not 0 <= place < self.axes[axis].extent:
                return -1
            corner += place * self.axes[axis].stride
        return corner

    @cython.cfunc
    def holders(self, cell: int64_t) -> int64_t:
        if not self.cells.empty():
            return self.cells[cell]
        found: int64_t = 0
        for item in range(self.corners.size()):
            if self.corners[item] == cell:
                found += (cython.cast(int64_t, item) << COUNT_BITS) + 1
        self.signals.work += self.corners.size() // 4
        return found

    @cython.cfunc
    @cython.inline
    def cover(self, item: cython.int, corner: int64_t, sign: cython.int) -> int64_t:
        """Put an item on the grid or take it off. Returns how many others it meets there."""
        if corner < 0:
            return 0
        if self.cells.empty():
            return self.holders(corner) & COUNT_MASK
        cell = self.cells.data() + corner
        mark: int64_t = sign * ((cython.cast(int64_t, item) << COUNT_BITS) + 1)
        if self.footprints.empty():
            self.signals.add(cell, mark)
            return (cell[0] & COUNT_MASK) - (sign > 0)
        met: int64_t = 0
        for distance in self.footprints[item]:
            self.signals.add(cell + distance, mark)
            met += (cell[distance] & COUNT_MASK) - (sign > 0)
        self.signals.work += self.footprints[item].size()
        return met

    @cython.cfunc
    def measure(self) -> int64_t:
        coordinates = cython.declare(int64_t[4])
        figure = self.figure
        for slot in self.changed.data()[: self.changed_count]:
            item = self.items[slot]
            for axis in range(self.dimensions):
                coordinates[axis] = self.input(item * self.dimensions + axis)
            old, new = self.corners[item], Occupancy.corner(self, item, coordinates)
            if old == new:
                continue
            self.signals.write(self.corners.data() + item, -1)
            left, met = Occupancy.cover(self, item, old, -1), Occupancy.cover(self, item, new, 1)
            self.corners[item] = new
            figure += (new >= 0 and met == 0) - (old >= 0 and left == 0) if self.counts_cells else met - left
        if figure != self.figure:
            self.signals.write(cython.address(self.figure), figure)
        return figure

    @cython.cfunc
    def clashing_item(self, item: cython.int) -> int64_t:
        """The other item in one of its cells; itself where there are several; -1 where there is none."""
        corner = self.corners[item]
        for place in range(
            0 if corner < 0 else 1 if self.footprints.empty() else self.footprints[item].size()
        ):
            found = self.holders(corner + (0 if self.footprints.empty() else self.footprints[item][place]))
            if found & COUNT_MASK > 1:
                return (found >> COUNT_BITS) - item if found & COUNT_MASK == 2 else item
        return -1

    @cython.cfunc
    def culprit(self) -> cython.int:
        random = cython.address(self.signals.random)
        count: cython.int = self.corners.size()
        item: cython.int = random_below(random, count)
        found: int64_t = -1
        for slot in self.changed.data()[: self.changed_count if self.signals.change_count else 0]:
            found = self.clashing_item(self.items[slot])
            if found >= 0:
                break
        for _ in range(count):
            if found >= 0:
                break
            item = item + 1 if item + 1 < count else 0
            found = self.clashing_item(item)
            self.signals.work += 1
        return (item if found < 0 else found) * self.dimensions + random_below(random, self.dimensions)


@cython.final
@cython.cclass
class Distinct(Occupancy):
    """How far the number of different values is from its range. Each input occurs once."""

    low: int64_t
    high: int64_t

    def __init__(
        self, signals: Signals, inputs: list[int], covered: range, has_table: bool, low: int, high: int
    ) -> None:
        super().__init__(signals, inputs, [covered], has_table)
        self.low, self.high, self.counts_cells = low, high, True

    @cython.cfunc
    def measure(self) -> int64_t:
        used = Occupancy.measure(self)
        return max(used - self.high, 0) + max(self.low - used - self.blanks, 0)

    @cython.cfunc
    def culprit(self) -> cython.int:
        return Term.culprit(self)

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        return self.input(Term.culprit(self)) if self.figure > self.high else BLANK
