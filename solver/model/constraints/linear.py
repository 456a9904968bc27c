"""The `linear` constraint."""

from collections.abc import Sequence
from operator import mul
from typing import Any, Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Domains
from solver.model.constraints.base import TYPE, BaseConstraint, Breach
from solver.model.expression.sums import describe_sum, distance, short_of_minimum
from solver.model.fields import Integer, ListOf, Text
from solver.model.spans import Span, overflow, reach_of_sum, span_of

Comparison = Literal["<=", "<", "==", "!=", ">", ">="]


class Linear(BaseConstraint):
    """A weighted sum compares with `rhs`. The unassigned may lie anywhere within their bounds."""

    type: Literal["linear"] = Field("linear", description=TYPE)
    variables: ListOf[Text] = Field(description="The integer variables of the sum.")
    coefficients: ListOf[Integer] | None = Field(
        None, description="What each variable is multiplied by. The default is 1 each."
    )
    op: Comparison = Field(description="How the sum compares with `rhs`.")
    rhs: Integer = Field(description="The right-hand side.")

    def scope(self) -> Sequence[str]:
        return self.variables

    def terms(self) -> dict[str, int]:
        """The coefficient of each variable, added up where one occurs twice."""
        merged: dict[str, int] = {}
        for name, coefficient in zip(
            self.variables, self.coefficients or [1] * len(self.variables), strict=True
        ):
            merged[name] = merged.get(name, 0) + coefficient
        return merged

    def audit_fields(self, audit: Audit) -> None:
        before = len(audit.mistakes)
        audit.integer_variables(self.variables, "variables")
        audit.one_each(self.coefficients, self.variables, "coefficients")
        audit.all_within_limit(self.coefficients, "coefficients")
        audit.within_limit(self.rhs, "rhs")
        if len(audit.mistakes) > before:
            return
        terms = self.terms()
        reach = reach_of_sum(_scaled(audit.spans[name], factor) for name, factor in terms.items())
        reach = max([reach, *map(abs, terms.values())])
        if reach > LARGEST_TERM:
            audit.refuse(overflow("the sum", reach))

    def _range(self, assignment: Assignment, domains: Domains) -> tuple[int, int]:
        values: list[Any] = list(map(assignment.get, self.variables))
        if None not in values:
            total = sum(map(mul, self.coefficients, values) if self.coefficients else values)
            return total, total
        lowest = highest = 0
        for name, factor in self.terms().items():
            if name in assignment:
                low = high = factor * int(assignment[name])
            else:
                low, high = _scaled(span_of(domains[name]), factor)
            lowest += low
            highest += high
        return lowest, highest

    def can_be_unmet(self) -> bool:
        return True

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        lowest, highest = self._range(assignment, domains)
        if not distance(lowest, highest, self.op, self.rhs):
            return None
        return Breach(self.variables, describe_sum(lowest, highest, self.op, self.rhs))

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        return distance(*self._range(assignment, domains), self.op, self.rhs)

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        terms = self.terms().items()
        bounds = [_scaled(span_of(domains[name]), factor) for name, factor in terms]
        assigned = sum(factor * int(assignment.get(name, 0)) for name, factor in terms)
        return short_of_minimum(
            bounds, [name not in assignment for name, _ in terms], assigned, self.op, self.rhs
        )

    def largest_amount(self, audit: Audit) -> int:
        return max(1, *(distance(end, end, self.op, self.rhs) for end in self._range({}, audit.domains)))


def _scaled(span: Span, factor: int) -> tuple[int, int]:
    low, high = span.low * factor, span.high * factor
    return (low, high) if factor >= 0 else (high, low)
