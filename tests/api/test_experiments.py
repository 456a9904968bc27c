import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median, quantiles, stdev

import psycopg
import pytest

from api.experiments.reading import Allowance, read_proposal
from api.experiments.summary import labels, pareto_front
from bench.service_stack import TINY, eventually, pigeons
from store.runs import Figures

QUEENS = {"family": "queens"}
ONE = [{"strategy": "lan"}]


def store(client, instance):
    return client.post("/v1/instances", json=instance).json()["id"]


def read_runs(client, experiment):
    reply = client.get(f"/v1/experiments/{experiment['id']}/runs.csv")
    return list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"))))


@pytest.fixture
def start(client):
    """Posts an experiment, and deletes it after the test."""
    ids = []

    def start(wait=0, **request):
        reply = client.post("/v1/experiments", json=request, params={"wait": wait})
        assert reply.status_code == 202, reply.text
        ids.append(reply.json()["id"])
        assert reply.headers["Location"] == f"/v1/experiments/{ids[-1]}"
        return reply.json()

    yield start
    for experiment_id in ids:
        client.delete(f"/v1/experiments/{experiment_id}")


def test_the_summary_is_what_the_runs_add_up_to(client, start):
    experiment = start(
        wait=60,
        generate={"family": "random_binary", "count": 3, "variables": 12, "values": 4, "density": 0.5},
        extend=False,
        value_order="random",
        configurations=[{"strategy": "lan:limit=1"}, {"strategy": "complete", "extend": True}],
        seeds=[7, 2**63 - 1],
    )
    runs = read_runs(client, experiment)
    assert experiment["status"] == "finished" and experiment["progress"]["finished"] == 12
    assert experiment["started_at"] < experiment["finished_at"]
    assert [(run["instance_id"], int(run["seed"]), int(run["configuration"])) for run in runs] == [
        (instance_id, seed, number)
        for instance_id in experiment["instance_ids"]
        for seed in (7, 2**63 - 1)
        for number in (0, 1)
    ]
    assert [row["label"] for row in experiment["summary"]] == [
        "lan:limit=1 extend=false",
        "complete extend=true",
    ]
    for row in experiment["summary"]:
        own = [run for run in runs if run["label"] == row["label"]]
        assigned, seconds, nodes = (
            [float(run[name]) for run in own] for name in ("assigned", "seconds", "nodes")
        )
        expected = {
            "runs": 6,
            "solved": sum(run["outcome"] == "solved" for run in own),
            "infeasible": sum(run["outcome"] == "infeasible" for run in own),
            "mean_assigned": mean(assigned),
            "stdev_assigned": stdev(assigned),
            "mean_score": mean(assigned),
            "stdev_score": stdev(assigned),
            "median_seconds": median(seconds),
            "p95_seconds": quantiles(seconds, n=20, method="inclusive")[-1],
            "mean_nodes": mean(nodes),
        }
        assert {name: row[name] for name in expected} == pytest.approx(expected)
    job = client.get(f"/v1/jobs/{runs[0]['job_id']}").json()
    assert (job["seed"], job["extend"], job["strategy"]) == (7, False, {"name": "lan", "limit": 1})
    assert client.post(f"/v1/experiments/{experiment['id']}/cancel").json() == experiment


def test_a_single_job_overtakes_ten_thousand_runs(client, start):
    experiment = start(
        instance_ids=[store(client, pigeons())],
        configurations=[{"strategy": "complete", "time_limit": 0.2}],
        seeds=10_000,
    )
    url = f"/v1/experiments/{experiment['id']}"
    eventually(lambda: client.get(url).json()["status"] == "running")
    job = client.post("/v1/jobs?wait=60", json=TINY).json()
    cancelled = client.post(f"{url}/cancel").json()
    assert job["status"] == "finished"
    assert client.get(url, params={"wait": 60}).json()["status"] == "cancelled"
    assert cancelled["progress"]["cancelled"] > 9_000
    finished = client.get("/v1/jobs", params={"experiment_id": experiment["id"], "status": "finished"}).json()
    # Each worker may have been claiming a run just as the job arrived.
    assert sum(job["created_at"] < run["started_at"] < job["started_at"] for run in finished["items"]) <= 2
    assert len({run["job_id"] for run in read_runs(client, experiment)}) == 10_000


