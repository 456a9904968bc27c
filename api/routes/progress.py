"""/v1/jobs/{id}/progress and /events"""

from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent

from api import schemas
from api.dependencies import Owner, TheService
from api.openapi import EVENTS_REPLY
from api.problems import not_found, problems
from api.replies import job_document, json_reply, to_json
from api.routes.jobs import JobId
from api.service import Service
from store import jobs
from store.database import UNAVAILABLE

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"], responses=problems(404))

LastEventId = Annotated[
    int, Header(alias="Last-Event-ID", ge=0, description="Go on after the improvement with this id.")
]


async def find_progress(
    job_id: JobId, service: TheService, owner: Owner
) -> tuple[jobs.Job, list[dict[str, Any]]]:
    found = await service.query(jobs.get_progress, owner, job_id)
    if found is None:
        raise not_found("job", job_id)
    return found


@router.get("/{job_id}/progress", response_model=schemas.JobProgress)
async def read_progress(job_id: JobId, service: TheService, owner: Owner) -> Response:
    """Each improvement of the job's best, with its time."""
    job, improvements = await find_progress(job_id, service, owner)
    return json_reply({"id": job.id, "status": job.status, "improvements": improvements})


# The dependency answers 404 while a status can still be sent.
@router.get(
    "/{job_id}/events",
    response_class=EventSourceResponse,
    responses={200: EVENTS_REPLY},
    dependencies=[Depends(find_progress)],
)
async def stream_events(
    job_id: JobId, service: TheService, owner: Owner, last_event_id: LastEventId = 0
) -> AsyncIterator[ServerSentEvent]:
    """The job's progress, live, as server-sent events.

    `status` has the job's status, whenever that changes. `improvement` has `seconds`, `score`, `assigned`,
    `cost` and an id that counts from 1. `end` has the job without its assignments, and closes the stream.
    """
    async for event in job_events(service, owner, job_id, last_event_id):
        yield event


def event(kind: str, content: Any, number: int | None = None) -> ServerSentEvent:
    return ServerSentEvent(event=kind, raw_data=to_json(content).decode(), id=str(number) if number else None)


async def job_events(service: Service, owner: str, job_id: str, sent: int) -> AsyncIterator[ServerSentEvent]:
    """The events after the first `sent` improvements."""
    status = None
    with service.changes.watch(job_id) as watch:
        while not service.changes.closing:
            try:
                found = await service.query(jobs.get_progress, owner, job_id)
            except UNAVAILABLE:
                await watch.wait()
                continue
            if found is None:
                yield event("end", {"id": job_id, "status": "deleted"})
                return
            job, improvements = found
            if job.status != status and not job.ended:
                status = job.status
                yield event("status", {"status": status})
            for improvement in improvements[sent:]:
                sent += 1
                yield event("improvement", improvement, sent)
            if job.ended:
                yield event("end", job_document(job, brief=True))
                return
            await watch.wait()
