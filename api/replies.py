"""JSON replies. Stored JSON is passed through as it is: a result may be megabytes."""

from collections.abc import Mapping
from typing import Any

import orjson
from fastapi import Response

from solver.model.options import Options
from store.jobs import OPTIONS_WITH_VALUES, Job

DEFAULTS = {name: value for name, value in Options() if name not in OPTIONS_WITH_VALUES}
DEFAULTS["strategy"] = {"name": "auto"}
LEFT_TO_AUTO = dict.fromkeys(("variable_order", "value_order", "propagation"))


def to_json(content: Any) -> bytes:
    return orjson.dumps(content, option=orjson.OPT_UTC_Z)


def json_reply(content: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(to_json(content) + b"\n", status, headers, "application/json")


def options_in_force(given: Mapping[str, Any]) -> dict[str, Any]:
    is_auto = given.get("strategy", DEFAULTS["strategy"])["name"] == "auto"
    return {**DEFAULTS, **(LEFT_TO_AUTO if is_auto else {}), **given}


def job_document(job: Job, *, brief: bool = False) -> dict[str, Any]:
    result = job.result_json()
    return {
        "id": job.id,
        "instance_id": job.instance_id,
        "experiment_id": job.experiment_id,
        "status": job.status,
        "labels": job.labels,
        **options_in_force(job.options),
        **({} if brief else {name: job.options.get(name) for name in OPTIONS_WITH_VALUES}),
        "created_at": job.created_at,
        "started_at": job.started_at,
        "finished_at": job.finished_at,
        "attempts": job.attempts,
        "cores_used": job.cores_used,
        "error": job.error,
        "result": None if result is None else orjson.Fragment(result),
    }
