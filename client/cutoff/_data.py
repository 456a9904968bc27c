"""Constant data that a variable can index."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from cutoff._arrays import Array
from cutoff._errors import refusal
from cutoff._evaluate import entry
from cutoff._expressions import Expression, Operation, operand
from cutoff._values import flatten, integer, is_collection, show, value

if TYPE_CHECKING:
    from cutoff._model import Model


class Data:
    """Integers in nested lists and dicts. With all its subscripts it is an expression: `distance[a, b]`."""

    __iter__ = None  # or Python would iterate by indexing

    def __init__(self, model: Model, name: str, entries: object) -> None:
        if not is_collection(entries):
            raise refusal(f"data is a list or a dict of integers, not {show(entries)}")
        self._model = model
        self._name = name
        self._entries = _read(entries, name)
        self._is_condition = all(item in (0, 1) for item in flatten(self._entries))
        self._depth = 0
        level = [self._entries]
        while level and not all(isinstance(item, int) for item in level):
            if any(isinstance(item, int) for item in level):
                raise refusal(f"the integers in {name} must all be nested equally deep")
            self._depth += 1
            level = [part for item in level for part in (item.values() if isinstance(item, dict) else item)]

    def __getitem__(self, subscript: Any) -> Any:
        return _Subscripted(self, ())[subscript]

    def __repr__(self) -> str:
        return self._name


def _read(given: Any, place: str) -> Any:
    if hasattr(given, "items"):  # a dict, or a pandas Series
        return {str(value(key, "a key")): _read(item, f"{place}[{key!r}]") for key, item in given.items()}
    if is_collection(given):
        return [item if type(item) is int else _read(item, f"{place}[{at}]") for at, item in enumerate(given)]
    return integer(given, place)


class _Subscripted:
    """Data with some of its subscripts."""

    __iter__ = None

    def __init__(self, data: Data, keys: tuple[Any, ...]) -> None:
        self._data = data
        self._keys = keys

    def __repr__(self) -> str:
        return self._data._name + "".join(f"[{key!r}]" for key in self._keys) + " (it lacks a subscript)"

    def __getitem__(self, subscript: Any) -> Any:
        if isinstance(subscript, Array):
            return subscript._map(self.__getitem__)
        data, given = self._data, subscript if isinstance(subscript, tuple) else (subscript,)
        keys: tuple[Any, ...] = self._keys + tuple(map(operand, given))
        if len(keys) > data._depth:
            raise refusal(f"{data!r} is nested {data._depth} deep, and cannot take {len(keys)} subscripts")
        if len(keys) < data._depth:
            return _Subscripted(data, keys)
        if any(isinstance(key, Expression) for key in keys):
            return Operation("lookup", (data, *keys), data._is_condition)
        found = data._entries
        try:
            for key in keys:
                found = entry(found, key)
        except LookupError:
            raise refusal(f"{data!r} has no entry at {show(list(keys))}") from None
        return found
