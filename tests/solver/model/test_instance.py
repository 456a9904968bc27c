import copy
import gc
import json
import random
import re
from itertools import pairwise
from pathlib import Path

import jsonschema_rs
import pytest

from solver.model import limits
from solver.model.check import violations
from solver.model.constraints import TYPES, AllDifferent, Table
from solver.model.errors import MAX_MISTAKES, InputError
from solver.model.instance import Instance, Variable, parse_instance, restore_instance

EVERYTHING = {
    "$schema": "instance.json",
    "name": "everything",
    "meta": {"term": [1, None]},
    "variables": [
        {"name": "a", "domain": [3, 1, 0], "weight": 2, "group": 1, "meta": "kept"},
        {"name": "b", "domain": {"min": 0, "max": 3}},
        {"name": "s", "domain": ["y", "x"]},
    ],
    "constraints": [
        "a != b",
        {"type": "expr", "expr": "s == 'x'", "name": "named"},
        {"type": "table", "variables": ["a", "s"], "allowed": [[1, None], [3, "x"]]},
        {"type": "element", "array": [1, "a"], "index": "b", "value": 2},
        {"type": "regular", "variables": ["a"], "start": "p", "accept": [1], "transitions": [["p", 1, 1]]},
        {"type": "lex", "rows": [["a"], ["b"]], "strict": True},
        {"type": "inverse", "variables": ["a"], "inverse": ["b"], "offset": 1},
        {"type": "all_different", "variables": ["a", "b"], "offsets": [0, 1], "except": [0]},
        {"type": "no_overlap", "boxes": [{"origin": ["a"], "size": [2]}, {"origin": [0], "size": ["b"]}]},
        {"type": "cumulative", "tasks": [{"start": "a", "duration": 2, "demand": "b"}], "capacity": 1},
        {"type": "count", "variables": ["a"], "values": [3], "min": 0, "max": 1, "sizes": [2]},
        {"type": "linear", "variables": ["a", "b"], "coefficients": [1, -1], "op": "<=", "rhs": 2},
        {"type": "circuit", "variables": ["a", "b"]},
        {"type": "distinct", "variables": ["a", "b"], "max": 1, "penalty": 2},
        {"type": "runs", "variables": ["a", "b"], "values": [1], "min": 2, "open_ends": False},
        {"type": "agenda", "tasks": [{"start": "a"}], "day_length": 2, "measure": "gaps", "max": 0},
    ],
}


def test_round_trip():
    instance = parse_instance(EVERYTHING)
    assert {constraint.type for constraint in instance.constraints} == set(TYPES)
    assert restore_instance(instance.to_data()) == parse_instance(instance.to_data())
    data = json.loads(json.dumps(instance.to_data()))
    assert data["constraints"] == EVERYTHING["constraints"]
    assert parse_instance(data) == instance == Instance.model_validate_json(instance.model_dump_json())
    assert parse_instance(instance) is instance
    assert instance.positions == {"a": 0, "b": 1, "s": 2}
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("domain", "values"),
    [
        ([3, 1, 3.0, 12345678], (1, 3, 12345678)),
        (["b", "a", "b"], ("b", "a")),
        (["e\u0301", "é"], ("é",)),
        ({"min": 1.0, "max": 10**6}, range(1, 10**6 + 1)),
        ({"domain": [2], "weight": 3}, (2,)),
        ([], ()),
        (range(5), range(5)),
        (range(6, 0, -3), (3, 6)),
        ({"b", "a"}, ("a", "b")),
    ],
)
def test_domains(domain, values):
    assert parse_instance({"variables": {"x": domain}}).variables[0].values == values


def test_untidy_input_is_the_same_instance():
    clean = {
        "variables": [{"name": "é", "domain": [1, 2]}],
        "constraints": [
            {"type": "all_different", "variables": ["é"]},
            {"type": "table", "variables": ["é"], "allowed": [[1]]},
            {"type": "circuit", "variables": ["é"]},
            "é > 0",
        ],
    }
    untidy = {
        "name": None,
        "variables": {"e\u0301": {"domain": (2.0, 1), "weight": None, "group": None}},
        "constraints": (
            {"type": "AllDifferent", "variables": ("e\u0301",), "except": None, "name": None},
            {"type": "TABLE", "variables": ["é"], "allowed": [(1.0,)], "forbidden": None},
            {"type": "circuit", "variables": ["é"], "offset": None},
            {"expr": "e\u0301 > 0"},
        ),
    }
    assert json.dumps(parse_instance(untidy).to_data()) == json.dumps(clean)


