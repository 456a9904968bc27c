"""The local search that lowers the cost: cycles of simulated annealing that fit the run's budget."""

from collections.abc import Callable
from math import sqrt
from random import Random

from solver.context import Context
from solver.local.search import Search
from solver.local.temperatures import PILOT_COOLING, Stage, between, is_frozen, useful_range

CHUNK = 200_000  # the work after which the temperature and the weight of hard constraints are set anew
CHUNKS_BETWEEN_OFFERS = 20
TIE_BREAK = 0.01  # the weight of a changed starting value, where changes only break ties
REST = 0.3  # see `Annealing.burst`

PILOT_STAGES = 16  # about as many as a pilot has
MOVES_A_SECOND, MOVES_FOR_A_SAMPLED_VARIABLE, LEAST_SAMPLE = 1_000_000, 500, 200
AMPLE_WORK = 3000  # for each variable: with only so much, a cycle skips most of its hot part
ENOUGH_WORK = 20_000
QUENCH_FROM, QUENCH_FACTOR = 0.96, 8

RISE, FADE, FADE_UNTIL = 0.05, 0.01, 0.9  # of the weights; in the end they only rise
STEERING = 0.02  # the change in the weight of all hard constraints, after a chunk
RELAXED, STRICT = 3, 1e6  # the least that a violation weighs, in temperatures


