"""Grids cut into panels that fit a screen or a sheet of paper, as plain data for the templates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from api.pages.wording import Some, clip, first
from solver.views.grids import Grid, GridSet, Item, Note, heading
from solver.views.marks import marked_grids
from solver.views.plan import Plan

# A grid with more than the first figure is cut into pieces of the second.
DENSE_COLUMNS, ROOMY_COLUMNS, ROWS = (42, 28), (10, 7), (200, 100)
MOST_CHOICES = 1000
MOST_PRINTED_CELLS = 100_000
MOST_IN_A_CELL = 30
MOST_NOTES = 200
MOST_LEFT_OUT = 40
MOST_BROKEN_PANELS = 12
LONGEST_TEXT = 60
TINTS = 12


class Entry(NamedTuple):
    texts: list[str]
    tint: int
    state: str


class Heading(NamedTuple):
    text: str
    notes: list[Note]


class Cell(NamedTuple):
    entries: Some[Entry]
    notes: list[Note]


class Figure(NamedTuple):
    number: int
    notes: list[Note]


class Row(NamedTuple):
    heading: Heading
    cells: list[Cell]
    totals: list[Figure]


@dataclass(frozen=True)
class Panel:
    title: str
    corner: str
    columns: list[Heading]
    rows: list[Row]
    total_titles: list[str]
    column_totals: list[tuple[str, list[Figure]]]
    notes: Some[Note]
    left_out: Some[str]
    is_dense: bool


class Choice(NamedTuple):
    """A link to a panel, with the kind of its worst note."""

    text: str
    kind: str


@dataclass(frozen=True)
class Grids:
    """Some panels, and the ways to the others."""

    titles: list[str]
    view: int
    choices: Some[Choice]
    chosen: int
    panels: Some[Panel]
    left_out: Some[str]  # of the view, but of no grid in it
    is_too_large: bool


class _Piece(NamedTuple):
    grid: Grid
    rows: range
    columns: range
    size: tuple[int, int]  # of the whole grid

    @property
    def has_whole_totals(self) -> bool:
        """Where the columns are cut, each piece adds up its own, and a last piece with none adds up all."""
        return len(self.columns) in (0, self.size[1])


def one_panel(plan: Plan, view: int, number: int) -> Grids:
    grid_sets = marked_grids(plan)
    view = min(view, len(grid_sets) - 1)
    grid_set, pieces = grid_sets[view], _pieces(grid_sets[view])
    number = min(number, max(len(pieces) - 1, 0))
    return Grids(
        [each.layout.title for each in grid_sets],
        view,
        Some([_choice(plan, grid_set, piece) for piece in pieces[:MOST_CHOICES]], len(pieces)),
        number,
        first([_panel(plan, grid_set, piece) for piece in pieces[number : number + 1]], 1),
        _left_out(grid_set.left_out),
        grid_set.is_too_large,
    )


def all_panels(plan: Plan, view: int) -> Grids:
    """Those of one view, as far as a browser can print them."""
    grid_sets = marked_grids(plan)
    view = min(view, len(grid_sets) - 1)
    grid_set, pieces = grid_sets[view], _pieces(grid_sets[view])
    cells = max((len(piece.rows) * len(piece.columns) for piece in pieces), default=1)
    panels = [_panel(plan, grid_set, piece) for piece in pieces[: MOST_PRINTED_CELLS // max(cells, 1)]]
    titles, strays = [each.layout.title for each in grid_sets], _left_out(grid_set.left_out)
    return Grids(titles, view, first([], 0), 0, Some(panels, len(pieces)), strays, grid_set.is_too_large)


def broken_panels(plan: Plan) -> Some[Panel]:
    """Those in which a rule is broken."""
    found = [
        (grid_set, piece)
        for grid_set in marked_grids(plan)
        for piece in _pieces(grid_set)
        if any(note.kind == "broken" for note in _notes(piece))
    ]
    return Some([_panel(plan, *each) for each in found[:MOST_BROKEN_PANELS]], len(found))


def _cut(count: int, sizes: tuple[int, int]) -> list[range]:
    most, step = sizes
    return [range(count)] if count <= most else [range(count)[at : at + step] for at in range(0, count, step)]


def _pieces(grid_set: GridSet) -> list[_Piece]:
    columns = _cut(len(grid_set.columns), DENSE_COLUMNS if grid_set.is_dense else ROOMY_COLUMNS)
    columns += [range(0)] if columns[1:] and grid_set.layout.view.totals else []
    size = len(grid_set.rows), len(grid_set.columns)
    return [_Piece(*piece, size) for piece in product(grid_set.grids, _cut(size[0], ROWS), columns)]


def _spans(grid_set: GridSet, piece: _Piece) -> Iterator[str]:
    for labels, part in ((grid_set.rows, piece.rows), (grid_set.columns, piece.columns)):
        if len(part) < len(labels):
            ends = (part[0], part[-1]) if part else (0, -1)
            span = " to ".join(dict.fromkeys(clip(labels[at], LONGEST_TEXT) for at in ends))
            yield span if part else f"totals for {span}"


def _choice(plan: Plan, grid_set: GridSet, piece: _Piece) -> Choice:
    grid, each = piece.grid, grid_set.layout.each
    owner = [] if each is None or grid.key is None else [clip(plan.labels.text(each, grid.key), LONGEST_TEXT)]
    kinds = ["unmet"] * bool(grid.left_out) + [note.kind for note in _notes(piece)]
    return Choice(", ".join([*owner, *_spans(grid_set, piece)]), next(iter(kinds), ""))


def _notes(piece: _Piece) -> list[Note]:
    """Those that are marked in the piece, and those of the grid as a whole."""
    grid, rows, columns, (height, width) = piece
    places = [
        *(
            ((r in rows or r >= height) and (c in columns or (c >= width and piece.has_whole_totals)), notes)
            for (r, c), notes in grid.cell_notes.items()
        ),
        *((row in rows, notes) for row, notes in grid.row_notes.items()),
        *((column in columns, notes) for column, notes in grid.column_notes.items()),
    ]
    here = {note.number for is_inside, notes in places if is_inside for note in notes}
    elsewhere = {note.number for _, notes in places for note in notes} - here
    return [note for note in grid.notes if note.number not in elsewhere]


def _left_out(items: Sequence[Item]) -> Some[str]:
    lines = [", ".join(filter(None, item.texts)) or item.entry.name for item in items[:MOST_LEFT_OUT]]
    return Some(lines, len(items))


def _cell(grid: Grid, row: int, column: int) -> Cell:
    items = grid.shown(row, column)
    entries = [
        Entry([clip(text, LONGEST_TEXT) for text in texts if text], hue % TINTS, state)
        for _, texts, hue, state in items[:MOST_IN_A_CELL]
    ]
    return Cell(Some(entries, len(items)), grid.cell_notes.get((row, column), []))


def _row_totals(plan: Plan, grid_set: GridSet, piece: _Piece, row: int) -> list[Figure]:
    grid, field = piece.grid, grid_set.layout.show[0]
    if piece.has_whole_totals or not grid.row_totals:
        numbered = enumerate(grid.row_totals, piece.size[1])
        return [Figure(total.figures[row], grid.cell_notes.get((row, at), [])) for at, total in numbered]
    items = (item for column in piece.columns for item in grid.shown(row, column) if item.state != "open")
    counts = Counter(
        plan.labels.text(field, value) for item in items for value in plan.values(item.entry, field)
    )
    return [
        Figure(sum(size * counts[label] for label, size in total.sizes.items()), [])
        for total in grid.row_totals
    ]


def _panel(plan: Plan, grid_set: GridSet, piece: _Piece) -> Panel:
    grid, rows, columns, (height, _) = piece
    scope = "" if len(rows) == height else f", all {height:,} rows"

    def figure(number: int, row: int, column: int) -> Figure:
        return Figure(number, grid.cell_notes.get((row, column), []))

    return Panel(
        ", ".join([clip(grid.title), *_spans(grid_set, piece)]),
        heading(grid_set.layout.rows),
        [Heading(grid_set.columns[column], grid.column_notes.get(column, [])) for column in columns],
        [
            Row(
                Heading(grid_set.rows[row], grid.row_notes.get(row, [])),
                [_cell(grid, row, column) for column in columns],
                _row_totals(plan, grid_set, piece, row),
            )
            for row in rows
        ],
        [total.title for total in grid.row_totals],
        [
            (total.title + scope, [figure(total.figures[column], at, column) for column in columns])
            for at, total in enumerate(grid.column_totals if columns else [], height)
        ],
        first(_notes(piece), MOST_NOTES),
        _left_out(grid.left_out),
        grid_set.is_dense,
    )
