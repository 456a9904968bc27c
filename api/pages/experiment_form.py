"""The form that sets up an experiment. It makes the same request that a program would send."""

import re
from functools import partial
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response

from api.actions import read
from api.dependencies import Cursor, TheService
from api.experiments import actions
from api.experiments.reading import MAX_CONFIGURATIONS
from api.pages.forms import REFUSALS, Form, Refusal, read_form, refusal
from api.pages.job_list import LONGEST_SEARCH
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.pages.start import strategies
from api.pages.uploads import read_for_experiment
from api.reading import Mistakes
from api.service import Service
from api.uploads import Upload
from solver.generators import FAMILIES
from solver.model.base import normalise
from solver.model.errors import InputError, pointer_to
from solver.model.options import parse_options
from solver.model.strategies.catalogue import Parameter, StrategyDescription
from solver.model.wording import show
from store import browsing, instances
from store.ids import is_id

router = APIRouter(prefix="/experiments/new")

INSTANCES_OFFERED = 30
PLACES = {
    "name": "name",
    "generate": "instances",
    "instance_ids": "instances",
    "colours": "instances",
    "configurations": "strategies",
}
# A small version of the LAN paper's comparison.
FIRST_LIMITS = {"lan": "1, 4, 16, 64, 256", "dbs": "1-9 by 2", "credit": "10, 100, 1000", "ib": "1-3"}
FIRST_FIELDS = {
    "source": "generate",
    "family": "random_binary",
    "random_binary.tightness": "0.38",
    "count": "10",
    "time_limit": "1",
    "seeds": "1",
}
LIMITS = re.compile(r"(\d{1,18})(?:\s*[-\N{EN DASH}]\s*(\d{1,18})(?:\s+by\s+([1-9]\d{0,17}))?)?")


def limit_of(strategy: StrategyDescription) -> Parameter | None:
    """Its first parameter that takes a number."""
    numbers = (
        each for each in strategy.parameters if not each.choices and not isinstance(each.default, bool)
    )
    return next(numbers, None)


async def offer(service: Service, owner: str, search: str, cursor: str | None) -> dict[str, Any]:
    search = normalise(search).strip()[:LONGEST_SEARCH]
    stored = await service.query(browsing.instances_to_offer, owner, search, cursor, INSTANCES_OFFERED)
    return {"stored": stored, "search": search, "cursor": cursor}


async def form_page(request: Request, service: Service, owner: str, form: Form, refused: Refusal) -> Response:
    cursor = form.text("browse") if is_id(form.text("browse")) else None
    values = await offer(service, owner, form.text("find"), cursor)
    values["chosen"] = await service.query(browsing.find_instances, owner, form.all("instance_id"))
    rows = sorted(((each, limit_of(each)) for each in strategies()), key=lambda row: row[1] is None)
    values |= {"form": form, "refused": refused, "families": FAMILIES, "strategies": rows}
    return render(request, "experiment_form.html", refused.status, **values)


@router.get("")
async def show_form(request: Request, service: TheService, owner: Visitor, instance_id: str = "") -> Response:
    if request.state.read_only:
        return go_to(request, "/experiments")
    form = Form.of(FIRST_FIELDS | {f"limits.{name}": text for name, text in FIRST_LIMITS.items()})
    form.fields["strategy"] = list(FIRST_LIMITS)
    if instance_id:
        form.fields |= {"source": ["stored"], "instance_id": [instance_id]}
    return await form_page(request, service, owner, form, Refusal())


@router.get("/instances")
async def show_instances(
    request: Request, service: TheService, owner: Visitor, find: str = "", cursor: Cursor = None
) -> Response:
    return render(request, "experiment_found.html", **await offer(service, owner, find, cursor))


