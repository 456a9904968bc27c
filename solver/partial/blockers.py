"""What stands in the way of a variable that a plan leaves out."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.structures.clashes import clashes_of, next_clash
from cython.cimports.solver.partial.assignment import PartialAssignment
from cython.cimports.solver.partial.rules.rule import EVERY, Rule

# The assigned variables that clash, by constraint.
Blockers = dict[int, list[int]]

GROUPMATE_VALUES = cython.declare(cython.int, 64)


def least_blocked(
    plan: PartialAssignment, variable: cython.int, looked_at: cython.int, wanted: int
) -> list[tuple[int, Blockers]]:
    """Up to `wanted` values, of `looked_at` spread over the domain, with what blocks each."""
    scale = plan.board.scales + variable
    looked_at = min(looked_at, scale.count)
    indices = []
    for step in range(looked_at):
        place = cython.cast(cython.longlong, step) * scale.count // looked_at
        indices.append(place if scale.listed == cython.NULL else scale.listed[place])
    if plan.incumbent.pins[variable] >= 0:
        indices = [plan.incumbent.pins[variable]]
    plan.begin(plan.variables.unit_of[variable], 0)
    if len(indices) > wanted:
        pairs = cython.declare(vector[cython.int])
        counts = {}
        for index in indices:
            find_clashes(plan, variable, index, cython.address(pairs))
            counts[index] = pairs.size()
        indices = sorted(indices, key=counts.__getitem__)[:wanted]
    return [(index, blockers_of(plan, variable, index)) for index in indices]


def blockers_of(plan: PartialAssignment, variable: cython.int, index: cython.int) -> Blockers:
    pairs = cython.declare(vector[cython.int])
    find_clashes(plan, variable, index, cython.address(pairs))
    blockers: dict[int, set[int]] = {}
    for place in range(0, pairs.size(), 2):
        culprits = blockers.setdefault(pairs[place], set())
        if pairs[place + 1] >= 0:
            culprits.add(pairs[place + 1])
    return {constraint: sorted(blockers[constraint]) for constraint in sorted(blockers)}


@cython.cfunc
def find_clashes(
    plan: PartialAssignment,
    variable: cython.int,
    index: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    """Fill `pairs` with a constraint and a culprit (or -1), in turn.

    Where the value is fine by itself, its group is filled in first-fit, and the clashes are those of the
    first member for which nothing fits.
    """
    pairs.clear()
    add_clashes(plan, variable, index, pairs)
    if not pairs.empty() or not plan.enter(variable, index):
        return
    for mate in plan.variables.members(plan.entering)[: plan.variables.unit_size(plan.entering)]:
        if mate == variable:
            continue
        count = plan.board.scales[mate].count
        for other in range(count):
            if plan.enter(mate, other) or not plan.pay():
                break
        if plan.chosen[mate] < 0:
            for other in range(min(count, GROUPMATE_VALUES)):
                add_clashes(plan, mate, other, pairs)
            break
    plan.undo()


@cython.cfunc
def add_clashes(
    plan: PartialAssignment,
    variable: cython.int,
    index: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    board = cython.address(plan.board)
    plan.chosen[variable] = index
    clashes = clashes_of(plan.problem, plan.chosen.data(), variable)
    while next_clash(cython.address(clashes)):
        add_pair(plan, clashes.constraint, clashes.target, pairs)
    for use in plan.uses[variable]:
        rule = cython.cast(Rule, use.rule)
        plan.culprits.clear()
        if rule.clashes(use.slot, cython.address(plan.culprits), EVERY):
            if plan.culprits.empty():
                add_pair(plan, rule.constraint, variable, pairs)
            for culprit in plan.culprits:
                add_pair(plan, rule.constraint, culprit, pairs)
    board.work += 4 * plan.problem.constraints_on[variable].size()
    plan.chosen[variable] = -1


@cython.cfunc
def add_pair(
    plan: PartialAssignment,
    constraint: cython.int,
    culprit: cython.int,
    pairs: cython.pointer[vector[cython.int]],
) -> cython.void:
    is_assigned: cython.bint = plan.variables.unit_of[culprit] != plan.entering
    pairs.push_back(constraint)
    pairs.push_back(culprit if is_assigned else -1)
