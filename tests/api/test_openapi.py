import json
import re
import subprocess
import sys

import jsonschema_rs
import pytest

from bench.service_stack import start_long_job
from solver.model.strategies import describe_strategies

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.fixture(scope="module")
def document(server):
    with server.client() as client:
        return client.get("/openapi.json").json()


def test_the_docs_page_needs_no_network(client):
    links = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert links
    for link in links:
        assert link.startswith("/") and not link.startswith("//")
        assert client.get(link).status_code == 200


def test_every_field_and_parameter_is_described(document):
    fields = {
        f"{name}.{field}": shape
        for name, schema in document["components"]["schemas"].items()
        for field, shape in schema.get("properties", {}).items()
    }
    parameters = {
        f"{path} {parameter['name']}": parameter
        for path, operations in document["paths"].items()
        for operation in operations.values()
        for parameter in operation.get("parameters", [])
    }
    assert [name for name, shape in (fields | parameters).items() if not shape.get("description")] == []


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/instances"])
def test_the_examples_run_as_they_stand(client, document, path):
    examples = document["paths"][path]["post"]["requestBody"]["content"]["application/json"]["examples"]
    urls = [client.post(path, json=example["value"]).headers["Location"] for example in examples.values()]
    for url in urls:
        assert client.get(url, params={"wait": 60}).json().get("status", "finished") == "finished"


def test_every_reply_with_a_body_has_a_schema(document):
    bodies = {
        f"{method} {path} {status} {media_type}": content.get("schema")
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
        for status, reply in operation["responses"].items()
        for media_type, content in reply.get("content", {}).items()
    }
    assert bodies["get /v1/jobs/{job_id}/assignment.csv 200 text/csv"] == {"type": "string"}
    assert [name for name, schema in bodies.items() if not schema] == []


def test_no_schema_has_the_name_that_generators_give_to_a_field(document):
    """They would call the type of `Job.labels` `JobLabels`, and on a clash leave `Job` out."""
    schemas = document["components"]["schemas"]
    inline = {
        name + field.title().replace("_", "")
        for name, schema in schemas.items()
        for field, shape in schema.get("properties", {}).items()
        if shape.get("type") == "object" or "enum" in shape
    }
    assert inline & schemas.keys() == set()


def test_the_events_are_as_declared(client, document):
    reply = document["paths"]["/v1/jobs/{job_id}/events"]["get"]["responses"]["200"]
    declared = {
        kind["properties"]["event"]["const"]: kind["properties"]["data"]["contentSchema"]
        for kind in reply["content"]["text/event-stream"]["itemSchema"]["oneOf"]
    }
    url, events = f"/v1/jobs/{start_long_job(client)['id']}", {}
    with client.stream("GET", f"{url}/events") as stream:
        for line in stream.iter_lines():
            if line.startswith("event: "):
                name = line.removeprefix("event: ")
            elif line.startswith("data: "):
                events[name] = json.loads(line.removeprefix("data: "))
                client.post(f"{url}/cancel")
    assert events.keys() == declared.keys()
    for name, data in events.items():
        jsonschema_rs.validate(declared[name] | {"components": document["components"]}, data)


def test_only_the_docs_page_waits_by_default(document):
    [wait] = [each for each in document["paths"]["/v1/jobs"]["post"]["parameters"] if each["name"] == "wait"]
    assert (wait["schema"]["default"], wait["example"]) == (0, 60)


def test_the_strategies_are_listed(client):
    assert client.get("/v1/strategies").json() == [each.model_dump() for each in describe_strategies()]


def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(bob, keyed_url, tmp_path):
    # Requests that may wait for a job are kept short.
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"query.wait" = 0.05\n')
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{keyed_url}/openapi.json"]
    options = ["--checks", CHECKS, "--seed=1", "--max-examples=10", "--phases=fuzzing", "--no-shrink"]
    options += ["--generation-database=none", "--suppress-health-check=all"]
    key = ["--header", "Authorization: Bearer bob-key"]
    try:
        run = subprocess.run([*command, *options, *key], cwd=tmp_path, capture_output=True, text=True)
    finally:
        for instance in bob.get("/v1/instances?limit=1000").json()["items"]:
            bob.delete(f"/v1/instances/{instance['id']}?with_jobs=true")
    assert run.returncode == 0, run.stdout + run.stderr
