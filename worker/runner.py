"""A runner is one process of Celery's pool. It runs one job at a time, in a solver process it keeps warm.

A job takes one of the worker's slots for each of its cores. There are as many runners as slots.
"""

import logging
import time
from typing import Literal

from solver.model import limits
from store import queue
from store.database import UNAVAILABLE, Database, first_line
from store.queue import Claim, Room
from store.settings import Settings
from worker.attempt import Attempt
from worker.board import Board, Flag
from worker.solver_process import SolverDied, SolverProcess

log = logging.getLogger(__name__)

# A solver process that holds more than this share of the limit after a job is replaced, so that what one job
# left behind is not counted against the next.
LEFTOVER_SHARE = 0.5
WAIT_SECONDS = 0.1


class Runner:
    def __init__(self, settings: Settings, board: Board) -> None:
        self._settings = settings
        self._board = board
        self._database = Database(settings.database_url.get_secret_value())
        self._solver = SolverProcess()

    def run_queued_jobs(self) -> None:
        """While it waits for slots it stays in its task, so that wake-up messages go to other workers."""
        try:
            while not self._shutting_down():
                if self._solver_is_ready() and not self._run_next():
                    return
        except SolverDied as death:
            log.error("%s It had not yet taken a job.", death)
            self._board.set(Flag.BROKEN)
        except UNAVAILABLE as error:
            log.warning("queued jobs will run when the database is back: %s", first_line(error))

    def _shutting_down(self) -> bool:
        return self._board.is_set(Flag.SHUTTING_DOWN)

    def _solver_is_ready(self) -> bool:
        if not self._solver.alive:
            self._solver.kill()
            self._solver = SolverProcess()
        if ready := self._solver.is_ready(WAIT_SECONDS):
            self._board.set(Flag.PROVEN)
        return ready

    def _run_next(self) -> bool:
        """False when the queue holds nothing for this worker."""
        try:
            if claim := self._claim():
                self._run(claim)
            return claim is not None
        finally:
            self._board.keep(0)

    def _claim(self) -> Claim | None:
        if self._board.take(1):
            with self._database.connect() as connection:
                if (narrow := queue.claim_next(connection)) or not queue.has_wide_jobs(connection):
                    return narrow
            self._board.keep(0)
        with self._board.gathering():
            while not self._shutting_down():
                if (claim := self._claim_with_free_slots()) != "wait":
                    return claim
                time.sleep(WAIT_SECONDS)
        return None

    def _claim_with_free_slots(self) -> Claim | Literal["wait"] | None:
        board = self._board
        if not (free := board.take(board.slots)):
            return "wait"
        with self._database.connect() as connection:
            room = Room(board.worker_id, board.slots, free, limits.current().max_cores)
            claim = queue.claim_within(connection, room)
        board.keep(claim.cores if isinstance(claim, Claim) else 0)
        return claim

    def _run(self, claim: Claim) -> None:
        try:
            Attempt(claim, self._solver, self._database, self._settings, self._shutting_down).run()
        except BaseException:
            self._solver.kill()  # it may be in the middle of the job, which the reaper will requeue
            raise
        if self._solver.resident_mb() > self._settings.max_memory_mb * LEFTOVER_SHARE:
            self._solver.kill()
