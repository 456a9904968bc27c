"""Minimal perturbation: brings an assignment back towards the start, at the same score and cost."""

from solver.context import Context
from solver.local.search import try_search

TEMPERATURES = (0.25, 0.2, 0.15, 0.1, 0.01)  # a change weighs 1
HARD_WEIGHT = 4
PATIENCE = 2  # cycles without a gain


def undo_needless_changes(context: Context, work: int) -> None:
    incumbent = context.incumbent
    starting = sum(index >= 0 for index in incumbent.start)
    if context.must_stop() or incumbent.merit["kept"] == starting:
        return
    # With blanks, no variable follows others, so each can be steered to its own starting value.
    search = try_search(context, has_blanks=True, has_costs=True, seed=context.options.seed + 1)
    if search is None:
        return
    state, annealing, idle = search.state, search.annealing, 0
    state.holds_score, state.change_weight, state.hard_weight = True, 1, HARD_WEIGHT
    annealing.weights.rise, annealing.weights.fade = 0.1, 0.02
    while idle < PATIENCE and incumbent.merit["kept"] < starting and not context.must_stop():
        annealing.load(incumbent.best_values())
        for annealing.temperature in TEMPERATURES:
            annealing.run(work // 2)
        idle = 0 if incumbent.offer(annealing.best_values()) else idle + 1
