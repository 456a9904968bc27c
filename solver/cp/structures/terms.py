"""The description of sums of terms, from which their propagator is made."""

from collections.abc import Iterable
from typing import NamedTuple

from solver.expressions.narrowing import Narrowing


class Listing:
    """A function of one variable: its value at some indices, or None where it has none, and at the rest."""

    def __init__(self, values: Iterable[tuple[int, int | None]], otherwise: int) -> None:
        words: dict[tuple[int, int | None], int] = {}
        for index, value in sorted(values, key=lambda pair: pair[0]):
            if value != otherwise:
                words[index >> 6, value] = words.get((index >> 6, value), 0) | 1 << (index & 63)
        self.entries = [(word, bits, value) for (word, value), bits in words.items()]
        self.otherwise = otherwise


class Summand(NamedTuple):
    """A term: a multiple of its variable, a listing or a formula. Blank, it lies from `low` to `high`."""

    variables: list[int]
    meaning: int | Listing | Narrowing
    low: int
    high: int


class Limit(NamedTuple):
    """The terms from `first` up to `end` add up to between `least` and `most`, or else not to `least`."""

    first: int
    end: int
    least: int | None
    most: int | None
    must_differ: bool = False
