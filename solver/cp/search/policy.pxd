from libc.stdint cimport int64_t

# An open node of the search tree.
cdef struct Frame:
    void* policy
    int64_t budget  # what the policy gave this node: depth, credit, discrepancies...
    int64_t left    # the policy's own count within the node; starts at `budget`
    int variable
    int index       # the value now being tried
    int size        # branches in all
    int tried       # branches tried before this one
    int survived    # those of them that survived propagation
    # The value order's own.
    int hint
    int cursor
    int listed_from
    int listed_to


cdef class Policy:
    cdef public Policy then
    cdef readonly bint binary
    cdef public bint repeats
    cdef bint deepens
    cdef bint round_over

    cdef int64_t begin(self)
    cdef bint spent(self, int64_t budget)
    cdef void open(self, Frame* frame)
    cdef bint allows(self, Frame* frame)
    cdef int64_t descend(self, Frame* frame)
    cdef void failed(self, Frame* frame)
    cdef void retreat(self, Frame* frame)
    cdef int64_t deepen(self)
