# The binary constraints that a variable's value breaks, given the values of its neighbours.
from libc.stdint cimport int64_t

from solver.core.bits cimport has_bit
from solver.core.variables cimport Scale, value_at
from solver.cp.problem cimport Arc, Difference, Problem

# A cursor over a variable's differences, then its arcs. `target` and `constraint` are the last clash found.
cdef struct Clashes:
    const Difference* difference
    const Difference* differences_end
    const Arc* arc
    const Arc* arcs_end
    const Scale* scales
    const int* chosen
    int64_t value
    int index
    int target
    int constraint

cdef inline Clashes clashes_of(Problem problem, const int* chosen, int variable) noexcept:
    """`chosen` has an index for the variable, and an index or -1 for each other one."""
    cdef Clashes clashes
    clashes.difference = problem.differences[variable].data()
    clashes.differences_end = clashes.difference + problem.differences[variable].size()
    clashes.arc = problem.arcs[variable].data()
    clashes.arcs_end = clashes.arc + problem.arcs[variable].size()
    clashes.scales, clashes.chosen, clashes.index = problem.variables.scales.data(), chosen, chosen[variable]
    clashes.value = value_at(clashes.scales + variable, clashes.index)
    clashes.target = clashes.constraint = -1
    return clashes

cdef inline bint next_clash(Clashes* clashes) noexcept:
    """False when there are no more. Neighbours may be unassigned between calls."""
    cdef const Difference* difference
    cdef const Arc* arc
    cdef int other
    while clashes.difference != clashes.differences_end:
        difference = clashes.difference
        clashes.difference += 1
        other = clashes.chosen[difference.target]
        if other >= 0 and value_at(clashes.scales + difference.target, other) == clashes.value + difference.offset:
            clashes.target, clashes.constraint = difference.target, difference.constraint
            return True
    while clashes.arc != clashes.arcs_end:
        arc = clashes.arc
        clashes.arc += 1
        other = clashes.chosen[arc.target]
        if other >= 0 and not has_bit(arc.rows.words + clashes.index * arc.rows.width, other):
            clashes.target, clashes.constraint = arc.target, arc.constraint
            return True
    return False
