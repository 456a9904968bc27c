"""Each reason implies its inference under its own constraint alone, and no solution is lost or made up."""

import os
from itertools import combinations, product
from random import Random

import pytest

from solver.core.clock import Clock
from solver.core.statistics import Statistics
from solver.learning.engine import Engine
from solver.learning.literals import FALSE, TRUE, Interval, at_least, at_most, bound_of, negation, view_of
from solver.learning.propagators.functions import Minimum, Product
from solver.learning.propagators.graphs import Circuit, Matching
from solver.learning.propagators.scheduling import Cumulative, Disjunctive
from solver.learning.propagators.table import Table

ROUNDS = int(os.environ.get("REASON_ROUNDS", "12"))


class Scene(Random):
    """An engine with a few small variables. A point gives a value to each view."""

    def __init__(self, seed):
        super().__init__(seed)
        self.engine = Engine(Clock(1e9), Statistics())
        self.choices = []  # lists of the ways to fill some variables, each a dict by view
        self.views = []

    def variable(self, low, high):
        view = self.engine.new_variable(low, high)
        self.views.append(view)
        self.choices.append([{view: value} for value in range(low, high + 1)])
        return view

    def operand(self, width=3):
        low = self.randint(-2, 2)
        return self.variable(low, low + self.randint(1, width)) ^ self.randint(0, 1), self.randint(-1, 1)

    def condition(self):
        return TRUE if self.random() < 0.5 else at_least(self.variable(0, 1), 1)

    def one_of(self, count):
        """Literals of which exactly one holds."""
        views = [self.engine.new_variable(0, 1) for _ in range(count)]
        self.views += views
        self.choices.append([{view: int(view == chosen) for view in views} for chosen in views])
        literals = [at_least(view, 1) for view in views]
        self.engine.add_clause(literals)
        for pair in combinations(map(negation, literals), 2):
            self.engine.add_clause(pair)
        return literals

    def task(self, horizon, demands=(1,)):
        first, size = self.randint(0, 2), self.randint(1, 3)
        last = self.randint(first + 1, horizon)
        start = self.variable(first, last)
        presence = self.choice([TRUE, TRUE, TRUE, at_most(start, last - 1), None])
        presence = at_least(self.variable(0, 1), 1) if presence is None else presence
        demand = (
            (self.variable(1, 2), 0)
            if len(demands) > 1 and self.random() < 0.2
            else (0, self.choice(demands))
        )
        if self.random() < 0.85:
            return Interval((start, 0), (start, size), (0, size), demand, presence)
        length, end = (
            self.engine.new_variable(size, size + 1),
            self.engine.new_variable(first + size, last + size + 1),
        )
        self.views += [length, end]
        place = next(n for n, ways in enumerate(self.choices) if start in ways[0])
        self.choices[place] = [
            w | {length: d, end: w[start] + d} for w in self.choices[place] for d in (size, size + 1)
        ]
        for flip in (0, 1):
            self.engine.add_sum([(1, start ^ flip), (1, length ^ flip), (1, end ^ 1 ^ flip)], 0)
        return Interval((start, 0), (end, 0), (length, 0), demand, presence)

    def points(self):
        for parts in product(*self.choices):
            point = {0: 0, 1: 0}
            for part in parts:
                for view, value in part.items():
                    point[view], point[view ^ 1] = value, -value
            yield point

    def decision(self):
        view = self.choice(self.views) ^ self.randint(0, 1)
        return at_least(view, self.randint(self.engine.low(view), self.engine.high(view)))


def holds(point, literal):
    return point[view_of(literal)] >= bound_of(literal)


def value(point, operand):
    return point[operand[0]] + operand[1]


def clauses(scene):
    views = [scene.operand(4)[0] for _ in range(4)]
    made = [[scene.decision() for _ in range(scene.randint(2, 4))] for _ in range(2 * len(views))]
    for clause in made:
        scene.engine.add_clause(clause)
    return lambda point: all(any(holds(point, literal) for literal in clause) for clause in made)


def differences(scene):
    views = [scene.variable(0, 12 if place < 2 else 2) for place in range(3)]
    edges = [(*scene.sample(views, 2), scene.randint(-1, 1), scene.condition()) for _ in range(3)]
    for source, target, offset, condition in edges:
        scene.engine.add_difference(source, offset, target, condition)
    return lambda p: all(p[s] + offset <= p[t] or not holds(p, c) for s, t, offset, c in edges)


