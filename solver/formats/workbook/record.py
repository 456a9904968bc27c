"""The hidden sheet: what a workbook said when it was written. Its instance may have changed since."""

import base64
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from pydantic import BaseModel

from solver.formats.workbook.lines import lines_that_fit
from solver.model.base import Assignment
from solver.model.errors import InputError
from solver.views.grids import GridSet, heading

# Workbooks that people keep are known by this first cell, so a new format needs a new title.
RECORD_TITLE = "Cutoff compares the other sheets with this one to find what was edited. Format 1."
# A cell holds 32,767 characters.
CELL_LENGTH = 30_000


class Exported(NamedTuple):
    """A line in a cell, and the name of its entry."""

    row: str
    column: str
    text: str
    entry: str


class Headings(NamedTuple):
    corner: str
    rows: list[str]
    columns: list[str]


class Record(BaseModel):
    assignment: dict[str, int | str]
    headings: dict[str, Headings]  # by the title of a layout
    layouts: dict[str, str]  # by the title of a grid
    lines: dict[str, list[Exported]]  # by the title of a grid

    @classmethod
    def of(cls, assignment: Assignment, grid_sets: Sequence[GridSet]) -> Self:
        record = cls(assignment=dict(assignment), headings={}, layouts={}, lines={})
        for each in grid_sets:
            record.headings[each.layout.title] = Headings(heading(each.layout.rows), each.rows, each.columns)
            for grid in each.grids:
                record.layouts[grid.title] = each.layout.title
                record.lines[grid.title] = [
                    Exported(each.rows[row], each.columns[column], line, item.entry.name)
                    for row, column in grid.cells
                    for shown in [grid.shown(row, column)]
                    for item, line in zip(shown, lines_that_fit(shown), strict=False)
                    if item.state != "continued"
                ]
        return record

    def to_cells(self) -> list[str]:
        """JSON in Base64, which no spreadsheet program retypes or escapes."""
        text = base64.b64encode(self.model_dump_json().encode()).decode()
        return [RECORD_TITLE, *(text[at : at + CELL_LENGTH] for at in range(0, len(text), CELL_LENGTH))]

    @classmethod
    def from_cells(cls, cells: Iterable[str]) -> Self:
        _, *pieces = cells
        try:
            record = cls.model_validate_json(base64.b64decode("".join(pieces), validate=True))
            if record.headings.keys() >= set(record.layouts.values()):
                return record
        except ValueError:
            pass
        raise InputError.at("", "the workbook's hidden sheet was changed; export the plan again")
