"""The data of a job's plot. plots.js gives it its look, and hands it to Plotly."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from api.pages.wording import duration, seconds_run
from solver.views.wording import Measure, measure
from store.jobs import Job

T = TypeVar("T")
Plot = dict[str, Any]

MOST_POINTS = 500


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
