from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.cp.problem cimport Problem
from solver.core.domains cimport Domains
from solver.cp.search.variable_order cimport VariableOrder

cdef struct Threat:
    int target
    int values  # the most that the target can lose by it


@cython.final
cdef class Unimportant:
    cdef Problem problem
    cdef Domains domains
    cdef VariableOrder order
    cdef bint filters                  # propagation carries out a fixed variable's threats
    cdef vector[vector[Threat]] made   # by each variable
    cdef vector[int64_t] at_risk       # trailed: the threats that each variable is still under
    cdef vector[int64_t] withdrawn     # trailed: the variable's own threats are over
    cdef vector[int] postponed
    cdef vector[int] former_tiers
    cdef int64_t still_postponed       # trailed
    cdef int64_t fixed_seen            # trailed
    cdef vector[int] to_check

    cdef void begin(self)
    cdef void catch_up(self)
    cdef void restore_tiers(self)
    cdef void postpone_the_safe(self)
    cdef void postpone(self, int variable)
    cdef void withdraw(self, int variable)
    cdef bint is_open(self, int variable)
    cdef bint can_copy(self, int variable)
    cdef bint covers(self, int other, int variable)
