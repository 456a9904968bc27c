from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from solver.local.term cimport Alphabet, Term

cdef enum:
    COUNT_BITS = 22  # a cell holds how many items are in it, and above that the sum of their numbers
    COUNT_MASK = 4194303

cdef struct Axis:
    int64_t low
    int64_t extent
    int64_t stride


cdef class Occupancy(Term):
    cdef vector[Axis] axes
    cdef int dimensions
    cdef vector[int] items  # by slot
    cdef vector[int64_t] offsets
    cdef vector[vector[int]] footprints
    cdef Alphabet exempt
    cdef vector[int64_t] corners
    cdef vector[int64_t] cells
    cdef int64_t figure
    cdef bint counts_cells

    cdef int64_t corner(self, int item, const int64_t* coordinates)
    cdef int64_t holders(self, int64_t cell)
    cdef int64_t cover(self, int item, int64_t corner, int sign)
    cdef int64_t clashing_item(self, int item)
