"""The data of an experiment's plots, from the runs that its configurations share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from api.experiments.actions import Report
from api.experiments.summary import SummaryRow, differing_options, label
from api.pages.plots import MOST_POINTS, Plot, thinned
from api.pages.wording import duration, number
from solver.views.wording import Measure

MOST_POINTS_IN_ALL = 5_000
BUDGETS = ("time_limit", "node_limit")


@dataclass(frozen=True)
class Curve:
    """Configurations that differ only in one limit, in rising order of it."""

    name: str
    members: list[int]


def limits_of(options: Mapping[str, Any]) -> dict[str, float]:
    given = {**options.get("strategy", {}), **{name: options.get(name) for name in BUDGETS}}
    return {name: value for name, value in given.items() if type(value) in (int, float)}


def curves(configurations: Sequence[Mapping[str, Any]]) -> list[Curve]:
    """A strategy's limit is whichever of its numbers takes the most values."""
    by_strategy: dict[str, dict[int, Mapping[str, Any]]] = {}
    for index, options in enumerate(configurations):
        by_strategy.setdefault(options.get("strategy", {}).get("name", "auto"), {})[index] = options
    found = []
    for strategy, own in by_strategy.items():
        numbers = {index: limits_of(options) for index, options in own.items()}
        names = dict.fromkeys(name for each in numbers.values() for name in each)
        limit = max(names, key=lambda name: len({each.get(name) for each in numbers.values()}), default="")
        shown = [name for name in differing_options(list(own.values())) if name != limit]
        members: dict[str, list[int]] = {}
        for index in sorted(own, key=lambda index: numbers[index].get(limit, float("inf"))):
            rest = {key: value for key, value in own[index].get("strategy", {}).items() if key != limit}
            members.setdefault(
                label({**own[index], "strategy": {"name": strategy, **rest}}, shown), []
            ).append(index)
        found += [Curve(name, indices) for name, indices in members.items()]
    return found


def is_weighted(report: Report) -> bool:
    return any(row.shared.mean_score != row.shared.mean_assigned for row in report.summary)


def has_costs(report: Report) -> bool:
    return any(row.shared.mean_cost or row.shared.stdev_cost for row in report.summary)


def mean_scores(report: Report) -> set[float]:
    return {row.shared.mean_score for row in report.summary if row.shared.mean_score is not None}


def quality_against_time(
    report: Report, all_curves: Sequence[Curve], worth: Measure, *, by_cost: bool
) -> Plot | None:
    """Costs compare only between equal scores, so by cost, those that score less are set apart."""
    lines, priced, best = [], has_costs(report), max(mean_scores(report), default=0)

    def cost(row: SummaryRow) -> float:
        return worth.sign * (row.shared.mean_cost or 0)

    def tip(row: SummaryRow) -> str:
        price = f", {worth.title.lower()} {number(cost(row))}" if priced else ""
        effort = f"{duration(row.shared.median_seconds)} and {number(row.shared.mean_nodes)} nodes"
        return f"{row.label}: {number(row.shared.mean_score)}{price}, in {effort}"

    for hue, curve in enumerate(all_curves):
        if rows := [report.summary[index] for index in curve.members if report.summary[index].shared.runs]:
            lines.append(
                {
                    "name": curve.name,
                    "hue": hue,
                    "time": [row.shared.median_seconds for row in rows],
                    "nodes": [row.shared.mean_nodes for row in rows],
                    "y": [cost(row) if by_cost else row.shared.mean_score for row in rows],
                    "unbeaten": {
                        "time": [row.pareto for row in rows],
                        "nodes": [row.pareto_by_nodes for row in rows],
                    },
                    "apart": [by_cost and row.shared.mean_score != best for row in rows],
                    "tips": [tip(row) for row in rows],
                }
            )
    quality = worth.title.lower() if by_cost else "score" if is_weighted(report) else "assigned"
    return {"kind": "quality", "y_title": f"Mean {quality}", "lines": lines} if lines else None


def solved_over_time(
    report: Report, all_curves: Sequence[Curve], times: Mapping[int, list[float]]
) -> Plot | None:
    """A line for each configuration that solved anything, in its curve's colour."""
    lines = []
    most = min(MOST_POINTS, MOST_POINTS_IN_ALL // max(len(times), 1))
    for hue, curve in enumerate(all_curves):
        for place, index in enumerate(curve.members, start=1):
            row = report.summary[index]
            # Runs go on ending while the page is made: take no more than the summary has counted.
            if solved := thinned(list(enumerate(times.get(index, [])[: row.shared.solved], start=1)), most):
                lines.append(
                    {
                        "name": curve.name,
                        "hue": hue,
                        "strength": place / len(curve.members),
                        "x": [seconds for _, seconds in solved],
                        "y": [count / row.shared.runs for count, _ in solved],
                        "tips": [
                            f"{row.label}: {n:,} of {row.shared.runs:,} by {duration(at)}" for n, at in solved
                        ],
                    }
                )
    return {"kind": "solved", "lines": lines} if lines else None
