"""Job shops and PSPLIB projects beside CP-SAT with one worker, both from a plain model of the makespan.

Our time runs from the parsed instance; CP-SAT's leaves out building its model. A star marks a proved optimum.
Exits with 1 if our makespan is longer than CP-SAT's on any file.
"""

import json
import sys
from statistics import geometric_mean

from bench import command, scorers
from bench.instances import scheduling
from solver import solve
from solver.model.instance import parse_instance

READERS = {"jobshop": scheduling.read_jobshop, "psplib": scheduling.read_psplib}


def makespan_cell(makespan: int | None, is_optimal: bool) -> str:
    return "none" if makespan is None else f"{makespan:,}{'*' * is_optimal}"


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solver (10)")
    parser.add_argument("--seed", type=int, default=0, help="ours (0)")
    arguments = parser.parse_args()
    command.require_data()
    known = json.loads((scheduling.FOLDER / "answers.json").read_text())
    files = command.pick(known, arguments.only)

    from bench.peers import cpsat_plans

    solve(scheduling.jobshop("ft06"))  # loads the engine
    command.print_header(
        "Instance", "Best known", "CP-SAT", "Its time", "Ours", "Our bound", "Our time", "Gap"
    )
    speed_ups, unproved, longer = [], [], []
    for file in files:
        family, name = file.rsplit(".", 1)[0].split("/")
        project, best = READERS[family](name), known[file]["best_known"]
        peer = cpsat_plans.minimise(project, arguments.time_limit, workers=1)
        instance = parse_instance(scheduling.instance(project))
        result = solve(instance, time_limit=arguments.time_limit, seed=arguments.seed)
        ours = scorers.makespan(project, result.assignment) if result.outcome == "solved" else None
        command.print_row(
            name,
            makespan_cell(best, known[file]["optimal"]),
            makespan_cell(peer.cost, peer.optimal),
            command.duration(peer.seconds),
            makespan_cell(ours, result.optimal),
            result.cost_bound,
            command.duration(result.stats.seconds),
            "" if ours is None else f"{ours / best - 1:.1%}",
        )
        if peer.optimal:
            speed_ups.append(peer.seconds / result.stats.seconds)
            unproved += [] if result.optimal else [name]
        if peer.cost is not None and (ours is None or ours > peer.cost):
            longer.append(name)
    if speed_ups:
        print(
            f"\nCP-SAT proves {len(speed_ups)}. Of those, we do not prove: {', '.join(unproved) or 'none'}."
        )
        print(f"Its time over ours on them, as a geometric mean: {geometric_mean(speed_ups):.2f}")
    if longer:
        sys.exit(f"Our makespan is longer on: {', '.join(longer)}")


if __name__ == "__main__":
    main()
