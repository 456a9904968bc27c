"""A problem: variables, and constraints on them."""

from collections.abc import Mapping
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from solver.model.base import Model, Values
from solver.model.collector import collector_paused
from solver.model.constraints import Constraint
from solver.model.display.labels import DeclaredLabels
from solver.model.display.views import View, display_mistakes
from solver.model.errors import MAX_MISTAKES, InputError
from solver.model.fields import ListOf, Meta, Text, WrittenAs
from solver.model.reader import Reader
from solver.model.translate import translate
from solver.model.variable import DomainForms, UnnamedVariable, Variable
from solver.model.wording import show

__all__ = ["Instance", "Variable", "parse_instance"]


class Instance(Model):
    """A constraint problem."""

    # Slots are no fields, and are not copied: only an instance that was validated has them.
    __slots__ = ("_domains", "_positions")
    if TYPE_CHECKING:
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
    meta: Meta = Field(None, description="Anything you want kept with it.")

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, cls):
            if hasattr(data, "_positions"):
                return data
            data = {key: value for key, value in data if key != "json_schema"}
        if not isinstance(data, Mapping):
            raise InputError.at(
                "", f'expected an object with "variables" and "constraints", not {show(data)}'
            )
        reader = Reader()
        # The fields read only what is around the two lists, which the reader then fills.
        shell: dict[Any, Any] = {
            key: [] if key in ("variables", "constraints") else value for key, value in data.items()
        }
        shell.pop("$schema", None)
        try:
            instance = validate(shell)
        except ValidationError as error:
            reader.mistakes += translate(error, cls, shell)
        with collector_paused():
            variables = reader.variables(data["variables"]) if "variables" in data else None
            given = data.get("constraints")
            constraints = [] if variables is None or given is None else reader.constraints(given)
        if reader.mistakes or variables is None:
            raise InputError(reader.mistakes)
        if mistakes := list(
            islice(display_mistakes(variables, instance.labels, instance.views), MAX_MISTAKES)
        ):
            raise InputError(mistakes)
        instance.variables.extend(variables)
        instance.constraints.extend(constraints)
        instance._index()
        return instance

    def _index(self) -> None:
        object.__setattr__(self, "_positions", {v.name: index for index, v in enumerate(self.variables)})
        object.__setattr__(self, "_domains", {v.name: v.values for v in self.variables})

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

    def part(self, constraints: list[int]) -> "Instance":
        """The constraints with these indices, and their variables."""
        kept, positions = [self.constraints[index] for index in constraints], self.positions
        used = sorted({positions[name] for constraint in kept for name in constraint.scope()})
        part = Instance.model_construct(variables=[self.variables[index] for index in used], constraints=kept)
        part._index()
        return part

    def to_data(self) -> dict[str, Any]:
        """One JSON-ready form for all the ways to write this instance. Defaults are left out."""
        with collector_paused():
            data = {
                "name": self.name,
                "variables": [variable.to_data() for variable in self.variables],
                "constraints": [constraint.to_data() for constraint in self.constraints],
                "labels": self.labels or None,
                "views": [view.model_dump(exclude_defaults=True) for view in self.views or ()] or None,
                "meta": self.model_dump(include={"meta"})["meta"],
            }
        return {key: value for key, value in data.items() if value is not None}


def parse_instance(data: Any) -> Instance:
    """Validate an instance, or raise an `InputError` that lists the mistakes."""
    try:
        return Instance.model_validate(data)
    except ValidationError as error:
        raise InputError(translate(error, Instance, data)) from None
