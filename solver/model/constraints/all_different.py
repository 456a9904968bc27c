"""The `all_different` constraint."""

from collections import Counter
from collections.abc import Sequence
from math import comb
from typing import Any, Literal

from pydantic import ConfigDict, Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Value
from solver.model.constraints.base import TYPE, BaseConstraint, Breach
from solver.model.fields import Integer, ListOf, Scalar, Text
from solver.model.wording import show


class AllDifferent(BaseConstraint):
    """No two of the variables have the same value. Holds among the assigned."""

    model_config = ConfigDict(validate_by_name=True)

    type: Literal["all_different"] = Field("all_different", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables that must differ.")
    offsets: ListOf[Integer] | None = Field(
        None, description="An integer per variable, added to its value before comparing."
    )
    except_: ListOf[Scalar] | None = Field(
        None, alias="except", description="Values that may repeat: a variable's own value, before any offset."
    )

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        if self.offsets is not None:
            audit.one_each(self.offsets, self.variables, "offsets")
            audit.all_within_limit(self.offsets, "offsets")
            audit.integer_variables(self.variables, "variables")
        if self.except_ or not audit.strings.isdisjoint(self.variables):
            audit.values_of(self.variables, self.except_ or (), "except")

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        exempt = set(self.except_) if self.except_ else ()
        offsets = self.offsets
        holders: dict[Value, str] = {}
        for index, name in enumerate(self.variables):
            value = assignment.get(name)
            if value is None or value in exempt:
                continue
            if offsets:
                value = int(value) + offsets[index]
            if value in holders:
                shifted = " after their offsets" if offsets else ""
                return Breach(
                    [holders[value], name], f"{holders[value]} and {name} are both {show(value)}{shifted}"
                )
            holders[value] = name
        return None

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        exempt = {None, *(self.except_ or ())}
        values: list[Any] = list(map(assignment.get, self.variables))
        offsets = self.offsets
        holders = Counter(v + offsets[i] if offsets else v for i, v in enumerate(values) if v not in exempt)
        return sum(comb(count, 2) for count in holders.values())

    def largest_amount(self, audit: Audit) -> int:
        return comb(len(self.variables), 2)
