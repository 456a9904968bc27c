"""The words in which the command line, the page and the workbook all speak of a plan."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.model.constraints import Agenda, Circuit, Constraint, Count, Expr, Linear
from solver.model.instance import Instance
from solver.model.result import Penalty, Unmet
from solver.model.wording import counted

LONGEST_EXPRESSION = 60


def title_of_constraint(instance: Instance, index: int) -> str:
    constraint = instance.constraints[index]
    is_short = isinstance(constraint, Expr) and len(constraint.expr) <= LONGEST_EXPRESSION
    return constraint.name or (
        constraint.expr if isinstance(constraint, Expr) and is_short else constraint.type
    )


def title_of_term(instance: Instance, index: int) -> str:
    lowered = instance.minimize or []
    term = lowered[index] if index < len(lowered) else (instance.maximize or [])[index - len(lowered)]
    cut = "..." if len(term.expr) > LONGEST_EXPRESSION else ""
    return term.name or term.expr[:LONGEST_EXPRESSION] + cut


def title_of_penalty(instance: Instance, penalty: Penalty) -> str:
    if penalty.constraint is not None:
        return title_of_constraint(instance, penalty.constraint)
    return (penalty.name or "") if penalty.term is None else title_of_term(instance, penalty.term)


class Measure(NamedTuple):
    """What to call a cost, and the sign with which to show it."""

    title: str
    sign: int


COST, OBJECTIVE, NET_GAIN = Measure("Cost", 1), Measure("Objective", -1), Measure("Net gain", -1)
_LEAD_INS = {COST: "at a cost of", OBJECTIVE: "with an objective of", NET_GAIN: "with a net gain of"}


def measure(cost: int, objective: int | None) -> Measure:
    """What is maximised counts as a negative cost, which nobody would call it."""
    if objective is not None and 0 < objective == -cost:
        return OBJECTIVE
    return NET_GAIN if objective is not None and cost < min(objective, 0) else COST


def cost_in_brief(cost: int, objective: int | None) -> str:
    shown = measure(cost, objective)
    return f"{_LEAD_INS[shown]} {shown.sign * cost:,}"


def cost_bound_in_brief(cost: int, cost_bound: int, objective: int | None) -> str:
    """What is proved about the plans with the same score."""
    if cost == cost_bound:
        return "No plan with this score is better."
    if measure(cost, objective) != COST:
        return f"No plan with this score can pass {-cost_bound:,}."
    return (
        f"No plan with this score can cost less than {cost_bound:,}."
        if cost_bound > 0
        else "A cheaper plan may exist."
    )


def shortfall(instance: Instance, unmet: Unmet) -> str:
    constraint = instance.constraints[unmet.constraint]
    if not unmet.short_by:
        return (
            "what is placed forms no single loop"
            if isinstance(constraint, Circuit)
            else "broken as the plan stands"
        )
    if isinstance(constraint, Agenda) and constraint.max is not None:
        return f"{'off' if constraint.min else 'over'} by {unmet.short_by:,}"
    return f"short by {unmet.short_by:,}"


def unmet_in_brief(instance: Instance, unmet: Sequence[Unmet]) -> str:
    """For a headline: "12 duties are uncovered, and 2 rules hold only because of the blanks"."""
    shortages = [
        each.short_by for each in unmet if each.short_by and _counts_heads(instance, each.constraint)
    ]
    duties, rules = sum(shortages), len(unmet) - len(shortages)
    phrases = []
    if duties:
        phrases.append("1 duty is uncovered" if duties == 1 else f"{duties:,} duties are uncovered")
    if rules:
        phrases.append(
            f"{counted(rules, 'rule')} {'holds' if rules == 1 else 'hold'} only because of the blanks"
        )
    return ", and ".join(phrases)


def _counts_heads(instance: Instance, index: int) -> bool:
    """Only these add up to duties. Others are in hours, or are a workload, or count one gap many times."""
    constraint: Constraint = instance.constraints[index]
    if isinstance(constraint, Count):
        sizes = {*(constraint.sizes or ()), *(constraint.value_sizes or ())}
        return sizes <= {1} and not constraint.window and len(constraint.values) == 1
    if isinstance(constraint, Linear):
        domains = (instance.domains[name] for name in constraint.variables)
        return set(constraint.terms().values()) == {1} and all({*values[:3]} <= {0, 1} for values in domains)
    return False
