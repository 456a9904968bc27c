"""What is broken, unmet or penalised in a plan, and which variables or time slots it comes down to."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from types import MappingProxyType
from typing import NamedTuple

from solver.model.base import Assignment, Value
from solver.model.check import broken_constraints
from solver.model.constraints import Agenda, Constraint, Count, Runs
from solver.model.constraints.base import values_of
from solver.model.cost import price
from solver.model.instance import Instance
from solver.model.objective import ObjectiveTerm
from solver.model.unmet import find_unmet
from solver.views.grids import Kind
from solver.views.wording import shortfall, title_of_constraint, title_of_term

# An operand with more variables than this is about no place in particular.
MOST_IN_AN_OPERAND = 4
MOST_SLOTS = 10_000


class Flaw(NamedTuple):
    kind: Kind
    text: str
    scope: Sequence[str]
    culprits: Sequence[str] = ()  # the variables to point at, if it is a few of them
    slots: Sequence[int] = ()  # or the values of time to point at, which may be free
    counted: Mapping[Value, int] = MappingProxyType({})  # the values of a `count`, with their sizes


def find_flaws(instance: Instance, assignment: Assignment) -> Iterator[Flaw]:
    """The worst come first."""
    for violation in broken_constraints(instance, assignment):
        assert violation.constraint is not None
        yield _flaw(instance, assignment, violation.constraint, "broken", "broken")
    for unmet in find_unmet(instance, assignment):
        yield _flaw(instance, assignment, unmet.constraint, "unmet", shortfall(instance, unmet))
    terms = instance.terms
    for charge in sorted(price(instance, assignment).charges, key=lambda charge: -charge.cost):
        words = f"costs {charge.cost:,}"
        if charge.constraint is not None:
            constraint = instance.constraints[charge.constraint]
            if isinstance(constraint, Count) and (lack := constraint.shortfall(assignment, instance.domains)):
                words = f"short by {lack:,}, {words}"
            yield _flaw(instance, assignment, charge.constraint, "penalty", words)
        elif charge.term is not None and charge.cost > 0:
            term, title = terms[charge.term], title_of_term(instance, charge.term)
            yield Flaw("penalty", f"{title}: {words}", term.scope(), _dear_operands(term, assignment))


def _flaw(instance: Instance, assignment: Assignment, index: int, kind: Kind, words: str) -> Flaw:
    constraint = instance.constraints[index]
    flaw = Flaw(kind, f"{title_of_constraint(instance, index)}: {words}", constraint.scope())
    if isinstance(constraint, Agenda):
        return flaw._replace(slots=list(_slots_at_fault(constraint, assignment)))
    if isinstance(constraint, Count) and constraint.window is None:
        return flaw._replace(counted=constraint.worth())
    return flaw._replace(culprits=_culprits(constraint, instance, assignment))


def _culprits(constraint: Constraint, instance: Instance, assignment: Assignment) -> list[str]:
    if isinstance(constraint, Runs):
        blamed = [
            name for _, run in constraint.faults(assignment, instance.domains) for name in run.variables
        ]
        return [name for name in blamed if assignment.get(name) in constraint.values]
    breach = constraint.find_breach(assignment, instance.domains)
    return list(breach.variables) if breach and set(breach.variables) != set(constraint.scope()) else []


def _dear_operands(term: ObjectiveTerm, assignment: Assignment) -> list[str]:
    """In a sum, the variables of the operands that add to the cost."""
    shape, names = term.partial, term.scope()
    values = list(map(assignment.get, names))
    return [
        names[slot]
        for slots, evaluate in (shape.operands if shape.tree.op == "add" else ())
        if len(slots) <= MOST_IN_AN_OPERAND
        and None not in [values[slot] for slot in slots]
        and term.sign * evaluate(values) > 0
        for slot in slots
    ]


def _slots_at_fault(agenda: Agenda, assignment: Assignment) -> Iterator[int]:
    placed = [values for task in agenda.tasks if (values := values_of(task.terms(), assignment))]
    if sum(duration for _, duration in placed) > MOST_SLOTS or agenda.day_length > MOST_SLOTS:
        return
    busy = sorted({start + step for start, duration in placed for step in range(duration)})
    starts = Counter(start // agenda.day_length for start, _ in placed)
    for number, same_day in groupby(busy, key=lambda slot: slot // agenda.day_length):
        day = list(same_day)
        runs = groupby(enumerate(day), key=lambda pair: pair[1] - pair[0])
        stretches = [[slot for _, slot in run] for _, run in runs]
        gaps = sorted(set(range(day[0], day[-1])).difference(day))
        if agenda.measure == "gaps" and (not agenda.per_day or agenda.above(len(gaps))):
            yield from gaps
        elif agenda.measure == "days" and starts[number] > 1 and agenda.below(len(starts)):
            yield from day
        elif agenda.measure == "isolated":
            yield from (stretch[0] for stretch in stretches if len(stretch) == 1)
        elif agenda.measure in ("load", "stretch"):
            for slots in [day] if agenda.measure == "load" else stretches:
                if agenda.above(len(slots)) or agenda.below(len(slots)):
                    yield from slots
