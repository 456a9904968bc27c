"""Objectives, look-ups and the price of an assignment."""

from itertools import product

import orjson
import pytest

from solver.model.check import violations
from solver.model.cost import MOST_PENALTIES, least_cost, price
from solver.model.instance import parse_instance

BASE = {
    "variables": {"a": [0, 1, 2], "b": [0, 1, 2], "far": [-1, 10, 20], "day": ["Tue", "Mon"], "w[0]": [7, 8]},
    "data": {
        "w": [5, 6, 9],
        "grid": [[0, 1, 2], [3, 4, 5], [6, 7, 8]],
        "hours": {"Mon": 8, "Tue": 6},
        "fare": {"10": 1, "20": 2, -1: 3},
        "ward": {"cap": 3, "need": {"Mon": [1, 2, 3], "Tue": [4, 5, 6]}},
        "limit": 4,
        "a": [30, 40, 50],
    },
}
WHOLE = {"a": 1, "b": 2, "far": 20, "day": "Mon", "w[0]": 7}


def instance_with(**keys):
    return parse_instance(BASE | keys)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("w[a]", 6),
        ("w[ a ] + w [b]", 15),
        ("w[b-a]", 6),
        ("w[0]", 7),
        ("w[1]", 6),
        ("w[w[0] - 7]", 5),
        ("a[a] + a", 41),
        ("grid[a][b]", 5),
        ("grid[a,b] + grid[2][a] + grid[b][0]", 18),
        ("grid[a][min(a + b, 2)]", 5),
        ("hours[day]", 8),
        ("hours['Tue' if a else day]", 6),
        ("fare[far] + fare[-1]", 5),
        ("ward['need'][day][b] * ward['cap']", 9),
        ("limit - a", 3),
        ("rank(day)", 1),
        ("rank(far) + rank(w[0]) + rank(b)", 4),
    ],
)
def test_look_ups(text, value):
    instance = instance_with(constraints=[f"{text} == {value}"])
    assert not violations(instance, WHOLE)
    assert violations(instance_with(constraints=[f"{text} != {value}"]), WHOLE)


def test_expressions_of_one_shape_rank_by_their_own_domains():
    instance = instance_with(minimize=["rank(a)", "rank(far)", "rank(day)", "rank(w[0])"])
    assert [term.value(WHOLE) for term in instance.terms] == [1, 2, 1, 0]


@pytest.mark.parametrize(
    "rest", ["a", "w[a] * b", "b // 4", "b // 4 * b", "a + b", "b ** 2", "(a - b)", "a < 9"]
)
def test_terms_that_differ_only_in_their_weight(rest):
    texts = [f"{weight} * {rest}" for weight in (0, 1, 7, 30)]
    quick, plain = (instance_with(minimize=form).terms for form in (texts, [f"({text})" for text in texts]))
    assert [(t.value(WHOLE), t.extent) for t in quick] == [(t.value(WHOLE), t.extent) for t in plain]


def test_rank_is_still_a_name_for_a_variable():
    instance = parse_instance({"variables": {"rank": [3, 4]}, "minimize": "rank + rank(rank)"})
    assert price(instance, {"rank": 4}).cost == 5


@pytest.mark.parametrize(
    ("text", "words"), [("w[a - b] > 0", "w[-1]"), ("not w[far]", "w[20]"), ("w[3]", "w[3]")]
)
def test_a_miss_makes_a_constraint_false(text, words):
    [violation] = violations(instance_with(constraints=[text]), WHOLE)
    assert f"finds no {words}" in violation.detail


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("max(a + 3, b + 5)", 4),
        ("min(a + 3, b)", 4),
        ("max(b + 5)", 0),
        ("max(b, 2 * b)", 0),
        ("max(-4, b)", -4),
        ("10 - a - b", 9),
        ("sum([a + 3, b + 5])", 4),
        ("a - (b + 5)", 1),
        ("2 * (a + b)", 0),
        ("-(a + b)", 0),
        ("a == 1 or b", 0),
        ("max(a, b) + 7", 7),
    ],
)
def test_a_term_skips_what_is_unassigned(text, value):
    assert price(instance_with(minimize=text), {"a": 1}).cost == value


@pytest.mark.parametrize("key", ["minimize", "maximize"])
@pytest.mark.parametrize(
    "text", ["max(a - 9, b - 5)", "min(3, a + 1)", "max(1, a - b)", "w[a] - b - 9", "a * b + 1"]
)
def test_the_floor_and_the_reach_hold_for_every_assignment(key, text):
    instance = instance_with(**{key: text})
    for values in product([None, 0, 1, 2], repeat=2):
        given = {name: value for name, value in zip("ab", values, strict=True) if value is not None}
        cost = price(instance, given).cost
        assert least_cost(instance, complete=None not in values) <= cost
        assert abs(cost) <= instance.cost_reach


