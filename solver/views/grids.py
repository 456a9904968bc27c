"""Pivot a plan into the grids that its views declare."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple

from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import DURATION, NAME
from solver.model.display.views import View
from solver.model.retyping import cut, tidy
from solver.views.plan import Plan

# Past these a grid is of no use to a reader, and the list of entries has everything.
MOST_CELLS = 1_000_000
MOST_COLUMNS = 2_000
MOST_COUNTED_VALUES = 12
# A workbook's cell holds a little more, which leaves room to number two that start alike.
LONGEST_HEADING = 30_000

Kind = Literal["broken", "unmet", "penalty"]
Spot = tuple[int, int]


class Item(NamedTuple):
    """An entry in a cell, with a text for each field that is shown."""

    entry: Entry
    texts: tuple[str, ...]
    hue: int
    # "continued" in the later slots of a long entry, "open" where it is left out, "empty" by the view's rule.
    state: Literal["placed", "continued", "open", "empty"]


class Note(NamedTuple):
    """Something that is wrong in a grid. Cells, rows and columns refer to it by its number."""

    number: int
    kind: Kind
    text: str


class Total(NamedTuple):
    """A figure for each row, or for each column, and what each value adds to it."""

    title: str
    sizes: dict[str, int]  # by label
    figures: list[int]
    is_sum: bool


@dataclass
class Grid:
    title: str
    key: Value | None  # its value of the `each` field
    cells: dict[Spot, list[Item]] = field(default_factory=dict)
    left_out: list[Item] = field(default_factory=list)  # those with no cell to be missed in
    row_totals: list[Total] = field(default_factory=list)
    column_totals: list[Total] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    # The totals count as further columns and rows.
    cell_notes: dict[Spot, list[Note]] = field(default_factory=dict)
    row_notes: dict[int, list[Note]] = field(default_factory=dict)
    column_notes: dict[int, list[Note]] = field(default_factory=dict)

    def shown(self, row: int, column: int) -> list[Item]:
        return [item for item in self.cells.get((row, column), ()) if item.state != "empty"]


class Layout(NamedTuple):
    """A view with one `each` field, and its defaults filled in."""

    title: str
    each: str | None
    rows: str
    columns: str | None
    show: list[str]
    view: View

    @property
    def axes(self) -> list[str]:
        return [axis for axis in (self.each, self.rows, self.columns) if axis is not None]


@dataclass
class GridSet:
    """The grids of one layout, which share their rows and columns."""

    layout: Layout
    rows: list[str]
    columns: list[str]
    grids: list[Grid]
    left_out: list[Item]  # those that belong to no one grid
    is_too_large: bool = False
    # The place of each value that has a row, or a column.
    row_places: dict[Value | None, int] = field(default_factory=dict)
    column_places: dict[Value | None, int] = field(default_factory=dict)

    @property
    def is_dense(self) -> bool:
        """Many columns with one word in each cell, as in a roster."""
        return len(self.layout.show) == 1 and len(self.columns) > 10


def heading(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")


def layouts(plan: Plan, views: Iterable[View]) -> list[Layout]:
    """Each has a title of its own."""
    found: dict[str, Layout] = {}
    for view in views:
        for each in view.sets():
            by = each or (view.columns and f"{view.rows} and {view.columns}") or view.rows
            title = f"By {by.replace('_', ' ')}"
            if view.name:
                title = f"{view.name}, {title[0].lower()}{title[1:]}" if len(view.sets()) > 1 else view.name
            layout = Layout(unused(title, found), each, view.rows, view.columns, [], view)
            found[layout.title] = layout._replace(show=_shown_fields(plan, layout))
    return list(found.values())


def unused(title: str, taken: Collection[str]) -> str:
    return next(
        text for n in range(1, len(taken) + 2) if (text := title if n == 1 else f"{title} ({n})") not in taken
    )


def _headings(texts: Iterable[str]) -> list[str]:
    """None is blank and no two are the same, since an edited grid is read by them."""
    found: dict[str, None] = {}
    for text in texts:
        found[unused(cut(text, LONGEST_HEADING) if tidy(text) else "(blank)", found)] = None
    return list(found)


def members(plan: Plan, layout: Layout) -> list[Entry]:
    return [entry for entry in plan.entries if all(plan.source(entry, axis) for axis in layout.axes)]


def _shown_fields(plan: Plan, layout: Layout) -> list[str]:
    if layout.view.show:
        return [name for name in layout.view.show if name != layout.each] or layout.view.show
    known = {DURATION, *layout.axes, *(plan.labels.whole.get(axis) for axis in layout.axes)}
    entries = members(plan, layout)
    tags = dict.fromkeys(name for entry in entries for name in entry.tags if name not in known)
    roles = dict.fromkeys(name for entry in entries for name in entry.variables if name not in known)
    # An entry that moves about needs something to be recognised by.
    moves = any(plan.variable(entry, axis) for entry in entries for axis in layout.axes)
    return list(tags | roles) if tags or (roles and not moves) else [NAME, *roles]


def build_grids(plan: Plan, views: Sequence[View] | None = None) -> list[GridSet]:
    """Those of the instance's own views, unless others are given."""
    titles: set[str] = set()
    chosen = layouts(plan, views or plan.instance.views or ())
    return [_Pivot(plan, layout, titles).build() for layout in chosen]


