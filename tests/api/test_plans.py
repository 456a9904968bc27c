"""Plans go out as files and come back: as a start, as pins, or for a check."""

import json

import pytest

from tests.solver.views.examples import SCHOOL, WARD

TIMES = {"variables": {"a": ["08:00", "09:00"], "b": ["08:00", "09:00"]}, "constraints": ["a != b"]}
PRICED = {
    "variables": {"a": [1, 2, 3], "b": [1, 2, 3]},
    "constraints": ["a != b", {"expr": "a > 3", "penalty": 7, "name": "late"}],
    "minimize": "a + b",
}


def run(client, **request):
    reply = client.post("/v1/jobs?wait=60", **request)
    assert reply.status_code == 202, reply.text
    return reply.json()


def mistakes(reply):
    assert reply.status_code == 422, reply.text
    return {error["pointer"]: error["detail"] for error in reply.json()["errors"]}


@pytest.mark.parametrize("file", ["assignment.csv", "plan.xlsx"])
def test_an_export_comes_back(client, file):
    plan = {"maths_time": 5, "maths_room": 1, "choir": 3}
    job = run(client, json={"instance": SCHOOL, "pinned": plan})
    exported, stored = client.get(f"/v1/jobs/{job['id']}/{file}").content, {"instance_id": job["instance_id"]}
    assert run(client, data=stored, files={"pinned": exported})["pinned"] == plan
    assert run(client, files={"file": json.dumps(SCHOOL), "start_from": exported})["start_from"] == plan
    for reply in (
        client.post("/v1/checks", params=stored, content=exported),
        client.post("/v1/checks", files={"instance": json.dumps(SCHOOL), "assignment": exported}),
    ):
        assert (reply.json()["consistent"], reply.json()["assigned"]) == (True, 3)


def test_csv_may_stand_in_the_body_and_its_mistakes_point_there(client):
    assert run(client, json={"instance": TIMES, "start_from": "Talk;At\na;9:00\n"})["start_from"] == {
        "a": "09:00"
    }
    twice = client.post("/v1/jobs", json={"instance": TIMES, "pinned": "a,8:00\na,9:00"})
    assert mistakes(twice) == {"/pinned": 'line 2: "a" is listed twice; keep one row'}
    assert (
        "the pins break"
        in mistakes(client.post("/v1/jobs", json=TIMES | {"pinned": "a,8:00\nb,8:00"}))["/pinned/b"]
    )


def test_a_starting_file_of_which_nothing_fits_is_refused(client):
    reply = client.post("/v1/jobs", files={"file": json.dumps(WARD), "start_from": "ana_0,late\n"})
    assert "nothing in this starting plan fits" in mistakes(reply)["/start_from"]
    job = run(client, json={"instance": WARD, "start_from": {"ana_0": "late"}})
    assert [each["variable"] for each in job["result"]["dropped"]] == ["ana_0"]


def test_a_list_by_tags_is_pinned_and_a_view_may_have_any_name(client):
    ward = WARD | {"views": [WARD["views"][0] | {"name": "🏥 Ward 7 roster for the month of January"}]}
    job = run(client, json={"instance": ward, "pinned": "nurse,day,shift\nBen,Sun 7,day\n"})
    assert job["pinned"] == {"ben_1": "day"}
    exported = client.get(f"/v1/jobs/{job['id']}/plan.xlsx").content
    checked = client.post("/v1/checks", params={"instance_id": job["instance_id"]}, content=exported)
    assert checked.json()["assigned"] == 4


def test_a_check_names_what_is_broken_unmet_and_costly(client):
    found = client.post("/v1/checks", json={"instance": PRICED, "assignment": {"a": 2, "b": 2}}).json()
    assert (found["consistent"], found["violations"][0]["constraint"], found["cost"]) == (False, 0, 11)
    assert [(each["name"], each["cost"]) for each in found["penalties"]] == [("late", 7), (None, 4)]
    stored = client.post("/v1/instances", json=WARD).json()["id"]
    found = client.post("/v1/checks", json={"instance_id": stored, "assignment": {"ben_0": "day"}}).json()
    assert (found["consistent"], found["unmet"]) == (True, [{"constraint": 0, "name": None, "short_by": 1}])


def test_a_bad_check_is_refused(client):
    assert set(mistakes(client.post("/v1/checks", json={"assignment": 3}))) == {"/instance_id", "/assignment"}
    assert "/assignment/a" in mistakes(
        client.post("/v1/checks", json={"instance": TIMES, "assignment": {"a": []}})
    )
    assert "assignment" in mistakes(client.post("/v1/checks", json=TIMES))[""]
    assert client.post("/v1/checks", json={"instance_id": "0" * 32, "assignment": {}}).status_code == 404


def test_pins_that_leave_their_group_no_values_are_refused_at_once(client):
    instance = {
        "variables": {name: {"domain": [1, 2], "group": "g"} for name in "ab"},
        "constraints": ["a < b"],
    }
    stored = client.post("/v1/instances", json=instance).json()["id"]
    for source in ({"instance": instance}, {"instance_id": stored}):
        assert (
            'no values for "b"'
            in mistakes(client.post("/v1/jobs", json=source | {"pinned": {"a": 2}}))["/pinned"]
        )
    experiment = {"instance_ids": [stored], "configurations": [{"pinned": {"a": 2}}]}
    assert list(mistakes(client.post("/v1/experiments", json=experiment))) == ["/configurations/0/pinned"]
    assert run(client, json={"instance_id": stored, "pinned": {"a": 1}})["result"]["assignment"] == {
        "a": 1,
        "b": 2,
    }


def test_storing_an_instance_warns_of_slips(client):
    slip = TIMES | {"constraints": ["a != '8:00'"]}
    for _ in range(2):
        [warning] = client.post("/v1/instances", json=slip).json()["warnings"]
        assert (warning["pointer"], '"08:00"' in warning["detail"]) == ("/constraints/0", True)
    assert "1 likely slip" in client.get(f"/jobs/{run(client, json=slip)['id']}").text


def test_the_cost_goes_all_the_way_through(client):
    job = run(client, json=PRICED | {"strategy": "complete"})
    bound = job["result"]["cost_bound"]
    assert (job["result"]["cost"], job["change_penalty"]) == (10, 0) and 0 < bound <= 10
    [listed] = client.get("/v1/jobs", params={"instance_id": job["instance_id"]}).json()["items"]
    assert (listed["result"]["cost"], listed["result"]["cost_bound"], listed["result"]["objective"]) == (
        10,
        bound,
        3,
    )
    assert client.get(f"/v1/jobs/{job['id']}/progress").json()["improvements"][-1]["cost"] == 10
    assert '"cost":10' in client.get(f"/v1/jobs/{job['id']}/events").text.split("event: end")[0]
    page = client.get(f"/jobs/{job['id']}").text
    assert (
        "Solved: all 2 assigned, at a cost of 10" in page
        and "What costs most" in page
        and '"kind": "cost"' in page
    )

    configurations = [{"strategy": "complete"}, {"strategy": "complete", "pinned": {"a": 3}}]
    request = {"instance_ids": [job["instance_id"]], "configurations": configurations}
    experiment = client.post("/v1/experiments?wait=60", json=request).json()
    assert [row["mean_cost"] for row in experiment["summary"]] == [10, 11] and experiment["summary"][0][
        "pareto"
    ]
    header, first, _ = client.get(f"/v1/experiments/{experiment['id']}/runs.csv").text.splitlines()
    assert header.endswith("error,cost,cost_bound,objective") and first.endswith(f",10,{bound},3")
    assert "Mean cost" in client.get(f"/experiments/{experiment['id']}").text
