"""Each public XCSP3 file against its recorded answer.

Satisfaction: the verdict and the solution count, within 60 s from the file's bytes. Exits with 1 on a miss.
With --optimisation: the recorded optimum within 10 s on 90% of the files that have one, and no wrong answer.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter
from typing import Any

from bench import command, resuming
from bench.instances import DATA
from bench.resuming import Figures
from solver import Options
from solver.formats import read_instance
from solver.run import run

TARGET_SECONDS = 60
TARGET_SHARE = 0.9
VERDICTS = {"solved": "SAT", "infeasible": "UNSAT", "partial": "unknown"}


def measure(file: str, strategy: str, time_limit: float, counting: bool) -> Figures:
    start = perf_counter()
    options = Options(strategy=strategy, time_limit=time_limit, max_solutions=None if counting else 1)
    result = run(read_instance((DATA / file).read_bytes()), options, complete_only=True)
    answer = VERDICTS[result.outcome]
    if counting and answer == "SAT":
        answer += f", {'' if result.stop_reason == 'exhausted' else 'at least '}{result.solution_count:,}"
    return {
        "answer": answer,
        "objective": result.objective if result.outcome == "solved" else None,
        "optimal": result.optimal,
        "nodes": result.stats.nodes,
        "seconds": perf_counter() - start,
        "seconds_to_best": result.stats.seconds_to_best,
    }


def satisfaction_row(name: str, known: dict[str, Any], found: Figures) -> str:
    recorded = f"{known['status']}, {known['solutions']:,}" if known["solutions"] else known["status"]
    met = found["answer"] == recorded and found["seconds"] <= TARGET_SECONDS
    command.print_row(
        name,
        recorded,
        found["answer"],
        found["nodes"],
        command.duration(found["seconds"]),
        command.verdict(met),
    )
    return "met" if met else "missed"


def optimisation_row(name: str, known: dict[str, Any], found: Figures) -> str:
    best, ours = known["best_known"], found["objective"]
    excess = None if ours is None else (ours - best) * (1 if known["sense"] == "min" else -1)
    if excess is None:
        verdict = "wrong" if found["answer"] == "UNSAT" else "missed"
    elif (excess < 0 and known["optimal"]) or (excess > 0 and found["optimal"]):
        verdict = "wrong"
    else:
        verdict = "missed" if excess > 0 else "met"
    command.print_row(
        name.removesuffix(".xml.lzma"),
        f"{known['sense']} {best:,}{'*' * known['optimal']}",
        found["answer"] if ours is None else f"{ours:,}{'*' * found['optimal']}",
        command.duration(found["seconds_to_best"]),
        command.duration(found["seconds"]),
        "**wrong**" if verdict == "wrong" else command.verdict(verdict == "met"),
    )
    return verdict


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--optimisation", action="store_true", help="the files with an objective")
    parser.add_argument("--time-limit", type=float, help="seconds for each file (55, or 10 to optimise)")
    parser.add_argument("--strategy", default="auto", help="as on the command line (auto)")
    resuming.add_options(parser)
    arguments = parser.parse_args()
    command.require_data()
    folder = "xcsp3-optimisation" if arguments.optimisation else "xcsp3"
    time_limit = arguments.time_limit or (10 if arguments.optimisation else 55)
    known = json.loads((DATA / folder / "answers.json").read_text())
    names = command.pick(known, arguments.only)

    with ProcessPoolExecutor(arguments.jobs) as pool:
        pool.submit(int).result()  # Fork the workers now, before there are threads.

        def figures(name: str) -> Figures:
            settings = arguments.strategy, time_limit, known[name].get("solutions") is not None
            return resuming.kept(
                f"{folder}-{arguments.strategy}-{time_limit:g}s",
                name,
                lambda: pool.submit(measure, f"{folder}/{name}", *settings).result(),
                arguments.resume,
            )

        row = optimisation_row if arguments.optimisation else satisfaction_row
        command.print_header(
            "File", "Recorded", "Found", "Best at" if arguments.optimisation else "Nodes", "Time", "Met"
        )
        verdicts = {
            n: row(n, known[n], found) for n, found in resuming.in_order(figures, names, arguments.jobs)
        }

    counted = [name for name in names if known[name].get("optimal", True)]
    met, wrong = sum(verdicts[name] == "met" for name in counted), list(verdicts.values()).count("wrong")
    if arguments.optimisation:
        print(f"\n* proved optimal. The recorded optimum on {met} of {len(counted)} files; {wrong} wrong.")
        sys.exit(1 if wrong or met < TARGET_SHARE * len(counted) else 0)
    print(f"\n{met} of {len(counted)} files met the target.")
    sys.exit(0 if met == len(counted) else 1)


if __name__ == "__main__":
    main()
