import orjson
import pytest

from solver.model.display.entries import find_entries
from solver.model.display.labels import Labels
from solver.model.errors import InputError
from solver.model.instance import parse_instance
from tests.solver.views.examples import SCHOOL, WARD


@pytest.mark.parametrize("given", [SCHOOL, WARD])
def test_the_declaration_is_kept_when_an_instance_is_stored(given):
    instance = parse_instance(given)
    stored = parse_instance(orjson.loads(orjson.dumps(instance.to_data())))
    assert (stored.labels, stored.views, stored.variables) == (
        given["labels"],
        instance.views,
        instance.variables,
    )
    assert parse_instance(instance.model_dump()).views == instance.views


def test_labels_in_each_form():
    labels = Labels(SCHOOL["labels"] | {"shift": {"N": "Night", "-1": "None"}})
    pairs = [("time", 4), ("day", 1), ("room", 1), ("shift", "N"), ("shift", -1), ("shift", 3), ("time", 6)]
    assert [labels.text(*pair) for pair in pairs] == ["Tue 10:00", "Tue", "Lab 1", "Night", "None", "3", "6"]
    assert [labels.join("time", labels.split("time", time)) for time in range(6)] == list(range(6))


def test_a_repeated_role_splits_a_group_and_helpers_are_in_no_entry():
    roles = {"t1": "time", "t2": "time", "room": "room", "end": None}
    variables = {name: {"domain": [0], "group": "g", "role": role} for name, role in roles.items()}
    entries = find_entries(parse_instance({"variables": variables}).variables)
    assert [(entry.name, entry.variables) for entry in entries] == [
        ("t1", {"time": "t1", "room": "room"}),
        ("t2", {"time": "t2", "room": "room"}),
    ]


def view(**keys):
    return {"views": [{"rows": "nurse", "columns": "day"} | keys]}


def tagged(tags):
    return {"variables": {"a": {"domain": [1], "tags": tags}}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (view(rows="nures"), '/views/0/rows: unknown field "nures"; did you mean "nurse"'),
        (view(colums="day"), '/views/0/colums: unknown key "colums"; did you mean "columns"'),
        (view(each="day"), "/views/0: .* need different fields"),
        (view(empty="Off"), '/views/0/empty: no variable takes "Off"'),
        (view(totals={"Hours": {"night": 12}}), '/views/0/totals: sums need "show"'),
        (view(show="shift", totals={"Hours": {"nite": 12}}), '/totals/Hours/nite: .* did you mean "night"'),
        (view(show="shift", totals={"Hours": {"night": 7.5}}), "/totals/Hours/night: expected an integer"),
        ({"labels": {"days": ["Sat"]}}, '/labels/days: unknown role or tag "days"; did you mean "day"'),
        ({"labels": {"day": ["Sat"]}}, 'for the integers 0 to 0, but the day of "ana_1" can be 1'),
        ({"labels": {"day": ["S", "s"]}}, '/labels/day/1: "s" also labels 0'),
        ({"labels": {"day": "Sat"}}, "/labels/day: expected a list like"),
        ({"labels": {"day": {"week": ["A"], "weekday": "x"}}}, "/labels/day/weekday: expected a list"),
        (tagged({"duration": "2"}), "/variables/a/tags/duration: a duration is a number of slots"),
        (tagged({"name": "Ana"}), "/variables/a/tags/name: .* choose another word"),
        (tagged(["9A"]), "/variables/a/tags: expected an object"),
    ],
)
def test_mistakes_are_named(change, message):
    with pytest.raises(InputError, match=message):
        parse_instance(WARD | change)


def test_a_time_and_a_room_in_different_groups_are_pointed_out():
    variables = {role: {"domain": [0], "role": role} for role in ("time", "room")}
    with pytest.raises(InputError, match='the same "group"'):
        parse_instance({"variables": variables, "views": [{"rows": "room", "columns": "time"}]})
