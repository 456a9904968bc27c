"""The `count` constraint."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress, cycle, islice, repeat
from operator import mul, sub
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Domains, Value
from solver.model.constraints.base import TYPE, BaseConstraint, Breach
from solver.model.constraints.continued import CYCLIC, HISTORY, audit_history
from solver.model.fields import DefaultedFlag, Integer, ListOf, Scalar, Text
from solver.model.spans import overflow
from solver.model.wording import counted, show

MOST_LAPS = 60  # that a window may go round a cyclic list: a year of a weekly rota

# The places from `first` up to `end` of the unrolled list, and the `min` and `max` that hold for them.
Window = tuple[int, int, int | None, int | None]


class Count(BaseConstraint):
    """How many variables take one of `values`. The assigned stay within `max`, and keep `min` in reach."""

    type: Literal["count"] = Field("count", description=TYPE)
    variables: ListOf[Text] = Field(description="The variables to count among.")
    values: ListOf[Scalar] = Field(description="The values that count.")
    min: Integer | None = Field(None, description="The lowest count allowed.")
    max: Integer | None = Field(None, description="The highest count allowed.")
    sizes: ListOf[Integer] | None = Field(
        None, description="What each variable adds when it counts, 0 or more. The default is 1 each."
    )
    value_sizes: ListOf[Integer] | None = Field(
        None, description="What each of `values` counts for, 0 or more. It multiplies the variable's size."
    )
    window: Integer | None = Field(
        None, description="The limits hold for every so many neighbours, and not for the whole list."
    )
    history: ListOf[Scalar] | None = Field(None, description=HISTORY.format("Windows"))
    cyclic: DefaultedFlag = Field(False, description=CYCLIC)

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        audit.values_of(self.variables, self.values, "values")
        audit.limits_in_order(self.type, self.min, self.max)
        audit.one_each(self.sizes, self.variables, "sizes")
        for key, sizes in (("sizes", self.sizes), ("value_sizes", self.value_sizes)):
            for index, size in enumerate(sizes or ()):
                audit.amount(size, key, index)
        if self.value_sizes is not None:
            self._audit_value_sizes(audit, self.value_sizes)
        if self.window is not None:
            audit.positive(self.window, "window")
            audit_history(audit, self.variables, self.history, self.cyclic)
            longest = min(MOST_LAPS * len(self.variables), audit.limits.max_variables)
            if self.cyclic and self.window > longest > 0:
                audit.refuse(f"on this cyclic list, a window can be at most {longest:,} long", "window")
        elif self.history or self.cyclic:
            key = "history" if self.history else "cyclic"
            audit.refuse(f'"{key}" is for a count with a "window"; add one, or leave "{key}" out', key)
        if self._largest_count() > LARGEST_TERM:
            audit.refuse(overflow("the sum of the sizes"), "sizes" if self.sizes else "value_sizes")

    def _audit_value_sizes(self, audit: Audit, sizes: list[int]) -> None:
        if len(sizes) != len(self.values):
            wanted = counted(len(self.values), "item")
            audit.refuse(f"expected {wanted}, one per value, not {len(sizes):,}", "value_sizes")
            return
        seen: dict[Value, int] = {}
        for index, (value, size) in enumerate(zip(self.values, sizes, strict=True)):
            if seen.setdefault(value, size) != size:
                audit.refuse(f"{show(value)} is listed twice, with different sizes", "value_sizes", index)

    def _largest_count(self) -> int:
        laps = 1 + (self.window or 0) // len(self.variables) if self.cyclic and self.variables else 1
        return laps * (sum(self.sizes) if self.sizes else len(self.variables)) * self.largest_value_size()

    def largest_value_size(self) -> int:
        return max(self.value_sizes or [1])

    def worth(self) -> dict[Value, int]:
        """What each of `values` counts for."""
        return dict(zip(self.values, self.value_sizes or repeat(1), strict=False))

    def unrolled(self) -> tuple[list[str], list[int] | None]:
        """The variables and their sizes. A cyclic list goes on from its start until the last window ends."""
        if not (self.cyclic and self.window):
            return self.variables, self.sizes
        length = len(self.variables) + self.window - 1
        return list(islice(cycle(self.variables), length)), self.sizes and list(
            islice(cycle(self.sizes), length)
        )

    def windows(self, domains: Domains) -> Iterator[Window]:
        """From one to the next, neither end moves back. Without a `window`, there is only the whole list."""
        length, width = len(self.variables), self.window
        if width is None:
            return iter([(0, length, self.min, self.max)])
        firsts = range(length if self.cyclic else length - width + 1)
        whole = zip(firsts, range(width, width + length), repeat(self.min), repeat(self.max), strict=False)
        return (
            chain(self._windows_from_history(self.history, width, domains), whole) if self.history else whole
        )

    def _windows_from_history(self, history: list[Value], width: int, domains: Domains) -> Iterator[Window]:
        """Their limits are what the past leaves, but never more than the list's own part can meet."""
        worth = self.worth()
        past = list(accumulate(map(worth.get, reversed(history), repeat(0)), initial=0))
        best = [
            max((size for value, size in worth.items() if value in domains[name]), default=0)
            for name in self.variables[:width]
        ]
        room = list(accumulate(map(mul, best, self.sizes or repeat(1)), initial=0))
        for end in range(max(width - len(history), 1), min(width, len(room))):
            used = past[width - end]
            least = None if self.min is None else min(self.min - used, room[end])
            yield 0, end, least, None if self.max is None else max(self.max - used, 0)

    def _loads(self, assignment: Assignment, blank: int) -> list[int]:
        """What each place counts for, if an unassigned variable's value has the size `blank`."""
        names, sizes = self.unrolled()
        worth: dict[Value | None, int] = dict([*self.worth().items(), (None, blank)])
        loads = list(map(worth.get, map(assignment.get, names), repeat(0)))
        return list(map(mul, loads, sizes)) if sizes else loads

    def _counts(self, assignment: Assignment, domains: Domains, blank: int = 0) -> list[tuple[int, Window]]:
        if self.window is None and not self.sizes and len(self.values) == 1:  # the usual case, and quicker
            values = list(map(assignment.get, self.variables))
            own = values.count(self.values[0]) * self.largest_value_size()
            return [(own + (blank and blank * values.count(None)), (0, len(values), self.min, self.max))]
        sums = [0, *accumulate(self._loads(assignment, blank))]
        return [(sums[window[1]] - sums[window[0]], window) for window in self.windows(domains)]

    def can_be_unmet(self) -> bool:
        return bool(self.min)

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        for count, (first, end, _, most) in self._counts(assignment, domains) if self.max is not None else ():
            if most is not None and count > most:
                detail = f"is {count}, above the maximum of {most}"
                return self._breach(first, end, self._loads(assignment, 0), detail)
        largest = self.largest_value_size()
        for count, (first, end, least, _) in self._counts(assignment, domains, largest) if self.min else ():
            if least and count < least:
                lacks = list(map(sub, self._loads({}, largest), self._loads(assignment, largest)))
                return self._breach(first, end, lacks, f"is at most {count}, below the minimum of {least}")
        return None

    def _breach(self, first: int, end: int, blame: list[int], detail: str) -> Breach:
        names = self.unrolled()[0][first:end]
        where = f" from {names[0]} to {names[-1]}" if self.window else ""
        past = " that its history leaves" if len(names) < (self.window or 0) else ""
        return Breach(list(compress(names, blame[first:])), f"the count{where} {detail}{past}")

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        counts = () if self.max is None else self._counts(assignment, domains)
        excess = sum(count - most for count, (_, _, _, most) in counts if most is not None and count > most)
        return excess + self._lack(assignment, domains, self.largest_value_size())

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        return self._lack(assignment, domains, 0)

    def _lack(self, assignment: Assignment, domains: Domains, blank: int) -> int:
        counts = self._counts(assignment, domains, blank) if self.min else ()
        return sum(least - count for count, (_, _, least, _) in counts if least and count < least)

    def largest_amount(self, audit: Audit) -> int:
        return self.most_broken_by(audit.domains)

    def most_broken_by(self, domains: Domains) -> int:
        largest = self._largest_count()
        return sum(
            max(0 if most is None else largest - most, least or 0, 0)
            for _, _, least, most in self.windows(domains)
        )
