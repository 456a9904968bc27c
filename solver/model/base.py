"""The base of every input model, and tolerant readings of words, numbers and text."""

import unicodedata
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from solver.model.wording import show, unknown

Value = int | str
Values = range | tuple[Value, ...]
Assignment = Mapping[str, Value]
Domains = Mapping[str, Values]

LARGEST_INT64 = 2**63 - 1
LARGEST_TERM = 2**62


class Model(BaseModel):
    # Deferring the build keeps `import solver` quick.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, serialize_by_alias=True)


class Part(Model):
    """A piece of an instance. One that arrives ready-made is checked again, since its lists can be edited."""

    model_config = ConfigDict(revalidate_instances="always")


class Settings(Model):
    """A model in which null means "not given", except in the fields where it has a meaning of its own."""

    null_has_meaning: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        return {
            key: value
            for key, value in data.items()
            if value is not None or key in cls.null_has_meaning or key not in cls.model_fields
        }


def tagged_by(key: str) -> Callable[[dict[str, Any]], None]:
    """Require in the JSON Schema the key that tells models apart, though each has a default for it."""

    def require(schema: dict[str, Any]) -> None:
        schema["required"] = list(dict.fromkeys([key, *schema.get("required", ())]))

    return require


def normalise(text: str) -> str:
    """One spelling for text that Unicode can write in several ways."""
    return unicodedata.normalize("NFC", text)


def clean_text(text: str) -> str:
    """Normalise text, refusing what cannot be stored."""
    if "\0" in text:
        raise ValueError(f"{show(text)} holds a NUL character; remove it")
    if text.isascii():
        return str.__str__(text)
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ValueError(f"{show(text)} is not valid Unicode: it holds half of a surrogate pair") from None
    return normalise(text)


def loosely(value: Value) -> str:
    """The same text for values that differ only in case or spacing."""
    return "".join(str(value).casefold().split())


def match_word(word: object, known: Collection[str]) -> str | None:
    """The known word that `word` spells, whatever its case and separators."""
    if not isinstance(word, str):
        return None
    return next((candidate for candidate in known if _squash(candidate) == _squash(word)), None)


def _squash(word: str) -> str:
    return word.lower().replace("_", "").replace("-", "").replace(" ", "")


def any_case(literal: Any) -> BeforeValidator:
    """Accept the words of a `Literal` in any letter case."""
    words = get_args(literal)

    def read(word: object) -> str:
        if match := match_word(word, words):
            return match
        raise ValueError(unknown("choice", word, words))

    return BeforeValidator(read)


def refuse_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, not {show(value)}")
    return value


# Settings come from command lines and forms too, so "5" and 5.0 are both 5.
Natural = Annotated[int, Field(ge=0, le=LARGEST_INT64), BeforeValidator(refuse_truth_value)]
Positive = Annotated[int, Field(ge=1, le=LARGEST_INT64), BeforeValidator(refuse_truth_value)]