def test_models_are_validated_as_fully_as_data():
    variables = [Variable(name="a", domain=[1])]
    built = Instance(variables=variables, constraints=[AllDifferent(variables=["a"], except_=[1]), "a > 0"])
    assert built.constraints[1].scope() == ("a",)
    for constraint in (Table(variables=["a"], allowed=[[1, 2]]), AllDifferent(variables=["b"])):
        with pytest.raises(ValueError, match="/constraints/0"):
            Instance(variables=variables, constraints=[constraint])
        with pytest.raises(InputError, match="/constraints/0"):
            parse_instance(built.model_copy(update={"constraints": [constraint]}))


@pytest.mark.parametrize(
    ("variables", "pointer", "words"),
    [
        ({"x": [1, True]}, "/x/1", "not true"),
        ({"x": [1.5]}, "/x/0", "not 1.5"),
        ({"x": [float("nan")]}, "/x/0", "not NaN"),
        ({"a/b": [1, "2"]}, "/a~1b/1", "cannot share a domain"),
        ({"x": {"min": 3, "max": 1}}, "/x", "min (3) is above max (1)"),
        ({"x": {"min": "1", "max": 3}}, "/x/min", "drop the quotes"),
        ({"x": {"min": 1, "mx": 3}}, "/x/mx", 'did you mean "max"?'),
        ({"x": {"min": 0, "max": 10**6}}, "/x", "1,000,001 values: the limit is 1,000,000"),
        ({"x": {"min": 0, "max": 10**5000}}, "/x/max", "CUTOFF_MAX_INTEGER"),
        ({"x": [-(10**15) - 1, 0]}, "/x", "CUTOFF_MAX_INTEGER"),
        ({"x": range(0, 10**30, 2)}, "/x", "CUTOFF_MAX_DOMAIN_SIZE"),
        ({"x": 5}, "/x", "expected a list of values or a range"),
        ({"x": ["\ud800"]}, "/x/0", "surrogate"),
        ({"x\0": [1]}, "/x\\x00", "NUL"),
        ({"": [1]}, "/", "cannot be empty"),
        ({"é": [1], "e\u0301": [1]}, "/e\u0301", "declared twice"),
        ({"x": {"domain": [1], "weight": 0}}, "/x/weight", "at least 1"),
        ({"x": {"domain": [1], "meta": [float("inf")]}}, "/x/meta", "Infinity"),
        ([{"name": "x", "domian": [1]}], "/0/domian", 'did you mean "domain"?'),
        ([{"name": "x"}], "/0", '"domain" is missing'),
        (["x"], "/0", "expected an object"),
        (None, "", "expected a list of variables"),
        ({f"x{i}": {"domain": [1], "weight": 10**15} for i in range(1001)}, "", "weights add up"),
    ],
    ids=lambda value: ascii(value)[:20] if isinstance(value, str) else "",
)
def test_bad_variables(refusal, variables, pointer, words):
    [mistake] = refusal({"variables": variables})
    assert mistake.pointer == "/variables" + pointer
    assert words in mistake.detail


