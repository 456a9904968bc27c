"""With keys on, the page asks for one. A cookie carries it, which scripts and the JSON routes never read."""

import re
from contextlib import suppress
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from api.access import require_writer
from api.dependencies import TheService
from api.pages.forms import Form, read_form
from api.pages.rendering import go_to, render
from api.problems import Problem

router = APIRouter()

COOKIE = "cutoff_key"
OWN_PAGE = re.compile(r"/(?:(?:jobs|experiments)[\w/.]*)?(?:\?[\w=&%+.-]*)?", re.ASCII)
FORM_ADDRESS = re.compile(r"/|/experiments/new|/jobs/\w+/(?:again|check)", re.ASCII)
# A form is held on the key's page only up to this size, since its sender has shown no key.
MOST_BYTES_HELD = 1_000_000


async def current_visitor(request: Request, service: TheService) -> str:
    grant = service.access.admit(unquote(request.cookies.get(COOKIE, "")))
    request.state.has_key = service.access.needs_key
    request.state.read_only = grant.read_only
    if request.method != "GET":
        require_writer(grant)
    return grant.owner


Visitor = Annotated[str, Depends(current_visitor)]


async def ask_for_key(request: Request) -> Response:
    """For a request that came without a known key. A form is held, and sent on once there is one."""
    path, query = request.url.path, request.url.query
    if request.method == "GET":
        return key_page(request, Form.of({"then": f"{path}?{query}".rstrip("?")}))
    if FORM_ADDRESS.fullmatch(path):
        with suppress(Problem, HTTPException):
            form = await read_form(request, MOST_BYTES_HELD)
            form.fields |= {"then": [path], "held": ["on"]}
            return key_page(request, form)
    page = path if path.endswith("/new") else path.rpartition("/")[0] or "/"
    return key_page(request, Form.of({"then": page}), is_form_lost=bool(FORM_ADDRESS.fullmatch(path)))


def key_page(request: Request, form: Form, *, refused: bool = False, is_form_lost: bool = False) -> Response:
    page = render(request, "key.html", 401, form=form, refused=refused, is_form_lost=is_form_lost)
    page.headers["WWW-Authenticate"] = "Bearer"
    return page


@router.post("/key")
async def enter_key(request: Request, service: TheService) -> Response:
    form = await read_form(request, 2 * MOST_BYTES_HELD)  # a held file is a third larger
    key, then = form.text("key"), form.text("then")
    try:
        service.access.admit(key)
    except Problem as problem:
        if problem.status != 401:
            raise
        return key_page(request, form, refused=True)
    if form.text("held") and FORM_ADDRESS.fullmatch(then):
        # With this status, the browser posts the same fields there.
        reply: Response = RedirectResponse(then, 307)
    else:
        reply = go_to(request, then if OWN_PAGE.fullmatch(then) else "/")
    # Behind a proxy that ends TLS, only the Origin tells what the browser speaks.
    secure = request.headers.get("origin", str(request.url)).startswith("https:")
    reply.set_cookie(COOKIE, quote(key, safe=""), secure=secure, httponly=True, samesite="lax")
    return reply


@router.post("/key/forget")
async def forget_key(request: Request) -> Response:
    reply = go_to(request, "/")
    reply.delete_cookie(COOKIE)
    reply.headers["Clear-Site-Data"] = '"cache"'  # the pages that were stored for Back
    return reply