def test_the_cost_and_what_makes_it_up():
    instance = instance_with(
        constraints=[
            "a < b",
            {"expr": "a > 5", "penalty": 3, "name": "wish"},
            {"type": "linear", "variables": ["far"], "op": "<", "rhs": 16, "penalty": 2},
            {"expr": "a == 1", "penalty": 9},
        ],
        minimize=["a - 1", {"expr": "w[a]", "name": "wages"}],
        maximize="b",
    )
    priced = price(instance, WHOLE)
    assert (priced.cost, priced.objective) == (17, 6)
    assert [tuple(penalty.model_dump().values()) for penalty in priced.penalties] == [
        (2, None, None, 5, 10),
        (None, 1, "wages", 6, 6),
        (1, None, "wish", 1, 3),
        (None, 2, None, 2, -2),
    ]
    assert price(instance_with(maximize="b"), WHOLE)[:2] == (-2, 2)
    assert price(instance_with(), WHOLE)[:2] == (0, None)


def test_a_long_list_of_penalties_is_cut():
    priced = price(instance_with(minimize=["a"] * MOST_PENALTIES + ["b"]), WHOLE)
    assert (priced.cost, len(priced.penalties), priced.penalties_truncated) == (1002, MOST_PENALTIES, True)
    assert priced.penalties[0].term == MOST_PENALTIES


@pytest.mark.parametrize(
    "text", ["a // b if b else 0", "a // far", "w[far] if far == 1 else 0", "w[2 * a - a]", "fare[far]"]
)
def test_an_objective_that_cannot_fail_is_accepted(text):
    assert instance_with(minimize=text).has_costs


@pytest.mark.parametrize(
    ("keys", "pointer", "words"),
    [
        ({"minimize": "w[a + b]"}, "/minimize", "finds no w[3] with a = 1, b = 2"),
        ({"maximize": ["a", {"expr": "a % b"}]}, "/maximize/1/expr", "divides by zero with a = 0, b = 0"),
        ({"minimize": "day"}, "/minimize", "cannot be used"),
        ({"minimize": ["a", 3]}, "/minimize/1", "expected an expression in quotes"),
        ({"minimize": {"expr": "a", "weight": 2}}, "/minimize/weight", "unknown key"),
        ({"minimize": "25 * z"}, "/minimize", 'unknown variable "z"'),
        ({"minimize": "25 * a +"}, "/minimize", 'at character 9 of "25 * a +"'),
        ({"minimize": "a + z"}, "/minimize", 'unknown variable "z"'),
        ({"minimize": ["a * 10**15 * 1000"] * 3}, "/minimize/2", "the cost could reach"),
        ({"minimise": "a"}, "/minimise", 'did you mean "minimize"'),
        ({"constraints": ["grid[a] > 0"]}, "/constraints/0", "too few"),
        ({"constraints": ["w > 0"]}, "/constraints/0", "too few"),
        ({"constraints": ["w[a][b] > 0"]}, "/constraints/0", "too many"),
        ({"constraints": ["w[] > 0"]}, "/constraints/0", "cannot be empty"),
        ({"constraints": ["w[day] > 0"]}, "/constraints/0", "rank(...)"),
        ({"constraints": ["hours[a] > 0"]}, "/constraints/0", 'strings such as "Mon"'),
        ({"constraints": ["hour[day] > 0"]}, "/constraints/0", 'did you mean "hours"'),
        ({"constraints": ["hour[a + 1] > 0"]}, "/constraints/0", 'only a name from "data"'),
        ({"constraints": ["rank(a + 1) > 0"]}, "/constraints/0", "one variable"),
        ({"data": [1]}, "/data", "expected an object"),
        ({"data": {"w": [1, [2, 2.5]]}}, "/data/w/1/1", "not 2.5"),
        ({"data": {"w": [True]}}, "/data/w/0", "not true"),
        ({"data": {"w": [10**16]}}, "/data/w/0", "CUTOFF_MAX_INTEGER"),
        ({"data": {"room size": [1]}}, "/data/room size", "letters, digits and underscores"),
        ({"data": {"max": [1]}}, "/data/max", "functions"),
        ({"data": {"w": {1: 1, "1": 2}}}, "/data/w/1", "twice"),
    ],
)
def test_mistakes(refusal, keys, pointer, words):
    [mistake] = refusal(BASE | keys)
    assert mistake.pointer == pointer
    assert words in mistake.detail


def test_a_large_objective_is_judged_by_its_bounds(refusal):
    data = {"variables": {name: {"min": 0, "max": 999} for name in "ab"}, "data": {"near": [3, 2, 0]}}
    assert parse_instance(data | {"minimize": "near[min(abs(a - b), 2)]"}).cost_reach == 3
    assert "could miss in near" in refusal(data | {"minimize": "near[abs(a - b)]"})[0].detail


def test_everything_survives_storage():
    instance = instance_with(
        constraints=[{"expr": "w[a] + b < 9", "binds": "early"}, {"expr": "a < b", "penalty": 2}],
        minimize={"expr": "hours[day]", "name": "hours"},
        maximize=[],
    )
    again = parse_instance(orjson.loads(orjson.dumps(instance.to_data())))
    assert again == instance
    assert price(again, WHOLE) == price(instance, WHOLE)
    assert parse_instance(instance.part([0]).to_data()).constraints == instance.constraints[:1]


def test_defaults_leave_no_trace_in_the_stored_form():
    plain = {"variables": [{"name": "a", "domain": [1]}], "constraints": ["a > 0"]}
    spelt_out = {
        "constraints": [{"expr": "a > 0", "binds": "whole", "penalty": None}],
        "data": {},
        "minimize": None,
    }
    assert orjson.dumps(parse_instance(plain | spelt_out).to_data()) == orjson.dumps(plain)
