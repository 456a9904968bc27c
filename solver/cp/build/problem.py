"""Turns an instance into the engine's problem. Compiled, for the constraints that come by the million."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.expressions.narrowing import Narrowing
from cython.cimports.solver.expressions.program import Program

from solver.cp.build import global_constraints
from solver.cp.build.sums import add_compared_sums, sums_of_single_variables
from solver.cp.build.tables import ALWAYS_LISTED, add_early_table, add_form, table_form, tabulate
from solver.cp.propagators.expression import Expression
from solver.cp.propagators.linear import add_sum
from solver.expressions.linear_form import linear_form
from solver.model import constraints as model
from solver.model.base import LARGEST_TERM
from solver.model.expression.tree import Node, strings_in
from solver.model.instance import Instance

SHORT_SUM = 3  # on so few variables, any expression can afford to try every combination that is left


@cython.final
@cython.cclass
class Shape:
    """What the expressions with one tree have in common."""

    tree: object
    linear: object
    is_difference: cython.bint
    offset: int64_t
    intervals: Narrowing
    forms: dict[tuple[int, ...], Any]  # by the kinds of the variables

    def __init__(self, tree: Node, slots: int) -> None:
        self.tree, self.linear, self.forms = tree, linear_form(tree, slots), {}
        if self.linear and self.linear.op == "!=" and self.linear.coefficients in ([1, -1], [-1, 1]):
            self.is_difference, self.offset = True, self.linear.rhs * self.linear.coefficients[1]

    def is_sum(self, variables: Variables, scope: list[int]) -> bool:
        """Whether it is linear, within 64 bits, and not so small that a relation is quicker."""
        if not self.linear or len(scope) < 2:
            return False
        if len(scope) == 2 and variables.size(scope[0]) * variables.size(scope[1]) <= ALWAYS_LISTED:
            return False
        reach = abs(self.linear.rhs)
        for variable, coefficient in zip(scope, self.linear.coefficients, strict=True):
            scale = variables.scales[variable]
            reach += abs(coefficient) * max(-scale.first, scale.last)
        return reach <= LARGEST_TERM

    def add(self, problem: Problem, scope: list[int], constraint: model.Expr) -> None:
        variables: Variables = problem.variables
        kinds = tuple([variables.kinds[variable] for variable in scope])
        form = self.forms.get(kinds)
        if form is None:
            if self.is_sum(variables, scope):
                weighted = zip(scope, self.linear.coefficients, strict=True)
                add_sum(problem, weighted, self.linear.op, self.linear.rhs, binds_early=False)
                return
            if self.intervals is None:
                self.intervals = Narrowing(Program(self.tree, len(scope), variables))
            formula = Expression(
                variables,
                scope,
                self.intervals,
                problem.propagation != "forward",
                problem.shared["patience"],
            )
            work = self.intervals.spans.size()
            problem.clock.spend_or_raise(work)
            form = tabulate(problem, scope, formula, work) if len(scope) > 1 else None
            if form is None:
                if len(scope) > SHORT_SUM and (sums := sums_of_single_variables(problem, constraint)):
                    add_compared_sums(problem, scope, sums, False)
                else:
                    problem.add_propagator(formula)
                return
            self.forms[kinds] = form
        add_form(problem, scope, form)


def add_expr(problem: Problem, constraint: model.Expr) -> None:
    names = constraint.scope()
    tree = constraint.reading[0].tree  # `constraint.tree` would be two more calls
    if not names:
        problem.add_constant(constraint.find_breach({}, {}) is None)
        return
    if constraint.binds == "early" and len(names) > 1:
        sums = constraint.early_sums(problem.instance.domains)
        add_compared_sums(problem, problem.variables.numbers(names), sums, True)
        return
    shape: Shape = problem.shared.get(id(tree))
    if shape is None:
        shape = problem.shared[id(tree)] = Shape(tree, len(names))
        problem.clock.spend_or_raise(100 + 20 * len(constraint.expr))
    variables: Variables = problem.variables
    if shape.is_difference:
        problem.add_difference(variables.number(names[0]), variables.number(names[1]), shape.offset)
    else:
        shape.add(problem, [variables.number(name) for name in names], constraint)


def add_table(problem: Problem, constraint: model.Table) -> None:
    variables: Variables = problem.variables
    scope = [variables.number(name) for name in constraint.variables]
    if not scope:
        problem.add_constant(constraint.find_breach({}, {}) is None)
    elif constraint.binds == "early":
        add_early_table(problem, scope, constraint)
    elif len(set(scope)) < len(scope):
        add_form(problem, list(dict.fromkeys(scope)), table_form(problem, scope, constraint))
    else:
        # The instance holds equal rows in one list, which then need not be read again.
        key = (
            id(constraint.allowed),
            id(constraint.forbidden),
            *[variables.kinds[number] for number in scope],
        )
        form = problem.shared.get(key)
        if form is None:
            form = problem.shared[key] = table_form(problem, scope, constraint)
        add_form(problem, scope, form)


BUILDERS: dict[str, Callable[[Any, Any], None]] = {
    "table": add_table,
    "expr": add_expr,
    "all_different": global_constraints.add_all_different,
    "linear": global_constraints.add_linear,
    "count": global_constraints.add_count,
    "element": global_constraints.add_element,
    "no_overlap": global_constraints.add_no_overlap,
    "cumulative": global_constraints.add_cumulative,
    "inverse": global_constraints.add_inverse,
    "regular": global_constraints.add_regular,
    "lex": global_constraints.add_lex,
    "circuit": global_constraints.add_circuit,
    "distinct": global_constraints.add_distinct,
    "runs": global_constraints.add_runs,
    "agenda": global_constraints.add_agenda,
}


def string_literals(instance: Instance, clock: Clock) -> set[str]:
    trees = {id(term.tree): term.tree for term in instance.terms}
    for _, constraint in instance.all_but_pairs():
        if constraint.type == "expr" and ("'" in constraint.expr or '"' in constraint.expr):
            tree = constraint.tree
            trees[id(tree)] = tree
            clock.spend_or_raise(100)
    return {text for tree in trees.values() for text in strings_in(tree)}


def _reserve_room(problem: Problem, ends: Sequence[int]) -> None:
    """Growing each variable's lists a pair at a time would take longer than filling them."""
    degrees = cython.declare(vector[cython.int])
    degrees.resize(problem.variables.count + 1)
    end: cython.int
    for end in ends:
        degrees[end + 1] += 1
    for variable in range(problem.variables.count):
        problem.constraints_on[variable].reserve(degrees[variable + 1])
        problem.differences[variable].reserve(degrees[variable + 1])


