"""Lowers the cost in ever longer rounds. Each is a cycle of annealing, then turns of the other searches."""

from collections.abc import Callable

from solver.auto.arms import Arms, is_on
from solver.auto.bandit import Arm, Bandit
from solver.local.cost import CostAnnealing
from solver.local.search import try_search

GROWTH = 5  # of a round over the one before
LEAST_ROUND_SECONDS, LEAST_ROUND_STEPS, LEAST_ROUNDS = 0.25, 200_000, 3
# The share of a round that annealing gets, by how its last cycle did against the other searches.
AHEAD, LEVEL, BEHIND = 0.95, 0.6, 0.05
NOISE = 0.02  # of the cost, between cycles of one length


class Rounds:
    """Annealing pays only at the end of a cycle, so it is judged by whole cycles, and not turn by turn."""

    def __init__(self, arms: Arms, after_turn: Callable[[], None]) -> None:
        self.context, self.arms, self.after_turn = arms.context, arms, after_turn
        self.bandit = Bandit(self.context, arms.slice, after_turn, counts_cost=True)
        self.annealing: CostAnnealing | None = None
        self.built_complete: bool | None = None
        self.share = LEVEL
        self.last_cycle: int | None = None  # the cost that annealing came to in the round before

    def is_over(self) -> bool:
        return self.context.must_stop() or self.context.is_optimal()

    def run(self) -> None:
        for arm in self.arms.for_cost:  # a small instance is settled before local search is even built
            if not arm.is_spent and not self.is_over():
                self.bandit.pull(arm)
        while not self.is_over() and self.context.budget_used() < 1 and (self._prepare() or self._others()):
            for end in self._ends():
                if not self.is_over() and not self._round(end):
                    break
        self.bandit.take_turns(self._others(), self.is_over)

    def _ends(self) -> list[float]:
        """Where in the budget the rounds end. The last has most of it."""
        options, began = self.context.options, self.context.budget_used()
        least = (
            LEAST_ROUND_STEPS / (options.node_limit + 1)
            if options.node_limit is not None
            else LEAST_ROUND_SECONDS / options.time_limit
        )
        lengths = [1 - began]
        while len(lengths) < LEAST_ROUNDS or lengths[-1] / GROWTH >= least:
            lengths.append(lengths[-1] / GROWTH)
        return [began + length for length in reversed(lengths)]

    def _prepare(self) -> bool:
        """Variables that follow others, which are much quicker, need an assignment without blanks."""
        context = self.context
        is_complete = -1 not in context.incumbent.best_values()
        if context.incumbent.cost <= context.cost_bound:  # only a higher score is left to gain
            self.annealing, self.built_complete = None, None
        elif is_complete and self._is_about_a_maximum():
            self.annealing = None
        elif is_complete != self.built_complete and is_on("annealing"):
            self.built_complete, self.last_cycle = is_complete, None
            search = try_search(context, not is_complete, has_costs=True, seed=self.arms.seed)
            self.annealing = search and CostAnnealing(context, search, self.after_turn)
        return self.annealing is not None

    def _is_about_a_maximum(self) -> bool:
        """One move hardly ever changes a maximum, such as a makespan, so other searches suit it better."""
        live, schedule = {arm.name for arm in self.arms.for_cost if not arm.is_spent}, self.arms.schedule
        is_makespan = (
            schedule is not None and len(schedule.costs) == 1 and not self.context.options.change_penalty
        )
        return "tightening" in live or ("task orders" in live and is_makespan)

    def _others(self) -> list[Arm]:
        arms = self.arms.for_cost
        if not self.context.is_over():
            arms = arms + [arm for arm in self.arms.for_score if all(arm is not other for other in arms)]
        return [arm for arm in arms if not arm.is_spent]

    def _round(self, end: float) -> bool:
        """False if the score rose, which calls for rounds anew."""
        context, incumbent = self.context, self.context.incumbent
        score, began, began_work = incumbent.score, context.budget_used(), context.clock.work
        if self.annealing is None or began >= end:
            self.bandit.take_turns(
                self._others(),
                lambda: self.is_over() or context.budget_used() >= end or incumbent.score > score,
            )
            return bool(incumbent.score == score)
        share = self.share if self._others() else 1
        # A step of an exact search takes far longer than a move, so under `node_limit` they share by work.
        in_steps = context.options.node_limit is not None
        reached = self.annealing.cycle(began + (end - began) * (max(share, AHEAD) if in_steps else share))
        spent, odds = context.budget_used() - began, (1 - share) / share
        until = context.clock.work + (context.clock.work - began_work) * odds
        end = max(end, began + spent * (1 + odds))  # a pilot takes as long as it must
        self.bandit.take_turns(
            self._others(),
            lambda: (
                self.is_over() or context.budget_used() >= end or (in_steps and context.clock.work >= until)
            ),
        )
        self.share, self.last_cycle = self._next_share(reached), reached
        return bool(incumbent.score == score)

    def _next_share(self, reached: int | None) -> float:
        """By how far annealing is from the best, against what it gained from its longer cycle."""
        if reached is None or self.last_cycle is None:
            return LEVEL if self.last_cycle is None else BEHIND
        best = self.context.incumbent.cost
        deficit, gain = reached - best, self.last_cycle - reached
        if deficit == gain == 0:  # two cycles that agree suggest the optimum, so what is left is a proof
            return LEVEL
        if deficit <= max(gain / 3, abs(best) * NOISE):
            return AHEAD
        return LEVEL if deficit <= gain / 2 else BEHIND
