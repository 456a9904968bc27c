from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.domains cimport Domains
from solver.core.variables cimport Variables
from solver.cp.propagator cimport Propagator
from solver.cp.structures.index_sets cimport SetWord

cdef extern from "<stdint.h>":
    const int64_t UNDEFINED "INT64_MIN"  # the value of a term that divides by zero, or misses in a look-up

cdef enum Form:
    SCALED, LISTED, FORMULA

cdef struct Entry:  # what a LISTED term comes to at some indices of one word
    int64_t value
    uint64_t bits
    int word

cdef struct Term:
    int64_t low         # trailed: its range on the current domains
    int64_t high
    int64_t blank_low   # its range while one of its variables is unassigned
    int64_t blank_high
    int64_t number      # SCALED: the coefficient. LISTED: its value at the indices that no entry has
    void* formula       # FORMULA: a Narrowing
    Form form
    int position        # its variables lie in `scope`, from here up to `end_position`
    int end_position
    int first_entry
    int end_entry
    int first_sum       # the sums that it is in
    int end_sum

cdef struct Sum:
    int64_t low         # trailed: the range of the total
    int64_t high
    int64_t least
    int64_t most
    uint64_t widest     # of its terms' ranges
    int first_term
    int end_term
    bint must_differ    # from `least`, and that is all
    bint waiting


cdef class TermSums(Propagator):
    cdef Variables variables
    cdef vector[Term] terms
    cdef vector[Sum] sums
    cdef vector[Entry] entries
    cdef list formulas
    cdef vector[int] term_at     # by position
    cdef vector[int] newcomers   # a hint: positions that were admitted
    cdef vector[int] waiting     # a hint: sums whose terms are to be narrowed
    cdef vector[SetWord] kept
    cdef int64_t started
    cdef bint behind             # it slept through some changes

    cdef bint update(self, Domains domains, Term* term)
    cdef bint measure(self, Domains domains, Term* term)
    cdef bint measure_entries(self, Domains domains, Term* term)
    cdef bint load(self, Domains domains, Term* term)
    cdef bint tighten(self, Domains domains, Term* term, Sum* total)
    cdef bint keep_entries(self, Domains domains, Term* term, int64_t least, int64_t most)
    cdef int64_t value_of(self, const Term* term, const int* chosen)

    @cython.final
    cdef inline bint is_present(self, Domains domains, const Term* term) noexcept:
        for position in range(term.position, term.end_position):
            if domains.is_absent(self.scope[position]):
                return False
        return True

    @cython.final
    cdef inline void wake(self, int number) noexcept:
        self.wants_run = True
        if not self.sums[number].waiting:
            self.sums[number].waiting = True
            self.waiting.push_back(number)


cdef inline bint is_broken(const Sum* total, int64_t low, int64_t high) noexcept:
    """Whether no total from `low` to `high` will do."""
    return low == high == total.least if total.must_differ else low > total.most or high < total.least
