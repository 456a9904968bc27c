"""From the words of a line in a grid to the values that an entry has if it is that line."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from solver.formats.cells import CellReader
from solver.formats.workbook.edits import Values
from solver.formats.workbook.lines import BETWEEN_FIELDS, OPEN
from solver.model.base import Value
from solver.model.display.entries import Entry
from solver.model.display.tags import NAME
from solver.model.retyping import Words
from solver.views.grids import Layout
from solver.views.plan import Plan

TYPED_SEPARATOR = re.compile(r"[,;/]")


class LineReader:
    """A word is looked up among all that its field can show, so that `E` is never taken for `e`."""

    def __init__(self, plan: Plan, reader: CellReader, layout: Layout) -> None:
        self.plan, self.reader, self.layout = plan, reader, layout
        self._values = {field: plan.by_label(field) for field in {*layout.show, NAME}}
        self._words = {
            field: Words([*values, *filter(None, (plan.text(entry, field) for entry in plan.entries))])
            for field, values in self._values.items()
        }
        self._word = cache(lambda field, piece: self._words[field].find(piece, reader.day_first))
        self._pieces = cache(lambda text: list(_ways_to_split(text)))
        self._facts = cache(self._facts_of)
        self._named = cache(self._entries_named)
        self._by_word: dict[tuple[str, str | None], list[Entry]] = {}
        for entry in plan.entries:
            for field, words in (self._facts(entry)[0] | {NAME: {entry.name}}).items():
                for word in words:
                    self._by_word.setdefault((field, word), []).append(entry)

    def is_known(self, text: str) -> bool:
        """Whether any part of it is a word of a field that is shown."""
        pieces = (piece for pieces in self._pieces(text) for piece in pieces)
        return any(self._word(field, piece) is not None for piece in pieces for field in self.layout.show)

    def empty_roles(self, entry: Entry) -> list[str]:
        empty, assignment = self.layout.view.empty, self.plan.assignment
        return [r for r, name in entry.variables.items() if name in assignment and assignment[name] == empty]

    def read(self, entry: Entry, text: str, position: dict[str, Value]) -> Values | None:
        """None if the entry cannot be this line."""
        fields = self.fields(entry, text)
        if fields is None:
            text = text.strip()
            is_open = text.endswith(OPEN) and self.fields(entry, text.removesuffix(OPEN)) is not None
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
            elif old is None or role in self.empty_roles(entry):
                others = [value for value in self.plan.domains[name][:3] if value != self.layout.view.empty]
                if len(others) == 1:
                    values[name] = others[0]
                elif old is not None:
                    return None
        return values

    def fields(self, entry: Entry, text: str) -> dict[str, Value] | None:
        """What the line says of the fields that the entry's variables decide; None if it is not about it."""
        if self._facts(entry)[0] and entry not in self._named(text):
            return None
        for pieces in self._pieces(text):
            if (fields := self._match(entry, pieces)) is not None:
                return fields
        return None

    def _entries_named(self, text: str) -> set[Entry]:
        """Those with a tag or a name that the line has. It spares trying each lesson of a school."""
        pieces = {piece for pieces in self._pieces(text) for piece in pieces}
        words = ((field, self._word(field, piece)) for field in self._words for piece in pieces)
        return {entry for word in words for entry in self._by_word.get(word, ())}

    def _facts_of(self, entry: Entry) -> tuple[dict[str, set[str]], list[str]]:
        """The words for each tag that is shown, and the fields that are left to its variables."""
        plan = self.plan
        open_fields = [field for field in self.layout.show if plan.variable(entry, field)]
        facts = {
            field: {plan.text(entry, field), *(plan.labels.text(field, value) for value in values)}
            for field in self.layout.show
            if field not in open_fields and (values := plan.values(entry, field))
        }
        return facts, open_fields

    def _match(self, entry: Entry, pieces: Sequence[str]) -> dict[str, Value] | None:
        """Each piece must be one of the entry's tags, or a value for one of its variables."""
        facts, open_fields = self._facts(entry)
        fields: dict[str, Value] = {}
        named: set[str] = set()
        for piece in pieces:
            tags = [field for field, words in facts.items() if self._word(field, piece) in words]
            if fresh := [field for field in tags if field not in named]:
                named.add(fresh[0])
            elif found := self._value(entry, [f for f in open_fields if f not in fields], piece):
                fields[found[0]] = found[1]
            elif tags or self._word(NAME, piece) == entry.name:
                named.add(NAME)
            else:
                return None
        return fields if named or not facts else None

    def _value(self, entry: Entry, fields: Sequence[str], piece: str) -> tuple[str, Value] | None:
        """A value that only other entries may take is passed on, for the check to name."""
        for field in fields:
            value: Value | None
            if name := entry.variables.get(field):
                if self.reader.allows(name, value := self.reader.value(name, piece, labels_first=True)):
                    return field, value
                if value in self.plan.ranks(field):
                    return field, value
            if (word := self._word(field, piece)) in self._values[field]:
                return field, self._values[field][word]
        return None


def _ways_to_split(text: str) -> Iterator[list[str]]:
    """A name may itself hold a separator, so the line is first tried whole."""
    dot = BETWEEN_FIELDS.strip()
    ways = ([text], text.split(BETWEEN_FIELDS), text.split(dot), TYPED_SEPARATOR.split(text))
    for pieces in dict.fromkeys(map(tuple, ways)):
        yield [piece for piece in pieces if piece.strip()]