@pytest.mark.parametrize(
    ("index", "change", "pointer", "words"),
    [
        (2, {"type": "tabel"}, "/type", 'did you mean "table"?'),
        (2, {"type": None}, "", 'needs a "type"'),
        (2, {"forbidden": []}, "", "exactly one"),
        (2, {"allowed": [["3", "x"]]}, "/allowed/0/0", '"a" takes integers, not "3"; drop the quotes'),
        (2, {"allowed": [[1, 1]]}, "/allowed/0/1", '"s" takes strings, not 1'),
        (2, {"allowed": [[1]]}, "/allowed/0", "expected 2 items"),
        (2, {"allowed": [[10**16, "x"]]}, "/allowed/0/0", "CUTOFF_MAX_INTEGER"),
        (2, {"allowed": [[1, "x"]] * 250 + [[True, "x"]]}, "/allowed/250/0", "not true"),
        (2, {"variables": ["a", "S"]}, "/variables/1", 'did you mean "s"?'),
        (2, {"variables": "as"}, "/variables", "expected a list"),
        (3, {"index": "s"}, "/index", "integer variable is needed"),
        (3, {"value": "s"}, "/value", "holds integers"),
        (3, {"array": [1, "s"]}, "/array/1", "cannot be compared"),
        (4, {"transitions": [[0, 1]]}, "/transitions/0", "[state, value, next state]"),
        (4, {"transitions": [[0, "1", 0]]}, "/transitions/0/1", "take integers"),
        (5, {"rows": [["a"], []]}, "/rows/1", "as in the first row"),
        (6, {"inverse": []}, "/inverse", "one per variable"),
        (7, {"offsets": [1]}, "/offsets", "one per variable"),
        (7, {"except": ["0"]}, "/except/0", "take integers"),
        (7, {"variables": ["a", "s"], "offsets": None}, "/variables/1", "cannot be compared"),
        (8, {"boxes": [{"origin": ["a"], "size": [-1]}]}, "/boxes/0/size/0", "0 or more"),
        (8, {"boxes": [{"origin": ["a"], "size": [1, 1]}]}, "/boxes/0/size", "one per dimension"),
        (8, {"boxes": [{"origin": ["q"], "size": [1]}]}, "/boxes/0/origin/0", "unknown variable"),
        (8, {"boxes": [{"origin": [], "size": []}]}, "/boxes/0/origin", "at least one dimension"),
        (9, {"capacity": -1}, "/capacity", "0 or more"),
        (9, {"tasks": [{"start": 0, "duration": 1, "demand": 10**15}] * 5000}, "/tasks", "2^62"),
        (10, {"min": None, "max": None}, "", '"min", "max" or both'),
        (10, {"min": 2}, "/min", "above max"),
        (10, {"sizes": [-1]}, "/sizes/0", "0 or more"),
        (11, {"op": "="}, "/op", "=="),
        (11, {"variables": ["a", "s"]}, "/variables/1", "integer variable is needed"),
        (11, {"variables": ["a"] * 2000, "coefficients": [10**15] * 2000}, "", "2^62"),
        (12, {"offset": 0.5}, "/offset", "expected an integer"),
    ],
)
def test_bad_constraints(refusal, index, change, pointer, words):
    [mistake] = refusal({**EVERYTHING, "constraints": [{**EVERYTHING["constraints"][index], **change}]})
    assert mistake.pointer == "/constraints/0" + pointer
    assert words in mistake.detail


def test_rows_that_passed_once_are_checked_again_for_other_columns(refusal):
    scopes = (["a", "b"], ["b", "a"], ["a", "s"], ["a"])
    tables = [{"type": "table", "variables": scope, "allowed": [[1, 1]]} for scope in scopes]
    mistakes = refusal({**EVERYTHING, "constraints": tables})
    assert [m.pointer for m in mistakes] == ["/constraints/2/allowed/0/1", "/constraints/3/allowed/0"]


def test_one_reply_lists_every_mistake_and_no_echo_of_one(refusal):
    data = {"nmae": "x", "variables": {"a": [1.5], "b": [1]}, "constraints": ["a < b", "b =", 7, "c > 0"]}
    pointers = [mistake.pointer for mistake in refusal(data)]
    assert pointers == ["/nmae", "/variables/a/0", "/constraints/1", "/constraints/2", "/constraints/3"]


@pytest.mark.parametrize(
    "data",
    [
        {"variables": [None] * 10_000},
        {"variables": {"x": [True] * 10_000}},
        {"variables": {}, "constraints": [f"x{i} > 0" for i in range(10_000)]},
        {
            "variables": {},
            "constraints": [{"type": "table", "variables": [], "allowed": [[True] * 300] * 300}],
        },
        {"variables": {}, "constraints": [{"type": "lex", "rows": [["x"] * 10_000]}]},
    ],
)
def test_the_list_of_mistakes_is_bounded(refusal, data):
    assert len(refusal(data)) == MAX_MISTAKES


@pytest.mark.parametrize("setting", ["VARIABLES", "CONSTRAINTS", "DOMAIN_SIZE", "TOTAL_VALUES", "INTEGER"])
def test_limits_are_settings(refusal, monkeypatch, setting):
    monkeypatch.setenv(f"CUTOFF_MAX_{setting}", "2")
    assert f"the limit is 2 (CUTOFF_MAX_{setting})" in refusal(EVERYTHING)[0].detail


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("CUTOFF_MAX_NESTING", "5000")
    with pytest.raises(RuntimeError, match="CUTOFF_MAX_NESTING must be a whole number from 1 to 250"):
        limits.current()


def places(data):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(item, dict | list):
            yield from places(item)


