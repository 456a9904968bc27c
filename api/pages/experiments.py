"""The list of experiments, an experiment's page, and its buttons."""

from typing import Any

from fastapi import APIRouter, Request, Response

from api.dependencies import Cursor, TheService
from api.experiments import actions
from api.experiments.spreadsheet import runs_csv
from api.experiments.summary import differing_options
from api.pages import experiment_plots as plots
from api.pages.job_list import PAGE_LENGTH
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.pages.wording import Some
from api.replies import DEFAULTS
from api.routes import experiments as experiment_routes
from api.service import Service
from solver.views.wording import measure
from store import browsing, experiments, runs
from store.experiments import Design

router = APIRouter(prefix="/experiments")

LIVE_SECONDS = 1
MOST_INSTANCES_NAMED = 40


async def findings(service: Service, owner: str, experiment_id: str, wait: float) -> dict[str, Any]:
    report = await actions.report(service, owner, experiment_id, wait)
    is_whole = all(row.shared.runs == row.figures.runs for row in report.summary)
    times = await service.query(runs.solving_times, experiment_id, None if is_whole else report.design)
    worth = measure(*await service.query(runs.total_cost_and_objective, experiment_id))
    curves, priced = plots.curves(report.design.configurations), plots.has_costs(report)
    # Where all score the same, only the costs have anything to show.
    by_cost = priced and len(plots.mean_scores(report)) == 1
    return {
        "report": report,
        "experiment": report.experiment,
        "is_whole": is_whole,
        "weighted": plots.is_weighted(report),
        "priced": priced,
        "worth": worth,
        "by_cost": by_cost,
        "hues": {index: hue for hue, curve in enumerate(curves) for index in curve.members},
        "quality": plots.quality_against_time(report, curves, worth, by_cost=by_cost),
        "costs": plots.quality_against_time(report, curves, worth, by_cost=True)
        if priced and not by_cost
        else None,
        "solved": plots.solved_over_time(report, curves, times),
    }


def shared_options(design: Design) -> dict[str, Any]:
    """Those that every run had. The configurations' labels have the others."""
    first, own = design.configurations[0], {"strategy", *differing_options(design.configurations)}
    shown = {name: DEFAULTS[name] for name in ("time_limit", "extend")} | first
    return {name: value for name, value in shown.items() if name not in own}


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
    found = await findings(service, owner, experiment_id, 0)
    design = found["report"].design
    ids = design.instance_ids[:MOST_INSTANCES_NAMED]
    stored = await service.query(browsing.find_instances, owner, ids)
    instances = Some([stored[each] for each in ids if each in stored], len(design.instance_ids))
    return render(request, "experiment.html", **found, instances=instances, options=shared_options(design))


@router.get("/{experiment_id}/live")
async def show_findings(
    experiment_id: str, request: Request, service: TheService, owner: Visitor
) -> Response:
    """Answers after a moment, or as soon as the experiment ends."""
    return render(
        request, "experiment_findings.html", **await findings(service, owner, experiment_id, LIVE_SECONDS)
    )


@router.post("/{experiment_id}/cancel")
async def cancel_experiment(
    experiment_id: str, request: Request, service: TheService, owner: Visitor
) -> Response:
    await actions.cancel(service, owner, experiment_id)
    return go_to(request, f"/experiments/{experiment_id}")


@router.post("/{experiment_id}/delete")
async def delete_experiment(
    experiment_id: str, request: Request, service: TheService, owner: Visitor
) -> Response:
    await actions.delete(service, owner, experiment_id)
    return go_to(request, "/experiments")


@router.get("/{experiment_id}/runs.csv")
async def download_runs(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    return await runs_csv(service, owner, experiment_id)


@router.get("/{experiment_id}/experiment.json")
async def download_experiment(experiment_id: str, service: TheService, owner: Visitor) -> Response:
    return await experiment_routes.read_experiment(experiment_id, service, owner)