@router.post("")
async def run_experiment(request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    if "browse" in form.fields:  # Without script, the whole form comes along to look for instances.
        return await form_page(request, service, owner, form, Refusal())
    try:
        graphs = await store_files(service, owner, form) if form.text("source") == "stored" else []
        experiment_id = await actions.submit(service, owner, orjson.dumps(to_request(form, graphs)))
    except REFUSALS as error:
        return await form_page(request, service, owner, form, refusal(error, PLACES, "form"))
    return go_to(request, f"/experiments/{experiment_id}")


async def store_files(service: Service, owner: str, form: Form) -> list[str]:
    """A good file becomes a ticked instance. Gives the graphs' ids: those stay files, as colours change."""
    form.require_files()
    mistakes, graphs = Mistakes(), []
    fields = {"colours": form.text("colours")} if form.text("colours") else {}
    for file in list(form.files):
        try:
            reader = partial(read_for_experiment, file_name=file.name)
            packed, is_graph = await read(service, reader, Upload(file.content, fields=fields), owner)
        except InputError as error:
            pointer, detail = error.errors[0]
            is_colours = pointer == "/colours"
            mistakes.add(
                pointer if is_colours else "/instance_ids",
                f"{file.name}: {detail if is_colours else error.errors[0]}",
            )
            continue
        await service.query(instances.add_instance, packed, alone=True)
        if is_graph:
            graphs.append(packed.id)
        else:
            form.files.remove(file)
            form.fields.setdefault("instance_id", []).append(packed.id)
    mistakes.raise_any()
    if fields and not graphs:
        raise InputError.at("/colours", "none of the files is a DIMACS graph; add one, or clear this")
    return graphs


def to_request(form: Form, graphs: list[str]) -> dict[str, Any]:
    request: dict[str, Any] = {name: form.text(name) or None for name in ("name", "time_limit", "seeds")}
    request |= {"extend": bool(form.text("extend")), "configurations": read_configurations(form)}
    if form.text("source") == "stored":
        ids = list(dict.fromkeys([*form.all("instance_id"), *graphs]))
        if not ids:
            raise InputError.at("/instance_ids", "Tick an instance, or choose a file.")
        return request | {"instance_ids": ids}
    family = form.text("family")
    names = FAMILIES[family].model_fields if family in FAMILIES else {}
    parameters = {name: text for name in names if (text := form.text(f"{family}.{name}"))}
    return request | {
        "generate": {"family": family, "count": form.text("count") or None, "parameters": parameters}
    }


def read_configurations(form: Form) -> list[dict[str, Any]]:
    mistakes = Mistakes()
    chosen: list[dict[str, Any]] = []
    for strategy in strategies():
        limit, text = limit_of(strategy), form.text(f"limits.{strategy.name}")
        if strategy.name not in form.all("strategy"):
            if text not in ("", FIRST_LIMITS.get(strategy.name)):
                advice = "it has limits, but is not ticked; tick it, or clear them"
                mistakes.add(pointer_to("configurations", strategy.name), advice)
            continue
        if limit is None or not text:
            chosen.append({"name": strategy.name})
            continue
        try:
            own = [{"name": strategy.name, limit.name: value} for value in read_limits(text)]
            parse_options({"strategy": own[0]})  # here, where a limit that is too low can be named by its row
            chosen += own
        except ValueError as error:
            detail = error.errors[0].detail if isinstance(error, InputError) else str(error)
            mistakes.add(pointer_to("configurations", strategy.name), detail)
    mistakes.raise_any()
    if not chosen:
        raise InputError.at("/configurations", "Tick at least one strategy.")
    return [{"strategy": strategy} for strategy in chosen]


def read_limits(text: str) -> list[int]:
    """Such as "1-3, 10-50 by 20", in rising order."""
    values: set[int] = set()
    for part in text.strip(", ").split(",", MAX_CONFIGURATIONS):
        match = LIMITS.fullmatch(part.strip())
        some = match and range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))
        if not some:
            raise ValueError(
                f'cannot read {show(part.strip())}; write limits as in "1, 2, 5", "1-10" or "10-100 by 10"'
            )
        values.update(some[: MAX_CONFIGURATIONS + 1])
        if len(values) > MAX_CONFIGURATIONS:
            raise ValueError(f"these are too many; the limit is {MAX_CONFIGURATIONS:,} configurations")
    return sorted(values)
