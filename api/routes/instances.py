"""/v1/instances"""

from typing import Annotated

import orjson
from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from api import actions, schemas
from api.dependencies import Colours, Cursor, Format, Limit, Owner, TheService
from api.openapi import INSTANCE_BODY
from api.problems import Problem, not_found, problems
from api.reading import READER_FIELDS
from api.replies import json_reply
from api.service import Service
from api.uploads import read_upload
from solver.model.wording import counted
from store import instances

router = APIRouter(prefix="/v1/instances", tags=["Instances"])

InstanceId = Annotated[str, Path(description="The instance's id.")]


async def find_instance(service: Service, owner: str, instance_id: str) -> instances.InstanceInfo:
    info = await service.query(instances.get_instance, owner, instance_id)
    if info is None:
        raise not_found("instance", instance_id)
    return info


@router.post(
    "",
    status_code=201,
    response_model=schemas.NewInstance,
    responses={
        200: {"model": schemas.NewInstance, "description": "The same content was stored before."},
        **problems(404, 413),
    },
    openapi_extra=INSTANCE_BODY,
)
async def create_instance(
    request: Request, service: TheService, owner: Owner, format: Format = None, colours: Colours = None
) -> Response:
    """Store an instance, to run many jobs on it. It may be gzipped, or a file in a multipart form."""
    upload = await read_upload(request, READER_FIELDS)
    packed, is_new, warnings = await actions.store_instance(service, owner, upload)
    info = await find_instance(service, owner, packed.id)
    reply = {**vars(info), "warnings": [warning.model_dump() for warning in warnings]}
    return json_reply(reply, 201 if is_new else 200, {"Location": f"{request.url.path}/{packed.id}"})


@router.get("", response_model=schemas.InstancePage)
async def list_instances(
    service: TheService, owner: Owner, cursor: Cursor = None, limit: Limit = 50
) -> Response:
    """Instances, newest first, without their content. Those sent inside a job are among them."""
    return json_reply(await service.query(instances.list_instances, owner, cursor, limit))


@router.get("/{instance_id}", response_model=schemas.StoredInstance, responses=problems(404))
async def read_instance(instance_id: InstanceId, service: TheService, owner: Owner) -> Response:
    """An instance with its content."""
    info = await find_instance(service, owner, instance_id)
    packed = await actions.instance_content(service, owner, instance_id)
    content = await run_in_threadpool(instances.unpack_json, packed)
    return json_reply({**vars(info), "instance": orjson.Fragment(content)})


@router.delete("/{instance_id}", status_code=204, responses=problems(404, 409))
async def delete_instance(
    instance_id: InstanceId,
    service: TheService,
    owner: Owner,
    with_jobs: Annotated[bool, Query(description="Delete its jobs and their results too.")] = False,
) -> None:
    """Delete an instance. While jobs refer to it, that is refused unless `with_jobs` is set."""
    try:
        deleted = await service.query(instances.delete_instance, owner, instance_id, with_jobs)
    except instances.InstanceInUse as error:
        detail = f"This instance has {counted(error.job_count, 'job')}. Add ?with_jobs=true to delete all."
        raise Problem(409, detail) from None
    if not deleted:
        raise not_found("instance", instance_id)
