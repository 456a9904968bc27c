"""A result laid out for reading. What comes out is bounded in size, however large the instance.

These functions are pure, so they can run in another process. They read the stored JSON as it is where
they can: validating it again takes most of the time, and only grids, costs and unmet rules need that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import orjson

from api.pages import panels
from api.pages.drawing import Picture
from api.pages.pictures import ValueGroups, draw_plan
from api.pages.shortcomings import Shortcomings, describe_shortcomings
from api.pages.wording import Some, clip, first
from solver.model.base import Value, normalise
from solver.model.collector import collector_paused
from solver.model.instance import parse_instance
from solver.model.result import Penalty, Unmet
from solver.views import plan as views
from solver.views.naming import Naming
from store.instances import unpack_instance, unpack_json

ROWS_A_PAGE = 25
MOST_LEFT_OUT = 12
MOST_REASONS = 8
MOST_REASONS_ASKED_FOR = 200
MOST_BLOCKERS = 3
MOST_IN_A_LINE = 6
MOST_LISTED = 40
MOST_SAMPLED = 11
EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"


class Wanted(NamedTuple):
    """What the address asks for: a search of the assignment, its page, and which grid of which view."""

    query: str = ""
    page: int = 1
    view: int = 0
    grid: int = 0


@dataclass(frozen=True)
class Table:
    query: str
    rows: list[tuple[str, Value | None, str]]  # each with its value's label
    skipped: int
    total: int
    page: int


@dataclass(frozen=True)
class Rule:
    index: int
    title: str


@dataclass(frozen=True)
class Reason:
    """Values that the same things block: constraints, each with the assignments that it holds against."""

    values: Some[str]
    blockers: Some[tuple[Rule, Some[str]]]


@dataclass(frozen=True)
class Blocked:
    variable: str
    reasons: Some[Reason]
    truncated: bool


@dataclass(frozen=True)
class LeftOut:
    """A group, or a variable that is in none."""

    title: str
    notes: list[str]
    members: list[Blocked]


@dataclass(frozen=True)
class Conflict:
    rules: Some[Rule]
    variables: Some[str]
    minimal: bool


@dataclass(frozen=True)
class Plan:
    pictures: list[Picture]
    pictures_omitted: int
    groups: ValueGroups | None
    table: Table
    left_out: Some[LeftOut]
    shortages: list[str]
    conflict: Conflict | None
    changed: Some[str] | None
    dropped: Some[dict[str, Any]]
    warnings: Some[dict[str, str]]
    grids: panels.Grids | None
    shortcomings: Shortcomings | None
    has_costs: bool
    pin_labels: dict[str, str]


def describe_plan(content: bytes, details: str, cost: int, wanted: Wanted, pins: dict[str, Value]) -> Plan:
    with collector_paused():
        instance, result = orjson.loads(unpack_json(content)), orjson.loads(details)
        naming, assignment = naming_of(instance), result["assignment"]
        explanation = result.get("explanation") or {}
        conflict, changed = explanation.get("conflict"), result.get("changed")
        grids = shortcomings = None
        if "views" in instance or result["unmet"] or result["penalties"]:
            parsed = parse_instance(instance)
            unmet, penalties = (
                [Unmet(**e) for e in result["unmet"]],
                [Penalty(**e) for e in result["penalties"]],
            )
            shortcomings = describe_shortcomings(parsed, unmet, penalties, cost)
            if parsed.views:
                grids = panels.one_panel(views.Plan(parsed, assignment), wanted.view, wanted.grid)
        return Plan(
            *(([], 0, None) if grids else draw_plan(instance, assignment)),
            table=table_page(result, naming, wanted.query, wanted.page),
            left_out=list_left_out(instance, result, naming, wanted.query),
            shortages=[shortage["text"] for shortage in explanation.get("shortages", [])],
            conflict=conflict and describe_conflict(instance, conflict),
            changed=None if changed is None else first(changed, MOST_LISTED),
            dropped=first(result.get("dropped") or [], MOST_REASONS),
            warnings=first(result["warnings"], MOST_REASONS),
            grids=grids,
            shortcomings=shortcomings,
            has_costs=any(isinstance(each, dict) and "penalty" in each for each in instance["constraints"]),
            pin_labels={name: naming.value(name, value) for name, value in pins.items()},
        )


def describe_grids(content: bytes, details: str, view: int, grid: int | None) -> panels.Grids | None:
    """One grid of a view, or without a number, all of them."""
    with collector_paused():
        instance = unpack_instance(content)
        if not instance.views:
            return None
        plan = views.Plan(instance, orjson.loads(details)["assignment"])
        return panels.all_panels(plan, view) if grid is None else panels.one_panel(plan, view, grid)


def naming_of(instance: Mapping[str, Any]) -> Naming:
    return Naming(instance["variables"], instance.get("labels"))


def search_assignment(content: bytes, details: str, query: str, page: int) -> Table:
    with collector_paused():
        text = unpack_json(content)
        naming = naming_of(orjson.loads(text)) if b'"labels":' in text else Naming([], None)
        return table_page(orjson.loads(details), naming, query, page)


def table_page(result: Mapping[str, Any], naming: Naming, query: str, page: int) -> Table:
    """The rows whose variable or value holds the query, whatever its case."""
    rows: list[tuple[str, Value | None, str]] = [
        *((name, value, naming.value(name, value)) for name, value in result["assignment"].items()),
        *((name, None, "left out") for name in result["unassigned"]),
    ]
    if wanted := normalise(query).strip().casefold():
        rows = [row for row in rows if wanted in f"{row[0]}\n{row[2]}".casefold()]
    page = max(1, min(page, -(-len(rows) // ROWS_A_PAGE)))
    skipped = (page - 1) * ROWS_A_PAGE
    return Table(query, rows[skipped : skipped + ROWS_A_PAGE], skipped, len(rows), page)


def rule(instance: Mapping[str, Any], index: int) -> Rule:
    constraint = instance["constraints"][index]
    if isinstance(constraint, str):
        return Rule(index, clip(constraint))
    return Rule(index, clip(constraint.get("name") or constraint.get("expr") or constraint["type"]))


def list_left_out(
    instance: Mapping[str, Any], result: Mapping[str, Any], naming: Naming, query: str
) -> Some[LeftOut]:
    """The one that was searched for comes first, and with more of its reasons."""
    explained = {each["variable"]: each for each in (result.get("explanation") or {}).get("unassigned", [])}
    units, shown = naming.units(result["unassigned"]), []
    for title, names in sorted(units, key=lambda unit: query not in unit.variables)[:MOST_LEFT_OUT]:
        members = []
        for name in sorted(names, key=lambda name: name != query)[:MOST_IN_A_LINE]:
            entry = explained.get(name, {})
            reasons = [
                Reason(
                    first([naming.value(name, option["value"]) for option in options], MOST_IN_A_LINE),
                    describe_blockers(instance, result["assignment"], naming, blockers),
                )
                for blockers, options in groupby(
                    entry.get("options", []), key=lambda each: each["blocked_by"]
                )
            ]
            some = first(reasons, MOST_REASONS_ASKED_FOR if name == query else MOST_REASONS)
            members.append(Blocked(name, some, entry.get("truncated", False)))
        notes = dict.fromkeys(explained.get(member.variable, {}).get("note") for member in members)
        shown.append(LeftOut(title, [note for note in notes if note], members))
    return Some(shown, len(units))


def describe_blockers(
    instance: Mapping[str, Any],
    assignment: Mapping[str, Value],
    naming: Naming,
    blockers: Sequence[Mapping[str, Any]],
) -> Some[tuple[Rule, Some[str]]]:
    shown = []
    for blocker in blockers[:MOST_BLOCKERS]:
        names = first([name for name in blocker["variables"] if name in assignment], MOST_IN_A_LINE)
        held = [
            f"{clip(name, 60)}{EQUALS}{clip(naming.value(name, assignment[name]), 60)}"
            for name in names.shown
        ]
        shown.append((rule(instance, blocker["constraint"]), Some(held, names.total)))
    return Some(shown, len(blockers))


def describe_conflict(instance: Mapping[str, Any], conflict: Mapping[str, Any]) -> Conflict:
    indices = conflict["constraints"]
    # A list that cannot be shown whole serves only as a sample.
    shown = indices if len(indices) <= MOST_LISTED else indices[:MOST_SAMPLED]
    rules = Some([rule(instance, index) for index in shown], len(indices))
    return Conflict(
        rules, first(conflict.get("core") or conflict["variables"], MOST_LISTED), conflict["minimal"]
    )
