"""Runs one part of the service against servers that are there already."""

import socket
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from sqlalchemy import Connection, exc

from cli.listening import listen, url_of
from store.database import UNAVAILABLE, Database, ReadOnlyDatabase, first_line
from store.errors import SetupError
from store.logs import start_logging
from store.schema import migrate, require_current
from store.settings import Settings, load_settings

DATABASE_PATIENCE = 10
READ_ONLY = "The database is read-only. Point CUTOFF_DATABASE_URL at the primary."


def when_database_answers(settings: Settings, step: Callable[[Database], None]) -> None:
    """Gives a database that is still starting a little time."""
    database = Database(settings.database_url.get_secret_value())
    give_up_at = time.monotonic() + DATABASE_PATIENCE
    try:
        while True:
            try:
                return step(database)
            except ReadOnlyDatabase:
                raise SetupError(READ_ONLY) from None
            except exc.ProgrammingError as error:
                raise SetupError(
                    f"Cannot use the database of CUTOFF_DATABASE_URL: {first_line(error)}"
                ) from None
            except UNAVAILABLE as error:
                if time.monotonic() > give_up_at:
                    cause = first_line(error)
                    raise SetupError(f"Cannot reach the database of CUTOFF_DATABASE_URL: {cause}") from None
                time.sleep(0.05)
    finally:
        database.close()


@contextmanager
def open_database() -> Iterator[tuple[Settings, Connection]]:
    """For a command that works on the data."""
    settings = load_settings(needs_broker=False)
    when_database_answers(settings, require_current)
    with closing(Database(settings.database_url.get_secret_value())) as database:
        try:
            with database.connect() as connection:
                yield settings, connection
        except ReadOnlyDatabase:
            raise SetupError(READ_ONLY) from None
        except UNAVAILABLE as error:
            raise SetupError(f"Lost the database of CUTOFF_DATABASE_URL: {first_line(error)}") from None


def run_migrations() -> None:
    when_database_answers(load_settings(needs_broker=False), migrate)


def run_api(host: str, port: int, listener_fd: int | None) -> None:
    settings = load_settings()
    start_logging(settings)
    if listener_fd is None:
        listener = listen(host, port, loopback_only=settings.loopback_only)
        print(f"The API is listening on {url_of(listener)}", flush=True)
    else:
        listener = socket.socket(fileno=listener_fd)
    from api.app import serve

    when_database_answers(settings, require_current)
    serve(settings, listener)


def run_worker(slots: int) -> None:
    settings = load_settings()
    start_logging(settings)
    from worker.main import Worker

    when_database_answers(settings, require_current)
    Worker(settings, slots).run()
