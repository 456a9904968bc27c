"""Reads `count`, `linear` and sums written as `expr` as inequalities that hold on partial assignments."""

from collections.abc import Iterator, Mapping
from itertools import repeat
from typing import Any, NamedTuple

from solver.model.base import Domains, Value
from solver.model.constraints import BaseConstraint, Count, Expr, Linear
from solver.model.expression.evaluate import evaluator
from solver.model.expression.sums import Sum
from solver.model.expression.tree import slots_in
from solver.model.spans import span_of

MOST_VALUES_TABULATED = 200


class Term(NamedTuple):
    """`factor` times the variable's entry in `table` (0 if it has none), or without a table, its value."""

    name: str
    factor: int
    table: Mapping[Value, int] | None
    blank: int  # what the term counts for while the variable is unassigned
    base: int = 0  # what is added to it while the variable is assigned


class Inequality(NamedTuple):
    """The terms add up to at most `limit`, unless all are blank. A minimum has every sign reversed."""

    terms: list[Term]
    limit: int


def inequalities_of(constraint: BaseConstraint, domains: Domains) -> Iterator[Inequality]:
    """None for a soft constraint, for other types, and for sums such as `a + 3 <= b` that count nothing."""
    if constraint.penalty is not None:
        return
    if isinstance(constraint, Count):
        yield from _of_count(constraint, domains)
    elif isinstance(constraint, Linear):
        yield from _of_linear(constraint, domains)
    elif isinstance(constraint, Expr) and len(constraint.scope()) > 2:
        for compared in constraint.early_sums(domains):
            yield from _of_sum(compared, constraint, domains)


def upper_limits(op: str, rhs: int) -> Iterator[tuple[int, int]]:
    """A comparison of a sum with `rhs`, as pairs (sign, limit) that each say: sign * sum <= limit."""
    if op in ("<", "<=", "=="):
        yield 1, rhs - (op == "<")
    if op in (">", ">=", "=="):
        yield -1, -rhs - (op == ">")


def _of_count(count: Count, domains: Domains) -> Iterator[Inequality]:
    table, largest, (names, sizes) = count.worth(), count.largest_value_size(), count.unrolled()
    sized = list(zip(names, sizes or repeat(1), strict=False))
    if count.max is not None:
        terms = [Term(name, size, table, 0) for name, size in sized]
        yield from (Inequality(terms[first:end], most or 0) for first, end, _, most in count.windows(domains))
    if (count.min or 0) > 0:
        terms = [Term(name, -size, table, -size * largest) for name, size in sized]
        yield from (
            Inequality(terms[first:end], -least) for first, end, least, _ in count.windows(domains) if least
        )


def _of_linear(linear: Linear, domains: Domains) -> Iterator[Inequality]:
    factors = linear.terms()
    if len(factors) == 2 and min(factors.values()) < 0 < max(factors.values()):
        return
    spans = {name: span_of(domains[name]) for name in factors}
    for sign, limit in upper_limits(linear.op, linear.rhs):
        terms = [
            Term(name, sign * factor, None, min(sign * factor * end for end in spans[name][1:]))
            for name, factor in factors.items()
        ]
        yield Inequality(terms, limit)


def _of_sum(compared: Sum, expr: Expr, domains: Domains) -> Iterator[Inequality]:
    """Only if each term has one variable, as in `(a == 1) + (b == 1) + 2 * c <= 2`."""
    names = expr.scope()
    read: list[tuple[str, Mapping[Value, int] | None]] = []
    for term in compared.terms:
        slots = slots_in(term.tree)
        if len(slots) != 1:
            return
        name, table = names[slots[0]], None
        if term.tree.op != "var":
            if len(domains[name]) > MOST_VALUES_TABULATED:
                return
            evaluate: Any = evaluator(term.tree)
            try:
                table = {value: int(evaluate({slots[0]: value})) for value in domains[name]}
            except ArithmeticError:
                return
        read.append((name, table))
    # An expression that binds whole asks nothing while any variable is blank, in this sum or not.
    if expr.binds == "whole" and len({name for name, _ in read}) < len(names):
        return
    for sign, limit in upper_limits(compared.op, compared.rhs):
        bounds = [sorted((sign * low, sign * high)) for low, high in compared.bounds()]
        excess = max(sum(high for _, high in bounds) - limit, 0)
        terms = [
            Term(name, sign * term.coefficient, table, low if expr.binds == "early" else high - excess)
            for (name, table), term, (low, high) in zip(read, compared.terms, bounds, strict=True)
        ]
        yield Inequality(terms, limit)
