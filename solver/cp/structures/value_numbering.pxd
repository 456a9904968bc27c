from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.domains cimport Domains

cdef struct Placing:
    int shift     # slot = index + shift, unless there is a map
    int map_start  # into `maps`, or -1


@cython.final
cdef class ValueNumbering:
    cdef readonly int count
    cdef readonly int width  # words in a set of slots, with one to spare at the end
    cdef vector[int64_t] values
    cdef vector[Placing] placings
    cdef vector[int] maps
    cdef vector[uint64_t] excepted
    cdef vector[uint64_t] scratch  # for the propagators that share these slots, one at a time

    cdef int find(self, int64_t value)
    cdef void load(self, Domains domains, int position, int variable, uint64_t* row)
    cdef bint drop(self, Domains domains, int position, int variable, const uint64_t* row, int spared)

    cdef inline int slot(self, int position, int index) noexcept:
        cdef Placing placing = self.placings[position]
        return index + placing.shift if placing.map_start < 0 else self.maps[placing.map_start + index]
