"""The JSON that a model writes."""

from datetime import date
from itertools import product

import pytest

import cutoff
from solver.model.check import violations
from solver.model.constraints import TYPES
from solver.model.cost import price
from solver.model.instance import parse_instance


@pytest.fixture
def model():
    return cutoff.Model()


@pytest.fixture
def abc(model):
    return [model.var(name, range(3)) for name in "abc"]


def written(model):
    """The constraints, which the solver accepts."""
    parse_instance(model.to_dict())
    return model.to_dict()["constraints"]


ABC = ["a", "b", "c"]
GLOBALS = [
    (lambda a, b, c: cutoff.all_different([a, b + 1, c - 1]), {"variables": ABC, "offsets": [0, 1, -1]}),
    (lambda a, b, c: cutoff.all_different(a, b, except_values=0), {"variables": ABC[:2], "except": [0]}),
    (
        lambda *x: cutoff.count(x, {1: 8, 2: 12}, min=8, max=20, sizes=[1, 2, 1], window=2),
        {"variables": ABC, "values": [1, 2], "value_sizes": [8, 12], "sizes": [1, 2, 1], "window": 2}
        | {"min": 8, "max": 20},
    ),
    (lambda *x: cutoff.distinct(x, min=0), {"variables": ABC, "min": 0}),
    (
        lambda *x: cutoff.runs(x, 1, max=2, open_ends=False),
        {"variables": ABC, "values": [1], "max": 2, "open_ends": False},
    ),
    (
        lambda a, b, c: cutoff.agenda([a, (b, c), 4], "gaps", day_length=3, max=0, per_day=True),
        {"tasks": [{"start": "a"}, {"start": "b", "duration": "c"}, {"start": 4}]}
        | {"day_length": 3, "measure": "gaps", "max": 0, "per_day": True},
    ),
    (
        lambda a, b, c: cutoff.cumulative([(a, 2, b)], c),
        {"tasks": [{"start": "a", "duration": 2, "demand": "b"}], "capacity": "c"},
    ),
    (lambda a, b, c: cutoff.no_overlap([(a, 2)]), {"boxes": [{"origin": ["a"], "size": [2]}]}),
    (
        lambda a, b, c: cutoff.no_overlap([((a, 0), (2, c))]),
        {"boxes": [{"origin": ["a", 0], "size": [2, "c"]}]},
    ),
    (lambda a, b, c: cutoff.table([a, b], [(0, None)]), {"variables": ABC[:2], "allowed": [[0, None]]}),
    (lambda *x: cutoff.table(x, forbidden=[]), {"variables": ABC, "forbidden": [], "binds": "early"}),
    (
        lambda *x: cutoff.regular(x, [("on", 1, "on")], start="on", accept="on"),
        {
            "variables": ABC,
            "start": "on",
            "accept": ["on"],
            "transitions": [["on", 1, "on"]],
            "binds": "early",
        },
    ),
    (lambda a, b, c: cutoff.lex([[a], [b]], strict=True), {"rows": [["a"], ["b"]], "strict": True}),
    (lambda a, b, c: cutoff.inverse([a], [b], offset=1), {"variables": ["a"], "inverse": ["b"], "offset": 1}),
    (lambda *x: cutoff.circuit(x), {"variables": ABC}),
    (
        lambda a, b, c: cutoff.linear(2 * a + 1 < b),
        {"variables": ABC[:2], "coefficients": [2, -1], "op": "<", "rhs": -1},
    ),
    (lambda a, b, c: c == cutoff.element([a, 5], b), {"array": ["a", 5], "index": "b", "value": "c"}),
    (lambda a, b, c: a < b, {"expr": "a < b"}),
]


