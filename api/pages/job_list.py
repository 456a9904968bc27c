"""The list of jobs."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Request, Response

from api.dependencies import Cursor, TheService
from api.labels import read_label_filters
from api.pages.keys import Visitor
from api.pages.rendering import render
from solver.model.result import Outcome
from solver.model.strategies import STRATEGIES
from store import browsing, jobs

router = APIRouter()

PAGE_LENGTH = 25
CHOICES = {"status": get_args(jobs.Status), "outcome": get_args(Outcome), "strategy": tuple(STRATEGIES)}

# A form sends "any" as an empty value.
Filter = Annotated[str, Query(pattern=r"^[a-z0-9_]{0,40}$")]


@router.get("/jobs")
async def show_jobs(
    request: Request,
    service: TheService,
    owner: Visitor,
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
    labels = read_label_filters([label] if label else [])
    single_only = not (runs or experiment_id or label)
    page = await service.query(
        jobs.list_jobs, owner, filters, cursor, PAGE_LENGTH, labels, single_only=single_only
    )
    instances = await service.query(browsing.find_instances, owner, [job.instance_id for job in page.items])
    query = filters | {name: value for name, value in (("runs", runs), ("label", label)) if value}
    return render(
        request, "jobs.html", page=page, instances=instances, query=query, cursor=cursor, choices=CHOICES
    )
