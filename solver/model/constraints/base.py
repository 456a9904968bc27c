"""What every constraint has."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from pydantic import ConfigDict, Field

from solver.model.audit import Audit, Path
from solver.model.base import Assignment, Domains, Part, Value, tagged_by
from solver.model.fields import Integer, Meta, Text
from solver.model.wording import show

TYPE = "The kind of constraint."
BINDS = (
    "`whole`: it asks nothing until all its variables are assigned. `early`: it is broken as soon as the "
    "assigned values break it, whatever the others take."
)
_VALUES_SHOWN = 8


class Breach(NamedTuple):
    """How an assignment breaks a constraint: the variables at fault, and what is wrong."""

    variables: Sequence[str]
    detail: str


class BaseConstraint(Part):
    model_config = ConfigDict(json_schema_extra=tagged_by("type"))

    # The fields in which a string, however deep, is the name of a variable.
    naming_fields: ClassVar[tuple[str, ...]] = ("variables",)

    type: str
    name: Text | None = Field(None, description="What messages and explanations call it.")
    meta: Meta = Field(None, description="Anything you want kept with it.")
    penalty: Integer | None = Field(
        None,
        description="Makes it soft: it blocks nothing, and costs this much times the amount it is broken by.",
        json_schema_extra={"minimum": 1},
    )

    @abstractmethod
    def scope(self) -> Sequence[str]:
        """The names of its variables. One may occur twice."""

    @abstractmethod
    def audit_fields(self, audit: Audit) -> None:
        """Report the mistakes that the fields' types cannot catch. Every name is declared."""

    @abstractmethod
    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        """Check a partial assignment whose values lie in their domains.

        The caller sees to it that a constraint with variables, none of them assigned, never binds.
        """

    def amount(self, assignment: Assignment, domains: Domains) -> int:
        """By how much a partial assignment breaks it: 0 exactly when it is consistent."""
        scope = self.scope()
        return 0 if scope and assignment.keys().isdisjoint(scope) else self.violation(assignment, domains)

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        """The amount, given that the constraint binds."""
        return int(self.find_breach(assignment, domains) is not None)

    def largest_amount(self, audit: Audit) -> int:
        """An upper bound on the amount. The constraint has passed its audit."""
        return 1

    def can_be_unmet(self) -> bool:
        """False if it is plain that the next two methods have nothing to tell."""
        return False

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        """How far the assigned variables alone are from its limits, where blanks can excuse that."""
        return 0

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        """Whether a consistent partial assignment breaks it in another way, if nothing more is assigned."""
        return False

    def audit(self, audit: Audit) -> None:
        scope = self.scope()
        try:
            if scope != audit.last_scope:
                audit.last_scope = list(map(audit.names.__getitem__, scope))
        except KeyError:
            self._report_unknown_names(audit)
            return
        audit.places += len(scope)
        if scope is self.__dict__.get("variables"):
            # Holding the declarations' own strings saves memory, and makes lookups quicker.
            self.__dict__["variables"] = audit.last_scope
        if not audit.is_stored or self.type == "table":  # a table's audit also shares equal rows
            self.audit_fields(audit)

    def _report_unknown_names(self, audit: Audit) -> None:
        for field in self.naming_fields:
            for path, name in _names_in(getattr(self, field), (field,)):
                audit.known_name(name, *path)

    def to_data(self) -> dict[str, Any] | str:
        return {
            "type": self.type,
            **self.__pydantic_serializer__.to_python(self, exclude_defaults=True, by_alias=True),
        }


def _names_in(value: object, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, list | Part):
        for step, item in enumerate(value) if isinstance(value, list) else value:
            yield from _names_in(item, (*path, step))


def names_among(terms: Iterable[Value]) -> list[str]:
    return [term for term in terms if isinstance(term, str)]


def values_of(terms: Iterable[Value], assignment: Assignment) -> list[Any] | None:
    """The value of each name or integer; None unless all the names are assigned."""
    values = []
    for term in terms:
        value = assignment.get(term) if isinstance(term, str) else term
        if value is None:
            return None
        values.append(value)
    return values


def show_values(names: Sequence[str], assignment: Assignment) -> str:
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(f"{name} = {show(assignment[name])}" for name in distinct[:_VALUES_SHOWN])
    return shown + (", ..." if len(distinct) > _VALUES_SHOWN else "") if distinct else "no variables"
