"""From the model's global constraints to their propagators."""

from collections.abc import Sequence
from itertools import chain

from solver.cp.build.sums import add_weighted_count
from solver.cp.build.tables import add_or_tabulate
from solver.cp.problem import Problem
from solver.cp.propagators.agenda import Agenda
from solver.cp.propagators.all_different import AllDifferent, HugeAllDifferent
from solver.cp.propagators.circuit import Circuit
from solver.cp.propagators.count import Count
from solver.cp.propagators.cumulative import Cumulative
from solver.cp.propagators.distinct import Distinct
from solver.cp.propagators.element import Element
from solver.cp.propagators.implied import WithImplied
from solver.cp.propagators.inverse import Inverse
from solver.cp.propagators.lex import Lex
from solver.cp.propagators.linear import add_sum
from solver.cp.propagators.no_overlap import HugeNoOverlap, NoOverlap
from solver.cp.propagators.no_overlap_bitmap import canvas_for
from solver.cp.propagators.permutation import Matching, Permutation
from solver.cp.propagators.regular import Regular
from solver.cp.propagators.runs import Runs
from solver.cp.structures.value_numbering import slots_for
from solver.model import constraints as model

# Past this many variables, boxes or tasks, telling each about all the others takes too much time and trail.
HUGE = 2500
# `distinct` compares all its domains at each node only where they hold so few values together.
MOST_VALUES_COMPARED = 20_000


def _is_constant(problem: Problem, constraint: model.BaseConstraint) -> bool:
    """Add the constraint if it has no variables."""
    if constraint.scope():
        return False
    problem.add_constant(constraint.find_breach({}, {}) is None)
    return True


def _looks_ahead(problem: Problem) -> bool:
    return problem.propagation not in ("none", "forward")


def add_all_different(problem: Problem, constraint: model.AllDifferent) -> None:
    variables = problem.variables
    scope = variables.numbers(constraint.variables)
    offsets = constraint.offsets or [0] * len(scope)
    if len(scope) == 2 and scope[0] != scope[1] and not constraint.except_:
        problem.add_difference(scope[0], scope[1], offsets[0] - offsets[1])
        return
    if _is_constant(problem, constraint):
        return
    excepted = [variables.code(value) for value in constraint.except_ or ()]
    stronger = {"dual": Permutation, "strong": Matching}.get(problem.propagation)
    chosen = HugeAllDifferent if len(scope) > HUGE else stronger
    # With offsets, one slot could stand for an excepted value of one variable and a plain value of another.
    if chosen and not (excepted and any(offsets)):
        slots = slots_for(problem, scope, offsets, excepted)
        if slots.count:
            problem.add_propagator(chosen(variables, scope, offsets, excepted, slots))
            return
    problem.add_propagator(AllDifferent(variables, scope, offsets, excepted))


def add_linear(problem: Problem, constraint: model.Linear) -> None:
    if _is_constant(problem, constraint):
        return
    scope = problem.variables.numbers(constraint.variables)
    weighted = zip(scope, constraint.coefficients or [1] * len(scope), strict=True)
    add_sum(problem, weighted, constraint.op, constraint.rhs, binds_early=True)


def add_count(problem: Problem, constraint: model.Count) -> None:
    if _is_constant(problem, constraint):
        return
    if constraint.value_sizes or constraint.window:
        add_weighted_count(problem, constraint)
        return
    # A count for each value tends to have the same variables as the one before.
    names, scope, repeats = problem.shared.get("counted", (None, [], False))
    if names is not constraint.variables:
        scope = problem.variables.numbers(constraint.variables)
        repeats = len(set(scope)) < len(scope)
        problem.shared["counted"] = constraint.variables, scope, repeats
    sizes = constraint.sizes or [1] * len(scope)
    if constraint.sizes or repeats:
        merged = dict.fromkeys(scope, 0)
        for variable, size in zip(scope, sizes, strict=True):
            merged[variable] += size
        scope = sorted(merged, key=merged.__getitem__, reverse=True)
        sizes = list(map(merged.__getitem__, scope))
    most = sum(sizes) if constraint.max is None else constraint.max
    problem.add_propagator(Count(problem, scope, sizes, constraint.values, constraint.min or 0, most))


