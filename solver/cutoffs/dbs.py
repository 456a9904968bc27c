"""Depth-bounded search (Barták and Rudová, figure 1)."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Dbs(Policy):
    """The budget is the number of levels still to be searched in full."""

    depth: int64_t

    def __init__(self, depth: int) -> None:
        self.depth = depth

    @cython.cfunc
    def begin(self) -> int64_t:
        return self.depth

    @cython.cfunc
    def spent(self, budget: int64_t) -> cython.bint:
        return budget < 1

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        return frame.budget - 1
