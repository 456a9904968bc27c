"""The time limit and cancellation, looked at by work done so that no loop outruns them."""

from collections.abc import Callable
from time import sleep

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import monotonic

WORK_BETWEEN_LOOKS = cython.declare(cython.int, 20_000)
SECONDS_BETWEEN_TICKS = 0.05


class OutOfTimeError(Exception):
    """The clock stopped while the problem was being built."""


@cython.final
@cython.cclass
class Clock:
    if not cython.compiled:  # for mypy, which cannot read the .pxd
        work: int
        cancelled: bool
        on_tick: Callable[[], bool] | None
        error: BaseException | None

    def __init__(self, seconds: float) -> None:
        self.started = monotonic()
        self.deadline = seconds
        self.next_tick = SECONDS_BETWEEN_TICKS

    @cython.ccall
    def seconds(self) -> cython.double:
        return monotonic() - self.started

    def allow_until(self, seconds: float) -> None:
        """Move the deadline. A stopped clock runs again, if that leaves it time."""
        self.raise_pending()
        self.deadline = seconds
        self.stopped = self.seconds() >= seconds

    def try_spend(self, work: cython.longlong) -> bool:
        """`spend` for Python code."""
        return self.spend(work)

    def spend_or_raise(self, work: cython.longlong) -> None:
        """`spend` for code that builds things, and has nothing to return when time is up."""
        if not self.spend(work):
            self.raise_pending()
            raise OutOfTimeError

    def raise_pending(self) -> None:
        """Compiled loops cannot raise, so an exception (Ctrl-C, say) stops the clock and waits here."""
        error, self.error = self.error, None
        if error is not None:
            raise error

    @cython.cfunc
    def look(self) -> cython.void:
        self.next_look = self.work + WORK_BETWEEN_LOOKS
        if self.stopped:
            return
        try:
            now = self.seconds()
            if now >= self.deadline:
                self.stopped = True
            elif now >= self.next_tick:
                self.tick()
                self.next_tick = self.seconds() + SECONDS_BETWEEN_TICKS
        except BaseException as error:
            self.error = cython.cast(object, error)
            self.stopped = True

    def tick(self) -> None:
        sleep(0)  # lets other threads run
        PyErr_CheckSignals()
        if self.on_tick is not None and not self.cancelled and self.on_tick():
            self.cancelled = self.stopped = True
