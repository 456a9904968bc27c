"""Connections to Postgres. Every query in this package is a function that takes a connection first."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import TupleRow
from sqlalchemy import Connection, create_engine, event, exc
from sqlalchemy.engine import ExceptionContext

from store.errors import SetupError
from store.urls import ServerUrl, check_parameters, split_url


class ReadOnlyDatabase(psycopg.OperationalError):
    """The server takes no writes: it is a standby, or was a primary until a failover."""


# What a query raises while Postgres is down, restarting or out of connections. Trying again later is right.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError, psycopg.OperationalError)

# Notice a vanished server in seconds. Parameters in the URL take precedence.
TIMEOUTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
}
BACKEND_PID = "SELECT pg_backend_pid()"


def parse_url(text: str) -> dict[str, Any]:
    """The connection parameters that the URL stands for, under libpq's names."""
    scheme, _, rest = text.strip().partition("://")
    # A + is a plus sign to libpq. It is a space in SQLAlchemy's URLs, and in `-c+`, where nothing else works.
    is_form_encoded = "+" in scheme or "options=-c+" in rest
    url = split_url(text if is_form_encoded else text.replace("+", "%2B"))
    if url is None or url.scheme.partition("+")[0] not in ("postgres", "postgresql"):
        raise SetupError("CUTOFF_DATABASE_URL should look like postgresql://user:password@host/cutoff")
    query, hosts = read_query(url), url.hosts
    # SQLAlchemy's way to name several servers: ?host=h1:5432&host=h2:5432
    listed = [value for name, value in url.query if name == "host"]
    if len(listed) > 1 or (listed and listed[0].count(":") == 1 and not listed[0].startswith("/")):
        hosts = [(name, port) for name, _, port in (host.partition(":") for host in listed)]
        del query["host"]
    given = {
        "host": ",".join(name for name, _ in hosts),
        "port": ",".join(port for _, port in hosts) if any(port for _, port in hosts) else "",
        "user": url.user,
        "password": url.password,
        "dbname": url.path[1:],
    }
    parameters = {name: value for name, value in given.items() if value} | query
    if "," in parameters.get("host", ""):
        parameters.setdefault("target_session_attrs", "read-write")
    return parameters


def read_query(url: ServerUrl) -> dict[str, Any]:
    """libpq reads it, since it has other spellings for some parameters, such as `ssl=true`."""
    known = [option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults()]
    advice = "only libpq's connection parameters are read"
    check_parameters(url, "CUTOFF_DATABASE_URL", [*known, "ssl", "requiressl"], advice)
    if any(name == "ssl" and value != "true" for name, value in url.query):
        raise SetupError("In CUTOFF_DATABASE_URL, ssl can only be true. For no TLS, write sslmode=disable.")
    try:
        return conninfo_to_dict("postgresql://?" + urlencode(url.query, quote_via=quote))
    except (psycopg.ProgrammingError, UnicodeError):  # Their words may hold a password.
        raise SetupError("A parameter in CUTOFF_DATABASE_URL has %00, or is not in UTF-8.") from None


def is_pooled(connection: psycopg.BaseConnection[TupleRow], backend_pid: TupleRow | None) -> bool:
    """A pooler such as PgBouncer has no one server process for a client, so it sends a made-up id."""
    return backend_pid != (connection.info.backend_pid,)


def set_up_session(connection: psycopg.Connection[TupleRow], _: object) -> None:
    # A pooler keeps these two for each client. Any other setting would leak to the pool's other clients.
    connection.execute("SET TimeZone = 'UTC'; SET DateStyle = 'ISO'")
    if is_pooled(connection, connection.execute(BACKEND_PID).fetchone()):
        connection.prepare_threshold = None
    else:
        # Or else a plan prepared while the queue was short would scan every job, all through the next burst.
        connection.execute("SET enable_seqscan = off; SET jit = off")
    connection.commit()


def reconnect_if_read_only(context: ExceptionContext) -> BaseException | None:
    """New connections may reach the new primary."""
    if not isinstance(context.original_exception, psycopg.errors.ReadOnlySqlTransaction):
        return None
    context.is_disconnect = True
    return ReadOnlyDatabase("the database is read-only")


class Database:
    def __init__(self, url: str, connections: int = 1) -> None:
        self.parameters: dict[str, Any] = TIMEOUTS | parse_url(url) | {"client_encoding": "UTF8"}
        self.engine = create_engine(
            "postgresql+psycopg://",
            connect_args=self.parameters,
            isolation_level="AUTOCOMMIT",
            pool_size=connections,
            max_overflow=0,
            pool_timeout=10,
            pool_pre_ping=True,
            hide_parameters=True,
            use_native_hstore=False,
        )
        event.listen(self.engine, "connect", set_up_session)
        event.listen(self.engine, "handle_error", reconnect_if_read_only, retval=True)

    def connect(self) -> Connection:
        """A connection on which each statement commits by itself, unless it is inside `transaction`."""
        return self.engine.connect()

    def close(self) -> None:
        self.engine.dispose()


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    """All of the statements inside take effect, or none. May be nested."""
    driver = connection.connection.driver_connection
    assert driver is not None
    with driver.transaction():
        yield


def require_writable(connection: Connection) -> None:
    """Raises ReadOnlyDatabase. Changes nothing."""
    connection.exec_driver_sql("DELETE FROM workers WHERE false")


def first_line(error: BaseException) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
