"""Each constraint type at its usual size and at ten times that, hard and soft; then instances of great size.

Every run is in a fresh process. Reading and peak memory should grow about tenfold at most, the first plan
should come early, and the run should end close to its time limit. The first plan is the first with 90% of
the final score. Peak memory includes the interpreter's own. The wait is the longest processor time between
two chances to cancel the run.
"""

import resource
import sys
from operator import sub
from time import monotonic, process_time

from bench import command
from bench.instances import InstanceData, scaled
from bench.size import in_fresh_process


def build(name: str, factor: int, is_soft: bool) -> InstanceData:
    if name in scaled.GREAT:
        return scaled.GREAT[name]()
    make, usual = scaled.BY_TYPE[name]
    data = make(factor * usual)
    if is_soft:
        data["constraints"][-1]["penalty"] = 1
    return data


def measure(name: str, factor: int, is_soft: bool, time_limit: float) -> list[object]:
    from solver import solve
    from solver.model.instance import parse_instance
    from solver.model.options import parse_options
    from solver.progress import Progress
    from solver.run import run

    solve({"variables": {"x": [0]}})  # loads the engine
    data, began = build(name, factor, is_soft), monotonic()
    instance, read = parse_instance(data), monotonic()
    watched: list[Progress] = []
    looks = [process_time()]

    def watch(progress: Progress) -> bool:
        watched[:] = [progress]
        looks.append(process_time())
        return False

    result = run(instance, parse_options({"time_limit": time_limit}), watch)
    ended = monotonic()
    rises = (
        [step.seconds for step in watched[-1].improvements if step.score >= 0.9 * result.score]
        if watched
        else []
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        f"{result.assigned:,} of {result.total:,}",
        result.cost if is_soft else "",
        command.duration(read - began),
        command.duration(rises[0]) if rises else "none",
        command.duration(ended - read),
        command.duration(max(map(sub, looks[1:], looks), default=0)),
        f"{peak / 1e6:,.0f} MB",
    ]


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument(
        "--factors", nargs="+", type=command.positive, default=[1, 10], help="of the usual size"
    )
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each run (2)")
    arguments = parser.parse_args()
    rows = {f"{kind} {form}": (kind, form == "soft") for kind in scaled.BY_TYPE for form in ("hard", "soft")}
    rows |= {name: (name, False) for name in scaled.GREAT}
    command.print_header(
        "Instance", "Factor", "Assigned", "Cost", "Reading", "First plan", "Run", "Wait", "Peak"
    )
    for row in command.pick(list(rows), arguments.only):
        name, is_soft = rows[row]
        for factor in [1] if name in scaled.GREAT else arguments.factors:
            command.print_row(
                row, factor, *in_fresh_process(measure, name, factor, is_soft, arguments.time_limit)
            )


if __name__ == "__main__":
    main()
