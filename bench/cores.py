"""`auto` on two cores for 10 s, against one core for 17 s, on the quality set and the public plans.

A cell is the median run: its score, then its cost. Runs that all end proved optimal also show their time.
Nothing else should be running, or the cores are not really there.
"""

from collections import defaultdict
from collections.abc import Callable
from statistics import median

from bench import command, plans, quality
from bench.instances import InstanceData
from solver import Result, solve
from solver.model.instance import parse_instance

FAMILIES = ("itc2007", "toronto", "wards", "jobshop", "psplib")


def cases() -> dict[str, Callable[[], InstanceData]]:
    found = {f"quality/{name}": case.make for name, case in quality.CASES.items()}
    return found | {name: case.make for name, case in plans.cases().items() if name.startswith(FAMILIES)}


def merit(result: Result) -> tuple[int, int]:
    return result.score, -result.cost


def middle(results: list[Result]) -> Result:
    return sorted(results, key=merit)[(len(results) - 1) // 2]


def cell(results: list[Result]) -> str:
    result = middle(results)
    figures = f"{result.score:,}" + (f" / {result.cost:,}" if result.cost or result.cost_bound else "")
    if not all(each.optimal for each in results):
        return figures
    return f"{figures}, optimal in {command.duration(median(each.stats.seconds for each in results))}"


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--seeds", type=command.positive, default=3, help="runs behind each median (3)")
    parser.add_argument("--cores", type=command.positive, default=2, help="of the wide runs (2)")
    parser.add_argument("--time-limit", type=float, default=10, help="their seconds (10)")
    parser.add_argument(
        "--speed-up", type=float, default=1.7, help="one core gets this many times as long (1.7)"
    )
    arguments = parser.parse_args()
    command.require_data()
    makers, longer = cases(), arguments.time_limit * arguments.speed_up
    wide_title = f"{arguments.cores} cores, {arguments.time_limit:g} s"
    command.print_header("Instance", f"1 core, {longer:g} s", wide_title, "As good")
    verdicts = defaultdict(list)
    for name in command.pick(makers, arguments.only):
        instance, seeds = parse_instance(makers[name]()), range(arguments.seeds)
        narrow = [solve(instance, seed=seed, time_limit=longer) for seed in seeds]
        wide = [
            solve(instance, seed=seed, time_limit=arguments.time_limit, cores=arguments.cores)
            for seed in seeds
        ]
        one, several = merit(middle(narrow)), merit(middle(wide))
        verdicts[name.split("/")[0]].append((several > one) - (several < one))
        command.print_row(name, cell(narrow), cell(wide), command.verdict(several >= one))
    print()
    for family, signs in verdicts.items():
        print(f"{family}: better on {signs.count(1)}, level on {signs.count(0)}, worse on {signs.count(-1)}")


if __name__ == "__main__":
    main()
