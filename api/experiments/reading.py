"""From a request to what can be stored. These functions are pure, so they can run in another process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from api.reading import Mistakes
from api.uploads import refuse_unknown
from solver.formats import decode_json
from solver.generators import FAMILIES, generate, parse_parameters
from solver.model import limits
from solver.model.base import LARGEST_INT64, Natural, Positive, Settings, match_word
from solver.model.collector import collector_paused
from solver.model.errors import MAX_MISTAKES, InputError, pointer_to
from solver.model.fields import Text
from solver.model.instance import Instance, parse_instance
from solver.model.options import Options, check_options, parse_options
from solver.model.translate import translate
from solver.model.wording import show
from solver.pins import check_open_groups
from store.instances import PackedInstance, pack_instance, unpack_instance
from store.jobs import PackedOptions, pack_options, unpack_options

M = TypeVar("M", bound=BaseModel)

MAX_CONFIGURATIONS = 1_000
MAX_INSTANCES = 10_000
LONGEST_NAME = 200


class Generate(Settings):
    """Instances from a generator, each with the next seed."""

    model_config = ConfigDict(extra="allow")

    family: str = Field(description=f"One of {', '.join(f'`{name}`' for name in FAMILIES)}.")
    count: Positive = Field(1, description="How many instances.")
    seed: Natural = Field(0, description="The seed of the first.")
    parameters: dict[str, Any] = Field(
        default_factory=dict, description="The family's parameters. They may also stand beside `family`."
    )


class Outline(Settings):
    """A request's own fields, without the options."""

    name: Text | None = None
    instance_ids: list[str] | None = None
    generate: Generate | None = None
    configurations: list[dict[str, Any]]
    seeds: list[Natural] | None = None


class SeedCount(Settings):
    seeds: Positive


@dataclass(frozen=True)
class Allowance:
    runs: int
    seconds: int


@dataclass(frozen=True)
class Configuration:
    options: PackedOptions
    start_job_id: str | None
    has_pins: bool


@dataclass(frozen=True)
class Proposal:
    """A request that is sound in itself. Whether what it names exists is not known yet."""

    name: str | None
    instance_ids: list[str]
    generate: dict[str, Any] | None
    configurations: list[Configuration]
    seeds: list[int] | None
    runs_each: int  # of each configuration


def read_proposal(content: bytes, allowance: Allowance) -> Proposal:
    """The body of POST /v1/experiments. Sizes are checked before anything of that size is built."""
    data = decode_json(content)
    if not isinstance(data, dict):
        raise InputError.at("", f'expected an object with "configurations", not {show(data)}')
    refuse_unknown(data, (*Outline.model_fields, *Options.model_fields))
    shared = {name: data.pop(name) for name in Options.model_fields if name in data}
    if data.get("seeds") is not None and not isinstance(data["seeds"], list):
        count = validate(SeedCount, {"seeds": data["seeds"]}).seeds
        check_run_count(count, "/seeds", allowance)
        data["seeds"] = list(range(count))
    outline = validate(Outline, data)
    runs_each = count_instances(outline) * len(outline.seeds or [0])
    check_outline(outline)
    check_run_count(runs_each * len(outline.configurations), "", allowance)

    mistakes = Mistakes()
    given = outline.generate
    recipe = None if given is None else mistakes.attempt(partial(read_recipe, given), "/generate")
    configurations = mistakes.attempt(lambda: read_configurations(outline, shared, runs_each, allowance))
    mistakes.raise_any()
    assert configurations is not None
    ids = outline.instance_ids or []
    return Proposal(outline.name or None, ids, recipe, configurations, outline.seeds, runs_each)


def validate(model: type[M], data: Mapping[str, Any]) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(translate(error, model, data)) from None


def count_instances(outline: Outline) -> int:
    if outline.generate and outline.instance_ids is not None:
        raise InputError.at("/generate", "give `instance_ids` or `generate`, not both")
    count = outline.generate.count if outline.generate else len(outline.instance_ids or [])
    pointer = "/generate/count" if outline.generate else "/instance_ids"
    if not count:
        hint = '`generate`, such as {"family": "queens", "count": 1}'
        raise InputError.at(pointer, f"there are no instances; give the ids of stored ones, or {hint}")
    if count > MAX_INSTANCES:
        raise InputError.at(pointer, f"{count:,} instances are too many; the limit is {MAX_INSTANCES:,}")
    return count


def check_outline(outline: Outline) -> None:
    mistakes = Mistakes()
    if len(outline.name or "") > LONGEST_NAME:
        mistakes.add("/name", f"this name is too long; the limit is {LONGEST_NAME} characters")
    if not 1 <= len(outline.configurations) <= MAX_CONFIGURATIONS:
        wanted = f'1 to {MAX_CONFIGURATIONS:,} sets of options, such as [{{"strategy": "lan"}}]'
        mistakes.add("/configurations", f"expected {wanted}, not {len(outline.configurations):,}")
    if outline.seeds == []:
        mistakes.add("/seeds", "there are no seeds; list some, or leave `seeds` out")
    for field, items in (("instance_ids", outline.instance_ids), ("seeds", outline.seeds)):
        first_places: dict[object, int] = {}
        for index, item in enumerate(items or []):
            if first_places.setdefault(item, index) != index:
                mistakes.add(pointer_to(field, index), f"{show(item)} is listed twice; keep one")
                break
    mistakes.raise_any()


