cpdef enum Finish:  # what is done about the hard constraints that a move breaks
    NOTHING
    MEND
    EVICT

cpdef enum Focus:  # where a move starts
    ANYWHERE
    AT_BROKEN
    AT_COSTLY
    AT_LEFT_OUT
    AT_STALE
