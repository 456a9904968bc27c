"""Followers: variables with a weight of 0, whose values an equation derives from those of others.

A follower is searched with its group, and is no part of a score or a count. An assignment may leave it out.
One whose name begins with an underscore is also left out of results.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from solver.model.base import Value
from solver.model.check import sort_out
from solver.model.constraints import Constraint, Element, Expr, Linear
from solver.model.expression.evaluate import evaluator
from solver.model.expression.tree import slots_in
from solver.model.instance import Instance


def derived(instance: Instance, assignment: Mapping[str, Any]) -> dict[str, Value]:
    """Values for the followers that the assignment lacks, from the equations in the instance's order."""
    missing = set(instance.followers).difference(assignment)
    if not missing:
        return {}
    known, _ = sort_out(instance, assignment)
    domains = instance.domains
    found = {name: domains[name][0] for name in missing if len(domains[name]) == 1}
    known |= found
    for constraint in instance.constraints:
        unknown = [name for name in constraint.scope() if name not in known]
        if len(unknown) == 1 and unknown[0] in missing and not constraint.penalty:
            with suppress(ArithmeticError):
                if (value := _solve(constraint, unknown[0], known)) is not None:
                    known[unknown[0]] = found[unknown[0]] = value
    return found


def _solve(constraint: Constraint, name: str, known: Mapping[str, Any]) -> Any:
    if isinstance(constraint, Linear) and constraint.op == "==":
        weights = constraint.coefficients or [1] * len(constraint.variables)
        terms = list(zip(constraint.variables, weights, strict=True))
        rest = sum(weight * known[other] for other, weight in terms if other != name)
        return (constraint.rhs - rest) // dict(terms)[name]
    if isinstance(constraint, Element) and constraint.value == name:
        index = known[constraint.index] if isinstance(constraint.index, str) else constraint.index
        item = constraint.array[index] if 0 <= index < len(constraint.array) else None
        return known[item] if isinstance(item, str) else item
    if isinstance(constraint, Expr) and constraint.tree.op == "compare" and constraint.tree.value == ("==",):
        (left, right), scope = constraint.tree.args, constraint.scope()
        if left.op == "var" and scope[left.value] == name and left.value not in slots_in(right):
            value = evaluator(right)(list(map(known.get, scope)))
            return value if isinstance(value, str) else int(value)
    return None


def reported(instance: Instance, assignment: dict[str, Value]) -> dict[str, Value]:
    """Without the hidden followers, and without those whose inputs are not all assigned."""
    followers = instance.followers
    if not followers:
        return assignment
    shown = set(assignment)
    if len(assignment) < len(instance.variables):
        decided = {name: value for name, value in assignment.items() if name not in followers}
        shown = decided.keys() | derived(instance, decided).keys()
    return {
        name: value
        for name, value in assignment.items()
        if name in shown and not (name in followers and name.startswith("_"))
    }
