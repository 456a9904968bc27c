from libcpp.vector cimport vector
cimport cython

from solver.learning.branching cimport Branching
from solver.learning.network cimport Network
from solver.learning.trail cimport Literal, Trail

cdef enum:
    UNSEEN, REDUNDANT, ESSENTIAL

cdef struct Note:  # on an event
    Literal needed  # as much of it as the conflict needs
    int state
    bint is_needed


@cython.final
cdef class Analysis:
    cdef Trail trail
    cdef Network network
    cdef Branching branching
    cdef vector[Note] notes
    cdef vector[int] noted
    cdef vector[int] earlier  # the needed events below the conflict's level
    cdef vector[int] holders  # by view: the last needed event on it, or -1
    cdef vector[char] has_level
    cdef int level
    cdef int pending

    cdef vector[Literal] learnt
    cdef int glue
    cdef int jump_level

    cdef int conflict_level(self)
    cdef void begin(self, int level)
    cdef void need_reason(self, bint bumps)
    cdef void explain(self, int moment, Literal literal)
    cdef bint learn(self, int level)
    cdef bint is_implied(self, int moment, Literal literal, int depth)
    cdef void write_clause(self, int pivot)
    cdef void find_core(self)
    cdef void end(self)
