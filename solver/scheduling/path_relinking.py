"""Steers the tabu search by path relinking between elite schedules, after Peng, Lü and Cheng."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from random import Random
from typing import NamedTuple

from solver.context import Context
from solver.presolve.schedule import Schedule
from solver.scheduling.tabu import TabuSearch

FIRST_POOL, LARGEST_POOL = 6, 30
PATIENCE = 6_000  # steps of tabu search without a new best
IDLE_GENERATIONS = 8
WORK_PER_TASK = 1_500


class Elite(NamedTuple):
    length: int
    starts: list[int]


class PathRelinking:
    """For disjunctive resources, and at most one cost: a latest time, such as the makespan.

    Deadlines and the cost are one measure. The cost's latest time must not pass `target`, so each task has
    the tail by which it must start before that. A length of at most `target` then meets both.
    """

    def __init__(self, context: Context, schedule: Schedule, urgencies: list[int]) -> None:
        self.context, self.schedule, self.urgencies = context, schedule, urgencies
        self.tabu = TabuSearch(schedule, context.clock, context.statistics, context.options.seed)
        self.random = Random(context.options.seed).random  # the one method whose numbers never change
        self.cost_tails = schedule.tails() if schedule.costs else [None] * len(urgencies)
        self.successors: list[list[int]] = [[] for _ in urgencies]
        self.predecessor_counts = [0] * len(urgencies)
        for before, after in schedule.precedences:
            self.successors[before].append(after)
            self.predecessor_counts[after] += 1
        self.best_starts: list[int] = []
        self.is_on_time = False  # whether the best meets all deadlines
        self.pool: list[Elite] = []
        self.size, self.idle, self.is_running = FIRST_POOL, 0, False
        self._aim_at(self._level(schedule.latest))

    def _level(self, starts: Sequence[int]) -> int:
        """The cost's latest time."""
        return max((s + t for s, t in zip(starts, self.cost_tails, strict=True) if t is not None), default=0)

    def _length(self, starts: Sequence[int]) -> int:
        return max(map(sum, zip(starts, self.tails, strict=True)))

    def _aim_at(self, target: int) -> None:
        self.target = target
        self.tails = [
            target - latest if tail is None else max(tail, target - latest)
            for tail, latest in zip(self.cost_tails, self.schedule.latest, strict=True)
        ]
        self.pool = [Elite(self._length(starts), starts) for _, starts in self.pool]

    def adopt(self, starts: list[int]) -> None:
        """Take in a schedule that was found elsewhere, and go on from it."""
        if self.is_running:
            self._admit(self.tabu.best_starts)
        self._note(starts)
        self._start(starts)

    def run(self, work: int, enough: int) -> None:
        """Stops early once no task is late and the cost is `enough`."""
        context, tabu = self.context, self.tabu
        until = context.clock.work + work
        while context.clock.work < until and not context.must_stop():
            if self.is_on_time and self.schedule.cost(self.best_starts) - self.schedule.fixed_cost <= enough:
                return
            if not self.is_running:
                self._start(self._sample() if len(self.pool) < self.size else self._relink())
            tabu.run(until - context.clock.work, self._next_goal(), PATIENCE)
            tails, starts = self.tails, tabu.best_starts
            self._note(starts)
            if self.tails != tails:
                self._start(starts)
            elif tabu.idle_steps >= PATIENCE:
                self._admit(starts)

    def _next_goal(self) -> int:
        """The length at which the tabu search reports back. Doing so at every small gain would be slow."""
        return min(
            self.target, self.tabu.best_length - 1 - abs(self.tabu.best_length) // 100 * self.is_on_time
        )

    def _note(self, starts: list[int]) -> None:
        self.context.clock.try_spend(WORK_PER_TASK // 5 * len(starts))
        length = self._length(starts)
        if length <= self.target:
            self.best_starts, self.is_on_time, self.idle = starts, True, 0
            self._aim_at(self._level(starts) - 1)
        elif not self.is_on_time and (not self.best_starts or length < self._length(self.best_starts)):
            self.best_starts, self.idle = starts, 0

    def _start(self, keys: Sequence[float]) -> None:
        """From the order of the keys, as far as the precedences allow."""
        waiting, order = self.predecessor_counts.copy(), []
        ready = [(keys[task], task) for task, count in enumerate(waiting) if not count]
        heapify(ready)
        while ready:
            order.append(heappop(ready)[1])
            for after in self.successors[order[-1]]:
                waiting[after] -= 1
                if not waiting[after]:
                    heappush(ready, (keys[after], after))
        self.context.clock.try_spend(WORK_PER_TASK * len(order))
        self.tabu.start(order, self.tails)
        self.is_running = True

    def _sample(self) -> list[float]:
        noise = (max(self.urgencies) - min(self.urgencies) + 4) * self.random()
        return [urgency + noise * self.random() for urgency in self.urgencies]

    def _relink(self) -> list[float]:
        """A schedule between two elite ones. A weighted mean of their starts keeps every order they share."""
        first = int(self.random() * len(self.pool))
        second = (first + 1 + int(self.random() * (len(self.pool) - 1))) % len(self.pool)
        share = 0.3 + 0.4 * self.random()
        pairs = zip(self.pool[first].starts, self.pool[second].starts, self.schedule.durations, strict=True)
        return [a + share * (b - a) + duration * self.random() for a, b, duration in pairs]

    def _admit(self, starts: list[int]) -> None:
        """It takes the place of its nearest neighbour if that is very near, and otherwise of the worst."""
        self.is_running, self.idle = False, self.idle + 1
        pool, new = self.pool, Elite(self._length(starts), starts)
        self.context.clock.try_spend(WORK_PER_TASK // 10 * len(starts) * len(pool))
        distances = [sum(abs(a - b) for a, b in zip(starts, other, strict=True)) for _, other in pool]
        if pool and min(distances) <= sum(self.schedule.durations) // 4:
            rival = distances.index(min(distances))
        elif len(pool) < self.size:
            pool.append(new)
            return
        else:
            rival = pool.index(max(pool))
        if new.length <= pool[rival].length:
            pool[rival] = new
        if self.idle > IDLE_GENERATIONS * self.size:
            self.pool, self.size, self.idle = [], min(2 * self.size, LARGEST_POOL), 0
