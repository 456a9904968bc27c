"""Look-ups in constant tables."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from solver.model.base import Value


class MissError(ArithmeticError):
    """A look-up found no entry. Like division by zero, that leaves an expression without a value."""


class Lookup:
    """Nested lists and dicts of integers, all at one depth. It is compared and hashed by identity.

    A dict's keys are integers or strings, as its subscript gives them. `low` and `high` bound the entries.
    """

    __slots__ = ("__weakref__", "_covered", "entries", "high", "low", "name")

    def __init__(self, name: str, entries: Any, depth: int) -> None:
        self.name, self.entries = name, entries
        level = [entries]
        for _ in range(depth):
            level = [item for table in level for item in items_of(table)]
        self.low: int = min(level, default=0)
        self.high: int = max(level, default=0)
        self._covered: dict[tuple[Collection[Value], ...], bool] = {}

    def get(self, keys: Iterable[Any]) -> int | None:
        """The entry under these keys, one for each level; None for a miss."""
        found = self.entries
        for key in keys:
            if (found := item_at(found, key)) is None:
                return None
        entry: int = found
        return entry

    def covers(self, keys: Sequence[Collection[Value]]) -> bool:
        """Whether there is an entry for every choice of one key from each collection."""
        choices = tuple(keys)
        if choices not in self._covered:
            self._covered[choices] = _covers(self.entries, choices)
        return self._covered[choices]


def item_at(table: Any, key: Any) -> Any:
    if type(table) is dict:
        return table.get(key)
    return table[key] if 0 <= key < len(table) else None


def items_of(table: Any) -> Iterable[Any]:
    return table.values() if type(table) is dict else table


def _covers(entries: Any, choices: Sequence[Collection[Value]]) -> bool:
    level = [entries]
    for keys in choices:
        if isinstance(keys, range) and any(keys[len(table) :] for table in level):
            return False
        level = [item_at(table, key) for table in level for key in keys]
        if None in level:
            return False
    return True
