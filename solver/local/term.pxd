from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random
from solver.core.variables cimport Scale, Variables, index_of, value_at

cdef extern from *:
    const int64_t BLANK "INT64_MIN"  # the value of a signal that has none

cdef enum:
    ANY = -2  # in place of an index: no value is suggested

# What a constraint or a term of the objective adds to the energy.
cdef struct Charge:
    int64_t amount
    double weight
    bint hard
    bint is_raised     # its weight is above `unit`
    int64_t best       # the amount at which it adds least
    int64_t penalty    # the exact cost for each unit of the amount; 0 if hard
    double unit        # the weight at which a typical violation counts as 1
    int place          # in the state's list of violations, or -1
    int sum            # its owner: a number in `Sums`, or else
    void* term
    int* scope         # the variables that it depends on, if they are few
    int scope_size

cdef struct Saved:
    int64_t* place
    int64_t old

cdef struct Change:
    int variable
    int old

cdef struct Suggestion:
    int variable
    int index


@cython.final
cdef class Signals:
    cdef Variables variables
    cdef Scale* scales
    cdef vector[int64_t] values  # by signal
    cdef vector[int] indices     # by variable, with the changes of the move in hand; -1 for a blank
    cdef vector[int] order       # by variable: its place in `changes`, from 1; 0 if it has not changed
    cdef vector[Change] changes
    cdef int change_count
    cdef vector[Saved] trail
    cdef size_t trail_size
    cdef Random random
    cdef int64_t work
    cdef readonly bint has_blanks

    cdef void grow_trail(self)

    cdef inline void write(self, int64_t* place, int64_t value) noexcept:
        if self.trail_size == self.trail.size():
            self.grow_trail()
        cdef Saved* saved = &self.trail[self.trail_size]
        saved.place, saved.old = place, place[0]
        self.trail_size += 1
        place[0] = value

    cdef inline void add(self, int64_t* place, int64_t shift) noexcept:
        self.write(place, place[0] + shift)

    cdef inline int64_t value_now(self, int variable) noexcept:
        cdef int index = self.indices[variable]
        return BLANK if index < 0 else value_at(self.scales + variable, index)

    cdef inline int index_for(self, int variable, int64_t value) noexcept:
        return index_of(self.scales + variable, value)


cdef class Term:
    cdef Signals signals
    cdef int64_t* values
    cdef readonly vector[int] inputs
    cdef vector[int] changed
    cdef int changed_count
    cdef int64_t blanks
    cdef public int64_t sleeps_at
    cdef public bint is_capped

    # The state's own.
    cdef int64_t stamp
    cdef void* next
    cdef int level
    cdef int output
    cdef Charge charge

    cdef int64_t measure(self)
    cdef int culprit(self)
    cdef int64_t suggest(self, int slot)

    cdef inline int64_t input(self, int slot) noexcept:
        return self.values[self.inputs[slot]]


@cython.final
cdef class Alphabet:
    cdef vector[int64_t] codes
    cdef vector[int] lookup
    cdef Scale scale

    cdef inline int letter(self, int64_t value) noexcept:
        return index_of(&self.scale, value)
