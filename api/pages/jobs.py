"""A job's page, the parts of it that its script reloads, and its buttons."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, TypeVarTuple

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from api import actions
from api.dependencies import TheService
from api.pages import again, plots
from api.pages.forms import REFUSALS, Form, Refusal, read_form, refusal
from api.pages.keys import Visitor
from api.pages.panels import Grids
from api.pages.plan import Plan, Wanted, describe_grids, describe_plan, search_assignment
from api.pages.rendering import go_to, render
from api.pages.shortcomings import Check, describe_check
from api.pages.start import GLANCE_SECONDS, queue_job, strategies
from api.pages.wording import answer
from api.problems import Problem
from api.reading import read_submission
from api.replies import options_in_force
from api.routes import instances as instance_routes
from api.routes import jobs as job_routes
from api.routes.progress import find_progress
from api.service import Service
from solver.model.errors import InputError
from store.instances import unpack_json, unpacked_size
from store.jobs import Job

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

router = APIRouter(prefix="/jobs/{job_id}")

# This much stored JSON takes some milliseconds to lay out. More goes to another process.
QUICK_BYTES = 60_000
LIVE_SECONDS = 0.5

PageNumber = Annotated[int, Query(ge=1)]
Index = Annotated[int, Query(ge=0)]


async def lay_out(
    service: Service,
    owner: str,
    job: Job,
    work: Callable[[bytes, str, *Arguments], T],
    *arguments: *Arguments,
) -> T:
    """Calls `work` on the job's stored instance and result."""
    if job.details is None:
        raise Problem(409, f"This job is {job.status} and has no assignment.")
    content = await actions.instance_content(service, owner, job.instance_id)
    size = unpacked_size(content) + len(job.details)
    if size <= QUICK_BYTES:
        return work(content, job.details, *arguments)
    return await service.offload.run(size, work, content, job.details, *arguments)


def headline(job: Job, improvements: list[dict[str, Any]], plan: Plan | None = None) -> dict[str, Any]:
    unmet = plan.shortcomings.unmet_in_brief if plan and plan.shortcomings else ""
    has_costs = bool(plan and plan.has_costs) or any(step["cost"] for step in improvements)
    return {
        "job": job,
        "answer": answer(job, unmet, has_costs),
        "curve": plots.best_over_time(job, improvements),
    }


async def job_page(
    request: Request,
    service: Service,
    owner: str,
    job: Job,
    form: Form,
    refused: Refusal,
    wanted: Wanted,
    check: Check | None = None,
) -> Response:
    _, improvements = await find_progress(job.id, service, owner)
    instance = await instance_routes.find_instance(service, owner, job.instance_id)
    pins, plan = again.ticked_pins(form), None
    if job.summary is not None:
        cost, start = job.summary["cost"], job.options.get("start_from")
        plan = await lay_out(service, owner, job, describe_plan, cost, wanted, pins, start)
    return render(
        request,
        "job.html",
        refused.status,
        **headline(job, improvements, plan),
        instance=instance,
        options=options_in_force(job.options),
        plan=plan,
        form=form,
        refused=refused,
        pins=pins,
        has_many_pins=again.has_many_pins(job),
        check=check,
        strategies=strategies(),
    )


@router.get("")
async def show_job(
    job_id: str,
    request: Request,
    service: TheService,
    owner: Visitor,
    q: str = "",
    page: PageNumber = 1,
    view: Index = 0,
    grid: Index = 0,
) -> Response:
    job = await actions.find_job(service, owner, job_id)
    return await job_page(
        request, service, owner, job, again.first_form(job), Refusal(), Wanted(q, page, view, grid)
    )


@router.get("/live")
async def show_headline(job_id: str, request: Request, service: TheService, owner: Visitor) -> Response:
    """Answers after a moment, or as soon as the job ends."""
    with service.changes.watch(job_id, ends_only=True) as watch:
        job, improvements = await find_progress(job_id, service, owner)
        if not job.ended:
            await watch.wait(LIVE_SECONDS)
            job, improvements = await find_progress(job_id, service, owner)
    return render(request, "job_headline.html", **headline(job, improvements))


