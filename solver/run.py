"""One run, from a validated instance to its checked result."""

from collections.abc import Callable
from functools import partial

from solver import start
from solver.auto.portfolio import search_auto
from solver.context import Context
from solver.core.clock import Clock, OutOfTimeError
from solver.cutoffs.strategies import search_tree
from solver.explain.conflict import ConflictSearch
from solver.explain.unassigned import explain_unassigned
from solver.model.collector import collector_paused
from solver.model.instance import Instance
from solver.model.options import Options, check_options
from solver.model.result import Explanation, Result, StopReason
from solver.parallel.hub import Hub
from solver.partial.greedy import extend, first_fit
from solver.progress import Progress
from solver.report import report, report_unbuilt
from solver.solutions import Listener

# An answer that is a little late beats an empty one. So building may overrun the limit, and `extend` may
# follow it, by this much: a constant, and for a large instance a fraction of the time it took to read.
GRACE_SECONDS = 0.08
GRACE_PER_PART = 2e-6
# Until there is a first plan, each place of a variable in a constraint earns some more.
GRACE_PER_PLACE = 1e-5
FIRST_PLAN_SHARE = 0.25  # of that grace, for the greedy plan
# The final check cannot be cut short, so the search leaves it this much of the time limit.
CHECK_PER_PLACE = 2e-6
# Past either of these, setting up a search takes long enough that a greedy plan comes first.
MANY_PLACES = 20_000
MANY_VALUES = 10_000_000
LEAST_CONFLICT_WORK = 10_000_000
ALL_THE_WORK = 2**61


def run(
    instance: Instance,
    options: Options,
    watch: Callable[[Progress], bool] | None = None,
    on_solution: Listener | None = None,
    complete_only: bool = False,
) -> Result:
    """`watch` is called about every 50 ms, and once at the end. It cancels the run by returning True.

    `on_solution` gets each solution that is counted, also beyond those that a result keeps.
    `complete_only` is for a caller with no use for a partial assignment: the run spends little on one, and
    stops once it is proved that there is no complete one.
    """
    check_options(instance, options)
    clock = Clock(options.time_limit + _patience(instance))
    progress = Progress(instance, options, clock)
    hub = Hub(options)

    def on_tick() -> bool:
        hub.pump()
        return (watch is not None and watch(progress)) or (complete_only and progress.infeasible)

    clock.on_tick = on_tick
    try:
        hub.start(instance, _propagation(options))
        try:
            with collector_paused():
                context = Context(instance, hub.own_options, clock, _propagation(options))
        except OutOfTimeError:
            return _give_up_building(instance, options, clock)
        dropped = start.begin(context)
        progress.context, context.solutions.listener = context, on_solution
        context.complete_only = complete_only
        result = _search_and_report(context, hub, _grace(instance))
        result.warnings = result.warnings + hub.warnings()
        result.dropped = dropped
        if watch is not None:
            watch(progress)
        return result
    finally:
        # Without this cycle the engine's memory is freed at once, not at the next collection.
        clock.on_tick = None
        hub.close()


def _grace(instance: Instance) -> float:
    return GRACE_SECONDS + GRACE_PER_PART * (len(instance.variables) + len(instance.constraints))


def _patience(instance: Instance) -> float:
    """The grace while there is no plan yet."""
    return _grace(instance) + GRACE_PER_PLACE * instance.places


def _propagation(options: Options) -> str:
    chooses = options.strategy.name == "auto" and "propagation" not in options.model_fields_set
    return "dual" if chooses else options.propagation


def _give_up_building(instance: Instance, options: Options, clock: Clock) -> Result:
    result = report_unbuilt(instance, options, _why_stopped(clock), clock.seconds())
    lost_pins = [name for name in options.pinned or () if name not in result.assignment]
    if lost_pins:
        raise start.unseated_pins(lost_pins)
    return result


def _why_stopped(clock: Clock) -> StopReason:
    return "cancelled" if clock.cancelled else "time_limit" if clock.stopped else "node_limit"


def _plan_greedily(context: Context) -> list[int] | None:
    """The first plan of a large instance. It is returned, and not kept, if the user chose how to search."""
    problem, options, clock = context.problem, context.options, context.clock
    places = problem.size() - context.variables.count
    if not options.extend or (places < MANY_PLACES and problem.values() < MANY_VALUES):
        return None
    with collector_paused():
        plan = context.plan_of(context.incumbent.best_values())
        if not clock.cancelled:
            clock.allow_until(
                max(options.time_limit, clock.seconds() + FIRST_PLAN_SHARE * _patience(context.instance))
            )
        first_fit(plan)
    if options.strategy.name != "auto" or options.model_fields_set & {"variable_order", "value_order"}:
        return plan.values()
    plan.publish()
    return None


def _search_and_report(context: Context, hub: Hub, grace: float) -> Result:
    clock, options, solutions = context.clock, context.options, context.solutions
    fallback = _plan_greedily(context)
    if not clock.cancelled:
        clock.allow_until(
            options.time_limit - min(CHECK_PER_PLACE * context.instance.places, options.time_limit / 2)
        )
    conflicts = ConflictSearch(context)
    search = partial(search_auto, conflicts=conflicts) if options.strategy.name == "auto" else search_tree
    stop_reason: StopReason | None = "solved" if _has_its_answer(context) else None
    if stop_reason is None and not clock.stopped:
        stop_reason = hub.run(search, context, grace)
    stop_reason = stop_reason or _why_stopped(clock)
    if fallback is not None and clock.stopped and not solutions.count:
        context.incumbent.offer(fallback)
    deadline = clock.seconds() if clock.stopped else options.time_limit
    clock.allow_until(deadline + grace)
    if options.extend and context.incumbent.score < context.bound:
        extend(context.plan_of(context.incumbent.best_values()))
    if not solutions.count and _has_its_answer(context):
        stop_reason = "solved"
    # The check comes first, since only the explanation can be cut short.
    with collector_paused():
        result = report(context, stop_reason)
        result.explanation = _explain(context, conflicts, deadline, grace)
    clock.raise_pending()
    result.stats.seconds = clock.seconds()
    return result


def _explain(context: Context, conflicts: ConflictSearch, deadline: float, grace: float) -> Explanation:
    clock, conflict = context.clock, None
    # A published strategy is run for its own sake, so asking why must not add much to its time.
    is_auto = context.options.strategy.name == "auto"
    work = ALL_THE_WORK if is_auto else LEAST_CONFLICT_WORK + clock.work // 10
    clock.allow_until(deadline + 1.3 * grace)
    unassigned = explain_unassigned(context, context.incumbent.best_values())
    if context.infeasible:
        clock.allow_until(deadline + grace)
        conflicts.run(work)
        conflict = conflicts.conflict()
    decisions = [each for each in unassigned if each.variable not in context.instance.followers]
    return Explanation(unassigned=decisions, conflict=conflict, shortages=context.shortages)


def _has_its_answer(context: Context) -> bool:
    """One solution is wanted and there is one. `auto` and `complete` also want it to be the cheapest."""
    options = context.options
    if options.max_solutions != 1 or not context.is_solved():
        return False
    return options.strategy.name not in ("auto", "complete") or context.is_optimal()
