"""Every message goes to a receiver that the test starts on loopback."""

import secrets
import socket
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime

import pytest

from bench.service_stack import TINY, eventually, start_long_job
from store.webhooks import Message
from tests.api.receiver import Receiver
from worker import webhooks


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def add(client, receiver):
    added = []

    def add(**fields):
        reply = client.post("/v1/webhooks", json={"url": f"{receiver.url}/in?token=1", **fields})
        assert reply.status_code == 201, reply.text
        added.append(reply.headers["Location"])
        return reply.json()

    yield add
    assert {client.delete(url).status_code for url in added} <= {204}


def deliveries(client, webhook):
    return client.get(f"/v1/webhooks/{webhook['id']}/deliveries").json()["items"]


def test_the_end_of_a_job_is_sent_signed_to_its_owner_alone(client, alice, receiver, add):
    labels = {"case": secrets.token_hex(4)}
    webhook = add(events=["job.ended"], labels=labels)
    assert webhook["secret"] not in client.get("/v1/webhooks").text
    assert alice.get(f"/v1/webhooks/{webhook['id']}").status_code == 404
    alice.post("/v1/jobs?wait=60", json={"instance": TINY, "labels": labels})
    client.post("/v1/jobs?wait=60", json=TINY)

    job = client.post("/v1/jobs?wait=60", json={"instance": TINY, "labels": labels}).json()
    message = receiver.next_message(webhook)
    assert (message["type"], message["timestamp"]) == ("job.ended", job["finished_at"])
    assert (message["data"]["id"], message["data"]["result"]["outcome"]) == (job["id"], "solved")

    running = start_long_job(client)
    client.put(f"/v1/jobs/{running['id']}/labels", json=labels)
    client.post(f"/v1/jobs/{running['id']}/cancel")
    assert receiver.next_message(webhook)["data"]["status"] == "cancelled"
    eventually(lambda: [each["status"] for each in deliveries(client, webhook)] == ["delivered"] * 2)


def test_an_experiment_is_sent_once_and_its_runs_are_not(client, receiver, add):
    instance_id = client.post("/v1/instances", json=TINY).json()["id"]
    webhook = add()
    request = {"instance_ids": [instance_id], "configurations": [{}], "seeds": 6}
    experiment = client.post("/v1/experiments?wait=60", json=request).json()
    while (message := receiver.next_message(webhook))["data"]["id"] != experiment["id"]:
        assert message["type"] == "experiment.ended"  # of the test before
    assert message["data"] == {name: experiment[name] for name in ("id", "status", "progress")}
    assert [each["data"]["id"] for each in deliveries(client, webhook)].count(experiment["id"]) == 1


def test_failures_are_retried_later_redirects_are_not_followed_and_410_disables(client, receiver, add):
    receiver.answers += [
        (307, {"Location": f"{receiver.url}/moved"}),
        (503, {"Retry-After": "7000"}),
        (410, {}),
    ]
    webhook = add(events=["job.ended"])
    client.post("/v1/jobs?wait=60", json=TINY)
    first = receiver.next_message(webhook)
    assert "not followed" in eventually(lambda: deliveries(client, webhook)[0]["error"])
    assert receiver.next_message(webhook) == first

    eventually(lambda: "503" in deliveries(client, webhook)[0]["error"])
    [waiting] = deliveries(client, webhook)
    assert 6000 < datetime.fromisoformat(waiting["next_attempt_at"]).timestamp() - time.time() <= 7000
    retry = f"/v1/webhooks/{webhook['id']}/deliveries/{first['id']}/retry"
    assert client.post(retry).status_code == 202
    assert receiver.next_message(webhook) == first

    eventually(lambda: not client.get(f"/v1/webhooks/{webhook['id']}").json()["enabled"])
    client.post("/v1/jobs?wait=60", json=TINY)
    assert [(each["status"], each["attempts"]) for each in deliveries(client, webhook)] == [("failed", 3)]
    assert client.post(retry).status_code == 409


def test_a_429_holds_back_the_messages_that_follow(client, receiver, add):
    receiver.answers.append((429, {"Retry-After": "3600"}))
    webhook = add(events=["job.ended"])
    client.post("/v1/jobs?wait=60", json=TINY)
    receiver.next_message(webhook)
    eventually(lambda: deliveries(client, webhook)[0]["error"])
    for _ in range(3):
        client.post("/v1/jobs?wait=60", json=TINY)
    waiting = deliveries(client, webhook)
    assert [each["attempts"] for each in waiting] == [0, 0, 0, 1]
    assert len({each["next_attempt_at"] for each in waiting}) == 1

    client.post(f"/v1/webhooks/{webhook['id']}/deliveries/{waiting[0]['id']}/retry")
    assert receiver.next_message(webhook)["id"] == waiting[0]["id"]
    eventually(lambda: deliveries(client, webhook)[0]["status"] == "delivered")
    assert deliveries(client, webhook)[1:] == waiting[1:]


def test_webhooks_are_off_without_a_list_and_refused_outside_it(client, alice, receiver):
    off = alice.post("/v1/webhooks", json={"url": receiver.url})
    outside = client.post("/v1/webhooks", json={"url": receiver.url.replace("127.0.0.1", "localhost")})
    assert (off.status_code, outside.status_code) == (403, 422)
    assert "CUTOFF_WEBHOOK_HOSTS" in off.text and "CUTOFF_WEBHOOK_HOSTS" in outside.text
    misspelt = client.post("/v1/webhooks", json={"url": receiver.url, "events": ["job.done"]})
    assert misspelt.json()["errors"][0]["pointer"] == "/events/0"


def message_to(url):
    return Message("1", "2", "job.ended", {}, datetime.now(UTC), 1, url, "whsec_" + "A" * 32)


def test_a_host_that_was_taken_off_the_list_gets_nothing_more(receiver):
    assert "CUTOFF_WEBHOOK_HOSTS" in webhooks.send(message_to(receiver.url), ["hooks.example"]).error
    assert receiver.requests.empty()


@pytest.mark.parametrize("status", [204, 503])
def test_the_reply_after_the_interim_ones_counts(receiver, status):
    receiver.interim, receiver.answers = [102, 100, 103], [(status, {})]
    outcome = webhooks.send(message_to(receiver.url), ["127.0.0.1"])
    assert outcome.error == {204: None, 503: "The receiver answered 503."}[status]


def test_a_reply_that_trickles_in_is_given_up(monkeypatch):
    def trickle():
        with listener.accept()[0] as link, suppress(OSError):
            link.sendall(b"HTTP/1.1 200 OK\r\nSlow: ")
            while link.send(b"x"):
                time.sleep(0.02)

    monkeypatch.setattr(webhooks, "ANSWER_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=trickle).start()
        outcome = webhooks.send(message_to(f"http://127.0.0.1:{listener.getsockname()[1]}"), ["127.0.0.1"])
    assert "No answer within" in outcome.error


def test_the_delays_grow_and_end_after_ten_attempts():
    *delays, last = (webhooks.retry_delay(attempt, webhooks.Outcome("refused")) for attempt in range(1, 11))
    assert delays == sorted(delays) and 72 < sum(delays) / 3600 < 84 and last is None
