"""Amounts against naive definitions, and the two principles of partial assignments."""

import random

import pytest

from solver.model.check import violations
from solver.model.instance import parse_instance
from tests.solver.model import naive


@pytest.mark.parametrize("kind", naive.MAKERS)
def test_amounts_match_their_definitions_and_unassigning_breaks_nothing(kind):
    draw, seen = random.Random(kind), set()
    for _ in range(250 if kind in ("agenda", "count", "runs") else 60):
        data = {"type": kind, **naive.MAKERS[kind](draw)}
        base = {"variables": naive.VARIABLES, "data": naive.DATA}
        hard = parse_instance(base | {"constraints": [data]})
        soft = parse_instance(base | {"constraints": [data | {"penalty": 1}]})
        [constraint] = soft.constraints
        for _ in range(4):
            given = {name: draw.choice(values) for name, values in naive.VARIABLES.items()}
            was_consistent = False
            for name in [None, *draw.sample(naive.NAMES, 5)]:
                given.pop(name, None)
                amount = constraint.amount(given, soft.domains)
                binds = not constraint.scope() or given.keys() & set(constraint.scope())
                assert amount == (naive.amount(data, given) if binds else 0), (data, given)
                assert amount <= soft.cost_reach, (data, given)
                assert bool(violations(hard, given)) == bool(amount), (data, given)
                assert not violations(soft, given)
                assert not (was_consistent and amount), (data, given)
                was_consistent = not amount
                seen.add(bool(amount))
    assert seen == {True, False}


def amount(constraint, **given):
    variables = {name: {"min": -9, "max": 99} for name in "abcdefg"}
    instance = parse_instance({"variables": variables, "constraints": [constraint]})
    return instance.constraints[0].amount(given, instance.domains)


def test_six_days_in_a_row_are_broken_whatever_else_is_blank():
    rule = {"type": "runs", "variables": list("abcdefg"), "values": [1], "max": 5}
    assert amount(rule, **dict.fromkeys("abcdef", 1)) == 1
    assert amount(rule, **dict.fromkeys("abcefg", 1)) == 0


def test_an_agenda_takes_no_longer_for_longer_tasks():
    rule = {"type": "agenda", "tasks": [{"start": "a", "duration": 10**14}], "day_length": 10, "max": 4}
    assert amount(rule | {"measure": "days"}, a=-5) == 10**13 + 1 - 4
    assert amount(rule | {"measure": "load"}, a=-5) == 6 * (10**13 - 1) + 2


@pytest.mark.parametrize(
    ("text", "given", "broken"),
    [
        ("10 <= a + b <= 20", {"a": 30}, True),
        ("10 <= a + b <= 20", {"a": 29}, False),
        ("2 * (a + b) < c and a + c > 0", {"a": 59}, True),
        ("not a + b > 5", {"a": 15}, True),
        ("a + b - b == 3", {"a": 4}, True),
        ("a + b == 1000", {}, False),
    ],
)
def test_the_forms_that_bind_early(text, given, broken):
    assert amount({"expr": text, "binds": "early"}, **given) == broken
    assert amount({"expr": text}, **given) == 0


ROW = {"variables": ["a", "b"]}
AGENDA = {"type": "agenda", "tasks": [{"start": "a"}], "day_length": 4, "measure": "days", "max": 1}
COUNT = {"type": "count", **ROW, "values": [0, 1], "max": 1}


@pytest.mark.parametrize(
    ("constraint", "pointer", "words"),
    [
        ({"type": "distinct", **ROW}, "", 'a distinct needs "min", "max" or both'),
        ({"type": "distinct", "variables": ["a", "s"], "max": 1}, "/variables/1", "cannot be compared"),
        ({"type": "runs", **ROW, "values": [1], "min": -1}, "/min", "0 or more"),
        ({"type": "runs", **ROW, "values": ["1"], "min": 1}, "/values/0", "drop the quotes"),
        (AGENDA | {"min": 2}, "/min", "swap them"),
        (AGENDA | {"day_length": 0}, "/day_length", "at least 1"),
        (AGENDA | {"measure": "gap"}, "/measure", 'did you mean "gaps"'),
        (AGENDA | {"per_day": True}, "/per_day", '"gaps" only'),
        (AGENDA | {"tasks": [{"start": "s"}]}, "/tasks/0/start", "takes strings"),
        (AGENDA | {"tasks": [{"start": "z"}]}, "/tasks/0/start", "unknown variable"),
        (AGENDA | {"tasks": [{"start": "a", "duration": -1}]}, "/tasks/0/duration", "0 or more"),
        (COUNT | {"value_sizes": [1]}, "/value_sizes", "one per value"),
        (COUNT | {"values": [1, 1], "value_sizes": [1, 2]}, "/value_sizes/1", "listed twice"),
        (COUNT | {"sizes": [10**15, 1], "value_sizes": [1, 10**15]}, "/sizes", "2^62"),
        (COUNT | {"window": 0}, "/window", "at least 1"),
        (COUNT | {"history": [1]}, "/history", 'for a count with a "window"'),
        (COUNT | {"cyclic": True}, "/cyclic", 'for a count with a "window"'),
        (COUNT | {"window": 2, "history": ["1"]}, "/history/0", "drop the quotes"),
        (COUNT | {"window": 2, "history": [1], "cyclic": True}, "/history", "give only one"),
        (COUNT | {"window": 10**6, "cyclic": True}, "/window", "at most 120 long"),
        (
            {"type": "runs", "variables": ["s"], "values": ["x"], "max": 1, "history": ["X"]},
            "/history/0",
            '"x"?',
        ),
        (COUNT | {"binds": "early"}, "/binds", "unknown key"),
        (COUNT | {"penalty": 0}, "/penalty", "leave it out for a hard constraint"),
        (COUNT | {"penalty": 1.5}, "/penalty", "expected an integer"),
        (COUNT | {"penalty": 10**15, "sizes": [10**6, 1]}, "/penalty", "the cost could reach"),
        ({"expr": "a < 1 or b < 1", "binds": "early"}, "/binds", "compares sums"),
        ({"expr": "s == 'x'", "binds": "early"}, "/binds", "compares sums"),
        ({"expr": "a < b", "binds": "soon"}, "/binds", '"whole", "early"'),
    ],
)
def test_mistakes(refusal, constraint, pointer, words):
    [mistake] = refusal({"variables": {"a": [0, 1], "b": [0, 1], "s": ["x"]}, "constraints": [constraint]})
    assert mistake.pointer == "/constraints/0" + pointer
    assert words in mistake.detail
