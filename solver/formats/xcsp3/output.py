"""Collects the translated constraints, choosing the most specific type that fits."""

from collections.abc import Sequence
from typing import Any

from solver.formats import terms as t
from solver.formats.budget import ITEM_BYTES, Budget, OverLimit
from solver.formats.terms import Term
from solver.formats.xcsp3.node import names_of
from solver.formats.xcsp3.notation import Condition

CONSTRAINT_BYTES = 40


def width(terms: Sequence[Term]) -> int:
    """About how much text these terms take, each with an operator."""
    return sum(len(term.text) + ITEM_BYTES for term in terms)


class Output:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.constraints: list[dict[str, Any]] = []
        # The element being translated, as messages and explanations will name it.
        self.name = ""

    def add(self, kind: str, size: int, **fields: Any) -> None:
        """`size` is about how many bytes the fields take."""
        self.expect(1, size)
        self.budget.spend(size + CONSTRAINT_BYTES)
        self.constraints.append({"type": kind, **fields, "name": self.name})

    def expect(self, constraints: int, size: int) -> None:
        """Refuse a large decomposition before starting on it."""
        count = len(self.constraints) + constraints
        if count > self.budget.limits.max_constraints:
            raise OverLimit(
                f"this makes {count:,} constraints; {self.budget.limits.describe('max_constraints')}"
            )
        self.budget.expect(size)

    def expect_pairs(self, count: int, size: int) -> None:
        """Expect a constraint for each pair of `count` things, which take `size` bytes together."""
        self.expect(count * (count - 1) // 2, (count - 1) * size)

    def require(self, term: Term) -> None:
        if term.constant is None or not term.constant:
            self.add("expr", len(term.text), expr=term.text if term.constant is None else "0 == 1")
        else:
            self.budget.spend(ITEM_BYTES)

    def require_within(self, term: Term, low: int, high: int) -> None:
        if term.plain is None or term.low < low or term.high > high:
            self.require(t.between(term, low, high))

    def weighted_sum(self, terms: Sequence[Term], weights: Sequence[Term], condition: Condition) -> None:
        operand = condition.operand
        if isinstance(operand, Term):
            tests = [(t.RELATIONS[condition.operator], operand)]
        elif isinstance(operand, range) and condition.operator == "in":
            tests = [(">=", t.literal(operand.start)), ("<=", t.literal(operand.stop - 1))]
        else:
            tests = []
        if not tests or not all(
            self._linear([*terms, right], [*weights, t.literal(-1)], relation) for relation, right in tests
        ):
            products = [t.product([weight, term]) for term, weight in zip(terms, weights, strict=True)]
            self.require(condition.on(t.total(products)))

    def _linear(self, terms: Sequence[Term], weights: Sequence[Term], relation: str) -> bool:
        """Add `weighted sum <relation> 0` if it is linear."""
        names, coefficients, rhs = [], [], 0
        for term, weight in zip(terms, weights, strict=True):
            if not isinstance(weight.constant, int):
                term, weight = weight, term
            if not isinstance(weight.constant, int):
                return False
            if isinstance(term.constant, int):
                rhs -= weight.constant * term.constant
            elif term.shift:
                names.append(term.shift[0])
                coefficients.append(weight.constant)
                rhs -= weight.constant * term.shift[1]
            else:
                return False
        self.add("linear", width(terms), variables=names, coefficients=coefficients, op=relation, rhs=rhs)
        return True

    def count(
        self,
        terms: Sequence[Term],
        values: Sequence[Term],
        condition: Condition,
        sizes: Sequence[Term] | None = None,
    ) -> None:
        """The number, or the total size, of the terms that take one of the values meets the condition."""
        names, bounds = names_of(terms), condition.bounds()
        fields: dict[str, Any] = {"variables": names, "values": [value.constant for value in values]}
        is_plain = all(isinstance(size.constant, int) and size.constant >= 0 for size in sizes or ())
        if names and bounds and is_plain and None not in fields["values"]:
            least, most = bounds
            if most is not None and most < 0:
                return self.require(t.FALSE)
            if least is not None:
                fields["min"] = max(least, 0)
            if most is not None:
                fields["max"] = most
            if sizes is not None:
                fields["sizes"] = [size.constant for size in sizes]
            return self.add("count", width(terms) + width(values), **fields)
        self.require(condition.on(self.tally(terms, values, sizes)))

    def tally(
        self, terms: Sequence[Term], values: Sequence[Term], sizes: Sequence[Term] | None = None
    ) -> Term:
        copies = len(values) if any(value.constant is None for value in values) else 1
        self.budget.expect(copies * width(terms) + len(terms) * width(values))
        hits = [t.member(term, values) for term in terms]
        if sizes is not None:
            hits = [t.product([size, hit]) for size, hit in zip(sizes, hits, strict=True)]
        return t.total(hits)
