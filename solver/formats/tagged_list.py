"""A plan as a list that names no variable, such as nurse, day and shift. Tags tell which entry a row is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.formats.plan_table import Reading, checked, columns_headed, read_entry
from solver.formats.sheets.rows import SAMPLE, Row
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.views import fields_of
from solver.model.retyping import Words, is_dash, tidy
from solver.model.wording import listing, show
from solver.views.grids import heading

Key = tuple[Value | None, ...]


class Columns(NamedTuple):
    first: int  # the position of the first row under the header
    by_field: dict[str, int]
    is_headed: bool  # False if some column was known only by what it holds


class TaggedList:
    def __init__(self, rows: Sequence[Row], reader: CellReader) -> None:
        self.rows, self.reader, self.plan = rows, reader, reader.blank_plan
        entries, labels = self.plan.entries, self.plan.labels
        self.fields = list(dict.fromkeys(field for entry in entries for field in fields_of(entry, labels)))
        self.roles = {role for entry in entries for role in entry.variables}
        self._known = cache(lambda field: {labels.text(field, v): v for v in self.plan.ranks(field)})
        self._words = cache(lambda field: Words(self._known(field)))
        self._order = cache(self._date_order)
        self._value = cache(self._value_of)
        self.columns = self._find_columns() if any(entry.tags for entry in entries) else None

    @property
    def is_headed(self) -> bool:
        return self.columns is not None and self.columns.is_headed

    def _is_decided(self, field: str) -> bool:
        return self.plan.labels.whole.get(field, field) in self.roles

    def _date_order(self, field: str, column: int) -> bool | None:
        cells = (row.cell(column) for row in self.rows if column in row.cells)
        return (
            self._words(field).date_order(cells) if self.reader.day_first is None else self.reader.day_first
        )

    def _value_of(self, field: str, column: int, cell: str) -> Value | None:
        """A tag may be written as its label, or as the instance has it."""
        word = self._words(field).find(cell)
        word = self._words(field).find(cell, self._order(field, column)) if word is None else word
        if word is not None:
            return self._known(field)[word]
        return next((value for value in self.plan.ranks(field) if str(value) == cell.strip()), None)

    def _find_columns(self) -> Columns | None:
        """By their headings, or else by what they hold. None if the rows are no such list."""
        sample = self.rows[:SAMPLE]
        names = {name: field for field in self.fields for name in (heading(field), field)}
        words = Words(names)
        headers = [{names[word]: at for word, at in columns_headed(row, words).items()} for row in sample]
        found = max(headers, key=len, default={})
        body = sample[headers.index(found) + 1 :] if found else sample
        headed = dict(found)
        if not self._is_enough(found):
            found = found | self._by_content(body, found)
        if not self._is_enough(found):
            return None
        found = dict(sorted(found.items(), key=lambda pair: pair[1]))
        tags = {field: column for field, column in found.items() if not self._is_decided(field)} or found
        fitting = [row for row in body if any(self._fits(field, at, row) for field, at in tags.items())]
        if not fitting or self._names_variables(body, headed, len(fitting)):
            return None
        first = (
            sample.index(body[0]) if headed else next(n for n, row in enumerate(sample) if row is fitting[0])
        )
        return Columns(first, found, found == headed)

    def _fits(self, field: str, column: int, row: Row) -> bool:
        return column in row.cells and self._value(field, column, row.cells[column]) is not None

    def _is_enough(self, columns: dict[str, int]) -> bool:
        """Whether they can say which entry a row is, and what its values are."""
        tags = [field for field in columns if any(self._is_tag(entry, field) for entry in self.plan.entries)]
        if not tags or len(columns) < 2:
            return False
        return any(map(self._is_decided, columns)) or all(map(self._switched_on, self.plan.entries))

    def _by_content(self, rows: Sequence[Row], headed: dict[str, int]) -> dict[str, int]:
        """The fields whose values fill most of one column, and of no other."""
        spare = {column for row in rows for column in row.cells} - {*headed.values()}
        pairs = [
            (field, column)
            for field, column in product(self.fields, sorted(spare)[:SAMPLE])
            if field not in headed
            and 2 * sum(self._fits(field, column, row) for row in rows)
            > sum(column in row.cells for row in rows)
        ]
        return {f: at for f, at in pairs if sum(f == other or at == place for other, place in pairs) == 1}

    def _names_variables(self, rows: Sequence[Row], headed: dict[str, int], fitting: int) -> bool:
        """A table in which most rows name a variable is read by those names."""
        reader, fields = self.reader, {column: field for field, column in headed.items()}

        def is_name(row: Row, column: int) -> bool:
            is_field = column in fields and self._fits(fields[column], column, row)
            return not is_field and reader.variable(row.cells[column]) in reader.domains

        return 2 * sum(any(is_name(row, column) for column in row.cells) for row in rows) > fitting

    def _is_tag(self, entry: Entry, field: str) -> bool:
        return self.plan.source(entry, field) in entry.tags

    def _switched_on(self, entry: Entry) -> dict[str, Value]:
        """Where a 0 or 1 says whether a duty is worked, its being listed says that it is."""
        name, *others = entry.variables.values()
        domain = self.reader.domains[name]
        on = [value for value in domain[:3] if value != 0 and value != self.reader.empty_value(name)]
        return {name: on[0]} if len(on) == 1 and len(domain) <= 2 and not others else {}

    def read(self) -> list[Reading]:
        """Raises InputError."""
        mistakes: list[str] = []
        return checked(self._readings(mistakes), mistakes)

    def _readings(self, mistakes: list[str]) -> Iterator[Reading]:
        assert self.columns is not None
        columns, header = self.columns.by_field, self.rows[self.columns.first - 1]
        index: dict[Key, list[Entry]] = {}
        for entry in self.plan.entries:
            tags = [self._tag_values(entry, field) for field in columns]
            for key in product(*tags) if any(self._is_tag(entry, field) for field in columns) else ():
                index.setdefault(key, []).append(entry)
        shapes = {tuple(value is not None for value in key) for key in index}
        taken: dict[Entry, str] = {}
        for row in self.rows[self.columns.first :]:
            cells = {field: row.read(column) for field, column in columns.items()}
            values = [self._tag(field, columns[field], cell) for field, cell in cells.items()]
            keys = {tuple(v if is_tag else None for v, is_tag in zip(values, s, strict=True)) for s in shapes}
            entries = [entry for key in sorted(keys, key=repr) for entry in index.get(key, ())]
            if not entries and (
                (self.columns.first and row.cells == header.cells) or self._is_nothing(cells)
            ):
                continue
            try:
                entry = self._choose(entries, cells, taken)
                taken[entry] = row.where
                yield from self._read(entry, cells, row.where)
            except ValueError as error:
                mistakes.append(f"{row.where}: {error}")

    def _tag_values(self, entry: Entry, field: str) -> Sequence[Value | None]:
        """A tag that holds a list may be given by any one value, or whole."""
        if not self._is_tag(entry, field):
            return [None]
        values = self.plan.values(entry, field)
        return [*values, self.plan.text(entry, field)] if len(values) > 1 else values

    def _tag(self, field: str, column: int, cell: str) -> Value | None:
        """What is not known stays as it was written, and so fits no entry."""
        value = self._value(field, column, cell)
        return (tidy(cell) or None) if value is None else value

    def _is_nothing(self, cells: dict[str, str]) -> bool:
        """A note beside the list, or a day off where only the duties have variables."""
        written = {field: cell for field, cell in cells.items() if tidy(cell)}
        return len(written) < 2 or any(
            is_dash(cell) for f, cell in written.items() if not self._is_decided(f)
        )

    def _choose(self, entries: Sequence[Entry], cells: dict[str, str], taken: dict[Entry, str]) -> Entry:
        """Entries with the same tags, such as a shift's places, are filled in turn. Raises ValueError."""
        if not entries:
            raise ValueError(self._why_none(cells))
        if unlike := [
            f for e in entries for f in {*e.tags, *entries[0].tags} if e.tags.get(f) != entries[0].tags.get(f)
        ]:
            names = listing([entry.name for entry in entries], 4)
            raise ValueError(
                f"this could be {names}; add a column {show(min(unlike))}, or one for their names"
            )
        free = [entry for entry in entries if entry not in taken]
        if not free:
            given = listing([cell for field, cell in cells.items() if self._is_tag(entries[0], field)])
            raise ValueError(
                f"{given} is already in {taken[entries[-1]]}, and there is no further place for it"
            )
        return next((entry for entry in free if self._allows(entry, cells)), free[0])

    def _allows(self, entry: Entry, cells: dict[str, str]) -> bool:
        with suppress(ValueError):
            readings = self._read(entry, cells, "")
            return all(r.value is None or self.reader.allows(r.variable, r.value) for r in readings)
        return False

    def _read(self, entry: Entry, cells: dict[str, str], where: str) -> list[Reading]:
        readings = list(read_entry(entry, cells, where, self.reader))
        return readings or [Reading(where, name, value) for name, value in self._switched_on(entry).items()]

    def _why_none(self, cells: dict[str, str]) -> str:
        assert self.columns is not None
        for field, cell in cells.items():
            if not self._is_decided(field) and self._value(field, self.columns.by_field[field], cell) is None:
                return self._words(field).refusal(field, cell)
        return "the instance has nothing with " + " and ".join(
            f"the {field} {show(cell)}"
            for field, cell in cells.items()
            if tidy(cell) and not self._is_decided(field)
        )
