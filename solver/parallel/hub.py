"""The first lane, which runs in the caller's process. Between its own turns it relays all the lanes' news."""

import os
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.context import Context
from solver.model import limits
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import InputWarning, StopReason
from solver.model.strategies import Auto
from solver.model.wording import counted
from solver.parallel.lane import Orders, Signal, options_of_lane
from solver.parallel.link import wait_for_any
from solver.parallel.member import WAIT_SECONDS, Member, Report
from solver.parallel.news import Effort, News, merged
from solver.parallel.processes import LaneProcess, start_lanes

# How long lanes get, beyond the run's grace, to hand in their best: annealing finds it at the very end.
LAST_WORD_SECONDS = 0.25


@dataclass
class Seat:
    """What the hub knows of a lane."""

    process: LaneProcess | None  # None for the first lane
    reports: deque[Report] = field(default_factory=deque)  # those not yet relayed
    held_back: News = field(default_factory=News)  # for it, while it has not read what was sent before
    is_searching: bool = False
    has_ended: bool = False  # no more will come


class Hub(Member):
    """With one lane, it does nothing but run the search."""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.lanes = options.usable_cores() if os.name == "posix" else 1
        self.own_options = options if self.lanes == 1 else options_of_lane(options, 0, self.lanes)
        self._mishaps: list[str] = []
        self._options = options
        self._in_lockstep = options.node_limit is not None
        self._processes: list[LaneProcess] = []
        self._seats = [Seat(None)]
        # The lanes' efforts count only with their news, so that the statistics repeat too.
        self._efforts: dict[int, Effort] = {}
        self._efforts_in_inbox: deque[dict[int, Effort]] = deque()

    def start(self, instance: Instance, propagation: str) -> None:
        if self.lanes == 1:
            return
        orders = Orders(self._options, propagation, self.lanes, time.monotonic())
        try:
            start_lanes(instance, orders, self._processes)
        except OSError as error:
            started = 1 + len(self._processes)
            self._mishaps.append(
                f"only {started} of {self.lanes} processes could be started: {error.strerror}"
            )
        self._seats += map(Seat, self._processes)

    def run(
        self, search: Callable[[Context], StopReason | None], context: Context, grace: float
    ) -> StopReason | None:
        if self.lanes == 1:
            return search(context)
        context.lanes = self.lanes
        self.join(context)
        search(context)
        self._finish(grace)
        if not context.is_optimal():
            return None
        return "exhausted" if context.infeasible else "solved"

    def warnings(self) -> list[InputWarning]:
        asked, details = self._options.cores, self._mishaps
        if self.lanes < asked:
            why = limits.current().describe("max_cores")
            if not isinstance(self._options.strategy, Auto) or self._options.max_solutions != 1:
                why = "only `auto` uses more, and only when one solution is wanted"
            elif os.name != "posix":
                why = "this operating system is not supported for more"
            details = [f"ran on {counted(self.lanes, 'core')}, not {asked:,}: {why}", *details]
        return [InputWarning(pointer="/cores", detail=detail) for detail in details]

    def close(self) -> None:
        """Ends every other lane. May be called again."""
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()
        del self._seats[1:]

    def post(self, report: Report) -> None:
        self._take(self._seats[0], report)

    def pump(self, seconds: float = 0) -> None:
        running = [(seat, seat.process) for seat in self._seats if seat.process and not seat.has_ended]
        if seconds:
            wait_for_any((process.link for _, process in running), seconds)
        for seat, process in running:
            self._read(seat, process)
        while self._can_relay():
            self._relay()
        for seat, process in running:
            process.link.flush()
            if seat.held_back and not process.link.unsent:
                process.link.send(seat.held_back)
                seat.held_back = News()

    def _read(self, seat: Seat, process: LaneProcess) -> None:
        for message in process.link.receive():
            if isinstance(message, str):
                raise RuntimeError(f"a fault in Cutoff, on another core:\n{message}")
            if message is Signal.SEARCHING:
                seat.is_searching = True
            else:
                self._take(seat, message)
        if not (process.link.is_open or seat.has_ended):
            seat.has_ended = True
            if status := process.wait():
                how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
                self._mishaps.append(f"one of the {self.lanes} processes {how}; the others went on")

    def _take(self, seat: Seat, report: Report) -> None:
        seat.reports.append(report)
        seat.has_ended = report.is_last

    def _can_relay(self) -> bool:
        is_round_whole = all(seat.reports or seat.has_ended for seat in self._seats)
        return any(seat.reports for seat in self._seats) and (is_round_whole or not self._in_lockstep)

    def _relay(self) -> None:
        reports = {lane: seat.reports.popleft() for lane, seat in enumerate(self._seats) if seat.reports}
        news = merged(report.news for report in reports.values())
        self.inbox.append(news)
        self._efforts_in_inbox.append({lane: report.effort for lane, report in reports.items() if lane})
        for seat in self._seats:
            if seat.process is None or seat.has_ended:
                continue
            if self._in_lockstep:
                seat.process.link.send(news)
            else:
                seat.held_back = merged([seat.held_back, news])

    def absorb_next(self) -> None:
        super().absorb_next()
        self._efforts |= self._efforts_in_inbox.popleft()

    def absorb_all(self) -> None:
        super().absorb_all()
        while self._efforts_in_inbox:
            self._efforts |= self._efforts_in_inbox.popleft()

    def _finish(self, grace: float) -> None:
        """After the first lane's search: takes what the others still find, ends them, and adds up steps."""
        context = self.context
        self.post_last()
        self.pump()
        while not context.is_optimal() and self.wait(lambda: bool(self.inbox) or self._have_all_ended()):
            if not self.inbox:
                break
            self.absorb_next()
        if context.clock.stopped and not context.is_optimal():
            context.clock.raise_pending()
            self._take_last_words(time.monotonic() + grace + LAST_WORD_SECONDS)
        self.close()
        self._add_efforts()

    def _have_all_ended(self) -> bool:
        return all(seat.has_ended for seat in self._seats)

    def _take_last_words(self, until: float) -> None:
        """A lane that is still building has none."""
        self._in_lockstep = False
        for seat in self._seats:
            if seat.process is not None and not seat.has_ended:
                seat.process.link.send(Signal.STOP)
        self.pump()
        while (
            any(seat.is_searching and not seat.has_ended for seat in self._seats) and time.monotonic() < until
        ):
            self.pump(WAIT_SECONDS)
        self.absorb_all()

    def _add_efforts(self) -> None:
        statistics = self.context.statistics
        for effort in self._efforts.values():
            statistics.nodes += effort.nodes
            statistics.failures += effort.failures
            statistics.backtracks += effort.backtracks
            statistics.restarts += effort.restarts
            statistics.checks += effort.checks
            statistics.max_depth = max(statistics.max_depth, effort.max_depth)
        if self._options.node_limit is not None:
            statistics.limit = self._options.node_limit
