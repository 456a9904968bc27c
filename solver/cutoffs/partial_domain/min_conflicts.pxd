from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random
from solver.core.statistics cimport Statistics
from solver.cp.problem cimport Problem
from solver.core.domains cimport Domains
from solver.partial.rules.rule cimport Workspace

cdef struct Membership:
    void* rule
    int slot
    bint whole  # the constraint holds or fails as one, and not pair by pair or moment by moment


@cython.final
cdef class MinConflicts:
    cdef Problem problem
    cdef Domains domains
    cdef Statistics statistics
    cdef list rules
    cdef vector[vector[Membership]] memberships
    cdef Workspace workspace
    cdef vector[int] chosen
    cdef vector[int] culprits
    cdef Random random
    cdef vector[int] turns       # the variables, in the order that local search visits them

    cdef vector[int] suspects    # changed since they were last found to break nothing
    cdef vector[char] is_suspect

    cdef int64_t penalty
    cdef int64_t least_penalty
    cdef vector[int] best
    cdef vector[int] dirty
    cdef vector[char] is_dirty

    cdef void lift(self, int variable)
    cdef void place(self, int variable)
    cdef int clashes(self, int variable, int index, int enough)
    cdef bint breaks(self, Membership membership, bint naming)
    cdef void change(self, int variable, int index)
    cdef void note_change(self, int variable)
    cdef void note_penalty(self)
    cdef int random_value(self, int variable)
    cdef bint step(self, bint moved, bint counted)
    cpdef void climb(self, bint counted)
    cpdef void anneal(self, bint counted)
    cdef bint accepts(self, int rise)
