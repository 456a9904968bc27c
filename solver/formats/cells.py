"""From the text of a spreadsheet's cells to an instance's names and values."""

from functools import cached_property

from solver.model.base import Value, normalise
from solver.model.display.entries import Entry
from solver.model.display.labels import Labels
from solver.model.instance import Instance
from solver.model.retyping import Words, folded, is_dash, numbers, words_of
from solver.views.plan import Plan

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
    def blank_plan(self) -> Plan:
        return Plan(self.instance, {})

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return {entry.name: entry for entry in self.blank_plan.entries}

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

    @cached_property
    def _roles(self) -> dict[str, str | None]:
        return {variable.name: variable.role for variable in self.instance.variables}

    @cached_property
    def _strings(self) -> set[tuple[str | None, Value]]:
        """Each string that some variable may take, with that variable's role."""
        domains = {
            (role, self.domains[name]) for name, role in self._roles.items() if self._takes_strings(name)
        }
        return {(role, value) for role, domain in domains for value in domain}

    def variable(self, cell: str) -> str:
        return cell if cell in self.domains else self._names.find(cell) or normalise(cell).strip()

    def entry(self, cell: str) -> Entry | None:
        return self.entries.get(cell) or self.entries.get(self._entry_names.find(cell) or "")

    def value(self, name: str, cell: str, labels_first: bool = False) -> Value:
        """Text has no types, so the variable's domain decides whether 3 is a number or a string."""
        value = self._labelled_value(name, cell, labels_first)
        if self.allows(name, value) or not is_dash(cell) or (empty := self.empty_value(name)) is None:
            return value
        return empty

    def empty_value(self, name: str) -> Value | None:
        """The value of this variable that a view calls empty, such as "off"."""
        empties = {
            v.empty for v in self.instance.views or () if v.empty is not None and self.allows(name, v.empty)
        }
        return empties.pop() if len(empties) == 1 else None

    def _labelled_value(self, name: str, cell: str, labels_first: bool) -> Value:
        plain = self._plain_value(name, cell)
        role = self._labelled_roles.get(name)
        if role is None:
            return plain
        if self.allows(name, plain) and (not labels_first or self.labels.text(role, plain) == cell):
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
            if cell in domain:
                return cell
            found, written = words_of(domain).find(cell, self.day_first), normalise(cell).strip()
            # Where some people work the shift `E` and others `e`, the one is no slip for the other.
            if found is None or (
                folded(found) == folded(cell) and (self._roles[name], written) in self._strings
            ):
                return written
            return found
        if cell.isascii() and cell.isdecimal() and len(cell) < 19:
            return int(cell)
        whole = [int(n) for n in numbers(cell) if n == n.to_integral_value() and abs(n) <= LARGEST_READ]
        fitting = [number for number in whole if number in domain] or whole
        return fitting[0] if len(fitting) == 1 else normalise(cell).strip()
