"""What is wrong with a plan or its instance, bounded in size: for a job's page, and for a check's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from api.pages.panels import Panel, broken_panels
from api.pages.wording import Some, clip, first
from api.reading import read_plan
from solver.model.check import sort_out
from solver.model.collector import collector_paused
from solver.model.findings import Fault, examine
from solver.model.instance import Instance
from solver.model.result import Penalty, Unmet
from solver.views import wording
from solver.views.naming import Naming
from solver.views.plan import Plan
from store.instances import unpack_instance

MOST_COSTS = 15
MOST_LISTED = 40


class Charge(NamedTuple):
    title: str
    constraint: int | None
    amount: int
    cost: int


@dataclass(frozen=True)
class Shortcomings:
    unmet: Some[tuple[str, int, str]]  # each with its title, its index and how it falls short
    unmet_in_brief: str
    charges: list[Charge]
    other_cost: int | None  # of the charges that are not listed, if there are any


@dataclass(frozen=True)
class Check:
    headline: str
    violations: Some[tuple[Fault, str]]  # each with the labels of its values
    left_out: Some[str]
    shortcomings: Shortcomings
    panels: Some[Panel]


def describe_shortcomings(
    instance: Instance, unmet: Sequence[Unmet], penalties: Sequence[Penalty], cost: int
) -> Shortcomings:
    rules = [
        (
            clip(wording.title_of_constraint(instance, e.constraint)),
            e.constraint,
            wording.shortfall(e.short_by),
        )
        for e in unmet[:MOST_LISTED]
    ]
    charges = [
        Charge(clip(wording.title_of_penalty(instance, each)), each.constraint, each.amount, each.cost)
        for each in penalties[:MOST_COSTS]
    ]
    rest = cost - sum(charge.cost for charge in charges) if len(penalties) > MOST_COSTS else None
    return Shortcomings(Some(rules, len(unmet)), wording.unmet_in_brief(instance, unmet), charges, rest)


def describe_check(content: bytes, file: bytes) -> Check:
    with collector_paused():
        instance = unpack_instance(content)
        assignment = read_plan(file, instance, "plan")
        found = examine(instance, assignment)
        shortcomings = describe_shortcomings(instance, found.unmet, found.penalties, found.cost)
        headline = f"{found.assigned:,} of {found.total:,} assigned"
        if instance.has_costs:
            headline += f", {wording.cost_in_brief(found.cost, found.objective)}"
        naming, shown = Naming.of(instance), found.violations[:MOST_LISTED]
        return Check(
            "; ".join(filter(None, [headline, shortcomings.unmet_in_brief])),
            Some([(each, naming.gloss(each.variables, assignment)) for each in shown], len(found.violations)),
            first([unit.title for unit in naming.units(found.unassigned)], MOST_LISTED),
            shortcomings,
            broken_panels(Plan(instance, sort_out(instance, assignment)[0])),
        )
