"""One run of `cutoff flatzinc`: the solutions, markers and statistics of the MiniZinc handbook."""

import time
from collections.abc import Mapping
from hashlib import blake2b
from typing import Any

from cli import files
from cli.improvements import Announcer
from cli.solving import stop_requests
from solver.formats.flatzinc.translation import Translation
from solver.formats.text import to_utf8
from solver.model import limits
from solver.model.collector import collector_paused
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.model.result import Result
from solver.model.wording import listing
from solver.progress import Progress
from solver.run import run

SOLUTION_END = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
# MiniZinc stops a solver soon after its time is up. The last answer is checked and printed before that.
RESERVE_SECONDS, RESERVE_SHARE_OF_READING = 0.1, 0.2
LEAST_SECONDS = 0.05


class FlatZincRun:
    def __init__(self, path: str, began: float) -> None:
        with files.blaming(path), collector_paused():
            self.translation = Translation(to_utf8(files.read_bytes(path)).decode())
            self.instance = parse_instance(self.translation.data)
        self.reading_seconds = time.monotonic() - began
        self.is_optimising = self.translation.model.sign != 0
        self._printed: set[bytes] = set()
        self._wanted: int | None = None
        if narrowed := self.translation.narrowed:
            files.tell(
                f"note: only the values nearest to 0 are tried for {listing(narrowed, 5)}, so the "
                "search may be incomplete; declare tighter bounds"
            )

    def solve(
        self, wanted: int | None, intermediate: bool, cores: int, seed: int, seconds: float | None
    ) -> None:
        """`wanted` is None for all solutions, and `seconds` for no limit."""
        self._wanted = None if self.is_optimising else wanted
        is_listing = not self.is_optimising and wanted != 1
        time_limit: float = limits.current().max_time_limit
        if seconds is not None:
            left = seconds - RESERVE_SECONDS - (1 + RESERVE_SHARE_OF_READING) * self.reading_seconds
            time_limit = min(time_limit, max(left, LEAST_SECONDS))
        given = {"time_limit": time_limit, "seed": seed % 2**32, "cores": cores}
        options = parse_options(given | {"max_solutions": None if is_listing else 1, "extend": False})
        announcer = Announcer(lambda result: self._print(result.assignment))

        with stop_requests() as is_stopping:

            def watch(progress: Progress) -> bool:
                if intermediate or is_listing:
                    announcer.watch(progress)
                return is_stopping()

            self.result = run(
                self.instance, options, watch, self._print if is_listing else None, complete_only=True
            )
            announcer.offer(self.result)
        files.write(self._marker(self.result, is_listing).encode())

    def _print(self, solution: Mapping[str, Any]) -> bool:
        """True once enough are printed. Solutions that differ only outside the output count as one."""
        text = (self.translation.output(solution) + SOLUTION_END).encode()
        digest = blake2b(text, digest_size=16).digest()
        if len(self._printed) != self._wanted and (self.is_optimising or digest not in self._printed):
            self._printed.add(digest)
            files.write(text)
        return len(self._printed) == self._wanted

    def _marker(self, result: Result, is_listing: bool) -> str:
        is_whole = not self.translation.narrowed
        if result.outcome != "solved":
            return UNSATISFIABLE if result.outcome == "infeasible" and is_whole else UNKNOWN
        if result.objective is not None:
            is_complete = result.optimal and self.translation.covers_all_better_than(result.objective)
        else:
            is_complete = is_listing and is_whole and result.stop_reason == "exhausted"
        return COMPLETE if is_complete else ""

    def print_statistics(self) -> None:
        result, stats = self.result, self.result.stats
        figures: dict[str, object] = {
            "initTime": round(self.reading_seconds, 3),
            "solveTime": round(stats.seconds, 3),
            "solutions": len(self._printed),
            "variables": len(self.instance.variables),
            "propagators": len(self.instance.constraints),
            "propagations": stats.constraint_checks,
            "nodes": stats.nodes,
            "failures": stats.failures,
            "restarts": stats.restarts,
            "peakDepth": stats.max_depth,
        }
        if self.is_optimising and result.outcome == "solved":
            figures["objective"] = result.objective
            if not self.translation.narrowed:
                figures["objectiveBound"] = self.translation.model.sign * result.cost_bound
        lines = [f"%%%mzn-stat: {name}={figure}\n" for name, figure in figures.items()]
        files.write("".join([*lines, "%%%mzn-stat-end\n"]).encode())
