"""Steers tabu search, and ruin and recreate: which settings to use, and when to go back to the best."""

from itertools import cycle

from solver.context import Context
from solver.local.ruin_recreate import RuinAndRecreate
from solver.local.tabu import Tabu
from solver.presolve.graph import Graph

# A tenure and a price rise for each stretch of tabu search. No one pair suits every graph.
TABU_SETTINGS = ((0.2, 0), (0.1, 8), (0.4, 0), (0.05, 32))

# Temperatures, as shares of the price that is at stake.
HOT, COLD = 0.25, 0.06
STAGES = 12
RENT = 0.1  # what a unit of average bulk is marked down by


class TabuWalk:
    """Starts each stretch of tabu search from the best assignment, with the next of the settings."""

    def __init__(self, context: Context, graph: Graph) -> None:
        self.context = context
        self.tabu = Tabu(context.problem, graph, context.incumbent, context.statistics, context.options.seed)
        self.settings = cycle(TABU_SETTINGS)

    def run(self, work: int) -> bool:
        self.tabu.load(self.context.incumbent.best_values())
        self.tabu.run(work, *next(self.settings))
        return True


class CoolingWalk:
    """Cools from the best assignment again and again, ever more slowly."""

    def __init__(self, context: Context, bulks: list[float]) -> None:
        self.context, self.bulks = context, bulks
        self.plan, statistics, seed = context.new_plan(), context.statistics, context.options.seed
        self.walker = RuinAndRecreate(self.plan, statistics, seed, bulks)
        self.stage, self.stage_work, self.stage_left = 0, 0, 0
        self.stake = 0.0

    def run(self, work: int) -> bool:
        while work > 0 and not self.context.is_over():
            if self.stage_left == 0:
                self._next_stage(work)
            step = min(work, self.stage_left)
            coldness = 1 / HOT + (1 / COLD - 1 / HOT) * (self.stage - 1) / (STAGES - 1)
            self.walker.run(step, self.stake / coldness)
            work, self.stage_left = work - step, self.stage_left - step
        return True

    def _next_stage(self, work: int) -> None:
        if self.stage % STAGES == 0:
            self.plan.load(self.context.incumbent.best_values())
            self.plan.reset_prices()
            self.stage, self.stage_work = 0, max(2 * self.stage_work, work // STAGES + 1)
            self.stake = self.plan.price_left_out()
            self.plan.charge_for_room(self.bulks, RENT * self.stake)
        self.stage, self.stage_left = self.stage + 1, self.stage_work