def build_problem(
    instance: Instance,
    clock: Clock,
    propagation: str,
    imply: Callable[[model.NoOverlap], list[model.Cumulative]] | None = None,
    patience: int = 2**61,
) -> Problem:
    """Raises OutOfTimeError when the clock stops.

    `imply` gives the constraints that a packing implies. `patience` is the work after which a constraint
    on wide ranges stops looking at each of their values.
    """
    problem: Problem = Problem(
        instance, Variables(instance, string_literals(instance, clock)), clock, propagation
    )
    problem.shared["imply"], problem.shared["patience"] = imply, patience
    _reserve_room(problem, instance.pairs.ends)
    shapes: list[Any] = instance.pairs.shapes
    ends, last = instance.pairs.ends, None
    known: Shape | None = None
    constraints: list[Any] = instance.constraints
    for index in range(len(constraints)):
        if shapes[index] is not last or known is None:
            last = shapes[index]
            known = None if last is None else problem.shared.get(id(last.tree))
        if known is not None and known.is_difference:
            problem.add_difference(ends[2 * index], ends[2 * index + 1], known.offset)
        elif constraints[index].penalty is None:
            BUILDERS[constraints[index].type](problem, constraints[index])
        else:  # a soft constraint keeps its index, and blocks nothing
            problem.add_constant(True)
        if not clock.spend(100 + 50 * problem.arity(problem.constraint_count - 1)):
            clock.spend_or_raise(0)
    problem.shared.clear()
    return problem
