# A sparse set of a variable's indices: its nonzero words, in rising order, from `first` up to `end`.
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from solver.core.bits cimport bit, count_bits
from solver.core.domains cimport Domains

cdef struct SetWord:
    uint64_t bits
    int word

cdef inline void append_bits(vector[SetWord]* words, size_t first, int word, uint64_t bits) noexcept:
    """Add to the set that ends `words`. No word of it may come after this one."""
    if words.size() == first or words.back().word != word:
        words.push_back(SetWord(0, word))
    words.back().bits = words.back().bits | bits

cdef inline bint set_has(const SetWord* first, const SetWord* end, int index) noexcept:
    while first != end and first.word < index >> 6:
        first += 1
    return first != end and first.word == index >> 6 and first.bits & bit(index) != 0

cdef inline int count_in_set(Domains domains, int variable, const SetWord* first, const SetWord* end) noexcept:
    cdef int count = 0
    domains.clock.work += end - first
    while first != end:
        count += count_bits(domains.word(variable, first.word) & first.bits)
        first += 1
    return count

cdef inline bint remove_set(Domains domains, int variable, const SetWord* first, const SetWord* end) noexcept:
    domains.clock.work += 1 + (end - first)
    while first != end:
        if not domains.drop_bits(variable, first.word, first.bits):
            return False
        first += 1
    return True

cdef inline bint keep_set(Domains domains, int variable, const SetWord* first, const SetWord* end) noexcept:
    cdef int start = 0
    domains.clock.work += 1 + (end - first)
    while first != end:
        if not domains.remove_range(variable, start, 64 * first.word - 1):
            return False
        if not domains.drop_bits(variable, first.word, ~first.bits):
            return False
        start = 64 * (first.word + 1)
        first += 1
    return domains.remove_range(variable, start, domains.high(variable))
