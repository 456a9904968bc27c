"""Tags: constant facts about a variable, such as its class or its teacher."""

from typing import Annotated, Any

from pydantic import AfterValidator, PlainSerializer, PlainValidator

from solver.model.base import LARGEST_INT64, Value, clean_text
from solver.model.errors import InputError, pointer_to
from solver.model.fields import Text, WrittenAs, read_value
from solver.model.wording import show

# The fields that need no declaring.
NAME, VALUE, DURATION = "name", "value", "duration"


def read_field(given: object) -> str:
    """The name of a role, a tag or a part of a label."""
    if not isinstance(given, str) or not given.strip():
        raise ValueError(f'expected a word such as "teacher", not {show(given)}')
    if given == NAME:
        raise ValueError(f"{show(NAME)} stands for the name of the variable or group; choose another word")
    return clean_text(given)


def read_small_value(given: object) -> Value:
    value = read_value(given)
    if isinstance(value, int) and abs(value) > LARGEST_INT64:
        raise ValueError(f"{show(value)} does not fit in 64 bits; put it in quotes")
    return value


def _read_tags(given: Any) -> dict[str, Value | list[Value]]:
    if not isinstance(given, dict):
        raise ValueError(f'expected an object like {{"teacher": "Okafor"}}, not {show(given)}')
    tags: dict[str, Value | list[Value]] = {}
    for key, tag in given.items():
        try:
            field = read_field(key)
            if field == DURATION and tag is not None:
                tags[field] = _read_duration(tag)
            elif isinstance(tag, list | tuple):
                tags[field] = list(dict.fromkeys(map(read_small_value, tag)))
            elif tag is not None:
                tags[field] = read_small_value(tag)
        except ValueError as error:
            raise InputError.at(pointer_to(key), str(error)) from None
    return tags


def _read_duration(given: object) -> int:
    duration = read_small_value(given)
    if not isinstance(duration, int) or duration < 0:
        raise ValueError(f"a duration is a number of slots, 0 or more, not {show(given)}")
    return duration


Role = Annotated[Text, AfterValidator(read_field)]
Tags = Annotated[
    dict[str, Value | list[Value]],
    PlainValidator(_read_tags),
    PlainSerializer(dict, return_type=Any),
    WrittenAs(dict[str, int | str | list[int | str] | None]),
]
