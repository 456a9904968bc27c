"""Linear expressions over the engine's variables."""

from collections.abc import Hashable, Iterable


class Linear:
    """A constant, plus a coefficient for some variables, which go by their even views. Immutable."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, int], constant: int = 0) -> None:
        self.terms, self.constant = terms, constant

    def __add__(self, other: "Linear | int") -> "Linear":
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        if not other.terms or not self.terms:
            return Linear(self.terms or other.terms, self.constant + other.constant)
        return total((self, other))

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + -other

    def __neg__(self) -> "Linear":
        return self * -1

    def __mul__(self, factor: int) -> "Linear":
        if factor == 1 or not self.terms:
            return Linear(self.terms, self.constant * factor)
        terms = {view: coefficient * factor for view, coefficient in self.terms.items()} if factor else {}
        return Linear(terms, self.constant * factor)

    def key(self) -> Hashable:
        return self.constant, *sorted(self.terms.items())

    def signed_terms(self) -> list[tuple[int, int]]:
        """Pairs of a positive coefficient and a view."""
        return [(c, view) if c > 0 else (-c, view + 1) for view, c in self.terms.items()]


def constant(value: int) -> Linear:
    return Linear({}, value)


def total(parts: Iterable[Linear]) -> Linear:
    terms: dict[int, int] = {}
    value = 0
    for part in parts:
        value += part.constant
        for view, coefficient in part.terms.items():
            if merged := terms.get(view, 0) + coefficient:
                terms[view] = merged
            else:
                del terms[view]
    return Linear(terms, value)
