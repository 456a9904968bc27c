"""/v1/jobs"""

import logging
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from api import actions, reading, schemas
from api.dependencies import Colours, Cursor, Format, IdempotencyKey, Limit, Owner, TheService, Wait
from api.labels import read_label_filters, read_labels
from api.openapi import JOB_BODY, LABELS_BODY, csv_reply
from api.problems import not_found, problems
from api.reading import JOB_FIELDS
from api.replies import job_document, json_reply
from api.uploads import pointing_into_query, read_small_json, read_upload
from solver.model.errors import InputError
from solver.model.result import Outcome
from solver.model.strategies import STRATEGIES
from solver.model.wording import unknown
from store import jobs
from store.ids import ID_PATTERN

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

JobId = Annotated[str, Path(description="The job's id.")]


@router.post(
    "", status_code=202, response_model=schemas.Job, responses=problems(404, 409, 413), openapi_extra=JOB_BODY
)
async def create_job(
    request: Request,
    service: TheService,
    owner: Owner,
    wait: Wait = 0,
    format: Format = None,
    colours: Colours = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Queue a job. Set `wait` to get its result in the same reply.

    The body may also be a bare instance in any format, gzipped or in a multipart form. Options then go in the
    query string or in the form, as in `?time_limit=5&strategy=lan`. In a form, `start_from` and `pinned` may
    be files: JSON, CSV or a workbook.
    """
    upload = await read_upload(request, JOB_FIELDS)
    with pointing_into_query(request):
        job = await actions.submit_job(service, owner, upload, idempotency_key or None)
    job = await actions.wait_for(service, owner, job, wait)
    return json_reply(job_document(job), 202, {"Location": f"{request.url.path}/{job.id}"})


@router.get("", response_model=schemas.JobPage)
async def list_jobs(
    service: TheService,
    owner: Owner,
    status: Annotated[jobs.Status | None, Query(description="Only jobs with this status.")] = None,
    instance_id: Annotated[str | None, Query(pattern=ID_PATTERN, description="Only this instance's.")] = None,
    experiment_id: Annotated[
        str | None, Query(pattern=ID_PATTERN, description="Only this experiment's runs.")
    ] = None,
    strategy: Annotated[str | None, Query(description="Only jobs with the strategy of this name.")] = None,
    outcome: Annotated[Outcome | None, Query(description="Only jobs whose result has this outcome.")] = None,
    label: Annotated[
        list[str] | None, Query(description="Only jobs with this `name=value`, or `name`. May be repeated.")
    ] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Response:
    """Jobs, newest first, without their assignments."""
    if strategy is not None and strategy.lower() not in STRATEGIES:
        raise InputError.at("/query/strategy", unknown("strategy", strategy, STRATEGIES))
    filters = {
        "status": status,
        "instance_id": instance_id,
        "experiment_id": experiment_id,
        "strategy": strategy and strategy.lower(),
        "outcome": outcome,
    }
    page = await service.query(jobs.list_jobs, owner, filters, cursor, limit, read_label_filters(label or []))
    items = [job_document(job, brief=True) for job in page.items]
    return json_reply({"items": items, "next_cursor": page.next_cursor})


@router.get("/{job_id}", response_model=schemas.Job, responses=problems(404))
async def read_job(job_id: JobId, service: TheService, owner: Owner, wait: Wait = 0) -> Response:
    """A job with its result, which is the best so far while it runs."""
    job = await actions.find_job(service, owner, job_id)
    return json_reply(job_document(await actions.wait_for(service, owner, job, wait)))


@router.post("/{job_id}/cancel", response_model=schemas.Job, responses=problems(404))
async def cancel_job(job_id: JobId, service: TheService, owner: Owner) -> Response:
    """Stop a job and keep its best. A job that has ended stays as it is."""
    return json_reply(job_document(await actions.cancel_job(service, owner, job_id)))


@router.put(
    "/{job_id}/labels",
    response_model=schemas.LabelSet,
    responses=problems(404, 413),
    openapi_extra=LABELS_BODY,
)
async def replace_labels(job_id: JobId, request: Request, service: TheService, owner: Owner) -> Response:
    """Replace all of a job's labels, whatever its status."""
    labels = read_labels(await read_small_json(request))
    if not await service.query(jobs.set_labels, owner, job_id, labels):
        raise not_found("job", job_id)
    return json_reply(labels)


@router.delete("/{job_id}", status_code=204, responses=problems(404))
async def delete_job(job_id: JobId, service: TheService, owner: Owner) -> None:
    """Delete a job and its result, stopping it if it runs. Its instance stays."""
    if not await service.query(jobs.delete_job, owner, job_id):
        raise not_found("job", job_id)
    log.info("job %s: deleted", job_id)


@router.get(
    "/{job_id}/assignment.csv",
    response_class=Response,
    responses={200: csv_reply("A row for every variable."), **problems(404, 409, 413)},
)
async def read_spreadsheet(job_id: JobId, service: TheService, owner: Owner) -> Response:
    """The assignment for a spreadsheet: a row for every variable, assigned or not."""
    table = await actions.export(service, owner, job_id, reading.spreadsheet)
    download = {"Content-Disposition": f'attachment; filename="assignment-{job_id}.csv"'}
    return Response(table, headers=download, media_type="text/csv")


@router.get(
    "/{job_id}/plan.xlsx",
    response_class=Response,
    responses={
        200: {"content": {WORKBOOK: {"schema": {"type": "string", "format": "binary"}}}},
        **problems(404, 409, 413),
    },
)
async def read_workbook(job_id: JobId, service: TheService, owner: Owner) -> Response:
    """The plan as an Excel workbook: the instance's views, a row for each lesson or duty, and a summary."""
    workbook = await actions.export(service, owner, job_id, reading.workbook)
    download = {"Content-Disposition": f'attachment; filename="plan-{job_id}.xlsx"'}
    return Response(workbook, headers=download, media_type=WORKBOOK)
