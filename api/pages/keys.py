"""With keys on, the page asks for one. A cookie carries it, which scripts and the JSON routes never read."""

import re
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import APIRouter, Depends, Request, Response

from api.access import require_writer
from api.dependencies import TheService
from api.pages.forms import read_form
from api.pages.rendering import go_to, render
from api.problems import Problem

router = APIRouter()

COOKIE = "cutoff_key"
OWN_PAGE = re.compile(r"/(?:(?:jobs|experiments)[\w/.]*)?(?:\?[\w=&%+.-]*)?", re.ASCII)


async def current_visitor(request: Request, service: TheService) -> str:
    grant = service.access.admit(unquote(request.cookies.get(COOKIE, "")))
    request.state.has_key = service.access.needs_key
    request.state.read_only = grant.read_only
    if request.method != "GET":
        require_writer(grant)
    return grant.owner


Visitor = Annotated[str, Depends(current_visitor)]


def ask_for_key(request: Request, then: str | None = None, *, refused: bool = False) -> Response:
    if then is None:
        then = f"{request.url.path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
    page = render(request, "key.html", 401, then=then, refused=refused)
    page.headers["WWW-Authenticate"] = "Bearer"
    return page


@router.post("/key")
async def enter_key(request: Request, service: TheService) -> Response:
    form = await read_form(request, most_bytes=16_000)
    key, then = form.text("key"), form.text("then")
    try:
        service.access.admit(key)
    except Problem as problem:
        if problem.status != 401:
            raise
        return ask_for_key(request, then, refused=True)
    reply = go_to(then if OWN_PAGE.fullmatch(then) else "/")
    # Behind a proxy that ends TLS, only the Origin tells what the browser speaks.
    secure = request.headers.get("origin", str(request.url)).startswith("https:")
    reply.set_cookie(COOKIE, quote(key, safe=""), secure=secure, httponly=True, samesite="lax")
    return reply


@router.post("/key/forget")
async def forget_key() -> Response:
    reply = go_to("/")
    reply.delete_cookie(COOKIE)
    return reply
