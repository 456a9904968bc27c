"""A problem: variables, and constraints on them."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, ValidationInfo, model_validator

from solver.model.base import Model, Values
from solver.model.bulk import constraints_to_data
from solver.model.collector import collector_paused
from solver.model.constraints import Constraint
from solver.model.display.labels import DeclaredLabels
from solver.model.display.views import View, display_mistakes
from solver.model.errors import MAX_MISTAKES, InputError, pointer_to
from solver.model.fields import ListOf, Meta, Text, WrittenAs
from solver.model.objective import ObjectiveTerm
from solver.model.pairs import Pairs
from solver.model.reader import Reader
from solver.model.translate import translate
from solver.model.variable import DomainForms, UnnamedVariable, Variable
from solver.model.wording import show

__all__ = ["Instance", "Variable", "parse_instance"]

_Objective = Annotated[
    list[ObjectiveTerm] | None, WrittenAs(str | ObjectiveTerm | list[str | ObjectiveTerm] | None)
]
# What stands in for the fields that the reader fills, while pydantic validates the others.
_EMPTY = {"variables": list, "constraints": list, "data": dict, "minimize": list, "maximize": list}
_STORED = object()


class Instance(Model):
    """A constraint problem."""

    # Slots are no fields, and are not copied: only an instance that was validated has them.
    __slots__ = (
        "_cost_reach",
        "_domains",
        "_followers",
        "_pairs",
        "_places",
        "_positions",
        "_soft",
        "_unlisted",
    )
    if TYPE_CHECKING:
        _cost_reach: int
        _followers: frozenset[str]
        _pairs: Pairs
        _places: int
        _soft: list[int]
        _unlisted: list[str]  # the keys under which the sender wrote no list
        _domains: dict[str, Values]
        _positions: dict[str, int]

    json_schema: Text | None = Field(
        None,
        alias="$schema",
        repr=False,
        description="Where editors find this schema. It is not kept.",
    )
    name: Text | None = Field(None, description="A name for people to read.")
    variables: Annotated[
        list[Variable], WrittenAs(list[Variable] | dict[str, DomainForms | UnnamedVariable])
    ] = Field(description="A list of variables, or an object from name to domain. Order counts in both.")
    constraints: Annotated[list[Constraint], WrittenAs(list[str | Constraint] | None)] = Field(
        default_factory=list, description="What must hold. A bare string is short for an `expr` constraint."
    )
    labels: DeclaredLabels | None = Field(None, description="For each role or tag, the words for its values.")
    views: ListOf[View] | None = Field(None, description="The grids in which a plan is shown.")
    data: dict[str, Any] | None = Field(
        None,
        description="Named lists and objects of integers, nested to any depth, for expressions to look up.",
    )
    minimize: _Objective = Field(None, description="What to keep low: an expression, or a list to be summed.")
    maximize: _Objective = Field(
        None, description="What to keep high: an expression, or a list to be summed."
    )
    meta: Meta = Field(None, description="Anything you want kept with it.")

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if isinstance(data, cls):
            if hasattr(data, "_positions"):
                return data
            data = {key: value for key, value in data if key != "json_schema"}
        if not isinstance(data, Mapping):
            raise InputError.at(
                "", f'expected an object with "variables" and "constraints", not {show(data)}'
            )
        reader = Reader(is_stored=info.context is _STORED)
        shell: dict[Any, Any] = {
            key: _EMPTY[key]() if key in _EMPTY else value for key, value in data.items()
        }
        shell.pop("$schema", None)
        try:
            instance = validate(shell)
        except ValidationError as error:
            reader.mistakes += translate(error, cls, shell)
        with collector_paused():
            variables = reader.variables(data["variables"]) if "variables" in data else None
            if variables is None:
                raise InputError(reader.mistakes)
            tables, constraints = data.get("data"), data.get("constraints")
            fields: dict[str, Any] = {
                "variables": variables,
                "data": None if tables is None else reader.tables(tables) or None,
                "constraints": [] if constraints is None else reader.constraints(constraints),
            }
            for key in ("minimize", "maximize"):
                fields[key] = None if data.get(key) is None else reader.terms(data[key], key)
        if reader.mistakes:
            raise InputError(reader.mistakes)
        if mistakes := list(
            islice(display_mistakes(variables, instance.labels, instance.views), MAX_MISTAKES)
        ):
            raise InputError(mistakes)
        instance.__dict__.update(fields)
        instance._index(reader.audit.domains, reader.pairs, reader.cost_reach)
        object.__setattr__(instance, "_places", reader.audit.places)
        object.__setattr__(
            instance, "_unlisted", [k for k in fields if not isinstance(data.get(k), list | tuple)]
        )
        return instance

    def _index(self, domains: dict[str, Values], pairs: Pairs, cost_reach: int) -> None:
        object.__setattr__(self, "_cost_reach", cost_reach)
        object.__setattr__(self, "_pairs", pairs)
        object.__setattr__(
            self, "_soft", [index for index in pairs.others if self.constraints[index].penalty]
        )
        object.__setattr__(self, "_followers", frozenset([v.name for v in self.variables if not v.weight]))
        object.__setattr__(self, "_positions", dict(zip(domains, range(len(domains)), strict=True)))
        object.__setattr__(self, "_domains", domains)

    def _validated(self) -> "Instance":
        return self if hasattr(self, "_positions") else parse_instance(self)

    @property
    def positions(self) -> dict[str, int]:
        """The index of each variable, by name."""
        return self._validated()._positions

    @property
    def domains(self) -> dict[str, Values]:
        """The values of each variable, by name."""
        return self._validated()._domains

    @property
    def places(self) -> int:
        """How often a variable occurs in a term or a constraint, bare pairs apart: a measure of size."""
        return getattr(self, "_places", 0)

    @property
    def pairs(self) -> Pairs:
        return self._validated()._pairs

    def all_but_pairs(self) -> Iterator[tuple[int, Constraint]]:
        """The constraints with their indices, less the bare pairs."""
        instance = self._validated()
        return ((index, instance.constraints[index]) for index in instance._pairs.others)

    @property
    def followers(self) -> frozenset[str]:
        """The names of the variables with a weight of 0."""
        return self._validated()._followers

    @property
    def soft(self) -> list[int]:
        """The indices of the constraints that have a penalty."""
        return self._validated()._soft

    @property
    def terms(self) -> list[ObjectiveTerm]:
        """The terms of `minimize`, then those of `maximize`."""
        instance = self._validated()
        return [*(instance.minimize or ()), *(instance.maximize or ())]

    @property
    def has_costs(self) -> bool:
        return bool(self.minimize or self.maximize or self.soft)

    @property
    def cost_reach(self) -> int:
        """No assignment's cost, nor any part of it, is further from 0."""
        return self._validated()._cost_reach

    def pointer_to_item(self, key: str, index: int) -> str:
        """Where a variable or a term stood in what was sent."""
        if key not in getattr(self, "_unlisted", ()):
            return pointer_to(key, index)
        return pointer_to(key, self.variables[index].name) if key == "variables" else pointer_to(key)

    def part(self, constraints: list[int]) -> "Instance":
        """The constraints with these indices, their variables and the data. It has no objective."""
        kept, positions = [self.constraints[index] for index in constraints], self.positions
        used = sorted({positions[name] for constraint in kept for name in constraint.scope()})
        variables = [self.variables[index] for index in used]
        part = Instance.model_construct(variables=variables, constraints=kept, data=self.data)
        pairs = Pairs()
        for _ in kept:
            pairs.add_other()
        part._index({v.name: v.values for v in variables}, pairs, self.cost_reach)
        return part

    def to_data(self) -> dict[str, Any]:
        """One JSON-ready form for all the ways to write this instance. Defaults are left out."""
        with collector_paused():
            data = {
                "name": self.name,
                "variables": [variable.to_data() for variable in self.variables],
                "constraints": constraints_to_data(self.constraints),
                "labels": self.labels or None,
                "views": [view.model_dump(exclude_defaults=True) for view in self.views or ()] or None,
                "data": self.data,
                "minimize": _terms_to_data(self.minimize),
                "maximize": _terms_to_data(self.maximize),
                "meta": self.model_dump(include={"meta"})["meta"],
            }
        return {key: value for key, value in data.items() if value is not None}


def _terms_to_data(terms: list[ObjectiveTerm] | None) -> list[dict[str, Any] | str] | None:
    return None if terms is None else [term.to_data() for term in terms]


def parse_instance(data: Any) -> Instance:
    """Validate an instance, or raise an `InputError` that lists the mistakes."""
    try:
        return Instance.model_validate(data)
    except ValidationError as error:
        raise InputError(translate(error, Instance, data)) from None


def restore_instance(data: Any) -> Instance:
    """The instance whose `to_data` this is. The fields of its constraints are not audited again."""
    try:
        return Instance.model_validate(data, context=_STORED)
    except ValidationError as error:  # a limit has been lowered since
        raise InputError(translate(error, Instance, data)) from None
