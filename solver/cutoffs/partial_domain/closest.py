"""Runs the methods that work on complete assignments, and draws consistent partial ones from them."""

from solver.context import Context
from solver.core.statistics import Statistics
from solver.cp.search.driver import Pause
from solver.cp.search.value_order import ValueOrder
from solver.cutoffs.partial_domain.min_conflicts import MinConflicts
from solver.cutoffs.partial_domain.pdbt import Pdbt
from solver.exact.enumeration import conclude
from solver.model.result import Closest, StopReason
from solver.partial.greedy import keep_what_fits

# The work between calls of `gather`, which keeps them to a small share of the time. A place is in a scope.
WORK_PER_VARIABLE = 1000
WORK_PER_PLACE = 30
LEAST_WORK = 20_000


class ClosestAssignment:
    """Samples a complete assignment: whole as `closest`, and less what clashes as a partial assignment."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.current = MinConflicts(context.network, context.statistics, context.options.seed)
        self._judge = MinConflicts(context.network, Statistics(), 0)
        variables = context.variables
        self._pinned = [-1] * variables.count
        start = context.incumbent.best_values()
        for variable in variables.variables_in(context.pinned_units):
            self._pinned[variable] = start[variable]
        self._interval = (
            LEAST_WORK + WORK_PER_VARIABLE * variables.count + WORK_PER_PLACE * context.problem.size()
        )
        self.due: int = context.clock.work

    def gather(self, values: list[int] | None = None) -> None:
        context = self.context
        values = self.current.take_best() if values is None else values
        if values is not None:
            self._judge.load(values)
            broken = self._judge.broken()
            if -1 not in values and (context.closest is None or len(broken) < len(context.closest.violated)):
                assignment = context.variables.assignment(values)
                context.closest = Closest.model_construct(assignment=assignment, violated=broken)
            if broken or -1 in values:
                partial = context.plan_of(self._pinned)
                keep_what_fits(partial, values)
                values = partial.values()
            context.incumbent.offer(values)
        self.due = context.clock.work + self._interval


def search_partial_domains(context: Context, local_search: str) -> StopReason | None:
    options, solutions, closest = context.options, context.solutions, ClosestAssignment(context)
    value_order = ValueOrder(context.network, options.value_order, options.seed)
    if options.start_from:
        value_order.hints = context.incumbent.start
    search = Pdbt(context.network, closest.current, value_order, local_search)
    while True:
        pause = search.resume(closest.due)
        if pause == Pause.SOLUTION:
            values = search.present_values()
            if not solutions.count:
                context.incumbent.offer(values)
                closest.gather(closest.current.values())
            if context.infeasible:
                break
            solutions.add(values)
            if solutions.enough:
                break
        elif pause == Pause.ROUND_ENDED or context.must_stop():
            break
        else:
            closest.gather()
    if not solutions.count:
        closest.gather()
    search.finish()
    return conclude(context, pause)


def search_locally(context: Context, method: str) -> StopReason | None:
    closest = ClosestAssignment(context)
    current, variables = closest.current, context.variables
    improve = current.climb if method == "hill_climbing" else current.anneal
    current.scatter(context.incumbent.start)
    while not context.must_stop():
        improve(True)
        if not current.broken():
            closest.gather(current.values())
        if context.clock.work >= closest.due:
            closest.gather()
        if context.incumbent.score == variables.total_weight and not context.infeasible:
            context.solutions.add(context.incumbent.best_values())
            closest.gather(context.incumbent.best_values())
            return "solved"
        # With no solution to find, one broken constraint is the fewest there can be.
        fewest = max(len(context.problem.contradictions), 1)
        at_bound = context.infeasible and context.incumbent.score == context.bound
        if at_bound and (context.closest is None or len(context.closest.violated) <= fewest):
            return "exhausted"
        if not context.must_stop():
            context.statistics.restarts += 1
            context.statistics.nodes += 1
            context.clock.try_spend(200)
            current.scatter([])
    closest.gather()
    return None
