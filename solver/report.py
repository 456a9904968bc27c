"""Writes a run's state as a result."""

from typing import Any

from solver.context import Context
from solver.model.base import Value
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Result, Stats, StopReason
from solver.solutions import checked
from solver.start import changed


def report(context: Context, stop_reason: StopReason | None) -> Result:
    incumbent, statistics, solutions = context.incumbent, context.statistics, context.solutions
    assignment = context.variables.assignment(incumbent.best_values())
    if assignment not in solutions.kept[:1]:
        checked(context.instance, assignment)
    stats = Stats(
        nodes=statistics.nodes,
        failures=statistics.failures,
        backtracks=statistics.backtracks,
        constraint_checks=statistics.checks + context.network.checks,
        restarts=statistics.restarts,
        max_depth=statistics.max_depth,
        seconds=context.clock.seconds(),
        seconds_to_best=incumbent.found_at,
    )
    return _result(
        context.instance,
        context.options,
        assignment,
        context.bound,
        outcome="infeasible" if context.infeasible else "solved" if solutions.count else "partial",
        stop_reason=stop_reason,
        solutions=list(solutions.kept),
        solution_count=solutions.count,
        closest=context.closest,
        stats=stats,
    )


def report_unbuilt(
    instance: Instance, options: Options, stop_reason: StopReason | None, seconds: float
) -> Result:
    """Before the problem is built there are only the pins, and of those only the whole groups."""
    pins = options.pinned or {}
    open_groups = {variable.group for variable in instance.variables if variable.name not in pins} - {None}
    assignment = {
        v.name: pins[v.name] for v in instance.variables if v.name in pins and v.group not in open_groups
    }
    bound = sum(variable.weight for variable in instance.variables)
    stats = Stats(seconds=seconds)
    return _result(
        instance, options, assignment, bound, outcome="partial", stop_reason=stop_reason, stats=stats
    )


def _result(
    instance: Instance, options: Options, assignment: dict[str, Value], bound: int, **fields: Any
) -> Result:
    names = [variable.name for variable in instance.variables]
    score = sum(variable.weight for variable in instance.variables if variable.name in assignment)
    return Result.model_construct(
        assignment=assignment,
        unassigned=[name for name in names if name not in assignment],
        assigned=len(assignment),
        total=len(names),
        score=score,
        bound=bound,
        optimal=score == bound,
        changed=changed(options.start_from, assignment, names),
        **fields,
    )
