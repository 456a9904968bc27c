"""The commands that run the service: up, api, worker and migrate."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from cli.cores import core_count

Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes a free one.")]
Workers = Annotated[
    int | None,
    typer.Option(
        min=1,
        help="Slots: a job takes one for each of its cores.",
        show_default="the cores, or the CPU quota",
    ),
]


@contextmanager
def one_line_errors() -> Iterator[None]:
    from store.errors import SetupError

    try:
        yield
    except SetupError as error:
        typer.echo(f"cutoff: {error}", err=True)
        raise typer.Exit(1) from None


def up(
    port: Port = 8000,
    data_dir: Annotated[Path, typer.Option(help="Where jobs and results are kept.")] = Path(".cutoff"),
    workers: Workers = None,
) -> None:
    """Run everything on this machine, on loopback: database, broker, workers and API."""
    from cli.embedded.stack import run_stack

    with one_line_errors():
        run_stack(port, data_dir, workers or core_count())


def api(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Port = 8000,
    listener_fd: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    """Run the API alone, against CUTOFF_DATABASE_URL and CUTOFF_BROKER_URL."""
    from cli.parts import run_api

    with one_line_errors():
        run_api(host, port, listener_fd)


def worker(workers: Workers = None) -> None:
    """Run a worker alone, against CUTOFF_DATABASE_URL and CUTOFF_BROKER_URL."""
    from cli.parts import run_worker

    with one_line_errors():
        run_worker(workers or core_count())


def migrate() -> None:
    """Create or upgrade the tables in CUTOFF_DATABASE_URL."""
    from cli.parts import run_migrations

    with one_line_errors():
        run_migrations()
    typer.echo("The database is up to date.")
