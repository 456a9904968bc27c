"""no_overlap: two boxes that cannot pass each other on the other axes must do so on the last."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import BOUNDS, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.sparing import remove_sparingly

MOST_CELLS = cython.declare(cython.int, 64)  # a box that covers more is not filed by cell

# Wherever the box goes on this axis, it starts by `latest` and ends no sooner than `soonest`.
Side = cython.struct(latest=int64_t, soonest=int64_t, origin=cython.int, size=cython.int)
Entry = cython.struct(box=cython.int, next=cython.int)
Cells = cython.struct(left=int64_t, right=int64_t, bottom=int64_t, top=int64_t)


@cython.cclass
class NoOverlap(Propagator):
    """A box takes part once none of its variables is absent and it cannot be flat."""

    axes: cython.int
    count: cython.int
    sides: vector[Side]  # box after box; the bounds are those of its last turn
    largest: vector[int64_t]  # by axis
    active: vector[cython.int]  # the first `active_count` take part
    active_count: int64_t
    joined: vector[int64_t]  # by box
    waiting: vector[cython.int]  # a hint: boxes that changed
    is_waiting: vector[cython.char]
    started: int64_t

    def __init__(self, variables: Variables, boxes: list[list[tuple[int, int]]]) -> None:
        """A box is an (origin, size) for each axis."""
        self.wakes_on, self.binds_early, self.incremental = BOUNDS, True, True
        self.count, self.axes = len(boxes), len(boxes[0])
        self.largest.resize(self.axes)
        self.active.resize(self.count)
        self.joined.resize(self.count)
        self.is_waiting.resize(self.count)
        for box in boxes:
            for axis, (origin, size) in enumerate(box):
                self.scope.push_back(origin)
                self.scope.push_back(size)
                self.sides.push_back(Side(0, 0, origin, size))
                self.largest[axis] = max(self.largest[axis], variables.scales[size].last)

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.wake(position // (2 * self.axes))

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wake(position // (2 * self.axes))
        self.wants_run = True
        return True

    @cython.final
    @cython.cfunc
    def wake(self, box: cython.int) -> cython.void:
        if not self.is_waiting[box]:
            self.is_waiting[box] = True
            self.waiting.push_back(box)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not self.started:  # boxes made of constants send no events
            domains.write(cython.address(self.started), 1)
            for box in range(self.count):
                self.wake(box)
        while not self.waiting.empty():
            box = self.waiting.back()
            self.waiting.pop_back()
            self.is_waiting[box] = False
            if (self.measure(domains, box) and not self.meet_others(domains, box)) or not domains.clock.spend(
                8
            ):
                return False
        return True

    @cython.final
    @cython.cfunc
    def measure(self, domains: Domains, box: cython.int) -> cython.bint:
        """Bring the box's sides up to date. False if it takes no part."""
        sides = self.sides.data() + box * self.axes
        if not self.joined[box]:
            for axis in range(self.axes):
                side = sides[axis]
                if (
                    domains.is_absent(side.origin)
                    or domains.is_absent(side.size)
                    or domains.minimum(side.size) == 0
                ):
                    return False
        for axis in range(self.axes):
            latest = domains.maximum(sides[axis].origin)
            soonest = domains.minimum(sides[axis].origin) + domains.minimum(sides[axis].size)
            if latest != sides[axis].latest:
                domains.write(cython.address(sides[axis].latest), latest)
            if soonest != sides[axis].soonest:
                domains.write(cython.address(sides[axis].soonest), soonest)
        if not self.joined[box]:
            self.active[self.active_count] = box
            domains.write(cython.address(self.active_count), self.active_count + 1)
            domains.write(cython.address(self.joined[box]), 1)
        return True

    @cython.cfunc
    def meet_others(self, domains: Domains, box: cython.int) -> cython.bint:
        loose: cython.int = 0
        for axis in range(self.axes):
            side = self.sides[box * self.axes + axis]
            loose += 1 if side.latest - side.soonest >= self.largest[axis] - 1 else 0
        if loose > 1:
            return True
        domains.clock.work += self.active_count
        for place in range(self.active_count):
            other = self.active[place]
            axis = self.last_axis(box, other)
            if axis >= 0 and other != box:
                if axis == self.axes:
                    return False
                first, second = self.sides[box * self.axes + axis], self.sides[other * self.axes + axis]
                if not self.avoid(domains, first, second, False) or not self.avoid(
                    domains, second, first, False
                ):
                    return False
        return True

    @cython.final
    @cython.cfunc
    @cython.inline
    def last_axis(self, box: cython.int, other: cython.int) -> cython.int:
        """The only axis on which two boxes can be apart; -1 if there are several, and `axes` if none."""
        first, second = self.sides.data() + box * self.axes, self.sides.data() + other * self.axes
        found = self.axes
        for axis in range(self.axes):
            if first[axis].latest >= second[axis].soonest or second[axis].latest >= first[axis].soonest:
                if found != self.axes:
                    return -1
                found = axis
        return found

    @cython.final
    @cython.cfunc
    @cython.inline
    def avoid(self, domains: Domains, side: Side, other: Side, sparing: cython.bint) -> cython.bint:
        least = other.latest - domains.minimum(side.size) + 1
        if least < other.soonest and not remove_sparingly(
            domains, side.origin, least, other.soonest - 1, sparing
        ):
            return False
        return (
            sparing
            or side.latest >= other.soonest
            or domains.at_most(side.size, other.latest - domains.minimum(side.origin))
        )


