"""Find grids on a sheet by their titles and headings, so rows and columns may have been moved or put in."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from solver.formats.sheets.rows import SAMPLE, Row
from solver.formats.workbook.lines import Line
from solver.formats.workbook.record import Record
from solver.model.retyping import Words, as_stored, folded, tidy
from solver.model.wording import show

# A title, a subtitle or a row of weekdays may stand between a grid's header and what it belongs to.
NEARBY_ROWS = 4

Find = Callable[[str], str | None]


class Shape(NamedTuple):
    """A layout's headings as they may stand on a sheet. If it is turned, its rows run along the top."""

    layout: str
    corner: str
    down: Words
    across: Words
    is_turned: bool


@dataclass
class FoundGrid:
    """`title` is None if nothing tells which of the grids with these headings it is."""

    shape: Shape
    title: str | None
    header: Row
    side: int  # the column of the headings that run down
    columns: dict[int, str]
    has_corner: bool
    rivals: list[str] = field(default_factory=list)  # the layouts, or turns of one, that fit equally well
    rows: list[tuple[str | None, Row]] = field(default_factory=list)  # each with its heading, if it is known

    @property
    def lost(self) -> list[str]:
        down, across = {label for label, _ in self.rows}, {*self.columns.values()}
        return [
            *(label for label in self.shape.down if label not in down),
            *(label for label in self.shape.across if label not in across),
        ]

    @property
    def body(self) -> list[tuple[str | None, Row]]:
        """The rows down to the last heading. Totals and notes come after it."""
        firsts = {label: n for n, (label, _) in reversed([*enumerate(self.rows)]) if label is not None}
        end = max(firsts.values(), default=-1) + 1
        while end < len(self.rows) and self.rows[end][1].merged.get(self.side):
            end += 1
        return self.rows[:end]

    @property
    def second_copy(self) -> str:
        return f"{self.header.where}: the grid {show(self.title)} is there twice; keep one"

    def spot(self, down: str, across: str) -> tuple[str, str]:
        """The layout's row and column."""
        return (across, down) if self.shape.is_turned else (down, across)

    def lines(self, rows: Sequence[tuple[str | None, Row]]) -> Iterator[Line]:
        """A range that is merged under one pair of headings counts once. Raises InputError."""
        merged = set()
        for label, row in rows:
            for column, across in self.columns.items():
                spot, cell = self.spot(label or row.cell(self.side), across), row.read(column)
                if column in row.merged:
                    if (spot, cell) in merged:
                        continue
                    merged.add((spot, cell))
                for text in filter(tidy, cell.splitlines()):
                    distance = row.merged.get(column, 0)
                    yield Line(self.title or "", *spot, text, row.place(column), merged=distance)


