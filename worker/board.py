"""What the processes of one worker share: which of its slots are taken, and whether it can run jobs.

Slots are record locks on a file with no name, so the kernel frees those of a process that dies.
"""

import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from billiard.reduction import DupFd

from store.ids import new_id


class Flag(IntEnum):
    """Each is a byte of the file, and is never cleared."""

    PROVEN = 0  # a message from the broker has reached a pool process whose solver is ready
    BROKEN = 1  # a solver process died while it was starting
    SHUTTING_DOWN = 2


GATHERING = len(Flag)
FIRST_SLOT = GATHERING + 1


class Board:
    def __init__(self, worker_id: str, slots: int, descriptor: int) -> None:
        self.worker_id = worker_id
        self.slots = slots
        self._descriptor = descriptor
        self._held: list[int] = []  # by this process

    def __reduce__(self) -> tuple[Any, ...]:
        """For pool processes that are spawned, not forked."""
        return reopen_board, (self.worker_id, self.slots, DupFd(self._descriptor))

    def set(self, flag: Flag) -> None:
        os.pwrite(self._descriptor, b"\1", flag)

    def is_set(self, flag: Flag) -> bool:
        return os.pread(self._descriptor, 1, flag) == b"\1"

    def take(self, most: int) -> int:
        """Takes free slots for this process, which holds none. Gives how many."""
        for slot in range(FIRST_SLOT, FIRST_SLOT + self.slots):
            if len(self._held) < most and self._try_lock(slot, 1):
                self._held.append(slot)
        return len(self._held)

    def keep(self, count: int) -> None:
        """Frees this process's other slots."""
        while len(self._held) > count:
            fcntl.lockf(self._descriptor, fcntl.LOCK_UN, 1, self._held.pop())

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """One process at a time gathers slots, or two could each get half of what a job needs."""
        fcntl.lockf(self._descriptor, fcntl.LOCK_EX, 1, GATHERING)
        try:
            yield
        finally:
            fcntl.lockf(self._descriptor, fcntl.LOCK_UN, 1, GATHERING)

    def close_if_idle(self) -> bool:
        """Takes every slot for good, if all are free."""
        return self._try_lock(FIRST_SLOT, self.slots)

    def _try_lock(self, start: int, length: int) -> bool:
        try:
            fcntl.lockf(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, length, start)
        except (BlockingIOError, PermissionError):
            return False
        return True


def new_board(slots: int) -> Board:
    if hasattr(os, "memfd_create"):  # needs no folder that can be written to
        return Board(new_id(), slots, os.memfd_create("cutoff-slots"))
    with tempfile.TemporaryFile() as file:
        return Board(new_id(), slots, os.dup(file.fileno()))


def reopen_board(worker_id: str, slots: int, inherited: Any) -> Board:
    return Board(worker_id, slots, inherited.detach())
