"""Resources: the disjunctive, which runs one task at a time, and the cumulative."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    ALWAYS,
    NEVER,
    Literal,
    Operand,
    Propagator,
    Trail,
    bound_of,
    negation,
    opposite,
    reaches,
    view_of,
    within,
)

from solver.learning.literals import Interval

# Other constraints see to it that start + size = end, and that a task that is present has a size above 0.
Task = cython.struct(start=Operand, end=Operand, size=Operand, demand=Operand, presence=Literal)
Window = cython.struct(task=cython.int, is_present=cython.bint, start=int64_t, end=int64_t, size=int64_t)
# A task's bounds at the last run. From `start` to `end` is its compulsory part, if it `counts`.
Part = cython.struct(
    release=int64_t,
    start=int64_t,
    end=int64_t,
    deadline=int64_t,
    size=int64_t,
    is_present=cython.bint,
    counts=cython.bint,
)
Step = cython.struct(time=int64_t, height=int64_t)  # of a profile, up to the next step
Change = cython.struct(time=int64_t, height=int64_t, task=cython.int)

FAR = cython.declare(int64_t, 2**60)


def read_task(interval: Interval) -> Task:
    start, end, size, demand = (Operand(view, offset) for view, offset in interval[:4])
    return Task(start, end, size, demand, interval.presence)


@cython.cfunc
def mirrored(task: Task) -> Task:
    """The task with time running backwards, so that one rule serves both ends."""
    return Task(opposite(task.end), opposite(task.start), task.size, task.demand, task.presence)


@cython.cfunc
@cython.inline
def is_absent_when_late(task: cython.pointer[Task]) -> cython.bint:
    """Its absence is a value of its start, above all others. So it can be delayed whether present or not."""
    return view_of(task.presence) == task.start.view ^ 1 and task.presence != ALWAYS


@cython.cfunc
def delay(trail: Trail, task: cython.pointer[Task], time: int64_t) -> Literal:
    """What follows if the task, when present, starts at this time or later. It may be ALWAYS."""
    if trail.holds(task.presence):
        return reaches(task.start, time)
    if is_absent_when_late(task):
        return min(reaches(task.start, time), negation(task.presence))
    return negation(task.presence) if time > trail.high(task.start) else ALWAYS


@cython.final
@cython.cclass
class Disjunctive(Propagator):
    """Overload checking, edge finding and detectable precedences on the tasks' starts, in quadratic time.

    A second one, `backwards`, does the same for their ends. `orders[i * n + j]`, if given, says that task i
    precedes task j.
    """

    tasks: vector[Task]
    orders: vector[Literal]
    windows: vector[Window]  # by earliest start
    loads: vector[int64_t]  # for each window: the work from it on, among the tasks considered

    def __init__(self, intervals: list[Interval], orders: list[int], backwards: bool) -> None:
        self.is_slow, self.is_redundant, count = True, True, len(intervals)
        for interval in intervals:
            task: Task = read_task(interval)
            self.windows.push_back(Window(self.tasks.size(), False, 0, 0, 0))
            self.tasks.push_back(mirrored(task) if backwards else task)
            self.watch(task.start)
            self.watch(task.end)
            self.views.push_back(task.size.view)
            self.views.push_back(view_of(task.presence))
        if backwards and orders:
            orders = [orders[second * count + first] for first in range(count) for second in range(count)]
        self.orders = orders
        self.loads.resize(count + 1)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        count: cython.int = self.windows.size()
        windows = self.windows.data()
        for position in range(count):
            window: Window = windows[position]
            task = self.tasks.data() + window.task
            window.is_present = trail.holds(task.presence)
            window.start, window.end = trail.low(task.start), trail.high(task.end)
            window.size = 0 if trail.fails(task.presence) else trail.low(task.size)
            place: cython.int = position
            while place and windows[place - 1].start > window.start:
                windows[place] = windows[place - 1]
                place -= 1
            windows[place] = window
            trail.charge(4 + position - place)
        # Tasks that can all be done before the next is released have no bearing on later ones.
        first: cython.int = 0
        done: int64_t = -FAR
        for position in range(count + 1):
            if position == count or windows[position].start >= done:
                if position - first > 1 and not self.propagate_block(trail, first, position):
                    return False
                first = position
            if position < count:
                done = max(done, windows[position].start) + windows[position].size
        return True

    @cython.cfunc
    def propagate_block(self, trail: Trail, first: cython.int, end: cython.int) -> cython.bint:
        events = trail.events.size()
        longest: int64_t = 0
        for position in range(first, end):
            longest = max(longest, self.windows[position].size)
        for position in range(first, end):
            if not trail.spend(end - first):
                return True
            window = self.windows.data() + position
            if window.is_present and not self.find_edges(trail, first, end, window.end, longest):
                return False
        for position in range(first, end):
            if trail.events.size() > events or not trail.spend(end - first):
                break
            if self.windows[position].size and not self.follow_predecessors(trail, first, end, position):
                return False
        return True

    @cython.cfunc
    def find_edges(
        self, trail: Trail, first: cython.int, end: cython.int, deadline: int64_t, longest: int64_t
    ) -> cython.bint:
        """Consider the tasks that are due by the deadline. Another that cannot end by then too comes last."""
        windows, loads = self.windows.data(), self.loads.data()
        load: int64_t = 0
        done: int64_t = -FAR
        critical: cython.int = -1
        for position in range(end - 1, first - 1, -1):
            if windows[position].is_present and windows[position].end <= deadline:
                load += windows[position].size
                if windows[position].start + load > done:
                    done, critical = windows[position].start + load, position
                    if done > deadline:
                        trail.reason.clear()
                        self.blame(trail, position, end, deadline, windows[position].start, done - 1)
                        return trail.post_with_reason(NEVER)
            loads[position] = load
        if done + longest <= deadline:
            return True
        trail.charge(end - first)
        for position in range(first, end):
            window = windows + position
            if not window.size or window.start >= done or (window.is_present and window.end <= deadline):
                continue
            opener: cython.int = min(position, critical)
            finish: int64_t = windows[opener].start + loads[opener] + window.size
            task = self.tasks.data() + window.task
            if finish <= deadline or trail.holds(delay(trail, task, done)):
                continue
            trail.reason.clear()
            self.blame(trail, opener, critical, deadline, windows[opener].start, finish - 1)
            self.blame(trail, critical, end, deadline, windows[critical].start, finish - 1)
            trail.because(reaches(task.start, windows[opener].start))
            trail.because(reaches(task.size, window.size))
            if not self.push(trail, task, done):
                return False
        return True

    @cython.cfunc
    def blame(
        self,
        trail: Trail,
        first: cython.int,
        end: cython.int,
        deadline: int64_t,
        since: int64_t,
        until: int64_t,
    ) -> cython.void:
        """The tasks of these windows that are due by the deadline lie between `since` and `until`."""
        for position in range(first, end):
            window = self.windows.data() + position
            if window.is_present and window.end <= deadline:
                task = self.tasks.data() + window.task
                trail.because(task.presence)
                trail.because(reaches(task.start, since))
                trail.because(reaches(task.size, window.size))
                trail.because(within(task.end, until))

    @cython.cfunc
    def precedes(self, trail: Trail, window: cython.pointer[Window], later: cython.int) -> cython.bint:
        if not window.is_present or window.task == later:
            return False
        if not self.orders.empty():
            return trail.holds(self.orders[window.task * self.tasks.size() + later])
        return trail.high(self.tasks[window.task].start) < trail.low(self.tasks[later].end)

    @cython.cfunc
    def follow_predecessors(
        self, trail: Trail, first: cython.int, end: cython.int, place: cython.int
    ) -> cython.bint:
        windows, later = self.windows.data(), self.windows[place].task
        task = self.tasks.data() + later
        load: int64_t = 0
        done: int64_t = windows[place].start
        critical: cython.int = -1
        for position in range(end - 1, first - 1, -1):
            if self.precedes(trail, windows + position, later):
                load += windows[position].size
                if windows[position].start + load > done:
                    done, critical = windows[position].start + load, position
        if critical < 0 or trail.holds(delay(trail, task, done)):
            return True
        trail.reason.clear()
        last_start: int64_t = -FAR
        for position in range(critical, end):
            if self.precedes(trail, windows + position, later):
                other = self.tasks.data() + windows[position].task
                trail.because(other.presence)
                trail.because(reaches(other.start, windows[critical].start))
                trail.because(reaches(other.size, windows[position].size))
                if self.orders.empty():
                    last_start = trail.low(task.end) - 1
                    trail.because(within(other.start, last_start))
                else:
                    trail.because(self.orders[windows[position].task * self.tasks.size() + later])
        if self.orders.empty():
            trail.because(reaches(task.end, last_start + 1))
        return self.push(trail, task, done)

    @cython.cfunc
    def push(self, trail: Trail, task: cython.pointer[Task], time: int64_t) -> cython.bint:
        if trail.holds(task.presence):
            trail.because(task.presence)
        elif not is_absent_when_late(task):
            trail.because(within(task.start, time - 1))
        return trail.post_with_reason(delay(trail, task, time))


@cython.final
@cython.cclass
class Cumulative(Propagator):
    """Time-tabling, with reasons that speak of one point in time (Schutt, Feydy, Stuckey and Wallace)."""

    tasks: vector[Task]  # each is followed by its mirror image
    capacity: Operand
    changes: vector[Change]  # a rise and a fall for each task; they stay nearly sorted between runs
    parts: vector[Part]
    fits: vector[
        cython.char
    ]  # for each task and image: it fitted, and nothing that matters to it has changed
    profile: vector[Step]
    old_profile: vector[Step]
    old_capacity: int64_t
    covering: vector[Change]

    def __init__(self, intervals: list[Interval], capacity: tuple[int, int]) -> None:
        self.is_slow, self.capacity = True, Operand(capacity[0], capacity[1])
        self.views.push_back(self.capacity.view ^ 1)
        for interval in intervals:
            task: Task = read_task(interval)
            for _ in range(2):
                self.changes.push_back(Change(0, 0, self.changes.size()))
            self.tasks.push_back(task)
            self.tasks.push_back(mirrored(task))
            self.watch(task.start)
            self.watch(task.end)
            self.views.push_back(task.demand.view)
            self.views.push_back(view_of(task.presence))
        self.parts.resize(len(intervals))
        self.fits.resize(self.tasks.size())

    @cython.cfunc
    def build_profile(self, trail: Trail) -> cython.void:
        for number in range(self.parts.size()):
            task, part = self.tasks.data() + 2 * number, self.parts.data() + number
            old: Part = part[0]
            part.release, part.start = trail.low(task.start), trail.high(task.start)
            part.end, part.deadline = trail.low(task.end), trail.high(task.end)
            part.size, part.is_present = trail.low(task.demand), trail.holds(task.presence)
            part.counts = part.is_present & (part.start < part.end)
            moved: int64_t = (old.release ^ part.release) | (old.start ^ part.start) | (old.end ^ part.end)
            if (
                moved
                | (old.deadline ^ part.deadline)
                | (old.size ^ part.size)
                | (old.is_present ^ part.is_present)
            ):
                self.fits[2 * number] = self.fits[2 * number + 1] = False
        changes = self.changes.data()
        for position in range(cython.cast(cython.int, self.changes.size())):
            change: Change = changes[position]
            part = self.parts.data() + (change.task >> 1)
            change.time = part.end if change.task & 1 else part.start
            change.height = part.counts * (-part.size if change.task & 1 else part.size)
            place: cython.int = position
            while place and changes[place - 1].time > change.time:
                changes[place] = changes[place - 1]
                place -= 1
            changes[place] = change
            trail.charge(3 + ((position - place) >> 1))
        self.profile.swap(self.old_profile)
        self.profile.assign(1, Step(-FAR, 0))
        for change in self.changes:
            if change.height:
                if change.time != self.profile.back().time:
                    self.profile.push_back(Step(change.time, self.profile.back().height))
                self.profile[self.profile.size() - 1].height += change.height
        self.profile.push_back(Step(FAR, 0))

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        self.build_profile(trail)
        unchanged = trail.events.size()  # after an inference, bounds may differ from those in `parts`
        peak: Step = self.profile[0]
        for step in self.profile:
            if step.height > peak.height:
                peak = step
        capacity = trail.high(self.capacity)
        self.notice_rises(capacity)
        if peak.height > trail.low(self.capacity):
            needed: Literal = reaches(self.capacity, min(peak.height, capacity + 1))
            if not trail.post(needed, self.number, self.detail(peak.time, self.tasks.size())):
                return False
        for number in range(self.parts.size()):
            task, part = self.tasks.data() + 2 * number, self.parts.data() + number
            if part.size + peak.height <= capacity or not part.size or trail.fails(task.presence):
                continue
            if part.counts and part.start == part.release and part.end == part.deadline:
                continue
            for side in range(2 * number, 2 * number + 2):
                if not self.fits[side] and not trail.fails(task.presence):
                    if not self.sweep(trail, side, capacity):
                        return False
                    self.fits[side] = trail.events.size() == unchanged
        return True

    @cython.cfunc
    def notice_rises(self, capacity: int64_t) -> cython.void:
        """Only the tasks that lie where the profile has risen since the last run need another sweep."""
        since: int64_t = FAR
        until: int64_t = -FAR
        if capacity != self.old_capacity or self.old_profile.empty():
            since, until, self.old_capacity = -FAR, FAR, capacity
        else:
            fresh: cython.pointer[Step] = self.profile.data()
            old: cython.pointer[Step] = self.old_profile.data()
            while max(fresh.time, old.time) < FAR:
                end: int64_t = min(fresh[1].time, old[1].time)
                if fresh.height > old.height:
                    since, until = min(since, max(fresh.time, old.time)), end
                fresh += fresh[1].time == end
                old += old[1].time == end
        for number in range(self.parts.size() if since < until else 0):
            part = self.parts.data() + number
            self.fits[2 * number] = self.fits[2 * number] & ((part.release >= until) | (part.end <= since))
            self.fits[2 * number + 1] = self.fits[2 * number + 1] & (
                (part.start >= until) | (part.deadline <= since)
            )

    @cython.cfunc
    @cython.inline
    def detail(self, time: int64_t, task: cython.int) -> int64_t:
        return time * 16777216 + task

    @cython.cfunc
    def sweep(self, trail: Trail, number: cython.int, capacity: int64_t) -> cython.bint:
        """Delay a task, or its mirror image, past the steps that leave it no room."""
        task, part = self.tasks.data() + number, self.parts.data() + (number >> 1)
        profile = self.profile.data()
        backwards: cython.bint = number & 1
        start, end = trail.low(task.start), trail.low(task.end)
        first_time: int64_t = -start - 1 if backwards else start
        step: cython.int = 0
        above: cython.int = self.profile.size() - 1
        while above - step > 1:
            middle: cython.int = (step + above) >> 1
            if profile[middle].time <= first_time:
                step = middle
            else:
                above = middle
        trail.charge(6)
        while True:
            since: int64_t = -profile[step + 1].time if backwards else profile[step].time
            until: int64_t = -profile[step].time if backwards else profile[step + 1].time
            if since >= end:
                return True
            is_own: cython.bint = part.counts and part.start <= profile[step].time < part.end
            while not is_own and profile[step].height + part.size > capacity and start < min(until, end):
                point: int64_t = min(until, end) - 1
                time: int64_t = until if until - point > 4 * (end - start) else point + 1
                literal: Literal = delay(trail, task, time)
                if trail.holds(literal):
                    return True
                if literal == negation(task.presence) and not is_absent_when_late(task):
                    point = max(since, min(point, trail.high(task.start)))
                if not trail.post(literal, self.number, self.detail(point, number)):
                    return False
                if trail.fails(task.presence):
                    return True
                start, end = trail.low(task.start), trail.low(task.end)
                trail.charge(5)
            if until >= end:
                return True
            step += -1 if backwards else 1
            trail.charge(1)

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        number: cython.size_t = view_of(detail)
        since: int64_t = bound_of(detail)
        until: int64_t = since + 1
        excess: int64_t  # the other tasks must demand this much from `since` to `until`
        if number == self.tasks.size():
            excess = bound_of(literal) + self.capacity.offset
        else:
            task = self.tasks.data() + number
            capacity: int64_t = self.capacity.offset - trail.lower_before(self.capacity.view ^ 1, moment)
            demand: int64_t = trail.lower_before(task.demand.view, moment) + task.demand.offset
            excess = capacity - demand + 1
            trail.because(within(self.capacity, capacity))
            trail.because(reaches(task.demand, demand))
            trail.because(reaches(task.end, since + 1))
            is_present: cython.bint = trail.held_before(task.presence, moment)
            if is_present or is_absent_when_late(task):
                until = max(until, bound_of(literal) + task.start.offset)
                if is_present and not (is_absent_when_late(task) and literal <= negation(task.presence)):
                    trail.because(task.presence)
            else:
                until = max(until, task.start.offset - trail.lower_before(task.start.view ^ 1, moment) + 1)
                trail.because(within(task.start, until - 1))
        self.covering.clear()
        trail.charge(self.tasks.size())
        for index in range(self.parts.size()):
            other: cython.size_t = 2 * index + (number & 1)
            task = self.tasks.data() + other
            late, early = within(task.start, since), reaches(task.end, until)
            if other == number or not trail.holds(late) or not trail.held_before(early, moment):
                continue
            if trail.held_before(late, moment) and trail.held_before(task.presence, moment):
                demand = trail.lower_before(task.demand.view, moment) + task.demand.offset
                excess -= demand
                if trail.is_fact(late) and trail.is_fact(early) and trail.is_fact(task.presence):
                    trail.because(reaches(task.demand, demand))
                else:
                    self.covering.push_back(Change(0, demand, other))
        for cover in self.covering:
            if excess + cover.height <= 0:
                excess += cover.height
                continue
            task = self.tasks.data() + cover.task
            trail.because(task.presence)
            trail.because(within(task.start, since))
            trail.because(reaches(task.end, until))
            trail.because(reaches(task.demand, cover.height))