def linear(scene):
    terms = [(scene.randint(1, 5), scene.operand()[0]) for _ in range(4)]
    limit, condition = scene.randint(-10, 10), scene.condition()
    scene.engine.add_sum(terms, limit, condition)
    return lambda point: sum(c * point[view] for c, view in terms) <= limit or not holds(point, condition)


def minimum(scene):
    result, items = scene.operand(4), [scene.operand() for _ in range(3)]
    options = scene.one_of(3) if scene.random() < 0.5 else [TRUE] * 3
    scene.engine.add_propagator(Minimum(result, items, options))
    pairs = list(zip(items, options, strict=True))
    return lambda p: any(holds(p, option) and value(p, result) >= value(p, item) for item, option in pairs)


def creeping(scene):
    """Sums, differences and minimums in a ring, so that their bounds push each other along."""
    scene.engine.accelerator.first_span = scene.choice([4, 8, 12])
    views = [scene.variable(0, 19) ^ scene.randint(0, 1) for _ in range(2)]
    views.append(scene.variable(-9, 9))
    slack, rules = scene.variable(0, 1), []
    for place, target in enumerate(views):
        source, other = views[place - 1], views[place - 2]
        centre = (scene.engine.low(target) - scene.engine.low(source)) + scene.choice([0, 0, 1, 2])
        form = scene.choice(["difference", "sum", "mean", "minimum", "minimum"])
        if form == "difference":
            terms, limit = [(1, source), (1, target ^ 1)], -centre
            scene.engine.add_difference(source, centre, target)
        elif form == "minimum":
            cap = scene.choice(
                [
                    (0, scene.engine.low(target) + scene.randint(12, 22)),
                    (slack, scene.engine.low(target) + 15),
                ]
            )
            items = [
                (source, centre),
                scene.choice([cap, (other, scene.engine.low(target) - scene.engine.low(other) + 1)]),
            ]
            scene.engine.add_propagator(Minimum((target, 0), items, [TRUE] * 2))
            rules.append(lambda p, t=target, items=items: any(p[t] >= value(p, item) for item in items))
            continue
        else:
            pushing = [(2, source)] if form == "sum" else [(1, source), (1, other)]
            terms = [*pushing, (scene.choice([1, 2, 2, 2, 3]), target ^ 1), (1, slack)]
            limit = (
                sum(c * scene.engine.low(v) for c, v in pushing)
                - terms[-2][0] * scene.engine.low(target)
                - scene.randint(0, 2)
            )
            scene.engine.add_sum(terms, limit)
        rules.append(lambda p, terms=terms, limit=limit: sum(c * p[view] for c, view in terms) <= limit)
    return lambda point: all(rule(point) for rule in rules)


def multiplication(scene):
    first = scene.variable(0, 4), scene.randint(0, 2)
    second = first if scene.random() < 0.3 else (scene.variable(0, 4), scene.randint(0, 2))
    result = scene.variable(0, 36), 0
    scene.engine.add_propagator(Product(result, first, second))
    return lambda point: value(point, result) == value(point, first) * value(point, second)


def table(scene):
    columns, condition = [scene.one_of(4) for _ in range(3)], scene.condition()
    rows = [[scene.randint(-1, 3) for _ in columns] for _ in range(scene.choice([2, 5, 9]))]
    rows = rows[:1] * scene.choice([0, 63]) + rows
    scene.engine.add_propagator(Table(columns, rows, condition))
    return lambda point: (
        not holds(point, condition)
        or any(
            all(cell < 0 or holds(point, column[cell]) for cell, column in zip(row, columns, strict=True))
            for row in rows
        )
    )


def matching(scene):
    graph, presences = [], []
    for _ in range(4):
        values, is_optional = scene.sample(range(5), scene.randint(2, 3)), scene.random() < 0.3
        literals = scene.one_of(len(values) + is_optional)
        graph.append(list(zip(values, literals, strict=False)))
        presences.append(negation(literals[-1]) if is_optional else TRUE)
    pairs = [(a, b) for (v, a), (w, b) in combinations([edge for own in graph for edge in own], 2) if v == w]
    for pair in pairs:
        scene.engine.add_clause(list(map(negation, pair)))
    scene.engine.add_propagator(Matching(graph, presences))
    return lambda point: not any(holds(point, a) and holds(point, b) for a, b in pairs)


