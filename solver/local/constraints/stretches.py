"""Constraints on stretches of neighbours in a row: runs, and counts in long windows."""

from collections.abc import Iterable

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import BLANK, Alphabet, Signals, Term

OUTSIDE = cython.declare(cython.int, 0)
MEMBER = cython.declare(cython.int, 1)
UNKNOWN = cython.declare(cython.int, 2)
FEW_CHANGES = cython.declare(cython.int, 32)


@cython.final
@cython.cclass
class Runs(Term):
    """By how much the unbroken runs of some values are too long or too short."""

    members: Alphabet
    kinds: vector[int64_t]  # OUTSIDE, MEMBER or UNKNOWN for each slot, and OUTSIDE at either end
    count: cython.int
    shortest: int64_t
    longest: int64_t
    open_start: cython.bint
    open_end: cython.bint
    is_cyclic: cython.bint
    amount: int64_t

    def __init__(
        self,
        signals: Signals,
        inputs: list[int],
        members: Alphabet,
        shortest: int,
        longest: int,
        open_ends: tuple[bool, bool],
        is_cyclic: bool,
    ) -> None:
        super().__init__(signals, inputs)
        self.members, self.shortest, self.longest = members, shortest, longest
        self.open_start, self.open_end, self.is_cyclic = open_ends[0], open_ends[1], is_cyclic
        self.kinds, self.count = [OUTSIDE, *[UNKNOWN] * len(inputs), OUTSIDE], len(inputs)

    @cython.cfunc
    @cython.inline
    def shortfall(self, first: cython.int, end: cython.int) -> int64_t:
        if first == end or (self.open_start and first == 0) or (self.open_end and end == self.count):
            return 0
        return max(self.shortest - (end - first), 0)

    @cython.cfunc
    @cython.inline
    def of_run(self, first: cython.int, end: cython.int) -> int64_t:
        return max(end - first - self.longest, 0) + self.shortfall(first, end)

    @cython.cfunc
    def of_region(self, first: cython.int, end: cython.int) -> int64_t:
        """The amount between two slots that are outside, whatever lies between."""
        kinds = self.kinds.data() + 1
        amount: int64_t = 0
        run: cython.int = 0
        has_member: cython.bint = False
        self.signals.work += end - first
        for place in range(first, end + 1):
            run = run + 1 if kinds[place] == MEMBER else 0
            amount += run > self.longest
            has_member = has_member or run > 0
            if kinds[place] == OUTSIDE:
                amount += self.shortfall(first, place) if has_member else 0
                first, has_member = place + 1, False
        return amount

    @cython.cfunc
    def of_cycle(self) -> int64_t:
        """The whole amount, when the last slot is followed by the first."""
        kinds = self.kinds.data() + 1
        amount: int64_t = 0
        run: cython.int = 0
        room: cython.int = 0
        has_member: cython.bint = False
        self.signals.work += 2 * self.count
        for _ in range(2):  # the first only finds what comes before the first slot
            amount = 0
            for place in range(self.count):
                run = run + 1 if kinds[place] == MEMBER else 0
                amount += run > self.longest
                has_member, room = has_member or run > 0, room + 1
                if kinds[place] == OUTSIDE:
                    amount += max(self.shortest - (room - 1), 0) if has_member else 0
                    has_member, room = False, 0
        return amount

    @cython.cfunc
    def measure(self) -> int64_t:
        kinds = self.kinds.data() + 1
        amount = self.amount
        afresh: cython.bint = self.changed_count > FEW_CHANGES
        for slot in self.changed.data()[: self.changed_count]:
            value = self.input(slot)
            kind: int64_t = UNKNOWN if value == BLANK else self.members.letter(value) >= 0
            if afresh:
                self.signals.write(kinds + slot, kind)
            if kind == kinds[slot]:
                continue
            seen: int64_t = kind | kinds[slot]
            first, end = slot, slot + 1
            while kinds[first - 1] != OUTSIDE:
                first -= 1
                seen |= kinds[first]
            while kinds[end] != OUTSIDE:
                seen |= kinds[end]
                end += 1
            if self.is_cyclic and (first == 0 or end == self.count):
                afresh = True
                self.signals.write(kinds + slot, kind)
            elif seen & UNKNOWN:
                amount -= self.of_region(first, end)
                self.signals.write(kinds + slot, kind)
                amount += self.of_region(first, end)
            else:
                joining = self.of_run(first, end) - self.of_run(first, slot) - self.of_run(slot + 1, end)
                amount += joining if kind == MEMBER else -joining
                self.signals.write(kinds + slot, kind)
            self.signals.work += 3 + (end - first) // 4
        if afresh:
            amount = self.of_cycle() if self.is_cyclic else self.of_region(0, self.count)
        if amount != self.amount:
            self.signals.write(cython.address(self.amount), amount)
        return amount

    @cython.cfunc
    def culprit(self) -> cython.int:
        random = cython.address(self.signals.random)
        kinds = self.kinds.data() + 1
        chosen: cython.int = random_below(random, self.count)
        first: cython.int = 0
        found: cython.int = 0
        for place in range(self.count + 1):
            if kinds[place] != OUTSIDE:
                continue
            if first < place and self.of_region(first, place):
                found += 1
                if random_below(random, found) == 0:
                    chosen = first - 1 + random_below(random, place - first + 2)
            first = place + 1
        if self.is_cyclic and not found:  # the run at fault goes over the end
            reach: int64_t = min(
                max(self.shortest, self.longest if self.longest < self.count else 0) + 1, self.count
            )
            return (self.count - reach + random_below(random, 2 * reach)) % self.count
        return min(max(chosen, 0), self.count - 1)


