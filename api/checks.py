"""Check a plan made anywhere. Nothing is stored."""

from dataclasses import dataclass

import orjson

from api import actions
from api.reading import PLAN_FILE, READER_FIELDS, Mistakes, decode_own_json, read_file, read_plan
from api.service import Service
from api.uploads import Upload, open_form, refuse_unknown
from solver.model.collector import collector_paused
from solver.model.errors import InputError
from solver.model.findings import examine
from solver.model.instance import Instance, parse_instance
from store.instances import unpack_instance

CHECK_FIELDS = ("instance_id", *READER_FIELDS)
BODY_KEYS = ("instance", "instance_id", "assignment")


@dataclass(frozen=True)
class OfStoredInstance:
    """A check that must wait for its instance to be fetched."""

    instance_id: str
    plan: bytes


async def check_plan(service: Service, owner: str, upload: Upload) -> bytes:
    """The findings, as JSON."""
    read = await actions.read(service, read_check, upload, owner)
    if isinstance(read, bytes):
        return read
    content = await actions.instance_content(service, owner, read.instance_id, "/instance_id")
    return await actions.with_plans(service, check_stored, content, [read.plan], read.plan)


def read_check(upload: Upload, owner: str) -> bytes | OfStoredInstance:
    upload = open_form(upload)
    refuse_unknown([*upload.fields, *upload.plans], (*CHECK_FIELDS, "assignment"))
    instance_id, plan = upload.fields.get("instance_id"), upload.plans.get("assignment")
    if "assignment" in upload.fields:
        plan = upload.fields["assignment"].encode()
    if instance_id is not None and plan is not None and upload.content:
        raise InputError.at("/instance_id", "give an instance or `instance_id`, not both")
    with collector_paused():
        if instance_id is not None and (plan is not None or upload.content):
            return OfStoredInstance(instance_id, upload.content if plan is None else plan)
        if plan is not None:
            return findings(read_file(upload, as_declared=True), plan)
        return _read_body(upload)


def _read_body(upload: Upload) -> bytes | OfStoredInstance:
    body = decode_own_json(upload)
    if body is None or "variables" in body:
        raise InputError.at(
            "",
            'send {"instance": {...}, "assignment": {...}}, a form with the files "instance" and '
            '"assignment", or the plan alone with ?instance_id=',
        )
    refuse_unknown(body, BODY_KEYS)
    given, instance_id, assignment = map(body.get, BODY_KEYS)
    mistakes = Mistakes()
    if (given is None) == (instance_id is None):
        mistakes.add("/instance_id", "give either `instance` or `instance_id`")
    elif given is None and not isinstance(instance_id, str):
        mistakes.add("/instance_id", "expected a string: the `id` that POST /v1/instances gave")
    if not (isinstance(assignment, dict) or (isinstance(assignment, str) and PLAN_FILE.search(assignment))):
        mistakes.add("/assignment", 'expected an object like {"variable": value}, or the text of a CSV file')
    instance = None if given is None else mistakes.attempt(lambda: parse_instance(given), "/instance")
    mistakes.raise_any()
    plan = assignment.encode() if isinstance(assignment, str) else orjson.dumps(assignment)
    return OfStoredInstance(str(instance_id), plan) if instance is None else findings(instance, plan)


def check_stored(content: bytes, plan: bytes) -> bytes:
    with collector_paused():
        return findings(unpack_instance(content), plan)


def findings(instance: Instance, plan: bytes) -> bytes:
    return examine(instance, read_plan(plan, instance, "assignment")).model_dump_json().encode()
