"""An assignment seen as entries with fields, in the words of the instance's labels."""

from collections.abc import Sequence
from functools import cached_property

from solver.model.base import Assignment, Value
from solver.model.check import sort_out
from solver.model.display.entries import Entry, find_entries
from solver.model.display.labels import Labels
from solver.model.display.tags import DURATION, NAME
from solver.model.followers import derived
from solver.model.instance import Instance

# A longer axis has only the values that are in use.
LONGEST_FULL_AXIS = 400


class Plan:
    """The assignment's values lie in their domains."""

    def __init__(self, instance: Instance, assignment: Assignment) -> None:
        self.instance, self.domains = instance, instance.domains
        self.assignment = {**assignment, **sort_out(instance, derived(instance, assignment))[0]}
        self.labels = Labels(instance.labels)
        self.entries = find_entries(instance.variables)
        self._ranks: dict[str, dict[Value, int]] = {}

    @cached_property
    def entries_with(self) -> dict[str, list[Entry]]:
        """By the name of a variable."""
        found: dict[str, list[Entry]] = {}
        for entry in self.entries:
            for name in entry.variables.values():
                found.setdefault(name, []).append(entry)
        return found

    def source(self, entry: Entry, field: str) -> str | None:
        """The tag or role that gives an entry this field: the field itself, or what it is a part of."""
        for name in (field, self.labels.whole.get(field)):
            if name in entry.tags or name in entry.variables or name == NAME:
                return name
        return None

    def variable(self, entry: Entry, field: str) -> str | None:
        """The variable that decides this field, if one does."""
        return entry.variables.get(self.source(entry, field) or "")

    def values(self, entry: Entry, field: str, later: int = 0) -> Sequence[Value]:
        """Nothing if it lacks the field or is unassigned. `later` moves it on by that many slots."""
        source = self.source(entry, field)
        if source is None or source == NAME:
            return [entry.name] if source else []
        if source in entry.tags:
            values = entry.tags[source]
        else:
            values = [self.assignment[name]] if (name := entry.variables[source]) in self.assignment else []
        if later:
            values = [value + later for value in values if isinstance(value, int)]
        if source == field:
            return values
        return [digits[field] for value in values if (digits := self.labels.split(source, value))]

    def text(self, entry: Entry, field: str) -> str:
        return ", ".join(self.labels.text(field, value) for value in self.values(entry, field))

    def duration(self, entry: Entry) -> int:
        return max((value for value in self.values(entry, DURATION) if isinstance(value, int)), default=1)

    def is_placed(self, entry: Entry) -> bool:
        return all(name in self.assignment for name in entry.variables.values())

    def ranks(self, field: str) -> dict[Value, int]:
        """The place of each value that the field can have: by its labels, then by size or first mention."""
        if field not in self._ranks:
            in_use = dict.fromkeys(value for entry in self.entries for value in self.values(entry, field))
            names = (entry.variables.get(field) for entry in self.entries)
            # The longest domains first: a short one may skip values, and so misplace them.
            domains = sorted(
                dict.fromkeys(self.domains[name] for name in names if name), key=len, reverse=True
            )
            possible = dict.fromkeys(value for domain in domains for value in domain[: LONGEST_FULL_AXIS + 1])
            values = possible | in_use if len(possible) <= LONGEST_FULL_AXIS else in_use
            labelled = self.labels.values(field) if self.labels.size(field) <= LONGEST_FULL_AXIS else ()
            ordered = dict.fromkeys(
                [
                    *(str(value) if str(value) in values else value for value in labelled),
                    *sorted(value for value in values if isinstance(value, int)),
                    *values,
                ]
            )
            self._ranks[field] = {value: rank for rank, value in enumerate(ordered)}
        return self._ranks[field]

    def choices(self, field: str) -> list[str]:
        """The text of each value that the field can have, in the order of `ranks`."""
        return [self.labels.text(field, value) for value in self.ranks(field)]

    def by_label(self, field: str) -> dict[str, Value]:
        return dict(zip(self.choices(field), self.ranks(field), strict=True))
