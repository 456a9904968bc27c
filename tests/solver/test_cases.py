"""Instances that once crashed the solver, overran its limits, or got a misleading answer."""

import json
from collections import Counter
from pathlib import Path

import pytest

from solver import solve
from solver.model.instance import parse_instance
from tests.solver.wide import solve_counting_work


def read_case(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text())


def solve_case(name):
    return solve(read_case(name))


def test_inverse_may_fix_a_variable_of_an_all_different_during_its_event():
    solved, refuted = solve_case("inverse-crash"), solve_case("inverse-inconsistent")
    assert (solved.outcome, solved.assigned) == ("solved", 5)
    assert (refuted.outcome, refuted.score, refuted.optimal) == ("infeasible", 7, True)
    assert solve_case("inverse-false-conflict").explanation.conflict.constraints == [0, 1]


def test_the_core_belongs_to_the_conflict_that_is_reported():
    conflict = solve_case("false-core").explanation.conflict
    assert (conflict.constraints, conflict.core) in [([0], ["v0"]), ([0], ["v0", "v3"]), ([1], ["v3", "v5"])]


@pytest.mark.parametrize(("name", "cost"), [("overshoot-span", 5400), ("overshoot-pair", 0)])
def test_a_day_in_seconds_is_proved_in_fewer_steps_than_it_has_seconds(name, cost):
    result, work = solve_counting_work(parse_instance(read_case(name)), node_limit=1000)
    assert (result.cost, result.optimal) == (cost, True)
    assert work < 20 * 86_400


def test_a_long_soft_window_is_met():
    names = [f"x{number}" for number in range(4000)]
    rule = {"type": "count", "variables": names, "values": [1], "window": 2000, "min": 800, "max": 1000}
    data = {"variables": {name: [0, 1] for name in names}, "constraints": [rule | {"penalty": 1}]}
    assert solve(data, node_limit=200_000, time_limit=600).cost == 0


def test_a_duty_that_cannot_be_filled_leaves_the_rest_fair():
    result = solve_case("blank-hides-fairness")
    assert (result.cost, result.optimal) == (2, True)
    assert Counter(result.assignment.values()) == {"Ola": 2, "Pia": 2}


def test_a_gap_that_a_blank_excuses_is_unmet():
    result = solve_case("blank-hides-gap")
    assert [(unmet.name, unmet.short_by) for unmet in result.unmet] == [("no gaps", 1)]


def test_a_route_with_a_blank_is_unmet():
    assert [(u.name, u.short_by) for u in solve_case("blank-hides-circuit").unmet] == [
        ("one round trip", None)
    ]


def test_a_past_that_is_over_the_limit_gets_a_day_off():
    data = read_case("history-over-limit")
    data["variables"] = {name: values for name, values in data["variables"].items() if "day" in name}
    data["constraints"][0] |= {"variables": list(data["variables"]), "history": ["work"] * 4}
    result = solve(data)
    assert result.assignment == {"day0": "off", "day1": "work", "day2": "work"} and result.optimal


def test_rooms_that_an_exam_chooses_can_be_short():
    result = solve_case("split-rooms-shortage")
    assert (result.outcome, result.score, result.optimal) == ("infeasible", 52, True)
    assert [(each.demand, each.supply) for each in result.explanation.shortages] == [(700, 600)]


@pytest.mark.parametrize(
    "constraints",
    [
        ["60 * (a // 60) == 2 * a - b"],
        ["max(a + 1, b) == 2 * b - a", "max(b, a + 2) <= 2 * b - a"],
        ["3 * b - a == 1", "max(a, b, 2) <= abs(b - a)"],
    ],
)
def test_expressions_on_wide_ranges_leave_time_to_search(constraints):
    variables = {name: {"min": 0, "max": 999_999} for name in "ab"}
    instance = parse_instance({"variables": variables, "constraints": constraints})
    result, work = solve_counting_work(instance, node_limit=10_000, time_limit=600)
    assert result.stats.nodes > 0 and work < 100_000_000


def test_a_past_holiday_leaves_only_what_the_nurse_s_own_shifts_can_make_up():
    hours = {"values": ["day", "night"], "value_sizes": [8, 12], "window": 7, "min": 24}
    rule = {"type": "count", "variables": ["mon", "tue"], "history": ["off"] * 6, **hours}
    result = solve({"variables": {"mon": ["off", "day"], "tue": ["off", "day"]}, "constraints": [rule]})
    assert result.assignment == {"mon": "day", "tue": "day"}
