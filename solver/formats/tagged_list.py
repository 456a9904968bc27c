"""A plan as a list that names no variable, such as nurse, day and shift. Tags tell which entry a row is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from solver.formats.plan_table import Reading, checked, read_entry
from solver.formats.sheets.rows import Row
from solver.formats.tag_columns import Columns, TagReader
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.retyping import is_dash, tidy
from solver.model.wording import listing, show

# A value for each column. None stands where a variable decides it, and "" where there is nothing.
Key = tuple[Value | None, ...]


class Listed(NamedTuple):
    """The row that an entry was read from."""

    where: str
    key: Key
    values: list[Value | None]


class TaggedList:
    def __init__(self, tags: TagReader, columns: Columns) -> None:
        self.tags, self.plan, self.first, self.columns = tags, tags.plan, columns.first, columns.by_field
        self.listed: dict[Entry, Listed] = {}

    def read(self) -> list[Reading]:
        """Raises InputError."""
        mistakes: list[str] = []
        return checked(self._readings(mistakes), mistakes)

    def _readings(self, mistakes: list[str]) -> Iterator[Reading]:
        index: dict[Key, list[Entry]] = {}
        for entry in self.plan.entries:
            if any(self.tags.is_tag(entry, field) for field in self.columns):
                for key in product(*(self._tag_values(entry, field) for field in self.columns)):
                    index.setdefault(key, []).append(entry)
        masks = dict.fromkeys(tuple(value is None for value in key) for key in index)
        header = self.tags.rows[self.first - 1].cells if self.first else None
        for row in self.tags.rows[self.first :]:
            cells = {field: row.read(column) for field, column in self.columns.items()}
            key = tuple(self._tag(field, cell) for field, cell in cells.items())
            keys = (tuple(None if hide else v for v, hide in zip(key, mask, strict=True)) for mask in masks)
            if entries := [entry for each in keys for entry in index.get(each, ())]:
                try:
                    yield from self._take(entries, row, key, cells)
                except ValueError as error:
                    mistakes.append(f"{row.where}: {error}")
            elif row.cells != header and not self._is_nothing(cells):
                mistakes.append(f"{row.where}: {self._why_none(cells)}")

    def _tag_values(self, entry: Entry, field: str) -> Sequence[Value | None]:
        """A tag that holds a list may be given by any one value, or whole."""
        if self.plan.variable(entry, field):
            return [None]
        values = self.plan.values(entry, field)
        return values if len(values) == 1 else [*values, self.plan.text(entry, field)]

    def _tag(self, field: str, cell: str) -> Value:
        """What is not known stays as it was written."""
        value = self.tags.value(field, self.columns[field], cell)
        return value if value is not None else "" if is_dash(cell) else tidy(cell)

    def _is_nothing(self, cells: dict[str, str]) -> bool:
        """A note beside the list, or a day off where only the duties have variables."""
        facts = (cell for field, cell in cells.items() if not self.tags.is_decided(field))
        return sum(bool(tidy(cell)) for cell in cells.values()) < 2 or any(map(is_dash, facts))

    def _take(self, entries: Sequence[Entry], row: Row, key: Key, cells: dict[str, str]) -> list[Reading]:
        """Entries with the same tags, such as a shift's places, are filled in turn. Raises ValueError."""
        first = entries[0]
        if unlike := {
            f for e in entries for f in {*e.tags, *first.tags} if e.tags.get(f) != first.tags.get(f)
        }:
            names = listing([entry.name for entry in entries], 4)
            raise ValueError(f"this could be {names}; add a column {show(min(unlike))}, or one for names")
        values = [reading.value for reading in self._read(first, cells, row.where)]
        earlier = [self.listed[entry] for entry in entries if entry in self.listed]
        if any(each.values == values and self._differ_in_tags(first, each.key, key) for each in earlier):
            return []  # A lesson for two classes is listed under each.
        free = [entry for entry in entries if entry not in self.listed]
        if not free:
            given = listing([cell for field, cell in cells.items() if self.tags.is_tag(first, field)])
            raise ValueError(f"{given} is already in {earlier[-1].where}, and has no further place")
        entry = next((entry for entry in free if self._allows(entry, cells)), free[0])
        self.listed[entry] = Listed(row.where, key, values)
        return self._read(entry, cells, row.where)

    def _differ_in_tags(self, entry: Entry, one: Key, other: Key) -> bool:
        fields = zip(self.columns, one, other, strict=True)
        return any(a != b and self.tags.is_tag(entry, field) for field, a, b in fields)

    def _allows(self, entry: Entry, cells: dict[str, str]) -> bool:
        with suppress(ValueError):
            readings = self._read(entry, cells, "")
            return all(r.value is None or self.tags.reader.allows(r.variable, r.value) for r in readings)
        return False

    def _read(self, entry: Entry, cells: dict[str, str], where: str) -> list[Reading]:
        if any(map(self.tags.is_decided, cells)):
            return list(read_entry(entry, cells, where, self.tags.reader))
        return [Reading(where, name, value) for name, value in self.tags.switched_on(entry).items()]

    def _why_none(self, cells: dict[str, str]) -> str:
        for field, cell in cells.items():
            if not self.tags.is_decided(field) and self.tags.value(field, self.columns[field], cell) is None:
                return self.tags.words(field).refusal(field, cell)
        given = (f"the {field} {show(cell)}" for field, cell in cells.items() if tidy(cell))
        return f"the instance has nothing that can have {', '.join(given)}"
