"""Variables and their domains."""

from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, ValidationError

from solver.model import limits
from solver.model.base import Part, Value, Values
from solver.model.display.tags import Role, Tags
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.fields import DefaultedInteger, Integer, Meta, Scalar, Text, WrittenAs, read_value
from solver.model.translate import translate
from solver.model.wording import show

_NAME_AND_DOMAIN = {"name", "domain"}
_set = object.__setattr__


class Range(Part):
    """Every integer from `min` to `max`."""

    min: Integer = Field(description="The lowest value.")
    max: Integer = Field(description="The highest value, which is included.")


def _read_domain(given: Any) -> Range | list[Value]:
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, list | tuple):
        return _read_values(given)
    if isinstance(given, dict | Range):
        return _read_range(given)
    if isinstance(given, set | frozenset):
        return sorted(_read_values(list(given)))
    if not isinstance(given, range):
        raise ValueError(
            f'expected a list of values or a range like {{"min": 1, "max": 9}}, not {show(given)}'
        )
    if given and given.step == 1:
        return Range(min=given.start, max=given[-1])
    allowed = limits.current()
    if given[allowed.max_domain_size :]:
        raise ValueError(f"this range has too many values: {allowed.describe('max_domain_size')}")
    return _read_values(list(given))


@lru_cache(maxsize=256)
def _shared_range(low: int, high: int) -> Range:
    """Thousands of variables tend to have the same range."""
    return Range(min=low, max=high)


def _read_range(given: Any) -> Range:
    if type(given) is dict and len(given) == 2:
        low, high = given.get("min"), given.get("max")
        if type(low) is int and type(high) is int and low <= high:
            return _shared_range(low, high)
    try:
        bounds: Range = Range.__pydantic_validator__.validate_python(given)
    except ValidationError as error:
        raise InputError(translate(error, Range, given)) from None
    if bounds.min > bounds.max:
        raise ValueError(
            f"min ({show(bounds.min)}) is above max ({show(bounds.max)}); swap them, or write [] for none"
        )
    return bounds


def _read_values(given: list[Any] | tuple[Any, ...]) -> list[Value]:
    if set(map(type, given)) <= {int}:
        return sorted(set(given))
    values: list[Value] = []
    mistakes = []
    for index, item in enumerate(given):
        try:
            value = read_value(item)
            if values and type(value) is not type(values[0]):
                raise ValueError(
                    f"{show(value)} and {show(values[0])} cannot share a domain: use only integers or strings"
                )
            values.append(value)
        except ValueError as error:
            mistakes.append(Mistake(f"/{index}", str(error)))
            if len(mistakes) == MAX_MISTAKES:
                break
    if mistakes:
        raise InputError(mistakes)
    return sorted(set(values)) if isinstance(values[0], int) else list(dict.fromkeys(values))


def _domain_to_data(domain: Range | list[Value]) -> Any:
    return {"min": domain.min, "max": domain.max} if isinstance(domain, Range) else list(domain)


def _not_negative(weight: int) -> int:
    if weight < 0:
        raise ValueError(f"a weight must be at least 1, not {show(weight)}")
    return weight


DomainForms = Range | list[int] | list[str]
Domain = Annotated[
    Range | list[Value],
    PlainValidator(_read_domain),
    PlainSerializer(_domain_to_data, return_type=Any),
    WrittenAs(DomainForms),
]


class UnnamedVariable(Part):
    """A variable in the object form of `variables`, where its key is its name."""

    domain: Domain = Field(
        description="The values it may take: a range, a list of integers or a list of strings. "
        "With `[]` it can never be assigned."
    )
    weight: Annotated[DefaultedInteger, AfterValidator(_not_negative)] = Field(
        1,
        description="What assigning it is worth. 0 is for one that an equation derives from others, in the "
        "group of one of them.",
        json_schema_extra={"minimum": 0},
    )
    group: Scalar | None = Field(
        None, description="Variables of one group are assigned or left out together."
    )
    role: Role | None = Field(None, description='For views: what its value stands for, such as "time".')
    tags: Tags | None = Field(None, description='For views: facts about it, such as `{"class": "9A"}`.')
    meta: Meta = Field(None, description="Anything you want kept with it.")


class Variable(UnnamedVariable):
    """Something to decide."""

    # A slot is no field: it is not compared, copied or dumped.
    __slots__ = ("_values",)

    name: Text = Field(description="A name that no other variable has.", json_schema_extra={"minLength": 1})

    @property
    def values(self) -> Values:
        """The domain in order, without repeats. A range is never expanded."""
        try:
            values: Values = object.__getattribute__(self, "_values")
        except AttributeError:
            domain = self.domain
            values = range(domain.min, domain.max + 1) if isinstance(domain, Range) else tuple(domain)
            _set(self, "_values", values)
        return values

    def to_data(self) -> dict[str, Any]:
        if self.__pydantic_fields_set__ == _NAME_AND_DOMAIN:
            return {"name": self.name, "domain": _domain_to_data(self.domain)}
        return {"name": self.name, **self.__pydantic_serializer__.to_python(self, exclude_defaults=True)}
