"""The score of `auto` in 2 s, as the median of five seeds, beside CP-SAT's in 20 s on every core.

CP-SAT's figures are kept in bench/out/cpsat/, and reused while the instance and its settings stay the same.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path
from statistics import median_low
from typing import Any

from bench import command
from bench.instances import InstanceData, dimacs, overfull, rlfap, toronto
from cli.cores import core_count
from solver import solve
from solver.model.instance import parse_instance

KEPT = Path(__file__).parent / "out" / "cpsat"


@dataclass(frozen=True)
class Case:
    """We aim for the higher of `target` and the score of CP-SAT."""

    make: Callable[[], InstanceData]
    target: int | None = None


PUBLIC = {
    "le450_15a, 12 colours": Case(partial(dimacs.load, "le450_15a", 12), 401),
    "le450_15a, 14 colours": Case(partial(dimacs.load, "le450_15a", 14)),
    "DSJC250.5, 20 colours": Case(partial(dimacs.load, "DSJC250.5", 20), 193),
    "school1_nsh, 12 colours": Case(partial(dimacs.load, "school1_nsh", 12), 312),
    "ear-f-83, 18 periods": Case(partial(toronto.load, "ear-f-83", 18), 184),
    "hec-s-92, 14 periods": Case(partial(toronto.load, "hec-s-92", 14), 76),
    "frequency plan 14-f28": Case(partial(rlfap.load, "14-f28"), 914),
    "frequency plan 3-f11": Case(partial(rlfap.load, "3-f11"), 399),
}
GENERATED = {
    "over-full placement": Case(overfull.placement),
    "over-full packing": Case(overfull.packing),
    "random tables": Case(overfull.random_tables),
    "weighted roster": Case(overfull.roster),
    "schedule of 120 tasks": Case(overfull.schedule),
    "schedule of 40 tasks": Case(partial(overfull.schedule, 40, seed=2)),
    "schedule of 70 tasks": Case(partial(overfull.schedule, 70, seed=3)),
}
CASES = PUBLIC | GENERATED


def peer_figures(
    name: str, instance: InstanceData, time_limit: float, workers: int, run: bool
) -> dict[str, Any] | None:
    """The kept figures if they still apply; otherwise fresh ones, if `run` allows."""
    path = KEPT / (re.sub(r"\W+", "-", name) + ".json")
    content = json.dumps([instance["variables"], instance["constraints"]], sort_keys=True)
    setting = {"instance": sha256(content.encode()).hexdigest(), "time_limit": time_limit, "workers": workers}
    if path.exists():
        kept: dict[str, Any] = json.loads(path.read_text())
        if kept["setting"] == setting:
            return kept
    if not run:
        return None

    from bench.peers import cpsat

    answer = cpsat.maximise(instance, time_limit, workers)
    figures = {"setting": setting, "score": answer.score, "bound": answer.bound, "seconds": answer.seconds}
    KEPT.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(figures, indent=2) + "\n")
    return figures


def our_cells(instance: InstanceData, target: int, time_limit: float, seeds: int) -> list[object]:
    parsed = parse_instance(instance)
    results = [solve(parsed, time_limit=time_limit, seed=seed) for seed in range(seeds)]
    scores = [result.score for result in results]
    return [
        median_low(scores),
        f"{min(scores):,} to {max(scores):,}",
        min(result.bound for result in results),
        command.duration(median_low(result.stats.seconds_to_best for result in results)),
        command.verdict(median_low(scores) >= target) if target else "",
    ]


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--seeds", type=command.positive, default=5, help="runs behind each median (5)")
    parser.add_argument("--time-limit", type=float, default=2, help="our seconds (2)")
    parser.add_argument("--peer-time-limit", type=float, default=20, help="CP-SAT's seconds (20)")
    parser.add_argument("--peer-workers", type=command.positive, default=core_count(), help="(one per core)")
    sides = parser.add_mutually_exclusive_group()
    sides.add_argument("--skip-peer", action="store_true", help="do not run CP-SAT; show its kept figures")
    sides.add_argument("--peer-only", action="store_true", help="run CP-SAT alone")
    arguments = parser.parse_args()
    names = command.pick(CASES, arguments.only)
    if PUBLIC.keys() & names:
        command.require_data()

    ours = (
        []
        if arguments.peer_only
        else [f"Ours, {arguments.time_limit:g} s", "Range", "Our bound", "Best at", "Met"]
    )
    command.print_header(
        "Instance", "Variables", f"CP-SAT, {arguments.peer_time_limit:g} s", "Its bound", "Target", *ours
    )
    for name in names:
        instance = CASES[name].make()
        peer = peer_figures(
            name, instance, arguments.peer_time_limit, arguments.peer_workers, not arguments.skip_peer
        )
        target = max(CASES[name].target or 0, peer["score"] if peer else 0)
        cells = [
            name,
            len(instance["variables"]),
            *((peer["score"], peer["bound"]) if peer else ("", "")),
            target or "",
        ]
        if not arguments.peer_only:
            cells += our_cells(instance, target, arguments.time_limit, arguments.seeds)
        command.print_row(*cells)


if __name__ == "__main__":
    main()
