from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.domains cimport Domains
from solver.expressions.arithmetic cimport times
from solver.expressions.program cimport VARIABLE, Program, Step

cdef struct Interval:
    int64_t low
    int64_t high

cdef enum:
    MOST_ENTRIES = 4096  # of a look-up that are read one by one

cdef enum Verdict:
    NEVER, MAYBE, ALWAYS


cdef class Intervals:
    cdef Program program
    cdef Step* steps
    cdef int* scope              # the variables of the constraint at hand, by slot
    cdef vector[Interval] box    # by slot: the part of its domain to consider
    cdef vector[Interval] spans  # by step: holds every value that it can have
    cdef bint risky              # some divisor may be zero, or some look-up may miss

    cdef Verdict judge(self, Domains domains)
    cdef Interval span(self, Domains domains, Step* step)
    cdef Interval combine(self, Step* step)
    cdef Interval short_circuit(self, Domains domains, Step* step)
    cdef Interval membership(self, Domains domains, Step* step)
    cdef Interval entries(self, Domains domains, Step* step, int64_t branch, int number, int64_t breadth)
    cdef int outcomes(self, Domains domains, int left, int right)
    cdef Interval divide(self, Interval dividend, Interval divisor)
    cdef Interval remainder(self, Interval dividend, Interval divisor)

    @cython.final
    cdef inline int variable(self, int number) noexcept:
        """The variable that a step is, or -1."""
        return self.scope[self.steps[number].value] if self.steps[number].op == VARIABLE else -1

    @cython.final
    cdef inline bint can_be(self, Domains domains, int number, int64_t value) noexcept:
        return self.spans[number].low <= value <= self.spans[number].high and (
            self.variable(number) < 0 or domains.has_value(self.variable(number), value))

    @cython.final
    cdef inline bint can_be_true(self, int number) noexcept:
        return self.spans[number].low != 0 or self.spans[number].high != 0


cdef inline Interval hull(Interval first, Interval second) noexcept:
    return Interval(min(first.low, second.low), max(first.high, second.high))

cdef inline Interval between(int64_t first, int64_t second) noexcept:
    return Interval(min(first, second), max(first, second))

cdef inline Interval product(Interval first, Interval second) noexcept:
    if first.low >= 0 and second.low >= 0:
        return Interval(times(first.low, second.low), times(first.high, second.high))
    return hull(
        between(times(first.low, second.low), times(first.low, second.high)),
        between(times(first.high, second.low), times(first.high, second.high)))
