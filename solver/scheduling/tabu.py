"""Tabu search on the disjunctive graph, which shortens its longest path.

A move takes a task of a critical block to the block's front or back, or one of those two inside: the
neighbourhood N7 of Zhang, Li, Guan and Rao. Moves are estimated from heads and tails, after Balas and
Vazacopoulos. Side 0 looks back, to predecessors and heads; side 1 looks ahead, to successors and tails.
"""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import Random, random_below
from cython.cimports.solver.core.statistics import Statistics

from solver.presolve.schedule import Schedule

NEVER = cython.declare(int64_t, -(2**61))
LEAST_TENURE = cython.declare(cython.int, 4)
TENURE_SPREAD = cython.declare(cython.int, 6)

# An arc, as one of its ends sees it. On a machine, `operation` is that end's; for a precedence it is -1.
Link = cython.struct(lag=int64_t, task=cython.int, operation=cython.int)
# A task on one machine. `rank` is its number on that machine, and `row` its row of `tabu_until`.
Operation = cython.struct(
    duration=int64_t,
    task=cython.int,
    place=cython.int,
    rank=cython.int,
    row=cython.int,
    links=cython.int[2],
)
Side = cython.struct(
    links=cython.pointer[Link],
    firsts=cython.p_int,
    lengths=cython.pointer[int64_t],
    bases=cython.pointer[int64_t],
)


