from libc.stdint cimport int64_t
cimport cython


@cython.final
cdef class Clock:
    cdef readonly int64_t work
    cdef readonly bint stopped
    cdef readonly bint cancelled
    cdef readonly double deadline
    cdef public object on_tick
    cdef int64_t next_look
    cdef double started
    cdef double next_tick
    cdef object error

    cpdef double seconds(self)
    cdef void look(self)

    cdef inline bint spend(self, int64_t work) noexcept:
        """Account for about `work` inner-loop steps. False means stop."""
        self.work += work
        if self.work >= self.next_look:
            self.look()
        return not self.stopped
