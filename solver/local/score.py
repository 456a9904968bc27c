"""The local searches that raise the score: one over complete assignments, and one over partial ones."""

from collections.abc import Iterator
from itertools import cycle, repeat
from math import inf
from statistics import median

from solver.context import Context
from solver.local.search import Search, try_search

CHUNK = 100_000  # the work after which a search is looked at
# A temperature, and how fast weights rise and fade. Violations count about 1, and no setting suits all.
COMPLETION_SETTINGS = ((0.2, 0.1, 0.01), (0.1, 0.3, 0.02), (0.3, 0.02, 0.002), (0.08, 0.1, 0.01))
TURNS_FOR_A_SETTING = 50
HOT, COLD, STAGES = 0.25, 0.06, 12  # as shares of the weight of a typical unit that is left out
GROWTH_WEIGHTS = 0.9, 0.05, 0.008  # of a violation against a typical unit, and how fast it rises and fades
FALL = 0.7  # violations that fall to this share are progress
CHANGES_FOR_A_VIOLATION = 3
CHANGES_FOR_A_UNIT = 8


def settings_by_turn() -> Iterator[tuple[float, float, float]]:
    """Each lasts longer than the one before, since a change upsets the weights that have been learnt."""
    for number, settings in enumerate(cycle(COMPLETION_SETTINGS), 1):
        yield from repeat(settings, TURNS_FOR_A_SETTING * number)


class Completion:
    """Min-conflicts with constraint weights: gives every variable a value, and mends what that breaks."""

    def __init__(self, context: Context, seed: int) -> None:
        self.context, began = context, context.clock.work
        self.search = (
            None if context.infeasible else try_search(context, has_blanks=False, has_costs=False, seed=seed)
        )
        self.settings = settings_by_turn()
        self.fewest = inf
        self.first_turn = context.clock.work - began  # no shorter than the building, to make that pay
        if self.search and not self.search.annealing.load_and_fill(context.incumbent.best_values()):
            self.search = None

    def run(self, work: int) -> bool:
        context = self.context
        if self.search is None or context.infeasible or context.is_solved():
            return False
        state, annealing = self.search.state, self.search.annealing
        annealing.temperature, annealing.weights.rise, annealing.weights.fade = next(self.settings)
        if context.options.start_from:
            annealing.temperature, state.change_weight, state.hard_weight = 0.1, 1, CHANGES_FOR_A_VIOLATION
        began = context.clock.work
        until, self.first_turn = began + max(work, self.first_turn), 0
        while annealing.best_score < 0 and context.clock.work < until and not context.must_stop():
            annealing.run(CHUNK)
            # While the violations keep falling, the end is in sight, and the turn goes on.
            if state.violations() <= FALL * self.fewest:
                self.fewest = state.violations()
                until = max(until, context.clock.work + work, 2 * context.clock.work - began)
        if annealing.best_score >= 0:
            context.incumbent.offer(annealing.best_values())
        return bool(annealing.best_score < 0)


class Growth:
    """Anneals over partial assignments, from the best so far again and again, ever more slowly.

    A unit that comes in evicts what it clashes with, or breaks constraints for a while, as rosters need.
    """

    def __init__(self, context: Context, seed: int) -> None:
        self.context = context
        self.search = try_search(context, has_blanks=True, has_costs=False, seed=seed)
        self.stage, self.stage_work, self.stage_left = 0, 0, 0

    def run(self, work: int) -> bool:
        context = self.context
        if self.search is None:
            return False
        annealing = self.search.annealing
        while work > 0 and not context.is_over():
            if self.stage_left == 0:
                self._next_stage(self.search, work)
            step = min(work, self.stage_left, CHUNK)
            annealing.run(step)
            work, self.stage_left = work - step, self.stage_left - step
            if annealing.best_score >= context.bound:
                break
        # An equal score may keep more of the start, but with costs it would have to be priced.
        if annealing.best_score >= context.incumbent.score + context.incumbent.has_costs:
            context.incumbent.offer(annealing.best_values())
        return True

    def _next_stage(self, search: Search, work: int) -> None:
        context, state, annealing = self.context, search.state, search.annealing
        if self.stage % STAGES == 0:
            if annealing.best_score < context.incumbent.score:
                annealing.load(context.incumbent.best_values())
            else:
                annealing.load(annealing.best_values())
            self.stage, self.stage_work = 0, max(2 * self.stage_work, work // STAGES + 1)
            state.score_weight = 1 / median([*map(context.variables.weight, state.units_left_out())] or [1])
            state.hard_weight, annealing.weights.rise, annealing.weights.fade = GROWTH_WEIGHTS
        annealing.temperature = 1 / (1 / HOT + (1 / COLD - 1 / HOT) * self.stage / (STAGES - 1))
        if context.options.start_from and self.stage_work < 4 * work:  # the first rounds spare the start
            state.change_weight = 1 / CHANGES_FOR_A_UNIT
            annealing.temperature *= state.change_weight
        else:
            state.change_weight = 0
        self.stage, self.stage_left = self.stage + 1, self.stage_work
