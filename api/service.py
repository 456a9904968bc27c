"""What every route shares: the database, the broker, and the news of jobs."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection, exc

from api.access import Access
from api.changes import Changes
from api.metrics import Metrics
from api.offload import Offload
from store.announcements import JobChange, Listener
from store.broker import Waker
from store.database import Database
from store.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")

CONNECTIONS = 8
QUERY_SECONDS = 30


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.changes = Changes()
        self.metrics = Metrics()
        self.offload = Offload(settings)
        self.waker = Waker(settings.broker_url.get_secret_value())
        self._database = Database(settings.database_url.get_secret_value(), CONNECTIONS)
        self.access = Access(settings, self._database)
        self._threads = ThreadPoolExecutor(CONNECTIONS, thread_name_prefix="query")

    async def query(
        self, function: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Calls one of the store's functions, with a connection, off the event loop."""

        def call() -> T:
            with self._database.connect() as connection:
                return function(connection, *args, **kwargs)

        try:
            async with asyncio.timeout(QUERY_SECONDS):
                return await asyncio.get_running_loop().run_in_executor(self._threads, call)
        except TimeoutError:
            raise exc.TimeoutError from None

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        listener = asyncio.create_task(Listener(self._database, self._on_change, self.changes.wake_all).run())
        try:
            yield
        finally:
            listener.cancel()
            await asyncio.wait([listener])
            self.waker.close()
            self._threads.shutdown(wait=False, cancel_futures=True)
            self._database.close()

    def _on_change(self, change: JobChange) -> None:
        self.changes.announce(change)
        self.metrics.count(change)
