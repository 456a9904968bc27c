"""Redundant knapsacks on tasks that may be left out, since resolution cannot add up their energy itself."""

from collections import defaultdict
from fractions import Fraction
from math import gcd

from solver.learning.encoding.linear import Linear, total
from solver.learning.encoding.tasks import Task
from solver.learning.encoding.variables import Builder
from solver.learning.literals import negation


def limit_energy(builder: Builder, tasks: list[Task], capacity: int) -> None:
    """The tasks that are present must fit between the first release and the last deadline."""
    by_unit: dict[int, int] = defaultdict(int)
    others, times = [], []
    for task in tasks:
        unit = builder.variables.unit(task.variable) if task.variable >= 0 else -1
        low, high = builder.bounds(task.start)
        shortest, longest = builder.bounds(task.size)
        energy = shortest * builder.bounds(task.demand)[0]
        is_own = unit >= 0 and task.presence in (
            builder.presences[task.variable],
            builder.unit_presence(unit),
        )
        if is_own and builder.number(task.presence).terms:
            by_unit[unit] += energy
            low, high = builder.ranges.get(task.variable, (low, high - 1))
        else:
            others.append(builder.number(task.presence) * energy)
        times += low, high + longest
    overload = total(others) - capacity * (max(times) - min(times))
    absences = {unit: builder.number(negation(builder.unit_presence(unit))) for unit in by_unit}
    overload += total((-absences[unit] + 1) * energy for unit, energy in by_unit.items())
    builder.require_nonpositive(overload)
    if builder.bounds(overload)[1] > 0 and len(by_unit) > 1:
        _tie_to_the_loss(builder, overload, absences, by_unit)


def _tie_to_the_loss(
    builder: Builder, overload: Linear, absences: dict[int, Linear], energies: dict[int, int]
) -> None:
    """Price the lost weight at the ratio of the critical item, as the knapsack's linear relaxation does.

    The sum then bounds that weight (Dantzig), and a limit on the weight decides units by their reduced costs.
    """
    divisor = gcd(*map(builder.variables.weight, absences))
    weights = {unit: builder.variables.weight(unit) // divisor for unit in absences}
    excess = builder.bounds(overload)[1]
    for critical in sorted(weights, key=lambda unit: Fraction(-energies[unit], weights[unit])):
        if (excess := excess - energies[critical]) <= 0:
            break
    parts = total(absences[unit] * weight for unit, weight in weights.items())
    lost = builder.variable(parts)
    builder.require_nonpositive(overload * weights[critical] + (parts - lost) * energies[critical])
    if len(parts.terms) > 1 and lost.terms:
        builder.partial_losses.append((parts.signed_terms(), lost.signed_terms()[0][1]))
