"""The `inverse` constraint."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, show_values
from solver.model.fields import DefaultedInteger, ListOf, Text


class Inverse(BaseConstraint):
    """`variables[i]` points at j exactly when `inverse[j]` points at i. Holds for each assigned pair."""

    naming_fields = ("variables", "inverse")

    type: Literal["inverse"] = Field("inverse", description=TYPE)
    variables: ListOf[Text] = Field(description="Integer variables, each holding a position in `inverse`.")
    inverse: ListOf[Text] = Field(
        description="As many integer variables, each holding a position in `variables`."
    )
    offset: DefaultedInteger = Field(0, description="The value that means the first position.")

    def scope(self) -> Sequence[str]:
        return self.variables + self.inverse

    def audit_fields(self, audit: Audit) -> None:
        audit.integer_variables(self.variables, "variables")
        audit.integer_variables(self.inverse, "inverse")
        audit.one_each(self.inverse, self.variables, "inverse")
        audit.within_limit(self.offset, "offset")

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        for side, other_side in ((self.variables, self.inverse), (self.inverse, self.variables)):
            for own_position, name in enumerate(side, self.offset):
                if name not in assignment:
                    continue
                target = int(assignment[name]) - self.offset
                if not 0 <= target < len(other_side):
                    return Breach(
                        [name], f"{show_values([name], assignment)} is no position in the other list"
                    )
                pair = [name, other_side[target]]
                if assignment.get(other_side[target], own_position) != own_position:
                    return Breach(pair, f"{show_values(pair, assignment)} do not point at each other")
        return None

    def can_be_unmet(self) -> bool:
        return True

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        """Two variables point at one that is left out, and so cannot point back at either."""
        for side in (self.variables, self.inverse):
            targets = [assignment[name] for name in side if name in assignment]
            if len(set(targets)) < len(targets):
                return True
        return False
