"""Recognises a project schedule: tasks with time windows, precedences, resources and a regular objective.

In such an instance no task gains from starting later, so an order of the tasks is all that a search needs.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from typing import Any, NamedTuple

from solver.cp.problem import Problem
from solver.model.base import Value
from solver.model.constraints import BaseConstraint, Cumulative, Expr, NoOverlap
from solver.presolve.cliques import grow_clique, is_plain_all_different
from solver.presolve.precedences import (
    Lag,
    Latest,
    NotASchedule,
    definition_in,
    lags_in,
    lags_of,
    weighted_latest,
)

LARGEST_PROBLEM = 1_000_000
LARGEST_NUMBER = 2**60
WORK_PER_CONSTRAINT = 3_000

Time = str | int  # a variable, or a fixed time


class Resource(NamedTuple):
    capacity: int
    demands: dict[int, int]  # by task

    def is_disjunctive(self) -> bool:
        """No two of its tasks fit side by side."""
        return sum(sorted(self.demands.values())[:2]) > self.capacity


class Cost(NamedTuple):
    """`weight` times the greatest of `floor` and each task's start plus its offset."""

    weight: int
    floor: int | None
    offsets: dict[int, int]


@dataclass
class Schedule:
    """Tasks are numbered so that precedences run upwards. One that uses no resource has a duration of 0.

    `earliest` and `latest` bound the starts, and already take the precedences into account.
    """

    earliest: list[int] = field(default_factory=list)
    latest: list[int] = field(default_factory=list)
    durations: list[int] = field(default_factory=list)
    precedences: dict[tuple[int, int], int] = field(default_factory=dict)  # the least lag from start to start
    resources: list[Resource] = field(default_factory=list)
    costs: list[Cost] = field(default_factory=list)
    fixed_cost: int = 0
    variables: list[tuple[int, int]] = field(default_factory=list)  # each is a task's start plus an offset

    def cost(self, starts: Sequence[int]) -> int:
        total = self.fixed_cost
        for weight, floor, offsets in self.costs:
            latest = max(starts[task] + offset for task, offset in offsets.items())
            total += weight * (latest if floor is None else max(latest, floor))
        return total

    def tails(self) -> list[int | None]:
        """For a single cost: how much later than each start its latest time is, at least."""
        tails = list(map(self.costs[0].offsets.get, range(len(self.durations))))
        for (before, after), lag in sorted(self.precedences.items(), reverse=True):
            if (tail := tails[after]) is not None:
                own = tails[before]
                tails[before] = lag + tail if own is None else max(own, lag + tail)
        return tails


def find_schedule(problem: Problem, pins: dict[int, int]) -> Schedule | None:
    """None unless every constraint and cost is understood, and some resource can be short."""
    if problem.instance.soft or problem.size() > LARGEST_PROBLEM:
        return None
    try:
        return _Reader(problem, pins).read()
    except (NotASchedule, CycleError):
        return None


