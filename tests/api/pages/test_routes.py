"""What needs no browser. tests/browser has the rest."""

import gzip
import html
import re

import pytest

from api.pages.experiment_form import read_limits
from bench.service_stack import TINY, connect, pigeons

BROWSER = {"Accept": "text/html"}


def job_at(client, reply):
    assert reply.status_code == 303, reply.text
    return client.get(f"/v1{reply.headers['Location']}", params={"wait": 60}).json()


def test_every_example_is_offered_and_every_page_has_a_policy(client):
    offered = re.findall(r'href="(/\?example=\w+)"', client.get("/").text)
    assert len(offered) == 7
    for path in (*offered, "/jobs", "/experiments", "/experiments/new", "/nowhere"):
        policy = client.get(path, headers=BROWSER).headers["Content-Security-Policy"]
        assert "script-src 'self';" in policy and "unsafe" not in policy


@pytest.mark.parametrize(
    ("path", "status"),
    [("/jobs/x", 404), ("/experiments/%00", 404), ("/static/site.py", 404), ("/jobs?status=%00", 422)],
)
def test_a_browser_gets_errors_as_pages_and_a_program_as_documents(client, path, status):
    page, document = client.get(path, headers=BROWSER), client.get(path)
    assert (page.status_code, document.json()["status"]) == (status, status)
    assert f"Error {status}" in page.text
    assert client.get("/v1/jobs/x", headers=BROWSER).json()["status"] == 404


def test_the_list_filters_and_pages_and_keeps_runs_apart(client):
    job = client.post("/v1/jobs?wait=60", json={**TINY, "name": "listed"}).json()
    request = {"instance_ids": [job["instance_id"]], "configurations": [{"strategy": "lan"}], "seeds": 30}
    client.post("/v1/experiments?wait=60", json=request)

    def listed(address):
        text = client.get(address).text
        older = re.search(r'rel="next" href="([^"]+)"', text)
        return re.findall(r'href="/jobs/(\w+)"', text), older and html.unescape(older[1])

    own = f"/jobs?instance_id={job['instance_id']}&status="
    assert listed(own) == ([job["id"]], None)
    newest, older = listed(f"{own}&runs=on&strategy=lan")
    rest, none = listed(older)
    assert (len(newest), len({*newest, *rest}), none) == (25, 30, None)
    assert "No job matches" in client.get(f"{own}failed").text
    assert client.post(f"/jobs/{job['id']}/delete").status_code == 303
    assert listed(own) == ([], None)


def test_a_compressed_graph_is_asked_for_its_colours(client):
    file = {"file": ("triangle.col.gz", gzip.compress(b"p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"))}
    refused = client.post("/", files=file)
    assert (
        refused.status_code == 422 and "how many colours" in refused.text and 'id="more" open' in refused.text
    )
    fields = {"colours": "2", "strategy": "lan", "parameters": "limit=2, restarts=1"}
    job = job_at(client, client.post("/", files=file, data=fields))
    assert (job["strategy"], job["result"]["assigned"]) == ({"name": "lan", "limit": 2, "restarts": 1}, 2)


def test_a_large_result_gives_a_small_page_and_many_pins_carry_over(client):
    instance = {
        "variables": {f"v{index}": [index % 100] for index in range(20_000)} | {"room": ["101", "102"]}
    }
    pinned = {f"v{index}": index % 100 for index in range(500)}
    job = client.post("/v1/jobs?wait=60", json={"instance": instance, "pinned": pinned}).json()
    page = client.get(f"/jobs/{job['id']}").text
    assert (
        "Solved: all 20,001 assigned" in page and 'name="keep_pins" checked' in page and len(page) < 100_000
    )
    assert "11 variables" in client.get(f"/jobs/{job['id']}/assignment?q=v1999&page=9").text
    fields = {"keep_pins": "on", "variable": "room", "value": "102", "pin": ['["v999",99]', "damaged"]}
    again = job_at(client, client.post(f"/jobs/{job['id']}/again", data=fields))
    assert again["pinned"] == pinned | {"v999": 99, "room": "102"}


def test_uploaded_instances_stay_ticked_when_the_form_comes_back(client):
    files = [("files", ("good.json", b'{"variables": {"only": [1]}}')), ("files", ("bad.json", b"{"))]
    fields = {"source": "stored", "strategy": "auto"}
    refused = client.post("/experiments/new", data=fields, files=files)
    assert refused.status_code == 422 and "bad.json: " in refused.text
    ticked = re.findall(r'name="instance_id" value="(\w+)" checked', refused.text)
    experiment = job_at(client, client.post("/experiments/new", data=fields | {"instance_id": ticked}))
    assert (experiment["instance_ids"], experiment["summary"][0]["solved"]) == (ticked, 1)


def test_an_experiment_can_be_cancelled_and_deleted_from_its_page(client):
    instance_id = client.post("/v1/instances", json=pigeons()).json()["id"]
    request = {"instance_ids": [instance_id], "configurations": [{"strategy": "complete"}], "seeds": 9}
    page = f"/experiments/{client.post('/v1/experiments', json=request).json()['id']}"
    assert job_at(client, client.post(f"{page}/cancel"))["status"] == "cancelled"
    assert "9 cancelled" in client.get(page).text
    client.post(f"{page}/delete")
    assert client.get(page).status_code == 404


def test_every_page_and_download_needs_its_owners_key(keyed_url, alice):
    job = alice.post("/v1/jobs?wait=60", json=TINY).json()
    request = {"instance_ids": [job["instance_id"]], "configurations": [{}]}
    experiment = alice.post("/v1/experiments?wait=60", json=request).json()
    parts = ("", "/live", "/assignment", "/assignment.csv", "/plan.xlsx", "/job.json", "/instance.json")
    paths = [f"/jobs/{job['id']}{part}" for part in parts]
    paths += [
        f"/experiments/{experiment['id']}{part}" for part in ("", "/live", "/runs.csv", "/experiment.json")
    ]
    with connect(keyed_url, headers=BROWSER) as visitor:
        for key, status in (("wrong", 401), ("bob-key", 404), ("alice-key", 200)):
            entered = visitor.post("/key", data={"key": key, "then": "//example.com"})
            assert entered.headers.get("Location") == (None if status == 401 else "/")
            assert [visitor.get(path).status_code for path in paths] == [status] * len(paths)
            assert (job["id"] in visitor.get("/jobs").text) == (status == 200)
        assert visitor.get("/v1/jobs").status_code == 401


def test_limits_are_read_as_lists_and_ranges():
    assert read_limits("10-50 by 20, 2, 1 - 3,") == [1, 2, 3, 10, 30, 50]
    for text in ("5-1", "1-9 by 0", "x", "1-999999999999999"):
        with pytest.raises(ValueError, match=r"write limits as|too many"):
            read_limits(text)


def test_a_left_out_variable_shows_all_its_reasons_when_asked_for(client):
    variables = {f"v{value}": {"domain": [value], "weight": 2} for value in range(20)}
    variables["last"] = {"domain": list(range(20))}
    constraints = [{"type": "all_different", "variables": list(variables)}]
    job = client.post("/v1/jobs?wait=60", json={"variables": variables, "constraints": constraints}).json()
    brief, whole = (client.get(f"/jobs/{job['id']}{query}").text for query in ("", "?q=last"))
    assert "Show more" in brief and "<dt>19</dt>" not in brief and "<dt>19</dt>" in whole
    assert "21 variables (v0, v1, ...) must all differ, but have only 20 values between them." in brief
