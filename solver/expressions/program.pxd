from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

cdef enum Op:
    CONSTANT, VARIABLE, ADD, MULTIPLY, MINIMUM, MAXIMUM, AND, OR, NEGATE, ABSOLUTE, NOT, DIVIDE, MODULO, POWER
    COMPARE, MEMBER, CHOOSE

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
    int64_t value   # a constant, a slot or an exponent


@cython.final
cdef class Program:
    cdef vector[Step] steps  # the root first, and each step before its operands
    cdef vector[int64_t] values  # by slot
    cdef bint undefined

    cdef int64_t compute(self, const Step* step)
    cdef int seek(self, const Step* step, int64_t value)

    cdef inline int64_t operand(self, int number) noexcept:
        cdef Step* step = &self.steps[number]
        if step.op == VARIABLE:
            return self.values[step.value]
        return step.value if step.op == CONSTANT else self.compute(step)

    cdef inline bint holds(self) noexcept:
        """Whether the expression is true of `values`."""
        self.undefined = False
        return self.operand(0) != 0 and not self.undefined
