"""cumulative: time-tabling on compulsory parts, and a check for more energy than a window holds."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import BOUNDS, Domains
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.sparing import remove_sparingly
from cython.cimports.solver.expressions.arithmetic import Wide

MOST_FOR_ENERGY = cython.declare(cython.size_t, 100)  # the check is quadratic

Part = cython.struct(begin=int64_t, end=int64_t, height=int64_t)
Task = cython.struct(part=Part, start=cython.int, duration=cython.int, demand=cython.int, waiting=cython.bint)
Plateau = cython.struct(begin=int64_t, height=int64_t)  # lasts until the next one begins


@cython.final
@cython.cclass
class Profile:
    """The load over time. What was added at levels since popped is taken back by `rewind`."""

    plateaus: vector[Plateau]
    added: vector[Part]
    valid: int64_t

    def __init__(self) -> None:
        self.plateaus.push_back(Plateau(-INT64_MAX, 0))
        self.plateaus.push_back(Plateau(INT64_MAX, -1))

    @cython.cfunc
    def find(self, time: int64_t) -> cython.int:
        low: cython.int = 0
        high: cython.int = self.plateaus.size() - 1
        while low + 1 < high:
            middle: cython.int = (low + high) >> 1
            if self.plateaus[middle].begin <= time:
                low = middle
            else:
                high = middle
        return low

    @cython.cfunc
    def split(self, time: int64_t) -> cython.int:
        place = self.find(time)
        if self.plateaus[place].begin < time:
            place += 1
            self.plateaus.insert(
                self.plateaus.begin() + place, Plateau(time, self.plateaus[place - 1].height)
            )
        return place

    @cython.cfunc
    def merge(self, place: cython.int) -> cython.void:
        if self.plateaus[place].height == self.plateaus[place - 1].height:
            self.plateaus.erase(self.plateaus.begin() + place)

    @cython.cfunc
    def lift(self, domains: Domains, part: Part) -> int64_t:
        """Returns the highest load within the part."""
        first = self.split(part.begin)
        end = self.split(part.end)
        peak: int64_t = 0
        for place in range(first, end):
            self.plateaus[place].height += part.height
            peak = max(peak, self.plateaus[place].height)
        self.merge(end)
        self.merge(first)
        domains.clock.work += 8 + end - first + ((self.plateaus.size() - first) >> 4)
        return peak

    @cython.cfunc
    def add(self, domains: Domains, part: Part) -> int64_t:
        if part.begin >= part.end:
            return 0
        self.added.push_back(part)
        domains.write(cython.address(self.valid), self.added.size())
        return self.lift(domains, part)

    @cython.cfunc
    def rewind(self, domains: Domains) -> cython.void:
        while cython.cast(int64_t, self.added.size()) > self.valid:
            part = self.added.back()
            self.added.pop_back()
            self.lift(domains, Part(part.begin, part.end, -part.height))


@cython.final
@cython.cclass
class Cumulative(Propagator):
    """A task takes part once none of its variables is absent. With `defers`, it hears of the others late."""

    tasks: vector[Task]
    capacity: cython.int
    profile: Profile
    checks_energy: cython.bint
    limit: int64_t  # the capacity that the tasks were last fitted under
    peak: int64_t
    waiting: vector[cython.int]  # a hint: tasks that changed
    by_end: vector[pair[int64_t, cython.int]]

    def __init__(self, tasks: list[list[int]], capacity: int, looks_ahead: bool, defers: bool) -> None:
        self.scope = [*[term for task in tasks for term in task], capacity]
        self.capacity, self.profile, self.limit, self.defers = capacity, Profile(), -1, defers
        self.wakes_on, self.binds_early, self.incremental, self.slow = BOUNDS, True, True, True
        for start, duration, demand in tasks:
            self.tasks.push_back(Task(Part(0, 0, 0), start, duration, demand, False))
        self.checks_energy = looks_ahead and self.tasks.size() <= MOST_FOR_ENERGY

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.wake(position // 3)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wake(position // 3)
        self.wants_run = True
        return True

    @cython.cfunc
    def wake(self, number: cython.size_t) -> cython.void:
        if number < self.tasks.size() and not self.tasks[number].waiting:
            self.tasks[number].waiting = True
            self.waiting.push_back(number)

    @cython.cfunc
    @cython.inline
    def is_placed(self, domains: Domains, task: cython.pointer[Task]) -> cython.bint:
        return not (
            domains.is_absent(task.start)
            or domains.is_absent(task.duration)
            or domains.is_absent(task.demand)
        )

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        self.profile.rewind(domains)
        limit: int64_t = max(0, domains.maximum(self.capacity))
        if limit != self.limit:
            domains.write(cython.address(self.limit), limit)
            for place in range(self.tasks.size()):
                self.wake(place)
        risen = Part(INT64_MAX, -INT64_MAX, 0)
        for number in self.waiting:
            task = cython.address(self.tasks[number])
            if self.is_placed(domains, task) and self.record(domains, task):
                risen.begin, risen.end = min(risen.begin, task.part.begin), max(risen.end, task.part.end)
            if self.peak > limit or not domains.clock.spend(4):
                return False
        if not domains.at_least(self.capacity, self.peak) and self.peak > 0:
            return False
        if risen.begin < risen.end and not self.defers:
            domains.clock.work += self.tasks.size()
            for place in range(self.tasks.size()):
                task = cython.address(self.tasks[place])
                if (
                    domains.minimum(task.start) < risen.end
                    and domains.maximum(task.start) + domains.maximum(task.duration) > risen.begin
                ):
                    self.wake(place)
        while not self.waiting.empty():
            task = cython.address(self.tasks[self.waiting.back()])
            self.waiting.pop_back()
            task.waiting = False
            if self.is_placed(domains, task) and not self.fit(domains, task, False):
                return False
        return not self.checks_energy or self.has_room(domains)

    @cython.cfunc
    def record(self, domains: Domains, task: cython.pointer[Task]) -> cython.bint:
        """Bring the task's compulsory part up to date in the profile. True if it grew."""
        end = domains.minimum(task.start) + domains.minimum(task.duration)
        old, new = task.part, Part(domains.maximum(task.start), end, domains.minimum(task.demand))
        if new.begin >= new.end or new.height == 0:
            return False
        if new.begin == old.begin and new.end == old.end and new.height == old.height:
            return False
        self.profile.add(domains, Part(old.begin, old.end, -old.height))
        peak = self.profile.add(domains, new)
        if peak > self.peak:
            domains.write(cython.address(self.peak), peak)
        domains.write(cython.address(task.part.begin), new.begin)
        domains.write(cython.address(task.part.end), new.end)
        domains.write(cython.address(task.part.height), new.height)
        return True

    @cython.cfunc
    def refresh(self, domains: Domains, position: cython.int) -> cython.void:
        if position % 3 == 0 and position // 3 < cython.cast(cython.int, self.tasks.size()):
            task = cython.address(self.tasks[position // 3])
            self.profile.rewind(domains)
            if self.is_placed(domains, task):
                self.fit(domains, task, True)

    @cython.cfunc
    def fit(self, domains: Domains, task: cython.pointer[Task], sparing: cython.bint) -> cython.bint:
        """Keep the task clear of the times at which the others leave it too little."""
        earliest, horizon = (
            domains.minimum(task.start),
            domains.maximum(task.start) + domains.maximum(task.duration),
        )
        duration, demand = domains.minimum(task.duration), domains.minimum(task.demand)
        if not sparing:
            if duration > 0 and not domains.at_most(task.demand, self.limit):
                return False
            if demand > self.limit:
                return domains.at_most(task.duration, 0)
            # Its part is the whole task, and that is within the limit.
            whole: cython.bint = task.part.begin == earliest and task.part.end == horizon
            if whole and task.part.height == domains.maximum(task.demand):
                return True
        if domains.maximum(task.demand) + self.peak <= self.limit:
            return True
        plateau = self.profile.plateaus.data() + self.profile.find(earliest)
        while plateau.begin < horizon:
            begin, end, height = plateau.begin, plateau[1].begin, plateau.height
            plateau += 1
            domains.clock.work += 2
            own = task.part
            runs_here: cython.bint = max(begin, own.begin) < min(end, own.end)
            if (
                runs_here
                and not sparing
                and not domains.at_most(task.demand, self.limit - height + own.height)
            ):
                return False
            if height + demand <= self.limit:
                continue
            # The task's own part is in the profile, and does not stand in its way.
            if runs_here:
                if not self.avoid(domains, task, Part(begin, own.begin, 0), sparing):
                    return False
                begin = own.end
            if not self.avoid(domains, task, Part(begin, end, 0), sparing):
                return False
        return domains.clock.spend(4)

    @cython.cfunc
    def avoid(
        self, domains: Domains, task: cython.pointer[Task], full: Part, sparing: cython.bint
    ) -> cython.bint:
        if full.begin >= full.end or full.begin == -INT64_MAX:
            return True
        duration = domains.minimum(task.duration)
        if duration > 0 and not remove_sparingly(
            domains, task.start, full.begin - duration + 1, full.end - 1, sparing
        ):
            return False
        return (
            sparing
            or domains.maximum(task.start) >= full.end
            or domains.at_most(task.duration, max(0, full.begin - domains.minimum(task.start)))
        )

    @cython.cfunc
    def has_room(self, domains: Domains) -> cython.bint:
        """The tasks that lie within a window need no more than its area."""
        self.by_end.clear()
        number: cython.int
        for number in range(self.tasks.size()):
            task = cython.address(self.tasks[number])
            if self.is_placed(domains, task):
                end = domains.maximum(task.start) + domains.minimum(task.duration)
                self.by_end.push_back(pair[int64_t, cython.int](end, number))
        sort(self.by_end.begin(), self.by_end.end())
        for opener in self.by_end:
            if domains.size(self.tasks[opener.second].start) == 1:
                continue
            begin = domains.minimum(self.tasks[opener.second].start)
            energy: Wide = 0
            domains.clock.work += self.by_end.size()
            for entry in self.by_end:
                task = cython.address(self.tasks[entry.second])
                within = domains.minimum(task.duration) - max(0, begin - domains.minimum(task.start))
                if within > 0:
                    energy += cython.cast(Wide, within) * domains.minimum(task.demand)
                    if energy > cython.cast(Wide, entry.first - begin) * self.limit:
                        return False
        return True
