"""The `element` constraint."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, names_among, values_of
from solver.model.fields import ListOf, Term
from solver.model.wording import counted, show


class Element(BaseConstraint):
    """`array[index]` equals `value`. Binds once all its variables are assigned."""

    naming_fields = ("array", "index", "value")

    type: Literal["element"] = Field("element", description=TYPE)
    array: ListOf[Term] = Field(description="Variable names or integers.")
    index: Term = Field(description="The position in `array`, from 0: a variable name or an integer.")
    value: Term = Field(description="What stands at that position: a variable name or an integer.")

    def scope(self) -> Sequence[str]:
        return names_among([*self.array, self.index, self.value])

    def audit_fields(self, audit: Audit) -> None:
        audit.all_within_limit(self.array, "array")
        audit.integer_term(self.index, "index")
        audit.within_limit(self.value, "value")
        kind, value_kind = audit.common_kind(self.array, "array"), audit.span(self.value).kind
        if kind and value_kind and kind != value_kind:
            audit.refuse(f"the array holds {kind}s, so it cannot be compared with {value_kind}s", "value")

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        values = values_of([self.index, self.value, *self.array], assignment)
        if values is None:
            return None
        index, value, *array = values
        if not 0 <= index < len(array):
            return Breach(self.scope(), f"index {index} is outside an array of {counted(len(array), 'item')}")
        if array[index] != value:
            return Breach(
                self.scope(), f"item {index} of the array is {show(array[index])}, not {show(value)}"
            )
        return None

    def can_be_unmet(self) -> bool:
        return True

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        terms = [self.index, self.value, *self.array]
        index, value, *array = [assignment.get(term) if isinstance(term, str) else term for term in terms]
        if index is not None:
            array = [array[int(index)]] if 0 <= int(index) < len(array) else []
        can_hold = bool(array) and (value is None or None in array or value in array)
        return not can_hold and not assignment.keys().isdisjoint(self.scope())
