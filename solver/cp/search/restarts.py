"""Rapid randomised restarts (Gomes, Selman and Kautz)."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.cp.search.policy import Frame, Policy

GROWTH = 1.5


def luby(run: int) -> int:
    """The run-th term, from 1, of 1 1 2 1 1 2 4 ... (Luby, Sinclair and Zuckerman)."""
    while run & (run + 1):
        run -= 2 ** (run.bit_length() - 1) - 1
    return (run + 1) // 2


@cython.final
@cython.cclass
class Restarts(Policy):
    """Ends each round after its allowance of failures."""

    schedule: str
    base: int
    rounds: int
    allowance: int64_t
    failures: int64_t

    def __init__(self, schedule: str, base: int, binary: bool = False) -> None:
        self.schedule, self.base, self.binary = schedule, base, binary
        self.allowance, self.rounds, self.repeats = base, 1, True

    def next_round(self, search: Any) -> bool:
        self.rounds += 1
        if self.schedule == "luby":
            self.allowance = min(self.base * luby(self.rounds), 2**62)
        elif self.schedule == "geometric":
            self.allowance = min(int(self.allowance * GROWTH) + 1, 2**62)
        return True

    @cython.cfunc
    def begin(self) -> int64_t:
        self.failures = 0
        return 0

    @cython.cfunc
    def failed(self, frame: cython.pointer[Frame]) -> cython.void:
        self.failures += 1
        self.round_over = self.failures > self.allowance
