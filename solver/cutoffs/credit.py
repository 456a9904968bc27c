"""Credit search (Barták and Rudová, figure 2; halving as in ECLiPSe)."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Credit(Policy):
    credit: int64_t
    halve: cython.bint

    def __init__(self, credit: int, halve: bool) -> None:
        self.credit, self.halve = credit, halve

    @cython.cfunc
    def begin(self) -> int64_t:
        return self.credit

    @cython.cfunc
    def spent(self, budget: int64_t) -> cython.bint:
        return budget == 1

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return frame.left > 0

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        share: int64_t = frame.left - frame.left // 2
        if not self.halve:
            share = frame.budget // frame.size + (1 if frame.survived < frame.budget % frame.size else 0)
        frame.left -= share
        return share
