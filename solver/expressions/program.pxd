from libc.stdint cimport int64_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector
cimport cython

cdef enum Op:
    CONSTANT, VARIABLE, ADD, MULTIPLY, MINIMUM, MAXIMUM, AND, OR, NEGATE, ABSOLUTE, NOT, DIVIDE, MODULO, POWER
    COMPARE, MEMBER, CHOOSE, LOOKUP

# A comparison is the set of outcomes that it allows.
cdef enum:
    LESS = 1
    EQUAL = 2
    GREATER = 4
    ANYHOW = 7

cdef struct Step:
    Op op
    int first       # its operands are the steps from `first` up to `end`; those of MEMBER after the first are
    int end         # its constants, in rising order
    int comparison  # in a chain of comparisons: how the operand before must compare with this one
    int64_t value   # a constant, a slot, an exponent, or the address of a LookupTable

cdef struct Branch:  # one list or dict of a look-up table
    int64_t low      # its least and greatest entry, at any depth
    int64_t high
    int first        # its items
    int count
    int first_key    # -1 for a list


@cython.final
cdef class LookupTable:
    cdef vector[Branch] branches  # the root first
    cdef vector[int64_t] items    # entries at the last depth, and above it the numbers of branches
    cdef vector[int64_t] keys     # of each dict, in rising order
    cdef object strings           # the coding of strings that the keys follow

    cdef inline int64_t key(self, const Branch* branch, int place) noexcept:
        return place if branch.first_key < 0 else self.keys[branch.first_key + place]

    cdef inline int seek(self, const Branch* branch, int64_t key) noexcept:
        """The first place in the branch whose key is at least this one."""
        if branch.first_key < 0:
            return min(max(key, 0), branch.count)
        cdef int64_t* first = self.keys.data() + branch.first_key
        return lower_bound(first, first + branch.count, key) - first


@cython.final
cdef class Program:
    cdef vector[Step] steps  # the root first, and each step before its operands
    cdef vector[int64_t] values  # by slot
    cdef bint undefined
    cdef list tables

    cdef int64_t compute(self, const Step* step)
    cdef int seek(self, const Step* step, int64_t value)
    cdef int64_t look_up(self, const Step* step)

    cdef inline int64_t operand(self, int number) noexcept:
        cdef Step* step = &self.steps[number]
        if step.op == VARIABLE:
            return self.values[step.value]
        return step.value if step.op == CONSTANT else self.compute(step)

    cdef inline bint holds(self) noexcept:
        """Whether the expression is true of `values`."""
        self.undefined = False
        return self.operand(0) != 0 and not self.undefined
