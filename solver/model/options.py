"""How to solve: the strategy, its budgets and orders, and the values to keep or start from."""

from collections.abc import Mapping
from itertools import islice
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from solver.model import limits
from solver.model.base import (
    LARGEST_TERM,
    Natural,
    Positive,
    Settings,
    Value,
    any_case,
    clean_text,
    refuse_truth_value,
)
from solver.model.check import broken_constraints, sort_out
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.fields import read_value
from solver.model.instance import Instance
from solver.model.spans import overflow
from solver.model.strategies import Auto, Complete, LocalSearch, Restarts, Strategy
from solver.model.translate import translate
from solver.model.wording import show

VariableOrder = Literal["input", "first_fail", "first_fail_degree", "dom_wdeg", "random"]
ValueOrder = Literal["min", "max", "middle", "random", "least_constraining", "min_domain_sum"]
Propagation = Literal["none", "forward", "arc", "dual", "strong"]


def parse_assignment(data: object) -> dict[str, Value]:
    """Read `{variable: value}`, with normalised text. A null value leaves its variable unassigned."""
    if not isinstance(data, Mapping):
        raise InputError.at("", f'expected an object like {{"variable": value}}, not {show(data)}')
    assignment: dict[str, Value] = {}
    mistakes = []
    for key, value in data.items():
        try:
            if not isinstance(key, str):
                raise ValueError(f"expected a variable name, not {show(key)}")
            name = clean_text(key)
            if name in assignment:
                raise ValueError(f"{show(name)} is given twice, in two Unicode spellings")
            if value is not None:
                assignment[name] = _storable(read_value(value))
        except ValueError as error:
            mistakes.append(Mistake(pointer_to(key), str(error)))
            if len(mistakes) == MAX_MISTAKES:
                break
    if mistakes:
        raise InputError(mistakes)
    return assignment


def _storable(value: Value) -> Value:
    if isinstance(value, int) and abs(value) >= 2**63:
        raise ValueError(f"{show(value)} is too large: {limits.current().describe('max_integer')}")
    return value


def _within_time_limit(seconds: float) -> float:
    allowed = limits.current()
    if seconds > allowed.max_time_limit:
        raise ValueError(f"{seconds:,.10g} seconds is too long: {allowed.describe('max_time_limit')}")
    return seconds


_Seconds = Annotated[
    float,
    Field(gt=0, allow_inf_nan=False),
    BeforeValidator(refuse_truth_value),
    AfterValidator(_within_time_limit),
]
_Assignment = Annotated[dict[str, int | str], BeforeValidator(parse_assignment)]


class Options(Settings):
    """How to solve an instance. Every option may be left out."""

    null_has_meaning = ("max_solutions",)

    strategy: Strategy = Field(
        default_factory=Auto,
        description='A name, an object such as `{"name": "lan", "limit": 5}`, or `"lan:limit=5"`. '
        "The default is `auto`.",
    )
    time_limit: _Seconds = Field(10.0, description="Seconds for building, propagation and search.")
    node_limit: Natural | None = Field(
        None,
        description="A budget of search steps. With it and a seed, a run repeats exactly anywhere.",
    )
    seed: Natural = Field(0, description="Seeds every random choice.")
    cores: Positive = Field(
        1, description="How many cores `auto` may use. With a seed and a `node_limit`, a run repeats exactly."
    )
    variable_order: Annotated[VariableOrder, any_case(VariableOrder)] = Field(
        "first_fail",
        description="Which variable to branch on; the earliest wins a tie. Unless given, `auto` picks.",
    )
    value_order: Annotated[ValueOrder, any_case(ValueOrder)] = Field(
        "min", description="Which value to try first. `auto` picks its own unless given."
    )
    propagation: Annotated[Propagation, any_case(Propagation)] = Field(
        "arc",
        description="How much is inferred after each decision, from `none` (checks only) to `strong` "
        "(matching in `all_different`). `auto` picks its own unless given.",
    )
    extend: bool = Field(True, description="After the search, assign whatever else still fits.")
    max_solutions: Positive | None = Field(
        1, description="Stop after this many solutions. `null` counts them all. The first 1,000 are kept."
    )
    pinned: _Assignment | None = Field(None, description="`{variable: value}` that every result keeps.")
    start_from: _Assignment | None = Field(None, description="An assignment to repair and improve.")
    change_penalty: Natural = Field(0, description="What each variable costs that loses its starting value.")

    @model_validator(mode="after")
    def _suits_the_strategy(self) -> Self:
        if isinstance(self.strategy, LocalSearch) and self.max_solutions != 1:
            raise InputError.at(
                "/max_solutions",
                '"local_search" stops at its first solution and cannot count them; use "complete" for more',
            )
        strategy = self.strategy
        if (
            isinstance(strategy, Complete | Restarts)
            and self.max_solutions != 1
            and (strategy.clique or strategy.symmetry)
        ):
            raise InputError.at(
                "/max_solutions",
                '"clique" and "symmetry" skip solutions; switch them off to get more than one',
            )
        return self

    def usable_cores(self) -> int:
        """Only `auto` runs on several, and not while it counts solutions."""
        can_share = isinstance(self.strategy, Auto) and self.max_solutions == 1
        return min(self.cores, limits.current().max_cores) if can_share else 1

    def to_data(self) -> dict[str, Any]:
        """What was given and no more, ready for JSON: `auto` chooses for itself what was left out."""
        data = {key: value for key, value in self if key in self.model_fields_set}
        if "strategy" in data:
            data["strategy"] = self.strategy.to_data()
        return data


def check_options(instance: Instance, options: Options) -> None:
    """Raise an `InputError` unless the pins name real variables and values, and do not clash."""
    reach = instance.cost_reach + options.change_penalty * len(options.start_from or ())
    if reach > LARGEST_TERM:
        raise InputError.at("/change_penalty", overflow("with this, the cost", reach))
    if not options.pinned:
        return
    pins, strays = sort_out(instance, options.pinned)
    mistakes = [
        Mistake(pointer_to("pinned", stray.variables[0]), stray.detail) for stray in strays[:MAX_MISTAKES]
    ]
    clashes = (clash for clash in broken_constraints(instance, pins) if clash.variables)
    for clash in islice(clashes, MAX_MISTAKES - len(mistakes)):
        label = f"constraint {clash.constraint}" + (f" ({show(clash.name)})" if clash.name else "")
        mistakes.append(
            Mistake(pointer_to("pinned", clash.variables[-1]), f"the pins break {label}: {clash.detail}")
        )
    if mistakes:
        raise InputError(mistakes)


def parse_options(data: Mapping[str, Any] | Options) -> Options:
    """Validate options, or raise an `InputError` that lists the mistakes."""
    try:
        return Options.model_validate(data)
    except ValidationError as error:
        raise InputError(translate(error, Options, data)) from None
