"""Hears of every change to a job, as the `announce_job` trigger reports it, on one connection.

The trigger both notifies and writes to the table `job_changes`. Behind a pooler, where LISTEN hears nothing,
that table is polled instead.
"""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass

import orjson
import psycopg
from psycopg.rows import TupleRow
from sqlalchemy import Connection, text

from store.database import BACKEND_PID, Database, is_pooled

log = logging.getLogger(__name__)

POLL_SECONDS = 0.1
# Transactions commit in any order, so what is new is what the last poll's snapshot could not see.
POLL = """
    SELECT CAST(pg_current_snapshot() AS text), array(
        SELECT change FROM job_changes
        WHERE transaction >= pg_snapshot_xmin(CAST(%(seen)s AS pg_snapshot))
          AND transaction < pg_snapshot_xmax(pg_current_snapshot())
          AND NOT pg_visible_in_snapshot(transaction, CAST(%(seen)s AS pg_snapshot)))
"""
FORGET = text("DELETE FROM job_changes WHERE made_at < now() - interval '1 minute'")


@dataclass(frozen=True)
class JobChange:
    job_id: str
    experiment_id: str | None
    before: str
    after: str  # a status, or "deleted"; the same as before when only the result has changed
    retried: bool
    waited: float | None  # seconds in the queue, when this is the job's first start
    ran: float | None  # seconds since its first start, when it has ended


@dataclass
class Listener:
    database: Database
    on_change: Callable[[JobChange], None]
    on_gap: Callable[[], None]  # called whenever changes may have been missed
    _snapshot: str | None = None

    async def run(self) -> None:
        """Runs until it is cancelled."""
        while True:
            try:
                async with await psycopg.AsyncConnection.connect(
                    **self.database.parameters, autocommit=True, prepare_threshold=None
                ) as link:
                    pooled = is_pooled(link, await (await link.execute(BACKEND_PID)).fetchone())
                    await (self._poll(link) if pooled else self._listen(link))
            except psycopg.Error as error:
                log.debug("not listening for changes: %s", error)
                await asyncio.sleep(0.25)

    async def _listen(self, link: psycopg.AsyncConnection[TupleRow]) -> None:
        await link.execute("LISTEN cutoff_jobs")
        self.on_gap()
        async for notice in link.notifies():
            self.on_change(JobChange(**orjson.loads(notice.payload)))

    async def _poll(self, link: psycopg.AsyncConnection[TupleRow]) -> None:
        await self._read_new_changes(link)
        self.on_gap()
        while True:
            await asyncio.sleep(POLL_SECONDS)
            await self._read_new_changes(link)

    async def _read_new_changes(self, link: psycopg.AsyncConnection[TupleRow]) -> None:
        [(self._snapshot, changes)] = await (await link.execute(POLL, {"seen": self._snapshot})).fetchall()
        for change in changes:
            self.on_change(JobChange(**orjson.loads(change)))


def forget_old_changes(connection: Connection) -> None:
    connection.execute(FORGET)
