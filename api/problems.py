"""Errors as RFC 9457 problem documents."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from sqlalchemy.exc import IntegrityError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from solver.model.errors import InputError, Mistake, pointer_to, printable
from solver.model.wording import show
from store.database import UNAVAILABLE, ReadOnlyDatabase
from store.ids import ID_PATTERN
from store.jobs import KeyReused, QueueFull

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
MEANINGS = {
    401: "A key is needed, and none or a wrong one was sent.",
    403: "The key can only read, the request came from a page on another site, or its `Host` is unknown.",
    404: "There is no such thing, or it belongs to another key.",
    409: "Not possible in the present state.",
    413: "The body is over a limit.",
    422: "Bad input. `errors` lists each mistake.",
    429: "Over the request rate or the queue length. See `Retry-After`.",
    503: "The database is away or read-only. See `Retry-After`.",
}
EXPECTED = {
    "bool_parsing": "expected true or false",
    "finite_number": "expected a number",
    "float_parsing": "expected a number",
    "int_parsing": "expected a whole number",
    "literal_error": "expected {expected}",
    "greater_than_equal": "must be at least {ge:,g}",
    "less_than_equal": "must be at most {le:,g}",
    "string_too_long": "must have at most {max_length} characters",
}


class Problem(Exception):
    """Raise it anywhere in a route to answer with an error."""

    def __init__(
        self,
        status: int,
        detail: str,
        errors: Iterable[Mistake] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, detail)
        self.status = status
        self.detail = detail
        self.errors = list(errors)
        self.headers = headers

    def response(self) -> Response:
        document: dict[str, Any] = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": printable(self.detail),
        }
        if self.errors:
            document["errors"] = [{"pointer": at, "detail": printable(what)} for at, what in self.errors]
        return Response(orjson.dumps(document), self.status, self.headers, MEDIA_TYPE)


class InputMistake(BaseModel):
    """One thing wrong with the input."""

    pointer: str = Field(
        description="Where: a JSON pointer into the body (empty for all of it), or `/query/NAME` or "
        "`/header/NAME`."
    )
    detail: str = Field(description="What is wrong, and what would be right.")


class ProblemDocument(BaseModel):
    """An error, as RFC 9457 lays it out."""

    type: str = Field(description="Always `about:blank`: the status says what kind of error it is.")
    title: str = Field(description="The status in words.")
    status: int = Field(description="The HTTP status.")
    detail: str = Field(description="What went wrong.")
    errors: list[InputMistake] = Field([], description="For bad input, each mistake.")


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can answer with these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}
    return {status: {"description": MEANINGS[status], "content": content} for status in statuses}


def not_found(kind: str, wanted_id: str, pointer: str | None = None) -> Problem:
    detail = f"There is no {kind} with the id {wanted_id[:64]!r}. GET /v1/{kind}s lists them."
    return Problem(404, detail, [] if pointer is None else [Mistake(pointer, detail)])


def bad_input(mistakes: list[Mistake]) -> Problem:
    more = f" (and {len(mistakes) - 1} more; see `errors`)" if len(mistakes) > 1 else ""
    return Problem(422, f"{mistakes[0]}{more}", mistakes)


def parameter_mistake(error: Mapping[str, Any]) -> Mistake:
    """In the same words as mistakes in a body."""
    context = error.get("ctx", {})
    if context.get("pattern") == ID_PATTERN:
        wanted = "expected an id or cursor from an earlier reply (32 hexadecimal digits)"
    else:
        wanted = EXPECTED.get(error["type"], "").format_map(context) or error["msg"]
    return Mistake(pointer_to(*error["loc"]), f"{wanted}, not {show(error.get('input'))}")


def as_problem(error: Exception) -> Problem:
    """What to tell the user about an error."""
    match error:
        case Problem():
            return error
        case InputError():
            return bad_input(error.errors)
        case RequestValidationError():
            return bad_input([parameter_mistake(each) for each in error.errors()])
        case HTTPException():
            return Problem(error.status_code, f"{error.detail}. /docs lists the routes.", [], error.headers)
        case QueueFull():
            detail = (
                f"This would make {error.length:,} queued jobs; the limit is {error.limit:,} "
                "(CUTOFF_MAX_QUEUED). Wait for some to end, or cancel some."
            )
            return Problem(429, detail, headers={"Retry-After": "5"})
        case KeyReused():
            detail = "this key was used for a different request; send a new key with a new request"
            return bad_input([Mistake("/header/Idempotency-Key", detail)])
        case IntegrityError():
            return Problem(409, "Something that this request refers to was deleted just now. Send it again.")
        case ClientDisconnect():
            return Problem(400, "The connection closed before the body was complete.")
        case ReadOnlyDatabase():
            detail = "The database is read-only just now, as during a failover. Try again shortly."
            return Problem(503, detail, headers={"Retry-After": "1"})
        case _ if isinstance(error, UNAVAILABLE):
            detail = "The database is not reachable just now. No accepted job is lost; try again shortly."
            return Problem(503, detail, headers={"Retry-After": "1"})
    return Problem(500, "The server met an error of its own. Its log has the details.")


def allowed_methods(request: Request) -> str:
    """Starlette names only the methods of the first route with this path."""
    methods = ("GET", "POST", "PUT", "DELETE")
    routes = request.app.router.routes
    return ", ".join(
        method
        for method in methods
        if any(route.matches({**request.scope, "method": method})[0] is Match.FULL for route in routes)
    )


def answer_errors_with_problems(app: FastAPI) -> None:
    async def answer(request: Request, error: Exception) -> Response:
        problem = as_problem(error)
        if problem.status == 405:
            allowed = allowed_methods(request)
            detail = f"This address takes {allowed}, not {request.method}. /docs lists the routes."
            problem = Problem(405, detail, headers={"Allow": allowed})
        return problem.response()

    expected = (Problem, InputError, RequestValidationError, HTTPException, QueueFull, KeyReused)
    for kind in (*expected, IntegrityError, ClientDisconnect, *UNAVAILABLE, Exception):
        app.add_exception_handler(kind, answer)