@cython.final
@cython.cclass
class TabuSearch:
    """Minimises the length: the greatest sum of a task's start and its given tail."""

    clock: Clock
    statistics: Statistics
    random: Random
    count: cython.int  # of tasks. One more, numbered `count`, stands for none
    sides = cython.declare(Side[2])
    links: vector[Link]
    firsts: vector[cython.int]
    lengths: vector[int64_t]  # heads, which are the starts, and tails, which include the task's own duration
    bases: vector[int64_t]  # the same by the precedences alone
    durations: vector[int64_t]
    operations: vector[Operation]  # operation 0 stands for none
    line: vector[cython.int]  # the machines' sequences, with operation 0 around each
    order: vector[cython.int]  # topological
    positions: vector[cython.int]
    marks: vector[cython.char]
    displaced: vector[cython.int]
    outer: vector[int64_t]  # by place and side: the head or tail without this machine's arcs
    trial: vector[int64_t]
    tabu_until: vector[int64_t]  # for two operations of a machine: putting the one before the other
    step: int64_t
    length: int64_t
    best_length = cython.declare(int64_t, visibility="readonly")
    best_starts = cython.declare(vector[int64_t], visibility="readonly")
    idle_steps = cython.declare(int64_t, visibility="readonly")  # since `best_length` last fell
    # The move chosen so far in this step: from one place in `line` to another.
    source: cython.int
    target: cython.int
    estimate: int64_t
    ties: cython.int

    def __init__(self, schedule: Schedule, clock: Clock, statistics: Statistics, seed: int) -> None:
        self.clock, self.statistics, self.random.state = clock, statistics, seed
        self.count, self.durations = len(schedule.durations), [*schedule.durations, 0]
        ends: list[list[list[tuple[int, int, int]]]] = [[[] for _ in range(self.count + 1)] for _ in range(2)]
        for (before, after), lag in schedule.precedences.items():
            ends[0][after].append((lag, before, -1))
            ends[1][before].append((lag, after, -1))
        self.add_operation(self.count, 0, 0)
        for resource in schedule.resources:
            for rank, task in enumerate(resource.demands):
                for by_task in ends:
                    by_task[task].append((0, self.count, self.operations.size()))
                self.add_operation(task, rank, len(resource.demands))
            self.line.push_back(0)
        for side, by_task in enumerate(ends):
            for own in by_task:
                self.firsts.push_back(self.links.size())
                for lag, task, operation in own:
                    if operation >= 0:
                        self.operations[operation].links[side] = self.links.size()
                    self.links.push_back(Link(lag, task, operation))
        self.lengths.assign(2 * (self.count + 1), NEVER)
        self.bases = self.lengths
        for side in range(2):
            offset: cython.int = side * (self.count + 1)
            self.sides[side] = Side(
                self.links.data(),
                self.firsts.data() + offset,
                self.lengths.data() + offset,
                self.bases.data() + offset,
            )
        for task in range(self.count):
            self.bases[task] = schedule.earliest[task]
        self.positions.resize(self.count)
        self.marks.resize(self.count + 1)
        self.outer.resize(2 * self.line.size())
        self.trial.resize(self.line.size())

    @cython.cfunc
    def add_operation(self, task: cython.int, rank: cython.int, machine_size: cython.int) -> cython.void:
        operation = cython.declare(Operation)
        operation.duration, operation.task, operation.place = self.durations[task], task, self.line.size()
        operation.rank, operation.row = rank, self.tabu_until.size()
        self.tabu_until.resize(self.tabu_until.size() + machine_size)
        self.line.push_back(self.operations.size())
        self.operations.push_back(operation)

    def start(self, order: list[int], tails: vector[int64_t]) -> None:
        """Begin anew, with every machine in this order of the tasks, which must respect the precedences."""
        self.order = order
        for task in range(self.count):
            self.sides[1].bases[task] = tails[task]
            self.positions[self.order[task]] = task
        begin: cython.int = 1
        for end in range(1, self.line.size()):
            if self.line[end] == 0:
                keyed = [(self.positions[self.at(p).task], self.line[p]) for p in range(begin, end)]
                for offset, (_, operation) in enumerate(sorted(keyed)):
                    self.line[begin + offset] = operation
                self.relink(begin, end - 1)
                begin = end + 1
        self.step += LEAST_TENURE + TENURE_SPREAD
        self.best_length = INT64_MAX
        self.measure(0, self.count - 1)
        self.clock.work += 200 * self.line.size()

    def run(self, work: int64_t, enough: int64_t, patience: int64_t) -> None:
        """Stops early at a length of `enough`, or after `patience` steps without a new best."""
        until = self.clock.work + work
        while self.best_length > enough and self.idle_steps < patience and self.clock.work < until:
            if not self.clock.spend(40) or self.statistics.used_up():
                return
            self.step += 1
            self.idle_steps += 1
            self.choose()
            if self.source < 0:  # no order shortens this critical path
                self.idle_steps += patience // 8
            if self.source >= 0 and self.move(self.source, self.target):
                self.statistics.nodes += 1
            else:
                self.statistics.failures += 1

    @cython.cfunc
    @cython.inline
    def at(self, place: cython.int) -> cython.pointer[Operation]:
        return self.operations.data() + self.line[place]

    @cython.cfunc
    def relink(self, first: cython.int, last: cython.int) -> cython.void:
        """Bring the arcs into, between and out of these places up to date."""
        for place in range(first - 1, last + 1):
            before, after = self.at(place), self.at(place + 1)
            if self.line[place]:
                before.place = place
                self.links[before.links[1]] = Link(before.duration, after.task, self.line[place])
            if self.line[place + 1]:
                self.links[after.links[0]] = Link(before.duration, before.task, self.line[place + 1])

    @cython.cfunc
    def measure(self, first: cython.int, last: cython.int) -> cython.void:
        """Heads and tails, after a change between these positions of the topological order."""
        order, heads, tails = self.order.data(), self.sides[0], self.sides[1]
        for position in range(first, self.count):
            heads.lengths[order[position]] = longest(cython.address(heads), order[position], -2)
        for position in range(last, -1, -1):
            tails.lengths[order[position]] = longest(cython.address(tails), order[position], -2)
        length = NEVER
        for task in range(self.count):
            length = max(length, heads.lengths[task] + tails.bases[task])
        self.length = length
        if length < self.best_length:
            self.best_length, self.idle_steps = length, 0
            self.best_starts.assign(heads.lengths, heads.lengths + self.count)
        self.clock.work += self.count + (2 * self.count - first + last) * self.links.size() // (
            2 * self.count
        )

    @cython.cfunc
    def choose(self) -> cython.void:
        """Walk a random critical path, and weigh the moves of each of its blocks."""
        heads, tails = self.sides[0], self.sides[1]
        self.source, self.estimate, self.ties = -1, INT64_MAX, 0
        task: cython.int = -1
        found: cython.int = 0
        for other in range(self.count):
            if heads.bases[other] + tails.lengths[other] == self.length:
                found += 1
                if random_below(cython.address(self.random), found) == 0:
                    task = other
        first: cython.int = 0  # the block so far lies at these places
        last: cython.int = 0
        while task >= 0:
            taken: Link = Link(0, -1, -1)
            found = 0
            for link in tails.links[tails.firsts[task] : tails.firsts[task + 1]]:
                if link.lag + tails.lengths[link.task] == tails.lengths[task]:
                    found += 1
                    if found == 1 or random_below(cython.address(self.random), found) == 0:
                        taken = link
            place: cython.int = self.operations[taken.operation].place if taken.operation >= 0 else -1
            if place != last:
                if first < last:
                    self.weigh_block(first, last)
                first = place
            last, task = place + 1, taken.task
            if place < 0:
                first = last = 0
            self.clock.work += 8

    @cython.cfunc
    def weigh_block(self, first: cython.int, last: cython.int) -> cython.void:
        # Another task at the front gains nothing if none of them can start earlier. Likewise at the back.
        front_gains: cython.bint = False
        back_gains: cython.bint = False
        head = self.sides[0].lengths[self.at(first).task]
        rest = self.sides[1].lengths[self.at(last).task] - self.at(last).duration
        for place in range(first, last + 1):
            operation = self.at(place)
            for side in range(2):
                self.outer[2 * place + side] = longest(self.sides + side, operation.task, self.line[place])
            front_gains |= self.sides[0].bases[operation.task] < head
            back_gains |= self.sides[1].bases[operation.task] - operation.duration < rest
        if front_gains or back_gains:
            self.weigh(first, last)
            if first + 1 < last:
                self.weigh(last, first)
        for place in range(first + 1, last):
            if front_gains:
                self.weigh(place, first)
                if place > first + 1:
                    self.weigh(first, place)
            if back_gains:
                self.weigh(place, last)
                if place < last - 1:
                    self.weigh(last, place)

    @cython.cfunc
    def weigh(self, source: cython.int, target: cython.int) -> cython.void:
        """Keep the move if it is the best so far. A tabu move comes last, unless it promises a new best."""
        if not self.is_acyclic(source, target):
            return
        low, high = min(source, target), max(source, target)
        way: cython.int = 1 if source < target else -1
        head = self.sides[0].lengths[self.at(low - 1).task] + self.at(low - 1).duration
        for place in range(low, high + 1):
            old = source if place == target else place + way
            self.trial[place] = head = max(head, self.outer[2 * old])
            head += self.at(old).duration
        tail, estimate = self.sides[1].lengths[self.at(high + 1).task], NEVER
        for place in range(high, low - 1, -1):
            old = source if place == target else place + way
            tail = max(tail + self.at(old).duration, self.outer[2 * old + 1])
            estimate = max(estimate, self.trial[place] + tail)
        self.clock.work += 12 + 3 * (high - low)
        if estimate > self.estimate:
            return
        if estimate >= self.best_length:
            for place in range(low, high + 1):
                if place != source and self.tabu_until[self.cell(place, source, way)] > self.step:
                    estimate = INT64_MAX
                    break
        if estimate <= self.estimate:
            self.ties = self.ties + 1 if estimate == self.estimate else 1
            if random_below(cython.address(self.random), self.ties) == 0:
                self.source, self.target, self.estimate = source, target, estimate

    @cython.cfunc
    @cython.inline
    def cell(self, first: cython.int, second: cython.int, way: cython.int) -> cython.int:
        """Where `tabu_until` has the one place's operation before the other's; after it, if `way` is -1."""
        if way < 0:
            first, second = second, first
        return self.at(first).row + self.at(second).rank

    @cython.cfunc
    @cython.inline
    def is_acyclic(self, source: cython.int, target: cython.int) -> cython.bint:
        """A quick test that no other path leads between the two. `move` has the last word."""
        side = self.sides + (1 if source < target else 0)
        heads, tails = self.sides[0].lengths, self.sides[1].lengths
        task, passed = self.at(source).task, self.at(target).task
        for link in side.links[side.firsts[task] : side.firsts[task + 1]]:
            if link.operation != self.line[source] and link.task != self.count:
                early, late = (link.task, passed) if source < target else (passed, link.task)
                duration = self.durations[early]
                if early == late or (
                    heads[early] + duration <= heads[late] and tails[early] - duration >= tails[late]
                ):
                    return False
        return True

    @cython.cfunc
    def move(self, source: cython.int, target: cython.int) -> cython.bint:
        """False, with nothing changed, if it would close a cycle."""
        way: cython.int = 1 if source < target else -1
        low, high = min(source, target), max(source, target)
        begin, end = self.positions[self.at(source).task], self.positions[self.at(target).task]
        self.shift(source, target)
        succeeds = self.reorder(begin, end, way)
        if not succeeds:
            self.shift(target, source)
        place_now = target if succeeds else source
        until = self.step + LEAST_TENURE + random_below(cython.address(self.random), TENURE_SPREAD)
        for place in range(low, high + 1):
            if place != place_now:
                self.tabu_until[self.cell(place_now, place, way if succeeds else -way)] = until
        if succeeds:
            self.measure(min(begin, end), max(begin, end))
        return succeeds

    @cython.cfunc
    def shift(self, source: cython.int, target: cython.int) -> cython.void:
        way: cython.int = 1 if source < target else -1
        place, moved = source, self.line[source]
        while place != target:
            self.line[place] = self.line[place + way]
            place += way
        self.line[target] = moved
        self.relink(min(source, target), max(source, target))

    @cython.cfunc
    def reorder(self, begin: cython.int, end: cython.int, way: cython.int) -> cython.bint:
        """Mend the topological order: the task at `begin`, and all that depend on it, go past `end`."""
        side, order, marks = self.sides + (0 if way > 0 else 1), self.order.data(), self.marks.data()
        self.displaced.assign(1, order[begin])
        marks[order[begin]] = True
        position = begin
        while position != end:
            position += way
            task = order[position]
            for link in side.links[side.firsts[task] : side.firsts[task + 1]]:
                if marks[link.task]:
                    marks[task] = True
                    self.displaced.push_back(task)
                    break
        succeeds: cython.bint = not marks[order[end]]
        if succeeds:
            position = free = begin
            while position != end + way:
                if not marks[order[position]]:
                    order[free], self.positions[order[position]] = order[position], free
                    free += way
                position += way
            for task in self.displaced:
                order[free], self.positions[task] = task, free
                free += way
        for task in self.displaced:
            marks[task] = False
        self.clock.work += 3 * (end - begin) * way
        return succeeds


@cython.cfunc
@cython.inline
def longest(side: cython.pointer[Side], task: cython.int, without: cython.int) -> int64_t:
    """The task's head or tail from those of its neighbours, but for the arc of the operation `without`."""
    length = side.bases[task]
    for link in side.links[side.firsts[task] : side.firsts[task + 1]]:
        if without < -1 or link.operation != without:
            length = max(length, link.lag + side.lengths[link.task])
    return length
