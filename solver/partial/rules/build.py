"""Makes the rule for each constraint that is not a plain pair."""

from collections.abc import Callable, Container
from typing import Any

from solver.cp.problem import Problem
from solver.partial.rules.boxes import CumulativeRule, NoOverlapRule
from solver.partial.rules.pairs import AllDifferentRule, InverseRule
from solver.partial.rules.rule import Rule, WhenWhole
from solver.partial.rules.sums import SumRule

# The types that bind while some of their variables are unassigned. Any other needs no rule of its own.
RULES: dict[str, Callable[[Problem, int, Any], Rule]] = {
    "all_different": AllDifferentRule,
    "count": SumRule,
    "cumulative": CumulativeRule,
    "inverse": InverseRule,
    "linear": SumRule,
    "no_overlap": NoOverlapRule,
}


def build_rules(problem: Problem, skip: Container[int] = ()) -> list[Rule]:
    rules = []
    for propagator in problem.propagators:
        number = propagator.constraint
        if number in skip:
            continue
        constraint = problem.instance.constraints[number]
        rule = RULES.get(constraint.type)
        rules.append(rule(problem, number, constraint) if rule else WhenWhole(problem, propagator))
    return rules
