"""The cost of the plans that `auto` finds on one core, beside the best known and CP-SAT.

Every cost comes from bench/scorers.py, and must equal the one that the solver reports. A row is the median of
the seeds. CP-SAT's figures are kept in bench/out/plans/, and shown while the instance and its settings stay
the same. Where no best cost is published, the gap is to CP-SAT's.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from hashlib import sha256
from math import inf
from pathlib import Path
from statistics import mean
from typing import Any

from bench import command, scorers
from bench.instances import DATA, InstanceData, itc2007, planning, scheduling, toronto, wards
from bench.instances.shuffle import shuffled
from solver import solve

KEPT = Path(__file__).parent / "out" / "plans"

# For each generated kind: its scorer, and a maker for each size.
GENERATED: dict[str, tuple[Callable[..., int], dict[str, Callable[[], Any]]]] = {
    "league": (scorers.league, {str(n): partial(planning.league, n) for n in (12, 18)}),
    "seating": (scorers.seating, {str(n): partial(planning.seating, n) for n in (96, 240)}),
    "facilities": (
        scorers.facilities,
        {
            "30x150": partial(planning.facilities, 30, 150),
            "60x400": partial(planning.facilities, 60, 400),
            "40x200-open": partial(planning.facilities, 40, 200, open_variables=True),
        },
    ),
    "tour": (scorers.tour, {str(n): partial(planning.tour, n) for n in (100, 300)}),
    "deliveries": (
        scorers.deliveries,
        {"50": partial(planning.deliveries, 50, 6), "120": partial(planning.deliveries, 120, 10)},
    ),
    "machines": (scorers.machines, {"100": partial(planning.machines, 100, 10)}),
    "layout": (scorers.layout, {"30": partial(planning.layout, 6, 5), "64": partial(planning.layout, 8, 8)}),
}


@dataclass(frozen=True)
class Case:
    make: Callable[[], InstanceData]
    score: Callable[[scorers.Plan], int]
    best_known: int | None = None
    problem: Any = None  # what the native CP-SAT model is built from, where there is one


@dataclass(frozen=True)
class Run:
    cost: float  # infinite without a complete plan
    left_out: int
    optimal: bool
    seconds_to_best: float
    steps_a_second: int


def _answers(folder: str) -> dict[str, Any]:
    path = DATA / folder / "answers.json"
    return dict(json.loads(path.read_text())) if path.exists() else {}


def _legal(number: int, plan: scorers.Plan) -> int:
    scorers.roster(number, plan)
    return 0


@cache
def cases() -> dict[str, Case]:
    """By `family/name`. The public families are left out where their files are absent."""
    found = {}
    for file, known in _answers("timetabling").items():
        family, name = file.removesuffix(".ctt").split("/")
        if family == "itc2007":
            make, score = partial(itc2007.with_costs, name), partial(scorers.timetable, name)
            found[f"itc2007/{name}"] = Case(make, score, known.get("best_known_cost"))
        elif family == "toronto":
            periods = known["standard_periods"]
            best = round(known["best_known_cost_per_student"] * known["students"])
            make, score = partial(toronto.with_costs, name, periods), partial(scorers.exams, name, periods)
            found[file] = Case(make, score, best)
    for file, known in _answers("rosters").items():
        number = int(re.sub(r"\D", "", file))
        make, score = partial(wards.with_costs, number), partial(scorers.roster, number)
        found[f"wards/{number:02}"] = Case(make, score, known["best_known_cost"])
        if number <= 20:  # A table for each two days of ward 24 would pass the limit on an instance's size.
            found[f"contracts/{number:02}"] = Case(partial(wards.hard_rules, number), partial(_legal, number))
    for file, known in _answers("scheduling").items():
        family, name = file.rsplit(".", 1)[0].split("/")
        project = (scheduling.read_jobshop if family == "jobshop" else scheduling.read_psplib)(name)
        make, score = partial(scheduling.instance, project), partial(scorers.makespan, project)
        found[f"{family}/{name}"] = Case(make, score, known["best_known"], project)
    for family, (scorer, sizes) in GENERATED.items():
        for size, generate in sizes.items():
            problem = generate()
            found[f"{family}/{size}"] = Case(problem.instance, partial(scorer, problem), None, problem)
    return found


def run_ours(name: str, seed: int, time_limit: float, shuffle: bool) -> Run:
    case = cases()[name]
    instance, old_names = shuffled(case.make(), seed) if shuffle else (case.make(), {})
    result = solve(instance, time_limit=time_limit, seed=seed)
    cost = inf
    if not result.unassigned:
        cost = case.score({old_names.get(key, key): value for key, value in result.assignment.items()})
        if cost != result.cost:
            raise RuntimeError(
                f"{name}, seed {seed}: the solver reports {result.cost}, and the scorer {cost}"
            )
    stats = result.stats
    steps = round((stats.nodes + stats.failures) / stats.seconds)
    return Run(cost, len(result.unassigned), result.optimal, stats.seconds_to_best, steps)


def peer_figures(name: str, time_limit: float, workers: int, run: bool) -> dict[str, Any] | None:
    """The kept figures if they still apply; otherwise fresh ones, if `run` allows."""
    case = cases()[name]
    if case.problem is None:
        return None
    path = KEPT / f"{name.replace('/', '-')}-{time_limit:g}s-{workers}.json"
    digest = sha256(json.dumps(case.make()).encode()).hexdigest()
    if path.exists() and (kept := dict(json.loads(path.read_text())))["instance"] == digest:
        return kept
    if not run:
        return None

    from bench.peers import cpsat_plans

    answer = cpsat_plans.minimise(case.problem, time_limit, workers)
    cost = case.score(answer.plan) if answer.plan else None
    figures = {"instance": digest, "cost": cost, "optimal": answer.optimal, "seconds": answer.seconds}
    KEPT.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(figures, indent=2) + "\n")
    return figures


def _cost_cell(cost: float | None, optimal: bool = False) -> str:
    return "no plan" if cost is None or cost == inf else f"{cost:,}{'*' * optimal}"


def print_case(name: str, runs: list[Run], peer: dict[str, Any] | None) -> float | None:
    """Prints a row, and returns its gap."""
    runs = sorted(runs, key=lambda run: (run.left_out, run.cost))
    middle, best_known = runs[(len(runs) - 1) // 2], cases()[name].best_known
    reference = peer["cost"] if best_known is None and peer else best_known
    gap = (middle.cost - reference) / abs(reference) if reference else None
    command.print_row(
        name,
        f"{middle.left_out:,} left out" if middle.left_out else _cost_cell(middle.cost, middle.optimal),
        f"{_cost_cell(runs[0].cost)} to {_cost_cell(runs[-1].cost)}" if len(runs) > 1 else "",
        "" if best_known is None else best_known,
        _cost_cell(peer["cost"], peer["optimal"]) if peer else "",
        "" if gap is None or gap == inf else f"{gap:+.1%}",
        command.duration(middle.seconds_to_best),
        middle.steps_a_second,
    )
    return gap


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--seeds", type=command.positive, default=5, help="runs behind each median (5)")
    parser.add_argument("--time-limit", type=float, default=10, help="our seconds (10)")
    parser.add_argument("--shuffle", action="store_true", help="shuffle and rename each instance first")
    parser.add_argument("--jobs", type=command.positive, default=1, help="our runs at a time (1)")
    parser.add_argument("--peer", action="store_true", help="run CP-SAT where its figures are not kept")
    parser.add_argument("--peer-only", action="store_true", help="the same, and do not run ours")
    parser.add_argument("--peer-time-limit", type=float, default=60, help="CP-SAT's seconds (60)")
    parser.add_argument("--peer-workers", type=command.positive, default=8, help="CP-SAT's threads (8)")
    arguments = parser.parse_args()
    names = sorted(command.pick(cases(), arguments.only))

    # CP-SAT goes first, so that it has the machine to itself.
    run_peer = arguments.peer or arguments.peer_only
    peers = {n: peer_figures(n, arguments.peer_time_limit, arguments.peer_workers, run_peer) for n in names}
    peer_title = f"CP-SAT, {arguments.peer_time_limit:g} s"
    if arguments.peer_only:
        command.print_header("Instance", peer_title)
        for name, peer in peers.items():
            command.print_row(name, _cost_cell(peer["cost"], peer["optimal"]) if peer else "")
        return

    ours = f"Ours, {arguments.time_limit:g} s"
    command.print_header(
        "Instance", ours, "Range", "Best known", peer_title, "Gap", "Best at", "Steps a second"
    )
    gaps = defaultdict(list)
    run = partial(run_ours, time_limit=arguments.time_limit, shuffle=arguments.shuffle)
    seeds = range(arguments.seeds)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        mapper = pool.map if arguments.jobs > 1 else map
        runs = mapper(run, [name for name in names for _ in seeds], [seed for _ in names for seed in seeds])
        for name in names:
            if (gap := print_case(name, [next(runs) for _ in seeds], peers[name])) is not None:
                gaps[name.split("/")[0]].append(gap)
    print("\n* proved optimal")
    for family, figures in gaps.items():
        print(f"Mean gap of {family}: {mean(figures):+.1%}")


if __name__ == "__main__":
    main()
