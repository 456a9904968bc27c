"""How a result differs from the plan that it started from."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from api.pages.titles import Titles, stored_rule
from api.pages.wording import Some, clip
from solver.model.base import Assignment

MOST_LISTED = 40


class Change(NamedTuple):
    title: str
    before: str
    after: str | None  # None if it is left out, or unknown to the instance
    reason: str


def list_changes(
    instance: Mapping[str, Any], result: Mapping[str, Any], start: Assignment, titles: Titles
) -> Some[Change]:
    """The result's `dropped` is from before the search, which often puts such a value back."""
    assignment = result["assignment"]
    reasons = {each["variable"]: each["reason"] for each in result.get("dropped") or []}
    changed = [name for name, value in start.items() if assignment.get(name) != value]
    shown = [
        Change(
            clip(titles.variable(name)),
            clip(titles.value(name, start[name])),
            clip(titles.value(name, assignment[name])) if name in assignment else None,
            clip(in_own_words(instance, reasons.get(name, "")), 300),
        )
        for name in sorted(changed, key=lambda name: name not in reasons)[:MOST_LISTED]
    ]
    return Some(shown, len(changed))


def in_own_words(instance: Mapping[str, Any], reason: str) -> str:
    """A stored reason speaks of a constraint's index, and of a domain's plain values."""
    if broken := re.match(r"it breaks constraint (\d+)", reason):
        return f'it broke "{stored_rule(instance, int(broken[1])).title}"'
    return "that value is not allowed for it" if " is not in the domain of " in reason else reason
