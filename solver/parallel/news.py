"""What lanes tell each other: the incumbent, what is proved, and short learnt clauses."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.context import Context
from solver.learning.sharing import SharedClauses
from solver.model.result import Shortage

# Of one message. More would cost their readers more than they save.
MOST_CLAUSES = 2000


class Best(NamedTuple):
    rank: tuple[int, int, int]  # the score, the cost negated, and the starting values kept
    values: "array[int]"


class Effort(NamedTuple):
    nodes: int
    failures: int
    backtracks: int
    restarts: int
    checks: int
    max_depth: int


@dataclass
class News:
    best: Best | None = None
    bound: int | None = None  # on the score, once the instance is proved infeasible
    cost_bounds: dict[int, int] = field(default_factory=dict)  # by score
    core: list[int] | None = None
    shortages: list[Shortage] = field(default_factory=list)
    clauses: list[tuple[int, SharedClauses]] = field(default_factory=list)  # with the lane that learnt them

    def __bool__(self) -> bool:
        return self != NO_NEWS


NO_NEWS = News()


def merged(items: Iterable[News]) -> News:
    """The best of each kind. The earliest wins a tie."""
    whole, room = News(), MOST_CLAUSES
    for news in items:
        if news.best is not None and (whole.best is None or news.best.rank > whole.best.rank):
            whole.best = news.best
        if news.bound is not None and (whole.bound is None or news.bound < whole.bound):
            whole.bound = news.bound
        for score, least in news.cost_bounds.items():
            whole.cost_bounds[score] = max(least, whole.cost_bounds.get(score, least))
        if news.core is not None and (whole.core is None or len(news.core) < len(whole.core)):
            whole.core = news.core
        whole.shortages = whole.shortages or news.shortages
        for lane, batch in news.clauses:
            if room > 0:
                whole.clauses.append((lane, batch._replace(clauses=batch.clauses[:room])))
                room -= len(batch.clauses)
    return whole


class Reporter:
    """Reads news from one lane's context, and writes news into it. It passes on nothing twice."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._rank = self._own_rank()
        self._known = News()

    def _own_rank(self) -> tuple[int, int, int]:
        incumbent = self._context.incumbent
        return incumbent.score, -incumbent.cost, incumbent.merit["kept"]

    def collect(self) -> News:
        context, known, news = self._context, self._known, News()
        if (rank := self._own_rank()) > self._rank:
            self._rank, news.best = rank, Best(rank, array("i", context.incumbent.best_values()))
        if context.infeasible and context.bound != known.bound:
            news.bound = context.bound
        score = context.incumbent.score
        if context.incumbent.has_costs and context.cost_bound != known.cost_bounds.get(score):
            news.cost_bounds[score] = context.cost_bound
        if context.core is not None and (known.core is None or len(context.core) < len(known.core)):
            news.core = context.core
        if not known.shortages:
            news.shortages = list(context.shortages)
        self._note(news)
        news.clauses = [(context.lane, batch) for batch in context.clauses_to_share]
        context.clauses_to_share.clear()
        return news

    def absorb(self, news: News) -> None:
        context = self._context
        if news.best is not None and news.best.rank > self._own_rank():
            self._rank = news.best.rank
            cost = -news.best.rank[1] if context.incumbent.has_costs else None
            context.incumbent.offer(news.best.values.tolist(), cost)
        if news.bound is not None:
            context.prove_infeasible(context.variables.total_weight - news.bound)
        for score, least in news.cost_bounds.items():
            context.prove_cost(score, least)
        if news.core is not None:
            context.note_core(news.core)
        context.shortages = context.shortages or list(news.shortages)
        context.clauses_from_others.extend(batch for lane, batch in news.clauses if lane != context.lane)
        self._note(news)

    def _note(self, news: News) -> None:
        self._known = merged(
            [self._known, News(None, news.bound, news.cost_bounds, news.core, news.shortages)]
        )

    def effort(self) -> Effort:
        steps = self._context.statistics
        checks = steps.checks + self._context.network.checks
        return Effort(steps.nodes, steps.failures, steps.backtracks, steps.restarts, checks, steps.max_depth)
