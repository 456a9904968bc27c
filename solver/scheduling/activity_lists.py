"""A genetic algorithm on activity lists, for any resources and any regular objective.

A list becomes a schedule by serial generation (Kolisch), and is improved by a backward and a forward pass
(the double justification of Valls, Ballestín and Quintanilla). The crossover is Hartmann's two-point one.
Side 0 is the schedule as stated, and side 1 its mirror image, in which time runs backwards.
"""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import Random, random_below, random_fraction
from cython.cimports.solver.core.statistics import Statistics

from solver.presolve.schedule import Schedule

FAR = cython.declare(int64_t, 2**61)
FIRST_POPULATION = cython.declare(cython.size_t, 50)
LARGEST_POPULATION = cython.declare(cython.size_t, 400)
IDLE_GENERATIONS = cython.declare(cython.int, 100)
TOURNAMENT = cython.declare(cython.int, 4)
MOST_SHIFTS = cython.declare(cython.int, 5)

Link = cython.struct(lag=int64_t, task=cython.int)
Demand = cython.struct(amount=int64_t, resource=cython.int)
Segment = cython.struct(begin=int64_t, end=int64_t, next=cython.int)
Cost = cython.struct(weight=int64_t, floor=int64_t, begin=cython.int, end=cython.int)
Fitness = cython.struct(lateness=int64_t, cost=int64_t, fingerprint=uint64_t)


@cython.final
@cython.cclass
class Profile:
    """What is free of each resource over time, as a linked list of segments. Segment 0 is the first."""

    capacities: vector[int64_t]
    segments: vector[Segment]
    free: vector[int64_t]  # by segment and resource
    used: cython.int
    steps: int64_t

    def __init__(self, capacities: list[int], task_count: int) -> None:
        self.capacities = capacities
        self.segments.resize(2 * task_count + 1)
        self.free.resize((2 * task_count + 1) * len(capacities))

    @cython.cfunc
    def clear(self) -> cython.void:
        self.used, self.segments[0] = 1, Segment(-FAR, FAR, -1)
        for resource in range(self.capacities.size()):
            self.free[resource] = self.capacities[resource]

    @cython.cfunc
    @cython.inline
    def split(self, segment: cython.int, time: int64_t) -> cython.int:
        """Returns the segment that begins at this time, which lies in the given one."""
        old, width = self.segments.data() + segment, self.capacities.size()
        if old.begin == time:
            return segment
        new = self.used
        self.used += 1
        self.segments[new] = Segment(time, old.end, old.next)
        old.end, old.next = time, new
        for resource in range(width):
            self.free[new * width + resource] = self.free[segment * width + resource]
        self.steps += 2 + width // 2
        return new

    @cython.cfunc
    def reserve(
        self, segment: cython.int, start: int64_t, duration: int64_t, needs: cython.pointer[vector[Demand]]
    ) -> cython.int:
        """Take the first room at or after `start`, looking from `segment` on. Returns its first segment."""
        segments, free, width = self.segments.data(), self.free.data(), self.capacities.size()
        demands, count = needs.data(), needs.size()
        steps: int64_t = 0
        while segments[segment].end <= start:
            segment = segments[segment].next
            steps += 1
        first = segment
        while True:
            steps += 1 + count
            for demand in demands[:count]:
                if free[segment * width + demand.resource] < demand.amount:
                    start, first = segments[segment].end, segments[segment].next
                    break
            if segments[segment].end >= start + duration:
                break
            segment = segments[segment].next
        if segments[segment].end > start + duration:
            self.split(segment, start + duration)
        segment = first = self.split(first, start)
        while segments[segment].begin < start + duration:
            for demand in demands[:count]:
                free[segment * width + demand.resource] -= demand.amount
            segment = segments[segment].next
            steps += 1 + count
        self.steps += steps
        return first


