"""Depth-bounded discrepancy search (Walsh)."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy

SEEN_BEFORE = cython.declare(int64_t, -1)


@cython.final
@cython.cclass
class Dds(Policy):
    """Round k takes any value above level k, any but the first at level k, and only the first below it.

    The budget counts the levels down to level k.
    """

    most: object
    depth: int64_t

    def __init__(self, most: int | None) -> None:
        self.most, self.repeats = most, True

    def next_round(self, search: Any) -> bool:
        self.depth += 1
        return self.most is None or self.depth <= self.most

    @cython.cfunc
    def begin(self) -> int64_t:
        return self.depth

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return frame.budget > 0 or (frame.budget == 0 and frame.survived == 0)

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        if frame.budget == 1 and frame.survived == 0:
            return SEEN_BEFORE
        return max(frame.budget - 1, 0)
