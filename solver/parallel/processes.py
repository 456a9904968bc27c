"""Starts lanes, and ends them.

`multiprocessing` is not used: it refuses children to a daemonic process, such as a Celery worker's, and when
it spawns it runs the caller's main module again.
"""

import gc
import os
import pickle
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO
from weakref import WeakSet

from solver.model.instance import Instance
from solver.parallel.lane import Orders, run_lane
from solver.parallel.link import Link

# Threads that never hold a lock which a lane would need.
HARMLESS_THREADS: WeakSet[threading.Thread] = WeakSet()
SPAWNED = "from solver.parallel.lane import run_spawned; run_spawned()"


class LaneProcess:
    def __init__(self, end: socket.socket, pid: int, popen: subprocess.Popen[bytes] | None = None) -> None:
        self.link = Link(end)
        self._pid, self._popen = pid, popen
        self._status: int | None = None

    def kill(self) -> None:
        if self._status is None:
            with suppress(ProcessLookupError, PermissionError):
                os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> int:
        """Its exit status, or the number of the signal that ended it, negated."""
        if self._status is None:
            self._status = 0
            with suppress(ChildProcessError):  # the caller has its children reaped by itself
                self._status = (
                    self._popen.wait()
                    if self._popen
                    else os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
                )
            self.link.socket.close()
        return self._status


def can_fork() -> bool:
    """Forking is quicker, but a lock that another thread holds would stay locked in the child."""
    others = set(threading.enumerate()) - {threading.current_thread(), *HARMLESS_THREADS}
    return sys.platform == "linux" and not others


@contextmanager
def stop_signals_blocked() -> Iterator[None]:
    """Lanes inherit this for good. Ctrl-C is for the first lane, which asks for their best and ends them."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def start_lanes(instance: Instance, orders: Orders, started: list[LaneProcess]) -> None:
    """Adds them to `started` one by one, so that the caller can end them whatever is raised here."""
    with ExitStack() as stack:
        work = None
        if not can_fork():
            work = stack.enter_context(tempfile.TemporaryFile())
            pickle.dump((instance.to_data(), orders), work, pickle.HIGHEST_PROTOCOL)
            work.flush()
        for number in range(1, orders.lanes):
            ours, theirs = socket.socketpair()
            with theirs, stop_signals_blocked():
                if work is None:
                    started.append(LaneProcess(ours, fork(theirs, instance, orders, number)))
                else:
                    popen = spawn(theirs, work, number)
                    started.append(LaneProcess(ours, popen.pid, popen))


def fork(end: socket.socket, instance: Instance, orders: Orders, number: int) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads: see can_fork
        if pid := os.fork():
            return pid
    try:
        gc.freeze()  # or a collection would copy the parent's memory, and run its finalizers
        with open(os.devnull) as nothing:
            # A copy of another's socket would keep it open. Its number stays taken, for its owner.
            for descriptor in set(map(int, os.listdir("/proc/self/fd"))) - {0, 1, 2, end.fileno()}:
                os.dup2(nothing.fileno(), descriptor)
        run_lane(end, instance, orders, number)
    finally:
        os._exit(1)


def spawn(end: socket.socket, work: IO[bytes], number: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", SPAWNED, str(end.fileno()), str(number)],
        stdin=work,
        pass_fds=[end.fileno()],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )
