"""Runs that are kept one by one in bench/out/, so that a long benchmark can be stopped and taken up again."""

import argparse
import json
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from bench import command

OUT = Path(__file__).parent / "out"

Figures = dict[str, Any]


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=command.positive, default=1, help="runs at a time (1)")
    parser.add_argument("--resume", action="store_true", help="reuse our kept runs with the same settings")


def kept(folder: str, name: str, measure: Callable[[], Figures], reuse: bool) -> Figures:
    path = OUT / folder / f"{name.replace('/', '-')}.json"
    if reuse and path.exists():
        return dict(json.loads(path.read_text()))
    figures = measure()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(figures) + "\n")
    return figures


def in_order(measure: Callable[[str], Any], names: Sequence[str], jobs: int) -> Iterator[tuple[str, Any]]:
    """`measure` should do its work in another process."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from zip(names, pool.map(measure, names), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)
