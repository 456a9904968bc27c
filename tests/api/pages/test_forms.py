"""The forms as a browser without script sends them."""

import json
import secrets

import lxml.html
import pytest

from bench.service_stack import TINY, connect
from tests.api.pages.examples import TRIANGLE
from tests.api.pages.test_grids import page_of
from tests.api.pages.test_routes import BROWSER, job_at
from tests.api.pages.test_words import LESSONS, words

INSTANCE = {"file": ("Week 12.json", json.dumps(TINY).encode())}
PLAN = {"plan": ("plan.csv", b"a,2\n")}
AUTO_ON_OWN = {"source": "stored", "strategy": "auto"}


def send_again(client, reply, **changes):
    """Presses the button of the form that came back."""
    [form] = lxml.html.fromstring(reply.text).xpath("//main//form[@enctype]")
    fields = {}
    for name, value in form.form_values():
        fields.setdefault(name, []).append(value)
    return client.post(form.action, data=fields | changes)


def mistakes(reply):
    assert reply.status_code == 422
    return words(" ".join(lxml.html.fromstring(reply.text).xpath("//*[@role='alert'][not(@hidden)]//text()")))


def name_of(client, instance_id):
    return client.get(f"/v1/instances/{instance_id}").json()["name"]


def test_both_files_and_the_box_outlast_any_number_of_refusals(client):
    fields = {"instance": "typed", "plan_is": "pinned", "cores": "many"}
    refused = send_again(client, client.post("/", data=fields, files=INSTANCE | PLAN), cores="0")
    assert mistakes(refused).startswith("Cores: ") and "\ntyped</textarea>" in refused.text
    job = job_at(client, send_again(client, refused, cores=""))
    assert (job["pinned"], name_of(client, job["instance_id"])) == ({"a": 2}, "Week 12.json")


def test_a_file_that_is_mended_in_the_box_keeps_its_name_and_its_own_name_comes_first(client):
    refused = client.post("/", files={"file": ("mine.json", b'{"variables": 1}')})
    for own, name in (({}, "mine.json"), ({"name": "Ward 7"}, "Ward 7")):
        job = job_at(client, send_again(client, refused, instance=json.dumps(TINY | own)))
        assert name_of(client, job["instance_id"]) == name


def test_nothing_runs_without_a_plan_that_was_too_large_to_keep_or_was_never_chosen(client):
    refused = client.post("/", data={"cores": "x"}, files=INSTANCE | {"plan": ("big.csv", b" " * 9_000_000)})
    assert len(refused.text) < 100_000 and "Choose big.csv again" in mistakes(
        send_again(client, refused, cores="")
    )
    assert "none to pin" in mistakes(client.post("/", data={"plan_is": "pinned"}, files=INSTANCE))


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_file_s_own_options_hold_unless_others_are_typed(client, wrapped):
    own = {"time_limit": 2, "strategy": "lan"}
    file = {
        "file": (
            "own.json",
            json.dumps(own | ({"instance": TINY, "labels": {"a": "1"}} if wrapped else TINY)),
        )
    }
    for typed, expected in (({}, (2, "lan")), ({"time_limit": "3", "strategy": "auto"}, (3, "auto"))):
        job = job_at(client, client.post("/", data=typed | {"labels": "b"}, files=file))
        assert (job["time_limit"], job["strategy"]["name"]) == expected
        assert job["labels"] == {"b": ""} | ({"a": "1"} if wrapped else {})


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"value": "Tue"}, 'Pins: "Tue" has no variable beside it'),
        ({"variable": "m_1"}, 'Pins: "m_1" has no value beside it'),
        (
            {"variable": "maths,  9a (2)", "value": "mon", "pin": '["m_1",0]'},
            "Pins: One at a time: broken by Maths, 9A (1) = Mon; Maths, 9A (2) = Mon",
        ),
    ],
)
def test_half_a_pin_and_a_pin_that_clashes_are_refused(client, fields, said):
    assert mistakes(client.post(f"{page_of(client, instance=LESSONS)}/again", data=fields)).startswith(said)


