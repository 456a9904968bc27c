"""Read a plan from a workbook: one of ours with edits in its grids or its rows, or anyone's table."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from solver.formats.cells import CellReader
from solver.formats.plan_table import SAMPLE, Row, is_plan, read_table
from solver.formats.workbook.edits import Edits, GridEditor, Line
from solver.formats.workbook.grid_sheet import CONTINUED
from solver.formats.workbook.record import RECORD_TITLE, Record
from solver.model import limits
from solver.model.base import Value
from solver.model.check import sort_out
from solver.model.errors import InputError
from solver.model.instance import Instance
from solver.model.retyping import days_come_first, folded, tidy
from solver.model.wording import listing, show
from solver.views.grids import build_grids
from solver.views.plan import Plan

# XML takes several times the room of the same plan as CSV.
UNPACKED_SHARE = 4

Sheets = dict[str, list[Row]]


def read_workbook(content: bytes, instance: Instance) -> dict[str, Value]:
    """The values by name. Raises InputError."""
    sheets = _load(content)
    cells = (cell for rows in sheets.values() for row in rows for cell in row.cells)
    reader = CellReader(instance, days_come_first(cells))
    kept = next((name for name, rows in sheets.items() if rows and rows[0].cell(0) == RECORD_TITLE), None)
    if kept is None:
        return _read_tables_alone(sheets, reader)
    record = Record.from_cells(row.cell(0) for row in sheets.pop(kept))
    plan = Plan(instance, sort_out(instance, record.assignment)[0])
    edits = Edits(plan, record.assignment)
    finder = _GridFinder(record, edits.mistakes)
    for rows in sheets.values():
        if is_plan(rows[:1], reader) or (not finder.read(rows) and is_plan(rows, reader)):
            edits.take_table(read_table(rows, reader))
    GridEditor(plan, reader, edits).take_grids(record, finder.lines)
    return edits.assignment()


def _load(content: bytes) -> Sheets:
    allowed = limits.current()
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        size = sum(part.file_size for part in parts)
        if not any(part.filename.startswith("xl/") for part in parts):
            raise InputError.at("", "this zip file is no Excel workbook; save the plan as .xlsx or as CSV")
        if size > UNPACKED_SHARE * allowed.max_body_bytes:
            limit = f"{UNPACKED_SHARE} times the most for a file: {allowed.describe('max_body_bytes')}"
            raise InputError.at("", f"the workbook unpacks to {size:,} bytes, which is over {limit}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: list(_rows(sheet)) for sheet in book.worksheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file makes openpyxl and its parsers raise almost anything.
        detail = f"the workbook is damaged ({show(str(error))}); open it and save it again as .xlsx"
        raise InputError.at("", detail) from None


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare the wrong size.
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [_text(value) for value in values]
        if any(map(tidy, cells)):
            yield Row(f"sheet {show(sheet.title)}, row {number}", cells, is_trimmed=True)


def _text(value: object) -> str:
    """Dates come out year first, so nothing about them is in doubt."""
    match value:
        case None:
            return ""
        case str():
            return unescape(value)
        case float() if value.is_integer():
            return str(int(value))
        case datetime.datetime() | datetime.time():
            return value.isoformat(timespec="seconds").replace("T00:00:00", "")
        case datetime.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _read_tables_alone(sheets: Sheets, reader: CellReader) -> dict[str, Value]:
    titles = {grid.title for each in build_grids(Plan(reader.instance, {})) for grid in each.grids}
    if any(rows and rows[0].cell(0) in titles and not is_plan(rows, reader) for rows in sheets.values()):
        raise InputError.at(
            "",
            "grids can be read only in the workbook that Cutoff wrote, which has a hidden record of them; "
            "make the edits there, or keep only the list",
        )
    tables = [rows for rows in sheets.values() if is_plan(rows, reader)] or [
        rows
        for rows in sheets.values()
        if any(reader.variable(cell) in reader.domains for row in rows[:SAMPLE] for cell in row.cells)
    ]
    if not tables:
        raise InputError.at("", "no sheet names a variable of this instance; list each beside its value")
    edits = Edits(Plan(reader.instance, {}), {})
    for rows in tables:
        edits.take_table(read_table(rows, reader))
    return edits.assignment()


class _GridFinder:
    """Finds grids by their titles and headings, so rows and columns may have been moved or put in."""

    def __init__(self, record: Record, mistakes: list[str]) -> None:
        self.record, self.mistakes = record, mistakes
        self.titles = {folded(title): title for title in record.layouts}
        self.headers = [
            list(map(folded, [corner, *columns])) for corner, _, columns in record.headings.values()
        ]
        self.lines: dict[str, list[Line]] = {}

    def read(self, rows: Sequence[Row]) -> bool:
        """False if the sheet has no grid."""
        position, has_grids = 0, False
        while position < len(rows):
            row, position = rows[position], position + 1
            side = next(column for column, cell in enumerate(row.cells) if tidy(cell))
            first = folded(row.cells[side])
            if first in self.titles and position < len(rows) and self._is_header(rows[position], first):
                position, has_grids = self._read_grid(self.titles[first], side, rows, position), True
            elif any(
                first == header[0] and {*header} <= {*map(folded, row.cells)} for header in self.headers
            ):
                detail = "the title above this grid was changed, so it is not clear whose it is; put it back"
                self.mistakes.append(f"{row.where}: {detail}")
        return has_grids

    def _is_header(self, row: Row, title: str) -> bool:
        labels = self.record.headings[self.record.layouts[self.titles[title]]].columns
        return not set(map(folded, labels)).isdisjoint(map(folded, row.cells))

    def _read_grid(self, title: str, side: int, rows: Sequence[Row], position: int) -> int:
        """`side` is the column of the row headings. Returns the position of the first row below the grid."""
        headings, header = self.record.headings[self.record.layouts[title]], rows[position]
        places = {folded(cell): at for at, cell in reversed(list(enumerate(header.cells))) if at > side}
        columns = {label: places.get(folded(label), -1) for label in headings.columns}
        waiting = {folded(label): label for label in headings.rows}
        if title in self.lines:
            self.mistakes.append(f"{header.where}: the grid {show(title)} is there twice; keep one")
        lines = self.lines[title] = []
        while waiting and (position := position + 1) < len(rows):
            row = rows[position]
            label = waiting.pop(folded(row.cell(side)), None)
            if label is None and folded(row.cell(side)) in self.titles:
                position -= 1
                break
            for across, column in columns.items():
                where = f"{row.where}, column {get_column_letter(column + 1)}" if column >= 0 else ""
                for text in map(tidy, row.cell(column).splitlines() if where else ()):
                    if text and not text.endswith(CONTINUED):
                        lines.append(Line(title, label or row.cell(side), across, text, where))
        if lost := [*waiting.values(), *(label for label, column in columns.items() if column < 0)]:
            del self.lines[title]
            self.mistakes.append(
                f"{header.where}: the grid {show(title)} has lost the heading {listing(lost, 5)}; "
                "put it back, and empty the cells instead"
            )
        return position + 1