@cython.final
@cython.cclass
class ActivityLists:
    """Minimises the summed lateness beyond the tasks' latest starts, and then the cost."""

    clock: Clock
    statistics: Statistics
    random: Random
    profile: Profile
    count: cython.int
    earliest: vector[int64_t]
    latest: vector[int64_t]
    durations: vector[int64_t]
    waits_for: vector[vector[Link]]  # by side and task
    demands: vector[vector[Demand]]
    costs: vector[Cost]
    cost_links: vector[Link]
    urgencies: vector[int64_t]
    # The list being tried and its schedule.
    order: vector[cython.int]
    starts: vector[int64_t]
    releases: vector[int64_t]
    segment_of: vector[cython.int]  # one that begins no later than the task; -1 until it is placed
    stack: vector[cython.int]
    keyed: vector[pair[int64_t, cython.int]]
    # The population.
    orders: vector[vector[cython.int]]  # by member and side
    mirrored_order: vector[cython.int]
    fitnesses: vector[Fitness]
    size: cython.size_t
    idle: int64_t
    leader: Fitness  # of this population
    best = cython.declare(Fitness, visibility="readonly")
    best_starts = cython.declare(vector[int64_t], visibility="readonly")

    def __init__(
        self, schedule: Schedule, urgencies: list[int], clock: Clock, statistics: Statistics, seed: int
    ) -> None:
        """The first lists put the tasks roughly in the order of their `urgencies`, the lowest first."""
        self.clock, self.statistics, self.random.state = clock, statistics, seed
        self.earliest, self.latest, self.durations = schedule.earliest, schedule.latest, schedule.durations
        self.count, self.urgencies, self.size = len(urgencies), urgencies, FIRST_POPULATION
        self.profile = Profile([resource.capacity for resource in schedule.resources], self.count)
        self.waits_for.resize(2 * self.count)
        for (before, after), lag in schedule.precedences.items():
            self.waits_for[after].push_back(Link(lag, before))
            mirrored = lag - self.durations[before] + self.durations[after]
            self.waits_for[self.count + before].push_back(Link(mirrored, after))
        self.demands.resize(self.count)
        for number, resource in enumerate(schedule.resources):
            for task, amount in resource.demands.items():
                self.demands[task].push_back(Demand(amount, number))
        for weight, floor, offsets in schedule.costs:
            begin = self.cost_links.size()
            for task, offset in offsets.items():
                self.cost_links.push_back(Link(offset, task))
            self.costs.push_back(
                Cost(weight, -FAR if floor is None else floor, begin, self.cost_links.size())
            )
        self.starts.resize(self.count)
        self.keyed.resize(self.count)
        self.order.resize(self.count)
        self.best = self.leader = Fitness(INT64_MAX, 0, 0)

    def adopt(self, starts: vector[int64_t]) -> None:
        """Take in a schedule that was found elsewhere."""
        self.starts = starts
        self.sort_by_start(0)
        self.admit(self.improve(0))

    def run(self, work: int64_t, enough: int64_t) -> None:
        """Stops early once no task is late and the cost is `enough`."""
        until = self.clock.work + work
        while self.clock.work < until and not self.clock.stopped and not self.statistics.used_up():
            if self.best.lateness == 0 and self.best.cost <= enough:
                return
            side: cython.int = 0
            if self.fitnesses.size() < self.size:
                self.sample()
            else:
                side = random_below(cython.address(self.random), 2)
                self.breed(side)
            if self.admit(self.improve(side)):
                self.statistics.nodes += 1
            else:
                self.statistics.failures += 1
            if self.idle > IDLE_GENERATIONS * cython.cast(int64_t, self.size):
                self.orders.clear()
                self.fitnesses.clear()
                self.size, self.leader = min(2 * self.size, LARGEST_POPULATION), Fitness(INT64_MAX, 0, 0)

    @cython.cfunc
    def sample(self) -> cython.void:
        low, high = FAR, -FAR
        for urgency in self.urgencies:
            low, high = min(low, urgency), max(high, urgency)
        noise = (
            0 if self.best_starts.empty() else random_fraction(cython.address(self.random)) * (high - low + 4)
        )
        for task in range(self.count):
            shift = cython.cast(int64_t, noise * random_fraction(cython.address(self.random)))
            self.starts[task] = self.urgencies[task] + shift
        self.sort_by_start(0)

    @cython.cfunc
    def breed(self, side: cython.int) -> cython.void:
        """A stretch of the father's list, with the rest in the mother's order; then a few tasks are moved."""
        random = cython.address(self.random)
        father = self.orders[2 * random_below(random, self.size) + side].data()
        mother = self.orders[2 * random_below(random, self.size) + side].data()
        length = self.count // 4 + random_below(random, self.count // 2 + 1)
        begin = random_below(random, self.count - length + 1)
        places = self.segment_of.data()
        for place in range(self.count):
            places[father[place]] = place
        ahead: cython.int = 0
        behind: cython.int = begin + length
        for task in mother[: self.count]:
            if places[task] < begin:
                self.order[ahead] = task
                ahead += 1
            elif places[task] >= begin + length:
                self.order[behind] = task
                behind += 1
            else:
                self.order[places[task]] = task
        for _ in range(random_below(random, MOST_SHIFTS + 1)):
            place, target = random_below(random, self.count), random_below(random, self.count)
            way: cython.int = 1 if place < target else -1
            while place != target:
                self.order[place], self.order[place + way] = self.order[place + way], self.order[place]
                place += way

    @cython.cfunc
    def admit(self, fitness: Fitness) -> cython.bint:
        """The list takes the place of the worst of a few, unless it is worse still or has a twin."""
        self.idle += 1
        if is_fitter(fitness, self.leader):
            self.leader, self.idle = fitness, 0
        rival: cython.int = self.fitnesses.size()
        if self.fitnesses.size() < self.size:
            self.fitnesses.push_back(fitness)
            self.orders.resize(2 * self.fitnesses.size())
        else:
            rival = random_below(cython.address(self.random), self.size)
            for _ in range(TOURNAMENT):
                member = random_below(cython.address(self.random), self.size)
                if is_fitter(self.fitnesses[rival], self.fitnesses[member]):
                    rival = member
            if is_fitter(self.fitnesses[rival], fitness):
                return False
            self.clock.work += self.size
            for other in self.fitnesses:
                if other.fingerprint == fitness.fingerprint:
                    return False
        self.sort_by_start(0)
        self.fitnesses[rival], self.orders[2 * rival] = fitness, self.order
        self.orders[2 * rival + 1] = self.mirrored_order
        return True

    @cython.cfunc
    def improve(self, side: cython.int) -> Fitness:
        """Schedule the list, push every task as late as costs nothing, and then as early as it can go.

        A list of the mirror image needs no first step. It takes its deadlines from the last schedule.
        """
        if side == 0:
            self.releases = self.earliest
            self.generate(0)
            self.assess()
            self.sort_by_start(1)
        self.mirror_deadlines()
        self.generate(1)
        self.sort_by_start(0)
        self.mirrored_order = self.order
        self.sort_by_start(1)
        self.releases = self.earliest
        self.generate(0)
        return self.assess()

    @cython.cfunc
    def mirror_deadlines(self) -> cython.void:
        """Set the releases of the mirror image: no task gets later beyond its window, and no cost grows."""
        for task in range(self.count):
            self.releases[task] = max(self.latest[task], self.starts[task])
        for cost in self.costs:
            level = self.level_of(cost)
            for link in self.cost_links.data()[cost.begin : cost.end]:
                self.releases[link.task] = min(self.releases[link.task], level - link.lag)
        for task in range(self.count):
            self.releases[task] = -self.releases[task] - self.durations[task]

    @cython.cfunc
    def sort_by_start(self, mirrored: cython.bint) -> cython.void:
        """Put the list in the order of the starts, or of the starts in their mirror image."""
        for task in range(self.count):
            self.keyed[task].first = (
                -self.starts[task] - self.durations[task] if mirrored else self.starts[task]
            )
            self.keyed[task].second = task
        sort(self.keyed.begin(), self.keyed.end())
        for place in range(self.count):
            self.order[place] = self.keyed[place].second
        self.clock.work += 12 * self.count

    @cython.cfunc
    def generate(self, side: cython.int) -> cython.void:
        """Start each task as early as it fits. One listed too soon brings its predecessors forward."""
        self.profile.clear()
        self.segment_of.assign(self.count, -1)
        for listed in self.order:
            if self.segment_of[listed] < 0:
                self.stack.push_back(listed)
            while not self.stack.empty():
                if self.segment_of[self.stack.back()] >= 0 or self.try_to_place(self.stack.back(), side):
                    self.stack.pop_back()
            if not self.clock.spend(self.profile.steps):
                return
            self.profile.steps = 0

    @cython.cfunc
    @cython.inline
    def try_to_place(self, task: cython.int, side: cython.int) -> cython.bint:
        """False if it has to wait for others, which are then on the stack."""
        start, waiting = self.releases[task], self.stack.size()
        segment: cython.int = 0
        for link in self.waits_for[side * self.count + task]:
            self.profile.steps += 2
            if self.segment_of[link.task] < 0:
                self.stack.push_back(link.task)
            elif self.starts[link.task] + link.lag >= start:
                start = self.starts[link.task] + link.lag
                segment = self.segment_of[link.task] if link.lag >= 0 else 0
        if self.stack.size() > waiting:
            return False
        if self.durations[task]:
            segment = self.profile.reserve(segment, start, self.durations[task], self.demands.data() + task)
            start = self.profile.segments[segment].begin
        self.starts[task], self.segment_of[task] = start, segment
        self.profile.steps += 10
        return True

    @cython.cfunc
    def level_of(self, cost: Cost) -> int64_t:
        level = cost.floor
        for link in self.cost_links.data()[cost.begin : cost.end]:
            level = max(level, self.starts[link.task] + link.lag)
        return level

    @cython.cfunc
    def assess(self) -> Fitness:
        """The fitness of the starts, which are kept if they are the best so far."""
        if self.clock.stopped:  # they may be unfinished
            return Fitness(INT64_MAX, 0, 0)
        fitness: Fitness = Fitness(0, 0, 0)
        for task in range(self.count):
            fitness.lateness += max(self.starts[task] - self.latest[task], 0)
            fitness.fingerprint = 1_000_003 * fitness.fingerprint + self.starts[task]
        for cost in self.costs:
            fitness.cost += cost.weight * self.level_of(cost)
        if is_fitter(fitness, self.best):
            self.best, self.best_starts = fitness, self.starts
        return fitness


@cython.cfunc
@cython.inline
def is_fitter(one: Fitness, other: Fitness) -> cython.bint:
    if one.lateness != other.lateness:
        return one.lateness < other.lateness
    return one.cost < other.cost