class GridFinder:
    def __init__(
        self,
        record: Record,
        day_first: bool | None,
        short_titles: Mapping[str, str],
        turned: Mapping[str, str],
    ) -> None:
        """`short_titles` has other words for titles, such as 9A for "Class: 9A".

        `turned` has the layouts that may also be the other way round, with the corner that they then have.
        """
        self.record, self.day_first = record, day_first
        self.titles = {**short_titles, **{title: title for title in record.layouts}}
        self.find_title: Find = Words(self.titles).spelt
        self.shapes = []
        for layout, (corner, rows, columns) in record.headings.items():
            down, across = Words(rows), Words(columns)
            self.shapes.append(Shape(layout, corner, down, across, False))
            if layout in turned:
                self.shapes.append(Shape(layout, turned[layout], across, down, True))
        self.corners = {folded(shape.corner) for shape in self.shapes}

    def grids_in(self, rows: Sequence[Row]) -> list[FoundGrid]:
        """A grid takes every row down to the next header, so its totals and notes too."""
        grids: list[FoundGrid] = []
        waiting: set[str] = set()
        find: Find | None = None
        below = 0  # the first row that can be a title
        for position, row in enumerate(rows):
            label = find(row.cell(grids[-1].side)) if find else None
            if label not in waiting:
                above = rows[max(below, position - NEARBY_ROWS) : position]
                if grid := self._grid_at(rows, position, above, grids[-1] if grids else None):
                    grids.append(grid)
                    waiting, below = set(grid.shape.down), position + 1
                    find = self._finder(grid.shape.down, rows[position + 1 : position + SAMPLE], grid.side)
                    continue
            if label in waiting:
                waiting.remove(label)
                below = position + 1
            if grids:
                grids[-1].rows.append((label, row))
        return grids

    def _finder(self, words: Words, rows: Sequence[Row], column: int) -> Find:
        return self._in_order(words, [row.cell(column) for row in rows])

    def _in_order(self, words: Words, cells: Sequence[str]) -> Find:
        """Reads dates in the order that the file, or else these cells, make plain."""
        order = words.date_order(cells) if self.day_first is None else self.day_first
        return cache(lambda cell: words.find(cell, order))

    def _grid_at(
        self, rows: Sequence[Row], position: int, above: Sequence[Row], last: FoundGrid | None
    ) -> FoundGrid | None:
        """After the first grid, a header needs a title or a corner: a row of totals can look like one."""
        header = rows[position]
        named = (self.find_title(_first_text(row)) for row in reversed(above))
        titles = [self.titles[word] for word in named if word is not None]
        if last is None:
            is_likely = position < SAMPLE
        else:
            is_likely = header.cell(last.side) == last.header.cell(last.side)
        if not (titles or is_likely or folded(_first_text(header)) in self.corners):
            return None
        below, fits = rows[position + 1 : position + SAMPLE], []
        for shape in self.shapes:
            title = next((title for title in titles if self.record.layouts[title] == shape.layout), None)
            if (grid := self._fit(shape, title, header, below)) and (title or is_likely or grid.has_corner):
                nearness = len(titles) - titles.index(title) if title else 0
                is_as_written = bool(title) and not shape.is_turned
                fits.append(((nearness, grid.has_corner, len(grid.columns), is_as_written), grid))
        if not fits:
            return None
        likeness, best = max(fits, key=lambda fit: fit[0])
        best.rivals = [grid.shape.layout for other, grid in fits if other == likeness]
        return best

    def _fit(self, shape: Shape, title: str | None, header: Row, below: Sequence[Row]) -> FoundGrid | None:
        name = folded(as_stored(shape.corner))
        corner = next((at for at, cell in header.cells.items() if folded(cell) == name), None)
        columns = {} if corner is None else self._columns(shape.across, header, corner)
        if not columns:
            corner, columns = None, self._columns(shape.across, header, 0)
        if not columns or not (title or len(columns) > 1 or corner is not None):
            return None
        side = self._side(shape.down, below, min(columns)) if corner is None else corner
        if side is None or (corner is None and shape.down.find(header.cell(side)) is not None):
            return None
        return FoundGrid(shape, title, header, side, columns, corner is not None)

    def _columns(self, labels: Words, header: Row, side: int) -> dict[int, str]:
        """A heading is where it first stands as written, since a total may have a title much like it."""
        cells = {column: cell for column, cell in header.cells.items() if column > side}
        find, columns, seen = self._in_order(labels, list(cells.values())), {}, set()
        for column, cell in sorted(cells.items(), key=lambda pair: pair[1] != as_stored(find(pair[1]) or "")):
            label = find(cell)
            if label is not None and (label not in seen or header.merged.get(column)):
                columns[column] = label
                seen.add(label)
        return dict(sorted(columns.items()))

    def _side(self, labels: Words, below: Sequence[Row], first: int) -> int | None:
        """The column before `first` with most of these headings, one of them close to the header."""
        counts = {}
        for column in {column for row in below[:NEARBY_ROWS] for column in row.cells if column < first}:
            find = self._finder(labels, below, column)
            if any(find(row.cell(column)) for row in below[:NEARBY_ROWS]):
                counts[column] = len({find(row.cell(column)) for row in below} - {None})
        return max(sorted(counts, reverse=True), key=counts.__getitem__, default=None)


def _first_text(row: Row) -> str:
    return next(filter(tidy, row.cells.values()))
