from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.random cimport Random, random_below
from solver.local.state cimport State
from solver.local.term cimport Signals

cpdef enum Draw:  # ways to pick a value
    UNIFORM
    CLASH_FREE
    NEARBY
    CHEAP
    SUGGESTED
    FORMER
    BEST


@cython.final
cdef class Sampler:
    cdef State state
    cdef Signals signals
    cdef Random* random
    cdef vector[vector[int]] cheapest
    cdef vector[int] former
    cdef vector[int] draws

    cdef int draw(self, int variable, Draw how)
    cdef int suggested(self, int variable)

    cdef inline int uniform(self, int variable) noexcept:
        return self.state.pairs.sites[variable].low + random_below(
            self.random, self.state.pairs.sites[variable].high - self.state.pairs.sites[variable].low + 1)

    cdef inline int anyhow(self, int variable) noexcept:
        return self.draw(variable, <Draw>self.draws[random_below(self.random, self.draws.size())])


cdef class Move:
    cdef State state
    cdef Signals signals
    cdef Sampler sampler
    cdef Random* random
    cdef readonly vector[int] variables
    cdef vector[char] suits

    cdef bint propose(self, int variable, int index, double limit)

    cdef inline int below(self, int count) noexcept:
        return random_below(self.random, count)

    cdef inline int short_length(self, int most) noexcept:
        """From 1 to `most`, and mostly small."""
        return 1 + self.below(1 + self.below(1 + self.below(most)))


@cython.final
cdef class Repair:
    cdef State state
    cdef Signals signals
    cdef Sampler sampler
    cdef Random* random

    cdef double finish(self, double limit, bint evicts)
    cdef bint mend(self, int variable, int index, int64_t vacated)
    cdef bint evict(self, int variable)
