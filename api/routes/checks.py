"""/v1/checks"""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from api.checks import CHECK_FIELDS, check_plan
from api.dependencies import Colours, Format, Owner, TheService
from api.openapi import CHECK_BODY
from api.problems import problems
from api.uploads import pointing_into_query, read_upload
from solver.model.findings import Findings

router = APIRouter(prefix="/v1/checks", tags=["Checks"])

InstanceId = Annotated[str | None, Query(description="A stored instance. The whole body is then the plan.")]


@router.post("", response_model=Findings, responses=problems(404, 413), openapi_extra=CHECK_BODY)
async def create_check(
    request: Request,
    service: TheService,
    owner: Owner,
    instance_id: InstanceId = None,
    format: Format = None,
    colours: Colours = None,
) -> Response:
    """Check a plan made anywhere: what it breaks, what it leaves unmet and what it costs. Nothing is stored.

    A plan that breaks rules still gets a 200, with `consistent` false. In a multipart form, `assignment` may
    be a CSV file or a workbook.
    """
    upload = await read_upload(request, CHECK_FIELDS)
    with pointing_into_query(request):
        return Response(await check_plan(service, owner, upload) + b"\n", media_type="application/json")
