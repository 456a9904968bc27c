# Sets of small integers, 64 to a word.
from libc.stdint cimport uint64_t

cdef extern from *:
    int count_bits "__builtin_popcountll" (uint64_t word) noexcept nogil
    int lowest_bit "__builtin_ctzll" (uint64_t word) noexcept nogil
    int leading_zeros "__builtin_clzll" (uint64_t word) noexcept nogil

cdef inline int highest_bit(uint64_t word) noexcept:
    return 63 - leading_zeros(word)

cdef inline uint64_t bit(int index) noexcept:
    return (<uint64_t>1) << (index & 63)

cdef inline uint64_t bits_from(int index) noexcept:
    return (~<uint64_t>0) << (index & 63)

cdef inline uint64_t bits_up_to(int index) noexcept:
    return (~<uint64_t>0) >> (63 - (index & 63))

cdef inline int words_for(int count) noexcept:
    return (count + 63) >> 6

cdef inline bint has_bit(const uint64_t* words, int index) noexcept:
    return (words[index >> 6] >> (index & 63)) & 1

cdef inline void set_bit(uint64_t* words, int index) noexcept:
    words[index >> 6] |= bit(index)

cdef inline void clear_bit(uint64_t* words, int index) noexcept:
    words[index >> 6] &= ~bit(index)
