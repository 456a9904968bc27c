"""What the forms share: reading one within the body limit, and saying what was wrong with it."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field

from fastapi import Request
from starlette.types import Message

from api.problems import Problem, as_problem
from api.uploads import read_body
from solver.model import limits
from solver.model.errors import InputError, Mistake
from store.database import UNAVAILABLE
from store.jobs import QueueFull

# After these, a form is shown again with what was typed.
REFUSALS = (InputError, Problem, QueueFull, *UNAVAILABLE)
CHUNK_BYTES = 64 * 1024
MOST_FIELDS = 20_000


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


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
        return {option: self.plan.content} if self.plan else {}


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
                form.plan = File(value.filename, await value.read())
            elif value.filename:
                form.files.append(File(value.filename, await value.read()))
    return form


@dataclass(frozen=True)
class Refusal:
    """Mistakes by the part of the form that they are shown beside."""

    status: int = 200
    by_place: dict[str, list[Mistake]] = field(default_factory=dict)

    def at(self, place: str) -> list[Mistake]:
        return self.by_place.get(place, [])

    def mentions(self, word: str) -> bool:
        return any(word in str(mistake) for mistakes in self.by_place.values() for mistake in mistakes)

    def is_first(self, place: str) -> bool:
        return place == next(iter(self.by_place), None)


def refusal(error: Exception, places: Mapping[str, str], elsewhere: str) -> Refusal:
    """`places` maps the first step of a pointer to a place. Errors without a pointer go to "form"."""
    problem = as_problem(error)
    by_place: dict[str, list[Mistake]] = {}
    for mistake in problem.errors:
        step = mistake.pointer.removeprefix("/").partition("/")[0]
        by_place.setdefault(places.get(step, elsewhere), []).append(mistake)
    return Refusal(problem.status, by_place or {"form": [Mistake("", problem.detail)]})
