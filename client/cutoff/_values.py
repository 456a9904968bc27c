"""Python's values, and those of NumPy or a spreadsheet reader, as the integers and strings of an instance."""

import json
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import Any, TypeGuard
from unicodedata import normalize

from cutoff._errors import refusal

Value = int | str

_SHORT = reprlib.Repr()
_SHORT.maxother = _SHORT.maxstring = 80
show = _SHORT.repr


def text(given: object, what: str) -> str:
    """In Unicode's composed form, as results spell it."""
    if not isinstance(given, str):
        raise refusal(f"{what} must be a string, not {show(given)}")
    return normalize("NFC", str.__str__(given))


def integer(given: Any, what: str) -> int:
    if type(given) is int:
        return given
    if isinstance(given, str):
        hint = "; read it with int()" if given.strip().lstrip("+-").isdecimal() else ""
        raise refusal(f"{what} must be an integer, not the string {show(given)}{hint}")
    try:
        if int(given) == given:
            return int(given)
    except (TypeError, ValueError, OverflowError):
        pass
    hint = "; count in a smaller unit, such as minutes or cents" if isinstance(given, Real) else ""
    raise refusal(f"{what} must be an integer, not {show(given)}{hint}")


def value(given: object, what: str = "a value") -> Value:
    return text(given, what) if isinstance(given, str) else integer(given, f"{what} that is not a string")


def is_collection(given: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes)


def listed(given: object, what: str) -> list[Any]:
    """The items in order. A set of values is sorted, or the instance would differ from run to run."""
    if not is_collection(given):
        raise refusal(f"{what} must be a list, not {show(given)}")
    return sorted(given, key=_by_value) if isinstance(given, set | frozenset) else list(given)


def _by_value(item: object) -> tuple[int, str]:
    return (item, "") if isinstance(item, int) else (0, repr(item))


def values(given: object, what: str = "a value") -> list[Value]:
    """One value, or several."""
    return [value(item, what) for item in (listed(given, what) if is_collection(given) else [given])]


def flatten(given: object) -> Iterator[Any]:
    """The leaves of nested lists and arrays. A dict stands for its values."""
    if not is_collection(given):
        yield given
        return
    for item in given.values() if isinstance(given, Mapping) else listed(given, "it"):
        yield from flatten(item)


def json_copy(given: object, what: str) -> Any:
    """A copy that holds only what JSON can, so that later changes to the original do not reach it."""
    if given is None:
        return None
    try:
        return json.loads(json.dumps(given, allow_nan=False, default=_as_builtin))
    except (TypeError, ValueError) as error:
        raise refusal(f"{what} cannot be written as JSON: {error}") from None


def _as_builtin(given: Any) -> Any:
    if isinstance(given, Real):
        return int(given) if isinstance(given, Integral) else float(given)
    if isinstance(given, Mapping):
        return dict(given)
    raise TypeError(f"it holds {show(given)}")
