"""Progressive random broadening (Cazenave, section 4)."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import Random, random_fraction
from cython.cimports.solver.cp.search.policy import Frame, Policy


@cython.final
@cython.cclass
class Prb(Policy):
    """A node tries `breadth` - 1 values, or by chance `breadth`, as at most `wide_nodes` on a path may.

    The budget is how many of those the path has left. The breadth rises until a round cuts nothing off.
    """

    random: Random
    step: int
    variable_count: int64_t
    breadth: int64_t
    wide_nodes: int64_t

    def __init__(self, step: int, variable_count: int, seed: int) -> None:
        self.step, self.variable_count, self.random.state = step, variable_count, seed ^ 0xB20AD
        self.breadth, self.wide_nodes, self.repeats = 2, 1, True

    def next_round(self, search: Any) -> bool:
        if self.wide_nodes + self.step < self.variable_count:
            self.wide_nodes += self.step
        else:
            self.breadth, self.wide_nodes = self.breadth + 1, 1
        return True

    @cython.cfunc
    def begin(self) -> int64_t:
        return self.wide_nodes

    @cython.cfunc
    def open(self, frame: cython.pointer[Frame]) -> cython.void:
        frame.left = self.breadth - 1
        if (
            frame.budget
            and random_fraction(cython.address(self.random)) * self.variable_count <= self.wide_nodes
        ):
            frame.left += 1
            frame.budget -= 1

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        return frame.tried < frame.left

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        return frame.budget
