"""The `runs` constraint."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Value
from solver.model.constraints.base import TYPE, Breach
from solver.model.constraints.limited import Limited
from solver.model.fields import DefaultedFlag, ListOf, Scalar, Text

# The row is spelt with "x" for one of the values, "." for any other, and "?" for an unassigned variable.
_runs = re.compile(r"x+").finditer
_runs_with_blanks = re.compile(r"[x?]+").finditer


class Runs(Limited):
    """The length of each unbroken run of neighbours that have one of `values`.

    An unassigned variable ends a run as far as `max` goes, and lengthens it as far as `min` goes.
    """

    type: Literal["runs"] = Field("runs", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables, in order.")
    values: ListOf[Scalar] = Field(description="The values that a run is made of.")
    open_ends: DefaultedFlag = Field(
        True, description="If true, a run that touches either end of the list may be shorter than `min`."
    )

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.values_of(self.variables, self.values, "values")
        self.audit_limits(audit)

    def _row(self, assignment: Assignment) -> str:
        letters: dict[Value | None, str] = dict.fromkeys(self.values, "x")
        letters[None] = "?"
        return "".join([letters.get(value, ".") for value in map(assignment.get, self.variables)])

    def _lack(self, run: re.Match[str]) -> int:
        at_an_end = run.start() == 0 or run.end() == len(self.variables)
        return 0 if self.open_ends and at_an_end else self.below(len(run[0]))

    def faults(self, assignment: Assignment, domains: Domains) -> Iterator[tuple[int, Breach]]:
        row, names = self._row(assignment), self.variables
        for run in _runs(row) if self.max is not None else ():
            if excess := self.above(len(run[0])):
                start, end = run.span()
                detail = f"the run from {names[start]} is {end - start} long, above the maximum of {self.max}"
                yield excess, Breach(names[start:end], detail)
        for run in _runs_with_blanks(row) if self.min else ():
            if "x" in run[0] and (lack := self._lack(run)):
                start, end = run.span()
                length = f"at most {end - start}" if "?" in run[0] else end - start
                detail = f"the run from {names[start]} is {length} long, below the minimum of {self.min}"
                yield lack, Breach(names[max(start - 1, 0) : end + 1], detail)

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        return sum(map(self._lack, _runs(self._row(assignment)))) if self.min else 0

    def largest_amount(self, audit: Audit) -> int:
        return len(self.variables) * max(1, self.min or 0)
