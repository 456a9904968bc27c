"""The plain price of an assignment. It shares no code with the searches, whose costs it verifies."""

from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from solver.model.base import Assignment
from solver.model.instance import Instance
from solver.model.result import Penalty

MOST_PENALTIES = 1000
CHANGES = "changes from start_from"


class Charge(NamedTuple):
    constraint: int | None
    term: int | None
    name: str | None
    amount: int
    cost: int


class Price(NamedTuple):
    """`charges` are all the parts of the cost that are not 0: the soft constraints, then the terms."""

    cost: int
    objective: int | None
    charges: list[Charge]

    @property
    def penalties(self) -> list[Penalty]:
        """The dearest charges, dearest first."""
        dearest = nsmallest(MOST_PENALTIES, self.charges, key=lambda charge: -charge.cost)
        return [Penalty(**charge._asdict()) for charge in dearest]

    @property
    def penalties_truncated(self) -> bool:
        return len(self.charges) > MOST_PENALTIES

    def with_changes(self, count: int, change_penalty: int) -> "Price":
        if not (cost := count * change_penalty):
            return self
        return Price(
            self.cost + cost, self.objective, [*self.charges, Charge(None, None, CHANGES, count, cost)]
        )


def price(instance: Instance, assignment: Assignment) -> Price:
    """The cost of an assignment whose values lie in their domains, without change penalties."""
    charges = list(_charges(instance, assignment))
    objective = None
    if instance.minimize is not None or instance.maximize is not None:
        count = len(instance.terms if instance.minimize is None else instance.minimize)
        objective = sum(c.amount for c in charges if c.term is not None and c.term < count)
    return Price(sum(charge.cost for charge in charges), objective, charges)


def _charges(instance: Instance, assignment: Assignment) -> Iterator[Charge]:
    constraints, domains = instance.constraints, instance.domains
    for index in instance.soft:
        constraint = constraints[index]
        if amount := constraint.amount(assignment, domains):
            yield Charge(index, None, constraint.name, amount, amount * (constraint.penalty or 0))
    for index, term in enumerate(instance.terms):
        if value := term.value(assignment):
            yield Charge(None, index, term.name, value, term.sign * value)


def least_cost(instance: Instance, complete: bool) -> int:
    """A lower bound on the cost of any assignment, or of any `complete` one, from each term's own range."""
    least = 0
    for term in instance.terms:
        low, high = term.extent[:2] if complete else term.extent[2:]
        least += low if term.sign > 0 else -high
    return least
