from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.domains cimport Domains
from solver.expressions.intervals cimport Interval, Intervals
from solver.expressions.program cimport Step

cdef struct KeySearch:  # for the keys of a look-up that lead to a wanted entry
    Step* step
    Interval range
    bint inside             # whether the wanted entries are those in the range, or the others
    vector[int64_t]* found  # for each subscript
    int searched            # for the subscripts before this step, all such keys were found


@cython.final
cdef class Narrowing(Intervals):
    cdef bint within(self, Domains domains, int number, int64_t low, int64_t high)
    cdef bint outside(self, Domains domains, int number, int64_t low, int64_t high)
    cdef bint decide(self, Domains domains, int number, bint holds)
    cdef bint in_sum(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_product(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_division(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_power(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_extreme(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_choice(self, Domains domains, Step* step, Interval wanted)
    cdef bint in_logic(self, Domains domains, Step* step, bint holds)
    cdef bint in_list(self, Domains domains, Step* step, bint holds)
    cdef bint in_lookup(self, Domains domains, Step* step, Interval range_, bint inside)
    cdef bint find_keys(self, Domains domains, KeySearch* search, int64_t branch, int number, int64_t breadth)
    cdef bint in_chain(self, Domains domains, Step* step, bint holds)
    cdef bint compare(self, Domains domains, int left, int right, int allowed)
