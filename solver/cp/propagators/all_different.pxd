from libc.stdint cimport int64_t
from libcpp.algorithm cimport binary_search
from libcpp.vector cimport vector
cimport cython

from solver.cp.propagator cimport Propagator
from solver.core.domains cimport Domains
from solver.core.variables cimport Variables

cdef struct Member:
    int64_t offset
    int64_t base  # its first declared value plus the offset
    int variable
    int position


cdef class AllDifferent(Propagator):
    cdef Variables variables
    cdef vector[Member] members  # the first `taken` are fixed, and their values have left the others
    cdef vector[int] places      # by position: where it is in `members`
    cdef int64_t taken
    cdef vector[int] hits
    cdef vector[int64_t] offsets
    cdef vector[int64_t] excepted
    cdef vector[int] newcomers   # a hint: positions admitted after some value was taken
    cdef bint compact            # every domain is a range within one word

    @cython.final
    cdef inline bint is_excepted(self, int64_t value) noexcept:
        return not self.excepted.empty() and binary_search(self.excepted.begin(), self.excepted.end(), value)

    @cython.final
    cdef inline bint deny(self, Domains domains, int variable, int64_t value) noexcept:
        return not domains.has_value(variable, value) or self.is_excepted(value) or domains.remove_value(variable, value)

    @cython.final
    cdef inline bint take(self, Domains domains, int position) noexcept:
        """Move a fixed member among the first `taken`. False if it is there already."""
        cdef int first = self.taken, place = self.places[position]
        if place < first:
            return False
        self.members[first], self.members[place] = self.members[place], self.members[first]
        self.places[self.members[place].position], self.places[position] = place, first
        domains.write(&self.taken, first + 1)
        return True
