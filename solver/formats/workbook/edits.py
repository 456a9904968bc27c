"""A three-way merge of an edited workbook: whatever differs from the export, on any sheet, is an edit."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from solver.formats.cells import CellReader
from solver.formats.plan_table import Reading
from solver.formats.workbook.grid_sheet import BETWEEN_FIELDS, OPEN
from solver.formats.workbook.record import Record
from solver.model.base import Assignment, Value
from solver.model.display.entries import Entry
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.retyping import folded, words_of
from solver.model.wording import show, unknown
from solver.views.grids import GridSet, build_grids, members
from solver.views.naming import Naming
from solver.views.plan import Plan

TYPED_SEPARATOR = re.compile(r"[,;/]")

Values = dict[str, Value | None]


class Line(NamedTuple):
    """A line in a grid's cell. `entry` is known if it was exported, and `where` if it was read."""

    grid: str
    row: str
    column: str
    text: str
    where: str = ""
    entry: str = ""

    @property
    def key(self) -> tuple[str, str, str]:
        return self.row, self.column, folded(self.text)


class Edits:
    """The changes to the exported assignment. Two that disagree are a mistake."""

    def __init__(self, plan: Plan, exported: Assignment) -> None:
        self.plan, self.exported = plan, exported
        self.naming = Naming.of(plan.instance)
        self.made: dict[str, Reading] = {}
        self.mistakes: list[str] = []

    def make(self, where: str, values: Mapping[str, Value | None]) -> None:
        for variable, value in values.items():
            if value == self.exported.get(variable):
                continue
            earlier = self.made.setdefault(variable, Reading(where, variable, value))
            if earlier.value != value:
                self.mistakes.append(
                    f"{show(variable)} is {self._told(variable, earlier.value)} in {earlier.where}, but "
                    f"{self._told(variable, value)} in {where}; change it in one place only"
                )
                return

    def _told(self, variable: str, value: Value | None) -> str:
        return "left out" if value is None else show(self.naming.value(variable, value))

    def agrees(self, values: Values) -> bool:
        return all(name not in self.made or self.made[name].value == value for name, value in values.items())

    def take_table(self, readings: Sequence[Reading]) -> None:
        """An entry whose row was deleted is left out."""
        for where, variable, value in readings:
            self.make(where, {variable: value})
        listed = {reading.variable for reading in readings}
        if not listed.isdisjoint(self.plan.entries_with):
            for entry in self.plan.entries:
                own = [name for name in entry.variables.values() if name not in entry.borrowed]
                if listed.isdisjoint(own):
                    self.make("the list, which has no row for it", dict.fromkeys(own))

    def assignment(self) -> dict[str, Value]:
        """Raises InputError. A helper variable goes with the rest of its group, since no grid shows it."""
        if self.mistakes:
            raise InputError(Mistake("", mistake) for mistake in self.mistakes[:MAX_MISTAKES])
        values: Values = {**self.exported, **{name: edit.value for name, edit in self.made.items()}}
        variables, in_entries = self.plan.instance.variables, self.plan.entries_with
        emptied = {v.group for v in variables if v.name in self.made and values[v.name] is None} - {None}
        emptied -= {v.group for v in variables if v.name in in_entries and values.get(v.name) is not None}
        gone = {v.name for v in variables if v.group in emptied and v.name not in self.made}
        if self.made:  # Derived values are out of date, and will be derived again.
            gone |= self.plan.instance.followers - self.made.keys()
        return {name: value for name, value in values.items() if value is not None and name not in gone}


class GridEditor:
    """Works out which entry each new line of a grid is, and what its cell and its words make of it."""

    def __init__(self, plan: Plan, reader: CellReader, edits: Edits) -> None:
        self.plan, self.reader, self.edits = plan, reader, edits
        self.by_name = {entry.name: entry for entry in plan.entries}

    def take_grids(self, record: Record, found: Mapping[str, list[Line]]) -> None:
        """`found` has the lines that are now in each grid, by its title."""
        changes: dict[str, tuple[list[Line], list[Line]]] = {}
        for title, lines in found.items():
            before = [
                Line(title, old.row, old.column, old.text, entry=old.entry)
                for old in record.lines.get(title, ())
            ]
            removed, added = _without(before, lines), _without(lines, before)
            if removed or added:
                changes.setdefault(record.layouts[title], ([], []))[0].extend(removed)
                changes[record.layouts[title]][1].extend(added)
        grid_sets = {each.layout.title: each for each in build_grids(self.plan)} if changes else {}
        for title, (removed, added) in changes.items():
            if title in grid_sets:
                _LayoutEditor(self, grid_sets[title], removed).take(added)
            else:
                self.edits.mistakes.append(
                    f"the grids {show(title)} were edited, but the instance has no such view"
                )


