# The values that two variables have in common, a word at a time.
from libc.stdint cimport int64_t, uint64_t

from solver.core.bits cimport bit, count_bits, lowest_bit
from solver.core.domains cimport Domains
from solver.core.variables cimport Scale, value_at

cdef inline uint64_t shared_bits(Domains domains, int variable, int word, int other) noexcept:
    """The indices in one word of a variable's domain whose values the other variable has too."""
    cdef uint64_t bits = domains.word(variable, word), left = bits
    cdef Scale* scale = domains.scales + variable
    cdef int64_t start = scale.first + 64 * word - domains.scales[other].first
    if domains.variables.kinds[variable] == domains.variables.kinds[other]:
        return bits & domains.word(other, word)
    if scale.values == NULL and domains.scales[other].values == NULL:
        if not -64 < start < domains.scales[other].count:
            return 0
        return bits & (
            domains.word(other, start >> 6) >> (start & 63)
            | domains.word(other, (start >> 6) + 1) << 1 << (63 - (start & 63)))
    domains.clock.work += count_bits(bits)
    while left:
        if not domains.has_value(other, value_at(scale, 64 * word + lowest_bit(left))):
            bits &= ~bit(lowest_bit(left))
        left &= left - 1
    return bits

cdef inline bint keep_shared(Domains domains, int variable, int other) noexcept:
    cdef int word
    if not domains.at_least(variable, domains.minimum(other)) or not domains.at_most(variable, domains.maximum(other)):
        return False
    if domains.is_interval(other):
        return True
    for word in range(domains.low(variable) >> 6, (domains.high(variable) >> 6) + 1):
        domains.clock.work += 2
        if not domains.drop_bits(variable, word, ~shared_bits(domains, variable, word, other)):
            return False
    return True
