"""/v1/experiments"""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response

from api.dependencies import Cursor, IdempotencyKey, Limit, Owner, TheService, Wait
from api.experiments import actions, schemas
from api.experiments.spreadsheet import runs_csv
from api.openapi import csv_reply, example, request_body
from api.problems import problems
from api.replies import json_reply
from api.uploads import read_upload
from store import experiments

router = APIRouter(prefix="/v1/experiments", tags=["Experiments"])

ExperimentId = Annotated[str, Path(description="The experiment's id.")]

BODY = request_body(
    schemas.ExperimentRequest,
    {
        "Two cutoffs on five generated instances": {
            "generate": {"family": "random_binary", "count": 5},
            "time_limit": 1,
            "configurations": [
                {"strategy": "lan:limit=2"},
                {"strategy": "lan:limit=8"},
                {"strategy": "credit:credit=10"},
                {"strategy": "credit:credit=100"},
            ],
        },
        "The LAN paper's comparison, in 4,000 runs": example("experiments/lan-paper"),
    },
)


def brief_document(experiment: experiments.Experiment) -> dict[str, Any]:
    return {
        "id": experiment.id,
        "name": experiment.name,
        "status": experiment.status,
        "progress": {**vars(experiment.progress), "deleted": experiment.progress.deleted},
        "created_at": experiment.created_at,
    }


def document(report: actions.Report) -> dict[str, Any]:
    return {
        **brief_document(report.experiment),
        "started_at": report.started_at,
        "finished_at": report.finished_at,
        **vars(report.design),
        "summary": [
            {
                "configuration": row.configuration,
                "label": row.label,
                **vars(row.figures),
                "pareto": row.pareto,
            }
            for row in report.summary
        ],
    }


@router.post(
    "",
    status_code=202,
    response_model=schemas.Experiment,
    responses=problems(404, 409, 413),
    openapi_extra=BODY,
)
async def create_experiment(
    request: Request,
    service: TheService,
    owner: Owner,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Queue a run for every instance, configuration and seed: all of them, or none.

    The runs are ordinary jobs, which single jobs overtake in the queue.
    """
    upload = await read_upload(request, ["wait"])
    experiment_id = await actions.submit(service, owner, upload.content, idempotency_key or None)
    report = await actions.report(service, owner, experiment_id, wait)
    return json_reply(document(report), 202, {"Location": f"{request.url.path}/{experiment_id}"})


@router.get("", response_model=schemas.ExperimentPage)
async def list_experiments(
    service: TheService, owner: Owner, cursor: Cursor = None, limit: Limit = 50
) -> Response:
    """Experiments, newest first, without their figures."""
    page = await service.query(experiments.list_experiments, owner, cursor, limit)
    return json_reply({"items": list(map(brief_document, page.items)), "next_cursor": page.next_cursor})


@router.get("/{experiment_id}", response_model=schemas.Experiment, responses=problems(404))
async def read_experiment(
    experiment_id: ExperimentId, service: TheService, owner: Owner, wait: Wait = 0
) -> Response:
    """An experiment with its progress, and a summary of the runs that have finished."""
    return json_reply(document(await actions.report(service, owner, experiment_id, wait)))


@router.post("/{experiment_id}/cancel", response_model=schemas.Experiment, responses=problems(404))
async def cancel_experiment(experiment_id: ExperimentId, service: TheService, owner: Owner) -> Response:
    """Cancel the runs that have not ended, and keep the rest. An experiment that has ended stays as it is."""
    await actions.cancel(service, owner, experiment_id)
    return json_reply(document(await actions.report(service, owner, experiment_id)))


@router.delete("/{experiment_id}", status_code=204, responses=problems(404))
async def delete_experiment(experiment_id: ExperimentId, service: TheService, owner: Owner) -> None:
    """Delete an experiment and its runs, stopping those that run. Its instances stay."""
    await actions.delete(service, owner, experiment_id)


@router.get(
    "/{experiment_id}/runs.csv",
    response_class=Response,
    responses={200: csv_reply("A row for every run."), **problems(404)},
)
async def read_runs(experiment_id: ExperimentId, service: TheService, owner: Owner) -> Response:
    """A row for every run, whatever its status."""
    return await runs_csv(service, owner, experiment_id)
