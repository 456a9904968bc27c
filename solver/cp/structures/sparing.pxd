from libc.stdint cimport int64_t

from solver.core.domains cimport Domains
from solver.core.variables cimport index_at_least, index_at_most

cdef inline bint remove_sparingly(Domains domains, int variable, int64_t least, int64_t most, bint sparing) noexcept:
    """Remove a range of values. With `sparing`, as in `refresh`, stop short of leaving fewer than two."""
    cdef int low = index_at_least(domains.scales + variable, least)
    cdef int high = index_at_most(domains.scales + variable, most)
    cdef int second
    if sparing:
        if domains.size(variable) <= 2:
            return True
        second = domains.after(variable, domains.low(variable))
        if second >= low:
            high = min(high, domains.before(variable, domains.high(variable)) - 1)
    return domains.remove_range(variable, low, high)
