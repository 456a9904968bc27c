"""Figures and results in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Generic, TypeVar

import orjson
from markupsafe import Markup

from solver.model.base import Value
from solver.model.wording import counted
from solver.views.wording import cost_bound_in_brief, cost_in_brief
from store.jobs import Job

T = TypeVar("T")

STOPS = {
    "solved": "Finished in {}.",
    "exhausted": "Finished in {}.",
    "cutoff": "Stopped at the strategy's own limit, after {}.",
    "time_limit": "Stopped at the time limit, after {}.",
    "node_limit": "Stopped at the node limit, after {}.",
    "cancelled": "Cancelled after {}; the best so far is kept.",
}
WITHOUT_RESULT = {
    "queued": ("Waiting for a worker", "It starts as soon as one is free."),
    "running": ("Searching", "The first assignment will show here."),
    "cancelled": ("Cancelled before there was a result", ""),
    "failed": ("This job failed", ""),
}


@dataclass(frozen=True)
class Some(Generic[T]):
    """The first of a list."""

    shown: Sequence[T]
    total: int

    @property
    def more(self) -> int:
        return self.total - len(self.shown)


def first(items: Sequence[T], most: int) -> Some[T]:
    return Some(items[:most], len(items))


@dataclass(frozen=True)
class Answer:
    headline: str
    detail: str


def answer(job: Job, unmet: str = "", has_costs: bool = False) -> Answer:
    """`unmet` says in brief what the blanks hide. With `has_costs`, a cost of 0 is worth saying too."""
    result = job.summary
    if result is None:
        return Answer(*WITHOUT_RESULT[job.status])
    assigned = f"{result['assigned']:,} of {result['total']:,} assigned"
    cost = proved = ""
    if has_costs or result["cost"] or result["objective"] is not None:
        cost = f", {cost_in_brief(result['cost'], result['objective'])}"
        proved = f" {cost_bound_in_brief(result['cost'], result['cost_bound'], result['objective'])}"
    if not job.ended:
        return Answer(f"{assigned} so far{cost}", standing(job))
    stop = STOPS.get(result["stop_reason"], "The job failed; this is its best after {}.")
    detail = f"{quality(job, result, bool(cost))}{proved} {stop.format(duration(result['stats']['seconds']))}"
    if result["outcome"] == "solved":
        return Answer(f"Solved: all {result['total']:,} assigned{cost}", detail)
    pins = " with these pins" if job.options.get("pinned") else ""
    is_open = result["outcome"] == "partial"
    verdict = "a complete solution may exist" if is_open else f"no complete solution exists{pins}"
    if unmet:
        return Answer(f"{assigned}{cost}; {unmet}", f"{verdict.capitalize()}. {detail}")
    return Answer(f"{assigned}{cost}; {verdict}", detail)


def standing(job: Job) -> str:
    if job.status != "running":
        return "It will go on shortly."
    if job.attempts > 1 or job.started_at is None:
        return "Still searching."
    seconds = int((datetime.now(UTC) - job.started_at).total_seconds())
    return f"Still searching, after {duration(seconds)}." if seconds > 0 else "Still searching."


def seconds_run(job: Job) -> float | None:
    """A result is saved only when it improves, so while the job runs its time lags."""
    seconds: float | None = job.summary["stats"]["seconds"] if job.summary else None
    if job.status == "running" and job.attempts == 1 and job.started_at:
        return max(seconds or 0, (datetime.now(UTC) - job.started_at).total_seconds())
    return seconds


def quality(job: Job, result: Mapping[str, Any], has_costs: bool) -> str:
    if result["outcome"] == "solved":
        if job.options.get("max_solutions", 1) == 1:
            return "Every hard constraint holds." if has_costs else "Every constraint holds."
        rest = "in all" if result["stop_reason"] == "exhausted" else "found; there may be more"
        return f"{counted(result['solution_count'], 'solution')} {rest}."
    if result["score"] == result["bound"]:
        weighted = result["score"] != result["assigned"]
        return (
            f"Its score of {result['score']:,} is the best possible." if weighted else "No plan assigns more."
        )
    if result["score"] == result["assigned"] and result["bound"] <= result["total"]:
        known = result["bound"] < result["total"]
        return f"No plan can assign more than {result['bound']:,}." if known else "More may fit."
    return f"It scores {result['score']:,}, and no plan can score more than {result['bound']:,}."


def number(value: float | None) -> str:
    if value is None:
        return "\N{EN DASH}"
    return f"{value:,.0f}" if value == int(value) or abs(value) >= 10_000 else f"{value:,.1f}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "\N{EN DASH}"
    for size, unit in ((3600, "h"), (60, "min"), (1, "s")):
        if seconds >= size * (2 if size > 1 else 0.9995):
            return f"{seconds / size:.3g}\N{NO-BREAK SPACE}{unit}"
    return f"{round(seconds * 1000, 2):.3g}\N{NO-BREAK SPACE}ms"


def ago(moment: datetime) -> str:
    seconds = (datetime.now(UTC) - moment).total_seconds()
    for size, unit in ((86_400, "day"), (3600, "hour"), (60, "minute")):
        if seconds >= size:
            return f"{counted(int(seconds // size), unit)} ago"
    return "just now"


def clip(text: object, longest: int = 120) -> str:
    """A name may be as long as its instance."""
    whole = str(text)
    return whole if len(whole) <= longest else f"{whole[: longest - 1]}\N{HORIZONTAL ELLIPSIS}"


def prose(text: str) -> Markup:
    """One of our own descriptions, with its `code` set as code."""
    pieces = text.split("`")
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if odd % 2 else piece for odd, piece in enumerate(pieces)
    )


def pin_field(variable: str, value: Value) -> str:
    """A pin as a form carries it: JSON, so that 3 and "3" stay apart."""
    return orjson.dumps([variable, value]).decode()
