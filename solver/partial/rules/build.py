"""Makes the rule for each constraint that is not a plain pair."""

from collections.abc import Callable, Container
from typing import Any

from solver.cp.problem import Problem
from solver.cp.propagator import Propagator
from solver.cp.propagators.term_sums import TermSums
from solver.partial.rules.boxes import CumulativeRule, NoOverlapRule
from solver.partial.rules.pairs import AllDifferentRule, InverseRule
from solver.partial.rules.planning import DistinctRule, RunsRule, TermSumsRule
from solver.partial.rules.rule import Rule, WhenEarly, WhenWhole
from solver.partial.rules.sums import SumRule

# Any other type is judged by its propagator.
RULES: dict[str, Callable[[Problem, int, Any], Rule]] = {
    "all_different": AllDifferentRule,
    "count": SumRule,
    "cumulative": CumulativeRule,
    "distinct": DistinctRule,
    "inverse": InverseRule,
    "linear": SumRule,
    "no_overlap": NoOverlapRule,
    "runs": RunsRule,
}


def build_rules(problem: Problem, skip: Container[int] = ()) -> list[Rule]:
    return [_rule_for(problem, p) for p in problem.propagators if p.constraint not in skip]


def _rule_for(problem: Problem, propagator: Propagator) -> Rule:
    if not propagator.binds_early:
        return WhenWhole(problem, propagator)
    if isinstance(propagator, TermSums):
        return TermSumsRule(problem, propagator)
    constraint = problem.instance.constraints[propagator.constraint]
    rule = RULES.get(constraint.type)
    return rule(problem, propagator.constraint, constraint) if rule else WhenEarly(problem, propagator)