def test_damaged_instances_are_refused_in_plain_words_or_can_be_checked():
    rng = random.Random(0)
    junk = [
        None,
        True,
        -1,
        0,
        1.5,
        10**20,
        "",
        "a",
        "s",
        "\0",
        "\udc00",
        [],
        [[]],
        ["a"],
        {},
        {"\udc00": 1},
        {1: 2},
    ]
    accepted = 0
    for _ in range(1000):
        data = copy.deepcopy(EVERYTHING)
        holder, key = rng.choice(list(places(data)))
        holder[key] = copy.deepcopy(rng.choice(junk))
        if rng.random() < 0.1:
            del holder[key]
        try:
            instance = parse_instance(data)
        except InputError as error:
            assert error.errors
            for noise in (b"Input should", b"<quick>", b"<tolerant>", b"\0"):
                assert noise not in str(error).encode()
            continue
        accepted += 1
        assert (
            parse_instance(json.loads(json.dumps(instance.to_data(), ensure_ascii=False).encode()))
            == instance
        )
        violations(instance, {v.name: rng.choice(v.values) for v in instance.variables if v.values})
    assert 50 < accepted < 750


@pytest.mark.parametrize("mode", ["validation", "serialization"])
def test_the_schema_describes_every_form_and_field(mode):
    schema = Instance.model_json_schema(mode=mode)
    validator = jsonschema_rs.validator_for(schema)
    validator.validate(parse_instance(EVERYTHING).to_data())
    validator.validate(EVERYTHING)
    validator.validate(
        {"variables": {"a": [], "b": {"min": 1, "max": 2}, "c": {"domain": ["x"], "weight": None}}}
    )
    validator.validate({"variables": [], "constraints": [{"expr": "1"}]})
    assert not validator.is_valid({"variables": {"a": [1, "x"]}})
    assert not validator.is_valid({"variables": [], "constraints": [{"variables": []}]})
    assert not validator.is_valid({"variables": [], "constraints": [{"type": "lex", "rows": [], "x": 1}]})
    for model in (schema, *schema["$defs"].values()):
        assert all(field["description"] for field in model["properties"].values())


def test_a_flood_of_unknown_keys_is_one_mistake(refusal):
    [mistake] = refusal({"variables": [], **{f"x{i}": 1 for i in range(100_001)}})
    assert "100,001 unknown keys" in mistake.detail


def test_the_manual_shows_valid_instances():
    page = (Path(__file__).parents[3] / "docs" / "instance-format.md").read_text(encoding="utf-8")
    examples = [parse_instance(json.loads(block)) for block in re.findall(r"```json\n(.*?)```", page, re.S)]
    assert {constraint.type for example in examples for constraint in example.constraints} == set(TYPES)
    assert all(f"`CUTOFF_{limit.upper()}`" in page for limit in vars(limits.current()))


@pytest.mark.parametrize(
    "second",
    [
        {"name": "b", "domain": [True]},
        {"name": "a", "domain": [1]},
        {"name": "", "domain": [1]},
        {"name": "b\0", "domain": [1]},
        {"name": "b", "domian": [1]},
    ],
)
def test_a_domain_that_was_read_before_hides_no_mistake(second):
    with pytest.raises(InputError):
        parse_instance({"variables": [{"name": "a", "domain": [1]}, second]})


@pytest.mark.parametrize("name", ["costs", "planning-rules"])
def test_the_pages_on_costs_and_rules_show_valid_instances(name):
    page = (Path(__file__).parents[3] / "docs" / f"{name}.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```json\n(.*?)```", page, re.S)
    assert parse_instance(json.loads(example)).constraints


def test_the_quick_paths_read_what_the_general_ones_do():
    names = ["a", "b", "é", "x[1]", *(f"v{number}" for number in range(60))]
    extras = [{}, {}, {"weight": 2}, {"group": "g"}, {"group": 3, "weight": 4}, {"meta": 1}, {"weight": None}]
    variables = [{"name": name, "domain": [0, 1], **extras[place % 7]} for place, name in enumerate(names)]
    texts = [f"{one} {op} {other}" for one, other in pairwise([*names, "v59"]) for op in ("!=", "<", "//")]
    quick = parse_instance({"variables": variables, "constraints": texts})
    general = parse_instance(
        {
            "variables": [Variable(**item) for item in variables],
            "constraints": [{"expr": text} for text in texts],
        }
    )
    assert len(quick.pairs.others) < 20 < len(general.pairs.others)
    assert quick.to_data() == general.to_data()
    assert [c.scope() for c in quick.constraints] == [c.scope() for c in general.constraints]
    assignment = {name: place % 3 % 2 for place, name in enumerate(names) if place % 5}
    assert violations(quick, assignment) == violations(general, assignment) != []
