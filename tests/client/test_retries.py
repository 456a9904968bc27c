"""The real service, behind a proxy that fails on cue."""

import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import cutoff
from bench.service_stack import TINY, pigeons
from cutoff import _transport

LOSE_THE_REPLY, CUT_AFTER_AN_IMPROVEMENT = "lose the reply", "cut after an improvement"
PING_AND_USE_CRLF = "ping after each event, and end lines with CRLF"


class Flaky(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fault = self.server.faults.pop(0) if self.server.faults else None
        self.server.seen.append(self.headers)
        if isinstance(fault, tuple):
            return self.answer(*fault, b"<html>not from Cutoff</html>")
        reply = self.server.upstream.request(
            self.command, self.path, content=body, headers=dict(self.headers)
        )
        content = reply.content
        if fault == CUT_AFTER_AN_IMPROVEMENT:
            content = content[: content.index(b"\n\n", content.index(b"event: improvement")) + 15]
        if fault == PING_AND_USE_CRLF:
            content = content.replace(b"\n\n", b"\n\n: ping\n\n").replace(b"\n", b"\r\n")
        if fault != LOSE_THE_REPLY:
            self.answer(reply.status_code, {"Content-Type": reply.headers.get("Content-Type", "")}, content)

    do_POST = do_DELETE = do_GET

    def answer(self, status, headers, content):
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture
def proxy(client):
    with ThreadingHTTPServer(("127.0.0.1", 0), Flaky) as proxy:
        proxy.upstream, proxy.faults, proxy.seen = client, [], []
        threading.Thread(target=proxy.serve_forever, args=[0.02]).start()
        with cutoff.Client(f"http://127.0.0.1:{proxy.server_port}") as proxy.service:
            yield proxy
        proxy.shutdown()


@pytest.fixture
def pauses(monkeypatch):
    """The client's pauses, which take no time."""

    class Clock(list):
        sleep = list.append

        def monotonic(self):
            return sum(self)

    monkeypatch.setattr(_transport, "time", clock := Clock())
    return clock


def test_a_submission_whose_reply_is_lost_makes_one_job(proxy, pauses):
    proxy.faults += [LOSE_THE_REPLY, (502, {}), LOSE_THE_REPLY]
    job = proxy.service.submit(TINY | {"name": "sent four times"})
    assert len(proxy.seen) == 4
    assert [each.id for each in proxy.service.jobs(instance_id=job.instance_id)] == [job.id]


@pytest.mark.parametrize("form", ["%a, %d %b %Y %T GMT", "%A, %d-%b-%y %T GMT", "%a %b %e %T %Y"])
def test_retry_after_is_heeded_as_seconds_and_as_a_date(proxy, pauses, form):
    date = time.strftime(form, time.gmtime(time.time() + 40))
    proxy.faults += [(429, {"Retry-After": "7"}), (503, {"Retry-After": date})]
    assert proxy.service.solve(TINY).outcome == "solved"
    assert 7 <= pauses[0] < 8 and 20 < pauses[1] < 41


def test_a_retry_after_beyond_the_budget_is_not_waited_for(proxy, pauses):
    proxy.faults += [(429, {"Retry-After": "3600"})]
    with pytest.raises(cutoff.ServiceError) as raised:
        proxy.service.submit(TINY)
    assert (raised.value.status, pauses) == (429, [])


def test_giving_up_names_the_job(proxy, pauses):
    job = proxy.service.submit(TINY)
    proxy.faults += [LOSE_THE_REPLY] * 30
    with pytest.raises(cutoff.ServiceError, match=rf"client.job\('{job.id}'\)") as raised:
        job.refresh()
    assert (raised.value.job_id, sum(pauses)) == (job.id, pytest.approx(60))


@pytest.mark.parametrize(("status", "message"), [(500, "answered 500"), (200, "does not answer as Cutoff")])
def test_other_replies_are_not_retried(proxy, pauses, status, message):
    proxy.faults += [(status, {})]
    with pytest.raises(cutoff.ServiceError, match=message):
        proxy.service.submit(TINY)
    assert pauses == []


def test_a_repeated_delete_succeeds(proxy, pauses):
    job = proxy.service.submit(TINY)
    proxy.faults += [LOSE_THE_REPLY]
    job.delete()
    with pytest.raises(cutoff.ServiceError, match="no job with the id"):
        job.refresh()


def test_broken_progress_goes_on_without_a_gap_or_a_repeat(proxy, pauses, client):
    job = proxy.service.submit(pigeons(6), strategy="complete")
    job.wait()
    proxy.faults += [CUT_AFTER_AN_IMPROVEMENT, (503, {})]
    seen = [vars(step) for step in job.progress()]
    stored = client.get(f"/v1/jobs/{job.id}/progress").json()["improvements"]
    assert seen == [{"cost": 0} | step for step in stored]
    assert proxy.seen[-1]["Last-Event-ID"] == "1"


@pytest.mark.parametrize("fault", [None, PING_AND_USE_CRLF])
def test_only_the_stream_s_own_line_ends_split_an_event(proxy, pauses, fault):
    labels = {"note": "one\u2028two\u2029three\x85four"}
    job = proxy.service.submit(TINY, labels=labels)
    proxy.faults += [fault]
    assert list(job.progress())
    assert (job.status, job.labels, pauses) == ("finished", labels, [])


def test_an_address_that_never_answered_fails_soon(pauses):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(cutoff.ServiceError, match="cutoff up"):
            cutoff.Client(f"http://127.0.0.1:{deaf.getsockname()[1]}").solve(TINY)
    assert sum(pauses) == pytest.approx(2)
