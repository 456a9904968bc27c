"""A small part of an infeasible instance that has no solution on its own."""

from itertools import combinations

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.core.incumbent import Incumbent
from solver.core.statistics import Statistics
from solver.exact.prover import Prover
from solver.model.options import Options
from solver.model.result import Conflict
from solver.presolve.cliques import is_plain_all_different

WORK_TO_BUILD = 3_000  # for each constraint of a part
MOST_PAIRS = 100_000  # few enough to go through when time is up


def find_conflict(context: Context, work: int, first_look: int) -> Conflict:
    """Narrows down the variables, then the constraints on them, for about `work`.

    If refuting the instance once more takes over `first_look`, so would narrowing it, and none is tried.
    It is minimal when dropping any one constraint was shown to leave the rest solvable.
    """
    variables, problem, clock = context.variables, context.problem, context.clock
    if problem.contradictions:
        return Conflict(variables=[], constraints=problem.contradictions[:1], core=[], minimal=True)
    for variable, name in enumerate(variables.names):
        if not variables.size(variable):
            return Conflict(variables=[name], constraints=[], core=[name], minimal=True)

    until = clock.work + work
    if context.shortages:  # counting has refuted it, which search may never manage
        shortage = min(context.shortages, key=lambda shortage: len(shortage.constraints))
        core, constraints = set(variables.numbers(shortage.variables)), shortage.constraints
        units = [variables.unit(variable) for variable in core]
    else:
        narrowed = _narrow_units(context, work // 2, first_look)
        if narrowed is None:
            until = clock.work
        units = list(range(variables.unit_count)) if narrowed is None else narrowed
        core = set(variables.variables_in(units))
        constraints = _without_repeated_pairs(context, _binding(context, core), core)
    minimal, chunk = False, len(constraints)
    while not minimal and chunk and clock.work < until and not clock.stopped:
        chunk = (chunk + 3) // 4 if chunk > 1 else 0
        verdicts = set()
        for end in range(len(constraints), 0, -chunk) if chunk else ():
            rest = constraints[: max(end - chunk, 0)] + constraints[end:]
            verdicts.add(verdict := _is_solvable(context, rest, min(work // 4, until - clock.work)))
            if verdict is False:
                constraints = rest
        minimal = chunk == 1 and None not in verdicts
    scope = sorted({variable for number in constraints for variable in problem.variables_of(number)})
    if not {variables.unit(variable) for variable in scope}.issuperset(units):
        core = set(
            scope
        )  # the constraints were shrunk to another conflict, and part of a core proves nothing
    return Conflict(
        variables=[variables.names[variable] for variable in scope],
        constraints=constraints,
        core=[variables.names[variable] for variable in scope if variable in core],
        minimal=minimal or len(constraints) == 1,
    )


def _narrow_units(context: Context, work: int, first_look: int) -> list[int] | None:
    units = context.core or list(range(context.variables.unit_count))
    if context.clock.stopped:
        return context.core
    # What this search comes across is not the strategy's doing, so it gets an incumbent of its own.
    prover = Prover(context, Statistics(), Incumbent(context.variables, context.clock, context.pins))
    until = context.clock.work + work
    if prover.decide(units, first_look) is not False:
        return context.core
    return prover.shrink(units, work // 8, until - context.clock.work)


def _binding(context: Context, core: set[int]) -> list[int]:
    """The constraints that can bind while only these variables are assigned."""
    problem = context.problem
    if len(core) == context.variables.count:
        return list(range(problem.constraint_count))
    early = {propagator.constraint for propagator in problem.propagators if propagator.binds_early}
    touched = {number for variable in core for number in problem.constraints_of(variable)}
    return sorted(
        number for number in touched if number in early or core.issuperset(problem.variables_of(number))
    )


def _without_repeated_pairs(context: Context, numbers: list[int], core: set[int]) -> list[int]:
    """Hundreds of students may keep the same exams apart. A few of them say as much, with no search."""
    if len(numbers) > MOST_PAIRS // 10:
        return numbers
    members = {}
    for number in numbers:
        constraint = context.instance.constraints[number]
        if is_plain_all_different(constraint):
            members[number] = sorted(v for v in context.variables.numbers(constraint.variables) if v in core)
    if sum(len(inside) ** 2 for inside in members.values()) > MOST_PAIRS:
        return numbers
    apart: set[tuple[int, int]] = set()
    needless = set()
    for number in sorted(members, key=lambda number: -len(members[number])):
        if apart.issuperset(combinations(members[number], 2)):
            needless.add(number)
        apart.update(combinations(members[number], 2))
    return [number for number in numbers if number not in needless]


def _is_solvable(context: Context, numbers: list[int], work: int) -> bool | None:
    """Whether these constraints, on their own but for the pins, have a solution."""
    instance, clock = context.instance, context.clock
    until = clock.work + work
    if work <= 0 or not clock.try_spend(WORK_TO_BUILD * len(numbers)):
        return None
    part = instance.part(numbers)
    pins = {name: value for name, value in (context.options.pinned or {}).items() if name in part.positions}
    try:
        alone = Context(part, Options.model_construct(pinned=pins), clock, "strong")
    except OutOfTimeError:
        return None
    prover = Prover(alone, alone.statistics, alone.incumbent)
    return prover.decide(range(alone.variables.unit_count), until - clock.work)
