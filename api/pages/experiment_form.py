"""The form that sets up an experiment. It makes the same request that a program would send."""

import re
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response

from api.actions import store_instance
from api.dependencies import TheService
from api.experiments import actions
from api.experiments.reading import MAX_CONFIGURATIONS
from api.pages.forms import REFUSALS, Form, Refusal, read_form, refusal
from api.pages.keys import Visitor
from api.pages.rendering import go_to, render
from api.pages.start import strategies
from api.reading import Mistakes
from api.service import Service
from api.uploads import Upload
from solver.generators import FAMILIES
from solver.model.errors import InputError, pointer_to
from solver.model.options import parse_options
from solver.model.strategies.catalogue import Parameter, StrategyDescription
from solver.model.wording import show
from store import browsing

router = APIRouter(prefix="/experiments/new")

INSTANCES_OFFERED = 30
PLACES = {
    "name": "name",
    "generate": "instances",
    "instance_ids": "instances",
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


async def form_page(request: Request, service: Service, owner: str, form: Form, refused: Refusal) -> Response:
    stored = await service.query(
        browsing.instances_to_offer, owner, form.all("instance_id"), "", None, INSTANCES_OFFERED
    )
    rows = sorted(((each, limit_of(each)) for each in strategies()), key=lambda row: row[1] is None)
    values = {
        "form": form,
        "refused": refused,
        "stored": stored.items,
        "families": FAMILIES,
        "strategies": rows,
    }
    return render(request, "experiment_form.html", refused.status, **values)


@router.get("")
async def show_form(request: Request, service: TheService, owner: Visitor, instance_id: str = "") -> Response:
    form = Form.of(FIRST_FIELDS | {f"limits.{name}": text for name, text in FIRST_LIMITS.items()})
    form.fields["strategy"] = list(FIRST_LIMITS)
    if instance_id:
        form.fields |= {"source": ["stored"], "instance_id": [instance_id]}
    return await form_page(request, service, owner, form, Refusal())


@router.post("")
async def run_experiment(request: Request, service: TheService, owner: Visitor) -> Response:
    form = await read_form(request)
    try:
        if form.text("source") == "stored":
            await store_files(service, owner, form)
        experiment_id = await actions.submit(service, owner, orjson.dumps(to_request(form)))
    except REFUSALS as error:
        return await form_page(request, service, owner, form, refusal(error, PLACES, "form"))
    return go_to(f"/experiments/{experiment_id}")


async def store_files(service: Service, owner: str, form: Form) -> None:
    """Each good file becomes a ticked instance, so it is kept if the form comes back."""
    mistakes = Mistakes()
    for file in form.files:
        try:
            packed, *_ = await store_instance(service, owner, Upload(file.content))
        except InputError as error:
            mistakes.add("/instance_ids", f"{file.name}: {error.errors[0]}")
        else:
            form.fields.setdefault("instance_id", []).append(packed.id)
    mistakes.raise_any()


def to_request(form: Form) -> dict[str, Any]:
    request: dict[str, Any] = {name: form.text(name) or None for name in ("name", "time_limit", "seeds")}
    request |= {"extend": bool(form.text("extend")), "configurations": read_configurations(form)}
    if form.text("source") == "stored":
        if not form.all("instance_id"):
            raise InputError.at("/instance_ids", "Tick an instance, or choose a file.")
        return request | {"instance_ids": list(dict.fromkeys(form.all("instance_id")))}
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
        if strategy.name not in form.all("strategy"):
            continue
        limit, text = limit_of(strategy), form.text(f"limits.{strategy.name}")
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
