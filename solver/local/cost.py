"""The local search that lowers the cost, at temperatures that it measures on the instance."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

from solver.context import Context
from solver.local.search import Search

CHUNK = 200_000  # the work after which the temperature and the weight of hard constraints are set anew
SLICE = 20  # chunks, after which the best is offered
TIE_BREAK = 0.01  # the weight of a changed starting value, where changes only break ties
TUNE = dict(  # noqa: C408
    REP=2,
    REST=0.3,
    CAP=1,
    NG=0,
    GAP=30000,
    RISE=0.05,
    FADE=0.01,
    C0=0.05,
    C1=0.5,
    HG=0.05,
    HMIN=3,
    MOB=0.9,
    EF=0.1,
    CL=0.02,
    LOG=0,
    Q=0.96,
)
PILOT_STAGES, PILOT_COOLING = 16, 0.6


class Stage(NamedTuple):
    """What was seen at one temperature."""

    temperature: float
    cost: float
    climbs: float  # uphill moves that were accepted, for each unit of work
    mobile: int  # variables that moved


class CostAnnealing:
    """Keeps the incumbent's score, and lowers its cost or else its changes from the start.

    Its first cycle is a pilot, which cools from a random walk until nothing moves. That shows where the cost
    and the variables begin to freeze, and where they have frozen. Later cycles cool between those.
    """

    def __init__(self, context: Context, search: Search, after_slice: Callable[[], None]) -> None:
        self.context, self.after_slice = context, after_slice
        self.state, self.annealing, self.size = search.state, search.annealing, search.size
        self.state.holds_score = True
        self.state.change_weight = context.pricing.change_penalty or (
            TIE_BREAK if context.incumbent.has_costs else 1
        )
        self.hot = self.cold = 0.0
        self.chunks = 0

    def cycle(self, end: float) -> int | None:
        """Cool once, until this share of the run's budget is used. Returns the lowest cost it met."""
        self.annealing.forget_best()
        self.annealing.load(self.context.incumbent.best_values())
        self.annealing.forget_best()
        if self.hot:
            self._cool(end)
        else:
            self._pilot(end)
        self._offer()
        return self.annealing.best_cost if self.annealing.best_score >= 0 else None

    def _offer(self) -> None:
        annealing, incumbent = self.annealing, self.context.incumbent
        if (annealing.best_score, -annealing.best_cost) >= (incumbent.score, -incumbent.cost):
            incumbent.offer(annealing.best_values(), annealing.best_cost if incumbent.has_costs else None)

    def _is_done(self) -> bool:
        context, annealing = self.context, self.annealing
        if context.must_stop() or annealing.best_score in range(context.incumbent.score):
            return True
        return (
            annealing.best_score >= 0
            and min(annealing.best_cost, context.incumbent.cost) <= context.cost_bound
        )

    def _run_chunk(self, temperature: float, progress: float) -> None:
        """The weight of hard constraints is steered so that the search is consistent for part of the time."""
        annealing, state = self.annealing, self.state
        annealing.temperature = temperature
        annealing.weights.rise, annealing.weights.fade = TUNE["RISE"], TUNE["FADE"] * max(1 - progress, 0)
        annealing.rest, annealing.gain_cap, annealing.neutral_gain = TUNE["REST"], TUNE["CAP"], TUNE["NG"]
        annealing.repeats = TUNE["REP"]
        annealing.work_between_weighings = TUNE["GAP"]
        annealing.run(CHUNK)
        wanted = TUNE["C0"] + (TUNE["C1"] - TUNE["C0"]) * progress * progress
        lack = wanted - annealing.consistent_share
        factor = 1 + TUNE["HG"] * lack
        state.hard_weight = min(max(state.hard_weight * factor, TUNE["HMIN"] * temperature), 1e25)
        self.chunks += 1
        if self.chunks % SLICE == 0:
            self._offer()
            self.after_slice()

    def _pilot(self, end: float) -> None:
        context, annealing, clock = self.context, self.annealing, self.context.clock
        annealing.temperature, self.state.hard_weight = 1e20, 1e30
        annealing.run(CHUNK)
        temperature = annealing.climbed / annealing.climbs if annealing.climbs else 1.0
        self.state.recount_reliefs()
        self.state.hard_weight = 10 * temperature
        share = (end - context.budget_used()) / PILOT_STAGES
        stages: list[Stage] = []
        while len(stages) < 3 * PILOT_STAGES and not self._is_done():
            until, began, climbs = context.budget_used() + share, clock.work, 0
            self.state.hard_weight = max(
                self.state.hard_weight * sqrt(PILOT_COOLING), TUNE["HMIN"] * temperature
            )
            while began == clock.work or (context.budget_used() < until and not self._is_done()):
                self._run_chunk(temperature, 0.9)
                climbs += annealing.climbs
            stages.append(
                Stage(
                    temperature, self.state.cost, climbs / (clock.work - began), annealing.moved_since(began)
                )
            )
            if stages[-1].climbs <= TUNE["CL"] / 4 * max(stage.climbs for stage in stages):
                break
            temperature *= PILOT_COOLING
        self.hot, self.cold = useful_range(stages) if stages else (1.0, 1.0)
        if TUNE["LOG"]:
            for stage in stages * (TUNE["LOG"] > 1):
                print("   ", stage)
            print(f"  range {self.hot:.2f} {self.cold:.2f} pilot {annealing.best_cost}")

    def _cool(self, end: float) -> None:
        context = self.context
        began = context.budget_used()
        self.state.hard_weight = 10 * self.hot
        while (now := context.budget_used()) < end and not self._is_done():
            progress = (now - began) / (end - began)
            if progress < TUNE["Q"]:
                temperature = between(self.hot, self.cold, progress / TUNE["Q"])
            else:
                temperature = between(self.cold, self.cold / 8, (progress - TUNE["Q"]) / (1 - TUNE["Q"]))
            self._run_chunk(temperature, progress)


def useful_range(stages: list[Stage]) -> tuple[float, float]:
    """The temperatures at which a cycle should begin and end."""
    lowest, highest = min(stage.cost for stage in stages), max(stage.cost for stage in stages)
    most_mobile, most_climbs = max(stage.mobile for stage in stages), max(stage.climbs for stage in stages)
    mobile = [stage for stage in stages if stage.mobile >= TUNE["MOB"] * most_mobile][-1]
    molten = [stage for stage in stages if stage.cost - lowest >= TUNE["EF"] * (highest - lowest)][-1]
    hot = max(mobile, molten)
    moving = [stage for stage in stages if stage.climbs >= TUNE["CL"] * most_climbs][-1]
    gaining = [stage for stage in stages if stage.cost - lowest >= 0.005 * (hot.cost - lowest)][-1]
    cold = max(moving, gaining).temperature * PILOT_COOLING
    return hot.temperature, min(cold, hot.temperature / 4)


def between(first: float, last: float, share: float) -> float:
    """Geometric interpolation, by square roots alone, which every machine rounds alike."""
    ratio = last / first
    for _ in range(12):
        ratio, share = sqrt(ratio), 2 * share
        if share >= 1:
            first, share = first * ratio, share - 1
    return first
