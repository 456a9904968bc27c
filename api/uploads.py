"""A request's body, whatever its content type says: `curl -d @file` calls JSON a form."""

import io
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from fastapi import Request
from python_multipart import parse_form
from python_multipart.multipart import Field, File

from api.problems import Problem
from solver.formats.json_text import parse_json
from solver.model import limits
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.wording import show

# Bodies up to this size are read on the spot, if they are plain JSON: other kinds can unpack to far more.
QUICK_BYTES = 32_000
SMALL_BODY_BYTES = 128_000
# Names under which a form may carry the instance as text instead of as a file.
DOCUMENT_FIELDS = ("instance", "file")
# Files under these names are plans, in any form that an assignment is read in.
PLAN_FIELDS = ("start_from", "pinned", "assignment")


@dataclass(frozen=True)
class Upload:
    content: bytes
    content_type: str = ""
    fields: dict[str, str] = field(default_factory=dict)  # from the query string or a form
    plans: dict[str, bytes] = field(default_factory=dict)  # from a form, by the names in PLAN_FIELDS

    @property
    def is_quick(self) -> bool:
        small_json = len(self.content) <= QUICK_BYTES and self.content.lstrip().startswith(b"{")
        # A csp-json file is JSON too, but it expands.
        return small_json and b'"constraintDefs"' not in self.content and not self.plans


async def read_body(request: Request) -> bytes:
    allowed = limits.current()
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > allowed.max_body_bytes:
        raise Problem(413, f"The body has {int(declared):,} bytes; {allowed.describe('max_body_bytes')}.")
    chunks = []
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > allowed.max_body_bytes:
            raise Problem(413, f"The body has {size:,} bytes or more; {allowed.describe('max_body_bytes')}.")
        chunks.append(chunk)
    return b"".join(chunks)


async def read_small_json(request: Request) -> dict[str, Any]:
    """The body of a request that holds no instance, and so can be read on the spot."""
    content = b""
    async for chunk in request.stream():
        content += chunk
        if len(content) > SMALL_BODY_BYTES:
            raise Problem(413, f"The body of this request has at most {SMALL_BODY_BYTES:,} bytes.")
    try:
        data = parse_json(content.decode("utf-8-sig").encode())
    except UnicodeDecodeError:
        raise InputError.at("", "expected JSON in UTF-8") from None
    if not isinstance(data, dict):
        raise InputError.at("", f"expected an object, not {show(data)}")
    return data


def check_query(request: Request, known: Collection[str]) -> None:
    """Some clients add `_` to get past caches."""
    try:
        refuse_unknown((name for name in request.query_params if name != "_"), known)
    except InputError as error:
        raise error.under("/query") from None


async def read_upload(request: Request, known: Collection[str]) -> Upload:
    """`known` names what the query string may hold. A misspelt option must not be passed over."""
    check_query(request, known)
    fields = {name: value for name, value in request.query_params.items() if name not in ("wait", "_")}
    return Upload(await read_body(request), request.headers.get("content-type", ""), fields)


@contextmanager
def pointing_into_query(request: Request) -> Iterator[None]:
    """Options are read together, wherever they stood. A mistake in one from the query string points there."""
    try:
        yield
    except InputError as error:
        names = tuple(f"{pointer_to(name)}/" for name in request.query_params)
        raise InputError(
            [Mistake(f"/query{at}" if f"{at}/".startswith(names) else at, what) for at, what in error.errors]
        ) from None


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    mistakes = []
    for name in [name for name in names if name not in known][:MAX_MISTAKES]:
        nearest = get_close_matches(name[:100], known, n=1)
        hint = f'did you mean "{nearest[0]}"?' if nearest else f"use {', '.join(known)}"
        mistakes.append(Mistake(pointer_to(name), f"unknown key; {hint}"))
    if mistakes:
        raise InputError(mistakes)


def open_form(upload: Upload) -> Upload:
    """For a multipart form, its instance as the content, and its other parts as plans and fields."""
    is_form = upload.content_type.lower().startswith("multipart/form-data")
    if not (is_form and upload.content.lstrip().startswith(b"--")):
        return upload
    documents: list[bytes] = []
    fields, plans = dict(upload.fields), dict(upload.plans)
    files: list[File] = []

    def on_field(part: Field) -> None:
        name = (part.field_name or b"").decode(errors="replace")
        if name in DOCUMENT_FIELDS:
            documents.append(part.value or b"")
        elif part.value:
            fields[name] = part.value.decode(errors="replace")

    try:
        parse_form(
            {"Content-Type": upload.content_type.encode()}, io.BytesIO(upload.content), on_field, files.append
        )
    except ValueError as error:
        raise InputError.at("", f"the multipart form is damaged ({error}); send it again") from None
    for file in files:
        file.file_object.seek(0)
        name, content = (file.field_name or b"").decode(errors="replace"), file.file_object.read()
        if name not in PLAN_FIELDS:
            documents.append(content)
        elif content or file.file_name:  # A browser sends an empty part where no file was chosen.
            plans[name] = content
        file.close()
    documents = [document for document in documents if document]
    if len(documents) > 1:
        advice = f"send one instance at a time, and name a plan {' or '.join(PLAN_FIELDS)}"
        raise InputError.at("", f"the form has {len(documents)} files; {advice}")
    return replace(upload, content=b"".join(documents), content_type="", fields=fields, plans=plans)
