"""The search on the order of tasks as `auto` sees it: picks the method, and trades with the incumbent."""

from collections import defaultdict
from itertools import combinations

from solver.context import Context
from solver.partial.greedy import extend, keep_what_fits
from solver.presolve.schedule import Schedule
from solver.scheduling.activity_lists import ActivityLists
from solver.scheduling.path_relinking import PathRelinking

MOST_PAIRS = 10_000_000  # of tasks that share a machine; the tabu search keeps a number for each
WORK_PER_VARIABLE = 1_000


class TaskOrderSearch:
    """Looks for complete assignments, and then for cheaper ones."""

    def __init__(self, context: Context, schedule: Schedule) -> None:
        self.context, self.schedule = context, schedule
        urgencies = _urgencies(schedule)
        self.lists = ActivityLists(
            schedule, urgencies, context.clock, context.statistics, context.options.seed
        )
        self.method: ActivityLists | PathRelinking = self.lists
        if _suits_tabu_search(schedule):
            self.method = PathRelinking(context, schedule, urgencies)
        self.offered: list[int] = []
        self.known_cost: int | None = None  # of the best complete assignment that this search has seen
        self.least = least_cost(schedule)
        context.prove_cost(context.variables.total_weight, context.pricing.fixed_cost + self.least)

    def run(self, work: int) -> bool:
        context = self.context
        if context.infeasible or context.is_optimal():
            return False
        until = context.clock.work + work
        if self.method is not self.lists and not self.offered:
            self._seed(work // 4)
        self._take_incumbent()
        # The methods count the cost without its constant parts.
        bound = context.cost_bound - context.pricing.fixed_cost if context.is_solved() else self.least
        self.method.run(until - context.clock.work, bound - self.schedule.fixed_cost)
        self._offer(self.method.best_starts)
        # A method that stops early has met the bound, but for any change penalties, which it cannot see.
        return context.clock.work >= until or context.must_stop()

    def _seed(self, work: int) -> None:
        """Tabu search makes one small move at a time, so on a large instance it needs a good start."""
        self.lists.run(work, self.least - self.schedule.fixed_cost)
        if starts := self.lists.best_starts:
            self.method.adopt(starts)

    def _take_incumbent(self) -> None:
        context = self.context
        if not context.is_solved() or (
            self.known_cost is not None and self.known_cost <= context.incumbent.cost
        ):
            return
        self.known_cost = context.incumbent.cost
        starts = self.schedule.earliest.copy()
        for variable, index in enumerate(context.incumbent.best_values()):
            task, offset = self.schedule.variables[variable]
            starts[task] = context.variables.value(variable, index) - offset
        context.clock.try_spend(WORK_PER_VARIABLE * len(starts))
        best = self.method.best_starts
        if not best or not self._is_on_time(best) or self.schedule.cost(starts) < self.schedule.cost(best):
            self.method.adopt(starts)

    def _is_on_time(self, starts: list[int]) -> bool:
        return all(map(int.__le__, starts, self.schedule.latest))

    def _offer(self, starts: list[int]) -> None:
        context = self.context
        if not starts or starts == self.offered:
            return
        self.offered = starts
        context.clock.try_spend(WORK_PER_VARIABLE * len(starts))
        index = context.variables.index
        values = [index(v, starts[task] + offset) for v, (task, offset) in enumerate(self.schedule.variables)]
        if self._is_on_time(starts):
            if context.incumbent.offer(values):
                self.known_cost = context.incumbent.cost
        elif (
            not context.is_solved() and not context.pins
        ):  # without its late tasks, it may still be the largest
            plan = context.plan_of([-1] * len(values))
            keep_what_fits(plan, values)
            extend(plan)


def _suits_tabu_search(schedule: Schedule) -> bool:
    resources = schedule.resources
    if len(schedule.costs) > 1 or not all(resource.is_disjunctive() for resource in resources):
        return False
    machines_of = defaultdict(list)
    for machine, resource in enumerate(resources):
        for task in resource.demands:
            machines_of[task].append(machine)
    pairs = sum(len(r.demands) ** 2 for r in resources) + sum(len(own) ** 2 for own in machines_of.values())
    if pairs > MOST_PAIRS:
        return False
    # A move changes one machine, so two tasks that share two machines could never change places.
    shared = [pair for own in machines_of.values() for pair in combinations(own, 2)]
    return len(set(shared)) == len(shared)


def _urgencies(schedule: Schedule) -> list[int]:
    """Each task's latest start, were every cost to be as low as its resources might allow."""
    urgencies = schedule.latest.copy()
    for _, floor, offsets in schedule.costs:
        level = max(schedule.earliest[task] + offset for task, offset in offsets.items())
        for task, offset in offsets.items():
            urgencies[task] = min(urgencies[task], max(level, level if floor is None else floor) - offset)
    for (before, after), lag in sorted(schedule.precedences.items(), reverse=True):
        urgencies[before] = min(urgencies[before], urgencies[after] - lag)
    return urgencies


def least_cost(schedule: Schedule) -> int:
    """The critical path bound; for a single cost, also each resource's load with its least head and tail."""
    least = schedule.cost(schedule.earliest)
    if len(schedule.costs) != 1:
        return least
    tails, durations = schedule.tails(), schedule.durations
    for resource in schedule.resources:
        rests = {
            task: tail - durations[task] for task in resource.demands if (tail := tails[task]) is not None
        }
        if not rests:
            continue
        if resource.is_disjunctive():
            busy = sum(map(durations.__getitem__, rests))
        else:
            busy = -(-sum(durations[task] * resource.demands[task] for task in rests) // resource.capacity)
        level = min(map(schedule.earliest.__getitem__, rests)) + busy + min(rests.values())
        least = max(least, schedule.fixed_cost + schedule.costs[0].weight * level)
    return least
