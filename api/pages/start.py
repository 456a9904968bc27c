"""The start page: from an instance to a job."""

from functools import cache, partial
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response

from api import actions
from api.dependencies import TheService
from api.pages.forms import REFUSALS, Form, Refusal, clean_name, read_form, refusal
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.pages.uploads import in_own_words, read_job
from api.reading import Submission
from api.replies import DEFAULTS
from api.service import Service
from api.uploads import Upload
from solver.formats.text import to_utf8
from solver.model.errors import InputError
from solver.model.strategies import StrategyDescription, describe_strategies
from store.bundled import bundled_folder
from store.jobs import Job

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
    "plan": "options",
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


def start_page(request: Request, form: Form, refused: Refusal) -> Response:
    values = {"examples": examples(), "strategies": strategies(), "default_seconds": DEFAULTS["time_limit"]}
    return render(request, "start.html", refused.status, form=form, refused=refused, **values)


@router.get("/")
async def show_start(request: Request, _: Visitor, example: str = "") -> Response:
    if request.state.read_only:
        return go_to(request, "/jobs")
    chosen = {"example": example, "instance": examples()[example]["text"]} if example in examples() else {}
    return start_page(request, Form.of(chosen), Refusal())


@router.post("/")
async def run_job(request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    del form.files[1:]  # one that was kept gives way to one that is chosen
    content = form.files[0].content if form.files else form.raw("instance").encode(errors="replace")
    file_name = form.files[0].name if form.files else clean_name(form.text("file_name"))
    fields = {
        "strategy": chosen_strategy(form),
        **{name: form.text(name) for name in ("time_limit", "cores", "labels", "colours")},
    }
    try:
        form.require_files()
        if not (form.files or content.strip()):
            raise InputError.at("", "Pick an example, paste an instance or choose a file.")
        upload = Upload(
            content, fields={name: text for name, text in fields.items() if text}, plans=form.plans()
        )
        submission = await actions.read(service, partial(read_job, file_name=file_name), upload, owner)
        job = await queue_job(service, owner, submission)
    except REFUSALS as error:
        refused = refusal(error, PLACES, "instance")
        if form.files and refused.at("instance") and not form.text("instance"):
            await put_file_in_box(service, form)
        return start_page(request, form, refused)
    await actions.wait_for(service, owner, job, GLANCE_SECONDS)
    return go_to(request, f"/jobs/{job.id}")


async def queue_job(service: Service, owner: str, submission: Submission) -> Job:
    try:
        return await actions.queue_job(service, owner, submission)
    except InputError as error:
        pointer, detail = error.errors[0]
        if pointer != "/pinned":
            raise
        new = submission.instance
        content = (
            new.content if new else await actions.instance_content(service, owner, submission.instance_id)
        )
        raise InputError.at(
            pointer, await actions.with_instance(service, in_own_words, content, detail)
        ) from None


def chosen_strategy(form: Form) -> str:
    name, parameters = form.text("strategy"), form.text("parameters")
    return f"{name or 'auto'}:{parameters}" if parameters else name


async def put_file_in_box(service: Service, form: Form) -> None:
    """So that it can be mended there, if it has a text and that fits."""
    [file] = form.files
    if text := await service.offload.run(len(file.content), editable_text, file.content):
        form.fields |= {"instance": [text], "file_name": [file.name], "from_file": ["on"]}
        form.files.clear()


def editable_text(content: bytes) -> str:
    try:
        utf8 = to_utf8(content)
    except InputError:
        return ""
    return utf8.decode(errors="replace") if len(utf8) <= MOST_BYTES_SHOWN else ""
