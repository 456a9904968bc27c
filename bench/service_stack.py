"""Real `cutoff` processes on loopback, for the service's benchmarks and tests."""

import json
import os
import re
import secrets
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from random import Random
from typing import Any, Self, TypeVar

import httpx
import psutil
import psycopg

from cli.embedded.children import end_processes

T = TypeVar("T")

CUTOFF = [sys.executable, "-m", "cli"]
TINY = {"variables": {"a": [1, 2], "b": [1, 2]}, "constraints": ["a != b"]}


def pigeons(count: int = 30) -> dict[str, Any]:
    """One hole too few. Complete search finds all but one at once, and then never ends."""
    names = [f"p{index}" for index in range(count)]
    return {
        "variables": {name: {"min": 1, "max": count - 1} for name in names},
        "constraints": [f"{one} != {other}" for one, other in combinations(names, 2)],
    }


def hard_instance() -> dict[str, Any]:
    """A dense graph with too few colours. `auto` colours much of it at once, and never proves its best."""
    draw, size = Random(0), 90
    return {
        "variables": {f"v{index}": {"min": 1, "max": 10} for index in range(size)},
        "constraints": [f"v{a} != v{b}" for a, b in combinations(range(size), 2) if draw.random() < 0.5],
    }


def long_job(seconds: float = 120) -> dict[str, Any]:
    return {"instance": pigeons(), "strategy": "complete", "time_limit": seconds}


def start_long_job(client: httpx.Client, seconds: float = 120) -> dict[str, Any]:
    """The job, once it has saved a first result."""
    url = client.post("/v1/jobs", json=long_job(seconds)).headers["Location"]
    eventually(lambda: client.get(url).json()["result"])
    return dict(client.get(url).json())


def eventually(look: Callable[[], T | None], seconds: float = 60) -> T:
    """The first true value that `look` gives."""
    give_up_at = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > give_up_at:
            raise TimeoutError(f"not within {seconds} s")
        time.sleep(0.05)
    return found


def clean_environment(settings: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("CUTOFF_")} | {
        **settings
    }


class Program:
    """A running `cutoff` command, with its output in a file."""

    def __init__(
        self,
        arguments: Sequence[str],
        log: Path,
        settings: Mapping[str, str],
        cutoff: Sequence[str] = CUTOFF,
        **popen: Any,
    ) -> None:
        self.log = log
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [*cutoff, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=clean_environment(settings),
                start_new_session=True,
                **popen,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def wait_for_url(self) -> str:
        def announced() -> re.Match[str] | None:
            if self.process.poll() is not None:
                raise RuntimeError(f"cutoff ended with status {self.process.returncode}:\n{self.output()}")
            return re.search(r"(?:ready at|listening on) http://[\d.]+:(\d+)\s", self.output())

        try:
            return f"http://127.0.0.1:{eventually(announced)[1]}"
        except BaseException:
            self.stop()
            raise

    def family(self) -> list[psutil.Process]:
        return family_of(psutil.Process(self.process.pid))

    def stop(self) -> None:
        if self.process.poll() is None:
            end_processes({psutil.Process(self.process.pid): signal.SIGTERM})
            self.process.wait()


class Stack(Program):
    """`cutoff up` on a free port, ready for requests."""

    def __init__(
        self, folder: Path, workers: int = 2, settings: Mapping[str, str] | None = None, **launch: Any
    ) -> None:
        self.data = folder / "data dir"
        arguments = ["up", "--port", "0", "--data-dir", str(self.data), "--workers", str(workers)]
        super().__init__(arguments, folder / "up.log", settings or {}, **launch)
        self.url = self.wait_for_url()

    @property
    def urls(self) -> dict[str, str]:
        """The settings with which another `cutoff api` or `cutoff worker` joins in."""
        words = shlex.split((self.data / "env").read_text())
        return dict(word.split("=", 1) for word in words if word.startswith("CUTOFF_"))

    def spare_database(self) -> str:
        """The URL of a new database with no tables, which no worker looks at."""
        url, name = self.urls["CUTOFF_DATABASE_URL"], f"spare_{secrets.token_hex(6)}"
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return url.replace("/postgres?", f"/{name}?")

    def client(self, **options: Any) -> httpx.Client:
        return connect(self.url, **options)

    def part(self, name: str) -> psutil.Process:
        """The process of "postgres", "broker", "api" or "worker", once there is one."""

        def living() -> psutil.Process | None:
            entry = json.loads((self.data / "processes.json").read_text()).get(name)
            children = psutil.Process(self.process.pid).children()
            return next((child for child in children if entry and child.pid == entry["pid"]), None)

        return eventually(living)


def connect(url: str, **options: Any) -> httpx.Client:
    return httpx.Client(base_url=url, timeout=70, trust_env=False, **options)


def family_of(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)]


def solvers_of(worker: psutil.Process) -> list[psutil.Process]:
    """A worker's children are its runners, and theirs the solver processes."""
    return [solver for slot in worker.children() for solver in slot.children()]
