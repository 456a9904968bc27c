"""From the text of a spreadsheet's cells to an instance's names and values."""

from functools import cached_property

from solver.model.base import Value, normalise
from solver.model.display.entries import Entry, find_entries
from solver.model.display.labels import Labels
from solver.model.instance import Instance
from solver.model.retyping import Words, numbers, words_of

LARGEST_READ = 2**63 - 1
# Labels in parts multiply. Past this many, only the parts are read.
MOST_LABELS_READ = 100_000


class CellReader:
    """What cannot be matched comes back as it was written, for the check to name."""

    def __init__(self, instance: Instance, day_first: bool | None = None) -> None:
        self.instance, self.domains, self.day_first = instance, instance.domains, day_first
        self.labels = Labels(instance.labels)
        self._labelled: dict[str, tuple[Words, dict[str, Value]]] = {}

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return {entry.name: entry for entry in find_entries(self.instance.variables)}

    @cached_property
    def _names(self) -> Words:
        return Words(self.domains)

    @cached_property
    def _entry_names(self) -> Words:
        return Words(self.entries)

    @cached_property
    def _labelled_roles(self) -> dict[str, str]:
        entries = self.entries.values() if self.instance.labels else ()
        return {name: role for e in entries for role, name in e.variables.items() if self.labels.covers(role)}

    def variable(self, cell: str) -> str:
        return cell if cell in self.domains else self._names.find(cell) or normalise(cell).strip()

    def entry(self, cell: str) -> Entry | None:
        return self.entries.get(cell) or self.entries.get(self._entry_names.find(cell) or "")

    def value(self, name: str, cell: str, labels_first: bool = False) -> Value:
        """Text has no types, so the variable's domain decides whether 3 is a number or a string."""
        plain = self._plain_value(name, cell)
        role = self._labelled_roles.get(name)
        if role is None or (not labels_first and self.allows(name, plain)):
            return plain
        labelled = self.labelled(role, cell)
        if labelled is None:
            return plain
        return str(labelled) if self._takes_strings(name) else labelled

    def allows(self, name: str, value: Value) -> bool:
        return isinstance(value, str) == self._takes_strings(name) and value in self.domains.get(name, ())

    def labelled(self, field: str, cell: str) -> Value | None:
        """The value that has this label."""
        if field not in self._labelled:
            values = self.labels.values(field) if self.labels.size(field) <= MOST_LABELS_READ else ()
            by_label = {self.labels.text(field, value): value for value in values}
            self._labelled[field] = Words(by_label), by_label
        words, by_label = self._labelled[field]
        return by_label.get(words.find(cell, self.day_first) or "")

    def _takes_strings(self, name: str) -> bool:
        domain = self.domains.get(name)
        return bool(domain and isinstance(domain[0], str))

    def _plain_value(self, name: str, cell: str) -> Value:
        domain = self.domains.get(name, ())
        if self._takes_strings(name):
            assert isinstance(domain, tuple)
            found = cell if cell in domain else words_of(domain).find(cell, self.day_first)
            return normalise(cell).strip() if found is None else found
        if cell.isascii() and cell.isdecimal() and len(cell) < 19:
            return int(cell)
        whole = [int(n) for n in numbers(cell) if n == n.to_integral_value() and abs(n) <= LARGEST_READ]
        fitting = [number for number in whole if number in domain] or whole
        return fitting[0] if len(fitting) == 1 else normalise(cell).strip()
