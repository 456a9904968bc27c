import csv
import io
import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bench.service_stack import TINY, eventually, long_job, start_long_job
from solver.model.check import violations
from solver.model.instance import parse_instance


def fresh_instance():
    return TINY | {"name": secrets.token_hex(8)}


def test_an_over_constrained_timetable_gets_a_consistent_partial_answer(client, server):
    timetable = json.loads(Path("examples/timetable.json").read_text())
    reply = client.post("/v1/jobs?wait=60", json={"instance": timetable, "time_limit": 0.5, "seed": 7})
    job = reply.json()
    assert (reply.status_code, job["status"], job["attempts"], job["error"]) == (202, "finished", 1, None)
    assert (job["strategy"], job["time_limit"], job["seed"]) == ({"name": "auto"}, 0.5, 7)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert 0 < job["result"]["assigned"] < job["result"]["total"]
    assert violations(parse_instance(timetable), job["result"]["assignment"]) == []
    assert client.get(reply.headers["Location"]).json() == job
    eventually(lambda: f"job {job['id']}: finished" in server.output())


def test_a_running_job_shows_its_best_and_cancel_keeps_it(client):
    running = start_long_job(client)
    assert (running["status"], running["result"]["stop_reason"]) == ("running", None)
    assert client.get(f"/v1/jobs/{running['id']}?wait=0.1").json()["status"] == "running"
    client.post(f"/v1/jobs/{running['id']}/cancel")
    job = client.get(f"/v1/jobs/{running['id']}?wait=60").json()
    assert (job["status"], job["result"]["stop_reason"]) == ("cancelled", "cancelled")
    assert job["result"]["score"] >= running["result"]["score"] > 0
    assert client.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_a_queued_job_is_cancelled_at_once_and_deleting_frees_a_worker(client):
    busy = [start_long_job(client) for _ in range(2)]
    queued, next_in_line = (client.post("/v1/jobs", json=TINY).json() for _ in range(2))
    assert client.get(f"/v1/jobs/{queued['id']}/assignment.csv").status_code == 409
    assert client.post("/v1/jobs", json={"instance": TINY, "start_from": queued["id"]}).status_code == 409
    job = client.post(f"/v1/jobs/{queued['id']}/cancel").json()
    assert (job["status"], job["attempts"], job["result"]) == ("cancelled", 0, None)
    assert client.delete(f"/v1/jobs/{busy[0]['id']}").status_code == 204
    assert client.get(f"/v1/jobs/{next_in_line['id']}?wait=60").json()["status"] == "finished"
    assert client.get(f"/v1/jobs/{busy[0]['id']}").status_code == 404


def test_cancel_and_delete_racing_with_start_and_finish_leave_one_end_state(client):
    def race(number):
        url = client.post("/v1/jobs", json=long_job(0.01 + number % 3 / 50)).headers["Location"]
        client.get(url, params={"wait": number / 200})
        if number % 4 == 0:
            assert client.delete(url).status_code == 204
            return url, None
        client.post(f"{url}/cancel")
        return url, client.get(url, params={"wait": 60}).json()

    with ThreadPoolExecutor(3) as threads:
        ends = list(threads.map(race, range(24)))
    for url, job in ends:
        if job is None:
            assert client.get(url).status_code == 404
            continue
        assert client.get(url).json() == job
        assert job["status"] in ("finished", "cancelled") and job["finished_at"] and job["attempts"] <= 1
        if job["result"]:
            assert (job["result"]["stop_reason"] == "cancelled") == (job["status"] == "cancelled")


def test_the_list_pages_newest_first_and_filters(client):
    instance_id = client.post("/v1/instances", json=fresh_instance()).json()["id"]
    ids = [
        client.post(
            "/v1/jobs?wait=60", json={"instance_id": instance_id, "strategy": name, "pinned": {"a": 1}}
        ).json()["id"]
        for name in ("complete", "lan", "complete")
    ]

    def listed(**filters):
        return client.get("/v1/jobs", params={"instance_id": instance_id, **filters}).json()

    first = listed(limit=2)
    second = listed(limit=2, cursor=first["next_cursor"])
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert first["items"][0]["result"]["assigned"] == 2
    assert "assignment" not in first["items"][0]["result"] and "pinned" not in first["items"][0]
    assert [job["id"] for job in listed(strategy="LAN")["items"]] == [ids[1]]
    assert len(listed(outcome="solved", status="finished")["items"]) == 3
    assert listed(outcome="partial")["items"] == listed(status="failed")["items"] == []


def test_an_idempotency_key_gives_the_same_job_even_in_a_race(client):
    headers = {"Idempotency-Key": secrets.token_hex(8)}
    body = {"instance": fresh_instance(), "seed": 1}
    with ThreadPoolExecutor(6) as threads:
        replies = list(threads.map(lambda _: client.post("/v1/jobs", json=body, headers=headers), range(6)))
    assert {reply.status_code for reply in replies} == {202}
    assert len({reply.json()["id"] for reply in replies}) == 1
    other = client.post("/v1/jobs", json=body | {"seed": 2}, headers=headers)
    assert (other.status_code, other.json()["errors"][0]["pointer"]) == (422, "/header/Idempotency-Key")


