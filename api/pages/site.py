"""Adds the pages to the application, and answers a browser's errors with a page."""

from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Any, cast

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from api.pages import assets, experiment_form, experiments, job_list, jobs, keys, start
from api.pages.rendering import render
from api.problems import as_problem

Handler = Callable[[Request, Exception], Awaitable[Response]]

FOR_PROGRAMS = ("/v1/", "/metrics", "/healthz", "/readyz", "/openapi.json")
HEADINGS = {404: "There is nothing here", 500: "Something went wrong", 503: "The database is away"}


def add_pages(app: FastAPI) -> None:
    """Call it after the error handlers for programs are in place."""
    # /experiments/new comes before /experiments/{id}.
    for module in (assets, keys, start, job_list, jobs, experiment_form, experiments):
        app.include_router(module.router, include_in_schema=False)
    for kind, handler in list(app.exception_handlers.items()):
        app.add_exception_handler(kind, with_error_page(cast(Handler, handler)))


def with_error_page(answer_program: Handler) -> Handler:
    async def answer(request: Request, error: Exception) -> Response:
        if request.url.path.startswith(FOR_PROGRAMS) or "text/html" not in request.headers.get("accept", ""):
            return await answer_program(request, error)
        problem = as_problem(error)
        if problem.status == 401:
            return await keys.ask_for_key(request)
        values: dict[str, Any] = {
            "heading": HEADINGS.get(problem.status, HTTPStatus(problem.status).phrase),
            "problem": problem,
            "was_form": request.method == "POST",
            "is_bad_address": isinstance(error, HTTPException),
        }
        page = render(request, "error.html", problem.status, **values)
        page.headers.update(problem.headers or {})
        return page

    return answer
