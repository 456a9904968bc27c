"""What the driver asks of a cutoff. The base class cuts nothing off: it is the complete search."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t


@cython.cclass
class Policy:
    """Each node gets a budget from its parent. Where that is spent, the subtree goes to `then`.

    binary      branch on x = v and x != v, not on each value.
    repeats     a later round may reach a solution that an earlier one reported.
    deepens     it may make several passes over the subtree that it was given.
    round_over  set it to end the round at once.
    """

    def __init__(self, binary: bool = False) -> None:
        self.binary = binary

    def next_round(self, search: Any) -> bool:
        """A round has cut something off. Prepare another from the root, or return False."""
        return False

    @cython.cfunc
    def begin(self) -> int64_t:
        """The budget at the root, or of a subtree that is handed over."""
        return 0

    @cython.cfunc
    def spent(self, budget: int64_t) -> cython.bint:
        return False

    @cython.cfunc
    def open(self, frame: cython.pointer[Frame]) -> cython.void:
        """A variable was chosen at a new node."""

    @cython.cfunc
    def allows(self, frame: cython.pointer[Frame]) -> cython.bint:
        """Whether the node may try another value."""
        return True

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        """The value survived propagation. Returns the child's budget."""
        return 0

    @cython.cfunc
    def failed(self, frame: cython.pointer[Frame]) -> cython.void:
        """The value failed in propagation."""

    @cython.cfunc
    def retreat(self, frame: cython.pointer[Frame]) -> cython.void:
        """The search came back up to one of this policy's nodes."""

    @cython.cfunc
    def deepen(self) -> int64_t:
        """A pass over the subtree has cut something off. Returns the budget of another, or -1."""
        return -1