def test_start_from_takes_a_job_id(client):
    earlier = client.post("/v1/jobs?wait=60", json={"instance": TINY, "pinned": {"a": 2}}).json()
    grown = TINY | {"variables": TINY["variables"] | {"c": [1]}}
    job = client.post("/v1/jobs?wait=60", json={"instance": grown, "start_from": earlier["id"]}).json()
    assert job["start_from"] == {"a": 2, "b": 1}
    assert (job["result"]["assignment"], job["result"]["changed"]) == ({"a": 2, "b": 1, "c": 1}, [])


def test_pins_are_checked_against_a_stored_instance(client):
    instance_id = client.post("/v1/instances", json=TINY).json()["id"]
    reply = client.post("/v1/jobs", json={"instance_id": instance_id, "pinned": {"a": 1, "b": 1}})
    assert reply.status_code == 422
    assert reply.json()["errors"][0]["pointer"].startswith("/pinned")


def test_the_spreadsheet_lists_every_variable_as_text(client):
    instance = {"variables": {"=SUM(A1)": [1], "no room": [], "Café": ["Hall"]}}
    url = client.post("/v1/jobs?wait=60&time_limit=0.2", json=instance).headers["Location"]
    reply = client.get(f"{url}/assignment.csv")
    assert reply.headers["Content-Type"].startswith("text/csv")
    rows = list(csv.reader(io.StringIO(reply.content.decode("utf-8-sig"))))
    assert [row[:2] for row in rows[1:]] == [["'=SUM(A1)", "1"], ["no room", ""], ["Café", "Hall"]]


@pytest.mark.parametrize("job_id", ["0" * 32, "nonsense", "%00"])
def test_an_unknown_job_is_a_problem_document_on_every_route(client, job_id):
    url = f"/v1/jobs/{job_id}"
    reads = [client.get(url + tail) for tail in ("", "/progress", "/events", "/assignment.csv")]
    for reply in (*reads, client.post(f"{url}/cancel"), client.delete(url)):
        assert (reply.status_code, reply.headers["Content-Type"]) == (404, "application/problem+json")
        assert reply.json()["status"] == 404


def test_an_instance_is_stored_once_and_deleted_only_on_purpose(client):
    instance = fresh_instance()
    first = client.post("/v1/instances", json=instance)
    respelt = instance | {"variables": [{"name": name, "domain": [1, 2.0]} for name in "ab"]}
    again = client.post("/v1/instances", json={"instance": respelt})
    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    url = first.headers["Location"]
    assert parse_instance(client.get(url).json()["instance"]) == parse_instance(instance)
    (listed,) = client.get("/v1/instances?limit=1").json()["items"]
    assert listed | {"warnings": []} == first.json()

    job_url = client.post("/v1/jobs", json=instance).headers["Location"]
    assert client.delete(url).status_code == 409
    assert client.delete(url, params={"with_jobs": True}).status_code == 204
    assert client.get(url).status_code == client.get(job_url).status_code == 404


@pytest.mark.parametrize(
    ("address", "name", "words"),
    [
        ("/v1/jobs?stauts=queued", "stauts", 'did you mean "status"'),
        ("/v1/jobs?strategy=lna", "strategy", 'did you mean "lan"'),
        ("/v1/jobs?cursor=2", "cursor", "from an earlier reply"),
        ("/v1/jobs/x?wiat=1", "wiat", 'did you mean "wait"'),
        ("/v1/instances?limit=5000", "limit", 'at most 1,000, not "5000"'),
        ("/v1/experiments?page=2", "page", "use cursor, limit"),
    ],
)
def test_a_mistake_in_the_query_is_never_passed_over(client, address, name, words):
    [mistake] = client.get(address).json()["errors"]
    assert mistake["pointer"] == f"/query/{name}" and words in mistake["detail"]


def test_a_misplaced_option_is_told_where_it_goes(client):
    reply = client.post("/v1/jobs?seed=x", json={"instance": TINY, "options": {"seed": 1}, "wait": 5})
    details = {mistake["pointer"]: mistake["detail"] for mistake in reply.json()["errors"]}
    assert list(details) == ["/options", "/wait", "/query/seed"]
    assert "beside the instance" in details["/options"] and "?wait=" in details["/wait"]


def test_head_and_a_closing_slash_are_answered(client):
    url = client.post("/v1/jobs/?_=1", json=long_job()).headers["Location"]
    for address in ("/healthz", "/", f"{url}/events", f"{url}/?_=1"):
        reply = client.head(address)
        assert (reply.status_code, reply.content) == (200, b"")
    assert "takes POST, not GET" in client.get(f"{url}/cancel").json()["detail"]
    assert client.post(f"{url}/cancel").json()["status"] == "cancelled"
