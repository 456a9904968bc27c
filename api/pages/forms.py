"""What the forms share: reading one within the body limit, and saying what was wrong with it."""

import asyncio
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from fastapi import Request
from starlette.types import Message

from api.problems import Problem, as_problem
from api.uploads import read_body
from solver.model import limits
from solver.model.base import normalise
from solver.model.errors import InputError, Mistake
from store.database import UNAVAILABLE
from store.jobs import QueueFull

# After these, a form is shown again with what was typed.
REFUSALS = (InputError, Problem, QueueFull, *UNAVAILABLE)
CHUNK_BYTES = 64 * 1024
MOST_FIELDS = 20_000
LONGEST_FILE_NAME = 200
# The words of the forms, for the steps of a pointer.
FIELD_TITLES = {
    "change_penalty": "Cost of each change",
    "colours": "Colours",
    "configurations": "",
    "cores": "Cores",
    "count": "How many",
    "generate": "",
    "instance_ids": "",
    "labels": "Labels",
    "name": "Name",
    "parameters": "",
    "pinned": "Pins",
    "plan": "The plan",
    "seeds": "Seeds",
    "start_from": "The plan",
    "strategy": "Strategy",
    "time_limit": "Time limit",
}


@dataclass(frozen=True)
class File:
    """A page cannot choose a file, so one that was refused goes back in it as the value of a ticked box."""

    name: str
    content: bytes
    is_lost: bool = False  # it was too large to go back

    @classmethod
    def from_field(cls, text: str) -> Self:
        name, _, content = text.rpartition(":")
        try:
            return cls(clean_name(name), b64decode(content, validate=True), is_lost=not content)
        except ValueError:
            return cls(clean_name(name), b"", is_lost=True)

    @property
    def can_be_kept(self) -> bool:
        return 0 < len(self.content) <= limits.current().max_body_bytes // 8

    def to_field(self) -> str:
        return f"{self.name}:{b64encode(self.content).decode() if self.can_be_kept else ''}"


def clean_name(file_name: str) -> str:
    return normalise("".join(filter(str.isprintable, file_name)))[:LONGEST_FILE_NAME]


@dataclass
class Form:
    fields: dict[str, list[str]] = field(default_factory=dict)
    files: list[File] = field(default_factory=list)  # instances
    plan: File | None = None

    @classmethod
    def of(cls, fields: Mapping[str, str]) -> "Form":
        return cls({name: [text] for name, text in fields.items()})

    def raw(self, name: str) -> str:
        return self.fields.get(name, [""])[-1]

    def text(self, name: str) -> str:
        return self.raw(name).strip()

    def all(self, name: str) -> list[str]:
        return self.fields.get(name, [])

    def plans(self) -> dict[str, bytes]:
        """The chosen plan, under the option that it is for."""
        option = "pinned" if self.raw("plan_is") == "pinned" else "start_from"
        if self.plan is None and option == "pinned":
            raise InputError.at("/plan", 'there is none to pin; choose its file, or pick "Start from it"')
        return {option: self.plan.content} if self.plan else {}

    def require_files(self) -> None:
        """Nothing may go ahead without a file that was once chosen."""
        if lost := [file.name for file in (*self.files, self.plan) if file and file.is_lost]:
            raise Problem(422, f"Choose {', '.join(lost)} again, or untick it to go on without.")


async def read_form(request: Request, most_bytes: int | None = None) -> Form:
    """`most_bytes` is for a form that is read before anyone has shown a key."""
    declared = request.headers.get("content-length", "")
    if most_bytes is not None and not (declared.isdecimal() and int(declared) <= most_bytes):
        raise Problem(413, f"This form takes at most {most_bytes:,} bytes, with a Content-Length.")
    body = await read_body(request)
    starts = iter(range(0, len(body) + 1, CHUNK_BYTES))

    async def receive() -> Message:
        await asyncio.sleep(0)  # other requests get their turn between chunks
        end = next(starts) + CHUNK_BYTES
        return {"type": "http.request", "body": body[end - CHUNK_BYTES : end], "more_body": end <= len(body)}

    form = Form()
    replayed = Request(request.scope, receive)
    async with replayed.form(max_fields=MOST_FIELDS, max_part_size=limits.current().max_body_bytes) as parts:
        for name, value in parts.multi_items():
            if isinstance(value, str):
                form.fields.setdefault(name, []).append(value)
            elif value.filename and name == "plan":
                form.plan = File(clean_name(value.filename), await value.read())
            elif value.filename:
                form.files.append(File(clean_name(value.filename), await value.read()))
    chosen = {file.name for file in form.files}
    kept = map(File.from_field, form.fields.pop("kept_file", []))
    form.files += [file for file in kept if file.name not in chosen]
    for text in form.fields.pop("kept_plan", []):
        form.plan = form.plan or File.from_field(text)
    return form


@dataclass(frozen=True)
class Refusal:
    """Mistakes by the part of the form that they are shown beside. One in an instance keeps its pointer."""

    status: int = 200
    by_place: dict[str, list[Mistake]] = field(default_factory=dict)

    def at(self, place: str) -> list[Mistake]:
        return self.by_place.get(place, [])

    def is_first(self, place: str) -> bool:
        return place == next(iter(self.by_place), None)


def refusal(error: Exception, places: Mapping[str, str], elsewhere: str) -> Refusal:
    """`places` maps the first step of a pointer to a place. Errors without a pointer go to "form"."""
    problem = as_problem(error)
    by_place: dict[str, list[Mistake]] = {}
    for pointer, detail in problem.errors:
        steps = pointer.split("/")[1:] or [""]
        place = places.get(steps[0], elsewhere)
        if place != "instance":
            pointer = ", ".join(filter(None, (FIELD_TITLES.get(step, step) for step in steps)))
        by_place.setdefault(place, []).append(Mistake(pointer, detail))
    return Refusal(problem.status, by_place or {"form": [Mistake("", problem.detail)]})
