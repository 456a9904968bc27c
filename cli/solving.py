"""Run the solver for the command line: options from flags, live progress, and Ctrl-C."""

import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import FrameType
from typing import Any

from cli import files
from cli.improvements import Announcer
from solver.formats.cells import CellReader
from solver.formats.xcsp3.answers import objective_line
from solver.model.base import Value, normalise
from solver.model.errors import InputError, Mistake
from solver.model.instance import Instance
from solver.model.memory import describe_limit
from solver.model.options import Options, check_options, parse_options
from solver.model.result import Result
from solver.model.wording import show
from solver.progress import Progress
from solver.run import run

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def gather_pins(instance: Instance, file: str | None, pairs: list[str]) -> dict[str, Value]:
    pins = {} if file is None else files.load_assignment(file, instance)
    reader = CellReader(instance)
    for pair in map(normalise, pairs):
        splits = [(pair[:i], pair[i + 1 :]) for i, letter in enumerate(pair) if letter == "="]
        if not splits:
            files.refuse(f"--pin: expected NAME=VALUE, not {show(pair)}")
        # A name may itself hold an equals sign.
        name, text = next((split for split in splits if split[0] in instance.domains), splits[0])
        name = reader.variable(name)
        value = reader.value(name, text)
        if pins.setdefault(name, value) != value:
            files.refuse(f"--pin: {show(name)} is pinned to both {show(pins[name])} and {show(value)}")
    return pins


def solve(
    instance: Instance, in_file: Mapping[str, Any], given: Mapping[str, Any], path: str, competition: bool
) -> tuple[Options, Result]:
    """Options `given` as flags win over those in the file at `path`.

    A `competition` run prints each better objective as it comes, and ends once it proves infeasibility.
    """
    announcer = Announcer(lambda result: files.write(f"{objective_line(result)}\n".encode()))
    announces = competition and instance.has_costs
    try:
        options = parse_options({**in_file, **given})
        check_options(instance, options)
        with stop_requests() as is_stopping, _progress_line(options) as display:

            def watch(progress: Progress) -> bool:
                display(progress)
                if announces:
                    announcer.watch(progress)
                return is_stopping()

            result = run(instance, options, watch, complete_only=competition)
            if announces:
                announcer.offer(result)
            return options, result
    except InputError as error:
        files.refuse(*(_placed(mistake, given, path) for mistake in error.errors))
    except MemoryError:
        files.refuse(f"{files.source_name(path)}: there is not enough memory to solve it{describe_limit()}")


def _placed(mistake: Mistake, given: Mapping[str, Any], path: str) -> str:
    """Point at the flag, when it was a flag that gave the option."""
    option, _, rest = mistake.pointer[1:].partition("/")
    if option not in given:
        return f"{files.source_name(path)}: {mistake}"
    # A pin may have come from --pin or from --pinned.
    flag = "pin" if option == "pinned" else "--" + option.replace("_", "-")
    return f"{flag} {rest}: {mistake.detail}" if rest else f"{flag}: {mistake.detail}"


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the solver to stop and keep its best. A second one does not wait."""
    requests: list[int] = []

    def note(number: int, frame: FrameType | None) -> None:
        if requests:
            raise KeyboardInterrupt
        requests.append(number)

    previous = {number: signal.signal(number, note) for number in STOP_SIGNALS}
    try:
        yield lambda: bool(requests)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def _progress_line(options: Options) -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield lambda progress: None
        return
    from rich import progress as bars
    from rich.console import Console
    from rich.table import Column

    columns = (
        bars.BarColumn(bar_width=12),
        bars.TextColumn("{task.description}", table_column=Column(no_wrap=True)),
    )
    # Redrawing from the solver's own calls needs no second thread.
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("starting", total=options.time_limit)

        def display(progress: Progress) -> None:
            bar.update(
                task, completed=progress.seconds, description=_describe(progress, options), refresh=True
            )

        yield display


def _describe(progress: Progress, options: Options) -> str:
    score = f", score {progress.score:,}" if progress.score != progress.assigned else ""
    cost = f", cost {progress.cost:,}" if progress.cost else ""
    return (
        f"{progress.seconds:.1f} of {options.time_limit:g} s  "
        f"[bold]best {progress.assigned:,} of {progress.total:,}{score}{cost}[/]  "
        f"[dim]{progress.nodes:,} nodes  Ctrl-C stops[/]"
    )
