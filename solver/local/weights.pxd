from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.local.state cimport ChargePointer, State


@cython.final
cdef class Weights:
    cdef State state
    cdef vector[ChargePointer] charges  # those that have been raised
    cdef vector[int] edges              # likewise
    cdef public double rise, fade

    cdef void update(self)
    cdef void reweigh(self, int number, int64_t weight)
    cdef void find_clashing(self)
