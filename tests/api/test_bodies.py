import gzip
import json

import pytest

INSTANCE = {"variables": {"Café": ["a", "b"], "x": [1, 2]}, "constraints": ["x > 1"]}
TEXT = json.dumps(INSTANCE, ensure_ascii=False, indent=1)
GRAPH = b"c a path\np edge 3 2\ne 1 2\ne 2 3\n"
XCSP3 = b"""<instance format="XCSP3" type="CSP">
<variables><array id="x" size="[2]">0..1</array></variables>
<constraints><allDifferent>x[]</allDifferent></constraints></instance>"""


def typed(content_type):
    return {"content": TEXT.encode(), "headers": {"Content-Type": content_type}}


WAYS = {
    "no content type": {"content": TEXT.encode()},
    "curl -d": typed("application/x-www-form-urlencoded"),
    "wrongly called multipart": typed("multipart/form-data"),
    "byte-order mark and CRLF": {"content": TEXT.replace("\n", " \r\n").encode("utf-8-sig")},
    "UTF-16": {"content": TEXT.encode("utf-16")},
    "Windows-1252": {"content": TEXT.encode("cp1252")},
    "decomposed": {"content": TEXT.replace("é", "e\u0301").encode()},
    "gzip": {"content": gzip.compress(TEXT.encode()), "headers": {"Content-Encoding": "gzip"}},
    "a file in a form": {"files": {"anything": ("problem.json.gz", gzip.compress(TEXT.encode()))}},
    "text in a form": {"files": {"instance": (None, TEXT.encode())}},
    "too long to read on the spot": {"content": TEXT.encode() + b" " * 100_000},
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_sending_gives_the_same_instance(client, way):
    clean_id = client.post("/v1/instances", json=INSTANCE).json()["id"]
    assert client.post("/v1/instances", **WAYS[way]).json()["id"] == clean_id
    assert client.post("/v1/jobs", **WAYS[way]).json()["instance_id"] == clean_id


@pytest.mark.parametrize(
    "request_",
    [
        {"json": {"instance": INSTANCE, "instance_id": None, "time_limit": "5", "strategy": "LAN:limit=3"}},
        {"json": INSTANCE | {"time_limit": 5.0, "strategy": {"name": "Lan", "limit": 3.0}, "seed": None}},
        {"json": INSTANCE, "params": {"time_limit": 5, "strategy": "lan:limit=3"}},
        {"files": {"file": TEXT}, "data": {"time_limit": "5", "strategy": '{"name": "lan", "limit": 3}'}},
    ],
)
def test_options_may_stand_anywhere(client, request_):
    job = client.post("/v1/jobs", **request_).json()
    assert (job["time_limit"], job["strategy"]) == (5, {"name": "lan", "limit": 3})


@pytest.mark.parametrize(
    ("request_", "total"),
    [
        ({"content": GRAPH, "params": {"colours": 2}}, 3),
        ({"content": GRAPH, "params": {"colours": 2, "format": "DIMACS"}}, 3),
        ({"files": {"file": GRAPH}, "data": {"colours": "2"}}, 3),
        ({"content": XCSP3}, 2),
        ({"content": b"var 1..2: a; var 1..2: b; constraint int_ne(a, b); solve satisfy;"}, 2),
    ],
)
def test_other_formats_are_stored_and_solved(client, request_, total):
    assert client.post("/v1/instances", **request_).json()["variable_count"] == total
    job = client.get(client.post("/v1/jobs", **request_).headers["Location"], params={"wait": 60}).json()
    assert (job["result"]["outcome"], job["result"]["assigned"]) == ("solved", total)


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        ({"content": b""}, "", "empty"),
        ({"content": b"{}"}, "", "instance_id"),
        ({"content": b"[1]"}, "", "object"),
        ({"content": b'{"variables": {"a": [1,]}}'}, "", "comma"),
        ({"content": b'{"variables": {"a": [NaN]}}'}, "", "NaN"),
        ({"content": b"\x81\x8d\xff"}, "", "UTF-8"),
        ({"content": b'{"a":' + b"[" * 20_000}, "", "nested"),
        ({"json": {"instanse": INSTANCE}}, "/instanse", '"instance"'),
        ({"json": {"instance": INSTANCE, "time_limt": 1}}, "/time_limt", "time_limit"),
        ({"json": {"instance": INSTANCE, "instance_id": "x"}}, "/instance_id", "not both"),
        ({"json": {"instance_id": 5}}, "/instance_id", "string"),
        ({"json": {"instance": INSTANCE, "pinned": {"y": 1}}}, "/pinned/y", "y"),
        ({"json": INSTANCE | {"seed": 1}, "params": {"seed": 2}}, "/query/seed", "both"),
        ({"json": INSTANCE, "params": {"wait": 61}}, "/query/wait", "60"),
        ({"json": INSTANCE, "params": {"wiat": 1}}, "/query/wiat", "wait"),
        ({"json": INSTANCE, "params": {"format": "yaml"}}, "", "xcsp3"),
        ({"content": GRAPH}, "", "colours"),
        ({"files": [("a", TEXT), ("b", TEXT)]}, "", "2 files"),
        ({"content": b"--x", "headers": {"Content-Type": "multipart/form-data"}}, "", "multipart"),
    ],
)
def test_a_mistake_is_named_and_placed(client, request_, pointer, words):
    reply = client.post("/v1/jobs", **request_)
    assert (reply.status_code, reply.headers["Content-Type"]) == (422, "application/problem+json")
    mistake = reply.json()["errors"][0]
    assert mistake["pointer"] == pointer
    assert words in mistake["detail"]


def test_one_reply_lists_the_mistakes_of_instance_and_options(client):
    body = {"instance": {"variables": {"a": [True]}}, "seed": -1, "strategy": "lna"}
    pointers = {mistake["pointer"] for mistake in client.post("/v1/jobs", json=body).json()["errors"]}
    assert {pointer.split("/")[1] for pointer in pointers} == {"instance", "seed", "strategy"}
