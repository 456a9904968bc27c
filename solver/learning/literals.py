"""Literals for Python code, packed as in trail.pxd. Variable v has the views 2v and 2v + 1."""

from typing import NamedTuple

VIEW_BITS = 24
VIEW_MASK = (1 << VIEW_BITS) - 1
LARGEST_BOUND = 2**36  # leaves room in a literal for a sum of a few bounds
TRUE, FALSE = 0, (1 << VIEW_BITS) + 1

Operand = tuple[int, int]  # a view, and an offset added to it; view 0 makes it a constant


class Interval(NamedTuple):
    """A task as the propagators take it."""

    start: Operand
    end: Operand
    size: Operand
    demand: Operand
    presence: int


class TooLargeError(Exception):
    """The instance, or a number in it, is too large for the learning engine."""


def at_least(view: int, bound: int) -> int:
    return (bound << VIEW_BITS) + view


def at_most(view: int, bound: int) -> int:
    return (-bound << VIEW_BITS) + (view ^ 1)


def negation(literal: int) -> int:
    return (literal ^ -VIEW_MASK) + (2 << VIEW_BITS)


def view_of(literal: int) -> int:
    return literal & VIEW_MASK


def bound_of(literal: int) -> int:
    return literal >> VIEW_BITS
