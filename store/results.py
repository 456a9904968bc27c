"""A result as it is stored: its figures apart from its assignments, which lists need not load."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import orjson

from solver.model.result import Stats

SUMMARY_FIELDS = (
    "outcome",
    "stop_reason",
    "assigned",
    "total",
    "score",
    "bound",
    "optimal",
    "cost",
    "cost_bound",
    "objective",
    "solution_count",
    "stats",
)
# Release 0.1.0 knew no costs. Its results and improvements are read with these.
SUMMARY_DEFAULTS = {"cost": 0, "cost_bound": 0, "objective": None}
DETAILS_DEFAULTS = '"penalties":[],"penalties_truncated":false,"unmet":[],"warnings":[]'

# Seconds, score, number assigned and cost.
Step = tuple[float, int, int, int]


@dataclass(frozen=True)
class PackedResult:
    """The values of the three columns of the same names, each as JSON."""

    summary: str
    details: str
    improvements: str


def pack_result(result: Mapping[str, Any], improvements: list[Step]) -> PackedResult:
    summary = {name: result[name] for name in SUMMARY_FIELDS}
    details = {name: value for name, value in result.items() if name not in summary}
    return PackedResult(*(orjson.dumps(part).decode() for part in (summary, details, improvements)))


def still_running(result: PackedResult) -> PackedResult:
    """The result of an interrupted attempt, as the best so far of a job that will go on."""
    return replace(
        result, summary=orjson.dumps(orjson.loads(result.summary) | {"stop_reason": None}).decode()
    )


def in_order(summary: Mapping[str, Any]) -> dict[str, Any]:
    """Undoes JSONB's reordering, so that a reader sees the outcome first."""
    stats = {name: summary["stats"][name] for name in Stats.model_fields}
    whole = {**SUMMARY_DEFAULTS, **summary}
    return {name: whole[name] for name in SUMMARY_FIELDS} | {"stats": stats}


def whole_details(stored_summary: Mapping[str, Any], details: str) -> str:
    """With the fields that an earlier release did not write."""
    return details if "cost" in stored_summary else f"{details[:-1]},{DETAILS_DEFAULTS}}}"


def unpack_improvements(improvements: str | None) -> list[Step]:
    steps = orjson.loads(improvements or "[]")
    return [(seconds, score, assigned, cost[0] if cost else 0) for seconds, score, assigned, *cost in steps]


def unpack_result(result: PackedResult) -> dict[str, Any]:
    summary = orjson.loads(result.summary)
    return {**in_order(summary), **orjson.loads(whole_details(summary, result.details))}


def join_result(summary: Mapping[str, Any], details: str) -> bytes:
    """The whole result as JSON, without parsing the details, which may be megabytes."""
    return orjson.dumps(summary)[:-1] + b"," + details.encode()[1:]