def test_every_type_of_constraint_can_be_written(model, abc):
    for make, _ in GLOBALS:
        model.add(make(*abc), penalty=2, name="n", meta={"row": 4})
    constraints = written(model)
    assert {each.pop("type") for each in constraints} == set(TYPES)
    assert constraints == [fields | {"penalty": 2, "name": "n", "meta": {"row": 4}} for _, fields in GLOBALS]


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda a, b, c: a + 2 <= b, ["a + 2 <= b"]),
        (lambda a, b, c: (a < b) & (b < c), ["a < b", "b < c"]),
        (lambda a, b, c: c >= cutoff.maximum(a, b + 1), ["a <= c", "b + 1 <= c"]),
        (lambda a, b, c: cutoff.minimum(a, b) > 0, ["0 < a", "0 < b"]),
        (lambda a, b, c: (a == 0) | (b == c), ["a == 0 or b == c"]),
        (lambda a, b, c: [sum([]) <= 1, sum([]) >= 1], ["True", "False"]),
        (
            lambda a, b, c: 2 * (a + b) <= c + 1,
            [{"type": "linear", "variables": ABC, "coefficients": [2, 2, -1], "op": "<=", "rhs": 1}],
        ),
        (
            lambda *x: sum(each == 2 for each in x) < 2,
            [{"type": "count", "variables": ABC, "values": [2], "max": 1}],
        ),
        (
            lambda *x: 5 - sum(2 * each.is_in([1, 2]) for each in x) < 2,
            [{"type": "count", "variables": ABC, "values": [1, 2], "sizes": [2, 2, 2], "min": 4}],
        ),
        (
            lambda a, b, c: (a == 1) + (b == 2) + (c == 1) <= 1,
            [{"type": "expr", "expr": "(a == 1) + (b == 2) + (c == 1) <= 1", "binds": "early"}],
        ),
    ],
)
def test_a_condition_becomes_the_constraints_that_say_it_best(model, abc, make, expected):
    model.add(make(*abc))
    assert written(model) == expected