def _without(lines: Iterable[Line], others: Iterable[Line]) -> list[Line]:
    spare = Counter(line.key for line in others)
    rest = []
    for line in lines:
        spare[line.key] -= 1
        if spare[line.key] < 0:
            rest.append(line)
    return rest


class _LayoutEditor:
    def __init__(self, editor: GridEditor, grid_set: GridSet, removed: Sequence[Line]) -> None:
        self.plan, self.reader, self.edits = editor.plan, editor.reader, editor.edits
        self.layout = layout = grid_set.layout
        self.keys = {grid.title: grid.key for grid in grid_set.grids}
        self.removed: dict[Entry, list[Line]] = {}
        for line in removed:
            if line.entry in editor.by_name:
                self.removed.setdefault(editor.by_name[line.entry], []).append(line)
        self.placed: set[tuple[Entry, str]] = set()
        self.values = {
            axis: {self.plan.labels.text(axis, value): value for value in self.plan.ranks(axis)}
            for axis in layout.axes
        }
        # The entries that a new line may be, by those of their axes that no variable decides.
        self.free: dict[tuple[Value | None, ...], list[Entry]] = {}
        for entry in members(self.plan, layout):
            if entry in self.removed or not self.plan.is_placed(entry) or self._empty_roles(entry):
                fixed = [
                    [None] if self.plan.variable(entry, a) else self.plan.values(entry, a)
                    for a in layout.axes
                ]
                for key in product(*fixed):
                    self.free.setdefault(key, []).append(entry)

    def _empty_roles(self, entry: Entry) -> list[str]:
        empty, assignment = self.layout.view.empty, self.plan.assignment
        return [r for r, name in entry.variables.items() if name in assignment and assignment[name] == empty]

    def take(self, added: Sequence[Line]) -> None:
        """Lines that only moved come first, so that one that was also changed cannot take their entry."""
        texts = {folded(line.text) for lines in self.removed.values() for line in lines}
        for line in sorted(added, key=lambda line: folded(line.text) not in texts):
            if self._place(line):
                continue
            several = [line._replace(text=text) for text in TYPED_SEPARATOR.split(line.text) if text.strip()]
            if not (len(several) > 1 and all(map(self._place, several))):
                self.edits.mistakes.append(f"{line.where}: {self._why_not(line)}")
        kept = {entry for entry, _ in self.placed}
        for entry, (line, *_) in self.removed.items():
            if entry not in kept:
                where = f"the grid {show(line.grid)}, at {line.row} and {line.column}"
                self.edits.make(where, self._cleared(entry))

    def _cleared(self, entry: Entry) -> Values:
        empty = self.layout.view.empty
        for name in entry.variables.values():
            if empty is not None and self.reader.allows(name, empty):
                return {name: empty}
        return dict.fromkeys(entry.variables.values())

    def _position(self, line: Line) -> dict[str, Value] | None:
        layout = self.layout
        found = {
            layout.each: self.keys.get(line.grid),
            layout.rows: self.values[layout.rows].get(line.row),
            layout.columns: layout.columns and self.values[layout.columns].get(line.column),
        }
        position = {axis: value for axis in layout.axes if (value := found[axis]) is not None}
        return position if len(position) == len(layout.axes) else None

    def _place(self, line: Line) -> bool:
        position = self._position(line)
        if position is None:
            return False
        keys = product(*((value, None) for value in position.values()))
        entries = [e for key in keys for e in self.free.get(key, ()) if (e, line.grid) not in self.placed]
        options = [(e, values) for e in entries if (values := self._read(e, line, position)) is not None]
        if not options:
            return False
        entry, values = min(options, key=lambda option: self._unlikeliness(option[0], option[1], line))
        self.placed.add((entry, line.grid))
        self.edits.make(line.where, values)
        return True

    def _unlikeliness(self, entry: Entry, values: Values, line: Line) -> tuple[bool, ...]:
        was = self.removed.get(entry, [])
        return (
            not self.edits.agrees(values),
            not any(folded(old.text) == folded(line.text) for old in was),
            not any(old[:3] == line[:3] for old in was),
            not was,
        )

    def _read(self, entry: Entry, line: Line, position: dict[str, Value]) -> Values | None:
        """The values that the entry has if it is this line; None if it cannot be."""
        text = line.text.strip()
        fields = self._fields(entry, text)
        if fields is None:
            is_open = text.endswith(OPEN) and self._fields(entry, text.removesuffix(OPEN)) is not None
            return dict.fromkeys(entry.variables.values()) if is_open else None
        fields |= {axis: value for axis, value in position.items() if self.plan.variable(entry, axis)}
        labels, values = self.plan.labels, Values()
        for role, name in entry.variables.items():
            old, parts = self.plan.assignment.get(name), labels.parts.get(role, [])
            digits = labels.split(role, old) if parts and old is not None else {}
            digits |= {part: int(fields[part]) for part in parts if part in fields}
            if role in fields:
                values[name] = fields[role]
            elif parts and len(digits) == len(parts):
                values[name] = labels.join(role, digits)
            elif old is None or role in self._empty_roles(entry):
                others = [value for value in self.plan.domains[name][:3] if value != self.layout.view.empty]
                if len(others) == 1:
                    values[name] = others[0]
                elif old is not None:
                    return None
        return values

    def _fields(self, entry: Entry, text: str) -> dict[str, Value] | None:
        for pieces in (text.split(BETWEEN_FIELDS.strip()), TYPED_SEPARATOR.split(text)):
            if (fields := self._match(entry, [piece for piece in pieces if piece.strip()])) is not None:
                return fields
        return None

    def _match(self, entry: Entry, pieces: Sequence[str]) -> dict[str, Value] | None:
        """Each piece must be one of the entry's tags, or a value for one of its variables."""
        plan = self.plan
        open_fields = [field for field in self.layout.show if plan.variable(entry, field)]
        facts = [field for field in self.layout.show if field not in open_fields]
        known = [folded(plan.text(entry, field)) for field in facts if plan.values(entry, field)]
        singly = {folded(plan.labels.text(f, value)) for f in facts for value in plan.values(entry, f)}
        fields: dict[str, Value] = {}
        is_named = not known
        for piece in pieces:
            if folded(piece) in known:
                known.remove(folded(piece))
                is_named = True
            elif found := self._value(entry, [f for f in open_fields if f not in fields], piece):
                fields[found[0]] = found[1]
            elif folded(piece) in singly or folded(piece) == folded(entry.name):
                is_named = True
            else:
                return None
        return fields if is_named else None

    def _value(self, entry: Entry, fields: Sequence[str], piece: str) -> tuple[str, Value] | None:
        """A value that only other entries may take is passed on, for the check to name."""
        for field in fields:
            if name := entry.variables.get(field):
                value: Value | None = self.reader.value(name, piece, labels_first=True)
                if isinstance(value, str) and not self.reader.allows(name, value):
                    value = words_of(tuple(self.plan.ranks(field))).find(value)
            else:
                value = self.reader.labelled(field, piece)
            if value is not None and (
                value in self.plan.ranks(field) or self.reader.allows(name or "", value)
            ):
                return field, value
        return None

    def _why_not(self, line: Line) -> str:
        if self._position(line) is None:
            return (
                f"the instance has no place for {show(line.text)} at {show(line.row)} and {show(line.column)}"
            )
        field = self.layout.show[0]
        if len(self.layout.show) == 1 and any(field in entry.variables for entry in self.plan.entries):
            known = [self.plan.labels.text(field, value) for value in self.plan.ranks(field)]
            if folded(line.text) not in map(folded, known):
                return unknown(field, line.text, known)
        form = BETWEEN_FIELDS.join(self.layout.show)
        return (
            f"{show(line.text)} is nothing that can go here; write a line as {show(form)}, "
            "and empty the old cell of what you move"
        )
