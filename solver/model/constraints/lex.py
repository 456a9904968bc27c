"""The `lex` constraint."""

from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, values_of
from solver.model.fields import DefaultedFlag, ListOf, Text
from solver.model.wording import counted


class Lex(BaseConstraint):
    """Each row comes no later than the next in dictionary order. Binds once all are assigned."""

    naming_fields = ("rows",)

    type: Literal["lex"] = Field("lex", description=TYPE)
    rows: ListOf[ListOf[Text]] = Field(description="Rows of integer variables, all of one length.")
    strict: DefaultedFlag = Field(False, description="If true, no two rows are equal.")

    def scope(self) -> Sequence[str]:
        return [name for row in self.rows for name in row]

    def audit_fields(self, audit: Audit) -> None:
        for index, row in enumerate(self.rows):
            audit.integer_variables(row, "rows", index)
            if len(row) != len(self.rows[0]):
                wanted = counted(len(self.rows[0]), "variable")
                audit.refuse(f"expected {wanted}, as in the first row, not {len(row):,}", "rows", index)

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        rows = [values for row in self.rows if (values := values_of(row, assignment)) is not None]
        if len(rows) < len(self.rows):
            return None
        for index, (row, following) in enumerate(pairwise(rows)):
            if row > following or (self.strict and row == following):
                relation = "equals" if row == following else "comes after"
                return Breach(self.scope(), f"row {index} {relation} row {index + 1}")
        return None

    def can_be_unmet(self) -> bool:
        return True

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        """Each row, up to its first blank, is set against the latest of the rows before it."""
        latest: list[int] = []
        for row in self.rows:
            known = [int(assignment[name]) for name in takewhile(assignment.__contains__, row)]
            if latest[: len(known)] > known or (self.strict and len(known) == len(row) and latest == known):
                return True
            latest = max(latest, known)
        return False
