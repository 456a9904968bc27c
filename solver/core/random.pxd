# SplitMix64 (Steele, Lea and Flood): a seed gives the same numbers on every machine.
from libc.stdint cimport uint64_t

from solver.core.bits cimport leading_zeros

cdef struct Random:
    uint64_t state

cdef inline uint64_t random_word(Random* random) noexcept:
    random.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t mixed = random.state
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
    return mixed ^ (mixed >> 31)

cdef inline int random_below(Random* random, int sides) noexcept:
    """A number from 0 to sides - 1."""
    return <int>(((random_word(random) >> 32) * <uint64_t>sides) >> 32)

cdef inline double random_fraction(Random* random) noexcept:
    return (random_word(random) >> 11) / 9007199254740992.0

cdef inline double random_exponential(Random* random) noexcept:
    """About -log of a fraction, by arithmetic that every machine rounds alike."""
    cdef uint64_t word = random_word(random) | 1
    cdef int zeros = leading_zeros(word)
    return 0.693 * (zeros + 2 - ((word << zeros) >> 11) / 4503599627370496.0)

cdef inline void shuffle(Random* random, int* items, int count) noexcept:
    cdef int last, other
    for last in range(count - 1, 0, -1):
        other = random_below(random, last + 1)
        items[last], items[other] = items[other], items[last]
