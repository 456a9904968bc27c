"""Mann and Szép, figure 2: backtracking, restarts and best-first search on graph colouring.

All three get every technique of the paper's section 3. The paper does not name its graphs; these are random
ones near the threshold of colourability. `--fitness` compares fitness functions instead, on other graphs.
"""

from bisect import bisect_right
from statistics import geometric_mean, median
from typing import Any
from unittest.mock import patch

from bench.command import positive, print_header, print_row
from bench.papers.plots import STYLES, panels
from bench.papers.runs import Notebook, Run, measure, parser
from solver.generators import generate
from solver.model.instance import Instance, parse_instance

GRAPHS = [(300, 3, 680), (160, 4, 665), (90, 5, 555), (65, 7, 635), (50, 9, 600)]  # vertices, colours, edges
TECHNIQUES = "backjumping=true,clique=true,unimportant=true,symmetry=true"
ORDERS: dict[str, Any] = {"variable_order": "first_fail_degree", "value_order": "least_constraining"}
METHODS = {
    "backtracking": f"complete:{TECHNIQUES}",
    "restarts, luby": f"restarts:{TECHNIQUES}",
    "restarts, geometric": f"restarts:schedule=geometric,{TECHNIQUES}",
    "best_first": "best_first",
}
PATIENCES = {"deepest first": 0, "0.01": 0.01, "0.05": 0.05, "0.2": 0.2, "in turn": 1e6}
FIRST_FITNESS_SEED = 1000


def draw(graph: tuple[int, int, int], seed: int) -> Instance:
    vertices, colours, edges = graph
    return parse_instance(generate("colouring", seed, vertices=vertices, colours=colours, edges=edges))


def all_methods(graph: tuple[int, int, int], seed: int, steps: int) -> dict[str, Run]:
    instance = draw(graph, seed)
    return {
        name: measure(instance, strategy=strategy, node_limit=steps, seed=seed, **ORDERS)
        for name, strategy in METHODS.items()
    }


def all_fitnesses(graph: tuple[int, int, int], seed: int, steps: int) -> dict[str, Run]:
    instance = draw(graph, FIRST_FITNESS_SEED + seed)
    runs = {"backtracking": measure(instance, strategy=METHODS["backtracking"], node_limit=steps, **ORDERS)}
    if not runs["backtracking"].infeasible:
        for name, patience in PATIENCES.items():
            with patch("solver.cutoffs.best_first.search.PATIENCE", patience):
                runs[name] = measure(instance, strategy="best_first", node_limit=steps)
    return runs


def main() -> None:
    flags = parser(__doc__, 50, "size of graph")
    flags.add_argument("--steps", type=positive, default=100_000, help="the most in a run (default 100,000)")
    flags.add_argument("--fitness", action="store_true", help="compare fitness functions")
    arguments = flags.parse_args()
    notebook, experiment = Notebook(arguments), all_fitnesses if arguments.fitness else all_methods
    rows = [
        notebook.runs(experiment, graph, seed, arguments.steps)
        for seed in range(arguments.instances)
        for graph in GRAPHS
    ]
    solvable = [row for row in rows if any(run.solved for run in row.values())]
    unsolvable = [row for row in rows if any(run.infeasible for run in row.values())]
    print(f"Of {len(rows)} graphs, {len(solvable)} were found solvable and {len(unsolvable)} unsolvable.\n")
    print_header(
        "Graphs", "Method", "Decided", "Median steps", "Geometric mean", "Total steps", "Total CPU time"
    )
    groups = {"solvable": solvable} if arguments.fitness else {"solvable": solvable, "unsolvable": unsolvable}
    for label, group in groups.items():
        for name in group[0] if group else ():
            runs = [row[name] for row in group]
            steps = [max(run.steps, 1) for run in runs]
            figures = (round(median(steps)), round(geometric_mean(steps)), sum(steps))
            print_row(
                label,
                name,
                sum(run.finished for run in runs),
                *figures,
                f"{sum(run.seconds for run in runs):.1f} s",
            )
    if arguments.fitness:
        return
    budgets = [arguments.steps / 2 ** (power / 2) for power in range(21)]
    with panels(arguments.plots / "papers-best-first.png", 2) as axes:
        for panel, (label, group) in zip(axes, groups.items(), strict=True):
            for style, name in zip(STYLES, METHODS, strict=True):
                steps = sorted(row[name].steps for row in group if row[name].finished)
                panel.plot(budgets, [bisect_right(steps, budget) for budget in budgets], label=name, **style)
            panel.set(title=label, xlabel="steps", ylabel="graphs decided", xscale="log")


if __name__ == "__main__":
    main()
