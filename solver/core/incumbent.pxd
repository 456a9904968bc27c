from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.clock cimport Clock
from solver.core.variables cimport Variables

cdef struct Merit:
    int64_t score
    int assigned
    int kept     # variables at their starting value
    int missing  # required units that are left out

cdef struct Milestone:
    double seconds
    int64_t score
    int assigned
    int64_t cost


@cython.final
cdef class Incumbent:
    cdef Variables variables
    cdef Clock clock
    cdef readonly Merit merit
    cdef vector[int] values
    cdef object holder
    cdef object price
    cdef readonly bint has_costs
    cdef bint is_priced
    cdef int64_t known_cost
    cdef vector[Milestone] history
    cdef double last_milestone
    cdef readonly double found_at

    cdef readonly vector[int] pins   # an index for each variable, or -1
    cdef readonly vector[int] start  # likewise
    cdef vector[char] required       # for each unit: it has a pinned member
    cdef readonly int required_count

    cdef void claim(self, Merit merit, object holder)
    cdef void record(self, Merit merit, object holder)
    cdef Merit appraise(self, const int* values)

    cdef inline bint beats(self, Merit one, Merit other) noexcept:
        """For searches that do not know the cost. It comes before the values kept, so they break no ties."""
        if one.missing != other.missing:
            return one.missing < other.missing
        return one.score > other.score or (one.score == other.score and one.kept > other.kept and not self.has_costs)
