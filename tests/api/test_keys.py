import lxml.html
import pytest
from typer.testing import CliRunner

from bench.service_stack import TINY, Program, connect, long_job
from cli.main import app


def make_key(server, *arguments, given=""):
    made = CliRunner().invoke(app, ["key", *arguments], input=f"{given}\n", env=server.urls)
    assert made.exit_code == 0, made.stderr
    return made.stdout.strip()


@pytest.fixture(scope="module")
def rotated(server, keyed_url, tmp_path_factory):
    """A job of "alice-key", and an API that has in its place the keys that were made from it."""
    with connect(keyed_url, headers={"Authorization": "Bearer alice-key"}) as alice:
        job = alice.post("/v1/jobs?wait=60", json=TINY).json()
    keys = {"twice": make_key(server, "rotate", given=make_key(server, "rotate", given="alice-key"))}
    keys["reader"] = make_key(server, "rotate", given=make_key(server, "share", given=keys["twice"]))
    keys |= {"new": make_key(server, "new"), "keyless": make_key(server, "rotate", "--keyless")}
    settings = server.urls | {"CUTOFF_API_KEYS": ",".join(keys.values())}
    with Program(["api", "--port=0"], tmp_path_factory.mktemp("keys") / "api.log", settings) as api:
        url = api.wait_for_url()
        yield job, keys, lambda key: connect(url, headers={"Authorization": f"Bearer {key}"})
        assert "is short" not in api.output()


def test_a_rotated_key_keeps_its_data(rotated, client):
    job, keys, as_key = rotated
    keyless_job = client.post("/v1/jobs", json=TINY).json()
    with as_key(keys["twice"]) as heir, as_key("alice-key") as old, as_key(keys["new"]) as new:
        assert heir.get(f"/v1/jobs/{job['id']}").json() == job
        assert heir.post("/v1/jobs", json=TINY).json()["instance_id"] == job["instance_id"]
        assert [each.get(f"/v1/jobs/{job['id']}").status_code for each in (old, new)] == [401, 404]
    with as_key(keys["keyless"]) as heir:
        assert heir.get(f"/v1/jobs/{keyless_job['id']}").status_code == 200


def test_a_shared_key_reads_everything_and_changes_nothing(rotated):
    job, keys, as_key = rotated
    with as_key(keys["reader"]) as reader:
        for path, methods in reader.get("/openapi.json").json()["paths"].items():
            for method in methods:
                may = (method == "get" and "webhooks" not in path) or path == "/v1/checks"
                assert (reader.request(method, path.replace("{job_id}", job["id"])).status_code != 403) == may
        reader.post("/key", data={"key": keys["reader"]})
        assert reader.get(f"/jobs/{job['id']}").status_code == 200
        for path in ("/", f"/jobs/{job['id']}/delete", f"/jobs/{job['id']}/again", "/experiments/new"):
            assert reader.post(path).status_code == 403
        assert reader.get(f"/v1/jobs/{job['id']}").json() == job


def test_a_shared_key_is_offered_nothing_that_it_would_be_refused(rotated):
    job, keys, as_key = rotated
    with as_key(keys["twice"]) as owner, as_key(keys["reader"]) as reader:
        running = owner.post("/v1/jobs", json=long_job(20)).headers["Location"]
        request = {"instance_ids": [job["instance_id"]], "configurations": [{}]}
        made = [running, owner.post("/v1/experiments", json=request).headers["Location"]]
        reader.post("/key", data={"key": keys["reader"]})
        paths = [f"/jobs/{job['id']}", "/", "/experiments/new", "/jobs?q=nothing", "/jobs/gone"]
        for path in [*(each.removeprefix("/v1") for each in made), *paths]:
            reply = reader.get(path, headers={"Accept": "text/html"}, follow_redirects=True)
            [main] = lxml.html.fromstring(reply.text).xpath("//main")
            assert main.xpath(".//form[@method='post'] | .//*[@name='pin']") == []
            links = [link.partition("?")[0] for link in main.xpath(".//@href")]
            assert not {"/", "/experiments/new", "#again"} & set(links)
        owner.post(f"{running}/cancel")


def test_a_mistyped_key_is_not_rotated(server):
    made = CliRunner().invoke(app, ["key", "rotate"], input="alice-kye\n", env=server.urls)
    assert (made.exit_code, made.stdout) == (1, "") and "mistyped" in made.stderr


def test_a_short_key_is_warned_of(keyed_api, keyed_url):
    assert "key 2 in CUTOFF_API_KEYS is short" in keyed_api.output()
