"""`auto`: first the score, then the cost or else the changes from the start, until both meet their bounds."""

from solver.auto.arms import Arms
from solver.auto.bandit import Bandit
from solver.auto.rounds import Rounds
from solver.context import Context
from solver.core.incumbent import Incumbent
from solver.cp.search.policy import Policy
from solver.cutoffs.strategies import new_search
from solver.exact.branch_and_bound import minimise_cost
from solver.exact.enumeration import explore
from solver.exact.prover import Prover, new_schedule
from solver.explain.conflict import ConflictSearch
from solver.local.changes import undo_needless_changes
from solver.model.result import StopReason
from solver.partial.greedy import extend

# With costs, a score that has stopped rising is left at this share of the budget.
WHEN_INFEASIBLE, WHEN_UNDECIDED, AT_THE_LATEST = 0.25, 0.55, 0.85


def search_auto(context: Context, conflicts: ConflictSearch) -> StopReason | None:
    """Why the search ended; None when the clock or the node limit stopped it."""
    Portfolio(context, conflicts).run()
    if not context.is_optimal():
        if not context.must_stop():  # the rounds may have seen the deadline pass before the clock did
            context.clock.allow_until(context.clock.deadline)
        return None if context.must_stop() else "cutoff"
    if context.infeasible:
        return "exhausted"
    return "solved" if context.options.max_solutions == 1 else _find_more_solutions(context)


def _find_more_solutions(context: Context) -> StopReason | None:
    """One search without restarts, which meets no solution twice."""
    if not context.admit_only(range(context.variables.unit_count)):
        return None
    # Where the whole tree must be searched, `first_fail`, the default, beats the weights of `dom_wdeg`.
    search = new_search(context, context.options.variable_order, context.options.value_order)
    return explore(context, search, Policy(binary=True))


class Portfolio:
    def __init__(self, context: Context, conflicts: ConflictSearch) -> None:
        self.context, self.arms = context, Arms(context, conflicts)
        self.bandit = Bandit(context, self.arms.slice, self._after_turn)
        self.score, self.score_rose_at = 0, 0.0

    def run(self) -> None:
        context, arms = self.context, self.arms
        if context.options.start_from:
            self._try_to_refute()
        else:
            self._dive()
        if not context.is_over():
            extend(context.plan_of(context.incumbent.best_values()), is_thorough=False)
        # Most instances that a dive leaves open yield to this at once. It also spares the starting values.
        for arm in arms.completion * (4 if context.options.start_from else 1):
            if not context.is_over() and not arm.is_spent and arms.may_complete_at_once():
                self.bandit.pull(arm)
        if not context.is_over():
            self.bandit.take_turns(arms.for_score, self._has_done_with_the_score)
        # Another proof may have come first, but only the relaxation can put a shortage into words.
        if context.infeasible and not context.shortages and not context.clock.stopped:
            arms.relaxation.run(20 * arms.slice)
        if context.incumbent.has_costs and not context.must_stop() and not context.is_optimal():
            Rounds(arms, self._after_turn).run()
            if context.is_solved() and not context.must_stop() and not context.is_optimal():
                minimise_cost(context, Policy(binary=True))  # every other search has declined the instance
        if context.options.start_from:
            undo_needless_changes(context, arms.slice)

    def _after_turn(self) -> None:
        context = self.context
        context.exchange()
        if context.incumbent.score > self.score:
            self.score, self.score_rose_at = context.incumbent.score, context.budget_used()

    def _has_done_with_the_score(self) -> bool:
        context = self.context
        if context.is_over() or not context.incumbent.has_costs or context.complete_only:
            return context.is_over()
        earliest = WHEN_INFEASIBLE if context.infeasible else WHEN_UNDECIDED
        return context.budget_used() >= min(max(earliest, 1.5 * self.score_rose_at), AT_THE_LATEST)

    def _dive(self) -> None:
        """Many problems are easy, and should not pay for what the hard ones need."""
        self._search_everything(self.arms.prover, self.arms.slice // 4, 8 * self.arms.slice)

    def _try_to_refute(self) -> None:
        """A short search for a proof of infeasibility. What it assigns ignores the start, and is not kept."""
        context = self.context
        unused = Incumbent(context.variables, context.clock, context.pins)
        self._search_everything(Prover(context, context.statistics, unused), self.arms.slice // 16, 0)

    def _search_everything(self, prover: Prover, work: int, work_to_end_a_round: int) -> None:
        context, units = self.context, range(self.context.variables.unit_count)
        if context.admit_only(units):
            until = context.clock.work + work
            verdict = prover.run_rounds(new_schedule(), until, until + work_to_end_a_round)
        else:
            verdict = None if context.clock.stopped else False
        if verdict is False:
            context.prove_infeasible(context.least_weight(units))
