"""The `runs` constraint."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Literal, NamedTuple

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Value
from solver.model.constraints.base import TYPE, Breach
from solver.model.constraints.continued import CYCLIC, HISTORY, audit_history
from solver.model.constraints.limited import Limited
from solver.model.fields import DefaultedFlag, ListOf, Scalar, Text

# The row is spelt with "x" for one of the values, "." for any other, and "?" for an unassigned variable.
_RUN, _RUN_WITH_BLANKS = re.compile(r"x+"), re.compile(r"[x?]+")


class Row(NamedTuple):
    """The list as a straight row, which is consistent exactly when the constraint is."""

    names: list[str]  # a cyclic list goes on from its start, as far as a run over its end can matter
    carried: int  # the part of the history's last run that bears on the limits
    longest: int | None
    open_start: bool
    open_end: bool


class _Run(NamedTuple):
    """It begins before place 0 if it comes from the history, and ends past the last if it wraps around."""

    start: int
    letters: str
    is_open: bool  # it may go on outside the list


class Runs(Limited):
    """The length of each unbroken run of neighbours that have one of `values`.

    An unassigned variable ends a run as far as `max` goes, and lengthens it as far as `min` goes.
    """

    type: Literal["runs"] = Field("runs", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables, in order.")
    values: ListOf[Scalar] = Field(description="The values that a run is made of.")
    open_ends: DefaultedFlag = Field(
        True, description="If true, a run that touches either end of the list may be shorter than `min`."
    )
    history: ListOf[Scalar] | None = Field(None, description=HISTORY.format("Runs"))
    cyclic: DefaultedFlag = Field(False, description=CYCLIC)

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.values_of(self.variables, self.values, "values")
        self.audit_limits(audit)
        audit_history(audit, self.variables, self.history, self.cyclic)

    def unrolled(self) -> Row:
        names = self.variables
        if self.cyclic:
            # Only a run that fills the whole cycle is longer than this, and that one never ends.
            longest = None if self.max is None else min(self.max, max(len(names) - 1, 0))
            return Row(names + names[: max(self.min or 0, longest or 0)], 0, longest, True, True)
        history = self.history if self.history and names else []
        past = len(list(takewhile(self.values.__contains__, reversed(history))))
        carried = min(past, (self.min or 0) if self.max is None else self.max)
        return Row(names, carried, self.max, self.open_ends and past == len(history), self.open_ends)

    def _runs(self, pattern: re.Pattern[str], assignment: Assignment, row: Row) -> Iterator[_Run]:
        spelling: dict[Value | None, str] = dict.fromkeys(self.values, "x")
        spelling[None] = "?"
        letters = "".join([spelling.get(value, ".") for value in map(assignment.get, self.variables)])
        if not self.cyclic:
            letters = "x" * row.carried + letters
            for run in pattern.finditer(letters):
                is_open = (row.open_start and run.start() == 0) or (
                    row.open_end and run.end() == len(letters)
                )
                yield _Run(run.start() - row.carried, run[0], is_open)
            return
        turn = first.end() if (first := pattern.match(letters)) else 0
        for run in pattern.finditer(letters[turn:] + letters[:turn]):
            yield _Run(run.start() + turn, run[0], turn == len(letters))

    def _names(self, start: int, end: int) -> list[str]:
        names = self.variables
        return (
            [names[at % len(names)] for at in range(start, end)]
            if self.cyclic
            else names[max(start, 0) : end]
        )

    def _subject(self, run: _Run) -> str:
        return f"the run from {'the history' if run.start < 0 else self._names(run.start, run.start + 1)[0]}"

    def faults(self, assignment: Assignment, domains: Domains) -> Iterator[tuple[int, Breach]]:
        row = self.unrolled()
        for run in self._runs(_RUN, assignment, row) if self.max is not None else ():
            length = len(run.letters)
            if self.cyclic and run.is_open:
                yield length, Breach(self.variables, "the run fills the whole cycle, so it never ends")
            elif excess := self.above(length):
                size = f"{'at least ' * (run.start < 0)}{length} long, above the maximum of {self.max}"
                yield (
                    excess,
                    Breach(self._names(run.start, run.start + length), f"{self._subject(run)} is {size}"),
                )
        for run in self._runs(_RUN_WITH_BLANKS, assignment, row) if self.min else ():
            length = len(run.letters)
            if "x" in run.letters and not run.is_open and (lack := self.below(length)):
                size = f"{'at most ' * ('?' in run.letters)}{length} long, below the minimum of {self.min}"
                names = self._names(run.start - 1, run.start + length + 1)
                yield lack, Breach(names, f"{self._subject(run)} is {size}")

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        runs = self._runs(_RUN, assignment, self.unrolled()) if self.min else ()
        return sum(self.below(len(run.letters)) for run in runs if not run.is_open)

    def largest_amount(self, audit: Audit) -> int:
        return len(self.variables) * max(1, self.min or 0)
