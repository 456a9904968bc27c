"""From an instance's costs to the propagator that limits them."""

from collections.abc import Sequence

from solver.cp.build.sums import constant_of, summands_of
from solver.cp.problem import Problem
from solver.cp.propagators.cost_limit import CostLimit
from solver.cp.structures.terms import Listing, Summand
from solver.model.base import LARGEST_TERM
from solver.model.constraints import BaseConstraint, Expr
from solver.model.expression.sums import SumTerm, sums_in
from solver.model.expression.tree import Node
from solver.model.objective import ObjectiveTerm
from solver.model.spans import reach_of_sum


def add_cost_limit(problem: Problem, start: Sequence[int], change_penalty: int) -> tuple[CostLimit, int]:
    """Returns the propagator, and the constant part of the cost, which it leaves out.

    `start` has an index or -1 for each variable.
    """
    instance = problem.instance
    terms = [part for term in instance.terms for part in _multiplied_out(problem, term)]
    reach = reach_of_sum(sorted((c * low, c * high)) for c, _, low, high in terms)
    if max([reach, *(abs(term.coefficient) for term in terms)]) > LARGEST_TERM // 2:
        terms = [
            SumTerm(term.sign, _placed(problem, term.tree, term.scope()), *term.extent[:2])
            for term in instance.terms
        ]
    others: list[BaseConstraint] = []
    for constraint in (instance.constraints[number] for number in instance.soft):
        if isinstance(constraint, Expr) and _is_always_defined(constraint.tree):
            broken = Node("not", (_placed(problem, constraint.tree, constraint.scope()),))
            terms.append(SumTerm(constraint.penalty or 0, broken, 0, 1))
        else:
            others.append(constraint)
    summands = summands_of(problem, list(range(problem.variables.count)), terms)
    for variable, index in enumerate(start if change_penalty else ()):
        if index >= 0:
            summands.append(Summand([variable], Listing([(index, 0)], change_penalty), 0, change_penalty))
    limit = CostLimit(problem, summands, others)
    problem.add_propagator(limit)
    return limit, constant_of(terms)


def _multiplied_out(problem: Problem, term: ObjectiveTerm) -> list[SumTerm]:
    names = term.scope()
    compared = Node("compare", (term.tree, Node("const", (), 0)), ("<=",))
    (total,) = sums_in(compared, names, [problem.instance.domains[name] for name in names]) or ()
    problem.clock.spend_or_raise(5000 * len(total.terms))
    return [SumTerm(-term.sign * total.rhs, Node("const", (), 1), 1, 1)] + [
        SumTerm(term.sign * coefficient, _placed(problem, tree, names), low, high)
        for coefficient, tree, low, high in total.terms
    ]


def _placed(problem: Problem, tree: Node, names: Sequence[str]) -> Node:
    """The tree with the numbers of the problem's variables for slots."""
    if tree.op == "var":
        return Node("var", (), problem.variables.number(names[tree.value]))
    return tree._replace(args=tuple(_placed(problem, operand, names) for operand in tree.args))


def _is_always_defined(tree: Node) -> bool:
    return tree.op not in ("floordiv", "mod", "lookup") and all(map(_is_always_defined, tree.args))
