"""Writes a run's state as a result."""

from typing import Any

from solver.context import Context
from solver.model.base import Value
from solver.model.cost import least_cost
from solver.model.followers import reported
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Result, Stats, StopReason
from solver.model.slips import find_warnings
from solver.model.unmet import find_unmet
from solver.pricing import Pricing
from solver.solutions import checked


def report(context: Context, stop_reason: StopReason | None) -> Result:
    incumbent, statistics, solutions = context.incumbent, context.statistics, context.solutions
    assignment = context.variables.assignment(incumbent.best_values())
    if assignment not in solutions.kept[:1]:
        checked(context.instance, assignment)
    kept, count = list(solutions.kept), solutions.count
    # With costs, the one solution that was asked for is the cheapest and not the first.
    if context.is_solved() and (not count or (incumbent.has_costs and context.options.max_solutions == 1)):
        kept, count = [assignment], 1
    result = _result(
        context.instance,
        context.pricing,
        assignment,
        context.bound,
        context.cost_bound,
        outcome="infeasible" if context.infeasible else "solved" if count else "partial",
        stop_reason=stop_reason,
        solutions=[reported(context.instance, solution) for solution in kept],
        solution_count=count,
        closest=context.closest,
        warnings=context.warnings,
    )
    if not result.cost_bound <= result.cost == incumbent.cost:
        raise RuntimeError(
            f"a fault in Cutoff: its own assignment costs {result.cost}, but the search made it "
            f"{incumbent.cost}, with a lower bound of {result.cost_bound}"
        )
    result.stats = Stats(
        nodes=statistics.nodes,
        failures=statistics.failures,
        backtracks=statistics.backtracks,
        constraint_checks=statistics.checks + context.network.checks,
        restarts=statistics.restarts,
        max_depth=statistics.max_depth,
        seconds=context.clock.seconds(),
        seconds_to_best=incumbent.found_at,
    )
    return result


def report_unbuilt(
    instance: Instance, options: Options, stop_reason: StopReason | None, seconds: float
) -> Result:
    """Before the problem is built there are only the pins, and of those only the whole groups."""
    pins = options.pinned or {}
    open_groups = {variable.group for variable in instance.variables if variable.name not in pins} - {None}
    assignment = {
        v.name: pins[v.name] for v in instance.variables if v.name in pins and v.group not in open_groups
    }
    return _result(
        instance,
        Pricing(instance, options),
        assignment,
        sum(variable.weight for variable in instance.variables),
        least_cost(instance, complete=False),
        outcome="partial",
        stop_reason=stop_reason,
        warnings=find_warnings(instance),
        stats=Stats(seconds=seconds),
    )


def _result(
    instance: Instance,
    pricing: Pricing,
    assignment: dict[str, Value],
    bound: int,
    cost_bound: int,
    **fields: Any,
) -> Result:
    score = sum(variable.weight for variable in instance.variables if variable.name in assignment)
    priced, followers = pricing.price(assignment), instance.followers
    unassigned = [name for name in instance.domains if name not in assignment and name not in followers]
    total = len(instance.variables) - len(followers)
    return Result.model_construct(
        assignment=reported(instance, assignment),
        unassigned=unassigned,
        assigned=total - len(unassigned),
        total=total,
        score=score,
        bound=bound,
        optimal=score == bound and priced.cost == cost_bound,
        cost=priced.cost,
        cost_bound=cost_bound,
        objective=priced.objective,
        penalties=priced.penalties,
        penalties_truncated=priced.penalties_truncated,
        unmet=find_unmet(instance, assignment),
        changed=pricing.changed(assignment),
        **fields,
    )