@pytest.mark.parametrize("op", ["lt", "le", "eq", "ne", "gt", "ge"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_sum_of_matches_means_the_same_as_a_count(model, abc, op, sign):
    model.add(getattr(sign * sum(k * (x == 1) for k, x in enumerate(abc, 1)), f"__{op}__")(sign * 3))
    instance = parse_instance(model.to_dict())
    for values in product(range(2), repeat=3):
        holds = getattr(sign * sum(k * x for k, x in enumerate(values, 1)), f"__{op}__")(sign * 3)
        assert (not violations(instance, dict(zip(ABC, values, strict=True)))) == holds


@pytest.mark.parametrize(("binds", "consistent"), [(None, False), ("whole", True)])
def test_a_blank_does_not_hide_a_cap(model, binds, consistent):
    days = model.array("day", 4, ["off", "long"])
    hours = model.data("hours", {"off": 0, "long": 12})
    model.add(sum(hours[day] for day in days) <= 24, binds=binds)
    three_long_days = {day.name: "long" for day in days[:3]}
    assert (not violations(parse_instance(model.to_dict()), three_long_days)) == consistent


def test_a_soft_comparison_costs_once_and_a_soft_linear_by_the_unit(model, abc):
    model.add(sum(abc) <= 1, penalty=10)
    model.add(cutoff.all_of(x == 0 for x in abc), penalty=100)
    model.add(cutoff.linear(sum(abc) <= 1), penalty=1)
    assert price(parse_instance(model.to_dict()), dict.fromkeys(ABC, 2)).cost == 10 + 100 + 5


def test_a_blank_does_not_hide_a_cost(model, abc):
    a, b, c = abc
    model.minimize(10 * cutoff.maximum(a + 3, b + 5) + 2 * (a + c) + 1, name="end")
    model.maximize(-cutoff.maximum(a, b))
    assert price(parse_instance(model.to_dict()), {"a": 2}).cost == 50 + 4 + 1 + 2


def test_all_different_takes_expressions_and_constants(model, abc):
    a, b, _ = abc
    model.add(cutoff.all_different([a // 2, b + 1, 1], except_values=[0]))
    assert written(model) == [
        "a // 2 != b + 1 or a // 2 in [0]",
        "a // 2 != 1 or a // 2 in [0]",
        "b + 1 != 1 or b + 1 in [0]",
    ]


def test_named_axes_become_tags(model):
    model.array(
        "shift",
        {"nurse": ["Mei Ling"], "day": [date(2027, 3, 1)]},
        iter(["off", "day"]),
        weight=lambda nurse, day: day.month,
        group=lambda nurse, day: nurse,
        tags={"wards": (7.0, 8)},
    )
    model.label("shift", {"day": "Day"})
    model.view(rows="nurse", columns="day", show="shift", totals={"Hours": {"day": 8}})
    parse_instance(model.to_dict())
    assert model.to_dict() == {
        "variables": [
            {
                "name": "shift[Mei Ling][2027-03-01]",
                "domain": ["off", "day"],
                "weight": 3,
                "group": "Mei Ling",
            }
            | {"role": "shift", "tags": {"nurse": "Mei Ling", "day": "2027-03-01", "wards": [7, 8]}}
        ],
        "labels": {"shift": {"day": "Day"}},
        "views": [{"rows": "nurse", "columns": "day", "show": "shift", "totals": {"Hours": {"day": 8}}}],
    }


def test_arrays_are_indexed_by_key_and_sliced_by_position(model):
    x = model.array("x", (["Ann", "Ben"], range(1, 4), 2), range(9))
    assert x["Ben", 1, -1] is x["Ben"][1][1] is x[:, 1]["Ben", 1] is x[1:, :, 1].flat[0]
    assert [each.name for each in x["Ann", 1:, 0]] == ["x[Ann][2][0]", "x[Ann][3][0]"]
    pairs = model.array("pair", [(1, 2), (2, 1)], [0, 1])
    assert pairs[2, 1] is pairs.flat[1]


def test_operators_apply_to_each_item_of_an_array(model):
    x, y = model.array("x", 3, range(3)), model.var("y", range(3))
    keyed = model.array("k", ["p", "q"], [0, 1])
    model.add(
        x[1:] > x[:-1], y != 2 - x[:1], (keyed * {"q": 5, "p": 3}).sum() <= 4, ~x[:1].is_in([2]) | keyed[:1]
    )
    assert written(model) == [
        "x[1] > x[0]",
        "x[2] > x[1]",
        "-x[0] + 2 != y",
        "3 * k[p] + 5 * k[q] <= 4",
        "not x[0] in [2] or k[p]",
    ]


def test_a_variable_can_index_arrays_and_data(model):
    x, who = model.array("x", (["Ann", "Ben"], 2), range(4)), model.var("who", ["Ben", "Cy", "Ann"])
    day = model.var("day", range(2))
    wage = model.data("wage", {"Ann": [5, 1], "Ben": [2, 7]})
    model.add(cutoff.all_different(x), x[who, day] == 3, wage[who][day] == wage["Ben", 0], x["Ann"] == [1, 0])
    result = model.solve(max_solutions=None)
    assert result.solution_count == 1
    assert result[[who, day, x, wage[who, day] + 1]] == ["Ben", 0, {"Ann": [1, 0], "Ben": [3, 2]}, 3]


def test_an_item_chosen_by_a_key_can_be_minimised(model):
    load, who = model.array("load", ["Ann", "Ben", "Cy"], range(9)), model.var("who", ["Cy", "Ann"])
    model.minimize(load[who])
    instance, loads = parse_instance(model.to_dict()), {"load[Ann]": 1, "load[Ben]": 2, "load[Cy]": 3}
    assert [price(instance, loads | {"who": name}).cost for name in who.domain] == [3, 1]


def test_what_is_handed_in_or_out_is_a_copy(model):
    seats = [1, 2]
    model.data("seats", seats)
    seats.append(3)
    model.to_dict()["data"]["seats"].append(4)
    assert model.to_dict()["data"] == {"seats": [1, 2]}
