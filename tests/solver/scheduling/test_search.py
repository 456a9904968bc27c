"""The search on the order of tasks, on every way of writing a schedule, against exhaustive search."""

from itertools import combinations
from random import Random

import pytest

from bench.instances import DATA, scheduling
from solver import solve
from solver.context import Context
from solver.core.clock import Clock
from solver.model.check import violations
from solver.model.instance import parse_instance
from solver.model.options import Options
from solver.presolve.schedule import find_schedule
from solver.scheduling.search import TaskOrderSearch
from tests.solver.mixed import ROUNDS


def search(instance, node_limit, **options):
    context = Context(instance, Options(node_limit=node_limit, **options), Clock(600), "arc")
    schedule = find_schedule(context.problem, context.pins)  # None if the precedences alone cannot be met
    method = schedule and TaskOrderSearch(context, schedule)
    while method and not context.must_stop() and method.run(100_000):
        pass
    assert not violations(instance, context.variables.assignment(context.incumbent.best_values()))
    return context


def random_resource(random, durations):
    tasks = random.sample(list(durations), random.randint(3, 4))
    match random.randrange(3):
        case 0:
            boxes = [{"origin": [task], "size": [durations[task]]} for task in tasks]
            return [
                {"type": "no_overlap", "boxes": boxes + [{"origin": [3], "size": [1]}] * random.randrange(2)}
            ]
        case 1:
            return [
                f"{a} + {durations[a]} <= {b} or {a} >= {b} + {durations[b]}"
                for a, b in combinations(tasks, 2)
            ]
    loads = [{"start": task, "duration": durations[task], "demand": random.randint(2, 3)} for task in tasks]
    return [{"type": "cumulative", "tasks": loads, "capacity": random.randint(3, 5)}]


def random_schedule(seed):
    random = Random(seed)
    durations = {f"t{task}": random.randint(1, 3) for task in range(5)}
    variables = {task: {"min": random.randint(-1, 2), "max": random.randint(4, 12)} for task in durations}
    constraints = [c for _ in range(random.randint(1, 2)) for c in random_resource(random, durations)]
    for a, b in random.sample(list(combinations(durations, 2)), 2):
        lag = random.choice([durations[a], durations[a], 1, 0])
        linear = {"type": "linear", "variables": [a, b], "coefficients": [-1, 1], "op": ">=", "rhs": lag}
        constraints.append(random.choice([f"{a} + {lag} <= {b}", f"{b} - {a} > {lag - 1}", linear]))
    ends = [f"{task} + {duration}" for task, duration in durations.items()]
    if random.random() < 0.3:
        variables["end"], ends[0] = {"min": 0, "max": 20}, "end"
        constraints.append(f"end == t0 + {durations['t0']}")
    latest, span = f"max({', '.join(ends)})", {"span": {"min": 0, "max": 20}}
    objective, defining = random.choice(
        [
            ({}, []),
            ({"minimize": latest}, []),
            ({"maximize": f"5 - 2 * {latest}"}, []),
            ({"minimize": ends}, []),
            ({"minimize": [f"{random.randint(1, 3)} * max(0, {end} - 4)" for end in ends]}, []),
            ({"minimize": "span"}, [f"span == {latest}"]),
            ({"minimize": "span"}, [f"span >= {end}" for end in ends]),
        ]
    )
    variables |= span if defining else {}
    return parse_instance({"variables": variables, "constraints": constraints + defining, **objective})


def test_small_schedules_reach_the_optimum_and_no_bound_passes_it():
    solvable = 0
    for seed in range(ROUNDS):
        instance = random_schedule(seed)
        exact = solve(instance, strategy="complete", time_limit=600)
        context = search(instance, 1_500)
        assert context.is_solved() == (exact.outcome == "solved")
        if context.is_solved():
            assert context.cost_bound <= exact.cost == context.incumbent.cost
            solvable += 1
    assert ROUNDS / 2 < solvable < ROUNDS


def test_a_pin_is_a_window_of_one_start():
    instance = two_tasks(minimize="max(a + 2, b + 3)")
    context = search(instance, 100, pinned={"a": 1})
    assert context.variables.assignment(context.incumbent.best_values()) == {"a": 1, "b": 3, "c": 5}


def two_tasks(*constraints, a=None, **fields):
    boxes = [{"origin": ["a"], "size": [2]}, {"origin": ["b"], "size": [3]}]
    variables = {"a": a or {"min": 0, "max": 9}, "b": {"min": 0, "max": 9}, "c": {"min": 5, "max": 20}}
    constraints = [{"type": "no_overlap", "boxes": boxes}, *constraints]
    return parse_instance({"variables": variables, "constraints": constraints, **fields})


@pytest.mark.parametrize(
    "instance",
    [
        two_tasks(minimize="-a"),
        two_tasks(minimize="abs(a - 4)"),
        two_tasks(minimize="min(a, b)"),
        two_tasks("a + b <= 12"),
        two_tasks("a != c"),
        two_tasks("a + 2 <= b <= a + 4"),
        two_tasks("c == max(a + 2, b + 3)"),
        two_tasks("a + 2 <= c or c + 1 <= b"),
        two_tasks({"expr": "a + 2 <= b", "penalty": 1}),
        two_tasks(a=[0, 2, 4]),
    ],
)
def test_what_an_order_cannot_decide_is_declined(instance):
    context = Context(instance, Options(), Clock(600), "arc")
    assert find_schedule(context.problem, {}) is None


def test_it_goes_on_from_a_better_incumbent():
    boxes = [{"origin": [f"t{i}"], "size": [i + 1]} for i in range(9)]
    instance = parse_instance(
        {
            "variables": {f"t{i}": {"min": 0, "max": 200} for i in range(9)},
            "constraints": [{"type": "no_overlap", "boxes": boxes}],
            "minimize": [f"{(i + 1) ** 2} * t{i}" for i in range(9)],
        }
    )
    longest_first = [sum(range(i + 2, 10)) for i in range(9)]
    context = Context(instance, Options(node_limit=1), Clock(600), "arc")
    context.incumbent.offer([start + 1 for start in longest_first])
    TaskOrderSearch(context, find_schedule(context.problem, {})).run(100_000)
    assert context.incumbent.best_values() == longest_first


@pytest.mark.skipif(not DATA.exists(), reason="the public data is absent")
@pytest.mark.parametrize(
    ("read", "name", "steps", "best"),
    [(scheduling.jobshop, "la16", 100_000, 945), (scheduling.psplib, "j3025_1", 5_000, 93)],
)
def test_public_schedules_reach_their_optimum(read, name, steps, best):
    assert search(parse_instance(read(name)), steps).incumbent.cost == best
