"""Field types for bulk data. Clean input never leaves pydantic's compiled core.

Each type is a union of a strict, quick branch and a tolerant one in Python, which also words the errors.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    ValidationError,
)
from pydantic.json_schema import JsonSchemaValue, WithJsonSchema
from pydantic_core import CoreSchema, PydanticUseDefault, core_schema

from solver.model.base import Value, any_case, clean_text
from solver.model.wording import show

QUICK, TOLERANT = "<quick>", "<tolerant>"
_CHUNK = 100
_META_DEPTH = 50


def read_integer(value: Any, expected: str = "an integer") -> int:
    if isinstance(value, float):
        if value.is_integer():
            return int(value)
    elif hasattr(value, "__index__") and not isinstance(value, bool):
        try:
            return int(operator.index(value))
        except TypeError:
            pass
    quoted = isinstance(value, str) and value.strip().removeprefix("-").isdecimal()
    raise ValueError(f"expected {expected}, not {show(value)}" + ("; drop the quotes" if quoted else ""))


def read_value(value: object) -> Value:
    return clean_text(value) if isinstance(value, str) else read_integer(value, "an integer or a string")


def _read_term(value: object) -> Value:
    return (
        clean_text(value) if isinstance(value, str) else read_integer(value, "a variable name or an integer")
    )


def _read_text(value: object) -> str:
    if isinstance(value, str):
        return clean_text(value)
    number = isinstance(value, int | float) and not isinstance(value, bool)
    raise ValueError(f"expected a string, not {show(value)}" + ("; put it in quotes" if number else ""))


def _either(quick: Sequence[CoreSchema], tolerant: CoreSchema, serialization: Any) -> CoreSchema:
    return core_schema.union_schema(
        [*((schema, QUICK) for schema in quick), (tolerant, TOLERANT)],
        mode="left_to_right",
        serialization=serialization,
    )


@dataclass(frozen=True)
class _Scalar:
    json_types: tuple[str, ...]
    read: Callable[[object], object]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        quick: dict[str, CoreSchema] = {
            "integer": core_schema.int_schema(strict=True),
            # Text below the first combining mark is normalised already.
            "string": core_schema.str_schema(strict=True, pattern=r"^[\x01-\u02ff]*$"),
        }
        tolerant = core_schema.no_info_plain_validator_function(self.read)
        return _either([quick[name] for name in self.json_types], tolerant, {"type": "any"})

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        choices = [{"type": name} for name in self.json_types]
        return {"anyOf": choices} if len(choices) > 1 else choices[0]


def _read_list(value: Any, validate: Callable[[Any], list[Any]]) -> list[Any]:
    """Take any sequence, and report the first chunk with mistakes: never a million of them."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise ValueError(f"expected a list, not {show(value)}")
    items = []
    for start in range(0, len(value), _CHUNK):
        try:
            items += validate(value[start : start + _CHUNK])
        except ValidationError:
            if start:
                validate(value[: start + _CHUNK])  # fails alike, with indices counted from the beginning
            raise
    return items


class _List:
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema: Any = handler(source)
        quick = core_schema.list_schema(schema["items_schema"], strict=True, fail_fast=True)
        return _either([quick], core_schema.no_info_wrap_validator_function(_read_list, schema), schema)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return handler(schema["choices"][0][0])


@dataclass(frozen=True)
class WrittenAs:
    """Gives the JSON Schema all the forms that a field takes in JSON, in requests and replies alike."""

    forms: Any

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        forms = handler.generate_schema(self.forms)
        return core_schema.no_info_before_validator_function(
            lambda value: value, handler(source), json_schema_input_schema=forms
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return handler(schema["json_schema_input_schema"])


def _read_meta(value: object, depth: int = 0) -> object:
    """A copy of any JSON value that can be stored and sent back."""
    if depth > _META_DEPTH:
        raise ValueError(f"meta is nested more than {_META_DEPTH} deep")
    if isinstance(value, dict):
        for key in value:
            _read_text(key)
        return {key: _read_meta(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_read_meta(item, depth + 1) for item in value]
    if isinstance(value, str):
        clean_text(value)
    elif isinstance(value, int):
        if not -(2**63) <= value < 2**64:
            raise ValueError(f"meta holds {show(value)}, which is past 64 bits; put it in quotes")
    elif not (value is None or (isinstance(value, float) and math.isfinite(value))):
        raise ValueError(f"meta holds {show(value)}, which JSON cannot carry")
    return value


def _default_if_null(value: object) -> object:
    if value is None:
        raise PydanticUseDefault
    return value


def _or_null(*json_types: str) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": [{"type": name} for name in (*json_types, "null")]})


_Item = TypeVar("_Item")

Integer = Annotated[int, _Scalar(("integer",), read_integer)]
DefaultedInteger = Annotated[Integer, BeforeValidator(_default_if_null), _or_null("integer")]
DefaultedFlag = Annotated[bool, BeforeValidator(_default_if_null), _or_null("boolean")]
Text = Annotated[str, _Scalar(("string",), _read_text)]
Scalar = Annotated[int | str, _Scalar(("integer", "string"), read_value)]
Term = Annotated[int | str, _Scalar(("string", "integer"), _read_term)]
DefaultedTerm = Annotated[Term, BeforeValidator(_default_if_null), _or_null("string", "integer")]
Binding = Annotated[
    Literal["whole", "early"],
    any_case(Literal["whole", "early"]),
    BeforeValidator(_default_if_null),
    WithJsonSchema({"enum": ["whole", "early", None]}),
]
ListOf = Annotated[list[_Item], _List()]
Meta = Annotated[Any, AfterValidator(_read_meta)]
