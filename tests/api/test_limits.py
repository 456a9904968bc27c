import gzip
import secrets
from concurrent.futures import ThreadPoolExecutor

import pytest

from bench.service_stack import TINY, Program, connect, start_long_job

KEYS = [secrets.token_hex(8) for _ in range(4)]
LIMITS = {
    "CUTOFF_API_KEYS": ",".join(KEYS),
    "CUTOFF_ALLOWED_HOSTS": "cutoff.example",
    "CUTOFF_MAX_BODY_BYTES": "20000000",
    "CUTOFF_MAX_CONSTRAINTS": "1000000",
    "CUTOFF_MAX_TOTAL_VALUES": "900000",
    "CUTOFF_MAX_QUEUED": "2",
    "CUTOFF_MAX_REQUESTS_PER_MINUTE": "30",
    "CUTOFF_MAX_MEMORY_MB": "200",
}


@pytest.fixture(scope="module")
def limited_url(server, tmp_path_factory):
    log = tmp_path_factory.mktemp("limited") / "api.log"
    with Program(["api", "--port", "0"], log, server.urls | LIMITS) as api:
        yield api.wait_for_url()


def as_key(url, number):
    return connect(url, headers={"Authorization": f"Bearer {KEYS[number]}"})


def expression(text):
    return {"json": {"variables": {"x": {"min": 0, "max": 9}}, "constraints": [text]}}


ARRAY = b"""<instance format="XCSP3" type="CSP">
<variables><array id="x" size="%s">0..9</array></variables></instance>"""
LISTED = list(range(1000))
REFUSALS = {
    "body": ({"content": b" " * 20_000_001}, 413, "CUTOFF_MAX_BODY_BYTES"),
    "chunked body": ({"content": [b" " * 1_000_000] * 21}, 413, "CUTOFF_MAX_BODY_BYTES"),
    "unpacked body": ({"content": gzip.compress(b" " * 30_000_000)}, 422, "CUTOFF_MAX_BODY_BYTES"),
    "variables": ({"content": ARRAY % b"[100000][100000]"}, 422, "CUTOFF_MAX_VARIABLES"),
    "vertices": ({"content": b"p edge 999999999 0", "params": {"colours": 3}}, 422, "CUTOFF_MAX_VARIABLES"),
    "constraints": ({"json": TINY | {"constraints": ["1"] * 1_000_001}}, 422, "CUTOFF_MAX_CONSTRAINTS"),
    "domain": ({"json": {"variables": {"x": {"min": 0, "max": 10**12}}}}, 422, "CUTOFF_MAX_DOMAIN_SIZE"),
    "values": ({"json": {"variables": {f"x{i}": LISTED for i in range(1000)}}}, 422, "MAX_TOTAL_VALUES"),
    "integer": ({"json": {"variables": {"x": [10**16]}}}, 422, "CUTOFF_MAX_INTEGER"),
    "nesting": (expression("abs(" * 5000 + "x" + ")" * 5000), 422, "CUTOFF_MAX_NESTING"),
    "exponent": (expression("x < 9 ** 999999999999"), 422, "/constraints/0"),
    "time": ({"json": TINY | {"time_limit": 86_401}}, 422, "CUTOFF_MAX_TIME_LIMIT"),
    "memory": ({"content": b'{"meta": [' + b"[[]]," * 3_900_000 + b"0]}"}, 413, "CUTOFF_MAX_MEMORY_MB"),
}


@pytest.mark.parametrize("limit", REFUSALS)
def test_a_refusal_names_the_limit(limited_url, limit):
    request, status, words = REFUSALS[limit]
    with as_key(limited_url, 0) as client:
        reply = client.post("/v1/jobs", **request)
    assert (reply.status_code, words in reply.json()["detail"]) == (status, True), reply.text


def test_the_queue_length_is_limited_for_each_key(limited_url, client):
    for _ in range(2):
        start_long_job(client)
    with as_key(limited_url, 1) as greedy, as_key(limited_url, 0) as modest:
        replies = [greedy.post("/v1/jobs", json=TINY, headers={"Idempotency-Key": key}) for key in "abca"]
        assert [reply.status_code for reply in replies] == [202, 202, 429, 202]
        assert "CUTOFF_MAX_QUEUED" in replies[2].json()["detail"] and "Retry-After" in replies[2].headers
        assert modest.post("/v1/jobs", json=TINY).status_code == 202


def test_the_request_rate_is_limited_for_each_key(limited_url):
    with as_key(limited_url, 2) as hasty, as_key(limited_url, 3) as calm:
        replies = [hasty.get("/v1/jobs") for _ in range(60)]
        assert {reply.status_code for reply in replies[:30]} == {200}
        refusal = next(reply for reply in replies if reply.status_code == 429)
        assert "CUTOFF_MAX_REQUESTS_PER_MINUTE" in refusal.text and int(refusal.headers["Retry-After"]) >= 1
        assert calm.get("/v1/jobs").status_code == 200


def test_allowed_hosts_are_the_only_names_served(limited_url):
    with as_key(limited_url, 3) as client:
        assert client.get("/healthz", headers={"Host": "Cutoff.example:443"}).status_code == 200
        assert client.get("/healthz", headers={"Origin": "https://cutoff.example"}).status_code == 200
        assert client.get("/healthz", headers={"Host": "other.example"}).status_code == 403


def test_large_bodies_are_parsed_outside_the_api_process(client, server):
    """With the parsers stopped, the upload waits and everything else goes on."""
    large = TINY | {"meta": "x" * 2_000_000}
    assert client.post("/v1/instances", json=large).is_success
    parsers = server.part("api").children()
    with ThreadPoolExecutor(1) as threads:
        try:
            for parser in parsers:
                parser.suspend()
            upload = threads.submit(client.post, "/v1/instances", json=large)
            assert client.post("/v1/jobs?wait=60", json=TINY).json()["status"] == "finished"
            with pytest.raises(TimeoutError):
                upload.result(timeout=0.3)
        finally:
            for parser in parsers:
                parser.resume()
        assert upload.result().status_code == 200
