"""Starts the parts in order, keeps them running, and stops them in the reverse order."""

import http.client
import os
import shlex
import signal
import socket
import sys
import time
from contextlib import closing
from pathlib import Path

from cli.embedded.broker import Broker
from cli.embedded.children import Child, Children
from cli.embedded.folders import data_folder, runtime_folder
from cli.embedded.postgres import Postgres
from cli.listening import listen, url_of
from store.errors import SetupError

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
CUTOFF = [sys.executable, "-P", "-m", "cli"]


class Stopped(BaseException):
    pass


def raise_stopped(*_: object) -> None:
    ignore_stop_signals()
    raise Stopped


def ignore_stop_signals() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def run_stack(port: int, data_dir: Path, workers: int) -> None:
    for number in STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, raise_stopped)
    try:
        with data_folder(data_dir) as data:
            children = Children(data / "processes.json")
            children.end_leftovers()
            with listen("127.0.0.1", port, loopback_only=True) as listener, runtime_folder(data) as runtime:
                try:
                    start(children, data, runtime, listener, workers)
                    print(
                        f"Cutoff is ready at {url_of(listener)} (data in {data}). Ctrl-C stops it.",
                        flush=True,
                    )
                    while True:
                        time.sleep(0.1)
                        children.restart_dead()
                finally:
                    ignore_stop_signals()
                    children.stop("api", "worker")
                    children.stop("postgres", "broker")
                    (data / "env").unlink(missing_ok=True)
    except Stopped:
        pass


def start(children: Children, data: Path, runtime: Path, listener: socket.socket, workers: int) -> None:
    broker = Broker(runtime)
    postgres = Postgres(data / "postgres", runtime)
    try:
        postgres.prepare()
    except PermissionError as error:
        raise SetupError(f"Cannot use {error.filename}: it belongs to another user.") from None
    children.start(postgres.child(data / "postgres.log"))
    children.start(broker.child(data / "broker.log"))
    urls = {"CUTOFF_DATABASE_URL": postgres.url, "CUTOFF_BROKER_URL": broker.url}
    os.environ.update(urls)
    write_shell_settings(data / "env", urls, postgres.binaries)
    migrate_when_postgres_answers(children)

    # The port stays open here, so requests wait for a restarted API instead of being refused.
    descriptor = listener.fileno()
    children.start(
        Child("api", [*CUTOFF, "api", f"--listener-fd={descriptor}"], popen={"pass_fds": [descriptor]})
    )
    alive_file = runtime / "worker-alive"
    os.environ["CUTOFF_ALIVE_FILE"] = str(alive_file)
    children.start(Child("worker", [*CUTOFF, "worker", f"--workers={workers}"]))
    while not (alive_file.exists() and is_ready(listener)):
        require_alive(children)
        time.sleep(0.02)


def migrate_when_postgres_answers(children: Children) -> None:
    # Imported only now, so that Postgres starts meanwhile.
    from store.database import UNAVAILABLE, Database
    from store.logs import start_logging
    from store.schema import migrate
    from store.settings import load_settings

    settings = load_settings()
    start_logging(settings)
    with closing(Database(settings.database_url.get_secret_value())) as database:
        while True:  # recovery after a crash takes as long as it takes
            try:
                return migrate(database)
            except UNAVAILABLE as error:
                if "authentication failed" in str(error):
                    raise SetupError("The embedded Postgres refused this user; see postgres.log.") from None
                require_alive(children)
                time.sleep(0.05)


def require_alive(children: Children) -> None:
    if dead := children.first_dead():
        last_words = dead.log_file.read_text(errors="replace").splitlines()[-2:] if dead.log_file else []
        raise SetupError(" ".join([f"The {dead.name} process did not start.", *last_words]))


def is_ready(listener: socket.socket) -> bool:
    with closing(http.client.HTTPConnection("127.0.0.1", listener.getsockname()[1], timeout=1)) as connection:
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def write_shell_settings(file: Path, urls: dict[str, str], binaries: Path) -> None:
    """For `. DATA/env`, after which psql, pg_dump and `cutoff worker` reach these servers."""
    lines = [f"export {name}={shlex.quote(url)}\n" for name, url in urls.items()]
    file.write_text("".join(lines) + f'export PATH={shlex.quote(str(binaries))}:"$PATH"\n')
