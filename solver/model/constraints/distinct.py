"""The `distinct` constraint."""

from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import TYPE, Breach
from solver.model.constraints.limited import Limited
from solver.model.fields import ListOf, Text
from solver.model.wording import counted


class Distinct(Limited):
    """The number of different values. The assigned stay within `max`, and keep `min` in reach."""

    type: Literal["distinct"] = Field("distinct", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables whose different values are counted.")

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.common_kind(self.variables, "variables")
        self.audit_limits(audit)

    def _used(self, assignment: Assignment) -> int:
        return len({assignment[name] for name in self.variables if name in assignment})

    def faults(self, assignment: Assignment, domains: Domains) -> Iterator[tuple[int, Breach]]:
        used = self._used(assignment)
        if excess := self.above(used):
            detail = f"they take {counted(used, 'different value')}, above the maximum of {self.max}"
            yield excess, Breach(self.variables, detail)
        most = used + len({name for name in self.variables if name not in assignment})
        if lack := self.below(most):
            detail = f"they take at most {counted(most, 'different value')}, below the minimum of {self.min}"
            yield lack, Breach(self.variables, detail)

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        return self.below(self._used(assignment))

    def largest_amount(self, audit: Audit) -> int:
        return max(len(self.variables), self.min or 0)
