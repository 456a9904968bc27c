"""Read grids that come with no record: saved as CSV, copied to another workbook, or typed from nothing.

They are compared with the grids of the plan so far, which at first is empty, so that each line is an edit.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice, product

from solver.formats.cells import CellReader
from solver.formats.sheets.rows import Row
from solver.formats.workbook.edits import Edits
from solver.formats.workbook.finding import FoundGrid, GridFinder
from solver.formats.workbook.grid_edits import Changes, GridEditor, changes_in
from solver.formats.workbook.line_reading import LineReader
from solver.formats.workbook.lines import LEFT_OUT, Line
from solver.formats.workbook.record import Record
from solver.model.base import Value
from solver.model.check import sort_out
from solver.model.display.views import View
from solver.model.errors import InputError
from solver.model.retyping import Words, folded
from solver.model.wording import listing, show
from solver.views.grids import GridSet, build_grids, heading
from solver.views.plan import Plan

MOST_TAGS_PAIRED = 5


class UnrecordedGrids:
    def __init__(self, reader: CellReader) -> None:
        self.reader = reader

    @cached_property
    def views(self) -> list[View]:
        return [*(self.reader.instance.views or ()), *_implied_views(self.reader.blank_plan)]

    @cached_property
    def sets(self) -> dict[str, GridSet]:
        return {each.layout.title: each for each in build_grids(self.reader.blank_plan, self.views)}

    @cached_property
    def finder(self) -> GridFinder:
        record = Record.of({}, [*self.sets.values()])
        titles = _short_titles(self.reader.blank_plan, self.sets)
        turned = {title: heading(s.layout.columns) for title, s in self.sets.items() if s.layout.columns}
        return GridFinder(record, self.reader.day_first, titles, turned)

    def find(self, rows: Sequence[Row]) -> list[FoundGrid]:
        return self.finder.grids_in(rows) if self.views else []

    def read(self, grids: Sequence[FoundGrid], known: dict[str, Value]) -> dict[str, Value]:
        """The known values, with those that the grids add. Raises InputError."""
        by_layout: dict[str, list[FoundGrid]] = {}
        for grid in grids:
            grid.title = grid.title or self._only_title(grid)
            by_layout.setdefault(grid.shape.layout, []).append(grid)
        for layout, found in by_layout.items():
            known = self._read_layout(layout, found, known)
        return known

    def _only_title(self, grid: FoundGrid) -> str:
        titles = [each.title for layout in grid.rivals for each in self.sets[layout].grids]
        if len(titles) == 1:
            return titles[0]
        if len(set(titles)) == 1:
            axes = self.sets[grid.shape.layout].layout.axes
            corners = " or ".join(show(heading(axis)) for axis in axes)
            detail = f"it is not clear what runs down this grid; write {corners} in its corner"
        else:
            detail = (
                f"it is not clear whose grid this is; put its title above it: one of {listing(titles, 5)}"
            )
        raise InputError.at("", f"{grid.header.where}: {detail}")

    def _read_layout(self, layout: str, grids: list[FoundGrid], known: dict[str, Value]) -> dict[str, Value]:
        instance = self.reader.instance
        plan = Plan(instance, sort_out(instance, known)[0])
        grid_set = next(each for each in build_grids(plan, self.views) if each.layout.title == layout)
        edits, words = Edits(plan, known), LineReader(plan, self.reader, grid_set.layout)
        lines: dict[str, list[Line]] = {}
        covered: set[tuple[str | None, str, str]] = set()
        for grid in grids:
            rows = _own_rows(grid, grid_set)
            spots = {(grid.title, *grid.spot(*pair)) for pair in product(dict(rows), grid.columns.values())}
            if not covered.isdisjoint(spots):
                edits.mistakes.append(grid.second_copy)
            covered |= spots
            edits.mistakes += _strays(grid, grid_set, words)
            lines.setdefault(grid.title or "", []).extend(grid.lines(rows))
        changes = changes_in(Record.of({}, [grid_set]), lines).get(layout, Changes([], []))
        removed = [line for line in changes.removed if line[:3] in covered]
        editor = GridEditor(grid_set, self.reader, edits, Changes(removed, changes.added))
        editor.take()
        is_whole = len(covered) == len(grid_set.grids) * len(grid_set.rows) * len(grid_set.columns)
        notes = (row.cell(grid.side) for grid in grids for _, row in grid.rows)
        if is_whole and not any(note.startswith(LEFT_OUT) for note in notes):
            # Where a day off has no cell, it is what remains.
            for item in chain(grid_set.left_out, *(grid.left_out for grid in grid_set.grids)):
                if not any(name in edits.made or name in known for name in item.entry.variables.values()):
                    editor.clear(item.entry, "")
        edits.mistakes += (f"{doubt}; add its name, or send the plan as a list" for doubt in editor.doubts)
        edits.mistakes += (
            f"{edit.where}: another sheet says otherwise of {show(name)}, and only a workbook that Cutoff "
            "wrote records which was edited; keep one of them"
            for name, edit in edits.made.items()
            if name in known
        )
        return edits.assignment()


def _implied_views(plan: Plan) -> Iterator[View]:
    """A view for each two tags that tell the entries apart, such as nurse and day, unless it is declared."""
    views = plan.instance.views or ()
    declared = [{view.rows, view.columns} for view in views if not view.each]
    tags = dict.fromkeys(tag for entry in plan.entries for tag in entry.tags)
    for rows, columns in combinations(islice(tags, MOST_TAGS_PAIRED), 2):
        entries = [entry for entry in plan.entries if rows in entry.tags and columns in entry.tags]
        spots = {(*entry.tags[rows], None, *entry.tags[columns]) for entry in entries}
        is_grid = len(entries) == len(spots) > max(len(plan.ranks(rows)), len(plan.ranks(columns)))
        if is_grid and {rows, columns} not in declared:
            roles = list(dict.fromkeys(role for entry in entries for role in entry.variables))
            empty = next((view.empty for view in views if view.empty is not None), None)
            yield View.model_construct(rows=rows, columns=columns, show=roles, empty=empty)


def _short_titles(plan: Plan, sets: dict[str, GridSet]) -> dict[str, str]:
    titles: dict[str, list[str]] = {}
    for each in sets.values():
        for grid in each.grids:
            if each.layout.each is not None and grid.key is not None:
                label = plan.labels.text(each.layout.each, grid.key)
                for short in (label, f"{each.layout.each} {label}"):
                    titles.setdefault(short, []).append(grid.title)
    return {short: found[0] for short, found in titles.items() if len(found) == 1}


def _totals(grid_set: GridSet) -> set[str]:
    return {folded(total.title) for grid in grid_set.grids[:1] for total in grid.row_totals}


def _own_rows(grid: FoundGrid, grid_set: GridSet) -> list[tuple[str, Row]]:
    """Those under a known heading. The second time, one that is also a total's title is that total."""
    rows, seen, totals = [], set(), _totals(grid_set)
    for label, row in grid.rows:
        if label is not None and not (label in seen and folded(label) in totals):
            rows.append((label, row))
            seen.add(label)
    return rows


def _strays(grid: FoundGrid, grid_set: GridSet, words: LineReader) -> Iterator[str]:
    """Rows and columns that hold entries under an unknown heading. Totals and notes are passed over."""
    layout, totals, header = grid_set.layout, _totals(grid_set), grid.header
    down, across = grid.spot(layout.rows, layout.columns or "heading")

    def is_stray(title: str, cells: Iterator[str]) -> bool:
        lines = (line for cell in cells for line in cell.splitlines())
        return folded(title) not in totals and any(map(words.is_known, lines))

    for label, row in grid.rows:
        if label is None and is_stray(row.cell(grid.side), map(row.cell, grid.columns)):
            yield f"{row.where}: {_unknown(down, row.read(grid.side), grid.shape.down)}"
    body = [row for label, row in grid.rows if label is not None]
    for column in sorted({column for row in body for column in row.cells} - grid.columns.keys()):
        if column > grid.side and is_stray(header.cell(column), (row.cell(column) for row in body)):
            yield f"{header.place(column)}: {_unknown(across, header.read(column), grid.shape.across)}"


def _unknown(field: str, cell: str, known: Words) -> str:
    if known.find(cell) is not None:
        return f"the {field} {show(cell)} is there twice; keep one"
    return known.refusal(field, cell)
