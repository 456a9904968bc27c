"""From an upload to what can be stored. These functions are pure, so they can run in another process."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import orjson

from api.labels import read_labels
from api.uploads import Upload, open_form, refuse_unknown
from solver.formats import csp_json, decode_json
from solver.formats.assignments import read_assignment, read_start
from solver.formats.reading import read_data
from solver.formats.spreadsheet import assignment_csv
from solver.formats.text import to_utf8
from solver.model.base import Value
from solver.model.collector import collector_paused
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.instance import Instance, parse_instance
from solver.model.options import Options, check_options, parse_options
from solver.model.result import InputWarning, Result
from solver.model.slips import find_warnings
from solver.pins import check_open_groups, has_open_groups
from store.instances import PackedInstance, pack_instance, unpack_instance, unpack_json
from store.jobs import OPTIONS_WITH_VALUES, Labels, PackedOptions, pack_options, unpack_options

T = TypeVar("T")

READER_FIELDS = ("format", "colours")
JOB_FIELDS = ("wait", "instance_id", "labels", *READER_FIELDS, *Options.model_fields)
# What sets the text of a CSV file apart from an id.
PLAN_FILE = re.compile(r"[,;\t\n]")
MISPLACED = {
    "options": 'put each option beside the instance, as in {"instance": {...}, "time_limit": 5}',
    "wait": "this goes in the address, as in /v1/jobs?wait=10",
    "format": "this goes in the address, as in /v1/jobs?format=xcsp3, with the file as the whole body",
    "colours": "this goes in the address, as in /v1/jobs?colours=3, with the graph as the whole body",
}


@dataclass(frozen=True)
class Submission:
    instance_id: str
    instance: PackedInstance | None  # None when the request named a stored one
    options: PackedOptions
    start_job_id: str | None
    labels: Labels | None = None
    needs_instance: bool = False  # to read its plans and check its options
    plans: dict[str, bytes] = field(default_factory=dict)  # files that are yet to become options
    has_open_groups: bool = False


class Mistakes:
    """Gathers the mistakes of several steps, so that one reply lists them all."""

    def __init__(self) -> None:
        self.found: list[Mistake] = []

    def attempt(self, step: Callable[[], T], pointer: str = "") -> T | None:
        try:
            return step()
        except InputError as error:
            self.found += error.under(pointer).errors
            return None

    def add(self, pointer: str, detail: str) -> None:
        self.found.append(Mistake(pointer, detail))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.found[:MAX_MISTAKES])


def read_stored_instance(upload: Upload, owner: str) -> tuple[PackedInstance, list[InputWarning]]:
    """The body of POST /v1/instances."""
    upload = open_form(upload)
    refuse_unknown([*upload.fields, *upload.plans], READER_FIELDS)
    with collector_paused():
        instance = lone_instance(upload)
        return pack_instance(instance, owner), find_warnings(instance)


def lone_instance(upload: Upload) -> Instance:
    data = decode_own_json(upload)
    if data is None:
        return read_file(upload)
    if set(data) != {"instance"}:
        return parse_instance(data)
    try:
        return parse_instance(data["instance"])
    except InputError as error:
        raise error.under("/instance") from None


def read_submission(upload: Upload, owner: str) -> Submission:
    """The body of POST /v1/jobs."""
    upload = open_form(upload)
    given = {
        name: field_value(name, text) for name, text in upload.fields.items() if name not in READER_FIELDS
    }
    mistakes = Mistakes()
    given_labels = given.pop("labels", None)  # set aside, since a bare instance has `labels` of its own
    with collector_paused():
        instance, beside = split_request(upload, given, mistakes)
        labels = job_labels(given_labels, beside.pop("labels", None), mistakes)
        return to_submission(upload, owner, instance, beside, labels, mistakes)


def to_submission(
    upload: Upload,
    owner: str,
    instance: Instance | None,
    beside: dict[str, Any],
    labels: Labels | None,
    mistakes: Mistakes,
    file_name: str = "",
) -> Submission:
    """Raises the mistakes so far together with those in what stood beside the instance."""
    instance_id = beside.pop("instance_id", None)
    plans = take_plans(upload, beside, mistakes)
    start_job_id = beside.pop("start_from") if isinstance(beside.get("start_from"), str) else None
    options = mistakes.attempt(lambda: parse_options(beside))
    if instance is not None and instance_id is not None:
        mistakes.add("/instance_id", "give `instance` or `instance_id`, not both")
    elif instance_id is not None and not isinstance(instance_id, str):
        mistakes.add("/instance_id", "expected a string: the `id` that POST /v1/instances gave")
    mistakes.raise_any()
    assert options is not None
    if instance is None:
        needs_instance = bool(plans or options.pinned or options.change_penalty)
        return Submission(
            instance_id, None, pack_options(options), start_job_id, labels, needs_instance, plans
        )
    packed = pack_instance(instance, owner, file_name)
    submission = Submission(packed.id, packed, pack_options(options), start_job_id, labels, plans=plans)
    return settle(instance, options, submission)


def take_plans(upload: Upload, beside: dict[str, Any], mistakes: Mistakes) -> dict[str, bytes]:
    """The pins and the start that came as files, or as their text in place of an object."""
    plans = dict(upload.plans)
    mistakes.attempt(lambda: refuse_unknown(plans, OPTIONS_WITH_VALUES))
    for name in OPTIONS_WITH_VALUES:
        if name in plans and beside.pop(name, None) is not None:
            mistakes.add(pointer_to(name), "given both as a file and beside it; keep one")
        elif isinstance(beside.get(name), str) and PLAN_FILE.search(beside[name]):
            plans[name] = beside.pop(name).encode(errors="replace")
    return plans


def read_plan(content: bytes, instance: Instance, name: str) -> dict[str, Value]:
    try:
        return (read_start if name == "start_from" else read_assignment)(content, instance)
    except InputError as error:
        raise error.under(pointer_to(name)) from None


def settle(instance: Instance, options: Options, submission: Submission) -> Submission:
    """With its plans read into its options, and those checked against the instance."""
    if submission.plans:
        given = {name: read_plan(content, instance, name) for name, content in submission.plans.items()}
        options = parse_options(options.to_data() | given)
        submission = replace(submission, options=pack_options(options), plans={})
    check_options(instance, options)
    return replace(submission, needs_instance=False, has_open_groups=has_open_groups(instance, options))


def settle_stored(content: bytes, submission: Submission) -> Submission:
    with collector_paused():
        return settle(unpack_instance(content), options_of(submission.options), submission)


def options_of(packed: PackedOptions) -> Options:
    return parse_options(unpack_options(packed.options, packed.given_values))


def job_labels(in_fields: object, in_body: object, mistakes: Mistakes) -> Labels | None:
    if in_fields is not None and in_body is not None:
        mistakes.add("/labels", "given both in the body and beside it; keep one")
    given = in_body if in_fields is None else in_fields
    return None if given is None else mistakes.attempt(lambda: read_labels(given), "/labels")


def split_request(
    upload: Upload, fields: dict[str, Any], mistakes: Mistakes
) -> tuple[Instance | None, dict[str, Any]]:
    """The instance, if the request holds a good one, and everything that was given beside it."""
    data = decode_own_json(upload) if upload.content or "instance_id" not in fields else {}
    if data is None:
        return mistakes.attempt(lambda: read_file(upload)), fields
    data = {
        key: value
        for key, value in data.items()
        if value is not None or key not in ("instance", "instance_id")
    }
    for name, advice in MISPLACED.items():
        if data.pop(name, None) is not None:
            mistakes.add(pointer_to(name), advice)
    for name in fields.keys() & data.keys():
        mistakes.add(pointer_to(name), "given both in the body and beside it; keep one")
    if "instance" in data:
        content = data.pop("instance")
        return mistakes.attempt(lambda: parse_instance(content), "/instance"), fields | data
    if "instance_id" in data or "instance_id" in fields:
        return None, fields | data
    if "variables" in data or "constraints" in data:
        options = {name: data.pop(name) for name in Options.model_fields if name in data}
        return mistakes.attempt(lambda: parse_instance(data)), fields | options
    refuse_unknown(
        data,
        (
            "instance",
            "instance_id",
            "name",
            "variables",
            "constraints",
            "meta",
            "labels",
            *Options.model_fields,
        ),
    )
    raise InputError.at("", 'there is no problem here; send {"instance": {...}} or {"instance_id": "..."}')


def decode_own_json(upload: Upload) -> dict[str, Any] | None:
    """The body as an object, or None if it is for one of the file readers."""
    if upload.fields.get("format", "json").strip().lower() != "json" or "colours" in upload.fields:
        return None
    utf8 = to_utf8(upload.content)
    if not utf8[:4096].lstrip().startswith(b"{"):
        return None
    data: dict[str, Any] = decode_json(utf8)
    return None if "format" not in upload.fields and csp_json.recognises(data) else data


def read_file(upload: Upload, as_declared: bool = False) -> Instance:
    colours = upload.fields.get("colours")
    if colours is not None and not (colours.strip().isdecimal() and len(colours) < 20):
        raise InputError.at("/colours", f"expected a whole number of colours, not {colours[:40]!r}")
    format, count = upload.fields.get("format"), int(colours) if colours else None
    return parse_instance(read_data(upload.content, format, count, as_declared))


def field_value(name: str, text: str) -> Any:
    """A form or a query string holds only text. The options read numbers from it; the rest is JSON."""
    if text != "null" and not text.lstrip().startswith("{"):
        return text
    try:
        return decode_json(text.encode(errors="replace"))
    except InputError as error:
        raise error.under(pointer_to(name)) from None


def check_groups_of_pins(content: bytes, options: PackedOptions) -> None:
    with collector_paused():
        check_open_groups(unpack_instance(content), options_of(options))


def with_start(options: PackedOptions, result_details: str) -> PackedOptions:
    """The same options, starting from the assignment of an earlier result."""
    values = orjson.loads(options.given_values or "{}")
    values["start_from"] = orjson.loads(result_details)["assignment"]
    return replace(options, given_values=orjson.dumps(values).decode())


def spreadsheet(content: bytes, result_json: bytes) -> bytes:
    with collector_paused():
        # Only the names are needed, and validating the instance again would take ten times as long.
        names = [variable["name"] for variable in orjson.loads(unpack_json(content))["variables"]]
        return assignment_csv(names, Result.model_validate_json(result_json))


def workbook(content: bytes, result_json: bytes) -> bytes:
    from solver.formats.workbook.writing import (
        write_workbook,  # Only workbooks should pay for loading XlsxWriter.
    )

    with collector_paused():
        return write_workbook(unpack_instance(content), Result.model_validate_json(result_json))
