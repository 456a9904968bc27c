"""`auto` with each of its searches switched off in turn, over all the families.

A search stays in `auto` only while some instance is worse without it. Two runs are compared by score, then
cost, then bound, and where both are optimal by time. A search is switched off only where it got a turn.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from statistics import median_low
from typing import Any, NamedTuple
from unittest.mock import patch

from bench import command, finish, plans, quality
from bench.instances import DATA
from solver import solve
from solver.auto import arms, bandit
from solver.model.instance import Instance, parse_instance

CASE_FILES = [
    "balanced-classes",
    "rotated-boxes",
    "blank-hides-cover",
    "optional-jobs-15",
    "short-labs-school",
    "year-in-hours",
]
FINISHING = ["frequency plan 6-w2", "frequency plan 8-f10", "frequency plan 8-f11", "quasigroup"]
PLANS = [
    "itc2007/comp05", "toronto/hec-s-92", "wards/08", "contracts/19", "jobshop/ft10", "jobshop/ta01",
    "psplib/j3029_1", "league/12", "seating/96", "facilities/30x150", "tour/100", "deliveries/50",
    "layout/30", "machines/100",
]  # fmt: skip
COST_NOISE, TIME_NOISE, LEAST_SECONDS = 0.03, 2, 0.2


class Outcome(NamedTuple):
    score: int
    saving: int  # the cost, negated
    tightness: int  # the bound, negated
    optimal: bool
    seconds: float

    def __str__(self) -> str:
        figure = f"{self.score:,}" + (f" at {-self.saving:,}" if self.saving else "")
        return f"{figure}* in {self.seconds:.2f} s" if self.optimal else f"{figure} (≤ {-self.tightness:,})"


def _case_file(name: str) -> Any:
    return json.loads((DATA.parent / "cases" / f"{name}.json").read_text())


@cache
def cases() -> dict[str, Callable[[], Any]]:
    found: dict[str, Callable[[], Any]] = {name: case.make for name, case in quality.CASES.items()}
    found |= {name: finish.cases()[name][0] for name in command.pick(finish.cases(), FINISHING)}
    found |= {name: partial(_case_file, name) for name in CASE_FILES}
    return found | {name: plans.cases()[name].make for name in PLANS}


def measure(instance: Instance, off: set[str], time_limit: float, seeds: int) -> tuple[Outcome, set[str]]:
    """The median outcome, and the searches that got a turn."""
    pull, used, outcomes = bandit.Bandit.pull, set(), []

    def noting(self: bandit.Bandit, arm: bandit.Arm, *rivals: Any) -> None:
        used.add(arm.name)
        pull(self, arm, *rivals)

    with patch.object(arms, "SWITCHED_OFF", off), patch.object(bandit.Bandit, "pull", noting):
        for seed in range(seeds):
            result = solve(instance, time_limit=time_limit, seed=seed)
            outcomes.append(
                Outcome(result.score, -result.cost, -result.bound, result.optimal, result.stats.seconds)
            )
    return median_low(outcomes), used | ({"annealing"} if instance.has_costs else set())


def difference(without: Outcome, full: Outcome) -> int:
    """-1 if it is worse without the search, 1 if it is better, and 0 if that is within the noise."""
    if without.score != full.score:
        return 1 if without.score > full.score else -1
    if abs(without.saving - full.saving) > COST_NOISE * abs(full.saving):
        return 1 if without.saving > full.saving else -1
    if (without.optimal, without.tightness) != (full.optimal, full.tightness):
        return 1 if (without.optimal, without.tightness) > (full.optimal, full.tightness) else -1
    quicker, slower = sorted((without.seconds, full.seconds))
    if full.optimal and slower > max(TIME_NOISE * quicker, LEAST_SECONDS):
        return 1 if without.seconds < full.seconds else -1
    return 0


def ablate(
    name: str, searches: list[str], off: list[str], time_limit: float, seeds: int
) -> tuple[Outcome, dict[str, Outcome]]:
    instance = parse_instance(cases()[name]())
    full, used = measure(instance, set(off), time_limit, seeds)
    tried = sorted(used.intersection(searches or used) - {"conflict"})
    return full, {search: measure(instance, {search, *off}, time_limit, seeds)[0] for search in tried}


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--searches", nargs="+", default=[], metavar="NAME", help="switch off only these")
    parser.add_argument("--off", nargs="+", default=[], metavar="NAME", help="keep these off in every run")
    parser.add_argument("--seeds", type=command.positive, default=3, help="runs behind each median (3)")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each run (2)")
    parser.add_argument("--jobs", type=command.positive, default=1, help="runs at a time (1)")
    arguments = parser.parse_args()
    command.require_data()
    names = command.pick(cases(), arguments.only)
    run = partial(
        ablate,
        searches=arguments.searches,
        off=arguments.off,
        time_limit=arguments.time_limit,
        seeds=arguments.seeds,
    )

    command.print_header("Instance", "With all", "Worse without", "Better without")
    tallies: dict[str, Counter[int]] = defaultdict(Counter)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for name, (full, outcomes) in zip(names, pool.map(run, names), strict=True):
            cells: dict[int, list[str]] = {-1: [], 0: [], 1: []}
            for search, outcome in outcomes.items():
                tallies[search][sign := difference(outcome, full)] += 1
                cells[sign].append(f"{search}: {outcome}")
            command.print_row(name, full, "; ".join(cells[-1]), "; ".join(cells[1]))
    print()
    command.print_header("Without", "Worse on", "The same on", "Better on")
    for search, tally in sorted(tallies.items()):
        command.print_row(search, tally[-1], tally[0], tally[1])


if __name__ == "__main__":
    main()
