from libc.stdint cimport uint64_t
from libcpp.vector cimport vector
cimport cython

cdef enum:
    ANY = -1   # a wildcard
    BLANK = -2  # only an unassigned variable fits: the cell holds a value that it cannot take


@cython.final
cdef class Tuples:
    cdef readonly int arity
    cdef readonly int count
    cdef vector[int] sizes      # each column's number of declared values
    cdef vector[int] cells      # indices, row after row
    cdef vector[int] wild_rows
    cdef vector[int] buckets    # a hash table of row numbers, built when first needed
    cdef vector[int] probe
    cdef object supports  # what the compact tables on these rows share

    cdef void add(self, const int* row)
    cdef int* bucket(self, const int* row)
    cdef void index_rows(self)
    cdef bint covers(self, const int* row)
    cdef bint covers_chosen(self, const int* scope, const int* chosen)

    cdef inline int* row(self, int number) noexcept:
        return self.cells.data() + <size_t>number * self.arity

    cdef inline bint advance(self, int* row) noexcept:
        """Step to the next combination of indices; False after the last."""
        cdef int column
        for column in range(self.arity - 1, -1, -1):
            row[column] += 1
            if row[column] < self.sizes[column]:
                return True
            row[column] = 0
        return False
