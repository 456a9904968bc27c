"""One attempt at one job: keeps its lease, watches its solver process, and records how it ended.

None of this runs in the solver's process, so a solver that is stuck in native code or parsing a huge instance
still has its heartbeat, its memory limit and its cancel button.
"""

import logging
import math
import time
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection

from store import queue
from store.database import UNAVAILABLE, Database
from store.instances import get_content
from store.queue import Claim
from store.results import PackedResult, still_running
from store.settings import Settings
from worker.messages import Done, Failed, Improved, NeedInstance, Started, Stop
from worker.solver_process import SolverDied, SolverProcess

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

LOOK_SECONDS = 0.05
BEAT_SECONDS = 0.2
# How long a solver gets to hand in its result: after a cancel, at shutdown, and past its time limit.
CANCEL_GRACE = 10
SHUTDOWN_GRACE = 2
OVERRUN_GRACE = 120


class Attempt:
    def __init__(
        self,
        claim: Claim,
        solver: SolverProcess,
        database: Database,
        settings: Settings,
        shutting_down: Callable[[], bool],
    ) -> None:
        self._claim = claim
        self._solver = solver
        self._database = database
        self._settings = settings
        self._shutting_down = shutting_down
        self._unsaved: PackedResult | None = None
        self._searching = False
        self._cancelled = False
        self._stop_by = math.inf
        self._overrun_at = math.inf
        self._next_beat = time.monotonic() + BEAT_SECONDS
        self._next_look = time.monotonic() + LOOK_SECONDS

    def run(self) -> None:
        log.info("job %s: attempt %d started", self._claim.id, self._claim.attempt)
        self._solver.send(self._claim)
        try:
            while not (self._take_report() or self._supervise()):
                pass
        except SolverDied as death:
            self._abandon(queue.retry, str(death))

    def _take_report(self) -> bool:
        """True when the attempt is over."""
        match self._solver.receive(LOOK_SECONDS):
            case NeedInstance():
                content = self._insist(get_content, self._claim.owner, self._claim.instance_id)
                if content is None:  # deleted, together with this job
                    return self._abandon(queue.hand_back)
                self._solver.send(content)
            case Started(time_limit):
                self._searching = True
                self._overrun_at = time.monotonic() + time_limit + OVERRUN_GRACE
            case Improved(result):
                self._unsaved = result
                self._next_beat = 0
            case Done(result, interrupted):
                if interrupted and not self._cancelled:
                    self._unsaved = still_running(result)
                    return self._abandon(queue.hand_back)
                self._finish(result, interrupted)
                return True
            case Failed(cause):
                return self._abandon(queue.fail, cause)
        return False

    def _supervise(self) -> bool:
        """True when the attempt is over."""
        now = time.monotonic()
        if now >= self._next_look:
            self._next_look = now + LOOK_SECONDS / 2
            limit = self._settings.max_memory_mb
            used = self._solver.resident_mb() if self._claim.cores == 1 else self._solver.family_mb(limit)
            if used > limit:
                cause = (
                    f"The job took {used:.0f} MB of memory; the limit is {limit} MB (CUTOFF_MAX_MEMORY_MB)."
                )
                return self._abandon(queue.fail, cause)
        if now >= self._next_beat and not self._beat():
            return self._abandon(queue.hand_back)
        if self._shutting_down():
            self._ask_to_stop(SHUTDOWN_GRACE)
        if time.monotonic() >= self._stop_by:
            return self._abandon(queue.hand_back)
        if now >= self._overrun_at:
            return self._abandon(queue.retry, f"The solver ran {OVERRUN_GRACE} s past its time limit.")
        return False

    def _beat(self) -> bool:
        """False when the job is no longer ours. While Postgres is away, the search goes on."""
        try:
            with self._database.connect() as connection:
                standing = queue.beat(connection, self._claim, self._unsaved)
        except UNAVAILABLE:
            return True
        finally:
            self._next_beat = time.monotonic() + BEAT_SECONDS
        self._unsaved = None
        if standing == "cancelled":
            self._cancelled = True
            self._ask_to_stop(CANCEL_GRACE)
        return standing != "lost"

    def _ask_to_stop(self, grace: float) -> None:
        if self._stop_by == math.inf:
            self._solver.send(Stop())
        # Before the search has begun there is no result to wait for.
        self._stop_by = min(self._stop_by, time.monotonic() + (grace if self._searching else 0))

    def _finish(self, result: PackedResult, interrupted: bool) -> None:
        accepted = self._insist(queue.finish, self._claim, result, "cancelled" if interrupted else "finished")
        self._log_end(("cancelled" if interrupted else "finished") if accepted else None)

    def _abandon(self, release: Callable[..., str | None], *cause: str) -> bool:
        """Ends the solver process, saves its last report, and lets go of the job."""
        self._solver.kill()
        if self._unsaved is not None:
            self._insist(queue.beat, self._claim, self._unsaved)
        self._log_end(self._insist(release, self._claim, *cause), *cause)
        return True

    def _log_end(self, status: str | None, cause: str = "") -> None:
        if status is None:
            log.info("job %s: no longer this worker's; its result is dropped", self._claim.id)
        elif cause:
            log.warning("job %s: %s. %s", self._claim.id, status, cause)
        else:
            log.info("job %s: %s", self._claim.id, status)

    def _insist(self, query: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Waits out a database outage rather than lose a result."""
        while True:
            try:
                with self._database.connect() as connection:
                    return query(connection, *args, **kwargs)
            except UNAVAILABLE:
                time.sleep(BEAT_SECONDS)
