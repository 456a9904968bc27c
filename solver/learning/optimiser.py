"""The complete search by clause learning: for feasibility, then the score, then the cost."""

from contextlib import suppress

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.learning.cores import CoreSearch
from solver.learning.encoding.encoding import Encoding, Objective
from solver.learning.literals import TooLargeError, negation
from solver.learning.sharing import SharedClauses, Translator

CONFLICTS_PER_MODE = 2000
CONFLICTS_PER_PROBE = 100
BOUND_SHARE, LEAST_BOUND_SHARE, MOST_BOUND_SHARE = 0.3, 0.1, 0.5


class Optimiser:
    """Works on the first question that is open: is there a complete assignment; what is the best score;
    what is the least cost at that score. It shares its time between better solutions and better bounds.

    Its facts and clauses hold for every answer to that question that beats the incumbent.
    """

    def __init__(self, context: Context) -> None:
        self.context = context
        self.question = ""
        self.encoding: Encoding | None = None
        self.translator: Translator | None = None

    def run(self, work: int) -> bool:
        context = self.context
        until = context.clock.work + work
        while context.clock.work < until and not context.must_stop() and not context.is_optimal():
            encoding = self._prepare()
            try:
                if encoding.build(until):
                    self.translator = self.translator or Translator(encoding.builder)
                    while context.clauses_from_others:
                        self.import_clauses(context.clauses_from_others.popleft())
                    self._search(encoding, until)
            except (TooLargeError, OutOfTimeError):
                encoding.is_too_large = True
            if not encoding.is_usable:
                return False
        if context.lanes > 1 and (learnt := self.export_clauses()).clauses:
            context.clauses_to_share.append(learnt)
        return not context.is_optimal()

    def export_clauses(self) -> SharedClauses:
        """What it has learnt since the last call, for another optimiser on the same instance."""
        clauses = self.translator.export() if self.translator else []
        return SharedClauses(self.question, self._best(), clauses)

    def import_clauses(self, shared: SharedClauses) -> None:
        """Offer the sender's incumbent first: clauses that rest on a better one than ours are ignored."""
        is_same = shared.question == self.question and (
            self.question == "feasibility" or self._best() <= shared.best
        )
        if self.translator and is_same:
            with suppress(TooLargeError, OutOfTimeError):
                self.translator.add(shared.clauses)

    def _prepare(self) -> Encoding:
        context = self.context
        is_complete = not context.infeasible and context.bound == context.variables.total_weight
        is_settled = context.incumbent.score >= context.bound
        question = "cost" if is_settled else "feasibility" if is_complete else "score"
        if self.encoding is None or question != self.question:
            is_complete = context.bound == context.variables.total_weight and question != "score"
            if self.encoding is None or not (self.encoding.is_complete and is_complete):
                self.encoding = Encoding(context, is_complete)
                self.encoding.plan()
                if not is_complete:
                    self.encoding.plan_loss()
            if question == "cost":
                self.encoding.plan_cost()
            self.question = question
            self._begin()
        return self.encoding

    def _begin(self) -> None:
        self.cores: CoreSearch | None = None
        self.translator = None
        self.followed: tuple[int, int] | None = (
            None  # the incumbent's score and cost when it became the guide
        )
        self.step = 1  # by how much the next solution should improve
        self.bound_share, self.bound_debt = BOUND_SHARE, 0.0

    def _search(self, encoding: Encoding, until: int) -> None:
        context, clock = self.context, self.context.clock
        objective = encoding.cost if self.question == "cost" else encoding.loss
        self._follow_incumbent(encoding, objective, until)
        if objective is None:
            self._decide(encoding, until)
            return
        if self.question == "cost" and encoding.loss:
            encoding.engine.add_fact(encoding.loss.at_most(context.variables.total_weight - context.bound))
        encoding.engine.add_fact(objective.at_most(self._best() - 1))
        encoding.engine.add_fact(negation(objective.at_most(self._least() - 1)))
        if self.cores is None:
            self.cores = CoreSearch(
                objective, encoding.builder.partial_losses if objective is encoding.loss else []
            )
        self.cores.tighten()
        began = clock.work
        if self.bound_debt > 0 or self.bound_share == 1:
            self._raise_bound(encoding, self.cores, until)
            self.bound_debt -= clock.work - began
        else:
            self._improve(encoding, objective, until)
        self.bound_debt += self.bound_share * (clock.work - began)
        least = min(objective.low(), self._best()) if encoding.engine.propagate() else self._best()
        if self.question == "cost":
            context.prove_cost(context.incumbent.score, least)
        elif least:
            context.prove_infeasible(least)

    def _best(self) -> int:
        incumbent = self.context.incumbent
        return int(
            incumbent.cost
            if self.question == "cost"
            else self.context.variables.total_weight - incumbent.score
        )

    def _least(self) -> int:
        context = self.context
        return (
            context.cost_bound if self.question == "cost" else context.variables.total_weight - context.bound
        )

    def _follow_incumbent(self, encoding: Encoding, objective: Objective | None, until: int) -> None:
        incumbent = self.context.incumbent
        if self.followed != self._standing():
            self.followed = self._standing()
            also = [objective.at_most(self._best())] if objective else []
            encoding.load(incumbent.best_values(), 2 * (until - self.context.clock.work), also)

    def _standing(self) -> tuple[int, int]:
        incumbent = self.context.incumbent
        return incumbent.score, incumbent.cost if self.question == "cost" else 0

    def _choose_mode(self, encoding: Encoding, has_guide: bool) -> None:
        engine = encoding.engine
        mode = engine.conflicts // CONFLICTS_PER_MODE
        engine.branching.is_guided = mode % 6 != 5 if has_guide else mode % 4 == 3
        engine.branching.shifts_left = mode % 3 != 2
        engine.branching.prefers_orders = mode % 8 != 7

    def _decide(self, encoding: Encoding, until: int) -> None:
        context = self.context
        self._choose_mode(encoding, False)
        verdict = encoding.engine.solve([], until - context.clock.work, CONFLICTS_PER_MODE)
        if verdict:
            encoding.offer()
        elif verdict is False:
            context.prove_infeasible(context.least_weight(range(context.variables.unit_count)))

    def _improve(self, encoding: Encoding, objective: Objective, until: int) -> None:
        """Solution-guided branch and bound. While solutions come easily, it asks for ever larger steps."""
        engine, clock = encoding.engine, self.context.clock
        best, has_found = self._best(), False
        while (
            clock.work < until
            and not engine.is_refuted
            and not self.context.must_stop()
            and encoding.is_usable
        ):
            self._choose_mode(encoding, True)
            probe = [objective.at_most(best - self.step * objective.scale)] if self.step > 1 else []
            conflicts = engine.conflicts
            verdict = engine.solve(
                probe, until - clock.work, CONFLICTS_PER_PROBE if probe else CONFLICTS_PER_MODE
            )
            if verdict:
                best, has_found = objective.value(), True
                clock.try_spend(30 * len(objective.terms))
                engine.follow_solution()
                engine.add_fact(objective.at_most(best - 1))
                is_easy = engine.conflicts - conflicts < CONFLICTS_PER_PROBE // 4
                self.step = max(
                    1, min(2 * self.step if is_easy else self.step // 2, (best - objective.low()) // 2)
                )
            elif probe:
                if verdict is False:
                    engine.add_fact(negation(probe[0]))
                self.step = max(1, self.step // 4)
        if has_found:
            encoding.offer()
            self.followed = self._standing()

    def _raise_bound(self, encoding: Encoding, cores: CoreSearch, until: int) -> None:
        objective = cores.objective
        engine, low = encoding.engine, objective.low()
        engine.branching.is_guided = False
        if cores.run(until - self.context.clock.work) and encoding.offer():
            engine.follow_solution()
            self.followed = self._standing()
        elif objective.low() > low:
            self.bound_share = min(MOST_BOUND_SHARE, 1.5 * self.bound_share)
        elif self.context.clock.work >= until:
            self.bound_share = max(LEAST_BOUND_SHARE, 0.8 * self.bound_share)
