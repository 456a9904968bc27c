from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.local.term cimport Charge, Signals, Suggestion

cpdef enum Reading:  # what is made of a total
    DISTANCE  # from the allowed range
    BROKEN    # 1 if it is outside that range
    EQUALS    # 1 if it can only be `low`
    OUTPUT    # it is a signal

cdef inline int64_t amount_of(Reading reading, int64_t total, int64_t spare, int64_t low, int64_t high) noexcept:
    """`total` has each blank at its least, and `spare` is what they could add to that."""
    cdef int64_t amount = (total - high if total > high else 0) + (low - total - spare if total + spare < low else 0)
    if reading == DISTANCE:
        return amount
    return amount > 0 if reading == BROKEN else total == low and spare == 0

cdef struct Sum:
    int64_t total
    int64_t stamp
    int64_t spare
    int64_t blanks
    int64_t low
    int64_t high
    int sleeps_at
    Reading reading
    Charge charge
    int output
    int first_member
    int end_member

cdef struct Entry:
    int64_t size
    int sum

cdef struct Profile:  # a function of one variable
    int start         # in `sizes` and `ranked`
    int count
    int first_hit     # in `hits`: the indices at which it is not 0
    int end_hit
    int64_t blank_low
    int64_t blank_high

cdef struct Member:
    int variable
    int profile
    int64_t factor


@cython.final
cdef class Sums:
    cdef Signals signals
    cdef vector[Sum] sums
    cdef vector[Member] members
    cdef vector[Profile] profiles
    cdef vector[int64_t] sizes
    cdef vector[int] ranked
    cdef vector[int] hits
    cdef vector[int] bases     # for each variable: where its index 0 is in `starts`, or -1
    cdef vector[int] starts    # in `entries`
    cdef vector[Entry] entries
    cdef vector[vector[Entry]] spares
    cdef vector[Sum*] touched
    cdef int touched_count

    cdef void file(self, int number, Member member, bint counting)
    cdef void shift(self, int64_t stamp)
    cdef Sum* touch(self, int number, int64_t stamp)
    cdef Suggestion mend(self, int number)
