"""An experiment's page compares like with like, and says how it was set up."""

import json

import lxml.html

from api.experiments.summary import summarise
from bench.service_stack import TINY
from store.runs import Figures
from tests.api.pages.examples import BEST_OF_39
from tests.api.pages.test_words import words

WEAK_AND_STRONG = [{"strategy": "complete", "node_limit": 0, "extend": False}, {}, {"seed": 1}]


def run(client, instances, **request):
    ids = [client.post("/v1/instances", json=each).json()["id"] for each in instances]
    return client.post("/v1/experiments?wait=60", json={"instance_ids": ids, **request}).json()["id"]


def shown(client, experiment_id, part):
    return lxml.html.fromstring(client.get(f"/experiments/{experiment_id}").text).get_element_by_id(part)


def plot(part):
    return json.loads(part.xpath(".//@data-plot")[0])


def delete_runs(client, experiment_id, *places):
    runs = client.get("/v1/jobs", params={"experiment_id": experiment_id}).json()["items"][::-1]
    for place in places:
        client.delete(f"/v1/jobs/{runs[place]['id']}")


def test_an_experiment_that_was_cut_short_compares_only_the_runs_that_all_have(client):
    large = {"variables": {f"v{number}": [0] for number in range(50)}}
    cut = run(client, [TINY, large], configurations=[{"strategy": "lan"}, {"strategy": "dbs"}], seeds=2)
    delete_runs(client, cut, -1, -3)
    means = [line["y"] for line in plot(shown(client, cut, "quality"))["lines"]]
    assert means[0] == means[1] and "not compared" in shown(client, cut, "summary").text_content()
    assert "like meets like" in shown(client, cut, "standing").text_content()


def test_with_no_run_in_common_none_is_unbeaten(client):
    cut = run(client, [TINY, BEST_OF_39], configurations=[{"strategy": "lan"}, {"strategy": "dbs"}])
    delete_runs(client, cut, 1, 2)
    summary = client.get(f"/v1/experiments/{cut}").json()["summary"]
    assert [(row["runs"], row["pareto"]) for row in summary] == [(1, False), (1, False)]
    assert "nothing to compare" in shown(client, cut, "standing").text_content()


def test_time_and_nodes_each_have_their_own_unbeaten():
    figures = {
        0: Figures(runs=1, mean_score=5, median_seconds=1, mean_nodes=900),
        1: Figures(runs=1, mean_score=5, median_seconds=2, mean_nodes=10),
    }
    marks = [(row.pareto, row.pareto_by_nodes) for row in summarise([{}, {}], figures, figures)]
    assert marks == [(True, False), (False, True)]


def test_a_weak_configuration_hides_no_costs_and_an_objective_keeps_its_sign(client):
    costs = plot(shown(client, run(client, [BEST_OF_39], configurations=WEAK_AND_STRONG), "costs"))
    points = [point for line in costs["lines"] for point in zip(line["y"], line["apart"], strict=True)]
    assert (costs["y_title"], points) == ("Mean objective", [(0, True), (39, False), (39, False)])


def test_the_set_up_is_shown(client):
    stored = run(
        client, [TINY | {"name": "Pair"}], configurations=[{}], seeds=[4, 9], time_limit=2, value_order="max"
    )
    said = words(" ".join(shown(client, stored, "set-up").itertext()))
    assert all(part in said for part in ("Pair", "Seeds 4, 9", "Time limit 2 s", "Value order max"))
    request = {"generate": {"family": "queens", "queens": 5}, "configurations": [{}], "extend": False}
    generated = client.post("/v1/experiments?wait=60", json=request).json()["id"]
    said = words(" ".join(shown(client, generated, "set-up").itertext()))
    assert all(part in said for part in ("family queens", "queens 5", "nothing more is assigned"))
