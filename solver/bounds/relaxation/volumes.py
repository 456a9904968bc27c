"""Tasks and boxes whose sizes are variables: their volumes must fit into the room that they reach.

The rows on time and space take each size at its least. These are on the sizes themselves, and so meet the
sums that make a size large: an exam's seats, say, against the rooms' capacity.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from solver.bounds.relaxation.program import Program
from solver.model.base import Value
from solver.model.constraints import BaseConstraint, Cumulative, NoOverlap
from solver.model.spans import span_of
from solver.presolve.inequalities import Inequality, Term
from solver.presolve.value_classes import Intervals, intervals_of

MOST_PARTS = 8  # of the room, that get an inequality besides the whole
WORK_PER_ITEM = 5_000
_NO_TABLE: dict[Value, int] = {}


class Item(NamedTuple):
    """A task or a box. Its terms add up to at most its volume, which is 0 while it is not placed."""

    terms: list[Term]
    reach: tuple[Intervals, ...]  # by axis
    varies: bool


def volume_inequalities(program: Program, constraint: BaseConstraint) -> Iterator[Inequality]:
    capacity: Value = 1
    if isinstance(constraint, Cumulative):
        stated = [([task.start], [task.duration, task.demand]) for task in constraint.tasks]
        capacity = constraint.capacity
    elif isinstance(constraint, NoOverlap):
        stated = [(box.origin, box.size) for box in constraint.boxes]
    else:
        return
    sizes = [capacity, *(size for _, own in stated for size in own)]
    if constraint.penalty or not any(isinstance(size, str) for size in sizes):
        return
    items = [item for sides in program.paced(stated, WORK_PER_ITEM) if (item := _read(program, *sides))]
    parts = [reach for reach, _ in Counter(item.reach for item in items).most_common(MOST_PARTS)]
    inside = (
        tuple(n for n, item in enumerate(program.paced(items)) if all(map(_is_within, item.reach, part)))
        for part in parts
    )
    for numbers in dict.fromkeys([tuple(range(len(items))), *inside]):
        members = [items[number] for number in numbers]
        if members and (isinstance(capacity, str) or any(item.varies for item in members)):
            yield _fitting(program, members, capacity)


def _read(program: Program, origin: list[Value], sizes: list[Value]) -> Item | None:
    """None for one that is never placed, or has no variable."""
    names = list(dict.fromkeys(term for term in origin + sizes if isinstance(term, str)))
    if not names or not all(program.values_of(name) for name in names):
        return None
    spans = [(values[0], values[-1]) for values in (program.values_of(size) for size in sizes)]
    origins = [program.values_of(at) for at in origin]
    program.context.clock.spend_or_raise(
        sum(40 * len(each) for each in origins if not isinstance(each, range))
    )
    reach = tuple(map(intervals_of, origins, [max(high, 1) for _, high in spans]))
    # A volume is a product. It is at least any one size times the least of the others.
    factors = [prod(low for low, _ in spans[:place] + spans[place + 1 :]) for place in range(len(sizes))]
    most, place = max(
        (factor * high, place) for place, (factor, (_, high)) in enumerate(zip(factors, spans, strict=True))
    )
    size, varies = sizes[place], most > factors[place] * spans[place][0]
    own = Term(str(size), factors[place], None, 0) if varies else Term(names[0], 0, _NO_TABLE, 0, most)
    variables = program.context.variables
    terms, units = [own], {variables.unit(variables.number(own.name))}
    for name in (name for name in names if name != own.name):  # each other unit can take the volume away
        unit = variables.unit(variables.number(name))
        terms.append(Term(name, 0, _NO_TABLE, 0 if unit in units else -most))
        units.add(unit)
    return Item(terms, reach, varies)


def _is_within(inner: Intervals, outer: Intervals) -> bool:
    return outer[0][0] <= inner[0][0] and inner[-1][1] <= outer[-1][1]


def _covered(reaches: Sequence[Intervals]) -> int:
    """How many places the reaches along one axis have between them."""
    count, reached = 0, None
    for begin, end in sorted({interval for reach in set(reaches) for interval in reach}):
        count += max(end - (begin if reached is None else max(begin, reached)), 0)
        reached = end if reached is None else max(reached, end)
    return count


def _fitting(program: Program, items: list[Item], capacity: Value) -> Inequality:
    terms = [term for item in items for term in item.terms]
    room = prod(map(_covered, zip(*(item.reach for item in items), strict=True)))
    if isinstance(capacity, int):
        return Inequality(terms, room * capacity)
    highest = span_of(program.context.instance.domains[capacity]).high
    return Inequality([*terms, Term(capacity, -room, None, -room * highest)], 0)
