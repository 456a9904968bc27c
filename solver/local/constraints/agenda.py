"""The `agenda` constraint: figures about the busy slots of each day."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import count_bits, highest_bit, lowest_bit
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.expressions.arithmetic import floor_divide
from cython.cimports.solver.local.term import BLANK, Signals, Term

MEASURES = ("days", "gaps", "isolated", "daily gaps", "load", "stretch")
DAYS = cython.declare(cython.int, 0)
GAPS = cython.declare(cython.int, 1)
ISOLATED = cython.declare(cython.int, 2)
DAILY_GAPS = cython.declare(cython.int, 3)
LOAD = cython.declare(cython.int, 4)
STRETCH = cython.declare(cython.int, 5)

# For a measure with one figure for the week, `over` is that figure. Otherwise they are the summed distances.
Figures = cython.struct(over=int64_t, under=int64_t)
Interval = cython.typedef(pair[int64_t, int64_t])


@cython.cclass
class Agenda(Term):
    """Sorts the tasks and walks through their runs, so days may be of any length.

    The inputs are each task's start and duration. A task that is not placed could still mend something:
    `allowances` has how much, above the maximum and below the minimum.
    """

    kind: cython.int
    day_length: int64_t
    low: int64_t
    high: int64_t
    allowances: vector[Figures]
    intervals: vector[Interval]
    figures: Figures
    day: int64_t  # the one that the walk is in, with its busy slots and gaps so far
    load: int64_t
    gaps: int64_t
    end: int64_t

    def __init__(
        self,
        signals: Signals,
        inputs: list[int],
        measure: str,
        day_length: int,
        limits: tuple[int, int],
        allowances: list[tuple[int, int]],
    ) -> None:
        super().__init__(signals, inputs)
        self.kind, self.day_length = MEASURES.index(measure), day_length
        self.low, self.high = limits
        for over, under in allowances:
            self.allowances.push_back(Figures(over, under))

    @cython.cfunc
    @cython.inline
    def compare(self, figures: cython.pointer[Figures], figure: int64_t, times: int64_t) -> cython.void:
        figures.over += times * max(figure - self.high, 0)
        figures.under += times * max(self.low - figure, 0)

    @cython.cfunc
    def amount(self) -> int64_t:
        over, under = self.figures.over, self.figures.under
        if self.kind <= ISOLATED:
            over, under = over - self.high, self.low - over
        for task in range(self.allowances.size() if self.blanks else 0):
            if self.input(2 * task) == BLANK or self.input(2 * task + 1) == BLANK:
                over, under = (
                    max(over - self.allowances[task].over, 0),
                    max(under - self.allowances[task].under, 0),
                )
        return max(over, 0) + max(under, 0)

    @cython.cfunc
    def close_day(self, times: int64_t) -> cython.void:
        if self.load and self.kind <= GAPS:
            self.figures.over += times if self.kind == DAYS else self.gaps
        elif self.load and (self.kind == DAILY_GAPS or self.kind == LOAD):
            self.compare(cython.address(self.figures), self.load if self.kind == LOAD else self.gaps, times)
        self.load = self.gaps = 0

    @cython.cfunc
    def add_run(self, start: int64_t, end: int64_t) -> cython.void:
        while start < end:
            day = floor_divide(start, self.day_length)
            if day != self.day:
                self.close_day(1)
            length = min(end, (day + 1) * self.day_length) - start
            times: int64_t = (end - start) // length if length == self.day_length else 1
            self.gaps += start - self.end if self.load else 0
            self.day, self.load, self.end = day, self.load + length, start + length
            if self.kind == STRETCH:
                self.compare(cython.address(self.figures), length, times)
            elif self.kind == ISOLATED and length == 1:
                self.figures.over += times
            if times > 1:
                self.close_day(times)
            start += times * length

    @cython.cfunc
    def measure(self) -> int64_t:
        self.intervals.clear()
        for task in range(self.allowances.size()):
            start, duration = self.input(2 * task), self.input(2 * task + 1)
            if start != BLANK and duration > 0:
                self.intervals.push_back(Interval(start, start + duration))
        sort(self.intervals.begin(), self.intervals.end())
        self.signals.work += 10 * self.allowances.size()
        self.figures = Figures(0, 0)
        first: int64_t = BLANK
        end: int64_t = BLANK
        for interval in self.intervals:
            if interval.first > end:
                self.add_run(first, end)
                first = interval.first
            end = max(end, interval.second)
        self.add_run(first, end)
        self.close_day(1)
        return self.amount()

    @cython.cfunc
    def culprit(self) -> cython.int:
        return 2 * random_below(cython.address(self.signals.random), self.allowances.size())

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        """Right before or after another task."""
        other = self.culprit()
        if slot & 1 or BLANK in (self.input(other), self.input(other + 1), self.input(slot + 1)):
            return BLANK
        if random_below(cython.address(self.signals.random), 2):
            return self.input(other) + self.input(other + 1)
        return self.input(other) - self.input(slot + 1)


Slot = cython.struct(tasks=int64_t, day=cython.int, position=cython.int)


@cython.final
@cython.cclass
class ShortDayAgenda(Agenda):
    """For days of up to 63 slots and tasks of fixed durations: a day's busy slots are one word."""

    origin: int64_t  # the first slot of the first day
    slots: vector[Slot]
    busy: vector[int64_t]
    starts: vector[int64_t]

    def span(self, first_day: int, days: int) -> None:
        self.origin = first_day * self.day_length
        self.busy.resize(days)
        self.starts.assign(self.allowances.size(), BLANK)
        for slot in range(days * self.day_length):
            self.slots.push_back(Slot(0, slot // self.day_length, slot % self.day_length))

    @cython.cfunc
    @cython.inline
    def add_day(self, figures: cython.pointer[Figures], busy: uint64_t, sign: cython.int) -> cython.void:
        if self.kind == ISOLATED:
            figures.over += sign * count_bits(busy & ~(busy << 1) & ~(busy >> 1))
        elif self.kind == DAYS:
            figures.over += sign * (busy != 0)
        elif self.kind == STRETCH:
            while busy:
                busy >>= lowest_bit(busy)
                length = lowest_bit(~busy)
                Agenda.compare(self, figures, length, sign)
                busy >>= length
        elif busy:
            gaps = highest_bit(busy) - lowest_bit(busy) + 1 - count_bits(busy)
            if self.kind == GAPS:
                figures.over += sign * gaps
            else:
                Agenda.compare(self, figures, count_bits(busy) if self.kind == LOAD else gaps, sign)

    @cython.cfunc
    @cython.inline
    def cover(
        self, figures: cython.pointer[Figures], start: int64_t, duration: int64_t, sign: cython.int
    ) -> cython.void:
        if start == BLANK:
            return
        slot = self.slots.data() + start - self.origin
        for _ in range(duration):
            self.signals.add(cython.address(slot.tasks), sign)
            if slot.tasks == (sign > 0):
                busy = self.busy.data() + slot.day
                self.add_day(figures, busy[0], -1)
                self.signals.write(busy, busy[0] ^ (cython.cast(int64_t, 1) << slot.position))
                self.add_day(figures, busy[0], 1)
            slot += 1

    @cython.cfunc
    def measure(self) -> int64_t:
        figures: Figures = self.figures
        for slot in self.changed.data()[: self.changed_count]:
            if slot & 1:
                continue
            start, duration = self.input(slot), self.input(slot + 1)
            self.cover(cython.address(figures), self.starts[slot >> 1], duration, -1)
            self.cover(cython.address(figures), start, duration, 1)
            self.signals.write(self.starts.data() + (slot >> 1), start)
            self.signals.work += 2 * duration
        if figures.over != self.figures.over:
            self.signals.write(cython.address(self.figures.over), figures.over)
        if figures.under != self.figures.under:
            self.signals.write(cython.address(self.figures.under), figures.under)
        return Agenda.amount(self)
