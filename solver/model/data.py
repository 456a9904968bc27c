"""Reads `data`: the constant lists and objects of integers that expressions look up."""

from collections.abc import Mapping
from typing import Any

from solver.model.audit import Audit, Path
from solver.model.base import clean_text
from solver.model.expression.tokens import RESERVED_WORDS, is_bare_name
from solver.model.fields import read_integer, read_value
from solver.model.wording import show


def read_tables(given: Any, audit: Audit) -> dict[str, Any]:
    """A plain copy. A faulty entry is reported and becomes 0, so that it causes no further mistakes."""
    if not isinstance(given, Mapping):
        audit.refuse(f'expected an object such as {{"seats": [120, 40]}}, not {show(given)}')
        return {}
    tables: dict[str, Any] = _read(given, audit, ())
    for name in tables:
        if "[" in name or name in RESERVED_WORDS or not is_bare_name(name):
            audit.refuse(
                f"an expression could not use the name {show(name)}; use letters, digits and underscores, "
                "begin with a letter, and avoid the names of functions",
                name,
            )
    return tables


def _read(given: Any, audit: Audit, path: Path) -> Any:
    if len(path) > audit.limits.max_nesting:
        audit.refuse(f"the data nests too deep: {audit.limits.describe('max_nesting')}", path[0])
        return 0
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, Mapping):
        return _read_object(given, audit, path)
    if isinstance(given, list | tuple):
        limit = audit.limits.max_integer
        if set(map(type, given)) == {int} and min(given) >= -limit and max(given) <= limit:
            return list(given)
        return [_read(item, audit, (*path, index)) for index, item in enumerate(given)]
    try:
        number = read_integer(given, "an integer, a list or an object")
    except ValueError as error:
        audit.refuse(str(error), *path)
        return 0
    audit.within_limit(number, *path)
    return number


def _read_object(given: Mapping[Any, Any], audit: Audit, path: Path) -> dict[str, Any]:
    table = {}
    for key, item in given.items():
        try:
            # JSON has only strings for keys, but Python callers will write integers.
            text = clean_text(key) if isinstance(key, str) else str(read_value(key))
        except ValueError as error:
            audit.refuse(f"as a key: {error}", *path)
            continue
        if text in table:
            audit.refuse(f"the key {show(text)} is given twice, in two spellings", *path, key)
        table[text] = _read(item, audit, (*path, key))
    return table
