from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.cp.problem cimport Problem
from solver.core.domains cimport Domains


@cython.final
cdef class Degrees:
    cdef Problem problem
    cdef Domains domains
    cdef bint by_neighbour
    cdef vector[int64_t] degrees
    cdef vector[int64_t] weights  # of each constraint
    cdef vector[int] open_counts  # of each constraint: its variables that are free
    cdef vector[int] open_xors    # their numbers XORed together, which names the last one
    cdef vector[int] closed       # the variables that are fixed or retired, oldest first
    cdef vector[char] is_closed
    cdef int64_t fixed_seen       # trailed: how many of the domains' fixed variables are in `closed`
    cdef int64_t still_closed     # trailed: how much of `closed` is still true

    cdef void reset(self)
    cdef void catch_up(self)
    cdef void retire(self, int variable)
    cdef void close(self, int variable)
    cdef void reopen(self, int variable)
    cdef void add(self, int variable, int64_t amount)
    cdef void blame(self, int constraint)
