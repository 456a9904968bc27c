"""Lowers a maximum, such as the heaviest load or the highest colour, one feasibility problem at a time."""

from solver.context import Context
from solver.local.score import CHUNK, settings_by_turn
from solver.local.search import try_search


class Tightening:
    """Most moves leave a maximum as it is, so annealing on it wanders blindly. Here each operand that is not
    below the best so far is a broken constraint, which shows the search where to work.
    """

    def __init__(self, context: Context, seed: int) -> None:
        self.context, self.settings = context, settings_by_turn()
        self.search = try_search(context, has_blanks=False, has_costs=False, seed=seed, has_ceiling=True)
        self.cost: int | None = None  # the one to beat

    def run(self, work: int) -> bool:
        context, incumbent = self.context, self.context.incumbent
        if self.search is None or self.search.ceiling is None or -1 in incumbent.best_values():
            return self.search is not None and not context.infeasible
        state, annealing, ceiling = self.search.state, self.search.annealing, self.search.ceiling
        annealing.temperature, annealing.weights.rise, annealing.weights.fade = next(self.settings)
        if incumbent.cost != self.cost:
            annealing.load(incumbent.best_values())
        until = context.clock.work + work
        while context.clock.work < until and not context.must_stop() and not context.is_optimal():
            if incumbent.cost != self.cost:
                self.cost = incumbent.cost
                state.set_constant(ceiling.signal, ceiling.below(self.cost))
                annealing.forget_best()
            annealing.run(CHUNK // 4)
            if annealing.best_score >= 0:
                incumbent.offer(annealing.best_values())
        return True
