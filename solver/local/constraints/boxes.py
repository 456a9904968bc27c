"""no_overlap and cumulative, for sizes and ranges of any magnitude."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import BLANK, Signals, Term

Extent = cython.struct(low=int64_t, high=int64_t)  # both BLANK for a box that covers nothing
Event = cython.typedef(pair[int64_t, int64_t])


@cython.cfunc
def abutting(term: Term, other: Extent, size: int64_t) -> int64_t:
    """A start right after another box or task, or right before it."""
    if other.low == BLANK:
        return BLANK
    return (
        other.high
        if size == BLANK or random_below(cython.address(term.signals.random), 2)
        else other.low - size
    )


@cython.final
@cython.cclass
class NoOverlap(Term):
    """Sums, over the pairs that overlap, how far one box would have to move, up to `deepest`.

    The inputs are each box's origin and size on one axis, then on the next.
    """

    dimensions: cython.int
    count: cython.int
    deepest: int64_t
    extents: vector[Extent]
    pusher: cython.int  # the box that the latest culprit overlaps, until `suggest` is asked; or -1
    amount: int64_t

    def __init__(self, signals: Signals, inputs: list[int], dimensions: int, deepest: int) -> None:
        super().__init__(signals, inputs)
        self.dimensions, self.deepest, self.count = dimensions, deepest, len(inputs) // (2 * dimensions)
        self.pusher = -1
        self.extents.assign(len(inputs) // 2, Extent(BLANK, BLANK))

    @cython.cfunc
    @cython.inline
    def depth(self, box: cython.int, other: cython.int) -> int64_t:
        one, two = self.extents.data() + box * self.dimensions, self.extents.data() + other * self.dimensions
        depth = self.deepest
        for axis in range(self.dimensions):
            if one[axis].low >= two[axis].high or two[axis].low >= one[axis].high:
                return 0
            depth = min(depth, one[axis].high - two[axis].low, two[axis].high - one[axis].low)
        return depth if box != other else 0

    @cython.cfunc
    def overlaps(self, box: cython.int) -> int64_t:
        total: int64_t = 0
        if self.extents[box * self.dimensions].low != BLANK:
            for other in range(self.count):
                total += self.depth(box, other)
            self.signals.work += self.count
        return total

    @cython.cfunc
    def measure(self) -> int64_t:
        amount = self.amount
        for slot in self.changed.data()[: self.changed_count]:
            box: cython.int = slot // (2 * self.dimensions)
            first: cython.int = box * self.dimensions
            covers: cython.bint = True
            for place in range(first, first + self.dimensions):
                covers = covers and self.input(2 * place) != BLANK and self.input(2 * place + 1) > 0
            moves: cython.bint = False
            for place in range(first, first + self.dimensions):
                low: int64_t = self.input(2 * place) if covers else BLANK
                high: int64_t = low + self.input(2 * place + 1) if covers else BLANK
                if low == self.extents[place].low and high == self.extents[place].high:
                    continue
                if not moves and amount:
                    amount -= self.overlaps(box)
                moves = True
                self.signals.write(cython.address(self.extents[place].low), low)
                self.signals.write(cython.address(self.extents[place].high), high)
            if moves:
                amount += self.overlaps(box)
        self.signals.write(cython.address(self.amount), amount)
        return amount

    @cython.cfunc
    def culprit(self) -> cython.int:
        random = cython.address(self.signals.random)
        width: cython.int = 2 * self.dimensions
        recent: cython.int = self.changed_count if self.signals.change_count else 0
        start = random_below(random, self.count)
        for attempt in range(recent + min(self.count, 64)):
            box: cython.int = (
                self.changed[attempt] // width if attempt < recent else (start + attempt) % self.count
            )
            if self.extents[box * self.dimensions].low == BLANK:
                continue
            self.signals.work += self.count
            for step in range(self.count):
                other = start + step - (self.count if start + step >= self.count else 0)
                if self.depth(box, other):
                    self.pusher = box
                    return other * width + 2 * random_below(random, self.dimensions)
        return start * width

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        is_pushed: cython.bint = self.pusher >= 0
        other = self.pusher if is_pushed else random_below(cython.address(self.signals.random), self.count)
        extent, own = (
            self.extents[other * self.dimensions + (slot >> 1) % self.dimensions],
            self.extents[slot >> 1],
        )
        self.pusher = -1
        if slot & 1 or not is_pushed or own.low == BLANK:
            return BLANK if slot & 1 else abutting(self, extent, self.input(slot + 1))
        # The shorter way out keeps the order, so that a chain of repairs shifts a whole row of boxes.
        return (
            extent.high
            if extent.high - own.low <= own.high - extent.low
            else extent.low - (own.high - own.low)
        )


Usage = cython.struct(start=int64_t, end=int64_t, demand=int64_t)


@cython.final
@cython.cclass
class Cumulative(Term):
    """The demand above capacity, summed over time.

    The inputs are each task's start, duration and demand, and then the capacity. With a `horizon`, it keeps
    the load at each time in it. Otherwise it sweeps over the tasks that a change meets.
    """

    usages: vector[Usage]
    loads: vector[int64_t]
    origin: int64_t
    events: vector[Event]
    capacity: int64_t
    greatest_capacity: int64_t
    amount: int64_t

    def __init__(self, signals: Signals, inputs: list[int], greatest_capacity: int, horizon: range) -> None:
        super().__init__(signals, inputs)
        self.capacity = self.greatest_capacity = greatest_capacity
        self.usages.assign(len(inputs) // 3, Usage(0, 0, 0))
        self.origin = horizon.start
        self.loads.resize(len(horizon))

    @cython.cfunc
    def overload(self, start: int64_t, end: int64_t, extra: int64_t) -> int64_t:
        """What an extra demand would add to the amount between these times; with none, the amount there."""
        self.events.clear()
        for usage in self.usages:
            if usage.demand and usage.start < end and start < usage.end:
                self.events.push_back(Event(max(usage.start, start), usage.demand))
                self.events.push_back(Event(min(usage.end, end), -usage.demand))
        self.events.push_back(Event(end, 0))
        sort(self.events.begin(), self.events.end())
        self.signals.work += self.usages.size() // 2 + 6 * self.events.size()
        total: int64_t = 0
        excess: int64_t = -self.capacity
        for event in self.events:
            if excess + extra > 0:
                total += (event.first - start) * (min(excess + extra, extra) if extra else excess)
            start, excess = event.first, excess + event.second
        return total

    @cython.cfunc
    def use(self, usage: Usage, sign: cython.int) -> int64_t:
        """What a task adds to the amount. It must not be among `usages`."""
        if not usage.demand:
            return 0
        if self.loads.empty():
            return self.overload(usage.start, usage.end, usage.demand)
        total: int64_t = 0
        for time in range(usage.start - self.origin, usage.end - self.origin):
            self.signals.add(self.loads.data() + time, sign * usage.demand)
            excess = self.loads[time] + (usage.demand if sign < 0 else 0) - self.capacity
            total += min(max(excess, 0), usage.demand)
        self.signals.work += usage.end - usage.start
        return total

    @cython.cfunc
    def measure(self) -> int64_t:
        amount = self.amount
        capacity = self.input(self.inputs.size() - 1)
        capacity = self.greatest_capacity if capacity == BLANK else capacity
        if capacity != self.capacity:
            self.signals.write(cython.address(self.capacity), capacity)
            amount = self.overload(BLANK, INT64_MAX, 0)
        for slot in self.changed.data()[: self.changed_count]:
            task: cython.size_t = slot // 3
            if task == self.usages.size():
                continue
            old, new = self.usages[task], Usage(0, 0, 0)
            start, duration, demand = self.input(3 * task), self.input(3 * task + 1), self.input(3 * task + 2)
            if start != BLANK and duration > 0 and demand > 0:
                new = Usage(start, start + duration, demand)
            if old.start == new.start and old.end == new.end and old.demand == new.demand:
                continue
            usage = self.usages.data() + task
            self.signals.write(cython.address(usage.demand), 0)
            if amount or not self.loads.empty():
                amount -= self.use(old, -1)
            amount += self.use(new, 1)
            self.signals.write(cython.address(usage.start), new.start)
            self.signals.write(cython.address(usage.end), new.end)
            usage.demand = new.demand
        self.signals.write(cython.address(self.amount), amount)
        return amount

    @cython.cfunc
    def overloaded_time(self, usage: Usage) -> int64_t:
        if not usage.demand:
            return BLANK
        if not self.loads.empty():
            self.signals.work += usage.end - usage.start
            for time in range(usage.start, usage.end):
                if self.loads[time - self.origin] > self.capacity:
                    return time
        elif self.overload(usage.start, usage.end, 0):
            load: int64_t = 0
            for event in self.events:
                load += event.second
                if load > self.capacity:
                    return event.first
        return BLANK

    @cython.cfunc
    def culprit(self) -> cython.int:
        random = cython.address(self.signals.random)
        count: cython.int = self.usages.size()
        recent: cython.int = self.changed_count if self.signals.change_count else 0
        chosen = random_below(random, count)
        time: int64_t = BLANK
        for attempt in range(recent + min(count, 64) if count else 0):
            task: cython.int = self.changed[attempt] // 3 if attempt < recent else (chosen + attempt)
            time = self.overloaded_time(self.usages[task % count])
            if time != BLANK:
                break
        running: cython.int = 0
        for task in range(count):
            usage = self.usages[task]
            if usage.demand and usage.start <= time < usage.end:
                running += 1
                chosen = task if random_below(random, running) == 0 else chosen
        self.signals.work += count // 2
        return 3 * chosen

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        if slot % 3 or slot == cython.cast(cython.int, self.inputs.size()) - 1:
            return BLANK
        other = self.usages[random_below(cython.address(self.signals.random), self.usages.size())]
        return abutting(self, Extent(other.start, other.end), self.input(slot + 1)) if other.demand else BLANK
