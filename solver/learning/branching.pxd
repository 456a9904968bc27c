from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random
from solver.learning.trail cimport Literal, Trail

cdef struct Variable:
    int64_t saved   # its last value (phase saving)
    int64_t target  # its value in the solution that guides the search
    int64_t origin
    int first       # its first candidate, or -1 until it is in a conflict
    int count
    char shift      # a wide variable shares each candidate among 2^shift neighbouring bounds
    signed char side  # the end of its range to try when no conflict speaks of it: -1, 1, or 0 for its phase
    bint is_start
    bint is_ordered  # a start whose resources all have a literal for each pair of tasks
    bint is_quiet   # conflicts do not make it active

cdef struct Candidate:
    Literal literal
    double activity
    int place  # in the heap; or SET_ASIDE, or UNUSED

cdef enum:
    SET_ASIDE = -1
    UNUSED = -2

cdef struct Mark:  # how things stood when a level was opened
    int set_aside
    int cursor


@cython.final
cdef class Branching:
    cdef Trail trail
    cdef vector[Variable] variables
    cdef vector[Candidate] candidates
    cdef vector[int] heap
    cdef vector[int] set_aside
    cdef vector[Mark] marks
    cdef vector[int] starts
    cdef vector[int64_t] last_starts
    cdef int cursor
    cdef double increment
    cdef Random random
    cdef public int leading
    cdef public double decay
    cdef public bint is_guided
    cdef public bint shifts_left
    cdef public bint prefers_orders

    cdef void add_variable(self, int64_t low, int64_t high)
    cdef void bump(self, Literal literal)
    cdef void fade(self)
    cdef void rise(self, int candidate, int place)
    cdef void pop(self)
    cdef void open_level(self)
    cdef void backtrack(self, int level)
    cdef Literal choose(self)
    cdef Literal choose_start(self)
    cdef Literal fix(self, int variable)

    cdef inline int64_t phase(self, int variable) noexcept:
        return self.variables[variable].target if self.is_guided else self.variables[variable].saved

    cdef inline bint is_fixed(self, int variable) noexcept:
        return self.trail.lower[2 * variable] + self.trail.lower[2 * variable + 1] == 0
