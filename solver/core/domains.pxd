from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector
cimport cython

from solver.core.bits cimport bit, bits_from, bits_up_to, has_bit, highest_bit, lowest_bit
from solver.core.clock cimport Clock
from solver.core.variables cimport Scale, Variables, index_at_least, index_at_most, index_of, value_at

# What happened to a domain. FIXED implies BOUNDS, which implies REMOVED.
cdef enum:
    REMOVED = 1
    BOUNDS = 2
    FIXED = 4
    ARCS_ONLY = 8  # no change, but a neighbour was admitted

cdef struct Domain:
    uint64_t bits  # the values left, for a variable of at most 64 declared values
    int size
    int low        # the lowest and highest index left
    int high
    int saved_at   # the level whose trail already holds the earlier state
    int cause      # the constraint behind `events`; -1 for a decision, or for several
    char events    # not yet propagated
    char absent    # set aside: keeps its declared values, and constrains nothing
    char heard     # the events that some constraint on it reacts to

cdef struct SavedDomain:
    Domain domain
    int variable

cdef struct SavedWord:
    uint64_t* place
    uint64_t word

cdef struct Level:
    int domains
    int words
    int fixed

cdef struct Change:
    int variable
    int constraint  # -1 for a decision or an undo
    int source      # the variable whose change the constraint was reacting to; -1 when it ran as a whole


