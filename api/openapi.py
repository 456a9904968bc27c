"""What FastAPI cannot derive for the OpenAPI document, since the routes read their own bodies."""

from typing import Any

import orjson
from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from api.problems import ProblemDocument
from api.schemas import JobLabels, JobRequest
from solver.model.instance import Instance
from store.bundled import bundled_folder

REFERENCE = "#/components/schemas/{model}"
BODY_MODELS: list[type[BaseModel]] = [ProblemDocument]

DESCRIPTION = """
Send a constraint problem, and get back the largest consistent assignment found in the time you give, with the
reasons why the rest does not fit.

To try it, open **POST /v1/jobs**, press *Try it out*, set `wait` to 10 and press *Execute*. **GET /v1/jobs**
lists what you have run.
"""


def example(name: str) -> Any:
    return orjson.loads((bundled_folder("examples") / f"{name}.json").read_bytes())


def request_body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    """The `openapi_extra` of a route that takes this model. `examples` maps titles to bodies."""
    BODY_MODELS.append(model)
    json = {
        "schema": {"$ref": REFERENCE.format(model=model.__name__)},
        "examples": {title: {"summary": title, "value": body} for title, body in examples.items()},
    }
    file = {"type": "string", "format": "binary", "description": "A JSON, XCSP3, DIMACS or csp-json file."}
    form = {"schema": {"type": "object", "properties": {"file": file}, "required": ["file"]}}
    takes_files = model in (JobRequest, Instance)
    content = {"application/json": json} | ({"multipart/form-data": form} if takes_files else {})
    return {"requestBody": {"required": True, "content": content}}


JOB_BODY = request_body(
    JobRequest,
    {
        "A timetable that does not quite fit": {"instance": example("timetable"), "time_limit": 2},
        "Queens, with a strategy and its limit": {
            "instance": example("queens"),
            "strategy": {"name": "lan", "limit": 5},
            "time_limit": 2,
        },
        "Boxes on a floor": {"instance": example("placement"), "time_limit": 2},
    },
)
LABELS_BODY = request_body(JobLabels, {"A published plan": {"term": "spring", "keep": ""}})
INSTANCE_BODY = request_body(Instance, {"A timetable": example("timetable"), "A roster": example("roster")})


def describe_bodies(app: FastAPI) -> None:
    derive = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            _, bodies = models_json_schema(
                [(model, "validation") for model in BODY_MODELS], ref_template=REFERENCE
            )
            derive()["components"]["schemas"].update(bodies["$defs"])
        return derive()

    app.openapi = openapi  # type: ignore[method-assign]
