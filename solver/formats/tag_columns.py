"""Find the columns of a list that hold an instance's tags and roles, such as nurse, day and shift."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.formats.plan_table import columns_headed
from solver.formats.sheets.rows import SAMPLE, Row
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import VALUE
from solver.model.display.views import fields_of
from solver.model.retyping import Words, folded
from solver.views.grids import heading

NEGATIVES = ("0", "no", "false")


class Columns(NamedTuple):
    first: int  # the position of the first row under the header
    by_field: dict[str, int]
    is_headed: bool  # False if some column was known only by what it holds


class TagReader:
    """Reads the cells of one list as values of its instance's fields."""

    def __init__(self, rows: Sequence[Row], reader: CellReader) -> None:
        self.rows, self.reader, self.plan = rows, reader, reader.blank_plan
        entries, labels = self.plan.entries, self.plan.labels
        self.fields = list(dict.fromkeys(field for entry in entries for field in fields_of(entry, labels)))
        self.roles = {role for entry in entries for role in entry.variables}
        self._labelled = cache(self.plan.by_label)
        self.words = cache(lambda field: Words(self._labelled(field)))
        self._date_order = cache(self._find_date_order)
        self.value = cache(self._find_value)

    def is_decided(self, field: str) -> bool:
        return self.plan.labels.whole.get(field, field) in self.roles

    def is_tag(self, entry: Entry, field: str) -> bool:
        return self.plan.source(entry, field) in entry.tags

    def fits(self, field: str, column: int, row: Row) -> bool:
        return column in row.cells and self.value(field, column, row.cells[column]) is not None

    def switched_on(self, entry: Entry) -> dict[str, Value]:
        """Where a 0 or 1 says whether a duty is worked, its being listed says that it is."""
        (role, name), *others = entry.variables.items()
        empty, domain = self.reader.empty_value(name), self.reader.domains[name]
        on = [value for value in domain[:3] if value != (0 if empty is None and role == VALUE else empty)]
        return {name: on[0]} if len(on) == 1 and not others else {}

    def _find_date_order(self, field: str, column: int) -> bool | None:
        if self.reader.day_first is not None:
            return self.reader.day_first
        return self.words(field).date_order(row.cell(column) for row in self.rows)

    def _find_value(self, field: str, column: int, cell: str) -> Value | None:
        """A number is not taken for the value behind a label: people count days from 1, and labels from 0."""
        words = self.words(field)
        word = words.find(cell) or words.find(cell, self._date_order(field, column))
        if word is not None:
            return self._labelled(field)[word]
        return cell.strip() if cell.strip() in self.plan.ranks(field) else None


def find_columns(tags: TagReader) -> Columns | None:
    """By their headings, or else by what they hold. None if the rows are no such list."""
    if not any(entry.tags for entry in tags.plan.entries):
        return None
    sample, names = (
        tags.rows[:SAMPLE],
        {name: field for field in tags.fields for name in (heading(field), field)},
    )
    words = Words(names)
    headers = [{names[word]: at for word, at in columns_headed(row, words).items()} for row in sample]
    found = headed = max(headers, key=len, default={})
    first = headers.index(headed) + 1 if headed else 0
    body = sample[first:]
    if len(headed) < 2 or not any(map(tags.is_decided, headed)) or not _has_tags(tags, headed):
        found = headed | _by_content(tags, body, headed)
    if len(found) < 2 or not _has_tags(tags, found) or not _has_values(tags, body, found):
        return None
    facts = {field: column for field, column in found.items() if not tags.is_decided(field)} or found
    fitting = [n for n, row in enumerate(body) if any(tags.fits(f, at, row) for f, at in facts.items())]
    # A table in which most rows name a variable is read by those names.
    if not fitting or 2 * sum(_names_a_variable(tags, row, headed) for row in body) > len(fitting):
        return None
    in_order = dict(sorted(found.items(), key=lambda pair: pair[1]))
    return Columns(first or fitting[0], in_order, found == headed)


def _has_tags(tags: TagReader, columns: dict[str, int]) -> bool:
    return any(tags.is_tag(entry, field) for field in columns for entry in tags.plan.entries)


def _has_values(tags: TagReader, rows: Sequence[Row], columns: dict[str, int]) -> bool:
    """A list of the duties that are worked needs no column for that, unless one seems to say no."""
    if any(map(tags.is_decided, columns)):
        return True
    spare = (cell for row in rows for column, cell in row.cells.items() if column not in columns.values())
    return all(map(tags.switched_on, tags.plan.entries)) and not any(folded(c) in NEGATIVES for c in spare)


def _by_content(tags: TagReader, rows: Sequence[Row], headed: dict[str, int]) -> dict[str, int]:
    """The fields whose values fill most of one column, and of no other."""

    def fills(field: str, column: int) -> bool:
        return 2 * sum(tags.fits(field, column, row) for row in rows) > sum(
            column in row.cells for row in rows
        )

    spare = sorted({column for row in rows for column in row.cells} - {*headed.values()})[:SAMPLE]
    pairs = [pair for pair in product(tags.fields, spare) if pair[0] not in headed and fills(*pair)]
    return {f: at for f, at in pairs if sum(f == other or at == place for other, place in pairs) == 1}


def _names_a_variable(tags: TagReader, row: Row, headed: dict[str, int]) -> bool:
    """A subject, say, may be spelt like a variable, and then does not count."""
    explained = {column for field, column in headed.items() if tags.fits(field, column, row)}
    cells = (cell for column, cell in row.cells.items() if column not in explained)
    return any(tags.reader.variable(cell) in tags.reader.domains for cell in cells)
