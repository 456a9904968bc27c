"""The `agenda` constraint."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Part, Value, any_case
from solver.model.constraints.base import TYPE, Breach, names_among, values_of
from solver.model.constraints.limited import Limited
from solver.model.fields import DefaultedFlag, DefaultedTerm, Integer, ListOf, Term
from solver.model.spans import span_of
from solver.model.wording import counted, show

Measure = Literal["days", "gaps", "isolated", "load", "stretch"]

_UNITS = {
    "days": "busy day",
    "gaps": "gap",
    "isolated": "isolated slot",
    "load": "busy slot",
    "stretch": "busy slot",
}


class AgendaTask(Part):
    """Covers the slots from `start` up to, but not including, `start + duration`."""

    start: Term = Field(description="Its first slot: a variable name or an integer.")
    duration: DefaultedTerm = Field(
        1, description="How many slots it covers: a variable name or an integer, 0 or more."
    )

    def terms(self) -> tuple[Value, Value]:
        return self.start, self.duration


class _Day(NamedTuple):
    """A day with busy slots, or `times` days in a row that are busy throughout."""

    number: int
    stretches: list[tuple[int, int]]
    times: int = 1


class _Figure(NamedTuple):
    value: int
    day: _Day | None = None  # None for a figure over all days

    @property
    def times(self) -> int:
        return self.day.times if self.day else 1


class Agenda(Limited):
    """Limits the shape of one person's or class's week. It does not keep the tasks apart.

    Holds among the placed tasks, less what the others could still mend.
    """

    naming_fields = ("tasks",)

    type: Literal["agenda"] = Field("agenda", description=TYPE)
    tasks: ListOf[AgendaTask] = Field(description="What keeps slots busy.")
    day_length: Integer = Field(description="The slots in a day. Slot `s` is on day `s // day_length`.")
    measure: Annotated[Measure, any_case(Measure)] = Field(
        description="`days` with a busy slot; `gaps` between a day's first and last busy slot; `isolated` "
        "busy slots; the `load` of each busy day; or the length of each busy `stretch` within a day."
    )
    per_day: DefaultedFlag = Field(False, description="If true, the limits on `gaps` hold for each busy day.")

    def scope(self) -> Sequence[str]:
        return names_among(term for task in self.tasks for term in task.terms())

    def audit_fields(self, audit: Audit) -> None:
        for index, task in enumerate(self.tasks):
            audit.integer_term(task.start, "tasks", index, "start")
            audit.amount(task.duration, "tasks", index, "duration")
        audit.positive(self.day_length, "day_length")
        if self.per_day and self.measure != "gaps":
            audit.refuse(f'"per_day" goes with the measure "gaps" only, not {show(self.measure)}', "per_day")
        self.audit_limits(audit)

    def faults(self, assignment: Assignment, domains: Domains) -> Iterator[tuple[int, Breach]]:
        figures = self._figures(assignment)
        waiting = [
            span_of(domains[task.duration]).high if isinstance(task.duration, str) else task.duration
            for task in self.tasks
            if values_of(task.terms(), assignment) is None
        ]
        for distance, allowance, limit in zip(
            (self.above, self.below),
            self.allowances([duration for duration in waiting if duration]),
            (f"above the maximum of {self.max}", f"below the minimum of {self.min}"),
            strict=True,
        ):
            total = sum(distance(figure.value) * figure.times for figure in figures)
            if allowance is not None and total > allowance:
                worst = max(figures, key=lambda figure: distance(figure.value))
                yield total - allowance, Breach(self.scope(), f"{self._describe(worst)}, {limit}")

    def allowances(self, durations: list[int]) -> tuple[int, int | None]:
        """How much tasks this long could mend, above `max` and below `min`. None is any amount."""
        slots, count = sum(durations), len(durations)
        match self.measure:
            case "days":
                return 0, sum(-((1 - duration) // self.day_length) + 1 for duration in durations)
            case "gaps":
                return slots, None if count else 0
            case "isolated":
                return slots + count, None if count else 0
            case "load":
                return 0, slots
        return 0, (slots + count) * max(0, (self.min or 0) - 1)

    def _describe(self, figure: _Figure) -> str:
        subject = "the agenda" if figure.day is None else f"day {figure.day.number}"
        in_a_row = " in a row" if self.measure == "stretch" else ""
        return f"{subject} has {counted(figure.value, _UNITS[self.measure])}{in_a_row}"

    def _figures(self, assignment: Assignment) -> list[_Figure]:
        placed = [values for task in self.tasks if (values := values_of(task.terms(), assignment))]
        days = _by_day(_merged([(start, start + size) for start, size in placed if size]), self.day_length)
        if self.measure == "days":
            return [_Figure(sum(day.times for day in days))]
        if self.measure == "stretch":
            return [_Figure(end - start, day) for day in days for start, end in day.stretches]
        figures = [_Figure(self._daily(day.stretches), day) for day in days]
        if self.measure == "load" or self.per_day:
            return figures
        return [_Figure(sum(figure.value * figure.times for figure in figures))]

    def _daily(self, stretches: list[tuple[int, int]]) -> int:
        lengths = [end - start for start, end in stretches]
        if self.measure == "isolated":
            return lengths.count(1)
        return sum(lengths) if self.measure == "load" else stretches[-1][1] - stretches[0][0] - sum(lengths)

    def can_be_unmet(self) -> bool:
        return True

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        return sum((self.below(f.value) + self.above(f.value)) * f.times for f in self._figures(assignment))

    def largest_amount(self, audit: Audit) -> int:
        durations = [audit.span(task.duration).high for task in self.tasks]
        stretches = sum(duration // self.day_length + 2 for duration in durations)
        gaps = len(self.tasks) * self.day_length if self.measure == "gaps" else 0
        return sum(durations) + gaps + (self.min or 0) * max(stretches, 1)


def _merged(intervals: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(intervals):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _by_day(intervals: list[tuple[int, int]], day_length: int) -> list[_Day]:
    days: list[_Day] = []
    for start, end in intervals:
        while start < end:
            number, offset = divmod(start, day_length)
            times = 1 if offset else max(1, (end - start) // day_length)
            if not days or days[-1].number != number:
                days.append(_Day(number, [], times))
            days[-1].stretches.append((start, min(end, (number + 1) * day_length)))
            start = (number + times) * day_length
    return days