def circuit(scene):
    arcs, condition = [scene.one_of(5) for _ in range(5)], scene.condition()
    scene.engine.add_propagator(Circuit(arcs, condition))
    for entering in zip(*arcs, strict=True):
        for pair in combinations(map(negation, entering), 2):
            scene.engine.add_clause(pair)

    def check(point):
        successors = [next(n for n, arc in enumerate(row) if holds(point, arc)) for row in arcs]
        moving = [node for node, successor in enumerate(successors) if successor != node]
        tour = moving[:1]
        while tour and successors[tour[-1]] not in tour:
            tour.append(successors[tour[-1]])
        return len(set(successors)) == len(arcs) and (len(tour) == len(moving) or not holds(point, condition))

    return check


def fits(point, tasks, capacity):
    present = [task for task in tasks if holds(point, task.presence)]
    return all(
        sum(value(point, t.demand) for t in present if value(point, t.start) <= time < value(point, t.end))
        <= capacity
        for time in (value(point, task.start) for task in present)
    )


def disjunctive(scene):
    tasks = [scene.task(7) for _ in range(4)]
    scene.engine.add_propagator(Cumulative(tasks, (0, 1)))
    for backwards in (False, True):
        scene.engine.add_propagator(Disjunctive(tasks, [], backwards))
    return lambda point: fits(point, tasks, 1)


def ordered_disjunctive(scene):
    tasks = [scene.task(6)._replace(presence=TRUE) for _ in range(3)]
    orders, edges = [FALSE] * 9, []
    for i, j in combinations(range(3), 2):
        orders[3 * i + j] = at_least(scene.variable(0, 1), 1)
        orders[3 * j + i] = negation(orders[3 * i + j])
        edges += [(tasks[a].end, tasks[b].start, orders[3 * a + b]) for a, b in ((i, j), (j, i))]
    for end, start, order in edges:
        scene.engine.add_difference(end[0], end[1], start[0], order)
    for backwards in (False, True):
        scene.engine.add_propagator(Disjunctive(tasks, orders, backwards))
    return lambda p: all(
        value(p, end) <= value(p, start) or not holds(p, order) for end, start, order in edges
    )


def cumulative(scene):
    tasks = [scene.task(4, (1, 1, 2)) for _ in range(4)]
    capacity = (scene.variable(2, 3), 0) if scene.random() < 0.3 else (0, scene.randint(2, 3))
    scene.engine.add_propagator(Cumulative(tasks, capacity))
    return lambda point: fits(point, tasks, value(point, capacity))


KINDS = [clauses, differences, linear, minimum, multiplication, table, matching, circuit]
KINDS += [disjunctive, ordered_disjunctive, cumulative, creeping]


@pytest.mark.parametrize("kind", KINDS)
def test_reasons_follow_from_the_constraint(kind):
    checked = jumps = 0
    for seed in range({circuit: ROUNDS // 3, creeping: 6 * ROUNDS}.get(kind, ROUNDS)):
        scene = Scene(seed)
        solutions = list(filter(kind(scene), scene.points()))
        masks = {}

        def where(literal, solutions=solutions, masks=masks):
            if literal not in masks:
                masks[literal] = sum(1 << n for n, point in enumerate(solutions) if holds(point, literal))
            return masks[literal]

        for _ in range(25):
            decisions = [scene.decision() for _ in range(scene.randint(1, 10))]
            for inference, reason in scene.engine.inferences(decisions):
                against = where(negation(inference))
                for literal in reason:
                    against &= where(literal)
                assert not against, (seed, decisions, inference, reason)
                checked += 1
            left = where(TRUE)
            for literal in decisions:
                left &= where(literal)
            assert scene.engine.solve(decisions, 2**40) == bool(left), (seed, decisions)
            if left:
                found = {view: scene.engine.value(view) for view in solutions[0]}
                assert found in solutions, (seed, decisions)
            else:
                assert set(scene.engine.core) <= set(decisions)
                left = where(TRUE)
                for literal in scene.engine.core:
                    left &= where(literal)
                assert not left, (seed, decisions)
        jumps += scene.engine.accelerator.jumps
    assert checked > ROUNDS and (jumps > ROUNDS or kind is not creeping)
