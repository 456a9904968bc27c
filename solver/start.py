"""The assignment that a run begins with: the pins, and whatever of `start_from` still fits."""

from solver.context import Context
from solver.core.statistics import Statistics
from solver.exact.prover import Prover
from solver.explain.refuters import UnitRefuter
from solver.learning.shrinking import Shrinker
from solver.model.check import sort_out
from solver.model.errors import InputError
from solver.model.followers import derived
from solver.model.result import Dropped
from solver.model.wording import listing, show
from solver.partial.greedy import keep_what_fits

ALL_THE_WORK = 2**61
WORK_TO_EXPLAIN = 200_000_000


def begin(context: Context) -> list[Dropped] | None:
    """Give the incumbent its first assignment. Returns what was dropped from `start_from`, if given."""
    variables, given = context.variables, context.options.start_from
    if given is None and not context.pins:
        return None
    usable, strays = sort_out(context.instance, given or {})
    wanted = [-1] * variables.count
    for name, value in usable.items():
        variable = variables.number(name)
        wanted[variable] = context.pins.get(variable, variables.index(variable, value))
    context.incumbent.aim_for(wanted)
    for name, value in derived(context.instance, usable).items():
        wanted[variables.number(name)] = variables.index(variables.number(name), value)
    plan = context.plan_of(_seat_pins(context, wanted))
    refused = keep_what_fits(plan, wanted)
    values = plan.values()
    context.incumbent.offer(values)
    if given is None:
        return None

    reasons = {stray.variables[0]: stray.detail for stray in strays}
    for name, value in usable.items():
        variable = variables.number(name)
        if values[variable] != variables.index(variable, value):
            reasons[name] = _why_dropped(context, variable, refused.get(variable))
    return [
        Dropped(variable=name, value=given[name], reason=reasons[name]) for name in given if name in reasons
    ]


def _why_dropped(context: Context, variable: int, constraint: int | None) -> str:
    if variable in context.pins:
        return "it is pinned to another value"
    if constraint is None:
        return "the rest of its group has no starting value that fits"
    name = context.instance.constraints[constraint].name
    return f"it breaks constraint {constraint}" + (f" ({show(name)})" if name else "")


def _seat_pins(context: Context, wanted: list[int]) -> list[int]:
    """The pins, with values for the rest of their groups."""
    variables, units = context.variables, sorted(context.pinned_units)
    loose = [variable for variable in variables.variables_in(units) if variable not in context.pins]
    if not loose:
        return [context.pins.get(variable, -1) for variable in range(variables.count)]
    prover = Prover(context, Statistics(), context.incumbent)
    prover.values.hints = wanted
    prover.search.remembers_values = False
    verdict = prover.decide(units, ALL_THE_WORK)
    if verdict:
        return prover.solution
    if verdict is None:
        raise unseated_pins([variables.names[variable] for variable in loose])
    clash = variables.variables_in(_clashing(context, units))
    names = listing([variables.names[variable] for variable in clash if variable not in context.pins], 10)
    inside = set(clash)
    constraints = {
        number: context.instance.constraints[number].name
        for variable in clash
        for number in context.problem.constraints_of(variable)
        if len(inside.intersection(context.problem.variables_of(number)))
        >= min(2, len(context.problem.variables_of(number)))
    }
    labels = [
        f"{number} ({show(name)})" if name else str(number) for number, name in sorted(constraints.items())
    ]
    under = f" under constraints {', '.join(labels[:10])}" if labels else ""
    raise InputError.at(
        "/pinned",
        f"a pinned variable's group is assigned whole, but the pins leave no values for {names}{under}",
    )


class UnseatedPinsError(InputError):
    """Time ran out before the groups of the pins were whole."""


def _clashing(context: Context, units: list[int]) -> list[int]:
    """Of units that cannot all be assigned, as few as a short search can show to be at fault."""
    shrinker = Shrinker(refuter := UnitRefuter(context), units)
    if refuter.build(WORK_TO_EXPLAIN) and refuter.solve(units, WORK_TO_EXPLAIN) is False:
        shrinker.refine()
        shrinker.shrink(context.clock, WORK_TO_EXPLAIN)
    return shrinker.core


def unseated_pins(names: list[str]) -> InputError:
    return UnseatedPinsError.at(
        "/pinned",
        f"the run ended before it found values for {listing(names, 10)}, which share a group with a pin; "
        "pin them too, or raise time_limit",
    )
