from libc.stdint cimport uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.bits cimport has_bit, set_bit


# One direction of a relation: for each index of the source variable, a row of the target's indices that go with it.
cdef struct Rows:
    uint64_t* words
    int width     # words in a row
    int sources
    int targets
    int harmless  # a source with more values left than this supports every target value


@cython.final
cdef class Relation:
    cdef vector[uint64_t] storage
    cdef Rows forward
    cdef Rows backward

    cdef void seal(self)

    cdef inline void allow(self, int first, int second) noexcept:
        set_bit(self.forward.words + <size_t>first * self.forward.width, second)

    cdef inline bint allows(self, int first, int second) noexcept:
        return has_bit(self.forward.words + <size_t>first * self.forward.width, second)
