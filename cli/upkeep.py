"""The operator's commands on a service's data: `cutoff key`, `cutoff prune` and `cutoff postgres`."""

import os
import sys
from typing import Annotated

import typer

from cli.servers import one_line_errors

key = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Make keys. Each is printed once, and works when it has been added to CUTOFF_API_KEYS.",
)
Keyless = Annotated[bool, typer.Option("--keyless", help="For the data that was stored while keys were off.")]


@key.command()
def new() -> None:
    """Print a key that starts with no data."""
    from store.keys import new_key

    print(new_key())


@key.command()
def rotate(keyless: Keyless = False) -> None:
    """Read a key from standard input, and print a new one with the same data and rights."""
    link_key(keyless, read_only=False)


@key.command()
def share(keyless: Keyless = False) -> None:
    """Read a key from standard input, and print one that can only read its data."""
    link_key(keyless, read_only=True)


def link_key(keyless: bool, read_only: bool) -> None:
    from cli.parts import open_database
    from solver.model.wording import counted
    from store import keys
    from store.errors import SetupError

    with one_line_errors(), open_database() as (settings, connection):
        old = "" if keyless else ask_for_key()
        if not (old or keyless):
            raise SetupError("No key was given. Type it at the prompt, or send it to standard input.")
        grant = keys.Grant(keys.ANYONE) if keyless else keys.grant_of(connection, old)
        instances, jobs = keys.holdings(connection, grant.owner)
        in_use = keyless or old in [each.get_secret_value() for each in settings.api_keys]
        if not (instances or in_use or grant.owner != keys.key_hash(old)):
            raise SetupError("This key has no data here, and is not in CUTOFF_API_KEYS. Is it mistyped?")
        grant = keys.Grant(grant.owner, grant.read_only or read_only)
        print(keys.new_linked_key(connection, grant))
    held = f"{counted(instances, 'instance')} and {counted(jobs, 'job')}"
    then = "" if read_only or keyless else " Take the old key out once nothing uses it."
    typer.echo(
        f"This key {'reads' if grant.read_only else 'opens'} the same data: {held}. "
        f"Add it to CUTOFF_API_KEYS and restart the API.{then}",
        err=True,
    )


def ask_for_key() -> str:
    """Never an argument, which other users of the machine could see."""
    if sys.stdin.isatty():
        return str(typer.prompt("The present key", hide_input=True, err=True)).strip()
    return sys.stdin.readline().strip()


def prune(
    days: Annotated[
        float | None,
        typer.Option(
            help="Delete what ended more than this many days ago.", show_default="CUTOFF_RETENTION_DAYS"
        ),
    ] = None,
    stored_instances: Annotated[
        bool, typer.Option("--stored-instances", help="Also old, unused instances from POST /v1/instances.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only count.")] = False,
) -> None:
    """Delete old jobs and experiments from CUTOFF_DATABASE_URL, but none with the label `keep`."""
    from cli.parts import open_database
    from solver.model.wording import counted
    from store import retention
    from store.errors import SetupError
    from store.settings import LONGEST_RETENTION_DAYS

    with one_line_errors(), open_database() as (settings, connection):
        days = settings.retention_days if days is None else days
        if days is None or not 0 <= days <= LONGEST_RETENTION_DAYS:
            raise SetupError(f"Say how old with --days, from 0 to {LONGEST_RETENTION_DAYS:,}.")
        pruned = retention.prune(connection, days, stored_too=stored_instances, dry_run=dry_run)
    print(
        f"{'Would delete' if dry_run else 'Deleted'} {counted(pruned.jobs, 'job')}, "
        f"{counted(pruned.experiments, 'experiment')} and {counted(pruned.instances, 'instance')}."
    )


def postgres(
    command: Annotated[
        list[str], typer.Argument(metavar="TOOL [ARGUMENTS]...", help="pg_dump, pg_restore or psql.")
    ],
) -> None:
    """Run one of Postgres's own tools on the database of CUTOFF_DATABASE_URL."""
    from psycopg.conninfo import make_conninfo

    from store.database import parse_url
    from store.errors import SetupError
    from store.settings import load_settings

    tool, *arguments = command
    with one_line_errors():
        parameters = parse_url(load_settings(needs_broker=False).database_url.get_secret_value())
        # Not among the arguments, which other users of the machine could see.
        password = {"PGPASSWORD": parameters.pop("password")} if "password" in parameters else {}
        try:
            os.execvpe(
                tool, [tool, "--dbname", make_conninfo(**parameters), *arguments], os.environ | password
            )
        except OSError as error:
            raise SetupError(
                f"Cannot run {tool}: {error.strerror}. Install Postgres's client programs, or give the path."
            ) from None