@router.get("/assignment")
async def show_assignment(
    job_id: str, request: Request, service: TheService, owner: Visitor, q: str = "", page: PageNumber = 1
) -> Response:
    job = await actions.find_job(service, owner, job_id)
    table = await lay_out(service, owner, job, search_assignment, q, page)
    return render(request, "job_assignment.html", job=job, table=table)


async def find_grids(service: Service, owner: str, job: Job, view: int, grid: int | None) -> Grids:
    grids = await lay_out(service, owner, job, describe_grids, view, grid)
    if grids is None:
        raise Problem(404, "This job's instance has no views, so there are no grids to show.")
    return grids


@router.get("/grids")
async def show_grid(
    job_id: str, request: Request, service: TheService, owner: Visitor, view: Index = 0, grid: Index = 0
) -> Response:
    job = await actions.find_job(service, owner, job_id)
    return render(request, "job_grids.html", job=job, grids=await find_grids(service, owner, job, view, grid))


@router.get("/print")
async def show_for_print(
    job_id: str,
    request: Request,
    service: TheService,
    owner: Visitor,
    view: Index = 0,
    grid: Annotated[int | None, Query(ge=0)] = None,
) -> Response:
    """All the grids of a view, or one."""
    job = await actions.find_job(service, owner, job_id)
    instance = await instance_routes.find_instance(service, owner, job.instance_id)
    grids = await find_grids(service, owner, job, view, grid)
    return render(request, "print.html", job=job, instance=instance, grids=grids)


@router.post("/check")
async def check_file(job_id: str, request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    job = await actions.find_job(service, owner, job_id)
    try:
        form.require_files()
        if form.plan is None:
            raise InputError.at("", "Choose the plan to check.")
        content, file = await actions.instance_content(service, owner, job.instance_id), form.plan.content
        check = await actions.with_plans(service, describe_check, content, [file], file)
    except REFUSALS as error:
        return await job_page(request, service, owner, job, form, refusal(error, {}, "form"), Wanted())
    return await job_page(request, service, owner, job, form, Refusal(), Wanted(), check)


@router.post("/again")
async def run_again(job_id: str, request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    job = await actions.find_job(service, owner, job_id)
    try:
        upload = await again.request_for(service, owner, job, form)
        new_job = await queue_job(service, owner, await actions.read(service, read_submission, upload, owner))
    except REFUSALS as error:
        return await job_page(request, service, owner, job, form, refusal(error, {}, "form"), Wanted())
    await actions.wait_for(service, owner, new_job, GLANCE_SECONDS)
    return go_to(request, f"/jobs/{new_job.id}")


@router.post("/cancel")
async def cancel_job(job_id: str, request: Request, service: TheService, owner: Visitor) -> Response:
    return go_to(request, f"/jobs/{(await actions.cancel_job(service, owner, job_id)).id}")


@router.post("/delete")
async def delete_job(job_id: str, request: Request, service: TheService, owner: Visitor) -> Response:
    await job_routes.delete_job(job_id, service, owner)
    return go_to(request, "/jobs")


# A link cannot send a bearer key, so downloads have routes here.
@router.get("/assignment.csv")
async def download_spreadsheet(job_id: str, service: TheService, owner: Visitor) -> Response:
    return await job_routes.read_spreadsheet(job_id, service, owner)


@router.get("/plan.xlsx")
async def download_workbook(job_id: str, service: TheService, owner: Visitor) -> Response:
    return await job_routes.read_workbook(job_id, service, owner)


@router.get("/job.json")
async def download_job(job_id: str, service: TheService, owner: Visitor) -> Response:
    return await job_routes.read_job(job_id, service, owner)


@router.get("/instance.json")
async def download_instance(job_id: str, service: TheService, owner: Visitor) -> Response:
    job = await actions.find_job(service, owner, job_id)
    content = await actions.instance_content(service, owner, job.instance_id)
    return Response(await run_in_threadpool(unpack_json, content), media_type="application/json")
