from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from solver.core.domains cimport Domains
from solver.cutoffs.best_first.conflict_sets cimport ConflictSets, Conflict
from solver.cp.search.driver cimport Search
from solver.cp.search.policy cimport Policy, Frame
from solver.cutoffs.best_first.unimportant cimport Unimportant

cdef struct Note:  # on the frame at the same depth
    Conflict conflict  # why the branches tried so far hold no solution
    int variable
    int events         # how many there were when the frame opened
    bint explained     # the conflict set also says why the variable had no other values
    bint jumped        # the conflict set holds whatever value the variable takes
    bint has_child     # the current branch opened a frame


cdef class Backjumping(Policy):
    cdef Search search
    cdef Domains domains
    cdef Policy inner
    cdef ConflictSets causes
    cdef Unimportant unimportant
    cdef vector[Note] notes
    cdef bint lists_values
    cdef vector[int] values

    cdef vector[char] breaks_symmetry
    cdef vector[int64_t] codes  # rising: the values that have a like
    cdef vector[int] classes
    cdef vector[int64_t] uses   # trailed: a decision on the path has taken the value
    cdef vector[int64_t] class_met_at
    cdef int64_t frames_opened

    cdef void note_frame(self, int variable)
    cdef int place_of(self, int variable, int index)
    cdef void log_decision(self, Frame* frame)
    cdef void explain_domain(self, int depth)
