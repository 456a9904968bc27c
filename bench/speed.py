"""Engine speed beside Gecode, NuCS, python-constraint2 and CP-SAT: medians, ratios and equal counts.

Beside Gecode, both walk the whole tree with binary branching and first fail. Our time is `stats.seconds`,
which covers building and explaining too; Gecode's covers search alone. Beside the Python solvers, both
times cover the whole call. The command fails if counts that should be equal are not.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import median
from time import perf_counter
from typing import Any, TypeVar

from bench import command
from bench.instances import InstanceData, puzzles
from bench.peers import gecode
from solver import solve
from solver.generators import generate

WHOLE_TREE: dict[str, Any] = {
    "strategy": {"name": "complete", "branching": "binary"},
    "max_solutions": None,
    "extend": False,
    "time_limit": 60,
}
PYTHON_QUEENS = 12
TINY_CALLS = 50
BOXES = [(3, 3), (3, 2), (2, 3), (2, 2), (1, 4), (2, 1), (3, 1), (1, 2), (4, 1)]

T = TypeVar("T")


@dataclass(frozen=True)
class Comparison:
    peer: str
    peer_seconds: float
    our_seconds: float
    counts: str
    agree: bool


def timed(call: Callable[[], T], repeats: int) -> tuple[float, T]:
    """The median time of a call, and its last answer."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        answer = call()
        times.append(perf_counter() - start)
    return median(times), answer


def equal(what: str, ours: int, theirs: int) -> str:
    return f"{ours:,} {what} each" if ours == theirs else f"{ours:,} {what} against {theirs:,}"


def beside_gecode(
    make: Callable[[], InstanceData], repeats: int, *, strong: bool = False, same_tree: bool = True
) -> Comparison:
    instance = make()
    our_times, peer_times = [], []
    for _ in range(repeats):
        theirs = gecode.search(instance, strong=strong)
        ours = solve(instance, **WHOLE_TREE, propagation="strong" if strong else "arc")
        peer_times.append(theirs.seconds)
        our_times.append(ours.stats.seconds)
    if not theirs.finished or ours.stop_reason == "time_limit":
        return Comparison("Gecode", median(peer_times), median(our_times), "out of time", agree=False)
    counts = [
        equal("solutions", ours.solution_count, theirs.solutions),
        equal("failures", ours.stats.failures, theirs.failures),
    ]
    agree = ours.solution_count == theirs.solutions and (
        ours.stats.failures == theirs.failures or not same_tree
    )
    return Comparison("Gecode", median(peer_times), median(our_times), "; ".join(counts), agree)


def beside_queens_counter(peer: str, count: Callable[[int], int], repeats: int) -> Comparison:
    count(6)  # warms up
    peer_seconds, theirs = timed(partial(count, PYTHON_QUEENS), repeats)
    our_seconds, ours = timed(partial(solve, generate("queens", queens=PYTHON_QUEENS), **WHOLE_TREE), repeats)
    counts = equal("solutions", ours.solution_count, theirs)
    return Comparison(peer, peer_seconds, our_seconds, counts, ours.solution_count == theirs)


def beside_nucs(repeats: int) -> Comparison:
    from bench.peers.nucs_queens import count

    return beside_queens_counter("NuCS, warm", count, repeats)


def beside_python_constraint(repeats: int) -> Comparison:
    from bench.peers.constraint_queens import count

    return beside_queens_counter("python-constraint2", count, repeats)


def beside_cpsat(instance: InstanceData, repeats: int) -> Comparison:
    from bench.peers.cpsat import satisfy

    peer_seconds, theirs = timed(partial(satisfy, instance), TINY_CALLS * repeats)
    our_seconds, ours = timed(partial(solve, instance), TINY_CALLS * repeats)
    solved = ours.outcome == "solved" and theirs is not None
    return Comparison("CP-SAT", peer_seconds, our_seconds, "both solved" if solved else "not solved", solved)


def tree(make: Callable[..., InstanceData], *arguments: Any, **keywords: Any) -> partial[Comparison]:
    return partial(beside_gecode, partial(make, *arguments, **keywords))


# Each row has the ratio to reach, and a comparison that takes the number of repeats.
ROWS: dict[str, tuple[int, Callable[[int], Comparison]]] = {
    **{
        f"random binary 50/12/250, seed {seed}": (5, tree(generate, "random_binary", seed, tightness=0.4))
        for seed in range(3)
    },
    "13 queens": (2, tree(generate, "queens", queens=13)),
    "quasigroup of order 20": (2, tree(generate, "quasigroup", order=20, holes=161)),
    "quasigroup of order 30, matching": (
        2,
        partial(tree(generate, "quasigroup", order=30, holes=308), strong=True),
    ),
    "colouring": (2, tree(generate, "colouring", vertices=100, edges=880, planted=True)),
    "magic square of order 4": (2, tree(puzzles.magic_square, 4)),
    "market split": (2, tree(puzzles.market_split, products=3, retailers=26)),
    "tables of arity 3": (
        2,
        tree(puzzles.wide_tables, variables=24, values=8, tables=60, arity=3, allowed=0.4),
    ),
    "tables of arity 5": (
        2,
        tree(puzzles.wide_tables, variables=18, values=6, tables=22, arity=5, allowed=0.18),
    ),
    "placement": (2, partial(tree(puzzles.rectangles, 7, 6, BOXES), same_tree=False)),
    "12 queens, NuCS": (10, beside_nucs),
    "12 queens, python-constraint2": (10, beside_python_constraint),
    "dict to result, 20 queens": (5, lambda repeats: beside_cpsat(generate("queens", queens=20), repeats)),
    "dict to result, 20 vertices": (
        5,
        lambda repeats: beside_cpsat(
            generate("colouring", vertices=20, edges=50, colours=4, planted=True), repeats
        ),
    ),
}


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--repeats", type=command.positive, default=5, help="runs behind each median (5)")
    arguments = parser.parse_args()
    names = command.pick(ROWS, arguments.only)

    command.print_header("Work", "Peer", "Peer's time", "Ours", "Ratio", "Target", "Met", "Counts")
    disagreements = []
    for name in names:
        target, compare = ROWS[name]
        row = compare(arguments.repeats)
        ratio = row.peer_seconds / row.our_seconds
        times = map(command.duration, (row.peer_seconds, row.our_seconds))
        met = command.verdict(row.agree and ratio >= target)
        command.print_row(name, row.peer, *times, f"{ratio:.1f}", target, met, row.counts)
        if not row.agree:
            disagreements.append(name)
    if disagreements:
        sys.exit(f"The counts differ on: {'; '.join(disagreements)}")


if __name__ == "__main__":
    main()
