"""The `count` constraint."""

from collections.abc import Sequence
from itertools import accumulate, compress, repeat
from operator import mul, sub
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Domains, Value
from solver.model.constraints.base import TYPE, BaseConstraint, Breach
from solver.model.fields import Integer, ListOf, Scalar, Text
from solver.model.spans import overflow
from solver.model.wording import counted, show


class Count(BaseConstraint):
    """How many variables take one of `values`. The assigned stay within `max`, and keep `min` in reach."""

    type: Literal["count"] = Field("count", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables to count among.")
    values: ListOf[Scalar] = Field(description="The values that count.")
    min: Integer | None = Field(None, description="The lowest count allowed.")
    max: Integer | None = Field(None, description="The highest count allowed.")
    sizes: ListOf[Integer] | None = Field(
        None, description="What each variable adds when it counts, 0 or more. The default is 1 each."
    )
    value_sizes: ListOf[Integer] | None = Field(
        None, description="What each of `values` counts for, 0 or more. It multiplies the variable's size."
    )
    window: Integer | None = Field(
        None, description="The limits hold for every so many neighbours, and not for the whole list."
    )

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.values_of(self.variables, self.values, "values")
        audit.limits_in_order(self.type, self.min, self.max)
        audit.one_each(self.sizes, self.variables, "sizes")
        for key, sizes in (("sizes", self.sizes), ("value_sizes", self.value_sizes)):
            for index, size in enumerate(sizes or ()):
                audit.amount(size, key, index)
        if self.value_sizes is not None:
            self._audit_value_sizes(audit, self.value_sizes)
        if self.window is not None:
            audit.positive(self.window, "window")
        if self._largest_count() > LARGEST_TERM:
            audit.refuse(overflow("the sum of the sizes"), "sizes" if self.sizes else "value_sizes")

    def _audit_value_sizes(self, audit: Audit, sizes: list[int]) -> None:
        if len(sizes) != len(self.values):
            wanted = counted(len(self.values), "item")
            audit.refuse(f"expected {wanted}, one per value, not {len(sizes):,}", "value_sizes")
            return
        seen: dict[Value, int] = {}
        for index, (value, size) in enumerate(zip(self.values, sizes, strict=True)):
            if seen.setdefault(value, size) != size:
                audit.refuse(f"{show(value)} is listed twice, with different sizes", "value_sizes", index)

    def _largest_count(self) -> int:
        return (sum(self.sizes) if self.sizes else len(self.variables)) * max(self.value_sizes or [1])

    def _loads(self, assignment: Assignment, blank: int) -> list[int]:
        """What each position counts for, if an unassigned variable's value has the size `blank`."""
        worth: dict[Value | None, int] = dict(zip(self.values, self.value_sizes or repeat(1), strict=False))
        worth[None] = blank
        loads = list(map(worth.get, map(assignment.get, self.variables), repeat(0)))
        return list(map(mul, loads, self.sizes)) if self.sizes else loads

    def _counts(self, assignment: Assignment, blank: int = 0) -> list[int]:
        """The count of each window."""
        if self.window is None and not self.sizes and len(self.values) == 1:  # the usual case, and quicker
            values = list(map(assignment.get, self.variables))
            own = values.count(self.values[0]) * max(self.value_sizes or [1])
            return [own + (blank and blank * values.count(None))]
        loads = self._loads(assignment, blank)
        if self.window is None:
            return [sum(loads)]
        sums = [0, *accumulate(loads)]
        return list(map(sub, sums[self.window :], sums))

    def can_be_unmet(self) -> bool:
        return bool(self.min)

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        if self.max is not None:
            for start, count in enumerate(self._counts(assignment)):
                if count > self.max:
                    detail = f"is {count}, above the maximum of {self.max}"
                    return self._breach(start, self._loads(assignment, 0), detail)
        if self.min is not None:
            largest = max(self.value_sizes or [1])
            for start, count in enumerate(self._counts(assignment, largest)):
                if count < self.min:
                    lacks = list(map(sub, self._loads({}, largest), self._loads(assignment, largest)))
                    return self._breach(start, lacks, f"is at most {count}, below the minimum of {self.min}")
        return None

    def _breach(self, start: int, blame: list[int], detail: str) -> Breach:
        names = self.variables[start : start + (self.window or len(self.variables))]
        where = f" from {names[0]} to {names[-1]}" if self.window else ""
        return Breach(list(compress(names, blame[start:])), f"the count{where} {detail}")

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        most = self.max
        excess = 0 if most is None else sum(max(0, count - most) for count in self._counts(assignment))
        return excess + self._lack(assignment, max(self.value_sizes or [1]))

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        return self._lack(assignment, 0)

    def _lack(self, assignment: Assignment, blank: int) -> int:
        least = self.min
        return sum(max(0, least - count) for count in self._counts(assignment, blank)) if least else 0

    def largest_amount(self, audit: Audit) -> int:
        windows = max(0, len(self.variables) - self.window + 1) if self.window else 1
        excess = 0 if self.max is None else self._largest_count() - self.max
        return windows * max(excess, self.min or 0, 0)
