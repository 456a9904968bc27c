"""What FastAPI cannot derive for the OpenAPI document, since the routes read their own bodies."""

from typing import Any

import orjson
from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from api.problems import ProblemDocument
from api.schemas import CheckRequest, DeletedJob, Improvement, JobRequest, JobSummary, LabelSet, StatusChange
from api.uploads import PLAN_FIELDS
from solver.model.instance import Instance
from store.bundled import bundled_folder

REFERENCE = "#/components/schemas/{model}"
BODY_MODELS: list[type[BaseModel]] = [ProblemDocument, StatusChange, DeletedJob]

DESCRIPTION = """
Send a constraint problem, and get back the largest consistent assignment found in the time you give, with the
reasons why the rest does not fit.

To try it, open **POST /v1/jobs**, press *Try it out* and then *Execute*. **GET /v1/jobs** lists what you have
run.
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
    formats = "A JSON, XCSP3, FlatZinc, DIMACS or csp-json file."
    file = {"type": "string", "format": "binary", "description": formats}
    plan = {"type": "string", "format": "binary", "description": "A plan as JSON, CSV or a workbook."}
    plans = {name: plan for name in PLAN_FIELDS if name in model.model_fields}
    form = {"schema": {"type": "object", "properties": {"file": file, **plans}, "required": ["file"]}}
    takes_files = model in (JobRequest, CheckRequest, Instance)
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
LABELS_BODY = request_body(LabelSet, {"A published plan": {"term": "spring", "keep": ""}})
CHECK_BODY = request_body(
    CheckRequest,
    {
        "Two exams at once": {
            "instance": example("timetable"),
            "assignment": {"maths": "Mon am", "physics": "Mon am"},
        }
    },
)
INSTANCE_BODY = request_body(Instance, {"A timetable": example("timetable"), "A roster": example("roster")})


def csv_reply(description: str) -> dict[str, Any]:
    """Without a schema, a generated client would drop the body."""
    return {"description": description, "content": {"text/csv": {"schema": {"type": "string"}}}}


def event_schema(name: str, *models: type[BaseModel]) -> dict[str, Any]:
    shapes = [{"$ref": REFERENCE.format(model=model.__name__)} for model in models]
    data = {"type": "string", "contentMediaType": "application/json", "contentSchema": {"anyOf": shapes}}
    return {"properties": {"event": {"const": name}, "data": data}, "required": ["event", "data"]}


# `schema` is for generators that read the stream as text, and `itemSchema` for those that know events.
EVENTS_REPLY = {
    "description": "Server-sent events. The `data` of each is JSON: a `StatusChange` for `status`, an "
    "`Improvement` for `improvement`, and a `JobSummary` or `DeletedJob` for `end`.",
    "content": {
        "text/event-stream": {
            "schema": {"type": "string"},
            "itemSchema": {
                "oneOf": [
                    event_schema("status", StatusChange),
                    event_schema("improvement", Improvement),
                    event_schema("end", JobSummary, DeletedJob),
                ]
            },
        }
    },
}


def wait_when_tried_out(document: dict[str, Any]) -> None:
    """Swagger UI fills in a parameter's `example`, though not its `examples`, in place of its default."""
    for operations in document["paths"].values():
        for operation in operations.values():
            for parameter in operation.get("parameters", ()):
                if parameter["name"] == "wait":
                    parameter["example"] = int(parameter["schema"]["maximum"])


def describe_bodies(app: FastAPI) -> None:
    derive = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            _, bodies = models_json_schema(
                [(model, "validation") for model in BODY_MODELS], ref_template=REFERENCE
            )
            derive()["components"]["schemas"].update(bodies["$defs"])
            wait_when_tried_out(derive())
        return derive()

    app.openapi = openapi  # type: ignore[method-assign]
