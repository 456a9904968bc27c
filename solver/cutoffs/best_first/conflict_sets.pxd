from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.cp.problem cimport Problem
from solver.core.domains cimport Domains

# A conflict set: decisions, named by their depth, that together leave no solution.
cdef struct Conflict:
    vector[int] depths  # rising, and none below `floor`
    int floor           # every decision above this depth is in the set too

cdef struct Event:  # a domain shrank
    int variable
    int constraint  # or ASSIGNED, or EXCLUDED
    int source      # the one variable to blame, or -1 for all the constraint's; for a decision, its depth
    int previous    # the variable's event before this one, or -1
    int64_t visit

cdef enum:
    ASSIGNED = -1  # the decision x = v
    EXCLUDED = -2  # the decision x != v


@cython.final
cdef class ConflictSets:
    cdef Problem problem
    cdef Domains domains
    cdef vector[char] pairwise  # for each constraint: a removal is due to its source alone
    cdef vector[Event] events
    cdef vector[int] latest     # each variable's last event, or -1
    cdef vector[int] pending
    cdef size_t read            # how much of the domains' log has been taken in
    cdef int64_t visit

    cdef void forget(self, int count)
    cdef void add(self, int variable, int constraint, int source)
    cdef void read_log(self)
    cdef void blame_variable(self, int variable, Conflict* conflict)
    cdef void blame_constraint(self, int constraint, Conflict* conflict)
    cdef void follow(self, int variable, int before)
    cdef void trace(self, Conflict* conflict)
    cdef void tidy(self, Conflict* conflict, int depth)
