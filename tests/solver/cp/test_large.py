"""Scopes and domains so large that quadratic work or a deaf loop would never finish."""

import pytest

from solver import solve
from solver.core.clock import Clock, OutOfTimeError
from solver.cp.build import global_constraints
from solver.cp.build.problem import build_problem
from solver.model.instance import parse_instance

MILLION = {"min": 0, "max": 999_999}


def lan(variables, *constraints):
    return solve({"variables": variables, "constraints": list(constraints)}, strategy="lan", time_limit=120)


def test_one_all_different_over_20000_variables():
    variables = {f"x{i}": {"min": i, "max": i + 2000} for i in range(20_000)}
    result = lan(variables, {"type": "all_different", "variables": list(variables)})
    assert result.outcome == "solved"
    assert result.stats.failures == 0


@pytest.mark.parametrize("axes", [1, 2])
def test_thousands_of_boxes(axes):
    side = {1: 7000, 2: 130}[axes]
    origins = [[f"{axis}{i}" for axis in "xy"[:axes]] for i in range(3000)]
    variables = [
        {"name": name, "domain": {"min": 0, "max": side}, "group": origin[0]}
        for origin in origins
        for name in origin
    ]
    boxes = [{"origin": origin, "size": [1 + i % 3] * axes} for i, origin in enumerate(origins)]
    assert lan(variables, {"type": "no_overlap", "boxes": boxes}).outcome == "solved"


def test_tasks_far_apart_in_time():
    variables = {name: [0, 10**14, 10**15] for name in "abc"}
    tasks = [{"start": name, "duration": 10**14, "demand": 10**15} for name in variables]
    result = lan(variables, {"type": "cumulative", "tasks": tasks, "capacity": 10**15})
    assert sorted(result.assignment.values()) == [0, 10**14, 10**15]


def test_a_cycle_on_huge_domains():
    result = lan({"p": MILLION, "q": MILLION}, "p < q", "q < p")
    assert (result.outcome, result.assigned) == ("infeasible", 1)


def test_building_a_big_table_heeds_the_clock():
    rows = [[i, i, i] for i in range(50_000)]
    table = {"type": "table", "variables": ["x", "y", "z"], "allowed": rows}
    instance = parse_instance({"variables": dict.fromkeys("xyz", MILLION), "constraints": [table]})
    clock = Clock(0)
    with pytest.raises(OutOfTimeError):
        build_problem(instance, clock, "arc")
    assert clock.work < len(rows)


@pytest.mark.parametrize("axis", [0, 1])
def test_the_bitmap_finds_every_packing_across_word_boundaries(axis, monkeypatch):
    variables, boxes = {}, []
    for box, (length, height) in enumerate([(70, 1), (64, 2), (3, 1)]):
        variables |= {f"x{box}": list(range(-5, 135 - length, 1 + box)), f"y{box}": list(range(3 - height))}
        step = 1 - 2 * axis
        boxes.append({"origin": [f"x{box}", f"y{box}"][::step], "size": [length, height][::step]})
    instance = {"variables": variables, "constraints": [{"type": "no_overlap", "boxes": boxes}]}
    expected = solve(instance, strategy="complete", max_solutions=None).solution_count
    monkeypatch.setattr(global_constraints, "HUGE", 0)
    [propagator] = build_problem(parse_instance(instance), Clock(60), "arc").propagators
    assert type(propagator).__name__ == "BitmapNoOverlap"
    assert solve(instance, strategy="complete", max_solutions=None).solution_count == expected > 100
