from libc.stdint cimport int64_t
cimport cython


@cython.final
cdef class Statistics:
    cdef public int64_t nodes, failures, backtracks, restarts, max_depth, checks
    cdef public int64_t limit

    cdef inline bint used_up(self) noexcept:
        return self.nodes + self.failures >= self.limit
