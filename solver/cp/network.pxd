from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.clock cimport Clock
from solver.cp.problem cimport Arc, Problem
from solver.cp.propagator cimport Propagator
from solver.core.domains cimport Domains

cdef enum:
    LOOKAHEAD = 32   # entries of the queue
    FEW_VALUES = 8   # so few that reading all their rows beats stopping early

cdef struct Watch:
    void* propagator
    int position
    int ignores  # its constraint if it is idempotent, else no cause at all
    int wakes_on

cdef struct PropagatorQueue:  # a ring
    void** slots
    unsigned int head
    unsigned int tail


@cython.final
cdef class Network:
    cdef readonly Problem problem
    cdef readonly Domains domains
    cdef Clock clock
    cdef vector[vector[Watch]] watches
    cdef vector[void*] slots
    cdef unsigned int slot_mask
    cdef PropagatorQueue queues[2]  # the quick propagators, and the slow
    cdef int passed_on            # the events that are propagated
    cdef bint has_arcs
    cdef vector[int] hits
    cdef bint defers              # some propagator does
    cdef Propagator checker       # stands in for every constraint when nothing is propagated
    cdef readonly int culprit     # the constraint that failed last, or -1
    cdef public int64_t checks

    cpdef bint admit(self, vector[int] variables, vector[int] values)
    cpdef bint propagate(self)
    cpdef void refresh(self, int variable)
    cdef bint admit_one(self, int variable)
    cdef int next_variable(self)
    cdef bint react(self, int variable)
    cdef bint notify(self, Watch* watch)
    cdef bint spread_value(self, int variable)
    cdef bint revise_arcs(self, int source)
    cdef bint revise(self, int source, Arc* arc)
    cdef bint revise_wide(self, int source, Arc* arc)
    cdef void schedule(self, Propagator propagator)
    cdef bint fail(self)