@cython.final
cdef class Domains:
    cdef Variables variables
    cdef Clock clock
    cdef Scale* scales
    cdef vector[Domain] of
    cdef vector[uint64_t*] wide  # the words of a variable with over 64 values, true between low and high; else NULL
    cdef vector[uint64_t] wide_words

    cdef readonly int level
    cdef vector[Level] levels
    cdef vector[SavedDomain] saved_domains
    cdef vector[SavedWord] saved_words

    cdef vector[int] fixed  # the user's variables with one value left, oldest first; the first `fixed_count` count
    cdef int fixed_count
    cdef int fixed_floor    # the lowest `fixed_count` since its one reader, the incumbent, last reset it

    cdef vector[int] queue  # a ring of the variables with events
    cdef unsigned int queue_head, queue_tail, queue_mask
    cdef int actor, source
    cdef bint logging
    cdef vector[Change] changes  # while `logging`; the reader clears it

    cdef void push(self)
    cdef void pop(self)
    cdef void pop_to(self, int level)
    cdef void drop_events(self)
    cdef void admit(self, int variable)

    # Each of these returns False when it would leave no value, and ignores an absent variable.
    cdef bint keep_bits(self, int variable, uint64_t bits)
    cdef bint keep_words(self, int variable, const uint64_t* words)
    cdef bint keep_range(self, int variable, int low, int high)
    cdef bint remove_range(self, int variable, int low, int high)
    cdef bint assign(self, int variable, int index)
    cdef bint drop_bits(self, int variable, int word, uint64_t bits)
    cdef int count_wide(self, int variable, int low, int high)

    cdef inline Domain* edit(self, int variable) noexcept:
        cdef Domain* domain = &self.of[variable]
        if domain.saved_at != self.level:
            self.saved_domains.push_back(SavedDomain(domain[0], variable))
            domain.saved_at = self.level
        return domain

    cdef inline void announce(self, int variable, int events) noexcept:
        cdef Domain* domain = &self.of[variable]
        if domain.size == 1:
            events = REMOVED | BOUNDS | FIXED
            self.fixed[self.fixed_count] = variable
            self.fixed_count += 1
        if self.logging:
            self.changes.push_back(Change(variable, self.actor, self.source))
        if events & domain.heard:
            # Written so that it compiles without branches, which would be hard to predict.
            self.queue[self.queue_tail & self.queue_mask] = variable
            self.queue_tail += 1 if domain.events == 0 else 0
            domain.cause = self.actor | -<int>((domain.events != 0) & (domain.cause != self.actor))
            domain.events |= events

    cdef inline void write(self, int64_t* place, int64_t value) noexcept:
        """Change a propagator's own state, to be undone on backtracking. `place` must not move."""
        self.write_word(<uint64_t*>place, <uint64_t>value)

    cdef inline void write_word(self, uint64_t* place, uint64_t word) noexcept:
        self.saved_words.push_back(SavedWord(place, place[0]))
        place[0] = word

    cdef inline int size(self, int variable) noexcept:
        return self.of[variable].size

    cdef inline int low(self, int variable) noexcept:
        return self.of[variable].low

    cdef inline int high(self, int variable) noexcept:
        return self.of[variable].high

    cdef inline bint is_absent(self, int variable) noexcept:
        return self.of[variable].absent

    cdef inline bint is_fixed(self, int variable) noexcept:
        return self.of[variable].size == 1 and not self.of[variable].absent

    cdef inline int64_t minimum(self, int variable) noexcept:
        return value_at(self.scales + variable, self.of[variable].low)

    cdef inline int64_t maximum(self, int variable) noexcept:
        return value_at(self.scales + variable, self.of[variable].high)

    cdef inline bint is_interval(self, int variable) noexcept:
        return self.maximum(variable) - self.minimum(variable) + 1 == self.of[variable].size

    cdef inline bint has(self, int variable, int index) noexcept:
        cdef Domain* domain = &self.of[variable]
        if index < domain.low or index > domain.high:
            return False
        if self.wide[variable] == NULL:
            return (domain.bits >> index) & 1
        return has_bit(self.wide[variable], index)

    cdef inline bint has_value(self, int variable, int64_t value) noexcept:
        return self.has(variable, index_of(self.scales + variable, value))

    cdef inline int may_have_value(self, int variable, int64_t value) noexcept:
        """1 or 0. Exact for a range within one word, and 1 for any other domain."""
        cdef Scale* scale = self.scales + variable
        if scale.values != NULL or scale.count > 64:
            return 1
        cdef uint64_t index = <uint64_t>value - <uint64_t>scale.first
        return self.of[variable].bits >> (index & 63) & <uint64_t>(index < 64)

    cdef inline uint64_t word(self, int variable, int number) noexcept:
        """The indices left from 64 * number to 64 * number + 63."""
        cdef Domain* domain = &self.of[variable]
        if number < domain.low >> 6 or number > domain.high >> 6:
            return 0
        if self.wide[variable] == NULL:
            return domain.bits
        cdef uint64_t bits = self.wide[variable][number]
        if number == domain.low >> 6:
            bits &= bits_from(domain.low)
        if number == domain.high >> 6:
            bits &= bits_up_to(domain.high)
        return bits

    cdef inline int after(self, int variable, int index) noexcept:
        """The next index left above `index` (-1 to begin); -1 when there is none."""
        if index >= self.of[variable].high:
            return -1
        if index < self.of[variable].low:
            return self.of[variable].low
        index += 1
        if self.wide[variable] == NULL:
            return lowest_bit(self.of[variable].bits & bits_from(index))
        cdef int number = index >> 6
        cdef uint64_t bits = self.wide[variable][number] & bits_from(index)
        while bits == 0:
            number += 1
            self.clock.work += 1
            bits = self.wide[variable][number]
        return (number << 6) + lowest_bit(bits)

    cdef inline int before(self, int variable, int index) noexcept:
        """The next index left below `index`; -1 when there is none."""
        if index <= self.of[variable].low:
            return -1
        if index > self.of[variable].high:
            return self.of[variable].high
        index -= 1
        if self.wide[variable] == NULL:
            return highest_bit(self.of[variable].bits & bits_up_to(index))
        cdef int number = index >> 6
        cdef uint64_t bits = self.wide[variable][number] & bits_up_to(index)
        while bits == 0:
            number -= 1
            self.clock.work += 1
            bits = self.wide[variable][number]
        return (number << 6) + highest_bit(bits)

    cdef inline bint remove(self, int variable, int index) noexcept:
        return not self.has(variable, index) or self.drop_bits(variable, index >> 6, bit(index))

    cdef inline bint remove_value(self, int variable, int64_t value) noexcept:
        return self.remove(variable, index_of(self.scales + variable, value))

    cdef inline bint remove_values(self, int variable, int64_t least, int64_t most) noexcept:
        cdef Scale* scale = self.scales + variable
        return self.remove_range(variable, index_at_least(scale, least), index_at_most(scale, most))

    cdef inline bint assign_value(self, int variable, int64_t value) noexcept:
        return self.assign(variable, index_of(self.scales + variable, value))

    cdef inline bint at_least(self, int variable, int64_t value) noexcept:
        return value <= self.minimum(variable) or self.keep_range(
            variable, index_at_least(self.scales + variable, value), self.of[variable].high)

    cdef inline bint at_most(self, int variable, int64_t value) noexcept:
        return value >= self.maximum(variable) or self.keep_range(
            variable, self.of[variable].low, index_at_most(self.scales + variable, value))
