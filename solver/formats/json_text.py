"""Decode JSON at orjson's speed, and refuse what it would silently change."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import orjson

from solver.formats.json_mistakes import syntax_mistakes
from solver.formats.text import to_utf8
from solver.model import memory
from solver.model.collector import collector_paused
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.wording import show

MAX_DEPTH = 100
ORJSON_WRITE_DEPTH = 254
DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
# orjson rounds integers that leave 64 bits, and none of those has fewer digits than this.
LONG_NUMBER = b"0" * 19
# What decoding takes for each byte of JSON: for orjson's own buffers, and with the objects at their worst.
SCRATCH_BYTES_PER_BYTE = 14
MOST_BYTES_PER_BYTE = 60


def decode_json(content: bytes) -> Any:
    """Decode a JSON file in any usual encoding, packed or not. Raises InputError."""
    return parse_json(to_utf8(content))


def parse_json(utf8: bytes) -> Any:
    with collector_paused():
        if not memory.has_room_for(MOST_BYTES_PER_BYTE * len(utf8)):
            _rehearse(utf8)
        try:
            data = orjson.loads(utf8)
        except orjson.JSONDecodeError as error:
            if "depth" in error.msg or "recursion" in error.msg:
                raise _too_deep() from None
            raise InputError(syntax_mistakes(utf8.decode(), error.pos, error.msg)) from None
        if _may_have_lost_something(utf8, _write_within_depth(data)):
            _refuse_losses(utf8)
    return data


def _rehearse(utf8: bytes) -> None:
    """Raise MemoryError where orjson would crash: it does not check that it got the memory it asked for."""
    with suppress(ValueError, RecursionError):  # orjson will name these faults
        objects = json.loads(utf8)
        if not memory.has_room_for(SCRATCH_BYTES_PER_BYTE * len(utf8)):
            raise MemoryError
        del objects


def _write_within_depth(data: Any) -> bytes:
    """Write the data out again, wrapped so that orjson's own depth limit falls at ours."""
    for _ in range(ORJSON_WRITE_DEPTH - MAX_DEPTH):
        data = [data]
    try:
        return orjson.dumps(data)
    except orjson.JSONEncodeError:
        raise _too_deep() from None


def _too_deep() -> InputError:
    return InputError.at("", f"lists and objects are nested more than {MAX_DEPTH} deep, which is the limit")


def _may_have_lost_something(original: bytes, rewritten: bytes) -> bool:
    # A repeated key takes its colon with it. Only a colon written as an escape could hide that.
    return (
        original.count(b":") != rewritten.count(b":")
        or (b"\\" in original and (b"\\u003a" in original or b"\\u003A" in original))
        or LONG_NUMBER in original.translate(DIGITS_TO_ZERO)
    )


class _Repeats(dict[str, Any]):
    """An object in which these keys were written more than once."""

    times: dict[str, int]


def _read_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    repeats = _Repeats(members)
    repeats.times = {key: n for key, n in Counter(key for key, _ in pairs).items() if n > 1}
    return repeats


def _refuse_losses(utf8: bytes) -> None:
    try:
        written = json.loads(utf8, object_pairs_hook=_read_object)
    except RecursionError:
        # The deep part was under a repeated key, and so missing from what orjson kept.
        raise _too_deep() from None
    if mistakes := list(islice(_losses(written, ()), MAX_MISTAKES)):
        raise InputError(mistakes)


def _losses(value: Any, path: tuple[str | int, ...]) -> Iterator[Mistake]:
    if isinstance(value, int):
        if not _is_sound(value):
            yield Mistake(pointer_to(*path), f"{show(value)} does not fit in 64 bits; use a smaller integer")
    elif isinstance(value, dict | list) and not _is_sound(value):
        for key, times in value.times.items() if isinstance(value, _Repeats) else ():
            detail = f"duplicate key {show(key)}: it is given {times} times in one object; keep one"
            yield Mistake(pointer_to(*path, key), detail)
        for step, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _losses(member, (*path, step))


def _is_sound(value: Any) -> bool:
    """orjson will write neither a subclass nor a huge integer, so it rules out whole subtrees quickly."""
    try:
        orjson.dumps(value, option=orjson.OPT_PASSTHROUGH_SUBCLASS)
    except orjson.JSONEncodeError:
        return False
    return True
