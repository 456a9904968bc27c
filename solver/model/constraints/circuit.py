"""The `circuit` constraint."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, values_of
from solver.model.fields import DefaultedInteger, ListOf, Text


class Circuit(BaseConstraint):
    """Each variable holds the position of its successor. Binds once all are assigned.

    Those that point at themselves are off the circuit. The rest form exactly one cycle, of two or more.
    """

    type: Literal["circuit"] = Field("circuit", description=TYPE)
    variables: ListOf[Text] = Field(description="Integer variables, each holding a position in this list.")
    offset: DefaultedInteger = Field(0, description="The value that means the first position.")

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.integer_variables(self.variables, "variables")
        audit.within_limit(self.offset, "offset")

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        return None if values_of(self.variables, assignment) is None else self._among_assigned(assignment)

    def can_be_unmet(self) -> bool:
        return True

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        return self._among_assigned(assignment) is not None

    def _among_assigned(self, assignment: Assignment) -> Breach | None:
        values = enumerate(map(assignment.get, self.variables), self.offset)
        successors = {place: int(value) for place, value in values if value is not None and value != place}
        if not successors:
            return Breach(self.variables, "there is no cycle of two or more")
        start = place = next(iter(successors))
        while place in successors:
            place = successors.pop(place)
        if place != start or successors:
            return Breach(self.variables, "the successors do not form a single cycle")
        return None
