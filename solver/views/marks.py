"""Put each flaw where it happens: on cells, on a row or a column, or under a whole grid."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import TypeVar

from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import DURATION
from solver.views.flaws import Flaw, find_flaws
from solver.views.grids import Grid, GridSet, Note, Spot, Total, build_grids, members
from solver.views.plan import Plan

Place = TypeVar("Place")

# A rule about this few entries is marked on them.
FEW = 2
# A cost that falls on more than this many entries, and on most of the plan, is about none of them.
MANY = 10
MOST_FLAWS = 3_000


def marked_grids(plan: Plan) -> list[GridSet]:
    grid_sets = build_grids(plan)
    flaws = list(islice(find_flaws(plan.instance, plan.assignment), MOST_FLAWS)) if grid_sets else []
    for grid_set in grid_sets:
        marker = _Marker(plan, grid_set)
        for flaw in flaws if grid_set.grids else ():
            marker.mark(flaw)
    return grid_sets


class _Marker:
    def __init__(self, plan: Plan, grid_set: GridSet) -> None:
        self.plan, self.layout = plan, grid_set.layout
        self.members = set(members(plan, grid_set.layout))
        self.grids = {grid.key: grid for grid in grid_set.grids}
        self.rows, self.columns = grid_set.row_places, grid_set.column_places
        self.spots: dict[Entry, list[tuple[Grid, Spot]]] = {}
        for grid in grid_set.grids:
            for spot, items in grid.cells.items():
                for item in items:
                    if item.state != "continued":
                        self.spots.setdefault(item.entry, []).append((grid, spot))

    def mark(self, flaw: Flaw) -> None:
        scope, culprits = self._entries(flaw.scope), self._entries(flaw.culprits)
        if not scope:
            return
        if len(culprits) > max(MANY, len(self.members) // 2):
            culprits = []
        if not culprits and not flaw.slots and not flaw.counted and len(scope) <= FEW:
            culprits = scope
        if cells := [place for entry in culprits for place in self.spots.get(entry, ())]:
            for grid, spot in cells:
                _attach(grid.cell_notes, spot, _note(grid, flaw))
            return
        layout = self.layout
        rows = _places(self.rows, self._shared(layout.rows, scope, flaw))
        columns = _places(self.columns, self._shared(layout.columns, scope, flaw))
        for key in self._shared(layout.each, scope, flaw) if layout.each else [None]:
            if key not in self.grids:
                continue
            grid = self.grids[key]
            note = _note(grid, flaw)
            spots = [*product(rows, columns)] or self._total_spots(grid, flaw, scope[0], rows, columns)
            for spot in [*spots, *self._slot_spots(flaw, scope)]:
                _attach(grid.cell_notes, spot, note)
            for row in () if spots else rows:
                _attach(grid.row_notes, row, note)
            for column in () if spots else columns:
                _attach(grid.column_notes, column, note)

    def _entries(self, names: Sequence[str]) -> list[Entry]:
        found = (entry for name in names for entry in self.plan.entries_with.get(name, ()))
        return [entry for entry in dict.fromkeys(found) if entry in self.members]

    def _shared(self, axis: str | None, scope: Sequence[Entry], flaw: Flaw) -> list[Value]:
        """The values of an axis that the rule is always about: a tag of them all, or what it counts."""
        plan = self.plan
        if axis is None:
            return []
        if variable := plan.variable(scope[0], axis):
            source = plan.source(scope[0], axis) or axis
            counted = flaw.counted if variable in flaw.scope else {}
            digits = {
                value if source == axis else plan.labels.split(source, value).get(axis) for value in counted
            }
            return [digit for digit in digits if digit is not None] if len(digits) == 1 else []
        shared = list(plan.values(scope[0], axis))
        for entry in scope[1:]:
            own = () if plan.variable(entry, axis) else plan.values(entry, axis)
            if not (shared := [value for value in shared if value in own]):
                break
        return shared

    def _total_spots(
        self, grid: Grid, flaw: Flaw, entry: Entry, rows: Sequence[int], columns: Sequence[int]
    ) -> list[Spot]:
        """The totals that count just what the rule counts, such as a day's nights."""
        field = self.layout.show[0]
        if entry.variables.get(field) not in flaw.scope:
            return []
        sizes = {self.plan.labels.text(field, value): size for value, size in flaw.counted.items()}

        def places(totals: Sequence[Total], first: int) -> list[int]:
            return [place for place, total in enumerate(totals, first) if total.sizes == sizes][:1]

        return [
            *product(rows, places(grid.row_totals, len(self.columns))),
            *product(places(grid.column_totals, len(self.rows)), columns),
        ]

    def _slot_spots(self, flaw: Flaw, scope: Sequence[Entry]) -> Iterator[Spot]:
        """An agenda's slots are values of the role that its starts have."""
        labels, layout = self.plan.labels, self.layout
        roles = (role for role, name in scope[0].variables.items() if role != DURATION and name in flaw.scope)
        time = next(roles, None) if flaw.slots else None
        if time is None:
            return
        axes = [(layout.rows, self.rows), (layout.columns, self.columns)]
        shared = {axis: self._shared(axis, scope, flaw) for axis, _ in axes}
        for slot in flaw.slots:
            fields = {time: slot, **(labels.split(time, slot) if time in labels.parts else {})}
            along = [
                _places(places, [fields[axis]] if axis in fields else shared[axis]) for axis, places in axes
            ]
            yield from product(along[0], along[1] if layout.columns else [0])


def _places(places: dict[Value | None, int], values: Sequence[Value]) -> list[int]:
    return [places[value] for value in values if value in places]


def _note(grid: Grid, flaw: Flaw) -> Note:
    """One flaw is marked at a time, so if the grid has it already, it is the last."""
    if not grid.notes or grid.notes[-1].text is not flaw.text:
        grid.notes.append(Note(len(grid.notes) + 1, flaw.kind, flaw.text))
    return grid.notes[-1]


def _attach(notes: dict[Place, list[Note]], place: Place, note: Note) -> None:
    if note not in notes.setdefault(place, [])[-1:]:
        notes[place].append(note)