class _Pivot:
    def __init__(self, plan: Plan, layout: Layout, titles: set[str]) -> None:
        self.plan, self.layout, self.titles = plan, layout, titles
        self.entries = members(plan, layout)
        self.rows, self.columns = self._axis(layout.rows), self._axis(layout.columns)
        self.grids: dict[Value | None, Grid] = {}

    def _axis(self, name: str | None) -> dict[Value | None, int]:
        if name is None:
            return {None: 0}
        values = list(self.plan.ranks(name))
        if any(name in entry.variables for entry in self.entries):
            values = [value for value in values if value != self.layout.view.empty]
        elif not self.plan.labels.covers(name):
            in_view = {value for entry in self.entries for value in self.plan.values(entry, name)}
            values = [value for value in values if value in in_view]
        return {value: place for place, value in enumerate(values)}

    def _keys(self) -> list[Value | None]:
        """Grids are looked up by name, so without labels they come in the order of a register."""
        each, keys = self.layout.each, list(self._axis(self.layout.each))
        is_sorted = each and not self.plan.labels.covers(each) and all(isinstance(key, str) for key in keys)
        return sorted(keys, key=lambda key: _natural(str(key))) if is_sorted else keys

    def build(self) -> GridSet:
        layout, text = self.layout, self.plan.labels.text
        rows = _headings(text(layout.rows, value) for value in self.rows if value is not None)
        columns = _headings(
            ", ".join(map(heading, layout.show)) if value is None else text(layout.columns or "", value)
            for value in self.columns
        )
        keys = self._keys()
        if len(keys) * len(rows) * len(columns) > MOST_CELLS or len(columns) > MOST_COLUMNS:
            return GridSet(layout, [], [], [], [], is_too_large=True)
        self.grids = {key: Grid(self._title(key), key) for key in keys}
        strays = [item for entry in self.entries for item in self._place(entry)]
        if layout.view.totals:
            self._add_totals()
        grids = list(self.grids.values())
        return GridSet(layout, rows, columns, grids, strays, row_places=self.rows, column_places=self.columns)

    def _title(self, key: Value | None) -> str:
        """Different from all others, since an edited workbook's grids are found by their titles."""
        layout = self.layout
        names = (layout.view.name or "", (self.plan.instance.name or "").strip(), layout.title)
        title = next(filter(tidy, names), "Plan")
        if layout.each is not None and key is not None:
            label = self.plan.labels.text(layout.each, key)
            title = (
                label if layout.each.casefold() in label.casefold() else f"{heading(layout.each)}: {label}"
            )
        title = cut(title, LONGEST_HEADING)
        title = unused(f"{title} ({layout.title})", self.titles) if title in self.titles else title
        self.titles.add(title)
        return title

    def _item(self, entry: Entry) -> Item:
        plan, show = self.plan, self.layout.show
        texts = tuple(plan.text(entry, name) for name in show)
        first = plan.values(entry, show[0])
        hue = plan.ranks(show[0])[first[0]] if first else 0
        if not plan.is_placed(entry):
            return Item(entry, texts, hue, "open")
        if any(plan.assignment[name] == self.layout.view.empty for name in entry.variables.values()):
            return Item(entry, texts, hue, "empty")
        return Item(entry, texts if any(texts) else (entry.name,), hue, "placed")

    def _place(self, entry: Entry) -> Iterator[Item]:
        """Puts an entry in its cells, and yields it if it is left out of the plan and has no grid."""
        item = self._item(entry)
        spots = list(self._spots(entry, 0))
        for grid, spot in spots:
            grid.cells.setdefault(spot, []).append(item)
        if item.state == "placed":
            for later in range(1, self._duration(entry)):
                for grid, spot in self._spots(entry, later):
                    cell = grid.cells.setdefault(spot, [])
                    if not (cell and cell[-1].entry is entry):
                        cell.append(item._replace(state="continued"))
        elif item.state == "open" and not spots:
            grids = self._grids_of(entry, None, 0)
            for grid in grids:
                grid.left_out.append(item)
            if not grids:
                yield item

    def _duration(self, entry: Entry) -> int:
        return min(self.plan.duration(entry), len(self.rows) * len(self.columns))

    def _time(self, entry: Entry) -> str | None:
        """The tag or role along which a long entry stretches: one in parts, or else a variable's axis."""
        axes = [axis for axis in (self.layout.columns, self.layout.rows) if axis]
        sources = [self.plan.source(entry, axis) for axis in axes]
        in_parts = [source for source in sources if source in self.plan.labels.parts]
        return next(iter(in_parts or [source for source in sources if source in entry.variables]), None)

    def _values(self, entry: Entry, axis: str | None, time: str | None, later: int) -> Sequence[Value | None]:
        if axis is None:
            return [None]
        return self.plan.values(entry, axis, later if later and self.plan.source(entry, axis) == time else 0)

    def _grids_of(self, entry: Entry, time: str | None, later: int) -> list[Grid]:
        keys = self._values(entry, self.layout.each, time, later)
        return [self.grids[key] for key in keys if key in self.grids]

    def _spots(self, entry: Entry, later: int) -> Iterator[tuple[Grid, Spot]]:
        time = self._time(entry) if later else None
        rows = self._values(entry, self.layout.rows, time, later)
        columns = self._values(entry, self.layout.columns, time, later)
        for grid, row, column in product(self._grids_of(entry, time, later), rows, columns):
            if row in self.rows and column in self.columns:
                yield grid, (self.rows[row], self.columns[column])

    def _add_totals(self) -> None:
        plan, view, name = self.plan, self.layout.view, self.layout.show[0]
        label_of = {str(value): plan.labels.text(name, value) for value in plan.ranks(name)}
        is_role = any(name in entry.variables for entry in self.entries)
        labels = [label for value, label in label_of.items() if not (is_role and value == str(view.empty))]
        counts = [(label, {label: 1}) for label in labels] if len(labels) <= MOST_COUNTED_VALUES else []
        if len(counts) != 1:
            counts.append(("Total", dict.fromkeys(labels, 1)))
        sums = [
            (title, {label_of[value]: size for value, size in sizes.items() if value in label_of})
            for title, sizes in (view.totals.items() if isinstance(view.totals, dict) else ())
        ]
        for grid in self.grids.values():
            by_row: list[Counter[str]] = [Counter() for _ in self.rows]
            by_column: list[Counter[str]] = [Counter() for _ in self.columns]
            for (row, column), items in grid.cells.items():
                for item in items:
                    if item.state in ("placed", "continued"):
                        for value in plan.values(item.entry, name):
                            by_row[row][label_of[str(value)]] += 1
                            by_column[column][label_of[str(value)]] += 1
            grid.row_totals = [*_totals(counts, by_row, False), *_totals(sums, by_row, True)]
            grid.column_totals = _totals(counts, by_column, False)


def _natural(name: str) -> str:
    """Sorts 9A before 10A."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def _totals(kinds: list[tuple[str, dict[str, int]]], lines: list[Counter[str]], is_sum: bool) -> list[Total]:
    return [
        Total(
            title,
            sizes,
            [sum(sizes.get(label, 0) * n for label, n in line.items()) for line in lines],
            is_sum,
        )
        for title, sizes in kinds
    ]
