"""What is unmet, and warnings."""

import json
from pathlib import Path

import pytest

from solver.model.findings import examine
from solver.model.instance import parse_instance
from solver.model.slips import find_warnings

VARIABLES = {
    **{name: [0, 1, 2] for name in "abc"},
    "lecture": ["Mon", "Tue", "Wed", "Thu"],
    "exam": ["Mon", "Tue", "Wed", "Thu"],
    "host": ["Ana", "Ben"],
    "guest": ["Ben", "Chloe"],
}
ROW = {"variables": list("abc")}
NO_TWOS = {"type": "regular", **ROW, "start": 0, "accept": [0], "transitions": [[0, 0, 0], [0, 1, 0]]}
DAYS = {"type": "agenda", "tasks": [{"start": name} for name in "abc"], "day_length": 1, "measure": "days"}


@pytest.mark.parametrize(
    ("constraint", "given", "short_by"),
    [
        (NO_TWOS, {"a": 2}, [None]),
        (NO_TWOS, {"a": 1}, []),
        (NO_TWOS | {"penalty": 1}, {"a": 2}, []),
        (NO_TWOS | {"binds": "early"}, {"a": 2}, []),
        (NO_TWOS | {"variables": list("aba")}, {"a": 2}, []),
        ({"type": "table", **ROW, "allowed": [[0, 1, 2]]}, {"b": 0}, [None]),
        ({"type": "table", **ROW, "allowed": []}, {}, []),
        ("a + b + c <= 1", {"a": 2}, [None]),
        ("a + b <= 1", {"a": 2}, []),
        ("a + b <= c", {"a": 2}, []),
        ("a + b + c >= 5", {"a": 2}, [3]),
        ("3 < a + b + c <= 5", {"a": 2}, [2]),
        ("(a == 1) + (b == 1) >= 2", {"a": 1}, [1]),
        ("a >= 1", {}, []),
        ({"type": "count", **ROW, "values": [1], "min": 2}, {}, [2]),
        ({"type": "count", **ROW, "values": [1], "min": 2}, {"a": 1, "b": 1}, []),
        ({"type": "count", **ROW, "values": [1], "min": 1, "window": 2}, {"b": 0}, [2]),
        ({"type": "linear", **ROW, "op": "==", "rhs": 4}, {"a": 1}, [3]),
        ({"type": "linear", **ROW, "coefficients": [-1, -1, -1], "op": "<=", "rhs": -4}, {"a": 1}, [3]),
        ({"type": "linear", **ROW, "coefficients": [1, -1, 0], "op": ">=", "rhs": 1}, {"b": 0}, []),
        ({"type": "distinct", **ROW, "min": 3}, {"a": 1}, [2]),
        ({"type": "runs", **ROW, "values": [1], "min": 2}, {"b": 1}, [1]),
        (DAYS | {"min": 3}, {"a": 1, "b": 2}, [1]),
    ],
)
def test_unmet(constraint, given, short_by):
    findings = examine(parse_instance({"variables": VARIABLES, "constraints": [constraint]}), given)
    assert [unmet.short_by for unmet in findings.unmet] == short_by


def test_the_findings_of_a_plan_made_elsewhere():
    constraints = ["a != b", {"expr": "a > 1", "penalty": 4}, {"name": "cover", "expr": "a + b + c >= 3"}]
    instance = parse_instance({"variables": VARIABLES, "constraints": constraints, "maximize": "a + c"})
    findings = examine(instance, {"a": 1, "b": 1, "c": 9})
    assert (findings.consistent, findings.assigned, findings.cost, findings.objective) == (False, 2, 3, 1)
    assert [violation.constraint for violation in findings.violations] == [None, 0]
    assert [unmet.model_dump() for unmet in findings.unmet] == [
        {"constraint": 2, "name": "cover", "short_by": 1}
    ]


def warnings(**keys):
    return find_warnings(parse_instance({"variables": VARIABLES} | keys))


HOSTS = {"variables": ["host"]}


@pytest.mark.parametrize(
    ("constraint", "pointer", "words"),
    [
        ({"type": "count", **HOSTS, "values": ["Anna"], "max": 0}, "/values/0", 'did you mean "Ana"?'),
        (
            {
                "type": "count",
                **HOSTS,
                "values": ["Ana"],
                "max": 12,
                "window": 2,
                "sizes": [12],
                "history": ["Ana"],
            },
            "/history",
            'use "value_sizes"',
        ),
        ({"type": "runs", **HOSTS, "values": ["Ben", "Anna"], "max": 1}, "/values/1", 'did you mean "Ana"?'),
        (
            {"type": "all_different", **HOSTS, "except": ["nobody"]},
            "/except/0",
            'the values are "Ana", "Ben"',
        ),
        ({"type": "table", "variables": ["a", "host"], "forbidden": [[0, "Mon"]]}, "/forbidden/0/1", '"Mon"'),
        (NO_TWOS | HOSTS | {"transitions": [[0, "Bem", 0]]}, "/transitions/0/1", 'did you mean "Ben"?'),
        ("a == 1 or 'Anna' != host", "", '"host" never takes "Anna"'),
        ("exam not in ['Mon', 'Tues']", "", 'did you mean "Tue"?'),
        ("host == ('Anna' if a else 'Ben')", "", 'did you mean "Ana"?'),
        (
            "lecture < exam",
            "",
            'puts "Thu" before "Wed"; for the order in which the domain lists them, use rank',
        ),
        ("max(lecture, exam) == 'Wed'", "", "rank(lecture)"),
        ("pay[host] > 0", "", 'pay has the key "Anna", but none for "Ana"'),
        ({"type": "count", **ROW, "values": [1], "max": 1, "window": 4}, "/window", "asks nothing"),
    ],
)
def test_a_slip_is_reported_once(constraint, pointer, words):
    first, *others = warnings(
        constraints=["a != b", constraint, constraint], data={"pay": {"Anna": 1, "Ben": 2}}
    )
    assert first.pointer == "/constraints/1" + pointer
    assert words in first.detail
    assert len(others) == (pointer in ("/window", "/history"))


def test_slips_in_an_objective():
    assert [warning.pointer for warning in warnings(minimize="host == 'Anna'")] == ["/minimize"]
    assert [warning.pointer for warning in warnings(maximize=["a", "exam > 'Tue'"])] == ["/maximize/1"]


@pytest.mark.parametrize(
    "constraint",
    ["rank(lecture) < rank(exam)", "host < guest", "host != 'Chloe'", "a != 7", "lecture != exam"],
)
def test_sound_input_gets_no_warning(constraint):
    assert warnings(constraints=[constraint]) == []


@pytest.mark.parametrize(("first", "second"), [("Maths 1", "maths1"), (1, "1")])
def test_groups_that_look_alike(first, second):
    keyed = {
        name: {"domain": [0], "group": group}
        for name, group in zip("abc", [first, first, second], strict=True)
    }
    assert [warning.pointer for warning in warnings(variables=keyed)] == ["/variables/c/group"]
    listed = [{"name": name, **rest} for name, rest in keyed.items()]
    assert [warning.pointer for warning in warnings(variables=listed)] == ["/variables/2/group"]


def test_the_examples_get_no_warning():
    examples = [
        json.loads(path.read_bytes()) for path in (Path(__file__).parents[3] / "examples").glob("*.json")
    ]
    instances = [parse_instance(example) for example in examples if "variables" in example]
    assert instances
    assert [warning for instance in instances for warning in find_warnings(instance)] == []
