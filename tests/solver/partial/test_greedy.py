"""First fit jumps over blocked stretches, and comes first on a large instance."""

import random

import pytest

from solver import solve
from solver.context import Context
from solver.core.clock import Clock
from solver.model.check import violations
from solver.model.instance import parse_instance
from solver.model.options import Options
from solver.partial.greedy import extend

YEAR = 525_600


def extended(data, given):
    context = Context(parse_instance(data), Options(), Clock(60), "arc")
    variables = context.variables
    extend(
        context.plan_of(
            [variables.index(v, given[n]) if n in given else -1 for v, n in enumerate(variables.names)]
        )
    )
    return variables.assignment(context.incumbent.best_values()), context.clock.work


def obstacles(kind, draw, scale):
    """A constraint that keeps x from some stretches, given a and b."""
    one, two, own = (draw.randint(1, 250) * scale for _ in range(3))
    sized = [("a", one), ("b", two), ("x", own)]
    return {
        "line": {"type": "no_overlap", "boxes": [{"origin": [at], "size": [size]} for at, size in sized]},
        "area": {
            "type": "no_overlap",
            "boxes": [{"origin": [draw.randint(0, 2), at], "size": [2, size]} for at, size in sized],
        },
        "cumulative": {
            "type": "cumulative",
            "capacity": 4,
            "tasks": [{"start": at, "duration": size, "demand": draw.randint(1, 4)} for at, size in sized],
        },
        "linear": {
            "type": "linear",
            "variables": ["x", "a"],
            "coefficients": [draw.choice([-3, 1, 2]), draw.choice([-1, 1])],
            "op": draw.choice(["<=", "==", ">"]),
            "rhs": draw.choice([one, -one]),
        },
        "expr": draw.choice(
            [
                f"a + {one} <= x",
                f"x + {own} <= a or b + {two} <= x",
                f"abs(x - a) > {one}",
                f"x == a + b + {own}",
            ]
        ),
    }[kind]


KINDS = ["line", "area", "cumulative", "linear", "expr"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_jump_passes_no_value_that_fits(kind):
    draw, seen = random.Random(kind), set()
    for _ in range(14):
        wide = {"min": 0, "max": 599}
        domain = draw.choice([wide, list(range(0, 1100, 2))])
        data = {"variables": {"a": wide, "b": wide, "x": domain}, "constraints": [obstacles(kind, draw, 1)]}
        instance, given = parse_instance(data), {"a": draw.randrange(150), "b": draw.randrange(150, 400)}
        if not violations(instance, given):
            first = next(
                (x for x in instance.domains["x"] if not violations(instance, given | {"x": x})), None
            )
            assert extended(data, given)[0].get("x") == first, (data, given)
            seen.add(first)
    assert len(seen) > 3


@pytest.mark.parametrize("kind", KINDS)
def test_a_year_in_minutes_is_not_tried_minute_by_minute(kind):
    draw, year = random.Random(kind), {"min": 0, "max": YEAR}
    for _ in range(5):
        data = {"variables": dict.fromkeys("abx", year), "constraints": [obstacles(kind, draw, 1000)]}
        assert extended(data, {"a": 0, "b": 250_000})[1] < 10_000


def test_a_range_counts_as_its_two_ends():
    tasks = [{"start": f"t{task}", "duration": 600 + task, "demand": 1} for task in range(300)]
    variables = {task["start"]: {"min": 0, "max": YEAR} for task in tasks}
    data = {"variables": variables, "constraints": [{"type": "cumulative", "tasks": tasks, "capacity": 1}]}
    assert solve(data, node_limit=0, time_limit=60).outcome == "solved"


def test_a_hole_in_one_wide_range_is_in_no_other():
    wide = {"min": 0, "max": 9999}
    data = {
        "variables": {"a": [5000], "b": wide, "c": wide},
        "constraints": ["a != b", "c >= 5000", "b >= c"],
    }
    assert solve(data, strategy="complete", variable_order="input").assignment == {
        "a": 5000,
        "b": 5001,
        "c": 5000,
    }


@pytest.mark.parametrize("strategy", ["auto", "lan"])
def test_a_large_instance_gets_a_plan_before_any_search(strategy, monkeypatch):
    monkeypatch.setattr("solver.run.GRACE_PER_PLACE", 1.0)
    monkeypatch.setattr("solver.run.extend", lambda plan: None)
    names = [f"x{number}" for number in range(5000)]
    caps = [{"type": "count", "variables": names, "values": [value], "max": 1000} for value in range(4)]
    data = {"variables": {name: [0, 1, 2, 3] for name in names}, "constraints": caps}
    result = solve(data, strategy=strategy, time_limit=1e-9)
    assert (result.assigned, result.stats.nodes, result.stop_reason) == (4000, 0, "time_limit")
