from libc.stdint cimport int64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.variables cimport Variables
from solver.local.pairs cimport Pairs
from solver.local.sums cimport Sums
from solver.local.term cimport Change, Charge, Signals, Suggestion, Term

cdef extern from *:
    const double REFUSED "__builtin_inf()"

cdef enum:
    NO_START = -3

cdef struct Watch:
    void* term
    int slot

cdef struct Repricing:
    Charge* charge
    int64_t amount

cdef struct Relief:  # the most that a move could save
    double soft
    double hard

cdef struct Source:  # of a signal that is no variable
    void* term
    int sum

ctypedef Charge* ChargePointer


@cython.final
cdef class State:
    cdef readonly Signals signals
    cdef readonly Pairs pairs
    cdef readonly Sums sums
    cdef Variables variables
    cdef list terms
    cdef vector[vector[Watch]] watches
    cdef vector[Source] sources
    cdef vector[int] levels
    cdef vector[void*] queues
    cdef int queued, top_level
    cdef int64_t stamp
    cdef vector[vector[int]] scopes
    cdef vector[ChargePointer] charges

    # The assignment, as of the last commit.
    cdef readonly int64_t cost, score, clashes
    cdef readonly int changed
    cdef int64_t commits
    cdef vector[ChargePointer] broken, costly
    cdef vector[int] left_out, left_out_places, clashing
    cdef vector[int] starts
    cdef vector[char] required
    cdef vector[int] follows

    # The energy.
    cdef public double hard_weight, score_weight, change_weight
    cdef public bint holds_score
    cdef vector[Relief] reliefs
    cdef Relief wide_relief, sum_relief

    # The move in hand.
    cdef public int most_changes  # a larger move would take too long to price
    cdef int64_t score_shift
    cdef int changed_shift
    cdef vector[Repricing] repricings
    cdef int repricing_count
    cdef double hard_shift

    cdef void enlist(self, Charge* charge, int64_t penalty, int64_t best, double unit)
    cdef double evaluate(self, double limit)
    cdef double measure(self, double limit)
    cdef double run_terms(self, double delta, double relief, double limit)
    cdef double reprice(self, Charge* charge, int64_t amount)
    cdef void publish(self, int signal, int64_t value)
    cdef void enqueue(self, Term term)
    cdef void commit(self)
    cdef void relieve(self, Charge* charge, double shift)
    cdef void note_blank(self, int variable, bint is_blank)
    cdef Suggestion culprit(self, Charge* charge)

    cdef inline void put(self, int variable, int index) noexcept:
        """Add a change to the move in hand. The variable must have another index, and no change yet."""
        cdef int old = self.signals.indices[variable]
        self.pairs.shift(variable, old, index)
        self.signals.changes[self.signals.change_count] = Change(variable, old)
        self.signals.change_count += 1
        self.signals.order[variable] = self.signals.change_count
        self.signals.indices[variable] = index
        if (old | index) < 0 and self.variables.members(self.variables.unit_of[variable])[0] == variable:
            self.score_shift += (1 if old < 0 else -1) * self.variables.unit_weights[self.variables.unit_of[variable]]
        if not self.starts.empty():
            self.changed_shift += (old == self.starts[variable]) - (index == self.starts[variable])

    cdef inline bint change(self, int variable, int index) noexcept:
        """Give an assigned variable a value, unless it may not have it or has changed already."""
        if index == self.signals.indices[variable]:
            return index >= 0
        if self.signals.order[variable] or self.signals.indices[variable] < 0 or not self.pairs.allows(variable, index):
            return False
        self.put(variable, index)
        return True

    cdef inline bint assign(self, int variable, int64_t value) noexcept:
        return self.change(variable, self.signals.index_for(variable, value))

    cdef inline void retract(self) noexcept:
        """Undo `evaluate`, and keep the changes, so that the move can grow."""
        cdef size_t place = self.signals.trail_size
        while place:
            place -= 1
            self.signals.trail[place].place[0] = self.signals.trail[place].old
        self.signals.trail_size = 0

    cdef inline void undo(self) noexcept:
        self.retract()
        cdef int place
        for place in range(self.signals.change_count):
            self.signals.indices[self.signals.changes[place].variable] = self.signals.changes[place].old
            self.signals.order[self.signals.changes[place].variable] = 0
        self.forget()

    cdef inline void forget(self) noexcept:
        self.signals.change_count = self.changed_shift = 0
        self.score_shift = self.pairs.cost_shift = self.pairs.clash_shift = 0

    cdef inline bint is_consistent(self) noexcept:
        return self.clashes == 0 and self.broken.empty()
