from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.clock cimport Clock
from solver.core.incumbent cimport Incumbent, Merit
from solver.cp.problem cimport Problem
from solver.core.variables cimport Variables
from solver.partial.rules.rule cimport Workspace

cdef enum:
    TYPICAL_PRICE = 1024
    ASSIGNED = -1
    GIVEN_UP = -2  # left out for good

cdef struct Use:
    void* rule
    int slot

cdef struct Eviction:
    int variable
    int index


@cython.final
cdef class PartialAssignment:
    cdef readonly Problem problem
    cdef Variables variables
    cdef Incumbent incumbent
    cdef Clock clock
    cdef list rules
    cdef vector[vector[Use]] uses
    cdef bint checks_pairs
    cdef Workspace workspace
    cdef vector[int] chosen
    cdef vector[int] culprits
    cdef int blocker  # the constraint behind the last refusal

    cdef readonly Merit merit
    cdef vector[int64_t] prices
    cdef int64_t start_bonus
    cdef vector[char] locked  # never evicted
    cdef vector[char] frozen  # not even changed by `load`
    cdef vector[int] left_out
    cdef vector[int] left_out_places  # or ASSIGNED, or GIVEN_UP

    cdef int entering
    cdef int64_t budget
    cdef vector[Eviction] evicted

    cdef vector[int] best
    cdef vector[int] dirty
    cdef vector[char] is_dirty

    cdef void put(self, int variable, int index)
    cdef void take(self, int variable)
    cdef void unlist(self, int unit, int state)
    cdef void commit(self, int unit)
    cdef void unassign(self, int unit)
    cdef void count(self, int unit, int sign)
    cdef int64_t worth(self, int unit)
    cdef void begin(self, int unit, int64_t budget)
    cdef bint enter(self, int variable, int index)
    cdef bint clear_pairs(self, int variable)
    cdef bint clear_rule(self, Use use)
    cdef int cheapest_culprit(self)
    cdef bint evict(self, int unit)
    cdef void undo(self)
    cdef void put_back(self)
    cpdef void publish(self)

    cdef inline bint is_assigned(self, int unit) noexcept:
        return self.left_out_places[unit] == ASSIGNED

    cdef inline bint pay(self) noexcept:
        """Charge the clock for the work so far. False means stop."""
        cdef int64_t work = self.workspace.work
        self.workspace.work = 0
        return self.clock.spend(work)