def test_a_plan_that_was_checked_can_then_be_run(client):
    checked = client.post(f"{page_of(client, instance=TINY)}/check", data={"plan_is": "pinned"}, files=PLAN)
    assert "Check of plan.csv" in checked.text
    assert job_at(client, send_again(client, checked))["pinned"] == {"a": 2}


def test_a_form_is_held_while_its_key_is_asked_for(keyed_url, alice):
    with connect(keyed_url, headers=BROWSER, follow_redirects=True) as visitor:
        asked = visitor.post("/", data={"plan_is": "pinned", "labels": "held"}, files=INSTANCE | PLAN)
        asked_again = send_again(visitor, asked, key="wrong")
        assert asked_again.status_code == 401 and "wrong" not in asked_again.text
        job = alice.get(f"/v1{send_again(visitor, asked_again, key='alice-key').url.path}").json()
        assert (job["pinned"], job["labels"]) == ({"a": 2}, {"held": ""})
        visitor.post("/key/forget")
        asked = visitor.post(f"/jobs/{job['id']}/delete")
        assert send_again(visitor, asked, key="alice-key").url.path == f"/jobs/{job['id']}"


def test_limits_in_an_unticked_row_are_refused_unless_they_are_the_form_s_own(client):
    form = client.get("/experiments/new")
    refused = send_again(client, form, strategy="auto", family="queens", count="1", **{"limits.lan": "3"})
    assert mistakes(refused) == "lan: it has limits, but is not ticked; tick it, or clear them"
    assert job_at(client, send_again(client, refused, **{"limits.lan": ""}))["progress"]["total"] == 1


def test_an_experiment_takes_graphs_with_their_colours_beside_other_files(client):
    files = [
        ("files", ("three.col", TRIANGLE)),
        ("files", ("own.json", json.dumps(TINY | {"time_limit": 9}))),
    ]
    refused = client.post("/experiments/new", data=AUTO_ON_OWN, files=files)
    assert mistakes(refused).startswith("Colours: three.col: a DIMACS graph does not say")
    experiment = job_at(client, send_again(client, refused, colours="2"))
    assert [name_of(client, each) for each in experiment["instance_ids"]] == [
        "own.json",
        "three.col, 2 colours",
    ]
    idle = client.post("/experiments/new", data=AUTO_ON_OWN | {"colours": "2"}, files=files[1:])
    assert "none of the files is a DIMACS graph" in mistakes(idle)


def test_every_stored_instance_can_be_found_or_paged_to(client):
    word = secrets.token_hex(6)
    ids = [client.post("/v1/instances", json=TINY | {"name": f"{word} {n}"}).json()["id"] for n in range(35)]
    newest = send_again(client, client.get("/experiments/new"), find=word.upper(), browse="")
    [cursor] = lxml.html.fromstring(newest.text).xpath("//*[@id='older']/@value")
    older = send_again(client, newest, browse=cursor, instance_id=ids[-1])
    offered = [
        lxml.html.fromstring(page.text).xpath("//*[@id='stored']//input/@value") for page in (newest, older)
    ]
    assert offered[0] + offered[1] == ids[::-1] and f'value="{ids[-1]}" checked' in older.text


def test_a_pin_that_leaves_its_lesson_no_room_is_refused_in_the_instance_s_words(client):
    variables = {
        "t_1": {"domain": [0, 1], "group": "g", "role": "time", "tags": {"subject": "Art"}},
        "r_1": {"domain": [0, 1], "group": "g", "role": "room"},
    }
    closed = {"type": "expr", "name": "Closed at first", "expr": "t_1 > r_1"}
    instance = {"variables": variables, "constraints": [closed]}
    at_the_start = client.post(
        "/",
        data={"instance": json.dumps(instance), "plan_is": "pinned"},
        files={"plan": ("p.csv", b"t_1,0\n")},
    )
    again = client.post(f"{page_of(client, instance=instance)}/again", data={"variable": "t_1", "value": "0"})
    for refused in (at_the_start, again):
        assert mistakes(refused).endswith('no values for "Art, room" under constraints "Closed at first"')
