"""Collects the mistakes in an instance, and offers the checks that constraints share."""

from collections.abc import Hashable, Iterable, Sequence, Sized
from functools import cached_property
from typing import Any

from solver.model.base import Value, Values, loosely
from solver.model.errors import MAX_MISTAKES, InputError, Mistake, pointer_to
from solver.model.expression.shapes import Shape, Shapes
from solver.model.expression.tokens import split_at_names
from solver.model.limits import Limits
from solver.model.spans import Kind, Span, kind_of, span_of
from solver.model.wording import NameGuesser, counted, show

Step = str | int
Path = tuple[Step, ...]


class Audit:
    """Paths are given from the variable or constraint in hand. The reader then says where that one stood."""

    def __init__(self, limits: Limits, is_stored: bool) -> None:
        self.is_stored = is_stored  # it passed an audit before it was stored
        self.limits = limits
        self.mistakes: list[Mistake] = []
        self.spans: dict[str, Span] = {}
        self.names: dict[str, str] = {}
        self.declared = self.names.keys()
        self.strings: set[str] = set()
        self.string_values: set[Value] = set()
        self.faulty: set[str] = set()
        self.last_scope: list[str] = []
        self.places = 0  # of variables in constraints
        self.domains: dict[str, Values] = {}
        self.tables: dict[str, Any] = {}  # what `data` names
        self.shapes = Shapes(limits, self.domains, self.tables)
        self.extents: dict[Hashable, Any] = {}  # of the objective's terms, with their partial shapes
        self._domain_numbers: dict[Values, int] = {}
        self._numbers_by_name: dict[str, int] = {}
        self.sound_operators: dict[str, Shape] = {}  # those that are sound between any two integer variables
        self.sound_rows: dict[Hashable, list[list[Value | None]]] = {}
        self._distinct_spans: dict[Span, Span] = {}
        self.sound_cells: set[Value | None] = {None}
        self._guesser = NameGuesser(self.spans)

    def declare(self, name: str, values: Values) -> None:
        span = span_of(values)
        self.spans[name] = self._distinct_spans.setdefault(span, span)
        self.names[name] = name
        self.domains[name] = values
        if span.kind == "string":
            self.strings.add(name)
            self.string_values.update(values)

    def domain_number(self, name: str) -> int:
        """The same number for equal domains, which is quicker to hash than they are."""
        if name not in self._numbers_by_name:
            numbers = self._domain_numbers
            self._numbers_by_name[name] = numbers.setdefault(self.domains[name], len(numbers))
        return self._numbers_by_name[name]

    @cached_property
    def widest_span(self) -> Span:
        """Bounds that hold for every integer variable. Ask only when all are declared."""
        spans = self._distinct_spans
        return Span(
            "integer", min((s.low for s in spans), default=0), max((s.high for s in spans), default=0)
        )

    def note_operator(self, operator: str, shape: Shape) -> None:
        if len(split_at_names(operator)) == 1:
            self.sound_operators[operator] = shape

    def refuse(self, detail: str, *path: Step) -> None:
        self.mistakes.append(Mistake(pointer_to(*path), detail))
        if len(self.mistakes) >= MAX_MISTAKES:
            raise InputError(self.mistakes)

    def known_name(self, name: str, *path: Step, advice: str = "") -> None:
        """A variable whose own declaration was refused is not reported again."""
        if name not in self.declared and name not in self.faulty:
            self.refuse(f"unknown variable {show(name)}{advice or self._guesser.hint(name)}", *path)

    def within_limit(self, value: Value | None, *path: Step) -> None:
        if isinstance(value, int) and abs(value) > self.limits.max_integer:
            self.refuse(f"{show(value)} is too far from 0: {self.limits.describe('max_integer')}", *path)

    def all_within_limit(self, values: Iterable[Value | None] | None, *path: Step) -> None:
        limit = self.limits.max_integer
        for index, value in enumerate(values or ()):
            if isinstance(value, int) and not -limit <= value <= limit:
                self.within_limit(value, *path, index)

    def positive(self, value: int, key: str) -> None:
        if value < 1:
            self.refuse(f"{key} must be at least 1, not {show(value)}", key)
        else:
            self.within_limit(value, key)

    def limits_in_order(self, kind: str, low: int | None, high: int | None) -> None:
        """A constraint's `min` and `max`."""
        self.within_limit(low, "min")
        self.within_limit(high, "max")
        if low is None and high is None:
            self.refuse(f'{"an" if kind[0] in "aeiou" else "a"} {kind} needs "min", "max" or both')
        if low is not None and high is not None and low > high:
            self.refuse(f"min ({show(low)}) is above max ({show(high)}); swap them", "min")

    def one_each(self, given: Sized | None, variables: Sized, *path: Step) -> bool:
        if given is None or len(given) == len(variables):
            return True
        self.refuse(
            f"expected {counted(len(variables), 'item')}, one per variable, not {len(given):,}", *path
        )
        return False

    def integer_variables(self, names: Sequence[str], *path: Step) -> None:
        if not self.strings.isdisjoint(names):
            for index, name in enumerate(names):
                self.integer_term(name, *path, index)

    def integer_term(self, term: Value, *path: Step) -> None:
        """A term is the name of a variable, or an integer."""
        if term in self.strings:
            self.refuse(f"{show(term)} takes strings, but an integer variable is needed here", *path)
        self.within_limit(term, *path)

    def amount(self, term: Value, *path: Step) -> None:
        """An integer term that is never negative."""
        self.integer_term(term, *path)
        if (low := self.span(term).low) < 0:
            subject = f"{show(term)} can be {low}" if isinstance(term, str) else f"it is {show(term)}"
            self.refuse(f"this must be 0 or more, but {subject}", *path)

    def are_sound(self, terms: Iterable[Value], amounts: Iterable[Value]) -> bool:
        """Whether `integer_term` and `amount` would pass all of these, which is quicker to ask in bulk."""
        least = set(amounts)
        every = least.union(terms)
        numbers = every.difference(self.names)
        return (
            self.strings.isdisjoint(every)
            and all(type(term) is int and abs(term) <= self.limits.max_integer for term in numbers)
            and all(self.span(term).low >= 0 for term in least)
        )

    def span(self, term: Value) -> Span:
        return self.spans[term] if isinstance(term, str) else Span("integer", term, term)

    def common_kind(self, terms: Sequence[Value], *path: Step) -> Kind | None:
        """The kind of terms that are compared with each other; None if it is unknown or they differ."""
        if self.strings.isdisjoint(terms) or self.strings.issuperset(terms):
            return next(filter(None, (self.span(term).kind for term in terms)), None)
        samples = {self.span(term).kind: index for index, term in reversed(list(enumerate(terms)))}
        if "string" in samples and "integer" in samples:
            text, number = terms[samples["string"]], terms[samples["integer"]]
            self.refuse(
                f"{show(text)} takes strings and {show(number)} does not, so they cannot be compared",
                *path,
                max(samples["string"], samples["integer"]),
            )
            return None
        return next(filter(None, samples), None)

    def value_of_kind(self, value: Value, kind: Kind | None, holder: str, *path: Step) -> None:
        """A literal that is compared with variables of this kind; `holder` says "x takes" of them."""
        self.within_limit(value, *path)
        if kind is not None and kind_of(value) != kind:
            if isinstance(value, int):
                advice = "; put it in quotes"
            else:
                advice = "; drop the quotes" if value.strip().removeprefix("-").isdecimal() else ""
            self.refuse(f"{holder} {kind}s, not {show(value)}{advice}", *path)
        elif isinstance(value, str):
            self.spelling(value, *path)

    def spelling(self, text: str, *path: Step) -> None:
        """A string in no domain is harmless, unless case or spacing alone keeps it from being in one."""
        if text not in self.string_values and (meant := self._loose_spellings.get(loosely(text))):
            self.refuse(f"no variable takes {show(text)}; did you mean {show(meant)}?", *path)

    @cached_property
    def _loose_spellings(self) -> dict[str, Value]:
        return {loosely(value): value for value in sorted(self.string_values)}

    def values_of(self, variables: Sequence[str], values: Iterable[Value], key: str) -> None:
        """A constraint's variables, and the literals under `key`, must all be of one kind."""
        kind = self.common_kind(variables, "variables")
        for index, value in enumerate(values):
            self.value_of_kind(value, kind, "these variables take", key, index)
