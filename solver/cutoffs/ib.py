"""Iterative broadening (Ginsberg and Harvey; Barták and Rudová, figure 3)."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Ib(Policy):
    """With a breadth of 1 this is the plain dive that follows a spent budget."""

    first_breadth: int64_t
    breadth: int64_t

    def __init__(self, breadth: int, widen: bool = False) -> None:
        self.first_breadth = breadth
        self.repeats = self.deepens = widen

    @cython.cfunc
    def begin(self) -> int64_t:
        self.breadth = self.first_breadth
        return 0

    @cython.cfunc
    def deepen(self) -> int64_t:
        self.breadth += 1
        return 0

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return frame.survived < self.breadth
