from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from solver.core.clock cimport Clock
from solver.core.random cimport Random
from solver.core.variables cimport Scale, value_at

ctypedef vector[int]* Culprits

# How many culprits are wanted.
cdef enum:
    NONE
    SOME
    EVERY

# What the rules of one partial assignment share.
cdef struct Workspace:
    int* chosen  # an index for each variable, or -1; 0 for a constant
    Scale* scales
    Random random
    int64_t work

cdef inline int64_t value_in(const Workspace* workspace, int variable) noexcept:
    return value_at(workspace.scales + variable, workspace.chosen[variable])


cdef class Rule:
    cdef readonly int constraint
    cdef vector[int] scope
    cdef Workspace* workspace

    cdef void attach(self, Workspace* workspace)
    cdef void put(self, int slot)
    cdef void take(self, int slot)
    cdef bint clashes(self, int slot, Culprits culprits, int wanted)
