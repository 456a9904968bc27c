# For filtering that looks at every value. On wide ranges, another constraint can call for it again after each
# value that it removes. So it rests once it has used its allowance, until the search has halved what is left.
from libc.stdint cimport INT64_MAX, int64_t

cdef struct Patience:  # a hint, which does not go back with the search
    int64_t allowance    # in work
    int64_t credit       # what is left of it
    double combinations  # of values, when it was last renewed

cdef inline int64_t credit_at(Patience* patience, double combinations) noexcept:
    """The work that it may do now. The caller takes what it does off `credit`."""
    if combinations < 1e7:
        patience.combinations, patience.credit = 0, INT64_MAX // 2
    elif not patience.combinations / 2 < combinations <= patience.combinations:
        patience.combinations, patience.credit = combinations, patience.allowance
    return patience.credit
