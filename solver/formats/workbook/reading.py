"""Read a workbook that Cutoff wrote: the plan that it was written with, and the edits on its sheets."""

from collections.abc import Sequence

from solver.formats.cells import CellReader
from solver.formats.plan_table import is_plan, read_table
from solver.formats.sheets.rows import Row
from solver.formats.workbook.edits import Edits
from solver.formats.workbook.finding import FoundGrid, GridFinder
from solver.formats.workbook.grid_edits import GridEditor, changes_in
from solver.formats.workbook.lines import Line
from solver.formats.workbook.record import Record
from solver.model.base import Value
from solver.model.check import sort_out
from solver.model.wording import listing, show
from solver.views.grids import build_grids
from solver.views.plan import Plan


def read_edited(record: Record, sheets: Sequence[Sequence[Row]], reader: CellReader) -> dict[str, Value]:
    """The values by name. Raises InputError."""
    plan = Plan(reader.instance, sort_out(reader.instance, record.assignment)[0])
    edits, finder = Edits(plan, record.assignment), GridFinder(record, reader.day_first, {}, {})
    grids: list[FoundGrid] = []
    for rows in sheets:
        found = [] if is_plan(rows[:1], reader) else finder.grids_in(rows)
        if not any(grid.title for grid in found) and is_plan(rows, reader):
            edits.take_table(read_table(rows, reader))
        else:
            grids += found
    changes = changes_in(record, _lines_by_title(record, grids, edits.mistakes))
    grid_sets = {each.layout.title: each for each in build_grids(plan)} if changes else {}
    for layout, changed in changes.items():
        if layout in grid_sets:
            GridEditor(grid_sets[layout], reader, edits, changed).take()
        else:
            edits.mistakes.append(f"the grids {show(layout)} were edited, but the instance has no such view")
    return edits.assignment()


def _lines_by_title(record: Record, grids: list[FoundGrid], mistakes: list[str]) -> dict[str, list[Line]]:
    lines: dict[str, list[Line]] = {}
    for grid in sorted(grids, key=lambda grid: grid.title is None):
        where, lost = grid.header.where, grid.lost
        if grid.title is None:
            titles = [title for title, layout in record.layouts.items() if layout in grid.rivals]
            missing = [title for title in titles if title not in lines]
            is_whole = len({*grid.columns.values()}) == len(grid.shape.across)
            if len(titles) == len(missing) == 1 and (grid.has_corner or not lost):
                grid.title = titles[0]
            else:
                if grid.has_corner and is_whole:  # Anything less like a grid is a table of the user's own.
                    detail = "the title above this grid was changed, so it is not clear whose it is"
                    mistakes.append(f"{where}: {detail}; use one of {listing(missing or titles, 5)}")
                continue
        if grid.title in lines:
            mistakes.append(grid.second_copy)
        elif lost:
            advice = "put it back, and empty the cells instead"
            mistakes.append(
                f"{where}: the grid {show(grid.title)} has lost the heading {listing(lost, 5)}; {advice}"
            )
        else:
            lines[grid.title] = list(grid.lines(grid.body))
    return lines
