"""A lane's part in the exchange, which is the same in the first lane and in the others.

Without a `node_limit`, a lane sends news when it has some and takes what has come, and never waits. With
one, it goes in lockstep, so that the run repeats: it reports once in each round, which is a fixed count of
work, and then takes the merged news of the round before, waiting for it if need be.
"""

import weakref
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from solver.context import Context
from solver.parallel.news import Effort, News, Reporter, merged

LEAST_ROUND_WORK = 4_000_000
ROUNDS_SO_FAR = 20  # rounds grow with the run, to about this share of it
WAIT_SECONDS = 0.02


class Report(NamedTuple):
    """From a lane to the hub."""

    news: News
    effort: Effort
    is_last: bool = False


class Member(ABC):
    def __init__(self) -> None:
        self.inbox: deque[News] = deque()

    @abstractmethod
    def post(self, report: Report) -> None: ...

    @abstractmethod
    def pump(self, seconds: float = 0) -> None:
        """Move messages on, after waiting up to so long for one to move."""

    def join(self, context: Context) -> None:
        self.context, self.reporter = context, Reporter(context)
        self._began = context.clock.work
        self._round_ends_at = LEAST_ROUND_WORK
        self._rounds_ahead = 0  # reported, and not yet heard back
        # Held weakly: with a cycle, the engine's memory would wait for the garbage collector.
        member, is_free = weakref.proxy(self), context.options.node_limit is None
        context.exchange = lambda: member._exchange_freely() if is_free else member._keep_in_step()

    def _exchange_freely(self) -> None:
        if news := self.reporter.collect():
            self.post(Report(news, self.reporter.effort()))
        self.pump()
        self.absorb_all()

    def _keep_in_step(self) -> None:
        while self.context.clock.work - self._began >= self._round_ends_at:
            self.post(Report(self.reporter.collect(), self.reporter.effort()))
            self._round_ends_at += max(LEAST_ROUND_WORK, self._round_ends_at // ROUNDS_SO_FAR)
            self._rounds_ahead += 1
        self.pump()
        while (
            self._rounds_ahead > 1 and not self.context.is_optimal() and self.wait(lambda: bool(self.inbox))
        ):
            self.absorb_next()
            self._rounds_ahead -= 1

    def absorb_next(self) -> None:
        self.reporter.absorb(self.inbox.popleft())

    def absorb_all(self) -> None:
        if self.inbox:
            self.reporter.absorb(merged(self.inbox))
            self.inbox.clear()

    def wait(self, is_ready: Callable[[], bool]) -> bool:
        """False if the clock stops first. Waiting is no work, but heeds the time limit and the watcher."""
        clock = self.context.clock
        next_tick = clock.seconds() + WAIT_SECONDS
        while not is_ready() and not clock.stopped:
            self.pump(WAIT_SECONDS)
            if clock.seconds() >= next_tick:
                clock.tick()
                next_tick = clock.seconds() + WAIT_SECONDS
            if not clock.stopped:
                clock.allow_until(self.context.options.time_limit)
        return is_ready()

    def post_last(self) -> None:
        self.post(Report(self.reporter.collect(), self.reporter.effort(), is_last=True))
