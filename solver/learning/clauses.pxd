from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.learning.trail cimport Literal, Trail

cdef struct Clause:  # two words in the arena, which its literals follow
    int size
    int glue    # the levels among its literals when it was learnt (LBD); 0 for a clause of the model
    int resume  # where the search for a literal to watch goes on
    float activity

cdef struct Watch:
    Literal blocker  # another of its literals: while that holds, the clause need not be read
    int offset       # the bound that wakes it, counted from the start of the bucket
    int clause       # -1 for a binary clause, which is all here

cdef struct Buckets:  # a view's watches, by the bound that wakes them
    int64_t origin
    int first
    short count
    short shift


@cython.final
cdef class Clauses:
    cdef Trail trail
    cdef vector[int64_t] arena
    cdef vector[Buckets] buckets
    cdef vector[vector[Watch]] watches
    cdef int learnt_count
    cdef float increment

    cdef void add_view(self, int view)
    cdef void watch(self, Literal literal, Literal blocker, int clause)
    cdef vector[Watch]* watches_of(self, Literal literal)
    cdef int add(self, const Literal* literals, int size, int glue, bint is_temporary)
    cdef bint propagate(self, int view, int64_t old_bound, int64_t bound)
    cdef bint visit(self, vector[Watch]* watches, int view, int64_t start, int64_t least, int64_t most)
    cdef void bump(self, int place)
    cdef void drop_from(self, int place)
    cdef void reduce(self)
    cdef void keep_binary_watches(self, int view)

    cdef inline Clause* header(self, int place) noexcept:
        return <Clause*>(self.arena.data() + place)

    cdef inline Literal* literals(self, int place) noexcept:
        return self.arena.data() + place + 2
