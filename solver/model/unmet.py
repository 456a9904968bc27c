"""The hard constraints that a partial assignment passes only because of its unassigned variables."""

from solver.model.base import Assignment
from solver.model.instance import Instance
from solver.model.result import Unmet


def find_unmet(instance: Instance, assignment: Assignment) -> list[Unmet]:
    """The assignment's values lie in their domains. A constraint that it breaks outright is not listed."""
    domains, assigned = instance.domains, assignment.keys()
    if len(assignment) == len(domains):
        return []
    unmet = []
    for index, constraint in instance.all_but_pairs():
        if constraint.penalty or not constraint.can_be_unmet():
            continue
        scope = set(constraint.scope())
        if assigned >= scope:
            continue
        binds = not assigned.isdisjoint(scope)
        short_by = constraint.shortfall(assignment, domains)
        hidden = short_by or (binds and len(scope) >= 3 and constraint.is_beyond_mending(assignment, domains))
        if hidden and not (binds and constraint.find_breach(assignment, domains)):
            unmet.append(Unmet(constraint=index, name=constraint.name, short_by=short_by or None))
    return unmet
