"""What stands in the way of a variable that an assignment leaves out."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.structures.clashes import clashes_of, next_clash
from cython.cimports.solver.partial.assignment import PartialAssignment
from cython.cimports.solver.partial.rules.rule import EVERY, Rule

# The assigned variables that clash, by constraint.
Blockers = dict[int, list[int]]

GROUPMATE_VALUES = cython.declare(cython.int, 64)


def least_blocked(
    partial: PartialAssignment, variable: cython.int, looked_at: cython.int, wanted: int
) -> list[tuple[int, Blockers]]:
    """Up to `wanted` values, of `looked_at` spread over the domain, with what blocks each."""
    scale = partial.workspace.scales + variable
    looked_at = min(looked_at, scale.count)
    indices = []
    for step in range(looked_at):
        place = cython.cast(cython.longlong, step) * scale.count // looked_at
        indices.append(place if scale.listed == cython.NULL else scale.listed[place])
    if partial.incumbent.pins[variable] >= 0:
        indices = [partial.incumbent.pins[variable]]
    partial.begin(partial.variables.unit_of[variable], 0)
    if len(indices) > wanted:
        pairs = cython.declare(vector[cython.int])
        counts = {}
        for index in indices:
            find_clashes(partial, variable, index, cython.address(pairs))
            counts[index] = pairs.size()
        indices = sorted(indices, key=counts.__getitem__)[:wanted]
    return [(index, blockers_of(partial, variable, index)) for index in indices]


def blockers_of(partial: PartialAssignment, variable: cython.int, index: cython.int) -> Blockers:
    pairs = cython.declare(vector[cython.int])
    find_clashes(partial, variable, index, cython.address(pairs))
    blockers: dict[int, set[int]] = {}
    for place in range(0, pairs.size(), 2):
        culprits = blockers.setdefault(pairs[place], set())
        if pairs[place + 1] >= 0:
            culprits.add(pairs[place + 1])
    return {constraint: sorted(blockers[constraint]) for constraint in sorted(blockers)}


@cython.cfunc
def find_clashes(
    partial: PartialAssignment,
    variable: cython.int,
    index: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    """Fill `pairs` with a constraint and a culprit (or -1), in turn.

    Where the value is fine by itself, its group is filled in first-fit, and the clashes are those of the
    first member for which nothing fits.
    """
    pairs.clear()
    add_clashes(partial, variable, index, pairs)
    if not pairs.empty() or not partial.enter(variable, index):
        return
    for mate in partial.variables.members(partial.entering)[: partial.variables.unit_size(partial.entering)]:
        if mate == variable:
            continue
        count = partial.workspace.scales[mate].count
        for other in range(count):
            if partial.enter(mate, other) or not partial.pay():
                break
        if partial.chosen[mate] < 0:
            for other in range(min(count, GROUPMATE_VALUES)):
                add_clashes(partial, mate, other, pairs)
            break
    partial.undo()


@cython.cfunc
def add_clashes(
    partial: PartialAssignment,
    variable: cython.int,
    index: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    workspace = cython.address(partial.workspace)
    partial.chosen[variable] = index
    clashes = clashes_of(partial.problem, partial.chosen.data(), variable)
    while next_clash(cython.address(clashes)):
        add_pair(partial, clashes.constraint, clashes.target, pairs)
    for use in partial.uses[variable]:
        rule = cython.cast(Rule, use.rule)
        partial.culprits.clear()
        if rule.clashes(use.slot, cython.address(partial.culprits), EVERY):
            if partial.culprits.empty():
                add_pair(partial, rule.constraint, variable, pairs)
            for culprit in partial.culprits:
                add_pair(partial, rule.constraint, culprit, pairs)
    workspace.work += 4 * partial.problem.constraints_on[variable].size()
    partial.chosen[variable] = -1


@cython.cfunc
def add_pair(
    partial: PartialAssignment,
    constraint: cython.int,
    culprit: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    is_assigned: cython.bint = partial.variables.unit_of[culprit] != partial.entering
    pairs.push_back(constraint)
    pairs.push_back(culprit if is_assigned else -1)
