"""The list of jobs."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Request, Response

from api.dependencies import Cursor, TheService
from api.labels import read_label_filters
from api.pages.keys import Visitor
from api.pages.rendering import render
from solver.model.base import normalise
from solver.model.errors import InputError
from solver.model.result import Outcome
from solver.model.strategies import STRATEGIES
from store import browsing, jobs

router = APIRouter()

PAGE_LENGTH = 25
CHOICES = {"status": get_args(jobs.Status), "outcome": get_args(Outcome), "strategy": tuple(STRATEGIES)}
LONGEST_SEARCH = 200

# A form sends "any" as an empty value.
Filter = Annotated[str, Query(pattern=r"^[a-z0-9_]{0,40}$")]


@router.get("/jobs")
async def show_jobs(
    request: Request,
    service: TheService,
    owner: Visitor,
    q: str = "",
    status: Filter = "",
    outcome: Filter = "",
    strategy: Filter = "",
    instance_id: Filter = "",
    experiment_id: Filter = "",
    runs: Filter = "",
    label: str = "",
    cursor: Cursor = None,
) -> Response:
    given = {
        "status": status,
        "outcome": outcome,
        "strategy": strategy,
        "instance_id": instance_id,
        "experiment_id": experiment_id,
    }
    filters = {name: value for name, value in given.items() if value}
    try:
        labels = read_label_filters([label] if label else [])
    except InputError:  # No job has such a label, but it may be a name.
        q, label, labels = f"{q} {label}", "", []
    q = normalise(q).strip()[:LONGEST_SEARCH]
    single_only = not (runs or experiment_id or label)
    page = await service.query(
        browsing.search_jobs, owner, q, filters, labels, cursor, PAGE_LENGTH, single_only=single_only
    )
    instances = await service.query(browsing.find_instances, owner, [job.instance_id for job in page.items])
    query = filters | {name: value for name, value in (("q", q), ("runs", runs), ("label", label)) if value}
    return render(
        request, "jobs.html", page=page, instances=instances, query=query, cursor=cursor, choices=CHOICES
    )


@router.get("/jobs/rows")
async def show_rows(
    request: Request,
    service: TheService,
    owner: Visitor,
    job: Annotated[list[str], Query(max_length=PAGE_LENGTH)],
) -> Response:
    """For the list's script, which asks about the jobs that had not ended."""
    found = await service.query(browsing.find_jobs, owner, job)
    instances = await service.query(browsing.find_instances, owner, [each.instance_id for each in found])
    return render(request, "job_rows.html", jobs=found, instances=instances)
