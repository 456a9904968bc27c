"""Tasks in time, and the literals that order them."""

from collections import defaultdict
from collections.abc import Generator, Hashable, Sequence
from typing import NamedTuple, Self

from solver.learning.encoding.linear import Linear
from solver.learning.encoding.logic import FEW_VALUES
from solver.learning.encoding.variables import Builder
from solver.learning.literals import FALSE, TRUE, Interval, TooLargeError, negation
from solver.model.base import Value

MOST_COVERS = 300_000
MOST_SLOTS = 2_500  # for each task, on average


class Task(NamedTuple):
    """It is present when its variables are assigned and it takes up something."""

    start: Linear
    end: Linear
    size: Linear
    demand: Linear
    presence: int
    variable: int  # that of its start, or -1

    @classmethod
    def read(cls, builder: Builder, start: Value, size: Value, demand: Value = 1) -> Self:
        begin, length, height = map(builder.term, (start, size, demand))
        needs = [builder.nonpositive(-length + 1), builder.nonpositive(-height + 1)]
        presence = builder.all_present((start, size, demand), builder.all_of(needs))
        variable = builder.positions[start] if isinstance(start, str) else -1
        return cls(begin, builder.variable(begin + length), length, height, presence, variable)

    def key(self) -> Hashable:
        return (
            *self.start.terms.items(),
            self.start.constant,
            *self.end.terms,
            self.end.constant,
            self.presence,
        )

    def covers(self, builder: Builder, time: int) -> int:
        """That it would run at this time, were it present."""
        if not self.size.terms:
            return builder.between(self.start, time - self.size.constant + 1, time)
        return builder.all_of(
            (builder.nonpositive(self.start - time), builder.nonpositive(-self.end + time + 1))
        )

    def slots(self, builder: Builder) -> range:
        return range(builder.bounds(self.start)[0], builder.bounds(self.end)[1])


class Resource(NamedTuple):
    """`orders[i * n + j]`, unless it is empty, says that task i precedes task j."""

    tasks: list[Task]
    orders: list[int]


def intervals(builder: Builder, tasks: Sequence[Task]) -> list[Interval]:
    operand = builder.operand
    origin = min(builder.bounds(task.start)[0] for task in tasks)
    return [
        Interval(operand(start - origin), operand(end - origin), operand(size), operand(demand), presence)
        for start, end, size, demand, presence, _ in tasks
    ]


def _reachable_slots(builder: Builder, task: Task) -> Sequence[int]:
    """A few starts may lie far apart."""
    longest = builder.bounds(task.size)[1]
    if not builder.has_few_values(task.start) or longest > MOST_COVERS // FEW_VALUES:
        return task.slots(builder)
    return sorted({start + step for start in builder.values(task.start) for step in range(longest)})


def cover_by_slot(
    builder: Builder, tasks: Sequence[Task]
) -> Generator[None, None, dict[int, list[tuple[Task, int]]]]:
    """Time decomposition: for each slot, the tasks that may run in it, each with the literal that it does."""
    tasks = [task for task in tasks if task.presence != FALSE]
    slots = [_reachable_slots(builder, task) for task in tasks]
    if sum(map(len, slots)) > min(MOST_COVERS, MOST_SLOTS * len(tasks)):
        raise TooLargeError
    covers = defaultdict(list)
    for task, span in zip(tasks, slots, strict=True):
        for slot in span:
            if (literal := builder.all_of((task.presence, task.covers(builder, slot)))) != FALSE:
                covers[slot].append((task, literal))
            yield
    return covers


def keep_apart(builder: Builder, first: Task, second: Task) -> tuple[int, int]:
    """Returns the literals that the first precedes the second, and the reverse."""
    key = first.key(), second.key()
    if key not in builder.orders:
        forth, back = builder.orders[key] = _new_order(builder, first, second)
        builder.orders[key[::-1]] = back, forth
    return builder.orders[key]


def _new_order(builder: Builder, first: Task, second: Task) -> tuple[int, int]:
    lateness = first.end - second.start, second.end - first.start
    if builder.bounds(lateness[0])[1] <= 0:
        return TRUE, FALSE
    if builder.bounds(lateness[1])[1] <= 0:
        return FALSE, TRUE
    if first.presence == second.presence == TRUE:
        return (forth := builder.either(*lateness)), negation(forth)
    forth, back = builder.boolean(), builder.boolean()
    builder.forbid(forth, back)
    builder.forbid(first.presence, second.presence, negation(forth), negation(back))
    for order in (forth, back):
        builder.forbid(order, negation(first.presence))
        builder.forbid(order, negation(second.presence))
    builder.require_nonpositive(lateness[0], forth)
    builder.require_nonpositive(lateness[1], back)
    return forth, back
