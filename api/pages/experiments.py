"""The list of experiments, an experiment's page, and its buttons."""

from typing import Any

from fastapi import APIRouter, Request, Response

from api.dependencies import Cursor, TheService
from api.experiments import actions
from api.experiments.spreadsheet import runs_csv
from api.pages import plots
from api.pages.job_list import PAGE_LENGTH
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.routes import experiments as experiment_routes
from api.service import Service
from store import experiments, runs

router = APIRouter(prefix="/experiments")

LIVE_SECONDS = 1


async def findings(service: Service, owner: str, experiment_id: str, wait: float) -> dict[str, Any]:
    report = await actions.report(service, owner, experiment_id, wait)
    times = await service.query(runs.solving_times, experiment_id)
    curves = plots.curves(report.design.configurations)
    return {
        "report": report,
        "experiment": report.experiment,
        "weighted": plots.is_weighted(report),
        "priced": plots.has_costs(report),
        "by_cost": plots.ranks_by_cost(report),
        "hues": {index: hue for hue, curve in enumerate(curves) for index in curve.members},
        "quality": plots.quality_against_time(report, curves),
        "solved": plots.solved_over_time(report, curves, times),
    }


@router.get("")
async def show_experiments(
    request: Request, service: TheService, owner: Visitor, cursor: Cursor = None
) -> Response:
    page = await service.query(experiments.list_experiments, owner, cursor, PAGE_LENGTH)
    return render(request, "experiments.html", page=page, cursor=cursor)


@router.get("/{experiment_id}")
async def show_experiment(
    experiment_id: str, request: Request, service: TheService, owner: Visitor
) -> Response:
    return render(request, "experiment.html", **await findings(service, owner, experiment_id, 0))


@router.get("/{experiment_id}/live")
async def show_findings(
    experiment_id: str, request: Request, service: TheService, owner: Visitor
) -> Response:
    """Answers after a moment, or as soon as the experiment ends."""
    return render(
        request, "experiment_findings.html", **await findings(service, owner, experiment_id, LIVE_SECONDS)
    )


@router.post("/{experiment_id}/cancel")
async def cancel_experiment(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    await actions.cancel(service, owner, experiment_id)
    return go_to(f"/experiments/{experiment_id}")


@router.post("/{experiment_id}/delete")
async def delete_experiment(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    await actions.delete(service, owner, experiment_id)
    return go_to("/experiments")


@router.get("/{experiment_id}/runs.csv")
async def download_runs(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    return await runs_csv(service, owner, experiment_id)


@router.get("/{experiment_id}/experiment.json")
async def download_experiment(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    return await experiment_routes.read_experiment(experiment_id, service, owner)
