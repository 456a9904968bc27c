"""What every worker does beside its jobs. They need no leader: each round is safe beside any other."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy import Connection

from store import workers
from store.announcements import forget_old_changes
from store.broker import MOST_UNREAD, Waker
from store.database import UNAVAILABLE, Database, first_line
from store.experiments import close_ended
from store.queue import count_waiting, release_expired
from store.retention import prune
from store.settings import Settings
from store.webhooks import forget_old_deliveries
from worker.board import Board, Flag

log = logging.getLogger(__name__)

REAPING_SECONDS = 0.5
TIDYING_SECONDS = 60
PRUNING_SECONDS = 3600


@dataclass
class Upkeep:
    settings: Settings
    database: Database
    board: Board
    waker: Waker
    _next_pruning = 0.0

    def reap_forever(self) -> None:
        """Shows that this worker lives, requeues the jobs of silent ones, and makes up for lost messages."""
        repeat(self.reap, self.database, REAPING_SECONDS)

    def tidy_forever(self) -> None:
        repeat(self.tidy, self.database, TIDYING_SECONDS)

    def reap(self, connection: Connection) -> None:
        lease = self.settings.lease_seconds
        if self.waker.reachable and not self.board.is_set(Flag.SHUTTING_DOWN):
            workers.renew(connection, self.board.worker_id, self.board.slots, lease)
        for job_id, status in release_expired(connection, lease).items():
            log.warning("job %s: its worker fell silent; now %s", job_id, status)
        if waiting := count_waiting(connection, MOST_UNREAD):
            self.waker.wake(waiting)
        close_ended(connection)
        if self.settings.alive_file is not None:
            self.settings.alive_file.touch()

    def tidy(self, connection: Connection) -> None:
        forget_old_changes(connection)
        if time.monotonic() < self._next_pruning:
            return
        workers.forget_expired(connection)
        forget_old_deliveries(connection)
        if days := self.settings.retention_days:
            pruned = vars(prune(connection, days))
            if any(pruned.values()):
                log.info(
                    "deleted %(jobs)d jobs, %(experiments)d experiments, %(instances)d instances", pruned
                )
        self._next_pruning = time.monotonic() + PRUNING_SECONDS


def repeat(step: Callable[[Connection], None], database: Database, pause: float) -> None:
    while True:
        try:
            with database.connect() as connection:
                step(connection)
        except UNAVAILABLE as error:
            log.debug("the database is unavailable: %s", first_line(error))
        except Exception:
            log.exception("a round of upkeep failed")
        time.sleep(pause)
