from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.local.term cimport Signals

cdef enum:
    BARRED = 1073741824  # in a table of clashes: the value is never allowed
    FILTER_WORDS = 16
    EDGE_UNIT = 4        # an edge's weight until it is raised

cdef struct Row:  # of a matrix: the cells from the first that is not 0 to the last
    int first
    int count
    int64_t* cells

cdef struct Edge:
    Row* rows       # by the source's index, from -1
    int64_t factor  # a soft edge's coefficient, or a hard one's weight
    int64_t* table  # the target's costs or clashes, if it keeps its neighbours' in them
    int target
    int twin
    bint hard
    bint is_difference

cdef struct Site:  # a variable
    int64_t* costs    # by index, from -1; NULL for a large domain
    int64_t* clashes
    int low           # the lowest and highest index that may be allowed
    int high
    int first_edge
    int end_edge
    uint64_t* neighbours  # a bit for each, by its number modulo 1,024
    int hash_start
    int hash_mask     # 0 unless the tables hold the neighbours' part too

cdef inline int64_t cell(const Edge* edge, int source, int target) noexcept:
    cdef Row* row = edge.rows + source
    return row.cells[target - row.first] if <unsigned int>(target - row.first) < <unsigned int>row.count else 0


@cython.final
cdef class Matrix:
    cdef vector[Row] rows
    cdef vector[int64_t] cells
    cdef Matrix transposed
    cdef bint is_difference


@cython.final
cdef class Pairs:
    cdef Signals signals
    cdef vector[Site] sites
    cdef vector[int64_t] tables
    cdef vector[vector[Edge]] unsorted
    cdef vector[Edge] edges
    cdef vector[int] hashed
    cdef vector[uint64_t] filters
    cdef vector[vector[int]] rivals
    cdef vector[double] scratch
    cdef dict differences
    cdef list matrices
    cdef int64_t cost_shift, clash_shift

    cdef void join(self, int first, int second, Matrix matrix, int64_t coefficient)
    cdef int count_allowed(self, int variable)
    cdef bint has_own_costs(self, Site* site)
    cdef void hash_edges(self, Site* site)
    cdef void scan(self, Site* site, int old, int new)
    cdef void correct(self, Site* site, int old, int new)
    cdef void commit(self)
    cdef int clashing_edge(self, int variable, bint unmoved)
    cdef void reweigh(self, int number, int64_t weight)
    cdef int best_index(self, int variable, double clash_weight)

    cdef inline bint allows(self, int variable, int index) noexcept:
        cdef Site* site = &self.sites[variable]
        return site.low <= index <= site.high and (site.clashes == NULL or site.clashes[index] < BARRED)

    cdef inline void shift(self, int variable, int old, int new) noexcept:
        """Add one more change of the move in hand to `cost_shift` and `clash_shift`."""
        cdef Site* site = &self.sites[variable]
        if site.costs == NULL:
            return
        self.cost_shift += site.costs[new] - site.costs[old]
        self.clash_shift += site.clashes[new] - site.clashes[old]
        if site.hash_mask:
            if self.signals.change_count:
                self.correct(site, old, new)
        elif site.first_edge != site.end_edge:
            self.scan(site, old, new)
