"""Reads an expression as comparisons of sums, which can be judged before all their variables have values."""

from collections.abc import Sequence
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

from solver.model.base import Values
from solver.model.expression.evaluate import Evaluator, evaluator
from solver.model.expression.ranges import Ranges
from solver.model.expression.tree import Node, slots_in

_OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<"}
_ONE = Node("const", (), 1)


class SumTerm(NamedTuple):
    """`coefficient * tree`. While one of its variables is unassigned, the tree lies from `low` to `high`."""

    coefficient: int
    tree: Node
    low: int
    high: int


class Totals(NamedTuple):
    """Of a sum on a partial assignment: what the assigned terms add, and the least and most it can be."""

    assigned: int
    lowest: int
    highest: int


class Sum:
    """The sum of `terms` compares with `rhs` by `op`."""

    def __init__(self, terms: list[SumTerm], op: str, rhs: int) -> None:
        self.terms, self.op, self.rhs = terms, op, rhs
        self._parts: list[tuple[list[int], Evaluator]] = []

    def bounds(self) -> list[tuple[int, int]]:
        """The least and the most that each term adds."""
        return [(min(c * low, c * high), max(c * low, c * high)) for c, _, low, high in self.terms]

    def totals(self, values: Sequence[Any]) -> Totals:
        """`values` has None for the unassigned. An assigned term may raise `ArithmeticError`."""
        self._parts = self._parts or [(slots_in(term.tree), evaluator(term.tree)) for term in self.terms]
        assigned = lowest = highest = 0
        for (coefficient, _, low, high), (slots, evaluate) in zip(self.terms, self._parts, strict=True):
            if None in [values[slot] for slot in slots]:
                lowest += min(coefficient * low, coefficient * high)
                highest += max(coefficient * low, coefficient * high)
            else:
                assigned += coefficient * evaluate(values)
        return Totals(assigned, assigned + lowest, assigned + highest)


def distance(lowest: int, highest: int, op: str, rhs: int) -> int:
    """How far the nearest total from `lowest` to `highest` is from comparing with `rhs`."""
    if op == "!=":
        return int(lowest == highest == rhs)
    above = 0 if op in (">", ">=") else lowest - rhs + (op == "<")
    below = 0 if op in ("<", "<=") else rhs - highest + (op == ">")
    return max(above, below, 0)


def describe_sum(lowest: int, highest: int, op: str, rhs: int) -> str:
    total = f"is {lowest}" if lowest == highest else f"lies between {lowest} and {highest}"
    return f"the sum {total}, and must be {op} {rhs}"


def short_of_minimum(
    bounds: Sequence[tuple[int, int]], blanks: Sequence[bool], assigned: int, op: str, rhs: int
) -> int:
    """What the assigned terms lack, if the comparison is a minimum on terms that can only add to the sum.

    The minimum of three or more terms may itself be assigned terms, as in `a + b + c >= need`.
    """
    for sign, ops in ((1, (">", ">=", "==")), (-1, ("<", "<=", "=="))):
        adding = [min(sign * low, sign * high) >= 0 for low, high in bounds]
        has_known_minimum = op != "==" and sum(adding) >= 3 and all(compress(adding, blanks))
        if op in ops and (all(adding) or has_known_minimum):
            return max(0, sign * (rhs - assigned) + (len(op) == 1))
    return 0


def comparisons_in(tree: Node) -> list[tuple[Node, str, Node]] | None:
    """The comparisons that must all hold; None if the tree is anything else."""
    if tree.op == "and":
        parts = list(map(comparisons_in, tree.args))
        return None if None in parts else [link for part in parts for link in part or ()]
    if tree.op == "compare":
        return list(zip(tree.args, tree.value, tree.args[1:], strict=False))
    if tree.op == "not" and len(links := comparisons_in(tree.args[0]) or []) == 1:
        return [(left, _OPPOSITES[op], right) for left, op, right in links]
    return None


def sums_in(tree: Node, names: Sequence[str], domains: Sequence[Values]) -> list[Sum] | None:
    """None unless the tree is a comparison of integers, a chain of them, or several joined by `and`."""
    links = comparisons_in(tree)
    if links is None:
        return None
    ranges = Ranges(names, domains)
    sums, range_of = [], cache(ranges.of)  # the links of a chain share their terms
    for left, op, right in links:
        coefficients: dict[Node, int] = {}
        _collect(left, 1, coefficients)
        _collect(right, -1, coefficients)
        if any(node.op != "compare" and ranges.analysis.span(node).kind == "string" for node in coefficients):
            return None
        rhs = -coefficients.pop(_ONE, 0)
        sums.append(Sum([SumTerm(c, node, *range_of(node)) for node, c in coefficients.items()], op, rhs))
    return sums


def addends(tree: Node) -> tuple[int, dict[Node, int]]:
    """An integer expression multiplied out: a constant, and the coefficient of each other term."""
    coefficients: dict[Node, int] = {}
    _collect(tree, 1, coefficients)
    return coefficients.pop(_ONE, 0), coefficients


def _collect(node: Node, factor: int, coefficients: dict[Node, int]) -> None:
    """Add `factor * node`, multiplied out, to the coefficients."""
    if node.op in ("add", "neg"):
        for operand in node.args:
            _collect(operand, factor if node.op == "add" else -factor, coefficients)
        return
    if node.op == "const" and isinstance(node.value, int):
        node, factor = _ONE, factor * node.value
    elif node.op == "mul":
        others = tuple(operand for operand in node.args if operand.op != "const")
        for operand in node.args:
            factor *= operand.value if operand.op == "const" else 1
        if len(others) < 2:
            _collect(others[0] if others else _ONE, factor, coefficients)
            return
        node = Node("mul", others)
    coefficients[node] = coefficients.get(node, 0) + factor
