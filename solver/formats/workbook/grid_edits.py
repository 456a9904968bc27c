"""Work out which entry each new line of a grid is, and what its cell and its words make of it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import product, takewhile
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.formats.workbook.edits import Edits, Values
from solver.formats.workbook.line_reading import TYPED_SEPARATOR, LineReader
from solver.formats.workbook.lines import BETWEEN_FIELDS, CONTINUED, Line
from solver.formats.workbook.record import Record
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.retyping import is_dash, tidy
from solver.model.wording import listing, show, unknown
from solver.views.grids import GridSet, members


class Changes(NamedTuple):
    """The lines that have gone from the grids of one layout, and those that have come."""

    removed: list[Line]
    added: list[Line]

    @property
    def is_edited(self) -> bool:
        return bool(self.removed) or not all(map(_is_continuation, self.added))


def changes_in(record: Record, found: Mapping[str, list[Line]]) -> dict[str, Changes]:
    """By the title of a layout. `found` has the lines that are now in each grid, by its title."""
    changes: dict[str, Changes] = {}
    for title, lines in found.items():
        exported = (old for old in record.lines.get(title, ()) if tidy(old.text))
        before = [Line(title, old.row, old.column, old.text, entry=old.entry) for old in exported]
        removed, added = changes.setdefault(record.layouts[title], Changes([], []))
        removed += _without(before, lines)
        added += _without(lines, before)
    return {layout: each for layout, each in changes.items() if each.is_edited}


def _without(lines: Iterable[Line], others: Iterable[Line]) -> list[Line]:
    spare = Counter(line.key for line in others)
    rest = []
    for line in lines:
        spare[line.key] -= 1
        if spare[line.key] < 0:
            rest.append(line)
    return rest


def _is_continuation(line: Line) -> bool:
    return tidy(line.text).endswith(CONTINUED)


class Option(NamedTuple):
    """An entry that a line may be. `key` has those of its axes that no variable decides."""

    entry: Entry
    key: tuple[Value | None, ...]
    values: Values


class GridEditor:
    def __init__(self, grid_set: GridSet, reader: CellReader, edits: Edits, changes: Changes) -> None:
        self.plan, self.reader, self.edits, self.added = edits.plan, reader, edits, changes.added
        self.set, self.layout = grid_set, grid_set.layout
        self.lines = LineReader(self.plan, reader, self.layout)
        self.keys = {grid.title: grid.key for grid in grid_set.grids}
        self.rows = dict(zip(grid_set.rows, grid_set.row_places, strict=True))
        self.columns = dict(zip(grid_set.columns, grid_set.column_places, strict=True))
        entries = members(self.plan, self.layout)
        self.durations = {entry: slots for entry in entries if (slots := self.plan.duration(entry)) > 1}
        by_name = {entry.name: entry for entry in self.plan.entries}
        self.removed: dict[Entry, list[Line]] = {}
        for line in changes.removed:
            if line.entry in by_name:
                self.removed.setdefault(by_name[line.entry], []).append(line)
        self.placed: set[tuple[Entry, tuple[Value | None, ...]]] = set()
        self.continued: set[tuple[str, str, str, str]] = set()
        self.doubts: list[str] = []  # the lines that could as well be another entry
        self.free: dict[tuple[Value | None, ...], list[Entry]] = {}
        for entry in entries:
            if entry in self.removed or not self.plan.is_placed(entry) or self.lines.empty_roles(entry):
                fixed = [
                    [None] if self.plan.variable(entry, a) else self.plan.values(entry, a)
                    for a in self.layout.axes
                ]
                for key in product(*fixed):
                    self.free.setdefault(key, []).append(entry)

    def take(self) -> None:
        """Lines that only moved come first, so that one that was also changed cannot take their entry."""
        starts = []
        for line in self.added:
            if _is_continuation(line) or self._is_under_a_long_entry(line):
                self.continued.add((*line[:3], tidy(line.text).removesuffix(CONTINUED).strip()))
            elif not self._means_nothing(line):
                starts.append(line)
        texts = {line.text for lines in self.removed.values() for line in lines}
        for line in sorted(starts, key=lambda line: line.text not in texts):
            if self._place(line):
                continue
            several = [line._replace(text=text) for text in TYPED_SEPARATOR.split(line.text) if text.strip()]
            if not (len(several) > 1 and all(map(self._place, several))):
                self.edits.mistakes.append(f"{line.where}: {self._why_not(line)}")
        kept = {entry for entry, _ in self.placed}
        for entry, (line, *_) in self.removed.items():
            if entry not in kept:
                self.clear(entry, f"the grid {show(line.grid)}, at {line.row} and {line.column}")

    def clear(self, entry: Entry, where: str) -> None:
        """Gives it the view's empty value if it can have it, and else leaves it out."""
        empty = self.layout.view.empty
        for name in entry.variables.values():
            if empty is not None and self.reader.allows(name, empty):
                return self.edits.make(where, {name: empty})
        self.edits.make(where, dict.fromkeys(entry.variables.values()))

    def _means_nothing(self, line: Line) -> bool:
        """A dash for a day off, or a note in a row that was put in."""
        return (is_dash(line.text) or line.row not in self.rows) and not self.lines.is_known(line.text)

    def _is_under_a_long_entry(self, line: Line) -> bool:
        """Cells merged for a double lesson hold one entry, but for three days of leave they hold three."""
        long = (entry for entry, duration in self.durations.items() if duration > line.merged)
        return line.merged > 0 and any(self.lines.fields(entry, line.text) is not None for entry in long)

    def _length(self, line: Line) -> int:
        """How many cells it fills, down or across."""
        if not self.continued:
            return 1
        text, rows, columns = tidy(line.text), self.set.rows, self.set.columns
        down = ((row, line.column) for row in rows[rows.index(line.row) + 1 :])
        across = ((line.row, column) for column in columns[columns.index(line.column) + 1 :])
        runs = (
            takewhile(lambda spot: (line.grid, *spot, text) in self.continued, way) for way in (down, across)
        )
        return 1 + max(len(list(run)) for run in runs)

    def _position(self, line: Line) -> dict[str, Value] | None:
        layout = self.layout
        found = {
            layout.each: self.keys.get(line.grid),
            layout.rows: self.rows.get(line.row),
            layout.columns: self.columns.get(line.column),
        }
        position = {axis: value for axis in layout.axes if (value := found[axis]) is not None}
        return position if len(position) == len(layout.axes) else None

    def _place(self, line: Line) -> bool:
        position = self._position(line)
        if position is None:
            return False
        options = [
            Option(entry, key, values)
            for key in product(*((value, None) for value in position.values()))
            for entry in self.free.get(key, ())
            if (entry, key) not in self.placed
            and (values := self.lines.read(entry, line.text, position)) is not None
        ]
        if not options:
            return False
        length = self._length(line)
        ranks = [self._unlikeliness(option, line, length) for option in options]
        least = min(ranks)
        best, *others = (option for option, rank in zip(options, ranks, strict=True) if rank == least)
        if unlike := [other.entry.name for other in others if other.entry.tags != best.entry.tags]:
            self.doubts.append(
                f"{line.where}: {show(line.text)} could be {listing([best.entry.name, *unlike], 4)}"
            )
        self.placed.add((best.entry, best.key))
        self.edits.make(line.where, best.values)
        return True

    def _unlikeliness(self, option: Option, line: Line, length: int) -> tuple[bool, ...]:
        was = self.removed.get(option.entry, [])
        return (
            not self.edits.agrees(option.values),
            not any(name in self.edits.made for name in option.values),
            not any(old.text == line.text for old in was),
            not any(old[:3] == line[:3] for old in was),
            not was,
            self.durations.get(option.entry, 1) != length,
            not all(
                value is None or self.reader.allows(name, value) for name, value in option.values.items()
            ),
        )

    def _why_not(self, line: Line) -> str:
        text = line.text.strip()
        place = f"place for {show(text)} at {show(line.row)} and {show(line.column)}"
        if self._position(line) is None:
            return f"the instance has no {place}"
        field, *others = self.layout.show
        if not others and self.lines.is_known(text):
            return f"the instance has no free {place}; empty the cell of what it replaces or moves from"
        if not others:
            return unknown(field, text, self.plan.choices(field))
        form = BETWEEN_FIELDS.join(self.layout.show)
        return (
            f"{show(text)} is nothing that can go here; write a line as {show(form)}, "
            "and empty the old cell of what you move"
        )
