"""A plan from the sheets of a workbook, or from a CSV file: tables, lists by tags, and grids."""

from collections.abc import Sequence

from solver.formats.cells import CellReader
from solver.formats.plan_table import Reading, is_plan, names_something, read_table
from solver.formats.sheets.rows import SAMPLE, UNCALCULATED, Row
from solver.formats.tag_columns import TagReader, find_columns
from solver.formats.tagged_list import TaggedList
from solver.formats.workbook.edits import Edits
from solver.formats.workbook.reading import read_edited
from solver.formats.workbook.record import RECORD_TITLE, Record
from solver.formats.workbook.unrecorded import UnrecordedGrids
from solver.model.base import Value
from solver.model.errors import InputError
from solver.model.retyping import days_come_first
from solver.model.wording import listing

Sheet = Sequence[Row]


def read_sheets(sheets: Sequence[Sheet], reader: CellReader) -> dict[str, Value]:
    """The values by name. Raises InputError."""
    sheets = [rows for rows in sheets if rows]
    reader.day_first = days_come_first(cell for rows in sheets for row in rows for cell in row.cells.values())
    for kept in sheets:
        if kept[0].cell(0) == RECORD_TITLE:
            record = Record.from_cells(row.cell(0) for row in kept)
            return read_edited(record, [rows for rows in sheets if rows is not kept], reader)
    return _read_anyones(sheets, reader)


def _read_anyones(sheets: Sequence[Sheet], reader: CellReader) -> dict[str, Value]:
    """Each form is tried in turn, from those that their headings give away to those that must be inferred."""
    unrecorded = UnrecordedGrids(reader)
    named, headed, inferred, grids = [], [], [], []
    for rows in sheets:
        # Under the heading `name` may also stand people, who are no variables.
        if is_plan(rows, reader) and names_something(rows[:SAMPLE], reader):
            named.append(rows)
            continue
        tags, found = TagReader(rows, reader), unrecorded.find(rows)
        columns = find_columns(tags)
        if columns and columns.is_headed and not any(grid.title and grid.has_corner for grid in found):
            headed.append(TaggedList(tags, columns))
        elif found:
            grids += found
        elif columns:
            inferred.append(TaggedList(tags, columns))
    if named or headed:  # Beside a table, a grid with no title may be anything, such as people's wishes.
        grids = [grid for grid in grids if grid.title]
    elif not (grids or inferred):
        named = [rows for rows in sheets if is_plan(rows, reader)]
    if named:
        tables = [read_table(rows, reader) for rows in named]
    elif headed or grids or inferred:
        tables = [each.read() for each in (headed if headed or grids else inferred)]
    else:
        tables = [read_table(rows, reader) for rows in sheets if names_something(rows, reader)]
    assignment = unrecorded.read(grids, _merged(tables, reader))
    if not (assignment or named):  # Only a plan under Cutoff's own header is taken to be empty on purpose.
        raise InputError.at("", _why_nothing([row for rows in sheets for row in rows], reader))
    return assignment


def _merged(tables: Sequence[list[Reading]], reader: CellReader) -> dict[str, Value]:
    if len(tables) < 2:
        return {each.variable: each.value for table in tables for each in table if each.value is not None}
    edits = Edits(reader.blank_plan, {})
    for readings in tables:
        edits.take_table(readings)
    return edits.assignment()


def _why_nothing(rows: Sequence[Row], reader: CellReader) -> str:
    for row in rows:
        for column in row.uncalculated:
            return f"{row.place(column)}: {UNCALCULATED}"
    forms = [f"a row for each variable ({listing(reader.domains, 2)}) with its value"]
    if entry := next((entry for entry in reader.entries.values() if entry.tags), None):
        forms.append(f"columns headed {listing([*entry.tags, *entry.variables], 6)}")
    if view := next((view for view in reader.instance.views or () if view.columns), None):
        forms.append(f"a grid with a row for each {view.rows} and a column for each {view.columns}")
    start = f", which starts with {listing([*rows[0].cells.values()], 3)}" if rows else ""
    return f"no value for this instance was found in the file{start}; a plan has {'; or '.join(forms)}"
