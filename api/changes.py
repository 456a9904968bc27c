"""Lets requests sleep until a job changes. A sleeper holds no thread and no database connection."""

import asyncio
import random
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from store.announcements import JobChange
from store.jobs import ACTIVE

# In case an announcement is lost unnoticed, on a connection that has died.
LOOK_AGAIN_SECONDS = 10


@dataclass(eq=False)
class Watch:
    ends_only: bool
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    async def wait(self, seconds: float = LOOK_AGAIN_SECONDS) -> bool:
        """Returns when it is time to read the job again: True if that is because of news."""
        # The random share keeps a crowd that arrived together from looking again together.
        with suppress(TimeoutError):
            async with asyncio.timeout(min(seconds, LOOK_AGAIN_SECONDS * random.uniform(0.5, 1))):
                await self.changed.wait()
        woken = self.changed.is_set()
        self.changed.clear()
        return woken


class Changes:
    def __init__(self) -> None:
        self.closing = False  # the server is shutting down: answer now with what there is
        self._watches: dict[str, set[Watch]] = {}

    @contextmanager
    def watch(self, job_or_experiment_id: str, *, ends_only: bool = False) -> Iterator[Watch]:
        """Enter it before the first read, so that no change falls between the read and the wait."""
        watch = Watch(ends_only)
        watches = self._watches.setdefault(job_or_experiment_id, set())
        watches.add(watch)
        try:
            yield watch
        finally:
            watches.remove(watch)
            if not watches:
                del self._watches[job_or_experiment_id]

    def announce(self, change: JobChange) -> None:
        for subject in (change.job_id, change.experiment_id or ""):
            for watch in self._watches.get(subject, ()):
                if change.after not in ACTIVE or not watch.ends_only:
                    watch.changed.set()

    def wake_all(self) -> None:
        for watches in self._watches.values():
            for watch in watches:
                watch.changed.set()

    def close(self) -> None:
        self.closing = True
        self.wake_all()
