"""What is wrong with a plan or its instance, bounded in size: for a job's page, and for a check's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from api.pages.panels import Panel, broken_panels
from api.pages.titles import Rule, Titles
from api.pages.wording import Some, clip, first
from api.reading import read_plan
from solver.model.check import sort_out
from solver.model.collector import collector_paused
from solver.model.findings import examine
from solver.model.instance import Instance
from solver.model.result import Penalty, Unmet
from solver.views import wording
from solver.views.plan import Plan
from store.instances import unpack_instance

MOST_COSTS = 15
MOST_LISTED = 40


class Charge(NamedTuple):
    rule: Rule
    amount: int
    cost: int


@dataclass(frozen=True)
class Shortcomings:
    unmet: Some[tuple[Rule, str]]  # each with how it falls short
    unmet_in_brief: str
    costs: list[Charge]
    gains: list[Charge]  # from what is maximised, the largest first
    other_cost: int  # of the charges that are not listed


@dataclass(frozen=True)
class Check:
    headline: str
    violations: Some[tuple[Rule | None, str]]
    left_out: Some[str]
    shortcomings: Shortcomings
    panels: Some[Panel]


def rule_of(instance: Instance, index: int) -> Rule:
    title = wording.title_of_constraint(instance, index)
    return Rule(clip(title), index, bool(instance.constraints[index].name))


def charge_of(instance: Instance, penalty: Penalty) -> Charge:
    rule = Rule(clip(wording.title_of_penalty(instance, penalty)), penalty.constraint, bool(penalty.name))
    return Charge(rule, penalty.amount, penalty.cost)


def describe_shortcomings(
    instance: Instance, unmet: Sequence[Unmet], penalties: Sequence[Penalty], cost: int
) -> Shortcomings:
    rules = [
        (rule_of(instance, each.constraint), wording.shortfall(instance, each))
        for each in unmet[:MOST_LISTED]
    ]
    costs = [charge_of(instance, each) for each in penalties[:MOST_COSTS] if each.cost >= 0]
    gains = [charge_of(instance, each) for each in penalties[::-1][:MOST_COSTS] if each.cost < 0]
    rest = cost - sum(charge.cost for charge in (*costs, *gains))
    return Shortcomings(Some(rules, len(unmet)), wording.unmet_in_brief(instance, unmet), costs, gains, rest)


def describe_check(content: bytes, file: bytes) -> Check:
    with collector_paused():
        instance = unpack_instance(content)
        assignment = read_plan(file, instance, "plan")
        found = examine(instance, assignment)
        shortcomings = describe_shortcomings(instance, found.unmet, found.penalties, found.cost)
        headline = f"{found.assigned:,} of {found.total:,} assigned"
        if instance.has_costs:
            headline += f", {wording.cost_in_brief(found.cost, found.objective)}"
        titles = Titles.of(instance)
        violations = [
            (
                None if each.constraint is None else rule_of(instance, each.constraint),
                titles.fault(each, instance, assignment),
            )
            for each in found.violations[:MOST_LISTED]
        ]
        return Check(
            "; ".join(filter(None, [headline, shortcomings.unmet_in_brief])),
            Some(violations, len(found.violations)),
            first([unit.title for unit in titles.units(found.unassigned)], MOST_LISTED),
            shortcomings,
            broken_panels(Plan(instance, sort_out(instance, assignment)[0])),
        )
