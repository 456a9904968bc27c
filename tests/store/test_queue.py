from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from bench.service_stack import TINY, eventually
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.model.result import Result
from store import cancelling, instances, jobs, queue, workers
from store.results import pack_result
from store.tables import experiments


@pytest.fixture
def connection(database):
    with database.connect() as connection:
        yield connection


@pytest.fixture
def add(connection):
    packed = instances.pack_instance(parse_instance(TINY), "me")
    instances.add_instance(connection, packed)
    experiment = {"id": "e" * 32, "owner": "me", "format": 1, "name": "null", "design": "{}", "run_count": 3}
    connection.execute(experiments.insert(), experiment)

    def add(count=1, experiment_id=None, **options):
        job = jobs.NewJob(packed.id, jobs.pack_options(parse_options(options)), experiment_id)
        return jobs.add_jobs(connection, "me", [job] * count)

    return add


def result(score):
    figures = {"assigned": score, "total": 9, "score": score, "bound": 9, "optimal": False}
    made = Result(outcome="partial", assignment={}, unassigned=[], **figures)
    return pack_result(made.model_dump(), [(0.1, score, score)])


def expire(connection):
    connection.execute(text("UPDATE jobs SET heartbeat_at = now() - interval '1 hour'"))
    return eventually(lambda: queue.release_expired(connection, 1))


def test_single_jobs_go_before_experiments_and_each_kind_in_order(connection, add):
    runs = add(3, experiment_id="e" * 32)
    singles = add(2)
    assert [queue.claim_next(connection).id for _ in range(5)] == singles + runs
    assert queue.claim_next(connection) is None


def test_racing_workers_claim_each_job_once(database, add):
    ids = add(60)

    def claim_all(_):
        with database.connect() as connection:
            return [claim.id for claim in iter(lambda: queue.claim_next(connection), None)]

    with ThreadPoolExecutor(3) as threads:
        assert sorted(job for claimed in threads.map(claim_all, range(3)) for job in claimed) == ids


@pytest.mark.parametrize("handed_back", [False, True])
def test_every_write_of_an_earlier_claim_is_rejected(connection, add, handed_back):
    [job_id] = add()
    stale = queue.claim_next(connection)
    assert queue.beat(connection, stale, result(3)) == "held"
    queue.hand_back(connection, stale) if handed_back else expire(connection)
    fresh = queue.claim_next(connection)
    assert fresh.attempt == (1 if handed_back else 2)
    assert fresh.saved.details == result(3).details

    assert queue.beat(connection, stale, result(1)) == "lost"
    assert not queue.finish(connection, stale, result(1), "finished")
    assert queue.fail(connection, stale, "late") is None
    assert queue.hand_back(connection, stale) is None
    job = jobs.get_job(connection, "me", job_id)
    assert (job.status, job.summary["score"]) == ("running", 3)

    assert queue.finish(connection, fresh, result(4), "finished")
    assert not queue.finish(connection, fresh, result(5), "finished")


def test_a_live_lease_is_left_alone_and_the_third_lost_one_fails_the_job(connection, add):
    [job_id] = add()
    for status in ("queued", "queued", "failed"):
        queue.beat(connection, queue.claim_next(connection), result(3))
        assert queue.release_expired(connection, 1) == {}
        assert expire(connection) == {job_id: status}
    job = jobs.get_job(connection, "me", job_id)
    assert (job.attempts, job.summary["score"]) == (3, 3)
    assert "worker died" in job.error


def test_handing_back_the_last_attempt_does_not_fail_the_job(connection, add):
    add()
    for _ in range(2):
        assert queue.retry(connection, queue.claim_next(connection), "It crashed.") == "queued"
    assert queue.hand_back(connection, queue.claim_next(connection)) == "queued"


@pytest.mark.parametrize("then", ["the lease runs out", "another cancel"])
def test_a_cancelled_job_whose_worker_is_gone_ends_with_its_best(connection, add, then):
    [job_id] = add()
    claim = queue.claim_next(connection)
    queue.beat(connection, claim, result(3))
    connection.execute(text("UPDATE jobs SET heartbeat_at = now() + interval '1 hour'"))
    cancelling.cancel_job(connection, "me", job_id)
    assert queue.beat(connection, claim) == "cancelled"
    if then == "the lease runs out":
        expire(connection)
    else:
        connection.execute(text("UPDATE jobs SET heartbeat_at = now() - interval '1 second'"))
        cancelling.cancel_job(connection, "me", job_id)
    job = jobs.get_job(connection, "me", job_id)
    assert (job.status, job.summary["stop_reason"], job.summary["score"]) == ("cancelled", "cancelled", 3)
    assert queue.claim_next(connection) is None


def test_experiments_have_their_own_room_in_the_queue(connection, add):
    add(3, experiment_id="e" * 32)
    jobs.check_room(connection, "me", jobs.Priority.SINGLE, 3, limit=3)
    jobs.check_room(connection, "another", jobs.Priority.EXPERIMENT, 3, limit=3)
    with pytest.raises(jobs.QueueFull):
        jobs.check_room(connection, "me", jobs.Priority.EXPERIMENT, 1, limit=3)


def claim(connection, worker, slots, free, max_cores=64):
    workers.renew(connection, worker, slots, 60)
    claimed = queue.claim_within(connection, queue.Room(worker, slots, free, max_cores))
    return (claimed.id, claimed.cores) if isinstance(claimed, queue.Claim) else claimed


def test_one_worker_keeps_slots_free_for_a_wide_job_and_the_others_go_on(connection, add):
    [wide], [first, second] = add(cores=3), add(2)
    assert queue.claim_next(connection) is None and queue.has_wide_jobs(connection)
    assert claim(connection, "a", 4, free=2) == "wait"
    assert claim(connection, "b", 4, free=2) == (first, 1)
    assert claim(connection, "a", 4, free=2) == "wait"
    assert claim(connection, "b", 4, free=4) == (wide, 3)
    assert claim(connection, "a", 4, free=2) == (second, 1)


def test_another_worker_takes_over_the_waiting_when_the_first_is_gone(connection, add):
    add(cores=2), add()
    assert claim(connection, "a", 2, free=1) == "wait"
    workers.renew(connection, "a", 2, seconds=-1)
    assert claim(connection, "b", 2, free=1) == "wait"


def test_a_job_wider_than_every_worker_runs_on_the_widest_or_up_to_the_cap(connection, add):
    first, second, third = add(3, cores=16)
    workers.renew(connection, "wide", 4, 60)
    assert claim(connection, "narrow", 2, free=2) is None
    assert claim(connection, "wide", 4, free=4) == (first, 4)
    assert claim(connection, "wide", 4, free=4, max_cores=3) == (second, 3)
    workers.remove(connection, "wide")
    assert claim(connection, "narrow", 2, free=2) == (third, 2)


def test_a_strategy_that_uses_one_core_takes_one_slot(connection, add):
    add(cores=8, strategy="lan")
    assert queue.claim_next(connection).cores == 1
