"""What can be done to jobs and instances, for the JSON routes and the pages alike."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar, TypeVarTuple

import orjson
from sqlalchemy import Connection

from api import reading
from api.problems import Problem, not_found
from api.reading import Submission
from api.service import Service
from api.uploads import QUICK_BYTES, Upload
from solver.model.errors import Mistake
from solver.model.result import InputWarning
from store import cancelling, instances, jobs
from store.database import UNAVAILABLE, transaction
from store.instances import PackedInstance
from store.jobs import Job, NewJob, Once, PackedOptions, Priority

log = logging.getLogger(__name__)

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Long enough for a live worker to hand in its best, and for a dead one's heartbeat to go stale.
CANCEL_SECONDS = 0.9


async def read(service: Service, reader: Callable[[Upload, str], T], upload: Upload, owner: str) -> T:
    if upload.is_quick:
        return reader(upload, owner)
    return await service.offload.run(len(upload.content), reader, upload, owner)


async def with_instance(
    service: Service, work: Callable[[bytes, *Arguments], T], content: bytes, *arguments: *Arguments
) -> T:
    """Calls `work` on a stored instance's content: here if that is small, or else in another process."""
    size = instances.unpacked_size(content)
    if size <= QUICK_BYTES:
        return work(content, *arguments)
    return await service.offload.run(size, work, content, *arguments)


async def with_plans(
    service: Service,
    work: Callable[[bytes, *Arguments], T],
    content: bytes,
    plans: Iterable[bytes],
    *arguments: *Arguments,
) -> T:
    """As `with_instance`, for work that also reads these plans. Any but small JSON may unpack to far more."""
    if slow := [plan for plan in plans if not Upload(plan).is_quick]:
        size = instances.unpacked_size(content) + sum(map(len, slow))
        return await service.offload.run(size, work, content, *arguments)
    return await with_instance(service, work, content, *arguments)


async def instance_content(
    service: Service, owner: str, instance_id: str, pointer: str | None = None
) -> bytes:
    content = await service.query(instances.get_content, owner, instance_id)
    if content is None:
        raise not_found("instance", instance_id, pointer)
    return content


async def store_instance(
    service: Service, owner: str, upload: Upload
) -> tuple[PackedInstance, bool, list[InputWarning]]:
    """The instance, whether it is new, and its likely slips."""
    packed, warnings = await read(service, reading.read_stored_instance, upload, owner)
    return packed, await service.query(instances.add_instance, packed, alone=True), warnings


async def submit_job(service: Service, owner: str, upload: Upload, idempotency_key: str | None = None) -> Job:
    """Validates and queues a job."""
    submission = await read(service, reading.read_submission, upload, owner)
    return await queue_job(service, owner, submission, idempotency_key)


async def queue_job(
    service: Service, owner: str, submission: Submission, idempotency_key: str | None = None
) -> Job:
    content = submission.instance.content if submission.instance else b""
    if submission.needs_instance:
        content = await instance_content(service, owner, submission.instance_id, "/instance_id")
        plans = submission.plans.values()
        submission = await with_plans(service, reading.settle_stored, content, plans, submission)
    if submission.has_open_groups:  # This takes a search, so even a small instance goes to another process.
        size = instances.unpacked_size(content)
        await service.offload.run(size, reading.check_groups_of_pins, content, submission.options)
    once = None if idempotency_key is None else Once(idempotency_key, fingerprint(submission))
    job = await service.query(accept, owner, submission, once, service.settings.max_queued)
    service.waker.wake()
    log.info("job %s: accepted", job.id)
    return job


def fingerprint(submission: Submission) -> str:
    options = jobs.unpack_options(submission.options.options, submission.options.given_values)
    request = [submission.instance_id, options, submission.start_job_id]
    request += [submission.labels] if submission.labels else []  # so that earlier releases' fingerprints hold
    return hashlib.sha256(orjson.dumps(request, option=orjson.OPT_SORT_KEYS)).hexdigest()


def accept(connection: Connection, owner: str, submission: Submission, once: Once | None, room: int) -> Job:
    if once is not None and (earlier := jobs.find_repeated(connection, owner, once)):
        return earlier
    jobs.check_room(connection, owner, Priority.SINGLE, 1, room)
    job = NewJob(
        submission.instance_id, resolve_start(connection, owner, submission), labels=submission.labels
    )
    if instances.get_instance(connection, owner, job.instance_id) is not None:
        return jobs.add_job(connection, owner, job, once)
    if submission.instance is None:
        raise not_found("instance", job.instance_id, "/instance_id")
    with transaction(connection):
        instances.add_instance(connection, submission.instance)
        return jobs.add_job(connection, owner, job, once)


def resolve_start(connection: Connection, owner: str, submission: Submission) -> PackedOptions:
    """Copies the earlier job's assignment now, so that deleting that job later changes nothing."""
    if submission.start_job_id is None:
        return submission.options
    earlier = jobs.get_job(connection, owner, submission.start_job_id)
    if earlier is None:
        raise not_found("job", submission.start_job_id, "/start_from")
    if earlier.details is None:
        detail = f"Job {earlier.id} is {earlier.status} and has no result to start from."
        raise Problem(409, detail, [Mistake("/start_from", detail)])
    return reading.with_start(submission.options, earlier.details)


async def find_job(service: Service, owner: str, job_id: str) -> Job:
    job = await service.query(jobs.get_job, owner, job_id)
    if job is None:
        raise not_found("job", job_id)
    return job


async def wait_for(service: Service, owner: str, job: Job, seconds: float) -> Job:
    """The job as soon as it has ended, or as it stands after that long."""
    if job.ended or seconds <= 0:
        return job
    deadline = time.monotonic() + seconds
    woken = False
    with service.changes.watch(job.id, ends_only=True) as watch:
        while True:
            time_is_up = time.monotonic() >= deadline or service.changes.closing
            # An error here would tell the client that a job which it has just been given was refused.
            with suppress(*UNAVAILABLE):
                # The best so far may be megabytes, so it is read only when it is likely to be sent.
                if woken or time_is_up or not await service.query(jobs.is_active, job.id):
                    job = await find_job(service, owner, job.id)
            if job.ended or time_is_up:
                return job
            woken = await watch.wait(deadline - time.monotonic())


async def cancel_job(service: Service, owner: str, job_id: str) -> Job:
    # The second round ends a job whose worker has just died, or waits on while a large result is handed in.
    for seconds in (CANCEL_SECONDS, 3 * CANCEL_SECONDS):
        await service.query(cancelling.cancel_job, owner, job_id)
        job = await wait_for(service, owner, await find_job(service, owner, job_id), seconds)
        if job.ended:
            break
    log.info("job %s: asked to cancel; now %s", job_id, job.status)
    return job


async def export(service: Service, owner: str, job_id: str, write: Callable[[bytes, bytes], bytes]) -> bytes:
    """A file that `write` makes of a job's instance and result."""
    job = await find_job(service, owner, job_id)
    result = job.result_json()
    if result is None:
        raise Problem(409, f"This job is {job.status} and has no assignment.")
    content = await instance_content(service, owner, job.instance_id)
    return await with_instance(service, write, content, result)
