from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random
from solver.cp.network cimport Network
from solver.core.domains cimport Domains
from solver.cp.search.policy cimport Frame

cdef enum:
    SETTLED = -2  # as a frame's hint: its values are listed in their final order

cdef struct Peer:  # a variable that cannot take value + offset when this one takes value
    int variable
    int64_t offset


@cython.final
cdef class ValueOrder:
    cdef Network network
    cdef Domains domains
    cdef Random random
    cdef int kind
    cdef public vector[int] hints
    cdef vector[int] listed  # a stack: the values of each open frame, in the order to try them
    cdef vector[pair[int64_t, int]] ranking
    cdef vector[vector[Peer]] all_differents
    cdef vector[vector[Peer]] memberships  # for each variable: which of them it is in, and with what offset

    cdef void open(self, Frame* frame)
    cdef int next(self, Frame* frame)
    cdef void settle(self, Frame* frame, vector[int]* values)
    cdef void list_values(self, int variable)
    cdef int64_t rank(self, int variable, int index, int place)
    cdef int64_t removals(self, int variable, int index)
    cdef int64_t places_left(self, int variable, int index)
