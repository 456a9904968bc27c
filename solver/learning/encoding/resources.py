"""The constraints that keep things apart: all_different, no_overlap and cumulative."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import comb, prod

from solver.learning.encoding.energy import limit_energy
from solver.learning.encoding.linear import Linear, constant, total
from solver.learning.encoding.rule import Rule
from solver.learning.encoding.tasks import Resource, Task, cover_by_slot, intervals, keep_apart
from solver.learning.encoding.variables import Builder
from solver.learning.literals import FALSE, TRUE, TooLargeError, negation
from solver.learning.propagators.graphs import Matching
from solver.learning.propagators.scheduling import Cumulative, Disjunctive
from solver.model import constraints as model
from solver.model.constraints.base import names_among

MOST_ORDERED = 120  # tasks, for a literal on each pair
MOST_EDGE_FINDING = 500
MOST_PAIRS = 100_000
CELLS_PER_PAIR = 4  # that cost as much to encode


def add_all_different(builder: Builder, constraint: model.AllDifferent, rule: Rule) -> Iterator[None]:
    names = constraint.variables
    offsets = constraint.offsets or [0] * len(names)
    exempt = set(map(builder.code, constraint.except_ or ()))
    sizes = [len(builder.declared[builder.positions[name]]) for name in names]
    if sum(sizes) > len(names) * max(100, 3 * len(names)):
        tasks = []
        for name, offset in zip(names, offsets, strict=True):
            counts = builder.all_present(
                [name], builder.all_of((rule.when, negation(builder.takes(name, exempt))))
            )
            start = builder.term(name) + offset
            tasks.append(Task(start, start + 1, constant(1), constant(1), counts, -1))
        if rule.is_soft:
            yield from _count_overlaps(builder, [[task] for task in tasks], rule)
        else:
            _add_disjunctive(builder, tasks)
        return
    for name in names:
        builder.engine.grow(100 * len(builder.column(name)))
        yield
    edges = [
        [(value + offset, literal) for value, literal in builder.column(name).items() if value not in exempt]
        for name, offset in zip(names, offsets, strict=True)
    ]
    holders = defaultdict(list)
    for value, literal in (edge for own in edges for edge in own if edge[1] != FALSE):
        holders[value].append(literal)
    for literals in holders.values():
        yield
        if not rule.is_soft:
            builder.require_at_most_one(literals, rule.when)
        elif len(literals) == 2:
            rule.forbid(*literals)
        else:  # the k-th holder clashes with k - 1 others
            held = builder.variable(builder.count(literals))
            for others in range(1, len(literals)):
                rule.forbid(builder.nonpositive(-held + others + 1), amount=others)
    if rule.is_soft or exempt or len(names) < 3:
        return
    if len(holders) == len(names):
        whole = builder.all_present(names, rule.when)
        for literals in holders.values():
            builder.engine.add_clause([negation(whole), *literals])
    if min(sizes) <= len(names):
        numbers = {value: number for number, value in enumerate(holders)}
        graph = [[(numbers[value], literal) for value, literal in own if literal != FALSE] for own in edges]
        builder.engine.add_propagator(Matching(graph, [builder.all_present([n], rule.when) for n in names]))


def _add_disjunctive(builder: Builder, tasks: Sequence[Task]) -> list[int]:
    """Returns the matrix of their orders, if they are few enough to have one."""
    count = len(tasks)
    orders = []
    if count <= MOST_ORDERED:
        orders = [FALSE] * count**2
        for i, j in combinations(range(count), 2):
            orders[i * count + j], orders[j * count + i] = keep_apart(builder, tasks[i], tasks[j])
    else:
        units = [task._replace(demand=constant(1)) for task in tasks]
        builder.engine.add_propagator(Cumulative(intervals(builder, units), builder.operand(constant(1))))
    if 2 < count <= MOST_EDGE_FINDING:
        for backwards in (False, True):
            builder.engine.add_propagator(Disjunctive(intervals(builder, tasks), orders, backwards))
    return orders


def _note_resource(builder: Builder, tasks: list[Task], orders: list[int], capacity: int = 1) -> None:
    if any(task.presence != TRUE for task in tasks):
        limit_energy(builder, tasks, capacity)
    builder.resources.append(Resource(tasks, orders))
    for task in tasks:
        if task.variable >= 0:
            builder.add_start(task.variable, bool(orders))


def add_no_overlap(builder: Builder, constraint: model.NoOverlap, rule: Rule) -> Iterator[None]:
    if sum(not names_among(box.origin + box.size) for box in constraint.boxes) > 1:
        rule.only_when(builder.any_present(constraint.scope()))
    boxes = []
    for box in constraint.boxes:
        sides = [Task.read(builder, *side) for side in zip(box.origin, box.size, strict=True)]
        terms = box.origin + box.size
        solid = builder.all_of([rule.when, *(builder.nonpositive(-side.size + 1) for side in sides)])
        if (presence := builder.all_present(terms, solid)) != FALSE:
            boxes.append([side._replace(presence=presence) for side in sides])
    if len(boxes) < 2:
        return
    if rule.is_soft:
        yield from _count_overlaps(builder, boxes, rule)
    elif len(boxes[0]) == 1:
        tasks = [task for (task,) in boxes]
        _note_resource(builder, tasks, _add_disjunctive(builder, tasks))
    else:
        yield from _add_boxes(builder, boxes)


def _count_overlaps(builder: Builder, boxes: list[list[Task]], rule: Rule) -> Iterator[None]:
    if comb(len(boxes), 2) > MOST_PAIRS:
        raise TooLargeError
    for first, second in combinations(boxes, 2):
        meets = [builder.nonpositive(-lateness + 1) for lateness in _latenesses(first, second)]
        rule.forbid(first[0].presence, second[0].presence, *meets)
        yield


def _latenesses(first: list[Task], second: list[Task]) -> list[Linear]:
    """Two boxes are apart when one of these is not positive."""
    return [a.end - b.start for pair in zip(first, second, strict=True) for a, b in (pair, pair[::-1])]


def _add_boxes(builder: Builder, boxes: list[list[Task]]) -> Iterator[None]:
    spans = [[side.slots(builder) for side in box] for box in boxes]
    cells, pairs = sum(prod(span.stop - span.start for span in box) for box in spans), comb(len(boxes), 2)
    if min(cells // CELLS_PER_PAIR, pairs) > MOST_PAIRS:
        raise TooLargeError
    if cells < CELLS_PER_PAIR * pairs:
        holders = defaultdict(list)
        for box, slots in zip(boxes, spans, strict=True):
            axes = [
                [(slot, covers) for slot in span if (covers := side.covers(builder, slot)) != FALSE]
                for side, span in zip(box, slots, strict=True)
            ]
            absent = negation(box[0].presence)
            for cell in product(*axes):
                place, literals = zip(*cell, strict=True)
                holders[place].append(builder.boolean())
                builder.engine.add_clause([holders[place][-1], absent, *map(negation, literals)])
            yield
        for held in holders.values():
            builder.require_at_most_one(held)
            yield
    else:
        for first, second in combinations(boxes, 2):
            _separate(builder, first, second)
            yield
    if len(boxes[0]) == 2 and len(boxes) > 2:  # seen along one axis, the other is a resource
        for along, across in ((0, 1), (1, 0)):
            room = max(box[across].stop for box in spans) - min(box[across].start for box in spans)
            tasks = [box[along]._replace(demand=box[across].size) for box in boxes]
            builder.engine.add_propagator(
                Cumulative(intervals(builder, tasks), builder.operand(constant(room)))
            )


def _separate(builder: Builder, first: list[Task], second: list[Task]) -> None:
    latenesses = [(lateness, *builder.bounds(lateness)) for lateness in _latenesses(first, second)]
    if any(high <= 0 for _, _, high in latenesses):
        return
    ways = []
    for lateness, low, _ in latenesses:
        if low <= 0:
            ways.append(builder.boolean())
            builder.require_nonpositive(lateness, ways[-1])
    builder.forbid(first[0].presence, second[0].presence, *map(negation, ways))


def add_cumulative(builder: Builder, constraint: model.Cumulative, rule: Rule) -> Iterator[None]:
    capacity = builder.filled(constraint.capacity, builder.span(constraint.capacity)[1])
    tasks = [Task.read(builder, *task.terms()) for task in constraint.tasks]
    if not all(names_among(task.terms()) for task in constraint.tasks):
        rule.only_when(builder.any_present(constraint.scope()))
    tasks = [task._replace(presence=builder.all_of((task.presence, rule.when))) for task in tasks]
    tasks = [task for task in tasks if task.presence != FALSE]
    if rule.is_soft:
        for covers in (yield from cover_by_slot(builder, tasks)).values():
            rule.limit(
                total(builder.choose(runs, task.demand, constant(0)) for task, runs in covers) - capacity
            )
            yield
        return
    if not tasks:
        return
    for task in tasks:
        builder.require_nonpositive(task.demand - capacity, task.presence)
    most = builder.bounds(capacity)[1]
    demands = [builder.bounds(task.demand)[0] for task in tasks]
    if all(2 * demand > most for demand in demands):
        _note_resource(builder, tasks, _add_disjunctive(builder, tasks), most)
        return
    builder.engine.add_propagator(Cumulative(intervals(builder, tasks), builder.operand(capacity)))
    _note_resource(builder, tasks, [], most)
    if len(tasks) <= MOST_ORDERED:
        for i, j in combinations(range(len(tasks)), 2):
            if demands[i] + demands[j] > most:
                keep_apart(builder, tasks[i], tasks[j])
        _add_disjunctive(builder, [task for task, d in zip(tasks, demands, strict=True) if 2 * d > most])
