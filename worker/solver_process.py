"""A runner's handle on its solver process."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe

import psutil

from store.queue import Claim
from worker.messages import Ready, Report, Stop

# Finding a process's children means reading every process on the machine.
SECONDS_BETWEEN_CENSUSES = 0.25


class SolverDied(Exception):
    pass


class SolverProcess:
    def __init__(self) -> None:
        self._link, theirs = Pipe()
        # -P keeps a folder named `solver` in the working directory from being imported instead of ours.
        command = [sys.executable, "-P", "-m", "worker.solving", str(theirs.fileno())]
        # In a process group of its own, which takes in the other processes of a job on several cores.
        self._process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], process_group=0
        )
        theirs.close()
        self._ready = False
        self._family: list[psutil.Process] = []
        self._next_census = 0.0

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def resident_mb(self) -> float:
        try:
            return float(psutil.Process(self._process.pid).memory_info().rss) / 2**20
        except psutil.Error:
            return 0

    def family_mb(self, limit: float) -> float:
        """The memory of the solver and its children. Above `limit`, pages that they share count only once."""
        with suppress(psutil.Error):
            if time.monotonic() >= self._next_census:
                self._next_census = time.monotonic() + SECONDS_BETWEEN_CENSUSES
                solver = psutil.Process(self._process.pid)
                self._family = [solver, *solver.children()]
        roughly = total_mb(self._family, lambda process: process.memory_info().rss)
        return roughly if roughly <= limit else total_mb(self._family, proportional_bytes)

    def is_ready(self, timeout: float) -> bool:
        """Raises SolverDied."""
        self._ready = self._ready or isinstance(self.receive(timeout), Ready)
        return self._ready

    def send(self, message: Claim | bytes | Stop) -> None:
        with suppress(OSError):  # if it has died, the next `receive` says how
            self._link.send(message)

    def receive(self, timeout: float) -> Report | None:
        try:
            return self._link.recv() if self._link.poll(timeout) else None
        except (EOFError, OSError):
            raise SolverDied(describe_exit(self._process.wait())) from None

    def kill(self) -> None:
        if self._link.closed:
            return
        with suppress(ProcessLookupError, PermissionError):  # macOS raises the second for a zombie
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._link.close()


def total_mb(processes: list[psutil.Process], measure: Callable[[psutil.Process], int]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += measure(process)
    return total / 2**20


def proportional_bytes(process: psutil.Process) -> int:
    return int(process.memory_full_info().pss if psutil.LINUX else process.memory_info().rss)


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"The solver process exited with status {code}."
    hint = ", as happens when the machine runs out of memory" if code == -signal.SIGKILL else ""
    return f"The solver process was killed by {signal.Signals(-code).name}{hint}."
