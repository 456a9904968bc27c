"""Where the time goes on 100,000 variables and 500,000 binary constraints, from JSON bytes to Postgres.

Then the same instance over HTTP, where the API validates it and the worker reads the stored form.
"""

import resource
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from pkgutil import resolve_name
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any
from unittest.mock import patch

from bench import command
from bench.service_client import Client
from bench.service_stack import TINY, Stack
from bench.size import in_fresh_process, write_instance
from solver import Instance, Options, Result, solve
from solver.formats import read_instance
from store import instances, jobs, queue
from store.database import Database
from store.results import pack_result
from store.schema import migrate

REPEATS = 3
PHASES = {
    "Parsing": "solver.formats.reading.read_data",
    "Validation": "solver.formats.reading.parse_instance",
    "Building": "solver.run.Context",
    "Search": "solver.run.search_tree",
    "Final check": "solver.solutions.checked",
}


def store(instance: Instance, result: Result, database: Database) -> None:
    """The writes that the API and the worker make."""
    with database.connect() as connection:
        packed = instances.pack_instance(instance, "bench")
        instances.add_instance(connection, packed)
        jobs.add_jobs(connection, "bench", [jobs.NewJob(packed.id, jobs.pack_options(Options()))])
        claim = queue.claim_next(connection)
        assert claim is not None
        queue.finish(connection, claim, pack_result(result.model_dump(mode="json"), []), "finished")


def measure(path: Path, url: str) -> tuple[dict[str, float], float]:
    """The seconds of each phase, and the peak megabytes."""
    seconds: dict[str, float] = defaultdict(float)

    def timed(phase: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            began = perf_counter()
            answer = function(*arguments)
            seconds[phase] += perf_counter() - began
            return answer

        return call

    content, database = path.read_bytes(), Database(url)
    migrate(database)
    with ExitStack() as patches:
        for phase, name in PHASES.items():
            patches.enter_context(patch(name, timed(phase, resolve_name(name))))
        began = perf_counter()
        instance = read_instance(content)
        result = solve(instance, strategy="lan", time_limit=60)
        assert result.outcome == "solved"
        timed("Storing", store)(instance, result, database)
        whole = perf_counter() - began
    seconds["Search"] -= seconds["Final check"]  # a solution is checked as the search finds it
    seconds["The rest"] = whole - sum(seconds.values())
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def main() -> None:
    command.parser(__doc__).parse_args()
    with TemporaryDirectory() as folder, Stack(Path(folder), workers=1) as stack:
        path = Path(folder) / "instance.json"
        in_fresh_process(write_instance, "colouring", 100_000, path)
        runs = [in_fresh_process(measure, path, stack.spare_database()) for _ in range(REPEATS)]
        client = Client(stack.url)
        client.ask("POST", "/v1/jobs?wait=60", TINY)
        began = perf_counter()
        job = client.ask("POST", "/v1/jobs?wait=60&strategy=lan&time_limit=60", path.read_bytes())
        over_http = perf_counter() - began
    assert job["result"]["outcome"] == "solved"
    seconds = {phase: median(run[phase] for run, _ in runs) for phase in runs[0][0]}
    whole, peak = sum(seconds.values()), max(peak for _, peak in runs)
    command.print_header("Phase", "Time", "Share")
    for phase in [*PHASES, "Storing", "The rest"]:
        command.print_row(phase, command.duration(seconds[phase]), f"{seconds[phase] / whole:.0%}")
    print(
        f"\n{command.duration(whole)} in all, and {peak:,.0f} MB. Over HTTP: {command.duration(over_http)}."
    )


if __name__ == "__main__":
    main()
