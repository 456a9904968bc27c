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
    for index in _candidates(instance):
        constraint = instance.constraints[index]
        if constraint.penalty or not constraint.can_be_unmet():
            continue
        scope = set(constraint.scope())
        if assigned >= scope:
            continue
        short_by = constraint.shortfall(assignment, domains)
        hidden = short_by or constraint.is_broken_as_it_stands(assignment, domains)
        if hidden and (assigned.isdisjoint(scope) or not constraint.find_breach(assignment, domains)):
            unmet.append(Unmet(constraint=index, name=constraint.name, short_by=short_by or None))
    return unmet


def _candidates(instance: Instance) -> list[int]:
    """Bare pairs come by the million, and hardly any has a part that could be false on its own."""
    pairs = instance.pairs
    shapes = {shape for shape in set(pairs.shapes) if shape is not None and shape.has_several_conditions}
    chosen = [index for index, shape in enumerate(pairs.shapes) if shape in shapes] if shapes else []
    return sorted(pairs.others + chosen)
