"""Rows on space: the boxes of a `no_overlap` must fit into the regions that they can reach.

This is a transportation problem, in which a box may spread its volume over its regions. For unit boxes it
is exact, and finds every Hall set: too many lessons for the laboratories, though other rooms stand empty.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from solver.bounds.relaxation.program import Program, Row
from solver.bounds.relaxation.values import ValueRows
from solver.model.base import Value
from solver.model.constraints import NoOverlap
from solver.presolve.cliques import is_plain_all_different
from solver.presolve.value_classes import Intervals, ValueClasses, intervals_of

WORK_PER_SIDE = 1_500

Side = tuple[Value, Value, int]  # a box's origin and size along one axis, and an offset to its origin


class Box(NamedTuple):
    sides: list[Side]
    scope: list[int]
    volume: int  # at the least
    longest: list[int]  # by axis
    reach: list[Intervals]  # likewise


def build_region_rows(value_rows: ValueRows) -> Iterator[None]:
    context = value_rows.context
    for propagator in context.problem.propagators:
        number = propagator.constraint
        constraint = context.instance.constraints[number]
        if isinstance(constraint, NoOverlap) and len(constraint.boxes[0].size) > 1:
            boxes = [[(*side, 0) for side in zip(b.origin, b.size, strict=True)] for b in constraint.boxes]
            _add_rows(value_rows, number, "box", boxes)
        elif is_plain_all_different(constraint, allow_offsets=True) and constraint.offsets:
            shifted = zip(constraint.variables, constraint.offsets, strict=True)
            _add_rows(value_rows, number, "variable", [[(name, 1, offset)] for name, offset in shifted])
        yield


def _add_rows(value_rows: ValueRows, number: int, noun: str, stated: list[list[Side]]) -> None:
    boxes = _read(value_rows.program, stated)
    if boxes and not _add_regions(value_rows, number, noun, boxes):
        # Too many regions. One that spans them all still limits the total volume.
        span: list[Intervals] = [
            ((min(reach[0][0] for reach in along), max(reach[-1][1] for reach in along)),)
            for along in zip(*(box.reach for box in boxes), strict=True)
        ]
        _add_regions(value_rows, number, noun, [box._replace(reach=span) for box in boxes if box.scope])


def _read(program: Program, boxes: list[list[Side]]) -> list[Box]:
    """The boxes that can be assigned, and then have a volume."""
    variables = program.context.variables

    def values(term: Value, offset: int = 0) -> Sequence[Any]:
        found = program.values_of(term)
        if isinstance(found, range):
            return range(found.start + offset, found.stop + offset, found.step)
        program.context.clock.try_spend(40 * len(found))
        return [value + offset for value in found]

    placed = []
    for sides in program.paced(boxes, WORK_PER_SIDE * len(boxes[0])):
        origins = [values(origin, offset) for origin, _, offset in sides]
        sizes = [values(size) for _, size, _ in sides]
        if all(origins) and all(size and size[0] for size in sizes):
            scope = variables.numbers(term for side in sides for term in side if isinstance(term, str))
            longest = [size[-1] for size in sizes]
            reach = list(map(intervals_of, origins, longest))
            placed.append(Box(sides, scope, prod(size[0] for size in sizes), longest, reach))
    return placed


def _add_regions(value_rows: ValueRows, number: int, noun: str, placed: list[Box]) -> bool:
    """False if there is no room for them in the program."""
    program, variables = value_rows.program, value_rows.context.variables
    axes = []
    for dimension in range(len(placed[0].sides) if placed else 0):
        named = variables.numbers(o for box in placed if isinstance(o := box.sides[dimension][0], str))
        axes.append(
            ValueClasses([*(box.reach[dimension] for box in placed), *value_rows.distinctions(named)])
        )
    if not program.reserve(sum(axis.steps for axis in axes) // 2):
        return False
    for axis in axes:
        axis.refine()
    # A region is a class along each axis, so each box reaches all of it or none.
    classes = [list(map(ValueClasses.within, axes, box.reach)) for box in program.paced(placed)]
    counts = [prod(map(len, along)) for along in classes]
    if not program.reserve(2 * sum(counts)):
        return False
    options, amounts, blocked = defaultdict(list), defaultdict(list), set[tuple[int, ...]]()
    for box, along, count in program.paced(zip(placed, classes, counts, strict=True), 2_000):
        if not box.scope:
            blocked.update(product(*along))
            continue
        regions = list(zip(program.add_choice(noun, box.scope, count), product(*along), strict=True))
        for option, region in regions:
            options[region].append(option)
            amounts[region].append(box.volume)
        for dimension, axis in enumerate(axes):
            _link(value_rows, box, dimension, axis, regions)
    for region in program.paced(options):
        room = prod(axis.sizes[label] for axis, label in zip(axes, region, strict=True))
        room = 0 if region in blocked else room
        if sum(amounts[region]) > room:
            program.add_row(Row(number, options[region], amounts[region], room, {}))
    return True


def _link(
    value_rows: ValueRows,
    box: Box,
    dimension: int,
    axis: ValueClasses,
    regions: list[tuple[int, tuple[int, ...]]],
) -> None:
    """The box is only where the value of its origin puts it, and other rows may limit that value."""
    (origin, _, offset), length = box.sides[dimension], box.longest[dimension]
    if isinstance(origin, str):
        options_in = defaultdict(list)
        for option, region in regions:
            options_in[region[dimension]].append(option)
        variable = value_rows.context.variables.number(origin)
        value_rows.link(variable, options_in, axis, offset, offset + length)
