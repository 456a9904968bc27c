"""A job's labels: names with text values, to find it by."""

import re

from solver.model.base import clean_text, normalise
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.wording import show
from store.jobs import Labels

MOST_LABELS = 32
LONGEST_VALUE = 255
NAME = re.compile(r"\w[\w./:-]{0,62}")


def read_labels(given: object) -> Labels:
    """From an object, a list of `name=value`, or those separated by commas, as in a query string."""
    if isinstance(given, str):
        given = [part for part in given.split(",") if part.strip()]
    if isinstance(given, list) and all(isinstance(entry, str) for entry in given):
        pairs = [(name.strip(), value.strip()) for name, _, value in (each.partition("=") for each in given)]
    elif isinstance(given, dict):
        pairs = list(given.items())
    else:
        raise InputError.at("", f'expected an object like {{"term": "spring"}}, not {show(given)}')
    if len(pairs) > MOST_LABELS:
        raise InputError.at("", f"{len(pairs):,} labels are too many; the limit is {MOST_LABELS}")
    labels: Labels = {}
    mistakes = []
    for name, value in pairs:
        try:
            if labels.setdefault(read_name(name), read_value(value)) != read_value(value):
                raise ValueError("a label has one value, and this one is given two")
        except ValueError as error:
            mistakes.append(Mistake(pointer_to(name) if isinstance(given, dict) else "", str(error)))
    if mistakes:
        raise InputError(mistakes[:MAX_MISTAKES])
    return labels


def read_name(name: str) -> str:
    if not NAME.fullmatch(normalise(name)):
        raise ValueError(f"a label's name is 1 to 63 letters, digits or _ . / : -, not {show(name)}")
    return normalise(name)


def read_value(value: object) -> str:
    if isinstance(value, int):
        return str(value).lower()
    if not isinstance(value, str):
        raise ValueError(f"a label's value is text or a whole number, not {show(value)}")
    if len(value) > LONGEST_VALUE:
        raise ValueError(f"a label's value has at most {LONGEST_VALUE} characters, not {len(value):,}")
    return clean_text(value)


def read_label_filters(texts: list[str]) -> list[tuple[str, str | None]]:
    """Each is `name=value`, or `name` for any value."""
    if len(texts) > MOST_LABELS:
        raise InputError.at("/query/label", f"a job has at most {MOST_LABELS} labels; ask for fewer")
    try:
        return [
            (read_name(name.strip()), read_value(value) if equals else None)
            for name, equals, value in (text.partition("=") for text in texts)
        ]
    except ValueError as error:
        raise InputError.at("/query/label", str(error)) from None
