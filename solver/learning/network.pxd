from libc.stdint cimport int64_t
from libcpp.deque cimport deque
from libcpp.vector cimport vector
cimport cython

from solver.learning.clauses cimport Clauses
from solver.learning.trail cimport Literal, Propagator, Trail

cdef struct Edge:  # condition -> target >= source + offset
    Literal condition
    int64_t offset
    int source
    int target

cdef struct Arc:  # an edge, filed under its source
    Literal condition
    int64_t offset
    int target
    int edge

cdef struct Term:
    int64_t coefficient  # positive
    int64_t reach        # the coefficient times the width of the view's range when the sum was added
    int view

cdef struct Sum:  # condition -> the terms add up to at most `limit`
    int64_t slack   # `limit` less the terms at their lower bounds
    int64_t widest  # the greatest reach: with this much slack there is nothing to infer
    Literal condition
    int64_t limit
    int first
    int end
    bint is_queued

cdef struct Use:
    int64_t coefficient  # 0 when the view is that of the condition
    int sum

cdef struct Listeners:
    vector[Arc] arcs
    vector[Use] uses
    vector[int] conditioned  # the edges whose condition is on this view
    vector[int] propagators


@cython.final
cdef class Network:
    cdef Trail trail
    cdef Clauses clauses
    cdef vector[int] listener_places  # by view; -1 when only clauses listen
    cdef vector[Listeners] listeners
    cdef vector[Edge] edges
    cdef vector[Sum] sums
    cdef vector[Term] terms
    cdef list propagators
    cdef vector[void*] pointers  # the same, without reference counting
    cdef deque[int] sum_queue
    cdef deque[int] quick_queue
    cdef deque[int] slow_queue
    cdef int head  # the events before this one have been passed on
    cdef bint skips_redundant
    cdef vector[Term] raised

    cdef int add_variable(self, int64_t low, int64_t high)
    cdef Listeners* listen(self, int view)
    cdef bint add_edge(self, Edge edge)
    cdef void drop_edges_from(self, int first)
    cdef void add_sum(self, vector[Term] terms, int64_t limit, Literal condition)
    cdef void add_propagator(self, Propagator propagator)
    cdef void enqueue(self, int number)
    cdef bint propagate(self, int pause)
    cdef bint pass_on(self, int moment)
    cdef bint relax(self, int number)
    cdef bint closes_cycle(self, int number, int hops)
    cdef bint propagate_sum(self, int number)
    cdef bint run(self, int number)
    cdef void backtrack(self, int level)
    cdef void explain(self, Literal literal, int cause, int64_t detail, int moment)
    cdef void explain_sum(self, Literal literal, int64_t detail, int moment)
    cdef void explain_failure(self)
