"""The start page: from an instance to a job."""

from functools import cache
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response

from api import actions
from api.dependencies import TheService
from api.pages.forms import REFUSALS, Form, Refusal, read_form, refusal
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.uploads import Upload
from solver.formats.text import to_utf8
from solver.model.errors import InputError
from solver.model.strategies import StrategyDescription, describe_strategies
from store.bundled import bundled_folder

router = APIRouter()

FIRST_EXAMPLES = ("timetable", "school", "ward", "placement", "schedule", "roster")
PLACES = {
    "strategy": "options",
    "time_limit": "options",
    "cores": "options",
    "labels": "options",
    "colours": "options",
    "start_from": "options",
    "pinned": "options",
}
# Many jobs end this soon. Their page then opens on the result.
GLANCE_SECONDS = 0.5
# A browser's text box crawls with more.
MOST_BYTES_SHOWN = 2_000_000


@cache
def examples() -> dict[str, dict[str, Any]]:
    texts = {path.stem: path.read_text("utf-8") for path in sorted(bundled_folder("examples").glob("*.json"))}
    return {
        stem: {"text": texts[stem], **orjson.loads(texts[stem])}
        for stem in dict.fromkeys([*FIRST_EXAMPLES, *texts])
    }


@cache
def strategies() -> list[StrategyDescription]:
    return describe_strategies()


def start_page(request: Request, form: Form, refused: Refusal, file_note: str = "") -> Response:
    values = {"examples": examples(), "strategies": strategies(), "file_note": file_note}
    return render(request, "start.html", refused.status, form=form, refused=refused, **values)


@router.get("/")
async def show_start(request: Request, _: Visitor, example: str = "") -> Response:
    chosen = {"example": example, "instance": examples()[example]["text"]} if example in examples() else {}
    return start_page(request, Form.of({"strategy": "auto", "time_limit": "10", **chosen}), Refusal())


@router.post("/")
async def run_job(request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    content = form.files[0].content if form.files else form.raw("instance").encode(errors="replace")
    fields = {
        "strategy": chosen_strategy(form),
        **{name: form.text(name) for name in ("time_limit", "cores", "labels", "colours")},
    }
    try:
        if not (form.files or content.strip()):
            raise InputError.at("", "Pick an example, paste an instance or choose a file.")
        upload = Upload(
            content, fields={name: text for name, text in fields.items() if text}, plans=form.plans()
        )
        job = await actions.submit_job(service, owner, upload)
    except REFUSALS as error:
        file_note = ""
        if form.files:
            text = await service.offload.run(len(content), editable_text, content)
            form.fields["instance"] = [text or form.raw("instance")]
            fate = "Its text is in the box, to mend here." if text else "Choose it again when it is mended."
            file_note = f"{form.files[0].name} was not run. {fate}"
        return start_page(request, form, refusal(error, PLACES, "instance"), file_note)
    await actions.wait_for(service, owner, job, GLANCE_SECONDS)
    return go_to(f"/jobs/{job.id}")


def chosen_strategy(form: Form) -> str:
    name, parameters = form.text("strategy") or "auto", form.text("parameters")
    return f"{name}:{parameters}" if parameters else name


def editable_text(content: bytes) -> str:
    """A browser forgets a chosen file, so its text is kept instead, where there is one and it fits."""
    try:
        utf8 = to_utf8(content)
    except InputError:
        return ""
    return utf8.decode(errors="replace") if len(utf8) <= MOST_BYTES_SHOWN else ""
