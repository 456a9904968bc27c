# Python's integer division, on C integers.
from libc.stdint cimport int64_t

cdef inline int64_t floor_divide(int64_t dividend, int64_t divisor) noexcept:
    cdef int64_t quotient = dividend // divisor  # C's: towards zero
    return quotient - 1 if quotient * divisor != dividend and (dividend < 0) != (divisor < 0) else quotient

cdef inline int64_t ceiling_divide(int64_t dividend, int64_t divisor) noexcept:
    return -floor_divide(-dividend, divisor)

cdef inline int64_t modulo(int64_t dividend, int64_t divisor) noexcept:
    cdef int64_t rest = dividend % divisor
    return rest + divisor if rest != 0 and (rest < 0) != (divisor < 0) else rest

cdef inline int64_t magnitude(int64_t value) noexcept:
    return -value if value < 0 else value

cdef extern from *:
    ctypedef long long Wide "__int128"

cdef inline int64_t clamp(Wide value) noexcept:
    """Every value of a valid expression lies within 2^62, so no bound needs to go further."""
    cdef int64_t limit = (<int64_t>1) << 62
    return limit if value > limit else -limit if value < -limit else <int64_t>value

cdef inline int64_t times(int64_t first, int64_t second) noexcept:
    return clamp(<Wide>first * second)

cdef inline int64_t power(int64_t base, int64_t exponent) noexcept:
    cdef int64_t result = 1
    for _ in range(exponent):
        result = times(result, base)
    return result
