"""A plan as a table, from a CSV file or a sheet: a row for each variable, or for each lesson or duty."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.formats.sheets.rows import SAMPLE, Row
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import NAME, VALUE
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.retyping import Words, folded, tidy
from solver.model.wording import listing, nearest, show

NAME_HEADINGS = ("variable", NAME)


class Reading(NamedTuple):
    """What a table says about one variable. None leaves it out."""

    where: str
    variable: str
    value: Value | None
    cell: str | None = None  # the text, where one cell gave the value


def read_table(rows: Sequence[Row], reader: CellReader) -> list[Reading]:
    """Raises InputError. The rows are those that are not blank."""
    mistakes: list[str] = []
    if header := _entry_header(rows, reader):
        position, columns = header
        return checked(_entry_readings(rows[position + 1 :], columns, reader, mistakes), mistakes)
    return checked(_variable_readings(rows, reader, mistakes), mistakes)


def checked(found: Iterable[Reading], mistakes: list[str]) -> list[Reading]:
    """Raises InputError for a variable that comes twice, and for the mistakes noted while reading."""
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


def names_something(rows: Sequence[Row], reader: CellReader) -> bool:
    cells = (cell for row in rows for cell in row.cells.values())
    return any(reader.variable(cell) in reader.domains or reader.entry(cell) for cell in cells)


def columns_headed(row: Row, headings: Words) -> dict[str, int]:
    """The first column under each heading. One that is spelt exactly goes before any other."""
    found = [(heading, at) for at, cell in row.cells.items() if (heading := headings.spelt(cell)) is not None]
    return dict(sorted(found, key=lambda pair: (row.cells[pair[1]] == pair[0], -pair[1])))


def _entry_header(rows: Sequence[Row], reader: CellReader) -> tuple[int, dict[str, int]] | None:
    """A header with `name` and some role, and the column of each such field."""
    variables = reader.instance.variables
    roles = {variable.role or VALUE for variable in variables if variable.role or variable.tags}
    roles = roles or ({VALUE} if reader.instance.labels else set())
    fields = [name for role in roles for name in (role, *reader.labels.parts.get(role, ()))]
    tags = {tag for variable in variables for tag in variable.tags or ()}
    words = Words([*NAME_HEADINGS, VALUE, *fields, *tags])
    for position, row in enumerate(rows[:SAMPLE] if fields else ()):
        headings = columns_headed(row, words)
        columns = {field: headings[field] for field in fields if field in headings}
        if NAME in headings and columns and (VALUE not in headings or VALUE in {*fields, *tags}):
            return position, columns | {NAME: headings[NAME]}
        if VALUE in headings and not headings.keys().isdisjoint(NAME_HEADINGS):
            break
    return None


def _entry_readings(
    rows: Sequence[Row], columns: dict[str, int], reader: CellReader, mistakes: list[str]
) -> Iterator[Reading]:
    for row in rows:
        cells = {field: row.read(column) for field, column in columns.items()}
        name = cells.pop(NAME)
        if entry := reader.entry(name):
            try:
                yield from read_entry(entry, cells, row.where, reader)
            except ValueError as error:
                mistakes.append(f"{row.where}: {error}")
        elif not any(map(tidy, cells.values())) or folded(name) == NAME:
            continue
        elif not tidy(name):
            mistakes.append(f"{row.where}: the name is missing")
        else:
            variable = reader.variable(name)
            yield Reading(row.where, variable, reader.value(variable, " ".join(cells.values()).strip()))


def read_entry(entry: Entry, cells: dict[str, str], where: str, reader: CellReader) -> Iterator[Reading]:
    """The entries of one group may share a variable. It is read from the row of the first."""
    for role, variable in entry.variables.items():
        parts = reader.labels.parts.get(role, [])
        value: Value | None = None
        if variable in entry.borrowed:
            continue
        if role in cells:
            value = _value(variable, cells[role], reader, labels_first=True)
        elif not any(part in cells for part in parts):
            continue
        elif written := [cells[part] for part in parts if tidy(cells.get(part, ""))]:
            value = _joined(role, variable, cells, written, reader)
        yield Reading(where, variable, value, cells.get(role))


def _value(variable: str, cell: str, reader: CellReader, labels_first: bool = False) -> Value | None:
    is_given = tidy(cell) or (cell and reader.allows(variable, cell))
    return reader.value(variable, cell, labels_first) if is_given else None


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
        name, cell = reader.variable(row.read(names)), row.read(values)
        if row.cells == heading:
            continue
        if row.width is not None and row.width <= max(names, values):
            given = show(",".join(row.cells.values()))
            mistakes.append(f"{row.where}: expected a variable and its value, as in x,3, not {given}")
        elif not name:
            mistakes.append(f"{row.where}: the variable's name is missing")
        elif not cell and row.cell(values + 1) == "assigned" and reader.allows(name, cell):
            yield Reading(row.where, name, cell)  # Only its status tells empty text from no value.
        else:
            yield Reading(row.where, name, _value(name, cell, reader), cell)


def _own_header(rows: Sequence[Row], reader: CellReader) -> tuple[int, int, int] | None:
    """Under the header that Cutoff writes: the first row, and the columns of the names and of the values."""
    words = Words([*NAME_HEADINGS, VALUE])
    for position, row in enumerate(rows[:SAMPLE]):
        headings = columns_headed(row, words)
        named = [headings[heading] for heading in NAME_HEADINGS if heading in headings]
        if named and VALUE in headings:
            return position + 1, named[0], headings[VALUE]
        if reader.variable(row.cell(0)) in reader.domains:
            break
    return None


def _name_columns(row: Row, reader: CellReader) -> list[int]:
    return [column for column, cell in row.cells.items() if reader.variable(cell) in reader.domains]


def _upright(rows: Sequence[Row], reader: CellReader) -> Sequence[Row]:
    """Two rows, with the names along the first, are turned into two columns."""
    if len(rows) != 2 or _name_columns(rows[1], reader):
        return rows
    if len(_name_columns(rows[0], reader)) < 2:
        return rows
    pairs = {at: [row.read(at) for row in rows] for at in sorted({*rows[0].cells, *rows[1].cells})}
    return [
        Row(f"column {at + 1}", dict(enumerate(pair))) for at, pair in pairs.items() if any(map(tidy, pair))
    ]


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
            for values, cell in islice(row.cells.items(), SAMPLE):
                is_unknown = values == names + 1 and values in row.uncalculated
                may_fit = is_unknown or reader.allows(name, reader.value(name, cell))
                if values != names and tidy(cell) and may_fit:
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
    to_the_right = (column for row in sample for column in row.cells if column > names)
    values = rivals[0] if rivals else min(to_the_right, default=names + 1)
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
