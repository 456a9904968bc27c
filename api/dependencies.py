"""Parameters that many routes take."""

from typing import Annotated

from fastapi import Depends, Header, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api.access import require_writer
from api.service import Service
from api.uploads import check_query
from store.ids import ID_PATTERN
from store.keys import Grant

POSTS_THAT_ONLY_READ = ("/v1/checks",)

bearer = HTTPBearer(auto_error=False, description="Needed only when the server has CUTOFF_API_KEYS set.")


async def current_service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def current_grant(
    request: Request, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(bearer)]
) -> Grant:
    grant = (await current_service(request)).access.admit(credentials.credentials if credentials else None)
    if request.method != "GET" and request.scope["path"] not in POSTS_THAT_ONLY_READ:
        require_writer(grant)
    return grant


async def current_owner(grant: Annotated[Grant, Depends(current_grant)]) -> str:
    return grant.owner


async def current_writer(grant: Annotated[Grant, Depends(current_grant)]) -> str:
    require_writer(grant)
    return grant.owner


TheService = Annotated[Service, Depends(current_service)]
Owner = Annotated[str, Depends(current_owner)]
Writer = Annotated[str, Depends(current_writer)]  # for what a read-only key may not even read


async def refuse_unknown_parameters(request: Request, _: Owner) -> None:
    """A misspelt filter would list everything. Routes that read a body check their own, with its options."""
    known = [field.alias for field in request.scope["route"].dependant.query_params]
    if known and request.method not in ("POST", "PUT"):
        check_query(request, known)


IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        max_length=255,
        description="Any text of yours. Sending the request again with the same key makes nothing new.",
    ),
]
Wait = Annotated[
    float,
    Query(ge=0, le=60, allow_inf_nan=False, description="Answer when it ends, or after this many seconds."),
]
Cursor = Annotated[str | None, Query(pattern=ID_PATTERN, description="The `next_cursor` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on the page.")]
Format = Annotated[
    str | None,
    Query(description="`json`, `xcsp3`, `flatzinc`, `dimacs` or `csp-json`. By default the content decides."),
]
Colours = Annotated[int | None, Query(ge=1, description="The number of colours, for a DIMACS graph.")]