Window = cython.struct(first=cython.int, end=cython.int, least=int64_t, most=int64_t)
# What a slot counts for, and the most that it could: these differ while it is blank.
Load = cython.struct(
    size=int64_t, sure=int64_t, hoped=int64_t, first_window=cython.int, end_window=cython.int
)


@cython.final
@cython.cclass
class Windows(Term):
    """By how much the counts in sliding windows are out of range.

    It keeps no total for each window, but slides over those that a change touches. So it needs memory only
    for the row itself, however long the windows are.
    """

    counted: Alphabet
    worths: vector[int64_t]  # by letter
    largest: int64_t
    loads: vector[Load]
    windows: vector[Window]
    amount: int64_t
    picked: cython.int  # a window that the last `slide` found broken, at random if it was asked to pick
    is_over: cython.bint  # whether that one is above its range

    def __init__(
        self,
        signals: Signals,
        inputs: list[int],
        sizes: list[int],
        counted: Alphabet,
        worths: list[int],
        largest: int,
        windows: Iterable[tuple[int, int, int, int]],
    ) -> None:
        """From one window to the next, neither end moves back."""
        super().__init__(signals, inputs)
        self.counted, self.worths, self.largest = counted, worths, largest
        for first, end, least, most in windows:
            self.windows.push_back(Window(first, end, least, most))
        count: cython.int = self.windows.size()
        passed: cython.int = 0
        begun: cython.int = 0
        for slot, size in enumerate(sizes):
            while passed < count and self.windows[passed].end <= slot:
                passed += 1
            while begun < count and self.windows[begun].first <= slot:
                begun += 1
            self.loads.push_back(Load(size, 0, size * largest, passed, begun))
        self.amount = self.slide(0, count, False)

    @cython.cfunc
    def slide(self, start: cython.int, stop: cython.int, picks: cython.bint) -> int64_t:
        """The amount in the windows from `start` up to `stop`."""
        if start >= stop:
            return 0
        loads = self.loads.data()
        first = end = self.windows[start].first
        sure: int64_t = 0
        hoped: int64_t = 0
        amount: int64_t = 0
        broken: cython.int = 0
        for number in range(start, stop):
            window = self.windows.data() + number
            while first < window.first and first < end:
                sure, hoped, first = sure - loads[first].sure, hoped - loads[first].hoped, first + 1
            while end < window.end:
                sure, hoped, end = sure + loads[end].sure, hoped + loads[end].hoped, end + 1
            own: int64_t = max(sure - window.most, 0) + max(window.least - hoped, 0)
            amount += own
            if picks and own:
                broken += 1
                if random_below(cython.address(self.signals.random), broken) == 0:
                    self.picked, self.is_over = number, sure > window.most
        self.signals.work += (end - self.windows[start].first + stop - start) // 2
        return amount

    @cython.cfunc
    def measure(self) -> int64_t:
        amount, count = self.amount, self.windows.size()
        width: cython.size_t = self.windows.back().end - self.windows.back().first
        afresh: cython.bint = 3 * width * self.changed_count > count
        is_stale: cython.bint = False
        for slot in self.changed.data()[: self.changed_count]:
            load, value = self.loads.data() + slot, self.input(slot)
            letter: cython.int = -1 if value == BLANK else self.counted.letter(value)
            sure: int64_t = load.size * self.worths[letter] if letter >= 0 else 0
            hoped: int64_t = load.size * self.largest if value == BLANK else sure
            if sure == load.sure and hoped == load.hoped:
                continue
            is_stale = afresh
            amount -= 0 if afresh else self.slide(load.first_window, load.end_window, False)
            self.signals.write(cython.address(load.sure), sure)
            self.signals.write(cython.address(load.hoped), hoped)
            amount += 0 if afresh else self.slide(load.first_window, load.end_window, False)
        if is_stale:
            amount = self.slide(0, count, False)
        if amount != self.amount:
            self.signals.write(cython.address(self.amount), amount)
        return amount

    @cython.cfunc
    def culprit(self) -> cython.int:
        self.slide(0, self.windows.size(), True)
        window = self.windows[self.picked]
        slot: cython.int = window.first
        for _ in range(FEW_CHANGES):
            slot = window.first + random_below(cython.address(self.signals.random), window.end - window.first)
            load = self.loads[slot]
            if load.sure if self.is_over else load.hoped < load.size * self.largest:
                break
        return slot
