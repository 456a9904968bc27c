from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

# A variable's declared values in rising order. The engine refers to a value by its index here.
cdef struct Scale:
    int count
    int64_t first
    int64_t last
    int64_t* values  # NULL when the values are first, first + 1, ..., last
    int* lookup      # value - first -> index or -1; NULL when the values lie too far apart
    int* listed      # indices in the order the user gave; NULL when that is the rising order

cdef inline int64_t value_at(const Scale* scale, int index) noexcept:
    return scale.first + index if scale.values == NULL else scale.values[index]

cdef inline int index_at_least(const Scale* scale, int64_t value) noexcept:
    """The index of the first value >= `value`; `count` when there is none."""
    if value <= scale.first:
        return 0
    if value > scale.last:
        return scale.count
    if scale.values == NULL:
        return <int>(value - scale.first)
    cdef int low = 0, high = scale.count - 1, middle
    while low < high:
        middle = (low + high) >> 1
        if scale.values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low

cdef inline int index_at_most(const Scale* scale, int64_t value) noexcept:
    """The index of the last value <= `value`; -1 when there is none."""
    return scale.count - 1 if value >= scale.last else index_at_least(scale, value + 1) - 1

cdef inline int index_of(const Scale* scale, int64_t value) noexcept:
    """-1 when `value` was not declared."""
    if value < scale.first or value > scale.last:
        return -1
    if scale.values == NULL:
        return <int>(value - scale.first)
    if scale.lookup != NULL:
        return scale.lookup[value - scale.first]
    cdef int index = index_at_least(scale, value)
    return index if scale.values[index] == value else -1


@cython.final
cdef class Variables:
    cdef vector[Scale] scales
    cdef vector[int] kinds  # equal for variables with the same declared values
    cdef readonly int count  # the user's variables; constants are numbered after them
    cdef readonly list names
    cdef dict positions
    cdef list texts
    cdef dict strings
    cdef dict constants
    cdef dict kind_numbers
    cdef list tables
    cdef vector[Scale] kind_scales

    # A unit is a group, or a variable in none: what is assigned or left out as a whole.
    cdef readonly int unit_count
    cdef vector[int] unit_of
    cdef vector[int] unit_starts
    cdef vector[int] unit_members
    cdef vector[int64_t] unit_weights
    cdef readonly int64_t total_weight

    cpdef int number(self, operand) except -1
    cpdef int64_t code(self, value) except? -1
    cpdef int index(self, int variable, value) except -2

    cdef inline int64_t value_of(self, int variable, int index) noexcept:
        return value_at(&self.scales[variable], index)

    cdef inline int64_t chosen_value(self, int variable, const int* chosen) noexcept:
        return self.value_of(variable, chosen[variable] if variable < self.count else 0)

    cdef inline int unit_size(self, int unit) noexcept:
        return self.unit_starts[unit + 1] - self.unit_starts[unit]

    cdef inline int* members(self, int unit) noexcept:
        return self.unit_members.data() + self.unit_starts[unit]
