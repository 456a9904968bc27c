"""Jobs on the real service."""

import uuid

import pytest

import cutoff
from bench.service_stack import TINY, eventually, pigeons


def endless(service):
    return service.submit(pigeons(), strategy="complete", time_limit=120)


def test_a_job_can_be_followed_and_cancelled(service):
    job = endless(service)
    first = next(job.progress())
    with pytest.raises(TimeoutError, match="still running"):
        job.wait(timeout=0)
    job.cancel()
    result = job.wait()
    assert (job.status, result.stop_reason, result.assigned) == ("cancelled", "cancelled", 29)
    assert next(job.progress()) == first
    assert job.created_at <= job.started_at <= job.finished_at


def test_progress_ends_with_the_job(service):
    job = service.submit(TINY)
    assert list(job.progress())[-1].assigned == 2
    assert (job.status, job.summary.outcome, job.result["a"] + job.result["b"]) == ("finished", "solved", 3)


def test_progress_says_when_the_job_is_deleted(service):
    job = endless(service)
    steps = job.progress()
    next(steps)
    job.delete()
    with pytest.raises(cutoff.ServiceError, match="was deleted"):
        list(steps)


def test_an_interrupt_cancels_the_job(service, monkeypatch):
    def interrupt(job):
        raise KeyboardInterrupt

    monkeypatch.setattr(cutoff.Job, "wait", interrupt)
    with pytest.raises(KeyboardInterrupt) as raised:
        service.solve(pigeons(), strategy="complete", time_limit=120)
    job_id = raised.value.__notes__[0].split("'")[1]
    eventually(lambda: service.job(job_id).status == "cancelled")


def test_jobs_are_listed_across_pages(service, monkeypatch):
    monkeypatch.setattr("cutoff._client.PAGE_SIZE", 2)
    instance = TINY | {"name": uuid.uuid4().hex}
    jobs = [service.submit(instance, seed=seed) for seed in range(3)]
    results = [job.wait() for job in jobs]
    listed = list(service.jobs(instance_id=jobs[0].instance_id, outcome="solved"))[::-1]
    assert [job.id for job in listed] == [job.id for job in jobs]
    assert [job.result for job in listed] == results


def test_jobs_are_found_by_their_labels(service):
    term = uuid.uuid4().hex
    draft, final = (service.submit(TINY, labels={"term": term, "draft": ""}) for _ in range(2))
    final.set_labels({"term": term})
    assert [job.id for job in service.jobs(labels={"term": term, "draft": None})] == [draft.id]
    assert [job.labels for job in service.jobs(labels={"term": term})] == [final.labels, draft.labels]


def test_an_idempotency_key_gives_the_same_job(service):
    key = f"März {uuid.uuid4()}"
    assert service.submit(TINY, idempotency_key=key).id == service.submit(TINY, idempotency_key=key).id
    with pytest.raises(cutoff.ModelError, match="used for a different request"):
        service.submit(TINY, idempotency_key=key, seed=1)


def test_a_job_can_start_from_another_by_its_id(service):
    job = service.submit(TINY, pinned={"a": 2})
    job.wait()
    assert service.solve(TINY, start_from=job.id).assignment == {"a": 2, "b": 1}


def test_keys_keep_jobs_apart(keyed_url, monkeypatch):
    monkeypatch.setenv("CUTOFF_URL", keyed_url)
    with pytest.raises(cutoff.ServiceError, match="CUTOFF_KEY") as raised:
        cutoff.Client().submit(TINY)
    assert raised.value.status == 401
    monkeypatch.setenv("CUTOFF_KEY", "alice-key\n")
    job = cutoff.Client().submit(TINY)
    assert cutoff.Client().job(job.id).wait().outcome == "solved"
    with pytest.raises(cutoff.ServiceError) as raised:
        cutoff.Client(key="bob-key").job(job.id)
    assert raised.value.status == 404
