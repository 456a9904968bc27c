"""The `table` constraint."""

from collections.abc import Sequence
from itertools import chain
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Value
from solver.model.constraints.base import BINDS, TYPE, BaseConstraint, Breach, show_values
from solver.model.fields import Binding, ListOf, Scalar, Text
from solver.model.wording import show

_SMALL = 200
_REMEMBERED = 1000

Rows = ListOf[ListOf[Scalar | None]]


class Table(BaseConstraint):
    """The values match an `allowed` row, or no `forbidden` one."""

    type: Literal["table"] = Field("table", description=TYPE)
    variables: ListOf[Text] = Field(description="The variable of each column.")
    allowed: Rows | None = Field(None, description="The rows that may occur; `null` in a row is any value.")
    forbidden: Rows | None = Field(
        None, description="The rows that may not occur; `null` in a row is any value."
    )
    binds: Binding = Field("whole", description=BINDS)

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        key, rows = ("forbidden", self.forbidden) if self.allowed is None else ("allowed", self.allowed)
        if rows is None or (self.allowed is not None and self.forbidden is not None):
            audit.refuse('a table needs exactly one of "allowed" and "forbidden"')
            return
        if len(rows) > _SMALL or not audit.strings.isdisjoint(self.variables):
            self._audit_rows(audit, key, rows)
            return
        # Small tables over integers come by the thousand, mostly alike: check and keep each relation once.
        relation = (len(self.variables), *map(tuple, rows))
        if known := audit.sound_rows.get(relation):
            self.__dict__[key] = known
            return
        self._audit_rows(audit, key, rows)
        if not audit.mistakes and len(audit.sound_rows) < _REMEMBERED and self._columns_are_integers(audit):
            audit.sound_rows[relation] = rows

    def _columns_are_integers(self, audit: Audit) -> bool:
        return all(audit.spans[name].kind == "integer" for name in self.variables)

    def _audit_rows(self, audit: Audit, key: str, rows: list[list[Value | None]]) -> None:
        kinds = [audit.spans[name].kind for name in self.variables]
        fitting = set(map(len, rows)) <= {len(kinds)}
        if fitting and "string" not in kinds and audit.sound_cells.issuperset(chain.from_iterable(rows)):
            return
        for index, row in enumerate(rows):
            if not audit.one_each(row, kinds, key, index):
                continue
            for column, (cell, kind) in enumerate(zip(row, kinds, strict=True)):
                if cell is None or cell in (audit.string_values if kind == "string" else audit.sound_cells):
                    continue
                if isinstance(cell, int) and kind != "string" and abs(cell) <= audit.limits.max_integer:
                    audit.sound_cells.add(cell)
                else:
                    audit.value_of_kind(
                        cell, kind, f"{show(self.variables[column])} takes", key, index, column
                    )

    def can_be_unmet(self) -> bool:
        return len(self.variables) >= 3

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        values = list(map(assignment.get, self.variables))
        if None in values:
            if self.binds == "whole" or not self._is_beyond_mending(values):
                return None
        elif _matches(values, self.allowed or self.forbidden or []) == (self.forbidden is None):
            return None
        assigned = [name for name in self.variables if name in assignment]
        verdict = "no allowed row" if self.forbidden is None else "a forbidden row"
        return Breach(self.variables, f"{verdict} matches {show_values(assigned, assignment)}")

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        values = list(map(assignment.get, self.variables))
        binds = len(set(self.variables)) >= 3 and values.count(None) < len(values)
        return binds and self._is_beyond_mending(values)

    def _is_beyond_mending(self, values: list[Value | None]) -> bool:
        if self.forbidden is not None:  # only a null is sure to match whatever an unassigned variable takes
            return any(_fits(values, row) for row in self.forbidden)
        rows = self.allowed or []
        for column, value in enumerate(values):
            if value is not None:
                rows = [row for row in rows if row[column] == value or row[column] is None]
        return not rows


def _matches(values: list[Value | None], rows: list[list[Value | None]]) -> bool:
    if values in rows:
        return True
    for row in rows:  # noqa: SIM110 (a generator would double the time on a small table)
        if None in row and _fits(values, row):
            return True
    return False


def _fits(values: list[Value | None], row: list[Value | None]) -> bool:
    return all(cell is None or cell == value for cell, value in zip(row, values, strict=True))
