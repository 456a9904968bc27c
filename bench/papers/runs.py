"""What the reruns share: a search timed in CPU seconds, and a notebook for working in pieces."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from time import monotonic, process_time
from typing import Any, NamedTuple

from bench.command import positive
from solver.context import Context
from solver.core.clock import Clock
from solver.cutoffs.strategies import search_tree
from solver.model.instance import Instance
from solver.model.options import parse_options
from solver.solutions import checked

A_DAY = 86_400


class Run(NamedTuple):
    seconds: float
    finished: bool  # no limit on time or steps stopped it
    solved: bool
    infeasible: bool
    assigned: int
    steps: int
    checks: int
    violated: int | None


def measure(instance: Instance, cpu_limit: float = A_DAY, **given: Any) -> Run:
    """The search alone, from root propagation on: no building, `extend` or explanation."""
    options = parse_options(given)
    clock: Any = Clock(A_DAY)
    context: Any = Context(instance, options, clock, options.propagation)
    started = process_time()
    clock.on_tick = lambda: process_time() - started >= cpu_limit
    stop_reason = search_tree(context)
    seconds = process_time() - started
    clock.on_tick = None
    statistics, closest = context.statistics, context.closest
    # The limit is looked at only every 50 ms, which must not let a late answer count.
    in_time = seconds <= cpu_limit
    return Run(
        seconds=min(seconds, cpu_limit),
        finished=in_time and stop_reason is not None,
        solved=in_time and context.solutions.count > 0,
        infeasible=in_time and context.infeasible,
        assigned=len(checked(instance, context.variables.assignment(context.incumbent.best_values()))),
        steps=statistics.nodes + statistics.failures,
        checks=statistics.checks + context.network.checks,
        violated=None if closest is None else len(closest.violated),
    )


def parser(description: str | None, instances: int, per: str) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    arguments.add_argument(
        "--instances", type=positive, default=instances, help=f"per {per} (default {instances})"
    )
    arguments.add_argument(
        "--plots", type=Path, default=Path("docs"), help="the folder for the plot (default docs)"
    )
    arguments.add_argument(
        "--notebook", type=Path, help="keep finished runs in this file, and skip those it has"
    )
    arguments.add_argument(
        "--pause-after", type=float, default=A_DAY, metavar="SECONDS", help="use with --notebook"
    )
    return arguments


class Notebook:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self._path: Path | None = arguments.notebook
        self._pause_at = monotonic() + arguments.pause_after
        lines = self._path.read_text().splitlines() if self._path and self._path.exists() else []
        self._pages: dict[str, dict[str, list[Any]]] = dict(map(json.loads, lines))

    def runs(self, experiment: Callable[..., dict[str, Run]], *settings: object) -> dict[str, Run]:
        """`experiment(*settings)`, unless it has been done."""
        key = f"{experiment.__name__}{settings}"
        if key not in self._pages:
            if monotonic() > self._pause_at:
                sys.exit(f"Paused before {key}. The same command goes on from here.")
            self._pages[key] = {name: list(run) for name, run in experiment(*settings).items()}
            if self._path:
                with self._path.open("a") as file:
                    print(json.dumps([key, self._pages[key]]), file=file)
        return {name: Run(*fields) for name, fields in self._pages[key].items()}
