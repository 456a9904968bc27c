from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.learning.network cimport Network
from solver.learning.trail cimport Operand, Trail


@cython.final
cdef class Accelerator:
    cdef Network network
    cdef Trail trail
    cdef public int first_span  # the events that one propagation may take before it is looked into
    cdef readonly int64_t jumps
    cdef bint is_stalled

    cdef int first              # event of the stretch in hand, which runs to the end of the trail
    cdef vector[int64_t] rises  # by view: what one repeat of the stretch adds to its bound
    cdef vector[int] rising     # the views whose rise is, or was, not 0
    cdef vector[int] cycle      # the views that the jump rests on
    cdef vector[char] is_in_cycle
    cdef vector[Operand] sources
    cdef int64_t repeats        # how often the stretch can be repeated
    cdef bint is_exact          # whether it could be run backwards too

    cdef bint propagate(self)
    cdef int find_rising_view(self)
    cdef bint read_sources(self, int moment)
    cdef int64_t rise_of(self, int moment)
    cdef void rest_on(self, int view)
    cdef void explain_repeats(self, int moment)
    cdef bint jump(self, int view)
