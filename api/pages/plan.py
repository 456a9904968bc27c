"""A result laid out for reading. What comes out is bounded in size, however large the instance.

These functions are pure, so they can run in another process. They read the stored JSON as it is where
they can: validating it again takes most of the time, and only grids, costs and unmet rules need that.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import orjson

from api.pages import panels
from api.pages.changes import Change, list_changes
from api.pages.drawing import Picture
from api.pages.pictures import ValueGroups, draw_plan
from api.pages.shortcomings import Shortcomings, describe_shortcomings
from api.pages.titles import Rule, Titles, stored_rule
from api.pages.wording import Some, first
from solver.model.base import Assignment, Value, normalise
from solver.model.collector import collector_paused
from solver.model.instance import parse_instance
from solver.model.result import Penalty, Unmet
from solver.views import plan as views
from store.instances import unpack_instance, unpack_json

ROWS_A_PAGE = 25
MOST_LEFT_OUT = 12
MOST_REASONS = 8
MOST_REASONS_ASKED_FOR = 200
MOST_BLOCKERS = 3
MOST_IN_A_LINE = 6
MOST_LISTED = 40
MOST_SAMPLED = 11
GROUP_NAME = re.compile(r"^group .*(?= is assigned whole)")


class Wanted(NamedTuple):
    """What the address asks for: a search of the assignment, its page, and which grid of which view."""

    query: str = ""
    page: int = 1
    view: int = 0
    grid: int = 0


class Row(NamedTuple):
    variable: str
    title: str
    value: Value | None
    label: str


@dataclass(frozen=True)
class Table:
    query: str
    rows: list[Row]
    skipped: int
    total: int
    page: int


@dataclass(frozen=True)
class Reason:
    """Values that the same things block: constraints, each with the assignments that it holds against."""

    values: Some[str]
    blockers: Some[tuple[Rule, Some[str]]]


@dataclass(frozen=True)
class Blocked:
    variable: str
    title: str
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
    changes: Some[Change] | None
    warnings: Some[dict[str, str]]
    grids: panels.Grids | None
    shortcomings: Shortcomings | None
    has_costs: bool
    pin_texts: dict[str, str]


def describe_plan(
    content: bytes, details: str, cost: int, wanted: Wanted, pins: Assignment, start: Assignment | None
) -> Plan:
    with collector_paused():
        instance, result = orjson.loads(unpack_json(content)), orjson.loads(details)
        titles, assignment = Titles.of_stored(instance), result["assignment"]
        explanation = result.get("explanation") or {}
        conflict = explanation.get("conflict")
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
            table=table_page(result, titles, wanted.query, wanted.page),
            left_out=list_left_out(instance, result, titles, wanted.query),
            shortages=[
                titles.reword(each["text"], each["variables"]) for each in explanation.get("shortages", [])
            ],
            conflict=conflict and describe_conflict(instance, conflict, titles),
            changes=list_changes(instance, result, start, titles) if start else None,
            warnings=first(result["warnings"], MOST_REASONS),
            grids=grids,
            shortcomings=shortcomings,
            has_costs=any(isinstance(each, dict) and "penalty" in each for each in instance["constraints"]),
            pin_texts={name: titles.pair(name, value) for name, value in pins.items()},
        )


def describe_grids(content: bytes, details: str, view: int, grid: int | None) -> panels.Grids | None:
    """One grid of a view, or without a number, all of them."""
    with collector_paused():
        instance = unpack_instance(content)
        if not instance.views:
            return None
        plan = views.Plan(instance, orjson.loads(details)["assignment"])
        return panels.all_panels(plan, view) if grid is None else panels.one_panel(plan, view, grid)


def search_assignment(content: bytes, details: str, query: str, page: int) -> Table:
    with collector_paused():
        text = unpack_json(content)
        has_words = any(key in text for key in (b'"labels":', b'"role":', b'"tags":'))
        titles = Titles.of_stored(orjson.loads(text)) if has_words else Titles([], None)
        return table_page(orjson.loads(details), titles, query, page)


def table_page(result: Mapping[str, Any], titles: Titles, query: str, page: int) -> Table:
    """The rows whose variable or value holds every word of the query, whatever its case."""
    rows = [
        *(
            Row(name, titles.variable(name), value, titles.value(name, value))
            for name, value in result["assignment"].items()
        ),
        *(Row(name, titles.variable(name), None, "left out") for name in result["unassigned"]),
    ]
    for word in set(normalise(query).casefold().split()):
        rows = [row for row in rows if word in f"{row.variable} {row.title} {row.label}".casefold()]
    page = max(1, min(page, -(-len(rows) // ROWS_A_PAGE)))
    skipped = (page - 1) * ROWS_A_PAGE
    return Table(query, rows[skipped : skipped + ROWS_A_PAGE], skipped, len(rows), page)


def list_left_out(
    instance: Mapping[str, Any], result: Mapping[str, Any], titles: Titles, query: str
) -> Some[LeftOut]:
    """The one that was searched for comes first, and with more of its reasons."""
    explained = {each["variable"]: each for each in (result.get("explanation") or {}).get("unassigned", [])}
    units, shown = titles.units(result["unassigned"]), []
    query = (query and titles.named(query)) or query
    for title, names in sorted(units, key=lambda unit: query not in unit.variables)[:MOST_LEFT_OUT]:
        members = []
        for name in sorted(names, key=lambda name: name != query)[:MOST_IN_A_LINE]:
            entry = explained.get(name, {})
            reasons = [
                Reason(
                    first([titles.value(name, option["value"]) for option in options], MOST_IN_A_LINE),
                    describe_blockers(instance, result["assignment"], titles, blockers),
                )
                for blockers, options in groupby(
                    entry.get("options", []), key=lambda each: each["blocked_by"]
                )
            ]
            some = first(reasons, MOST_REASONS_ASKED_FOR if name == query else MOST_REASONS)
            members.append(Blocked(name, titles.variable(name), some, entry.get("truncated", False)))
        notes = dict.fromkeys(explained.get(member.variable, {}).get("note") for member in members)
        shown.append(LeftOut(title, [GROUP_NAME.sub("it", note) for note in notes if note], members))
    return Some(shown, len(units))


def describe_blockers(
    instance: Mapping[str, Any],
    assignment: Mapping[str, Value],
    titles: Titles,
    blockers: Sequence[Mapping[str, Any]],
) -> Some[tuple[Rule, Some[str]]]:
    shown = []
    for blocker in blockers[:MOST_BLOCKERS]:
        names = first([name for name in blocker["variables"] if name in assignment], MOST_IN_A_LINE)
        held = [titles.pair(name, assignment[name]) for name in names.shown]
        shown.append((stored_rule(instance, blocker["constraint"]), Some(held, names.total)))
    return Some(shown, len(blockers))


def describe_conflict(instance: Mapping[str, Any], conflict: Mapping[str, Any], titles: Titles) -> Conflict:
    indices = conflict["constraints"]
    # A list that cannot be shown whole serves only as a sample.
    shown = indices if len(indices) <= MOST_LISTED else indices[:MOST_SAMPLED]
    rules = Some([stored_rule(instance, index) for index in shown], len(indices))
    variables = [titles.variable(name) for name in conflict.get("core") or conflict["variables"]]
    return Conflict(rules, first(variables, MOST_LISTED), conflict["minimal"])
