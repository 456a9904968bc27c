"""no_overlap for very many rectangles of fixed sizes: the placed ones are painted on a bitmap."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bits_from, bits_up_to, lowest_bit, words_for
from cython.cimports.solver.core.domains import FIXED, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.sparing import remove_sparingly

LONGEST_SIDE = 256
CELLS_PER_BOX = 1024

# The area is kept twice, as lines of bits along each axis. `lines` and `rooms` are where this axis's begin.
Axis = cython.struct(first=int64_t, length=cython.int, words=cython.int, lines=cython.int, rooms=cython.int)


def canvas_for(variables: Variables, boxes: list[list[tuple[int, int]]]) -> Propagator | None:
    """None unless the boxes are small rectangles of fixed sizes, in an area that is not much larger."""
    if len(boxes[0]) != 2 or min([size for box in boxes for _, size in box]) < variables.count:
        return None
    origins = [origin for box in boxes for origin, _ in box]
    sizes = [variables.scales[size].last for box in boxes for _, size in box]
    starts = [variables.scales[origin].first for origin in origins]
    ends = [variables.scales[origin].last + size for origin, size in zip(origins, sizes, strict=True)]
    firsts = [min(starts[axis::2]) for axis in (0, 1)]
    lengths = [max(max(ends[axis::2]) - firsts[axis], 1) for axis in (0, 1)]
    if max(sizes) > LONGEST_SIDE or (lengths[0] + 64) * (lengths[1] + 64) > CELLS_PER_BOX * (len(boxes) + 16):
        return None
    return BitmapNoOverlap(origins, sizes, firsts, lengths)


@cython.final
@cython.cclass
class BitmapNoOverlap(Propagator):
    """Position 2 * box + axis holds that origin, so `position ^ 1` holds the box's other one.

    A box looks at the bitmap when an origin is fixed or about to be branched on, and never at other boxes.
    """

    axes: vector[Axis]
    sizes: vector[cython.int]  # by position
    bits: vector[uint64_t]
    rooms: vector[int64_t]  # how many cells of each line are free
    painted: vector[int64_t]  # by box
    waiting: vector[cython.int]  # a hint: boxes that changed
    started: int64_t

    def __init__(self, origins: list[int], sizes: list[int], firsts: list[int], lengths: list[int]) -> None:
        self.wakes_on, self.binds_early, self.incremental, self.defers = FIXED, True, True, True
        self.scope, self.sizes = origins, sizes
        self.painted.resize(len(sizes) // 2)
        for first, length, lines in zip(firsts, lengths, reversed(lengths), strict=True):
            self.axes.push_back(Axis(first, length, words_for(length), self.bits.size(), self.rooms.size()))
            self.bits.resize(self.bits.size() + lines * words_for(length))
            for _ in range(lines):
                self.rooms.push_back(length)

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.waiting.push_back(position >> 1)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.waiting.push_back(position >> 1)
        self.wants_run = True
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not self.started:  # boxes made of constants send no events
            domains.write(cython.address(self.started), 1)
            for box in range(self.painted.size()):
                self.waiting.push_back(box)
        while not self.waiting.empty():
            across: cython.int = 2 * self.waiting.back()
            self.waiting.pop_back()
            if not domains.clock.spend(8):
                return False
            if not self.takes_part(domains, across):
                continue
            for position in range(across, across + 2):
                if domains.size(self.scope[position ^ 1]) == 1 and not self.avoid_paint(
                    domains, position, False
                ):
                    return False
            if domains.size(self.scope[across]) == domains.size(self.scope[across + 1]) == 1:
                domains.write(cython.address(self.painted[across >> 1]), 1)
                self.paint(domains, across)
                self.paint(domains, across + 1)
        return True

    @cython.cfunc
    def refresh(self, domains: Domains, position: cython.int) -> cython.void:
        if not self.takes_part(domains, position):
            return
        if domains.size(self.scope[position ^ 1]) == 1:
            self.avoid_paint(domains, position, True)
        else:
            self.avoid_full_lines(domains, position)

    @cython.cfunc
    def takes_part(self, domains: Domains, position: cython.int) -> cython.bint:
        if self.painted[position >> 1] or self.sizes[position] == 0 or self.sizes[position ^ 1] == 0:
            return False
        return not domains.is_absent(self.scope[position]) and not domains.is_absent(self.scope[position ^ 1])

    @cython.cfunc
    def lowest(self, domains: Domains, position: cython.int) -> cython.int:
        return domains.minimum(self.scope[position]) - self.axes[position & 1].first

    @cython.cfunc
    def highest(self, domains: Domains, position: cython.int) -> cython.int:
        return domains.maximum(self.scope[position]) - self.axes[position & 1].first

    @cython.cfunc
    def paint(self, domains: Domains, position: cython.int) -> cython.void:
        axis = self.axes[position & 1]
        start, first_line = self.lowest(domains, position), self.lowest(domains, position ^ 1)
        last = start + self.sizes[position] - 1
        for line in range(first_line, first_line + self.sizes[position ^ 1]):
            room = cython.address(self.rooms[axis.rooms + line])
            domains.write(room, room[0] - self.sizes[position])
            words = self.bits.data() + axis.lines + line * axis.words
            for word in range(start >> 6, (last >> 6) + 1):
                mask = bits_from(max(start, word << 6)) & bits_up_to(min(last, (word << 6) + 63))
                domains.write_word(words + word, words[word] | mask)
        domains.clock.work += 4 * self.sizes[position ^ 1]

    @cython.cfunc
    def avoid_paint(self, domains: Domains, position: cython.int, sparing: cython.bint) -> cython.bint:
        """The other origin is fixed. Remove the values at which the box would meet a run of painted cells."""
        axis, size = self.axes[position & 1], self.sizes[position]
        lines = self.bits.data() + axis.lines + self.lowest(domains, position ^ 1) * axis.words
        last_word: cython.int = (self.highest(domains, position) + size - 1) >> 6
        for word in range(self.lowest(domains, position) >> 6, last_word + 1):
            taken: uint64_t = 0
            for line in range(self.sizes[position ^ 1]):
                taken |= lines[line * axis.words + word]
            domains.clock.work += 2 + self.sizes[position ^ 1]
            base: int64_t = axis.first + (word << 6)
            while taken:
                start = lowest_bit(taken)
                beyond = ~taken & bits_from(start)
                end: cython.int = lowest_bit(beyond) if beyond else 64
                taken = taken & bits_from(end) if beyond else 0
                domains.clock.work += 8
                if not remove_sparingly(
                    domains, self.scope[position], base + start - size + 1, base + end - 1, sparing
                ):
                    return False
        return True

    @cython.cfunc
    def avoid_full_lines(self, domains: Domains, position: cython.int) -> cython.void:
        """Remove the leading values whose line has too few free cells for the box."""
        rooms = self.rooms.data() + self.axes[(position ^ 1) & 1].rooms
        low, high = self.lowest(domains, position), self.highest(domains, position)
        line = low
        while line < high and rooms[line] < self.sizes[position ^ 1]:
            line += 1
        domains.clock.work += line - low
        if line > low:
            first = self.axes[position & 1].first
            remove_sparingly(domains, self.scope[position], first + low, first + line - 1, True)
