"""Rows on time: the tasks of a `cumulative` or a one-dimensional `no_overlap` must fit in every period.

With periods of one step this is the time-indexed formulation of Pritsker, Watters and Wolfe. Where that would
be too large the periods are longer, and each limits the energy spent in it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from solver.bounds.relaxation.program import Row
from solver.bounds.relaxation.values import ValueRows, differing_variables
from solver.model.base import Value
from solver.model.constraints import BaseConstraint, Cumulative, NoOverlap

MOST_ENTRIES = 150_000


class Task(NamedTuple):
    start: int  # a variable, or for a fixed task, the time
    duration: int
    demand: int


class Resource(NamedTuple):
    constraint: int
    capacity: int
    tasks: list[Task]
    fixed: list[Task]


class EnergyRows:
    def __init__(self, values: ValueRows) -> None:
        self.values, self.program, self.context = values, values.program, values.context
        self.resources: list[Resource] = []
        self.durations: dict[int, set[int]] = defaultdict(set)  # by start variable
        self.depends_on: dict[int, list[int]] = defaultdict(list)  # likewise: its variable sizes

    def build(self) -> Iterator[None]:
        for propagator in self.context.problem.propagators:
            self._read(propagator.constraint, self.context.instance.constraints[propagator.constraint])
            yield
        if not self.durations:
            return
        period, longest = 1, max(map(self._span, self.durations)) + max(map(max, self.durations.values()))
        while (entries := self._entries(period)) > min(MOST_ENTRIES, self.program.room) and period < longest:
            period += (period + 1) // 2
        if not self.program.reserve(entries):
            return
        options = {}
        for variable in self.durations:
            starts = self._starts(variable, period)
            numbers = self.program.add_choice("task", [variable, *self.depends_on[variable]], len(starts))
            options[variable] = list(zip(numbers, starts, strict=True))
            if len(starts) == len(self._values(variable)):
                self.values.link_values(variable, options[variable])
            yield
        for resource in self.resources:
            self._add_rows(resource, options, period)
            yield

    def _read(self, number: int, constraint: BaseConstraint) -> None:
        stated: list[tuple[Value, Value, Value]]
        if isinstance(constraint, Cumulative):
            stated, capacity = [task.terms() for task in constraint.tasks], constraint.capacity
        elif isinstance(constraint, NoOverlap) and len(constraint.boxes[0].size) == 1:
            if differing_variables(constraint):
                return
            stated, capacity = [(box.origin[0], box.size[0], 1) for box in constraint.boxes], 1
        else:
            return
        variables, declared = self.context.variables, self.context.instance.domains
        if not all(declared[name] for name in [capacity] if isinstance(name, str)):
            return
        most: Any = declared[capacity][-1] if isinstance(capacity, str) else capacity
        resource = Resource(number, most, [], [])
        for start, *sizes in self.program.paced(stated, 1_500):
            scope = variables.numbers(term for term in (start, *sizes) if isinstance(term, str))
            # A task takes room only once all its variables are assigned, so they must come and go together.
            if len(set(map(variables.unit, scope))) > 1 or not all(map(self._values, scope)):
                continue
            duration, demand = (
                self._values(variables.number(s))[0] if isinstance(s, str) else s for s in sizes
            )
            if duration and demand and isinstance(start, str):
                resource.tasks.append(Task(scope[0], duration, demand))
                self.durations[scope[0]].add(duration)
                self.depends_on[scope[0]] += scope[1:]
            elif duration and demand and not scope:
                resource.fixed.append(Task(int(start), duration, demand))
        if resource.tasks:
            self.resources.append(resource)

    def _values(self, variable: int) -> Sequence[Any]:
        return self.program.domains.of(variable)

    def _span(self, variable: int) -> int:
        return int(self._values(variable)[-1] - self._values(variable)[0])

    def _entries(self, period: int) -> int:
        counts = {
            variable: min(len(self._values(variable)), self._most_corners(variable, period))
            for variable in self.program.paced(self.durations)
        }
        tasks = (task for resource in self.resources for task in resource.tasks)
        return sum(counts[task.start] * ((task.duration + 2 * period - 2) // period) for task in tasks)

    def _most_corners(self, variable: int, period: int) -> int:
        return (self._span(variable) // period + 1) * (len(self.durations[variable]) + 1) + 2

    def _starts(self, variable: int, period: int) -> Sequence[int]:
        """All starts, or those at which a task begins or ends with a period: the rest are their averages."""
        values = self._values(variable)
        if len(values) <= self._most_corners(variable, period):
            return values
        first, last = values[0], values[-1]
        corners = {first, last}
        for offset in (0, *self.durations[variable]):
            corners.update(range(first + (-first - offset) % period, last, period))
        return sorted(corners)

    def _add_rows(self, resource: Resource, options: dict[int, list[tuple[int, int]]], period: int) -> None:
        numbers, amounts = defaultdict(list), defaultdict(list)
        for variable, duration, demand in self.program.paced(resource.tasks, 2_000):
            for option, start in options[variable]:
                end = start + duration
                for begin in range(start - start % period, end, period):
                    numbers[begin].append(option)
                    amounts[begin].append(demand * (min(end, begin + period) - max(start, begin)))
        opens = min(self._values(task.start)[0] for task in resource.tasks)
        closes = max(self._values(task.start)[-1] + task.duration for task in resource.tasks)
        for begin in self.program.paced(numbers, 500 + 100 * len(resource.fixed)):
            low, high = max(begin, opens), min(begin + period, closes)
            room = resource.capacity * (high - low)
            for start, duration, demand in resource.fixed:
                room -= demand * max(min(start + duration, high) - max(start, low), 0)
            self.program.add_row(Row(resource.constraint, numbers[begin], amounts[begin], max(room, 0), {}))