class _Reader:
    def __init__(self, problem: Problem, pins: dict[int, int]) -> None:
        self.problem, self.instance, self.pins = problem, problem.instance, pins
        self.lags: list[Lag] = []
        self.definitions: dict[str, list[Lag]] = {}
        self.uses: list[tuple[int, list[tuple[Time, int, int]]]] = []  # capacity; start, duration, demand
        self.disjoint: dict[tuple[str, int], set[tuple[str, int]]] = defaultdict(set)
        self.places: dict[str, tuple[int, int]] = {}  # a task, and an offset from its start
        self.schedule = Schedule()

    def read(self) -> Schedule:
        costs = [part for term in self.instance.terms for part in weighted_latest(term)]
        windows: dict[str, tuple[int, int]] = {}
        for number, name in enumerate(self.problem.variables.names):
            windows[name] = self._window(number)
        for constraint in self.instance.constraints:
            if not self.problem.clock.try_spend(WORK_PER_CONSTRAINT):
                raise NotASchedule
            self._read(constraint)
        for step in (
            self._cover_disjunctions,
            lambda: self._form_tasks(windows),
            self._add_resources,
            self._add_lags,
            lambda: self._add_costs(costs),
            self._check_definitions,
            self._tighten_windows,
        ):
            if not self._charge(3 * (len(windows) + len(self.lags))):
                raise NotASchedule
            step()
        self.schedule.variables = [self.places[name] for name in self.problem.variables.names]
        return self.schedule

    def _window(self, variable: int) -> tuple[int, int]:
        values: Any = self.instance.variables[variable].values
        if variable in self.pins:
            values = [self.problem.variables.value(variable, self.pins[variable])]
        if not values or isinstance(values[0], str) or values[-1] - values[0] >= len(values):
            raise NotASchedule
        return values[0], values[-1]

    def _fixed(self, term: Value) -> int:
        if isinstance(term, int):
            return term
        low, high = self._window(self.problem.variables.number(term))
        if low < high:
            raise NotASchedule
        return low

    def _read(self, constraint: BaseConstraint) -> None:
        if isinstance(constraint, Cumulative):
            tasks = [(t.start, self._fixed(t.duration), self._fixed(t.demand)) for t in constraint.tasks]
            self.uses.append((self._fixed(constraint.capacity), tasks))
        elif isinstance(constraint, NoOverlap) and all(len(box.size) == 1 for box in constraint.boxes):
            self.uses.append((1, [(box.origin[0], self._fixed(box.size[0]), 1) for box in constraint.boxes]))
        elif is_plain_all_different(constraint):
            self.uses.append((1, [(name, 1, 1) for name in constraint.variables]))
        elif isinstance(constraint, Expr) and constraint.tree.op == "or":
            self._read_disjunction(constraint)
        elif (definition := definition_in(constraint)) and definition[0] not in self.definitions:
            self.definitions[definition[0]] = definition[1]
            self.lags += definition[1]
        else:
            self.lags += lags_of(constraint)

    def _read_disjunction(self, constraint: Expr) -> None:
        match [lags_in(side, constraint.scope()) for side in constraint.tree.args]:
            case [[Lag(str(a), str(b), length)], [other]] if (
                other[:2] == (b, a) and min(length, other.lag) > 0
            ):
                self.disjoint[a, length].add((b, other.lag))
                self.disjoint[b, other.lag].add((a, length))
            case _:
                raise NotASchedule

    def _cover_disjunctions(self) -> None:
        """Gather the pairs that must not overlap into machines: a cover of their graph by cliques."""
        uncovered = {task: others.copy() for task, others in self.disjoint.items()}
        for seed, left in uncovered.items():
            while left:
                clique = grow_clique(seed, left, uncovered.__getitem__, lambda task: task, self._charge)
                if len(clique) < 2:
                    raise NotASchedule
                for first, second in combinations(clique, 2):
                    uncovered[first].discard(second)
                    uncovered[second].discard(first)
                self.uses.append((1, [(name, length, 1) for name, length in clique]))

    def _charge(self, steps: int) -> bool:
        return bool(self.problem.clock.try_spend(100 * steps))

    def _form_tasks(self, windows: dict[str, tuple[int, int]]) -> None:
        """Variables at a fixed distance, such as a start and its end, belong to one task."""
        stated = set(self.lags)
        tied: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for before, after, lag in self.lags:
            if before and after and Lag(after, before, -lag) in stated:
                tied[before].append((after, lag))
        leaders: dict[str, tuple[str, int]] = {}
        starts = [s for _, tasks in self.uses for s, length, _ in tasks if length and isinstance(s, str)]
        for leader in [*starts, *windows]:
            if leader not in leaders:
                leaders[leader], group = (leader, 0), [leader]
                for member in group:
                    for other, lag in tied[member]:
                        if other not in leaders:
                            leaders[other] = leader, leaders[member][1] + lag
                            group.append(other)
        follows: dict[str, list[str]] = {leader: [] for leader, _ in leaders.values()}
        for before, after, _ in self.lags:
            if before and after and leaders[before][0] != leaders[after][0]:
                follows[leaders[after][0]].append(leaders[before][0])
        tasks = {leader: task for task, leader in enumerate(TopologicalSorter(follows).static_order())}
        self.places = {time: (tasks[leader], offset) for time, (leader, offset) in leaders.items()}
        schedule = self.schedule
        schedule.durations = [0] * len(tasks)
        schedule.earliest, schedule.latest = [-LARGEST_NUMBER] * len(tasks), [LARGEST_NUMBER] * len(tasks)
        for time, window in windows.items():
            self._narrow(time, *window)

    def _narrow(self, time: str, low: int, high: int) -> None:
        task, offset = self.places[time]
        self.schedule.earliest[task] = max(self.schedule.earliest[task], low - offset)
        self.schedule.latest[task] = min(self.schedule.latest[task], high - offset)

    def _add_resources(self) -> None:
        schedule = self.schedule
        for capacity, uses in self.uses:
            demands: dict[int, int] = defaultdict(int)
            loads = [use for use in uses if use[1] and use[2]]
            if sum(demand for _, _, demand in loads) <= capacity:
                continue
            for start, duration, demand in loads:
                task, offset = self.places[start] if isinstance(start, str) else (self._add_fixed(start), 0)
                demands[task] += demand
                if offset or schedule.durations[task] not in (0, duration) or demands[task] > capacity:
                    raise NotASchedule
                schedule.durations[task] = duration
            schedule.resources.append(Resource(capacity, dict(demands)))
        if not schedule.resources:
            raise NotASchedule

    def _add_fixed(self, start: int) -> int:
        self.schedule.earliest.append(start)
        self.schedule.latest.append(start)
        self.schedule.durations.append(0)
        return len(self.schedule.durations) - 1

    def _add_lags(self) -> None:
        precedences = self.schedule.precedences
        for before, after, lag in self.lags:
            if before and after:
                (first, ahead), (second, behind) = self.places[before], self.places[after]
                lag += ahead - behind
                if first != second:
                    precedences[first, second] = max(lag, precedences.get((first, second), lag))
                elif lag > 0:
                    raise NotASchedule
            elif before:
                self._narrow(before, -LARGEST_NUMBER, -lag)
            elif after:
                self._narrow(after, lag, LARGEST_NUMBER)
            elif lag > 0:
                raise NotASchedule

    def _add_costs(self, costs: list[tuple[int, Latest]]) -> None:
        for weight, latest in costs:
            offsets: dict[int, int] = {}
            for name, offset in latest.items():
                if name is not None:
                    task, own = self.places[name]
                    offsets[task] = max(offset + own, offsets.get(task, offset + own))
            if offsets:
                self.schedule.costs.append(Cost(weight, latest.get(None), offsets))
            else:
                self.schedule.fixed_cost += weight * latest[None]

    def _check_definitions(self) -> None:
        """A variable that equals a maximum is merely kept above it, so nothing else may delay it."""
        schedule = self.schedule
        incoming: dict[int, set[tuple[int, int]]] = defaultdict(set)
        for (before, after), lag in schedule.precedences.items():
            incoming[after].add((before, lag))
        for name, lags in self.definitions.items():
            task, behind = self.places[name]
            own = {(self.places[b][0], self.places[b][1] + lag - behind) for b, _, lag in lags if b}
            floors = [schedule.earliest[before] + lag for before, lag in own]
            floors += [lag - behind for before, _, lag in lags if not before]
            if schedule.durations[task] or schedule.earliest[task] > max(floors) or not incoming[task] <= own:
                raise NotASchedule

    def _tighten_windows(self) -> None:
        schedule = self.schedule
        earliest, latest, ordered = schedule.earliest, schedule.latest, sorted(schedule.precedences.items())
        for (before, after), lag in ordered:
            earliest[after] = max(earliest[after], earliest[before] + lag)
        for (before, after), lag in reversed(ordered):
            latest[before] = min(latest[before], latest[after] - lag)
        # The searches add these up in 64 bits.
        offsets = [n for cost in schedule.costs for n in (*cost.offsets.values(), cost.floor or 0)]
        reach = max(map(abs, [*earliest, *latest, *offsets])) + sum(schedule.durations)
        reach += sum(abs(lag) for _, lag in ordered)
        weights = len(earliest) + sum(cost.weight for cost in schedule.costs)
        if 4 * reach * weights > LARGEST_NUMBER or any(map(int.__gt__, earliest, latest)):
            raise NotASchedule
