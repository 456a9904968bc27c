"""The data of each plot. plots.js gives them their look, and hands them to Plotly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from api.experiments.actions import Report
from api.experiments.summary import differing_options, label
from api.pages.wording import Measure, duration, measure, number, seconds_run
from store.jobs import Job

T = TypeVar("T")
Plot = dict[str, Any]

MOST_POINTS = 500
MOST_POINTS_IN_ALL = 5_000
BUDGETS = ("time_limit", "node_limit")


def thinned(points: Sequence[T], most: int) -> Sequence[T]:
    """Evenly spaced ones, with the first and the last."""
    if len(points) <= most:
        return points
    return [points[round(step * (len(points) - 1) / (most - 1))] for step in range(most)]


def best_over_time(job: Job, improvements: Sequence[Mapping[str, Any]]) -> Plot | None:
    result = job.summary
    if result is None:
        return None
    now = seconds_run(job) or 0
    last = {
        "seconds": result["stats"]["seconds_to_best"],
        "score": result["score"],
        "assigned": result["assigned"],
        "cost": result["cost"],
    }
    polishing = [point for point in improvements or [last] if point["score"] == result["score"]]
    if len(polishing) > 1 or (polishing and result["cost"] and result["score"] == result["bound"]):
        return cost_over_time(result, thinned(polishing, MOST_POINTS), now)
    points = thinned(improvements, MOST_POINTS) or [last]
    weighted = any(point["score"] != point["assigned"] for point in points)
    worth = measure(result["cost"], result["objective"])
    return {
        "kind": "best",
        "y_title": "Score" if weighted else "Assigned",
        "bound": result["bound"],
        "end": max(now, points[-1]["seconds"]),
        "x": [point["seconds"] for point in points],
        "y": [point["score"] for point in points],
        "tips": [improvement_tip(point, weighted, worth) for point in points],
    }


def cost_over_time(result: Mapping[str, Any], points: Sequence[Mapping[str, Any]], now: float) -> Plot:
    """Costs compare only between equal scores, so the points are those with the best score."""
    title, sign = measure(result["cost"], result["objective"])
    return {
        "kind": "cost",
        "y_title": title,
        "bound": sign * result["cost_bound"],
        "end": max(now, points[-1]["seconds"]),
        "x": [point["seconds"] for point in points],
        "y": [sign * point["cost"] for point in points],
        "tips": [f"{title} {sign * point['cost']:,} after {duration(point['seconds'])}" for point in points],
    }


def improvement_tip(point: Mapping[str, Any], weighted: bool, worth: Measure) -> str:
    figures = [f"{point['assigned']:,} assigned"]
    figures += [f"score {point['score']:,}"] if weighted else []
    figures += [f"{worth.title.lower()} {worth.sign * point['cost']:,}"] if point["cost"] else []
    return f"{', '.join(figures)}, after {duration(point['seconds'])}"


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
    return any(row.figures.mean_score != row.figures.mean_assigned for row in report.summary)


def has_costs(report: Report) -> bool:
    return any(row.figures.mean_cost or row.figures.stdev_cost for row in report.summary)


def ranks_by_cost(report: Report) -> bool:
    """Costs compare only between equal scores."""
    return has_costs(report) and len({row.figures.mean_score for row in report.summary} - {None}) == 1


def quality_against_time(report: Report, all_curves: Sequence[Curve]) -> Plot | None:
    lines, by_cost, priced = [], ranks_by_cost(report), has_costs(report)
    for hue, curve in enumerate(all_curves):
        if rows := [report.summary[index] for index in curve.members if report.summary[index].figures.runs]:
            tips = [
                f"{row.label}: {number(row.figures.mean_score)}"
                + (f" at a cost of {number(row.figures.mean_cost)}" if priced else "")
                + f" in {duration(row.figures.median_seconds)}"
                for row in rows
            ]
            lines.append(
                {
                    "name": curve.name,
                    "hue": hue,
                    "x": [row.figures.median_seconds for row in rows],
                    "y": [row.figures.mean_cost if by_cost else row.figures.mean_score for row in rows],
                    "nodes": [row.figures.mean_nodes for row in rows],
                    "unbeaten": [row.pareto for row in rows],
                    "tips": tips,
                }
            )
    y_title = "Mean cost" if by_cost else "Mean score" if is_weighted(report) else "Mean assigned"
    return {"kind": "quality", "y_title": y_title, "lines": lines} if lines else None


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
            if solved := thinned(list(enumerate(times.get(index, [])[: row.figures.solved], start=1)), most):
                lines.append(
                    {
                        "name": curve.name,
                        "hue": hue,
                        "strength": place / len(curve.members),
                        "x": [seconds for _, seconds in solved],
                        "y": [count / row.figures.runs for count, _ in solved],
                        "tips": [
                            f"{row.label}: {n:,} of {row.figures.runs:,} by {duration(at)}"
                            for n, at in solved
                        ],
                    }
                )
    return {"kind": "solved", "lines": lines} if lines else None
