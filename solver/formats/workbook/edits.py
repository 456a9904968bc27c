"""A three-way merge of an edited workbook: whatever differs from the export, on any sheet, is an edit."""

from collections.abc import Mapping, Sequence

from solver.formats.plan_table import Reading
from solver.model.base import Assignment, Value
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.retyping import as_stored
from solver.model.wording import show
from solver.views.naming import Naming
from solver.views.plan import Plan

Values = dict[str, Value | None]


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
        for where, variable, value, cell in readings:
            if not self._is_as_exported(variable, cell):
                self.make(where, {variable: value})
        listed = {reading.variable for reading in readings}
        if not listed.isdisjoint(self.plan.entries_with):
            for entry in self.plan.entries:
                own = [name for name in entry.variables.values() if name not in entry.borrowed]
                if listed.isdisjoint(own):
                    self.make("the list, which has no row for it", dict.fromkeys(own))

    def _is_as_exported(self, variable: str, cell: str | None) -> bool:
        """Two values may look the same in a cell, and a blank one looks like none."""
        if cell is None or variable not in self.exported:
            return False
        return cell == as_stored(self.naming.value(variable, self.exported[variable]))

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
