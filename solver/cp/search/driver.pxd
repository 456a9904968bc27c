from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from solver.core.statistics cimport Statistics
from solver.core.incumbent cimport Incumbent, Merit
from solver.cp.network cimport Network
from solver.core.domains cimport Domains
from solver.cp.search.policy cimport Frame, Policy
from solver.cp.search.value_order cimport ValueOrder
from solver.cp.search.variable_order cimport VariableOrder

cpdef enum Pause:
    SOLUTION     # the domains hold one; `resume` goes on from it
    ROUND_ENDED  # see `cut` for whether the whole tree was searched
    INTERRUPTED  # by the clock, the node limit or the work allowed

cdef struct Choice:
    int variable
    int index

cdef struct Pass:  # over the subtree of a policy that deepens
    void* policy
    size_t depth
    bint cut_before

cdef struct Tally:  # trailed: the merit of the domains' first `seen` fixed variables
    int64_t seen
    int64_t score
    int64_t counts  # assigned in the low half, required units in the high half


cdef class Search:
    cdef readonly Network network
    cdef Domains domains
    cdef readonly VariableOrder variable_order
    cdef readonly ValueOrder value_order
    cdef Statistics statistics
    cdef Incumbent incumbent
    cdef Policy policy
    cdef vector[Frame] frames
    cdef vector[Pass] passes
    cdef int root_level
    cdef int present
    cdef bint at_new_node
    cdef void* node_policy
    cdef int64_t node_budget
    cdef readonly bint cut
    cdef public int64_t to_skip  # solutions to count without pausing
    cdef public bint remembers_values

    cdef Tally tally
    cdef vector[int64_t] fixed_members
    cdef vector[Choice] record
    cdef Merit record_merit

    cpdef Pause resume(self, int64_t until_work=*)
    cdef bint open_frame(self)
    cdef int64_t hand_over(self, Policy policy)
    cdef void close_frame(self)
    cdef void end_passes(self)
    cdef bint try_branch(self, Frame* frame)
    cdef void retreat(self)
    cdef void note_node(self)
