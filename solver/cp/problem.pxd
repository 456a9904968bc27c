from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.clock cimport Clock
from solver.cp.propagator cimport Propagator
from solver.cp.relation cimport Relation, Rows
from solver.core.variables cimport Variables

# Binary constraints are plain data, filed under each of their two variables.
cdef struct Difference:  # target != source + offset
    int64_t offset
    int target
    int constraint

cdef struct Arc:
    Rows rows
    int target
    int constraint


@cython.final
cdef class Problem:
    cdef readonly object instance
    cdef readonly Variables variables
    cdef readonly Clock clock
    cdef readonly str propagation
    cdef readonly list propagators
    cdef readonly list contradictions
    cdef readonly dict shared
    cdef vector[int] chosen  # for builders: room for an index per variable
    cdef list relations
    cdef vector[vector[Difference]] differences
    cdef vector[vector[Arc]] arcs

    # Each constraint's distinct variables, constants left out, and each variable's constraints.
    cdef readonly int constraint_count
    cdef vector[int] scope_starts
    cdef vector[int] scopes
    cdef vector[vector[int]] constraints_on
    cdef void enter(self, const int* scope, int count)

    cpdef add_difference(self, int first, int second, int64_t offset)
    cpdef add_relation(self, int first, int second, Relation relation)
    cpdef add_propagator(self, Propagator propagator)

    cdef inline int arity(self, int constraint) noexcept:
        return self.scope_starts[constraint + 1] - self.scope_starts[constraint]

    cdef inline int* scope(self, int constraint) noexcept:
        return self.scopes.data() + self.scope_starts[constraint]
