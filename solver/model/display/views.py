"""Views: pivot tables of a plan's entries, and the check that they and the labels fit the variables."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator

from solver.model.base import Domains, Part, Value, clean_text
from solver.model.display.entries import Entry, find_entries
from solver.model.display.labels import Declared, Labels
from solver.model.display.tags import DURATION, NAME, read_small_value
from solver.model.errors import InputError, Mistake, pointer_to
from solver.model.fields import Text, WrittenAs, read_integer
from solver.model.variable import Variable
from solver.model.wording import listing, show, unknown

Sums = dict[str, dict[str, int]]

MOST_VIEWS = 50


def _read_totals(given: Any) -> bool | Sums:
    if given is None or isinstance(given, bool):
        return bool(given)
    if not isinstance(given, dict) or not all(isinstance(sizes, dict) for sizes in given.values()):
        raise ValueError(f'expected true, or sums like {{"Hours": {{"night": 12}}}}, not {show(given)}')
    sums: Sums = {}
    for title, sizes in given.items():
        for value, size in sizes.items():
            try:
                number = read_integer(read_small_value(size))
                sums.setdefault(clean_text(str(title)), {})[clean_text(str(value))] = number
            except ValueError as error:
                raise InputError.at(pointer_to(title, value), str(error)) from None
    return sums


Fields = Annotated[
    list[Text],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
    WrittenAs(str | list[str]),
]
Totals = Annotated[
    bool | Sums,
    PlainValidator(_read_totals),
    PlainSerializer(lambda totals: totals, return_type=Any),
    WrittenAs(bool | Sums | None),
]
Empty = Annotated[
    Value,
    PlainValidator(read_small_value),
    PlainSerializer(lambda value: value, return_type=Any),
    WrittenAs(int | str),
]


class View(Part):
    """A grid of the plan. A field is a role, a tag, a part of a label, or `name`."""

    name: Text | None = Field(None, description="A title for people to read.")
    each: Fields | None = Field(
        None, description="One grid for each value of this field. A list gives a set of grids for each field."
    )
    rows: Text = Field(description="The field that runs down the side.")
    columns: Text | None = Field(None, description="The field that runs along the top.")
    show: Fields | None = Field(
        None,
        description="The fields written in a cell; the first sets its colour. By default, all the others.",
    )
    empty: Empty | None = Field(
        None, description='A value that means "nothing here", such as "off". It is not shown or counted.'
    )
    totals: Totals = Field(
        False,
        description="`true` counts the values of the first field shown, in each row and column. "
        '`{"Hours": {"night": 12}}` also adds up their sizes in each row.',
    )

    def sets(self) -> Sequence[str | None]:
        """The `each` field of every set of grids that it gives."""
        return list(dict.fromkeys(self.each)) if self.each else [None]


def fields_of(entry: Entry, labels: Labels) -> list[str]:
    """Its tags, then its roles, each followed by its parts."""
    own = [*entry.tags, *entry.variables]
    return [name for field in own for name in (field, *labels.parts.get(field, ()))]


def display_mistakes(
    variables: Sequence[Variable], declared: Declared | None, views: Sequence[View] | None
) -> Iterator[Mistake]:
    if not (declared or views):
        return
    for variable in variables:
        if variable.role == DURATION and variable.values and isinstance(variable.values[0], str):
            yield Mistake("/variables", f"{show(variable.name)} is a duration, so it needs integer values")
    labels, entries = Labels(declared), find_entries(variables)
    domains = {variable.name: variable.values for variable in variables}
    shapes = list(dict.fromkeys((NAME, *fields_of(entry, labels)) for entry in entries))
    known = dict.fromkeys([NAME, *(field for shape in shapes for field in shape)])
    known |= {field: None for variable in variables for field in variable.tags or ()}
    hidden = {view.empty for view in views or ()}
    for field, given in (declared or {}).items():
        if field not in known:
            yield Mistake(pointer_to("labels", field), unknown("role or tag", field, list(known)[1:]))
        elif isinstance(given, list) or field in labels.parts:
            yield from _unlabelled(field, labels, _values_taken(field, entries, domains), hidden)
    if len(views or ()) > MOST_VIEWS:
        yield Mistake("/views", f"there are {len(views or ()):,} views; the limit is {MOST_VIEWS}")
    for index, view in enumerate((views or [])[:MOST_VIEWS]):
        found = list(_field_mistakes(view, known, shapes)) or _value_mistakes(view, entries, domains, labels)
        yield from (Mistake(pointer_to("views", index) + at, detail) for at, detail in found)


def _values_taken(field: str, entries: Sequence[Entry], domains: Domains) -> dict[Sequence[Value], str]:
    """Each different domain or tag of a field, with an entry that has it."""
    taken: dict[Sequence[Value], str] = {}
    for entry in entries:
        if field in entry.variables:
            taken.setdefault(domains[entry.variables[field]], entry.variables[field])
        elif field in entry.tags:
            taken.setdefault(tuple(entry.tags[field]), entry.name)
    return taken


def _unlabelled(
    field: str, labels: Labels, taken: dict[Sequence[Value], str], hidden: set[Value | None]
) -> Iterator[Mistake]:
    size = labels.size(field)
    for values, owner in taken.items():
        # A domain is sorted, so its ends tell all.
        ends = values if len(values) <= 2 * MOST_VIEWS else [*values[:MOST_VIEWS], *values[-MOST_VIEWS:]]
        for value in ends:
            if value not in hidden and not (isinstance(value, int) and 0 <= value < size):
                advice = "" if field in labels.parts else f', or write an object like {{"{value}": "..."}}'
                yield Mistake(
                    pointer_to("labels", field),
                    f"these labels are for the integers 0 to {size - 1}, but the {field} of {show(owner)} "
                    f"can be {show(value)}; number the values from 0 and label them all{advice}",
                )
                return


def _field_mistakes(view: View, known: dict[str, None], shapes: Sequence[Sequence[str]]) -> Iterator[Mistake]:
    named = {"each": view.each, "rows": [view.rows], "columns": [view.columns], "show": view.show}
    strays = [
        Mistake(pointer_to(key), unknown("field", field, known))
        for key, fields in named.items()
        for field in fields or ()
        if field is not None and field not in known
    ]
    yield from strays
    for each in () if strays else view.sets():
        axes = [field for field in (each, view.rows, view.columns) if field is not None]
        if len(set(axes)) < len(axes):
            yield Mistake("", f'"each", "rows" and "columns" need different fields, not {listing(axes)}')
        elif not any(set(axes) <= set(shape) for shape in shapes):
            yield Mistake(
                "",
                f"no variable or group has all of {listing(axes)}, so this grid would be empty; "
                'give the variables of one lesson or duty the same "group"',
            )


def _value_mistakes(
    view: View, entries: Sequence[Entry], domains: Domains, labels: Labels
) -> Iterator[Mistake]:
    if view.empty is None and not isinstance(view.totals, dict):
        return
    every = {domains[name] for entry in entries for name in entry.variables.values()}
    same_kind = [values for values in every if values and type(values[0]) is type(view.empty)]
    if view.empty is not None and not any(view.empty in values for values in same_kind):
        yield Mistake("/empty", f"no variable takes {show(view.empty)}; give a value as its domain has it")
    if isinstance(view.totals, dict):
        if not view.show:
            yield Mistake("/totals", 'sums need "show", whose first field has the values that are added up')
            return
        field = view.show[0]
        taken = [labels.values(field), *_values_taken(field, entries, domains)]
        words = dict.fromkeys(str(value) for values in taken for value in values)
        for title, sizes in view.totals.items():
            for word in sizes.keys() - words.keys():
                yield Mistake(pointer_to("totals", title, word), unknown(field, word, words))
