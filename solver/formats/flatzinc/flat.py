"""A flat model: variables, and rules whose operands are only variables and integers."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

Operand = str | int
Domain = range | tuple[int, ...]  # ascending

UNBOUNDED = range(-(2**63), 2**63)  # MiniZinc's own integers
BOOLEAN = range(2)
RELATIONS = ("==", "!=", "<=")
TESTS = (*RELATIONS, "in", "not in", "and", "or", "xor")
GLOBALS = ("all_different", "circuit", "cumulative", "inverse", "lex", "no_overlap", "regular", "table")


class Call(NamedTuple):
    """A function of the operands.

    op                      meaning
    sum                     the operands times their `weights`, plus `constant`
    ==, !=, <=              that sum compared with 0
    in, not in              whether the operand is one of `values`
    and, or                 of literals: a weight of -1 negates its operand
    xor                     whether an odd number of the operands are true
    lookup                  `values[operand]`, counted from 1
    element                 the first operand picks one of the others, counted from 1
    choice                  the operands are a test, then a value if it holds, and a value if not
    distinct                the number of different values
    div, floor              a quotient, rounded toward 0 or down; `floor` divides by a positive integer
    times, mod, pow, abs, min, max
    each of GLOBALS         see `predicates`
    """

    op: str
    operands: tuple[Operand, ...]
    weights: tuple[int, ...] = ()
    constant: int = 0
    values: Domain = ()

    def variables(self) -> Iterator[str]:
        return (operand for operand in self.operands if isinstance(operand, str))

    def weighted(self) -> Iterator[tuple[Operand, int]]:
        return zip(self.operands, self.weights, strict=True)


class Rule(NamedTuple):
    """`result` equals the value of `call`. A test that must hold has the result 1."""

    result: Operand
    call: Call
    origin: str  # the predicate and its line, as messages and explanations name it
    defines: str | None = None


class Output(NamedTuple):
    name: str
    index_sets: list[range] | None  # None for a single variable
    cells: list[Operand]
    is_boolean: bool


@dataclass
class FlatModel:
    domains: dict[str, Domain] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    objective: Operand = 0
    sign: int = 0  # 1 to minimise, -1 to maximise, 0 to satisfy
    # The rules that give a variable its value, taken out of `rules`. Each comes after those of its operands.
    definitions: dict[str, Rule] = field(default_factory=dict)

    def fresh(self, domain: Domain = UNBOUNDED) -> str:
        number = len(self.domains)
        while (name := f"part{number}") in self.domains:
            number += 1
        self.domains[name] = domain
        return name

    def shown(self) -> set[str]:
        return {cell for output in self.outputs for cell in output.cells if isinstance(cell, str)}


def linear(op: str, terms: Iterable[tuple[Operand, int]], constant: int = 0) -> Call:
    """A sum or a relation, with each variable once and no integer among its operands."""
    weights: dict[Operand, int] = {}
    for operand, weight in terms:
        if isinstance(operand, int):
            constant += weight * operand
        else:
            weights[operand] = weights.get(operand, 0) + weight
    if 0 in weights.values():
        weights = {operand: weight for operand, weight in weights.items() if weight}
    return Call(op, tuple(weights), tuple(weights.values()), constant)


_OPPOSITES = {"==": "!=", "!=": "==", "in": "not in", "not in": "in", "and": "or", "or": "and"}


def negated(test: Call) -> Call:
    if test.op == "xor":
        return test._replace(operands=(*test.operands, 1))
    flipped = tuple([-weight for weight in test.weights])
    if test.op == "<=":
        return Call("<=", test.operands, flipped, 1 - test.constant)
    return test._replace(
        op=_OPPOSITES[test.op], weights=flipped if test.op in ("and", "or") else test.weights
    )


def size(domain: Domain) -> int:
    """`len` overflows on an unbounded range."""
    return max(0, domain.stop - domain.start) if isinstance(domain, range) else len(domain)


def ends(domain: Domain) -> tuple[int, int]:
    return (domain[0], domain[-1]) if domain else (0, 0)


def domain_of(values: Iterable[int]) -> Domain:
    rising = sorted(set(values))
    return (
        range(rising[0], rising[-1] + 1) if rising and rising[-1] - rising[0] < len(rising) else tuple(rising)
    )


def within(domain: Domain, low: int, high: int) -> Domain:
    if isinstance(domain, range):
        return range(max(domain.start, low), min(domain.stop, high + 1))
    return domain_of(domain[bisect_left(domain, low) : bisect_right(domain, high)])


def intersection(first: Domain, second: Domain) -> Domain:
    if isinstance(second, range):
        return within(first, second.start, second.stop - 1)
    return intersection(second, first) if isinstance(first, range) else domain_of(set(first) & set(second))
