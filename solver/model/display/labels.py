"""Labels: the words that people read in place of a field's values."""

import re
from collections.abc import Iterable
from math import prod
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from solver.model.base import Value, clean_text
from solver.model.display.tags import read_field, read_small_value
from solver.model.errors import InputError, pointer_to
from solver.model.fields import WrittenAs
from solver.model.retyping import folded
from solver.model.wording import show

Declared = dict[str, list[str] | dict[str, str] | dict[str, list[str]]]

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
FORMS = (
    'a list like ["Hall", "Lab"], an object like {"1": "Hall"}, or parts like {"day": [...], "period": [...]}'
)


class Labels:
    """Look-ups in an instance's `labels`.

    A field that is labelled in parts is a mixed-radix number: with 6 periods, time 7 is day 1 and period 1.
    """

    def __init__(self, declared: Declared | None) -> None:
        self.parts: dict[str, list[str]] = {}
        self.whole: dict[str, str] = {}
        self._texts: dict[str, dict[Value, str]] = {}
        for field, labels in (declared or {}).items():
            if isinstance(labels, list):
                self._texts[field] = dict(enumerate(labels))
                continue
            for key, label in labels.items():
                if isinstance(label, list):
                    self.parts.setdefault(field, []).append(key)
                    self.whole[key] = field
                    self._texts[key] = dict(enumerate(label))
                else:
                    self._texts.setdefault(field, {})[int(key) if INTEGER.fullmatch(key) else key] = label

    def covers(self, field: str) -> bool:
        return field in self._texts or field in self.parts

    def size(self, field: str) -> int:
        return prod(len(self._texts.get(part, ())) for part in self.parts.get(field, [field]))

    def values(self, field: str) -> Iterable[Value]:
        """The values that have a label, in order."""
        return range(self.size(field)) if field in self.parts else self._texts.get(field, {})

    def text(self, field: str, value: Value) -> str:
        if field in self.parts and (digits := self.split(field, value)):
            return " ".join(self._texts[part][digit] for part, digit in digits.items())
        texts = self._texts.get(field, {})
        if isinstance(value, str) and INTEGER.fullmatch(value):
            return texts.get(int(value), value)
        return texts.get(value, str(value))

    def split(self, field: str, value: Value) -> dict[str, int]:
        """The value of each part; nothing if the labels do not reach this value."""
        if not isinstance(value, int) or not 0 <= value < self.size(field):
            return {}
        digits = {}
        for part in reversed(self.parts[field]):
            value, digits[part] = divmod(value, self.size(part))
        return dict(reversed(digits.items()))

    def join(self, field: str, digits: dict[str, int]) -> int:
        value = 0
        for part in self.parts[field]:
            value = value * self.size(part) + digits[part]
        return value


def _read_labels(given: Any) -> Declared:
    if not isinstance(given, dict):
        raise ValueError(f'expected an object like {{"room": ["Hall", "Lab"]}}, not {show(given)}')
    declared: Declared = {}
    taken = set(given)
    for field, labels in given.items():
        at = pointer_to(field)
        if isinstance(labels, dict) and any(isinstance(part, list | tuple) for part in labels.values()):
            for part in taken.intersection(labels):
                raise InputError.at(at + pointer_to(part), f"{show(part)} is labelled twice; rename one")
            taken.update(labels)
            declared[_field(field, at)] = {
                _field(part, at + pointer_to(part)): _read_list(texts, at + pointer_to(part))
                for part, texts in labels.items()
            }
        elif isinstance(labels, dict):
            texts = _read_texts(labels.items(), at)
            declared[_field(field, at)] = {clean_text(str(key)): text for key, text in texts.items()}
        else:
            declared[_field(field, at)] = _read_list(labels, at, FORMS)
    return declared


def _field(given: object, at: str) -> str:
    try:
        return read_field(given)
    except ValueError as error:
        raise InputError.at(at, str(error)) from None


def _read_list(given: object, at: str, expected: str = "a list of labels") -> list[str]:
    if not isinstance(given, list | tuple):
        raise InputError.at(at, f"expected {expected}, not {show(given)}")
    if not given:
        raise InputError.at(at, "this list is empty; give a label for each value, from 0")
    return list(_read_texts(enumerate(given), at).values())


def _read_texts(pairs: Iterable[tuple[Any, object]], at: str) -> dict[Any, str]:
    """Labels must differ, since a plan that people have edited is read back by them."""
    texts: dict[Any, str] = {}
    owners: dict[str, Any] = {}
    for key, given in pairs:
        try:
            text = str(read_small_value(given))
            if not text.strip():
                raise ValueError('a label cannot be blank; to hide a value, make it a view\'s "empty"')
            if folded(text) in owners:
                raise ValueError(f"{show(text)} also labels {owners[folded(text)]}; give each value its own")
        except ValueError as error:
            raise InputError.at(at + pointer_to(key), str(error)) from None
        texts[key], owners[folded(text)] = text, key
    return texts


DeclaredLabels = Annotated[
    Declared,
    PlainValidator(_read_labels),
    PlainSerializer(dict, return_type=Any),
    WrittenAs(dict[str, list[str | int] | dict[str, str | int] | dict[str, list[str | int]]]),
]
