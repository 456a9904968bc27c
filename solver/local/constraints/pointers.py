"""Constraints on variables that point at positions: circuit and inverse."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import BLANK, Signals, Term


@cython.final
@cython.cclass
class Circuit(Term):
    """The walks along the successors beyond the first, and those that do not end where they began."""

    offset: int64_t
    visited: vector[cython.char]

    def __init__(self, signals: Signals, inputs: list[int], offset: int) -> None:
        super().__init__(signals, inputs)
        self.offset = offset
        self.visited.resize(len(inputs))

    @cython.cfunc
    def measure(self) -> int64_t:
        if self.blanks:
            return 0
        count: cython.int = self.inputs.size()
        for node in range(count):
            self.visited[node] = self.input(node) - self.offset == node
        amount: int64_t = -1
        for start in range(count):
            if self.visited[start]:
                continue
            place: int64_t = start
            while 0 <= place < count and not self.visited[place]:
                self.visited[place] = True
                place = self.input(place) - self.offset
            amount += 1 + (place != start)
        self.signals.work += count
        return 1 if amount < 0 else amount


@cython.final
@cython.cclass
class Inverse(Term):
    """The variables that point nowhere, or at one that points elsewhere. The inputs are both lists."""

    offset: int64_t
    count: cython.int

    def __init__(self, signals: Signals, inputs: list[int], offset: int) -> None:
        super().__init__(signals, inputs)
        self.offset, self.count = offset, len(inputs) // 2

    @cython.cfunc
    @cython.inline
    def is_faulty(self, slot: cython.int) -> cython.bint:
        if self.input(slot) == BLANK:
            return False
        target = self.input(slot) - self.offset
        if not 0 <= target < self.count:
            return True
        back = self.input(target + (self.count if slot < self.count else 0))
        return back != BLANK and back - self.offset != (slot if slot < self.count else slot - self.count)

    @cython.cfunc
    def measure(self) -> int64_t:
        amount: int64_t = 0
        for slot in range(2 * self.count):
            amount += self.is_faulty(slot)
        self.signals.work += 2 * self.count
        return amount

    @cython.cfunc
    def culprit(self) -> cython.int:
        slot = random_below(cython.address(self.signals.random), 2 * self.count)
        for _ in range(2 * self.count):
            slot = (slot + 1) % (2 * self.count)
            self.signals.work += 2
            if self.is_faulty(slot):
                break
        return slot

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        """The position that points at it."""
        first: cython.int = self.count if slot < self.count else 0
        self.signals.work += self.count // 2
        for other in range(self.count):
            if self.input(first + other) == self.offset + slot % self.count:
                return self.offset + other
        return BLANK
