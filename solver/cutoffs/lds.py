"""Limited discrepancy search (Harvey and Ginsberg), with ECLiPSe's costs."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Lds(Policy):
    """The budget is what a path may still cost; the k-th surviving value, from 0, costs k.

    Pass d has a budget of d. Its new solutions are those that cost exactly d, but under a random or learning
    order the tree differs from pass to pass, so the old ones are told by their values and not by their cost.
    """

    most: int64_t
    allowed: int64_t

    def __init__(self, most: int | None) -> None:
        self.most = 2**63 - 1 if most is None else most
        self.repeats = self.deepens = True

    @cython.cfunc
    def begin(self) -> int64_t:
        self.allowed = 0
        return 0

    @cython.cfunc
    def deepen(self) -> int64_t:
        self.allowed += 1
        return self.allowed if self.allowed <= self.most else -1

    @cython.cfunc
    def spent(self, budget: int64_t) -> cython.bint:
        return budget == 0

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return frame.survived <= frame.budget

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        return frame.budget - frame.survived