@cython.final
@cython.cclass
class HugeNoOverlap(NoOverlap):
    """For two or more axes. Fixed boxes are filed in a hashed grid over the first two.

    A box looks there when it changes or is about to be branched on, so placing one does not visit the rest.
    """

    shifts: cython.int[2]  # a cell is 2 ** shift long
    heads: vector[int64_t]  # by bucket: its newest entry. Bucket 0 holds the large boxes, and 1 all of them
    entries: vector[Entry]
    entry_count: int64_t
    filed: vector[int64_t]  # by box

    def __init__(self, variables: Variables, boxes: list[list[tuple[int, int]]]) -> None:
        super().__init__(variables, boxes)
        self.defers = True
        for axis in range(2):
            sizes = sorted([variables.scales[box[axis][1]].last for box in boxes])
            self.shifts[axis] = max(0, sizes[len(sizes) // 2] - 1).bit_length()
        self.heads.assign(cython.cast(cython.size_t, 2 + 2 * self.count), -1)
        self.filed.resize(self.count)

    @cython.cfunc
    def cells(self, domains: Domains, box: cython.int) -> Cells:
        """Those that the box can reach."""
        across, up = self.sides[box * self.axes], self.sides[box * self.axes + 1]
        return Cells(
            domains.minimum(across.origin) >> self.shifts[0],
            (across.latest + domains.maximum(across.size) - 1) >> self.shifts[0],
            domains.minimum(up.origin) >> self.shifts[1],
            (up.latest + domains.maximum(up.size) - 1) >> self.shifts[1],
        )

    @cython.cfunc
    @cython.inline
    def area(self, cells: Cells) -> cython.double:
        return cython.cast(cython.double, cells.right - cells.left + 1) * (cells.top - cells.bottom + 1)

    @cython.cfunc
    @cython.inline
    def bucket(self, column: uint64_t, row: uint64_t) -> cython.int:
        code: uint64_t = (column * 1_000_003 + row) * cython.cast(uint64_t, 0x1E3779B97F4A7C15)
        return 2 + ((code >> 32) * 2 * self.count >> 32)

    @cython.cfunc
    def file_under(self, domains: Domains, bucket: cython.int, box: cython.int) -> cython.void:
        self.entries.resize(self.entry_count)
        self.entries.push_back(Entry(box, self.heads[bucket]))
        domains.write(cython.address(self.heads[bucket]), self.entry_count)
        domains.write(cython.address(self.entry_count), self.entry_count + 1)

    @cython.cfunc
    def meet_others(self, domains: Domains, box: cython.int) -> cython.bint:
        if self.filed[box]:
            return True
        fixed: cython.bint = True
        for axis in range(box * self.axes, (box + 1) * self.axes):
            fixed = (
                fixed and domains.size(self.sides[axis].origin) == domains.size(self.sides[axis].size) == 1
            )
        if not self.look_around(domains, box, False):
            return False
        if fixed:
            domains.write(cython.address(self.filed[box]), 1)
            self.file_under(domains, 1, box)
            cells = self.cells(domains, box)
            if self.area(cells) > MOST_CELLS:
                self.file_under(domains, 0, box)
                return True
            for column in range(cells.left, cells.right + 1):
                for row in range(cells.bottom, cells.top + 1):
                    self.file_under(domains, self.bucket(column, row), box)
        return True

    @cython.cfunc
    def refresh(self, domains: Domains, position: cython.int) -> cython.void:
        box = position // (2 * self.axes)
        if self.joined[box]:
            self.look_around(domains, box, True)

    @cython.cfunc
    def look_around(self, domains: Domains, box: cython.int, sparing: cython.bint) -> cython.bint:
        loose: cython.int = 0
        for axis in range(box * self.axes, (box + 1) * self.axes):
            loose += 1 if self.sides[axis].latest >= self.sides[axis].soonest else 0
        if loose > 1:
            return True
        cells = self.cells(domains, box)
        if self.area(cells) > self.entry_count:
            return self.look_in(domains, 1, box, sparing)
        for column in range(cells.left, cells.right + 1):
            for row in range(cells.bottom, cells.top + 1):
                if not self.look_in(domains, self.bucket(column, row), box, sparing):
                    return False
        return self.look_in(domains, 0, box, sparing)

    @cython.cfunc
    def look_in(
        self, domains: Domains, bucket: cython.int, box: cython.int, sparing: cython.bint
    ) -> cython.bint:
        entry = self.heads[bucket]
        domains.clock.work += 2
        while entry >= 0:
            other, entry = self.entries[entry].box, self.entries[entry].next
            domains.clock.work += 2
            axis = self.last_axis(box, other)
            if axis == self.axes or (
                axis >= 0
                and not self.avoid(
                    domains, self.sides[box * self.axes + axis], self.sides[other * self.axes + axis], sparing
                )
            ):
                return False
        return True
