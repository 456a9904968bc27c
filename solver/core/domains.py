"""The variables' current domains, and the trail that restores them on backtracking."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy
from cython.cimports.solver.core.bits import (
    bit,
    bits_from,
    bits_up_to,
    count_bits,
    highest_bit,
    lowest_bit,
    words_for,
)
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.variables import Variables

# Domains with more values share one full set of words, and get their own only when a hole is made in them.
VERY_WIDE = cython.declare(cython.int, 4096)


@cython.cfunc
def copy_words(words: cython.pointer[uint64_t], count: cython.int, clock: Clock) -> cython.pointer[uint64_t]:
    """Without the memory for it, the result is NULL and the clock is stopped."""
    copy = cython.cast(cython.pointer[uint64_t], malloc(8 * count))
    if copy == cython.NULL:
        clock.error, clock.stopped = MemoryError(), True
    else:
        memcpy(copy, words, 8 * count)
        clock.work += count
    return copy


@cython.final
@cython.cclass
class Domains:
    """Level 0 holds the declared domains with every variable absent; only constants are present."""

    def __init__(self, variables: Variables, clock: Clock) -> None:
        self.variables, self.clock = variables, clock
        self.scales = variables.scales.data()
        total: cython.int = variables.scales.size()
        shared: cython.size_t = 1
        word_count: cython.size_t = 0
        for variable in range(total):
            count = self.scales[variable].count
            if count > VERY_WIDE:
                shared = max(shared, cython.cast(cython.size_t, words_for(count)))
            elif count > 64:
                word_count += words_for(count)
        self.wide_words.assign(shared + word_count, bits_from(0))
        self.wide.resize(total)
        words = self.wide_words.data() + shared
        for variable in range(total):
            count = self.scales[variable].count
            bits: uint64_t = bits_up_to(count - 1) if 0 < count <= 64 else 0
            self.of.push_back(
                Domain(
                    bits, count, 0, count - 1, 0, -1, 0, variable < variables.count, REMOVED | BOUNDS | FIXED
                )
            )
            if count > VERY_WIDE:
                self.wide[variable] = self.wide_words.data()
            elif count > 64:
                self.wide[variable] = words
                words += words_for(count)
        self.fixed.resize(total)
        self.queue.resize(2 ** cython.cast(object, total).bit_length())
        self.queue_mask = self.queue.size() - 1
        self.actor = self.source = -1

    def __dealloc__(self) -> None:
        first = self.wide_words.data()
        for words in self.wide:
            if words < first or words >= first + self.wide_words.size():
                free(words)

    @cython.cfunc
    def push(self) -> cython.void:
        self.levels.push_back(Level(self.saved_domains.size(), self.saved_words.size(), self.fixed_count))
        self.level += 1

    @cython.cfunc
    def pop(self) -> cython.void:
        self.pop_to(self.level - 1)

    @cython.cfunc
    def pop_to(self, level: cython.int) -> cython.void:
        if level >= self.level:
            return
        self.drop_events()
        mark: Level = self.levels[level]
        entry: cython.int
        for entry in range(cython.cast(cython.int, self.saved_domains.size()) - 1, mark.domains - 1, -1):
            saved = cython.address(self.saved_domains[entry])
            self.of[saved.variable] = saved.domain
            self.of[saved.variable].events = 0
            if self.logging:
                self.changes.push_back(Change(saved.variable, -1, -1))
        for entry in range(cython.cast(cython.int, self.saved_words.size()) - 1, mark.words - 1, -1):
            self.saved_words[entry].place[0] = self.saved_words[entry].word
        self.saved_domains.resize(mark.domains)
        self.saved_words.resize(mark.words)
        self.levels.resize(level)
        self.level = level
        self.fixed_count = mark.fixed
        self.fixed_floor = min(self.fixed_floor, mark.fixed)

    @cython.cfunc
    def drop_events(self) -> cython.void:
        while self.queue_head != self.queue_tail:
            self.of[self.queue[self.queue_head & self.queue_mask]].events = 0
            self.queue_head += 1

    @cython.cfunc
    def admit(self, variable: cython.int) -> cython.void:
        """Make an absent variable, which must have a value, take part."""
        self.edit(variable).absent = False
        self.announce(variable, REMOVED | BOUNDS)

    @cython.cfunc
    def keep_bits(self, variable: cython.int, bits: uint64_t) -> cython.bint:
        """For a variable of at most 64 declared values."""
        domain = cython.address(self.of[variable])
        bits &= domain.bits
        if bits == domain.bits or domain.absent:
            return True
        if bits == 0:
            return False
        # This is `edit` and `announce` written out, since the compiler does not inline them.
        if domain.saved_at != self.level:
            self.saved_domains.push_back(SavedDomain(domain[0], variable))
            domain.saved_at = self.level
        if self.logging:
            self.changes.push_back(Change(variable, self.actor, self.source))
        low, high = lowest_bit(bits), highest_bit(bits)
        events: cython.int = REMOVED | (BOUNDS if high - low != domain.high - domain.low else 0)
        domain.bits, domain.size, domain.low, domain.high = bits, count_bits(bits), low, high
        if low == high:
            events |= FIXED
            self.fixed[self.fixed_count] = variable
            self.fixed_count += 1
        if events & domain.heard:
            if domain.events == 0:
                self.queue[self.queue_tail & self.queue_mask] = variable
                self.queue_tail += 1
                domain.cause = self.actor
            elif domain.cause != self.actor:
                domain.cause = -1
            domain.events |= events
        return True

    @cython.cfunc
    def drop_bits(self, variable: cython.int, word: cython.int, bits: uint64_t) -> cython.bint:
        """Remove the indices set in `bits` from one word of the domain."""
        words = self.wide[variable]
        if words == cython.NULL:
            return self.keep_bits(variable, ~bits)
        bits &= self.word(variable, word)
        if bits == 0 or self.of[variable].absent:
            return True
        if count_bits(bits) == self.of[variable].size:
            return False
        if words == self.wide_words.data():
            words = copy_words(words, words_for(self.scales[variable].count), self.clock)
            if words == cython.NULL:
                return False
            self.wide[variable] = words
        domain = self.edit(variable)
        self.write_word(words + word, words[word] & ~bits)
        domain.size -= count_bits(bits)
        events: cython.int = REMOVED
        if not self.has(variable, domain.low):
            domain.low = self.after(variable, domain.low)
            events |= BOUNDS
        if not self.has(variable, domain.high):
            domain.high = self.before(variable, domain.high)
            events |= BOUNDS
        self.announce(variable, events)
        return True

    @cython.cfunc
    def keep_words(self, variable: cython.int, words: cython.pointer[cython.const[uint64_t]]) -> cython.bint:
        """Keep the indices set in `words`, of which only those between the variable's bounds are read."""
        first, last = self.low(variable) >> 6, self.high(variable) >> 6
        self.clock.work += last - first
        word: cython.int
        for word in range(first, last + 1):
            if not self.drop_bits(variable, word, ~words[word]):
                return False
        return True

    @cython.cfunc
    def keep_range(self, variable: cython.int, low: cython.int, high: cython.int) -> cython.bint:
        domain = cython.address(self.of[variable])
        low, high = max(low, domain.low), min(high, domain.high)
        if domain.absent or (low == domain.low and high == domain.high):
            return True
        if low > high:
            return False
        if self.wide[variable] == cython.NULL:
            return self.keep_bits(variable, bits_from(low) & bits_up_to(high))
        low, high = self.after(variable, low - 1), self.before(variable, high + 1)
        if low > high:
            return False
        self.edit(variable)
        # Count whichever is shorter, what stays or what goes.
        if domain.size == domain.high - domain.low + 1:
            domain.size = high - low + 1
        elif 2 * (high - low) < domain.high - domain.low:
            domain.size = self.count_wide(variable, low, high)
        else:
            domain.size -= self.count_wide(variable, domain.low, low - 1)
            domain.size -= self.count_wide(variable, high + 1, domain.high)
        domain.low, domain.high = low, high
        self.announce(variable, REMOVED | BOUNDS)
        return True

    @cython.cfunc
    def count_wide(self, variable: cython.int, low: cython.int, high: cython.int) -> cython.int:
        if low > high:
            return 0
        words = self.wide[variable]
        count = -count_bits(words[low >> 6] & ~bits_from(low)) - count_bits(
            words[high >> 6] & ~bits_up_to(high)
        )
        word: cython.int
        for word in range(low >> 6, (high >> 6) + 1):
            count += count_bits(words[word])
        self.clock.work += (high - low) >> 6
        return count

    @cython.cfunc
    def remove_range(self, variable: cython.int, low: cython.int, high: cython.int) -> cython.bint:
        if low > high:
            return True
        if low <= self.low(variable):
            return self.keep_range(variable, high + 1, self.high(variable))
        if high >= self.high(variable):
            return self.keep_range(variable, self.low(variable), low - 1)
        self.clock.work += (high - low) >> 6
        word: cython.int
        for word in range(low >> 6, (high >> 6) + 1):
            bits: uint64_t = bits_from(low if word == low >> 6 else 0)
            self.drop_bits(variable, word, bits & bits_up_to(high if word == high >> 6 else 63))
        return True

    @cython.cfunc
    def assign(self, variable: cython.int, index: cython.int) -> cython.bint:
        if not self.has(variable, index):
            return self.of[variable].absent
        if self.wide[variable] == cython.NULL:
            return self.keep_bits(variable, bit(index))
        return self.keep_range(variable, index, index)

    # For driving the domains from Python.

    def open_level(self) -> None:
        self.push()

    def return_to(self, level: cython.int) -> None:
        self.pop_to(level)

    def indices(self, variable: cython.int) -> list[int]:
        return [
            index for index in range(self.low(variable), self.high(variable) + 1) if self.has(variable, index)
        ]

    def discard(self, variable: cython.int, indices: list[int]) -> bool:
        for index in indices:
            if not self.remove(variable, index):
                return False
        return True
