"""Bounded backtrack search (Harvey), counted as in ECLiPSe."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Bbs(Policy):
    """A retreat is one backtrack, however many levels it climbs. Each subtree gets a fresh allowance."""

    limit: int64_t
    backtracks: int64_t
    climbing: cython.bint

    def __init__(self, limit: int) -> None:
        self.limit = limit

    @cython.cfunc
    def begin(self) -> int64_t:
        self.backtracks = 0
        return 0

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return self.backtracks <= self.limit

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        self.climbing = False
        return 0

    @cython.cfunc
    def retreat(self, frame: cython.pointer[Frame]) -> cython.void:
        if not self.climbing:
            self.backtracks += 1
        self.climbing = True