def add_distinct(problem: Problem, constraint: model.Distinct) -> None:
    if _is_constant(problem, constraint):
        return
    variables = problem.variables
    scope = variables.numbers(dict.fromkeys(constraint.variables))
    compares = _looks_ahead(problem) and len(scope) <= HUGE
    compares = compares and 0 < sum(map(variables.size, scope)) <= MOST_VALUES_COMPARED
    numbering = slots_for(problem, scope, [0] * len(scope), []) if compares else None
    most = len(scope) if constraint.max is None else constraint.max
    problem.add_propagator(Distinct(variables, scope, constraint.min or 0, most, numbering))


def add_runs(problem: Problem, constraint: model.Runs) -> None:
    if not _is_constant(problem, constraint):
        problem.add_propagator(Runs(problem, constraint.unrolled(), constraint.values, constraint.min or 0))


def add_agenda(problem: Problem, constraint: model.Agenda) -> None:
    if not _is_constant(problem, constraint):
        problem.add_propagator(Agenda(problem.variables, constraint))


def add_element(problem: Problem, constraint: model.Element) -> None:
    if not _is_constant(problem, constraint):
        *array, index, value = problem.variables.numbers(
            [*constraint.array, constraint.index, constraint.value]
        )
        add_or_tabulate(problem, Element(problem.variables, array, index, value), constraint.scope())


def add_regular(problem: Problem, constraint: model.Regular) -> None:
    if _is_constant(problem, constraint):
        return
    states = {constraint.start: 0}
    moves = [
        (
            states.setdefault(state, len(states)),
            problem.variables.code(value),
            states.setdefault(target, len(states)),
        )
        for state, value, target in constraint.transitions
    ]
    accepting = {states[state] for state in constraint.accept if state in states}
    scope = problem.variables.numbers(constraint.variables)
    propagator = Regular(problem, scope, len(states), accepting, moves, constraint.binds == "early")
    if propagator.binds_early:
        problem.add_propagator(propagator)
    else:
        add_or_tabulate(problem, propagator, constraint.variables)


def add_lex(problem: Problem, constraint: model.Lex) -> None:
    if not _is_constant(problem, constraint):
        rows = [problem.variables.numbers(row) for row in constraint.rows]
        add_or_tabulate(problem, Lex(problem.variables, rows, constraint.strict), constraint.scope())


def add_circuit(problem: Problem, constraint: model.Circuit) -> None:
    if not _is_constant(problem, constraint):
        scope = problem.variables.numbers(constraint.variables)
        add_or_tabulate(problem, Circuit(problem.variables, scope, constraint.offset), constraint.variables)


def add_inverse(problem: Problem, constraint: model.Inverse) -> None:
    if not _is_constant(problem, constraint):
        scope = problem.variables.numbers(constraint.scope())
        problem.add_propagator(Inverse(problem.variables, scope, constraint.offset))


def _cumulative(problem: Problem, tasks: Sequence[Sequence[int | str]], capacity: int | str) -> Cumulative:
    variables = problem.variables
    numbered = [variables.numbers(task) for task in tasks]
    return Cumulative(numbered, variables.number(capacity), _looks_ahead(problem), len(tasks) > HUGE)


def add_cumulative(problem: Problem, constraint: model.Cumulative) -> None:
    if not _is_constant(problem, constraint):
        problem.add_propagator(
            _cumulative(problem, [task.terms() for task in constraint.tasks], constraint.capacity)
        )


def add_no_overlap(problem: Problem, constraint: model.NoOverlap) -> None:
    if _is_constant(problem, constraint):
        return
    boxes, numbers = constraint.boxes, problem.variables.numbers
    if len(boxes) > HUGE and len(boxes[0].origin) == 1:
        problem.add_propagator(_cumulative(problem, [(box.origin[0], box.size[0], 1) for box in boxes], 1))
        return
    origins, sizes = (
        numbers(chain(*[box.origin for box in boxes])),
        numbers(chain(*[box.size for box in boxes])),
    )
    flat, axes = list(zip(origins, sizes, strict=True)), len(boxes[0].origin)
    sides = [flat[start : start + axes] for start in range(0, len(flat), axes)]
    canvas = canvas_for(problem.variables, sides) if len(boxes) > HUGE // 5 else None
    kind = HugeNoOverlap if len(boxes) > HUGE else NoOverlap
    propagator = canvas or kind(problem.variables, sides)
    if (imply := problem.shared.get("imply")) and (implied := imply(constraint)):
        redundant = [_cumulative(problem, [task.terms() for task in c.tasks], c.capacity) for c in implied]
        propagator = WithImplied(propagator, redundant, problem.variables.count)
    problem.add_propagator(propagator)
