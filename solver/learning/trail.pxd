from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.clock cimport Clock

# Variable v has two views: 2v is the variable, and 2v + 1 its negative. A literal says "view >= bound" and is
# those two numbers in one word, so it takes no memory until a clause uses it. literals.py is the same in Python.
ctypedef int64_t Literal

cdef enum:
    ALWAYS = 0         # variable 0 is the constant 0
    NEVER = 16777217

cdef inline Literal at_least(int view, int64_t bound) noexcept:
    return bound * 16777216 + view

cdef inline int view_of(Literal literal) noexcept:
    return literal & 16777215

cdef inline int64_t bound_of(Literal literal) noexcept:
    return literal >> 24

cdef inline Literal negation(Literal literal) noexcept:
    return (literal ^ -16777215) + 33554432

cdef struct Operand:  # view + offset
    int view
    int64_t offset

cdef inline Operand opposite(Operand operand) noexcept:
    return Operand(operand.view ^ 1, -operand.offset)

cdef inline Literal reaches(Operand operand, int64_t value) noexcept:
    return at_least(operand.view, value - operand.offset)

cdef inline Literal within(Operand operand, int64_t value) noexcept:
    return at_least(operand.view ^ 1, operand.offset - value)

# Who made an inference, and what its `detail` holds. From 0 up, it is the propagator with that number.
cdef enum:
    BY_DECISION = -1
    BY_LITERAL = -2     # the one literal that implies it
    BY_CLAUSE = -3      # the clause's place
    BY_STORED = -4      # the place of its reason in `stored`
    BY_DIFFERENCE = -5  # the edge
    BY_SUM = -6         # the sum and the term

cdef struct Event:
    Literal literal
    int64_t old_bound
    int64_t detail
    int cause
    int previous  # the event before it on the same view, or -1
    int skip      # an event `stride` further back on the same view, or -1
    int stride
    int level
    int hops      # how many differences in a row led to it

cdef struct Level:
    int events
    int stored


@cython.final
cdef class Trail:
    cdef Clock clock
    cdef vector[int64_t] lower  # by view
    cdef vector[int64_t] facts  # the bounds that need no reason
    cdef vector[int] latest     # the last event on each view, or -1
    cdef vector[Event] events
    cdef vector[Level] levels
    cdef vector[Literal] stored
    cdef vector[Literal] reason  # where reasons are written: literals that hold, and together imply the inference
    cdef Event failure           # the inference that contradicted the bounds
    cdef int level

    cdef int add_variable(self, int64_t low, int64_t high)
    cdef void open_level(self)
    cdef bint post(self, Literal literal, int cause, int64_t detail)
    cdef bint post_with_reason(self, Literal literal)

    cdef inline void charge(self, int64_t steps) noexcept:
        """A step here follows pointers and branches unpredictably, so it is worth several units of work."""
        self.clock.work += 3 * steps

    cdef inline bint spend(self, int64_t steps) noexcept:
        """`charge`, and False when it is time to stop."""
        return self.clock.spend(3 * steps)

    cdef inline bint holds(self, Literal literal) noexcept:
        return self.lower[view_of(literal)] >= bound_of(literal)

    cdef inline bint fails(self, Literal literal) noexcept:
        return self.lower[view_of(literal) ^ 1] + bound_of(literal) > 0

    cdef inline bint is_fact(self, Literal literal) noexcept:
        return self.facts[view_of(literal)] >= bound_of(literal)

    cdef inline int64_t low(self, Operand operand) noexcept:
        return self.lower[operand.view] + operand.offset

    cdef inline int64_t high(self, Operand operand) noexcept:
        return operand.offset - self.lower[operand.view ^ 1]

    cdef inline int64_t lower_before(self, int view, int moment) noexcept:
        """The bound as it was before event number `moment`."""
        cdef int64_t bound = self.lower[view]
        cdef int event = self.latest[view]
        while event >= moment:
            bound = self.events[event].old_bound
            event = self.events[event].skip if self.events[event].skip >= moment else self.events[event].previous
        return bound

    cdef inline bint held_before(self, Literal literal, int moment) noexcept:
        return self.holds(literal) and self.lower_before(view_of(literal), moment) >= bound_of(literal)

    cdef inline int event_of(self, Literal literal) noexcept:
        """The event that made it hold. It must not be a fact."""
        cdef int event = self.latest[view_of(literal)]
        cdef int skip
        while self.events[event].old_bound >= bound_of(literal):
            skip = self.events[event].skip
            event = skip if skip >= 0 and self.events[skip].literal >= literal else self.events[event].previous
        return event

    cdef inline void because(self, Literal literal) noexcept:
        if not self.is_fact(literal):
            self.reason.push_back(literal)


cdef class Propagator:
    cdef vector[int] views  # it runs when one of these rises
    cdef int number
    cdef bint is_queued
    cdef bint is_slow
    cdef bint is_redundant
    cdef int idle_runs
    cdef int rest

    cdef void watch(self, Operand operand)
    cdef bint propagate(self, Trail trail)
    cdef void explain(self, Trail trail, Literal literal, int64_t detail, int moment)
    cdef void add_sources(self, Trail trail, int64_t detail, int moment, vector[Operand]* sources)
