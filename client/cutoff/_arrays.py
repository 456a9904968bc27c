"""Arrays of variables."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from cutoff._errors import misuse, refusal
from cutoff._expressions import Expression, Operation, Variable, element, rank
from cutoff._values import Value, flatten, integer, is_collection, listed, show, value


def _each(apply: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[Array, object], Array]:
    def method(array: Array, other: object) -> Array:
        return array._combine((lambda mine, theirs: apply(theirs, mine)) if reflected else apply, other)

    return method


class Array:
    """Variables or expressions along one or more axes. Operators apply to each item, as in NumPy.

    `x["Ann", 3]` or `x["Ann"][3]` is an item, `x["Ann"]` a row and `x[:, 3]` a column. Slices go by position.
    """

    __slots__ = ("_items", "_positions")
    __array_ufunc__ = None

    def __init__(self, items: list[Any], positions: Mapping[Hashable, int] | None = None) -> None:
        self._items = items
        self._positions = positions  # of each key; None on an axis that counts from 0

    @property
    def flat(self) -> list[Any]:
        """All the items, row by row."""
        return list(flatten(self))

    def sum(self) -> Expression:
        """The sum of all the items."""
        return Operation("+", tuple(self.flat))

    def is_in(self, choices: Iterable[Value]) -> Array:
        """For each item, whether its value is one of these constants."""
        kept = listed(choices, "the choices") if is_collection(choices) else choices
        return self._map(lambda item: item.is_in(kept))

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __reversed__(self) -> Iterator[Any]:
        return iter(self._items[::-1])

    def __repr__(self) -> str:
        return f"Array({show(self._items)})"

    def __getitem__(self, subscript: Any) -> Any:
        if not isinstance(subscript, tuple) or self._has_key(subscript):
            subscript = (subscript,)
        first, rest = subscript[0], subscript[1:]
        if rest and self._items and not isinstance(self._items[0], Array):
            raise refusal(f"{show(subscript)} has more subscripts than the array has axes")
        if isinstance(first, slice):
            part = self._slice(first)
            return part._map(lambda row: row[rest]) if rest else part
        if isinstance(first, Expression):
            return self._choose(first, [row[rest] for row in self._items] if rest else self._items)
        item = self._items[self._position(first)]
        return item[rest] if rest else item

    def _has_key(self, key: Any) -> bool:
        try:
            return self._positions is not None and key in self._positions
        except TypeError:  # it holds a slice or an expression
            return False

    def _position(self, key: Any) -> int:
        if self._positions is None:
            index = integer(key, "an index")
            if not -len(self) <= index < len(self):
                raise refusal(f"index {index} is outside an axis of length {len(self)}")
            return index
        if not self._has_key(key):
            raise refusal(f"the array has no {show(key)} on this axis, only {show(list(self._positions))}")
        return self._positions[key]

    def _slice(self, part: slice) -> Array:
        if part == slice(None):
            return self
        if self._positions is None:
            return Array(self._items[part])
        return Array(self._items[part], {key: at for at, key in enumerate(list(self._positions)[part])})

    def _choose(self, index: Expression, items: list[Any]) -> Any:
        if items and isinstance(items[0], Array):
            columns = [self._choose(index, list(column)) for column in zip(*items, strict=True)]
            return Array(columns, items[0]._positions)
        if self._positions is None:
            return element(items, index)
        if isinstance(index, Variable) and all(key in self._positions for key in index.domain):
            return element([items[self._positions[key]] for key in index.domain], rank(index))
        # The position of the key that the index equals, or -1.
        return element(
            items, sum((at + 1) * (index == value(key)) for key, at in self._positions.items()) - 1
        )

    def _map(self, apply: Callable[[Any], Any]) -> Array:
        return Array(list(map(apply, self._items)), self._positions)

    def _combine(self, apply: Callable[[Any, Any], Any], other: object) -> Array:
        if not is_collection(other):
            return self._map(lambda item: apply(item, other))
        if isinstance(other, Mapping):
            keys = range(len(self)) if self._positions is None else self._positions
            if missing := [key for key in keys if key not in other]:
                raise refusal(f"the dict has no entry for {show(missing)}")
            other = [other[key] for key in keys]
        others = list(other)
        if len(others) != len(self):
            raise refusal(f"an array of {len(self)} items cannot be paired with {len(others)}")
        if others and isinstance(self._items[0], Array) != is_collection(others[0]):
            raise refusal("the two sides have different numbers of axes; take a row at a time")
        return Array(list(map(apply, self._items, others)), self._positions)

    def __neg__(self) -> Array:
        return self._map(operator.neg)

    def __abs__(self) -> Array:
        return self._map(abs)

    def __invert__(self) -> Array:
        return self._map(operator.invert)

    def __bool__(self) -> bool:
        raise misuse("an array is neither true nor false; use model.add, all_of, any_of or len")

    __add__, __radd__ = _each(operator.add), _each(operator.add, reflected=True)
    __sub__, __rsub__ = _each(operator.sub), _each(operator.sub, reflected=True)
    __mul__, __rmul__ = _each(operator.mul), _each(operator.mul, reflected=True)
    __floordiv__, __rfloordiv__ = _each(operator.floordiv), _each(operator.floordiv, reflected=True)
    __mod__, __rmod__ = _each(operator.mod), _each(operator.mod, reflected=True)
    __truediv__, __pow__ = _each(operator.truediv), _each(operator.pow)
    __and__ = __rand__ = _each(operator.and_)
    __or__ = __ror__ = _each(operator.or_)
    __xor__ = __rxor__ = _each(operator.xor)
    __lt__, __le__ = _each(operator.lt), _each(operator.le)
    __gt__, __ge__ = _each(operator.gt), _each(operator.ge)
    __eq__, __ne__ = _each(operator.eq), _each(operator.ne)  # type: ignore[assignment]


def build_array(axes: Sequence[object], make: Callable[..., object]) -> Array:
    """Calls `make` with the keys of each item. An axis is a length, or a list of keys."""
    positions = [_read_axis(axis) for axis in axes]

    def build(keys: tuple[Hashable, ...]) -> Any:
        if len(keys) == len(positions):
            return make(*keys)
        axis = positions[len(keys)]
        return Array([build((*keys, key)) for key in axis], None if isinstance(axis, range) else axis)

    array: Array = build(())
    return array


def _read_axis(axis: object) -> range | dict[Hashable, int]:
    if not is_collection(axis):
        if isinstance(axis, str) or (length := integer(axis, "the length of an axis")) < 0:
            raise refusal(f'an axis is a length or a list of keys, such as ["Ann", "Ben"], not {show(axis)}')
        return range(length)
    if isinstance(axis, range) and axis == range(len(axis)):
        return axis
    positions: dict[Hashable, int] = {}
    for key in listed(axis, "an axis"):
        if not isinstance(key, Hashable):
            raise refusal(f"{show(key)} cannot be a key; several axes go in a tuple, as in (nurses, days)")
        if key in positions:
            raise refusal(f"the key {show(key)} occurs twice on one axis")
        positions[key] = len(positions)
    return positions
