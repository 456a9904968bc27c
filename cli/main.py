"""The `cutoff` command.

Each command imports what it needs inside its function, so that --help and --version answer at once.
"""

from typing import Annotated

import typer

from cli import check, instances, minizinc, servers, solve, upkeep

# Plain help: drawing it with Rich would take three times as long as the rest of the start.
app = typer.Typer(
    context_settings={"max_content_width": 110},
    rich_markup_mode=None,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(solve.solve)
app.command()(check.check)
app.command()(instances.convert)
app.command(context_settings={"ignore_unknown_options": True})(instances.generate)
app.command()(instances.schema)
app.command()(minizinc.minizinc_config)
app.command()(minizinc.flatzinc)


def print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cutoff {version('cutoff-csp')}")
        raise typer.Exit


@app.callback()
def cutoff(
    version: Annotated[
        bool, typer.Option("--version", callback=print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """The largest consistent partial assignment of a constraint problem, in the time you give it."""


for command in (servers.up, servers.api, servers.worker, servers.migrate, upkeep.prune):
    app.command()(command)
app.command(context_settings={"allow_interspersed_args": False})(upkeep.postgres)
app.add_typer(upkeep.key, name="key")


def main() -> None:
    app(prog_name="cutoff")
