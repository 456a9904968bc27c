"""A plan as a table, from a CSV file or a sheet: a row for each variable, or for each lesson or duty."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import NAME, VALUE
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.retyping import folded, tidy
from solver.model.wording import listing, nearest, show

NAME_HEADINGS = ("variable", NAME)
# Enough rows to tell the columns apart.
SAMPLE = 200


class Row(NamedTuple):
    where: str
    cells: Sequence[str]
    is_trimmed: bool = False  # a sheet drops the blank cells at the end of a row

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Reading(NamedTuple):
    """What a table says about one variable. None leaves it out."""

    where: str
    variable: str
    value: Value | None


def read_table(rows: Sequence[Row], reader: CellReader) -> list[Reading]:
    """Raises InputError. The rows are those that are not blank."""
    mistakes: list[str] = []
    if header := _entry_header(rows, reader):
        position, columns = header
        found = _entry_readings(rows[position + 1 :], columns, reader, mistakes)
    else:
        found = _variable_readings(rows, reader, mistakes)
    readings: dict[str, Reading] = {}
    for reading in found:
        if reading.variable in readings:
            mistakes.append(f"{reading.where}: {show(reading.variable)} is listed twice; keep one row")
        readings[reading.variable] = reading
    if mistakes:
        raise InputError(Mistake("", mistake) for mistake in mistakes[:MAX_MISTAKES])
    return list(readings.values())


def is_plan(rows: Sequence[Row], reader: CellReader) -> bool:
    """Whether a sheet is such a table, going by its header."""
    return bool(_entry_header(rows, reader) or _own_header(rows, reader))


def _headings(rows: Sequence[Row]) -> Iterator[tuple[int, dict[str, int]]]:
    for position, row in enumerate(rows[:SAMPLE]):
        yield position, {folded(cell): column for column, cell in reversed(list(enumerate(row.cells)))}


def _entry_header(rows: Sequence[Row], reader: CellReader) -> tuple[int, dict[str, int]] | None:
    """A header with `name` and some role, and the column of each such field."""
    variables = reader.instance.variables
    roles = {variable.role or VALUE for variable in variables if variable.role or variable.tags}
    roles = roles or ({VALUE} if reader.instance.labels else set())
    fields = [name for role in roles for name in (role, *reader.labels.parts.get(role, ()))]
    for position, headings in _headings(rows) if fields else ():
        columns = {field: headings[folded(field)] for field in fields if folded(field) in headings}
        if NAME in headings and columns and (VALUE in roles or VALUE not in headings):
            return position, columns | {NAME: headings[NAME]}
    return None


def _entry_readings(
    rows: Sequence[Row], columns: dict[str, int], reader: CellReader, mistakes: list[str]
) -> Iterator[Reading]:
    for row in rows:
        cells = {field: row.cell(column) for field, column in columns.items()}
        name = cells.pop(NAME)
        if entry := reader.entry(name):
            try:
                yield from _read_entry(entry, cells, row.where, reader)
            except ValueError as error:
                mistakes.append(f"{row.where}: {error}")
        elif not any(map(tidy, cells.values())) or folded(name) == NAME:
            continue
        elif not tidy(name):
            mistakes.append(f"{row.where}: the name is missing")
        else:
            variable = reader.variable(name)
            yield Reading(row.where, variable, reader.value(variable, " ".join(cells.values()).strip()))


def _read_entry(entry: Entry, cells: dict[str, str], where: str, reader: CellReader) -> Iterator[Reading]:
    """The entries of one group may share a variable. It is read from the row of the first."""
    for role, variable in entry.variables.items():
        parts = reader.labels.parts.get(role, [])
        value: Value | None = None
        if variable in entry.borrowed:
            continue
        if role in cells:
            value = reader.value(variable, cells[role], labels_first=True) if tidy(cells[role]) else None
        elif not any(part in cells for part in parts):
            continue
        elif written := [cells[part] for part in parts if tidy(cells.get(part, ""))]:
            value = _joined(role, variable, cells, written, reader)
        yield Reading(where, variable, value)


def _joined(role: str, variable: str, cells: dict[str, str], written: list[str], reader: CellReader) -> Value:
    labels, digits = reader.labels, {}
    # A value that the labels do not reach, such as -1 for "not held", stands alone as a number.
    alone = reader.value(variable, written[0]) if len(written) == 1 else ""
    if reader.allows(variable, alone) and not labels.split(role, alone):
        return alone
    for part in labels.parts[role]:
        digit = reader.labelled(part, cells.get(part, ""))
        if not isinstance(digit, int):
            known = listing([labels.text(part, value) for value in labels.values(part)], 10)
            given = f"is {show(cells[part])}" if tidy(cells.get(part, "")) else "is missing"
            raise ValueError(f"the {part} {given}; use one of {known}")
        digits[part] = digit
    return labels.join(role, digits)


def _variable_readings(rows: Sequence[Row], reader: CellReader, mistakes: list[str]) -> Iterator[Reading]:
    if header := _own_header(rows, reader):
        first, names, values = header
    else:
        rows = _upright(rows, reader)
        first, names, values = _guess_layout(rows, reader)
    heading = rows[first - 1].cells if first else None
    for row in rows[first:]:
        name, cell = reader.variable(row.cell(names)), row.cell(values)
        if row.cells == heading:
            continue
        if len(row.cells) <= max(names, values) and not row.is_trimmed:
            given = show(",".join(row.cells))
            mistakes.append(f"{row.where}: expected a variable and its value, as in x,3, not {given}")
        elif not name:
            mistakes.append(f"{row.where}: the variable's name is missing")
        else:
            yield Reading(row.where, name, reader.value(name, cell) if tidy(cell) else None)


def _own_header(rows: Sequence[Row], reader: CellReader) -> tuple[int, int, int] | None:
    """Under the header that Cutoff writes: the first row, and the columns of the names and of the values."""
    for position, headings in _headings(rows):
        named = [headings[heading] for heading in NAME_HEADINGS if heading in headings]
        if named and VALUE in headings:
            return position + 1, named[0], headings[VALUE]
        if reader.variable(rows[position].cells[0]) in reader.domains:
            break
    return None


def _name_columns(row: Row, reader: CellReader) -> list[int]:
    return [column for column, cell in enumerate(row.cells) if reader.variable(cell) in reader.domains]


def _upright(rows: Sequence[Row], reader: CellReader) -> Sequence[Row]:
    """Two rows, with the names along the first, are turned into two columns."""
    if len(rows) != 2 or _name_columns(rows[1], reader):
        return rows
    if len(_name_columns(rows[0], reader)) < 2:
        return rows
    pairs = zip_longest(rows[0].cells, rows[1].cells, fillvalue="")
    return [Row(f"column {n}", pair) for n, pair in enumerate(pairs, 1) if any(map(tidy, pair))]


def _guess_layout(rows: Sequence[Row], reader: CellReader) -> tuple[int, int, int]:
    """Under any other header, or none: the columns in which the instance's names and values are."""
    sample = rows[:SAMPLE]
    named = Counter(column for row in sample for column in _name_columns(row, reader))
    if not named:
        return 0, 0, 1
    fitting: Counter[tuple[int, int]] = Counter()
    for row in sample:
        for names in _name_columns(row, reader)[:SAMPLE]:
            name = reader.variable(row.cells[names])
            for values, cell in enumerate(row.cells[:SAMPLE]):
                if values != names and tidy(cell) and reader.allows(name, reader.value(name, cell)):
                    fitting[names, values] += 1
    names = max(named, key=lambda column: (named[column], max(_fits_of(fitting, column).values(), default=0)))
    fits = _fits_of(fitting, names)
    known = [row for row in sample if names in _name_columns(row, reader)]
    # Columns to the left of the names often number the rows, so those to the right come first.
    rivals = [column for column in sorted(fits) if column > names] or sorted(fits)
    rivals = [column for column in rivals if 2 * fits[column] > max(map(fits.__getitem__, rivals))]
    if len({tuple(row.cell(column) for row in known) for column in rivals}) > 1:
        both = " and ".join(str(column + 1) for column in rivals[:2])
        detail = (
            f'columns {both} could both hold the values; head the right one "value", and the names "variable"'
        )
        raise InputError.at("", detail)
    values = rivals[0] if rivals else names + 1
    first = next(n for n, row in enumerate(sample) if _is_data(row, names, values, reader))
    return first, names, values


def _fits_of(fitting: Counter[tuple[int, int]], names: int) -> dict[int, int]:
    return {values: count for (column, values), count in fitting.items() if column == names}


def _is_data(row: Row, names: int, values: int, reader: CellReader) -> bool:
    """A title or a header is passed over, but a first row with a misspelt name must not be."""
    name, cell = reader.variable(row.cell(names)), row.cell(values)
    if name in reader.domains:
        return True
    if not (name and tidy(cell)):
        return False
    likely = [nearest(name, reader.domains) or "", *list(reader.domains)[:SAMPLE]]
    return any(reader.allows(other, reader.value(other, cell)) for other in likely)