class CostAnnealing:
    """Keeps the incumbent's score, and lowers its cost.

    The first cycle is a pilot, which cools from a random walk until nothing moves. Later cycles cool over the
    range that it found. Where Kempe chains can get round every hard constraint, none is ever broken.
    Otherwise they may be for a while, which is how a roster gets from one legal state to a better one.
    """

    def __init__(self, context: Context, search: Search, after_offer: Callable[[], None]) -> None:
        self.context, self.after_offer = context, after_offer
        self.state, self.annealing, self.free = search.state, search.annealing, search.free
        self.least_weight = STRICT if search.has_only_differences else RELAXED
        self.state.holds_score = True
        self.state.change_weight = context.pricing.change_penalty or TIE_BREAK
        self.annealing.rest, self.annealing.weights.rise = REST, RISE
        self.hottest = self.hot = self.cold = 0.0
        self.work_in_budget = 0.0  # how much work the whole budget holds, going by the pilot
        self.chunks = 0

    def cycle(self, end: float) -> int | None:
        """Anneal until this share of the run's budget is used. Returns the lowest cost it met."""
        self.annealing.load(self.context.incumbent.best_values())
        self.annealing.forget_best()
        if self.hot:
            began, size = self.context.budget_used(), len(self.free)
            # On a small instance, a cycle this long has done all that it can, and a fresh start does more.
            # Every second one starts from a random walk, in case the pilot misjudged where it freezes.
            enough = ENOUGH_WORK * size**2 * (1 + size / 100) + CHUNK * CHUNKS_BETWEEN_OFFERS
            count = max(int(self.work_in_budget * (end - began) / enough), 1)
            for done in range(1, count + 1):
                if not self._is_done():
                    self._cool(self.hot if done % 2 else self.hottest, began + (end - began) * done / count)
        else:
            self._pilot(end)
        self._offer()
        return self.annealing.best_cost if self.annealing.best_score >= 0 else None

    def _offer(self) -> None:
        annealing, incumbent = self.annealing, self.context.incumbent
        found, known = (annealing.best_score, -annealing.best_cost), (incumbent.score, -incumbent.cost)
        if found > known or (found == known and self.context.options.start_from):
            incumbent.offer(annealing.best_values(), annealing.best_cost)

    def _is_done(self) -> bool:
        context, annealing = self.context, self.annealing
        if context.must_stop() or self.state.score < context.incumbent.score:
            return True
        return bool(min(annealing.best_cost, context.incumbent.cost) <= context.cost_bound)

    def _run_chunk(self, temperature: float, progress: float) -> None:
        """The weight of hard constraints is steered so that the search is consistent for part of the time."""
        annealing, state = self.annealing, self.state
        state.hard_weight = min(max(state.hard_weight, self.least_weight * temperature), 1e25)
        annealing.temperature, annealing.weights.fade = temperature, FADE * max(1 - progress / FADE_UNTIL, 0)
        annealing.run(CHUNK)
        if annealing.consistent_share > 0.5:
            state.hard_weight *= 1 - STEERING
        elif annealing.consistent_share == 0:
            state.hard_weight *= 1 + STEERING
        self.chunks += 1
        if self.chunks % CHUNKS_BETWEEN_OFFERS == 0:
            self._offer()
            known = self.context.incumbent.cost
            self.after_offer()
            if self.context.incumbent.cost < known:  # another core is ahead: go with the winner
                annealing.load(self.context.incumbent.best_values())

    def _pilot(self, end: float) -> None:
        context, annealing, clock = self.context, self.annealing, self.context.clock
        first_used, first_work = context.budget_used(), clock.work
        sample = self._sample(end - first_used)
        # A pilot on a sample lowers the cost of little else, so a large instance first gets a plain descent.
        while sample and context.budget_used() < end and not self._is_done():
            self.state.hard_weight = 1e25
            self._run_chunk(TIE_BREAK / 10, 1)
        self._offer()
        annealing.sample, annealing.step = sample, 0
        temperature = self.hottest = self._typical_step()
        self.state.hard_weight = 10 * temperature
        stages: list[Stage] = []
        while not stages or not (is_frozen(stages) or len(stages) == 3 * PILOT_STAGES or self._is_done()):
            until, began, climbs = context.budget_used() + (end - first_used) / PILOT_STAGES, clock.work, 0
            while True:
                self._run_chunk(temperature, FADE_UNTIL)
                climbs += annealing.climbs
                if context.budget_used() >= until or self._is_done():
                    break
            rate = climbs / max(clock.work - began, 1)
            stages.append(Stage(temperature, self.state.cost, rate, annealing.moved_since(began)))
            temperature *= PILOT_COOLING
        annealing.sample = []
        self.work_in_budget = (clock.work - first_work) / max(context.budget_used() - first_used, 1e-9)
        self.hot, self.cold = useful_range(stages)

    def _typical_step(self) -> float:
        """By how much the moves of a random walk change the cost: the legal ones, if there are any."""
        annealing = self.annealing
        annealing.temperature, self.state.hard_weight = 1e20, 1e30
        annealing.run(CHUNK)
        if not annealing.step:
            self.state.hard_weight = 0
            annealing.run(CHUNK)
            annealing.load(self.context.incumbent.best_values())
        self.state.recount_reliefs()
        return float(annealing.step or 1)

    def _sample(self, share: float) -> list[int]:
        """As many variables as a pilot with this share of the budget can bring to rest; none for all."""
        options = self.context.options
        budget = options.time_limit * MOVES_A_SECOND if options.node_limit is None else options.node_limit
        count = max(int(share * budget / MOVES_FOR_A_SAMPLED_VARIABLE), LEAST_SAMPLE)
        random = Random(options.seed).random
        return sorted(self.free, key=lambda _: random())[:count] if 2 * count < len(self.free) else []

    def _cool(self, hot: float, end: float) -> None:
        began = self.context.budget_used()
        # With little work for each variable there is no time to recover from heat.
        work = self.work_in_budget * max(end - began, 0) / max(len(self.free), 1)
        self.state.hard_weight = RELAXED * hot
        hot = between(hot, self.cold, min(sqrt(AMPLE_WORK / (AMPLE_WORK + work)), 0.8))
        while (now := self.context.budget_used()) < end and not self._is_done():
            progress = (now - began) / (end - began)
            quenched = max(progress - QUENCH_FROM, 0) / (1 - QUENCH_FROM)
            temperature = between(hot, self.cold, min(progress / QUENCH_FROM, 1))
            self._run_chunk(between(temperature, temperature / QUENCH_FACTOR, quenched), progress)
