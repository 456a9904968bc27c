from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random
from solver.core.domains cimport Domains
from solver.cp.search.degrees cimport Degrees

cdef enum:
    NEVER = -1  # the tier of a variable that is not to be branched on

cdef struct Entry:
    double measure
    int tier
    int place  # among the candidates; settles ties


@cython.final
cdef class VariableOrder:
    cdef Domains domains
    cdef readonly Degrees degrees
    cdef Random random
    cdef int kind
    cdef public bint random_ties
    cdef public bint follows_conflicts
    cdef int last_failed
    cdef bint tiered
    cdef vector[int] tiers
    cdef vector[int] candidates
    cdef int64_t first_free  # trailed: the candidates before this are fixed
    cdef vector[int] places
    cdef vector[Entry] tournament
    cdef int leaves

    cdef void reset(self)
    cdef int choose(self, int previous)
    cpdef void set_tier(self, int variable, int tier)
    cdef void failed(self, int variable, int constraint)
    cdef Entry entry(self, int variable, int place)
    cdef int groupmate(self, int previous)
    cdef int smallest_domain(self)
    cdef int scan(self)
    cdef int replay_tournament(self)