def check_run_count(runs: int, pointer: str, allowance: Allowance) -> None:
    if runs > allowance.runs:
        limit = f"the limit is {allowance.runs:,} (CUTOFF_MAX_EXPERIMENT_RUNS)"
        raise InputError.at(pointer, f"instances by configurations by seeds come to {runs:,} runs; {limit}")


def check_copied_bytes(size: int) -> None:
    """Every run stores its own pins and starting assignment."""
    allowed = limits.current()
    if size > allowed.max_body_bytes:
        what = f"`pinned` and `start_from` come to {size:,} bytes or more over all the runs"
        raise InputError.at("/configurations", f"{what}; {allowed.describe('max_body_bytes')}")


def read_recipe(given: Generate) -> dict[str, Any]:
    """`generate` in full, with the defaults that are in force."""
    beside = given.model_extra or {}
    if beside and given.parameters:
        refuse_unknown(beside, Generate.model_fields)
    try:
        family = parse_parameters(given.family, given.parameters or beside)
    except InputError as error:
        nested = given.parameters and match_word(given.family, FAMILIES)
        raise error.under("/parameters" if nested else "") from None
    size, allowed = given.count * family.size().json_bytes, limits.current()
    if size > allowed.max_body_bytes:
        what = f"{given.count:,} such instances come to {size:,} bytes of JSON"
        raise InputError.at("/count", f"{what}; {allowed.describe('max_body_bytes')}")
    if given.seed + given.count - 1 > LARGEST_INT64:
        raise InputError.at("/seed", f"the last instance's seed would pass {LARGEST_INT64}; start lower")
    name, parameters = match_word(given.family, FAMILIES), family.model_dump(exclude_none=True)
    return {"family": name, "count": given.count, "seed": given.seed, "parameters": parameters}


def read_configurations(
    outline: Outline, shared: dict[str, Any], runs_each: int, allowance: Allowance
) -> list[Configuration]:
    read_options(shared, outline)  # by themselves first, so that a mistake in them is named once
    mistakes = Mistakes()
    configurations = []
    seconds, copied = 0.0, 0
    for index, own in enumerate(outline.configurations):
        read = mistakes.attempt(partial(read_options, shared | own, outline), f"/configurations/{index}")
        if read is not None:
            options, start_job_id = read
            packed = pack_options(options)
            configurations.append(Configuration(packed, start_job_id, bool(options.pinned)))
            seconds += runs_each * options.time_limit
            copied += runs_each * len(packed.given_values or "")
            check_copied_bytes(copied)
        elif len(mistakes.found) >= MAX_MISTAKES:
            break
    if seconds > allowance.seconds:
        limit = f"the limit is {allowance.seconds:,} (CUTOFF_MAX_EXPERIMENT_SECONDS)"
        mistakes.add("", f"the time limits of all the runs come to {seconds:,.0f} seconds; {limit}")
    mistakes.raise_any()
    return configurations


def read_options(given: dict[str, Any], outline: Outline) -> tuple[Options, str | None]:
    """The options, and the job that they start from."""
    if outline.seeds and given.get("seed") is not None:
        raise InputError.at("/seed", "`seeds` sets the seed of every run; leave out one of the two")
    if isinstance(given.get("start_from"), str):
        return parse_options(given | {"start_from": None}), given["start_from"]
    return parse_options(given), None


def generate_instances(
    recipe: dict[str, Any], configurations: Sequence[Configuration], owner: str
) -> list[PackedInstance]:
    packed = []
    for seed in range(recipe["seed"], recipe["seed"] + recipe["count"]):
        with collector_paused():
            try:
                instance = parse_instance(generate(recipe["family"], seed, **recipe["parameters"]))
            except InputError as error:
                raise error.under("/generate") from None
            check_pins(instance, configurations, f"the instance with seed {seed}")
            packed.append(pack_instance(instance, owner))
    return packed


def check_stored_pins(content: bytes, configurations: Sequence[Configuration], instance_id: str) -> None:
    with collector_paused():
        check_pins(unpack_instance(content), configurations, f"instance {instance_id}")


def check_pins(instance: Instance, configurations: Sequence[Configuration], called: str) -> None:
    mistakes = Mistakes()
    for index, configuration in enumerate(configurations):
        if configuration.has_pins:
            options = parse_options(unpack_options("{}", configuration.options.given_values))
            try:
                check_options(instance, options)
                check_open_groups(instance, options)
            except InputError as error:
                for pointer, detail in error.errors:
                    mistakes.add(f"/configurations/{index}{pointer}", f"in {called}: {detail}")
    mistakes.raise_any()


def as_given(configuration: Configuration) -> dict[str, Any]:
    """Its options as an experiment's document shows them."""
    given = unpack_options(configuration.options.options, configuration.options.given_values)
    return given | ({"start_from": configuration.start_job_id} if configuration.start_job_id else {})