def test_failed_and_cancelled_runs_are_counted_apart(client, start, server):
    experiment = start(
        instance_ids=[store(client, {**pigeons(), "name": "=1+1"})],
        strategy="complete",
        configurations=[{"node_limit": 50}, {"node_limit": 51}, {"time_limit": 99}],
    )
    url = f"/v1/experiments/{experiment['id']}"
    eventually(lambda: all(run["score"] for run in read_runs(client, experiment)))
    eventually(lambda: client.get(url).json()["progress"]["finished"] == 2)
    # Input that would fail a run is refused at once, so this one is failed by hand.
    with psycopg.connect(server.urls["CUTOFF_DATABASE_URL"]) as connection:
        fail = "UPDATE jobs SET status = 'failed' WHERE experiment_id = %s AND configuration = 1"
        connection.execute(fail, [experiment["id"]])
    client.post(f"{url}/cancel")
    ended = client.get(url, params={"wait": 60}).json()
    assert ended["status"] == "cancelled"
    counts = [(row["runs"], row["failed"], row["cancelled"], row["pareto"]) for row in ended["summary"]]
    assert counts == [(1, 0, 0, True), (0, 1, 0, False), (0, 0, 1, False)]
    assert [row["mean_score"] is None for row in ended["summary"]] == [False, True, True]
    runs = read_runs(client, experiment)
    assert runs[0]["instance_name"] == "'=1+1"
    client.delete(f"/v1/jobs/{runs[0]['job_id']}")
    assert client.get(url).json()["progress"]["deleted"] == 1


def test_runs_can_start_from_a_job(client, start):
    job = client.post("/v1/jobs?wait=60", json={"instance": TINY, "pinned": {"a": 2}}).json()
    experiment = start(wait=60, instance_ids=[job["instance_id"]], configurations=[{"start_from": job["id"]}])
    [run] = read_runs(client, experiment)
    assert client.get(f"/v1/jobs/{run['job_id']}").json()["start_from"] == {"a": 2, "b": 1}


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        ({"generate": None}, "/instance_ids", "no instances"),
        ({"instance_ids": ["a"]}, "/generate", "not both"),
        ({"generate": None, "instance_ids": ["a", "a"]}, "/instance_ids/1", "twice"),
        ({"generate": None, "instance_ids": ["\0"]}, "/instance_ids/0", "no instance with the id"),
        ({"seed_s": 1}, "/seed_s", 'did you mean "seeds"'),
        ({"seeds": []}, "/seeds", "no seeds"),
        ({"seeds": [-1]}, "/seeds/0", "0"),
        ({"seeds": 10**15}, "/seeds", "CUTOFF_MAX_EXPERIMENT_RUNS"),
        ({"seeds": 2, "configurations": [{"seed": 1}]}, "/configurations/0/seed", "leave out one"),
        ({"seeds": 300, "generate": QUEENS | {"count": 300}}, "", "90,000 runs"),
        ({"seeds": 100, "time_limit": 86_400}, "", "CUTOFF_MAX_EXPERIMENT_SECONDS"),
        ({"seeds": 50_000, "start_from": {"x" * 2000: 1}}, "/configurations", "CUTOFF_MAX_BODY_BYTES"),
        ({"configurations": []}, "/configurations", "1 to 1,000"),
        ({"configurations": [{}, {"strategy": "lna"}]}, "/configurations/1/strategy", "lan"),
        ({"configurations": [{"start_from": "f" * 32}]}, "/configurations/0/start_from", "no job"),
        ({"configurations": [{}, {"pinned": {"q9": 1}}]}, "/configurations/1/pinned/q9", "seed 0"),
        ({"time_limit": 0}, "/time_limit", "0"),
        ({"generate": {"family": "queen"}}, "/generate/family", "queens"),
        ({"generate": QUEENS | {"parameters": {"queen": 4}}}, "/generate/parameters/queen", "queens"),
        ({"generate": QUEENS | {"queens": 10**9}}, "/generate", "CUTOFF_MAX_VARIABLES"),
        ({"generate": QUEENS | {"count": 10**9}}, "/generate/count", "10,000"),
        ({"generate": QUEENS | {"count": 9000, "queens": 9000}}, "/generate/count", "CUTOFF_MAX_BODY_BYTES"),
    ],
)
def test_a_bad_request_says_where_and_leaves_nothing_behind(client, request_, pointer, words):
    def newest():
        lists = ("experiments", "jobs", "instances")
        return [[item["id"] for item in client.get(f"/v1/{kind}?limit=1").json()["items"]] for kind in lists]

    before = newest()
    reply = client.post("/v1/experiments", json={"generate": QUEENS, "configurations": ONE} | request_)
    assert reply.status_code in (404, 422)
    [mistake] = reply.json()["errors"]
    assert mistake["pointer"] == pointer and words in mistake["detail"]
    assert newest() == before


