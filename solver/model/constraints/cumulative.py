"""The `cumulative` constraint."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Domains, Part, Value
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, names_among, values_of
from solver.model.fields import ListOf, Term
from solver.model.spans import overflow, span_of


class Task(Part):
    """Uses `demand` from `start` up to, but not including, `start + duration`."""

    start: Term = Field(description="When it begins: a variable name or an integer.")
    duration: Term = Field(description="How long it runs: a variable name or an integer, 0 or more.")
    demand: Term = Field(description="How much it uses meanwhile: a variable name or an integer, 0 or more.")

    def terms(self) -> tuple[Value, Value, Value]:
        return self.start, self.duration, self.demand


class Cumulative(BaseConstraint):
    """Running tasks never demand more than the capacity. Holds among the fully assigned tasks."""

    naming_fields = ("tasks", "capacity")

    type: Literal["cumulative"] = Field("cumulative", description=TYPE)
    tasks: ListOf[Task] = Field(description="The tasks that share the resource.")
    capacity: Term = Field(
        description="A variable name or an integer, 0 or more. Unassigned, it counts as its maximum."
    )

    def scope(self) -> Sequence[str]:
        return names_among([*(term for task in self.tasks for term in task.terms()), self.capacity])

    def audit_fields(self, audit: Audit) -> None:
        for index, task in enumerate(self.tasks):
            audit.integer_term(task.start, "tasks", index, "start")
            audit.amount(task.duration, "tasks", index, "duration")
            audit.amount(task.demand, "tasks", index, "demand")
        audit.amount(self.capacity, "capacity")
        if sum(audit.span(task.demand).high for task in self.tasks) > LARGEST_TERM:
            audit.refuse(overflow("the sum of the demands"), "tasks")

    def _capacity(self, assignment: Assignment, domains: Domains) -> int:
        if isinstance(self.capacity, str):
            return int(assignment.get(self.capacity, span_of(domains[self.capacity]).high))
        return self.capacity

    def _placed(self, assignment: Assignment) -> list[tuple[Task, list[int]]]:
        return [(task, values) for task in self.tasks if (values := values_of(task.terms(), assignment))]

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        capacity, placed = self._capacity(assignment, domains), self._placed(assignment)
        load = 0
        for time, change in _changes(placed):
            load += change
            if load > capacity:
                running = {
                    i: d for i, (_, (s, length, d)) in enumerate(placed) if d and s <= time < s + length
                }
                names = names_among(
                    [*(term for i in running for term in placed[i][0].terms()), self.capacity]
                )
                total = sum(running.values())
                return Breach(
                    names, f"at time {time} the tasks demand {total}, and the capacity is {capacity}"
                )
        return None

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        overload, excess = 0, -self._capacity(assignment, domains)
        for (time, change), (later, _) in pairwise(_changes(self._placed(assignment))):
            excess += change
            overload += max(excess, 0) * (later - time)
        return overload

    def largest_amount(self, audit: Audit) -> int:
        return sum(audit.span(task.duration).high * audit.span(task.demand).high for task in self.tasks)


def _changes(placed: list[tuple[Task, list[int]]]) -> list[tuple[int, int]]:
    """When the load changes and by how much, in order."""
    changes = []
    for _, (start, duration, demand) in placed:
        if duration:
            changes += [(start, demand), (start + duration, -demand)]
    return sorted(changes)
