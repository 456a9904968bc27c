from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.cp.problem cimport Difference, Problem

cdef struct Membership:
    int clique
    int64_t offset


@cython.final
cdef class Graph:
    cdef Problem problem
    cdef readonly set covered
    cdef vector[vector[Difference]] cliques
    cdef vector[vector[Membership]] memberships
    cdef vector[Difference] found

    cdef void find_differences(self, int variable)