def test_an_experiment_belongs_to_its_key_and_takes_its_runs_with_it(alice, bob):
    request = {"instance_ids": [store(alice, TINY)], "configurations": ONE}
    experiment = alice.post("/v1/experiments?wait=60", json=request).json()
    url = f"/v1/experiments/{experiment['id']}"
    refused = [bob.get(url), bob.get(f"{url}/runs.csv"), bob.post(f"{url}/cancel"), bob.delete(url)]
    assert [reply.status_code for reply in (*refused, bob.post("/v1/experiments", json=request))] == [404] * 5
    assert experiment["id"] not in bob.get("/v1/experiments").text
    assert alice.get("/v1/experiments").json()["items"][0]["progress"] == experiment["progress"]
    assert alice.delete(url).status_code == 204
    assert alice.get(url).status_code == 404
    assert alice.get("/v1/jobs", params={"experiment_id": experiment["id"]}).json()["items"] == []


def test_the_unbeaten_are_those_that_no_other_matches_and_betters():
    points = [(1, 5), (1, 5), (1, 4), (2, 5), (3, 9), (0.5, 1), (None, None)]
    figures = {
        n: Figures(median_seconds=seconds, mean_score=score) for n, (seconds, score) in enumerate(points)
    }
    assert pareto_front(figures) == {0, 1, 4, 5}


def test_labels_name_only_what_differs():
    chained = {"name": "dbs", "then": {"name": "bbs", "backtracks": 0}}
    configurations = [{"time_limit": 1.0, "extend": False}, {"strategy": chained, "extend": False}]
    assert labels(configurations) == ["auto time_limit=1", "dbs:then=bbs:backtracks=0"]


def test_the_lan_papers_comparison_is_a_sound_request():
    content = Path("examples/experiments/lan-paper.json").read_bytes()
    proposal = read_proposal(content, Allowance(runs=4_000, seconds=40_000))
    assert (proposal.runs_each, len(proposal.configurations)) == (100, 40)
    assert not any(json.loads(each.options.options)["extend"] for each in proposal.configurations)


def test_an_idempotency_key_gives_the_same_experiment_even_in_a_race(client):
    request = {"instance_ids": [store(client, TINY)], "configurations": ONE}

    def post(request):
        return client.post("/v1/experiments", json=request, headers={"Idempotency-Key": "once"})

    with ThreadPoolExecutor(4) as threads:
        [url] = {reply.headers["Location"] for reply in threads.map(post, [request] * 4)}
    assert post(request | {"seeds": 2}).json()["errors"][0]["pointer"] == "/header/Idempotency-Key"
    client.delete(url)
