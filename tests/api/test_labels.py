import secrets

import pytest

from bench.service_stack import TINY


def test_jobs_are_found_by_their_labels(client):
    case = secrets.token_hex(4)
    spring = client.post(
        "/v1/jobs", json={"instance": TINY, "labels": {case: "Frühling", "year": 2027}}
    ).json()
    autumn = client.post(f"/v1/jobs?labels={case}=autumn,draft", json=TINY).json()
    assert (spring["labels"], autumn["labels"]) == (
        {case: "Frühling", "year": "2027"},
        {case: "autumn", "draft": ""},
    )

    def found(*labels):
        return [job["id"] for job in client.get("/v1/jobs", params={"label": labels}).json()["items"]]

    assert found(case) == [autumn["id"], spring["id"]]
    assert found(f"{case}=Frühling") == found(case, "year=2027") == [spring["id"]]
    assert found(f"{case}=autumn", "year") == []
    page = client.get("/jobs", params={"label": f"{case}=autumn"}).text
    assert autumn["id"] in page and spring["id"] not in page

    assert f"{case}=autumn" in client.get(f"/jobs/{autumn['id']}").text

    assert client.put(f"/v1/jobs/{autumn['id']}/labels", json={}).json() == {}
    assert found(case) == [spring["id"]]


def test_labels_are_part_of_an_idempotent_request(client):
    once = {"Idempotency-Key": secrets.token_hex(8)}
    replies = [client.post(f"/v1/jobs?labels={name}", json=TINY, headers=once) for name in ("a", "a", "b")]
    assert [reply.status_code for reply in replies] == [202, 202, 422]


@pytest.mark.parametrize(
    ("labels", "pointer"),
    [
        (7, "/labels"),
        (["a=1", "a=2"], "/labels"),
        ({f"n{number}": "" for number in range(33)}, "/labels"),
        ({"a b": ""}, "/labels/a b"),
        ({"a": "\0"}, "/labels/a"),
        ({"a": "x" * 256}, "/labels/a"),
        ({"a": [1]}, "/labels/a"),
    ],
)
def test_bad_labels_are_pointed_at(client, labels, pointer):
    reply = client.post("/v1/jobs", json={"instance": TINY, "labels": labels})
    assert (reply.status_code, reply.json()["errors"][0]["pointer"]) == (422, pointer)
