from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from solver.core.domains cimport Domains


cdef class Propagator:
    cdef vector[int] scope
    cdef int wakes_on
    cdef readonly bint binds_early
    cdef bint incremental
    cdef bint idempotent
    cdef bint slow
    cdef bint defers
    cdef bint wants_run

    # The network's own.
    cdef readonly int constraint
    cdef bint queued
    cdef int64_t missing

    cdef bint run(self, Domains domains)
    cdef bint changed(self, Domains domains, int position)
    cdef void admitted(self, Domains domains, int position)
    cdef void refresh(self, Domains domains, int position)
    cdef bint accepts(self, const int* chosen)
