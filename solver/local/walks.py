"""Steers the two local searches: which settings to use, and when to go back to the best."""

from itertools import cycle

from solver.context import Context
from solver.core.domains import Domains
from solver.local.annealing import Annealing
from solver.local.breakout import Breakout
from solver.local.ruin_recreate import RuinAndRecreate
from solver.local.tabu import Tabu
from solver.partial.assignment import PartialAssignment
from solver.partial.rules.build import build_rules
from solver.partial.rules.sums import SumRule
from solver.presolve.graph import Graph

# A tenure and a price rise for each stretch of tabu search. No one pair suits every graph.
TABU_SETTINGS = ((0.2, 0), (0.1, 8), (0.4, 0), (0.05, 32))

# Temperatures, as shares of the price that is at stake.
HOT, COLD = 0.25, 0.06
STAGES = 12
RENT = 0.1  # what a unit of average bulk is marked down by
START_BONUS = 128  # an eighth of a typical price


class TabuWalk:
    def __init__(
        self, context: Context, graph: Graph, frozen: list[int], within: Domains | None = None
    ) -> None:
        """With `within`, it tries only the values that a solution could use, while there may be one."""
        self.context, self.frozen, self.aims_to_finish = context, frozen, within is not None
        self.tabu = Tabu(
            context.problem, graph, context.incumbent, context.statistics, context.options.seed, within
        )
        self.settings = cycle(TABU_SETTINGS)

    def run(self, work: int) -> bool:
        self.tabu.load(self.context.incumbent.best_values(), self.frozen)
        self.tabu.run(work, *next(self.settings))
        return not (self.aims_to_finish and self.context.infeasible)


class CoolingWalk:
    """Cools from the best assignment again and again, ever more slowly. With `bulks`, it rebuilds."""

    def __init__(self, context: Context, frozen: list[int], bulks: list[float] | None = None) -> None:
        self.context, self.frozen, self.bulks = context, frozen, bulks
        self.plan, statistics, seed = context.new_plan(), context.statistics, context.options.seed
        self.walker = (
            RuinAndRecreate(self.plan, statistics, seed, bulks)
            if bulks
            else Annealing(self.plan, statistics, seed)
        )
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
            self.plan.freeze(self.frozen)
            self.plan.reset_prices()
            self.stage, self.stage_work = 0, max(2 * self.stage_work, work // STAGES + 1)
            self.stake = self.plan.price_left_out()
            if self.bulks:
                self.plan.charge_for_room(self.bulks, RENT * self.stake)
        self.stage, self.stage_left = self.stage + 1, self.stage_work


class BreakoutWalk:
    def __init__(self, context: Context, frozen: list[int]) -> None:
        rules = build_rules(context.problem)
        sums = {rule: None for rule in rules if isinstance(rule, SumRule) and rule.can_bend()}
        plan = PartialAssignment(
            context.problem, context.incumbent, [rule for rule in rules if rule not in sums]
        )
        self.context, self.frozen, self.score = context, frozen, -1
        self.balancing = Breakout(plan, list(sums), context.statistics, context.options.seed)

    def run(self, work: int) -> bool:
        incumbent = self.context.incumbent
        if incumbent.score > self.score:
            self.balancing.load(incumbent.best_values(), self.frozen)
        self.balancing.run(work)
        self.score = incumbent.score
        return True


class MinimalPerturbation:
    """Annealing that is too cold to lose score, and is rewarded for keeping the starting values."""

    def __init__(self, context: Context) -> None:
        self.context, self.plan = context, context.new_plan()
        self.annealing = Annealing(self.plan, context.statistics, context.options.seed + 1)

    def run(self, work: int) -> bool:
        self.plan.load(self.context.incumbent.best_values())
        for share in (0.2, 0.15, 0.1, 0.0):
            self.annealing.run(work // 4, share * START_BONUS, START_BONUS)
        return True
