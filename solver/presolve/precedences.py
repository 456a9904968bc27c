"""Reads expressions as time lags between variables, and objectives as sums of latest times."""

from typing import NamedTuple

from solver.model.constraints import BaseConstraint, Expr, Linear
from solver.model.expression.sums import comparisons_in
from solver.model.expression.tree import Node
from solver.model.objective import ObjectiveTerm
from solver.presolve.inequalities import upper_limits

Names = tuple[str, ...]
# The greatest of some variables, each plus an offset. None stands for a variable that is always 0.
Latest = dict[str | None, int]


class Lag(NamedTuple):
    """before + lag <= after. None stands for 0, which makes it a bound."""

    before: str | None
    after: str | None
    lag: int


class NotASchedule(Exception):
    """Something in the instance is more than a search on the order of tasks can take care of."""


def latest_of(node: Node, names: Names) -> Latest:
    """An expression such as `max(a + 3, b + 5, 0) - 2`."""
    if node.op == "var":
        return {names[node.value]: 0}
    if node.op == "max":
        merged: Latest = {}
        for operand in node.args:
            for name, offset in latest_of(operand, names).items():
                merged[name] = max(offset, merged.get(name, offset))
        return merged
    if node.op == "add":
        others = [operand for operand in node.args if _constant(operand) is None]
        if len(others) == 1:
            shift = sum(_constant(operand) or 0 for operand in node.args)
            return {name: offset + shift for name, offset in latest_of(others[0], names).items()}
    if (value := _constant(node)) is None:
        raise NotASchedule
    return {None: value}


def _constant(node: Node) -> int | None:
    if node.op == "const":
        return node.value if isinstance(node.value, int) else None
    if node.op in ("neg", "add") and None not in (values := list(map(_constant, node.args))):
        return sum(filter(None, values)) * (-1 if node.op == "neg" else 1)
    return None


def weighted_latest(term: ObjectiveTerm) -> list[tuple[int, Latest]]:
    """The term's cost as a sum of latest times with positive weights: a regular objective."""

    def parts(node: Node, weight: int) -> list[tuple[int, Latest]]:
        if (value := _constant(node)) is not None:
            return [(1, {None: weight * value})]
        if node.op in ("add", "neg"):
            inner = -weight if node.op == "neg" else weight
            return [part for operand in node.args for part in parts(operand, inner)]
        if node.op == "mul" and len(others := [arg for arg in node.args if _constant(arg) is None]) == 1:
            for factor in map(_constant, node.args):
                weight *= 1 if factor is None else factor
            return parts(others[0], weight)
        if weight < 0:
            raise NotASchedule
        return [(weight, latest_of(node, term.scope()))] if weight else []

    return parts(term.tree, term.sign)


def lags_of(constraint: BaseConstraint) -> list[Lag]:
    """The lags that together are a `linear` or an `expr`."""
    if isinstance(constraint, Linear):
        return _linear_lags(constraint.terms(), constraint.op, constraint.rhs)
    if not isinstance(constraint, Expr):
        raise NotASchedule
    return lags_in(constraint.tree, constraint.scope())


def lags_in(tree: Node, names: Names) -> list[Lag]:
    comparisons = comparisons_in(tree)
    if comparisons is None:
        raise NotASchedule
    return [lag for comparison in comparisons for lag in _compared(*comparison, names)]


def definition_in(constraint: BaseConstraint) -> tuple[str, list[Lag]] | None:
    """For `end == max(a + 3, b + 5)`, the variable that it defines and the lags that lead to that."""
    if (
        not isinstance(constraint, Expr)
        or constraint.tree.op != "compare"
        or constraint.tree.value[0] != "=="
    ):
        return None
    sides, names = sorted(constraint.tree.args, key=lambda side: side.op != "var"), constraint.scope()
    if len(sides) != 2 or sides[0].op != "var" or not _has_max(sides[1]):
        return None
    defined = names[sides[0].value]
    return defined, [Lag(name, defined, offset) for name, offset in latest_of(sides[1], names).items()]


def _has_max(node: Node) -> bool:
    return node.op == "max" or any(map(_has_max, node.args))


def _compared(left: Node, op: str, right: Node, names: Names) -> list[Lag]:
    if op in (">", ">="):
        left, op, right = right, op.replace(">", "<"), left
    if op in ("<", "<=") and _has_max(left) and len(later := latest_of(right, names)) == 1:
        ((after, offset),) = later.items()
        return [Lag(name, after, own - offset + (op == "<")) for name, own in latest_of(left, names).items()]
    factors: dict[str | None, int] = {None: 0}
    _collect(left, 1, names, factors)
    _collect(right, -1, names, factors)
    return _linear_lags({name: factor for name, factor in factors.items() if name}, op, -factors[None])


def _collect(node: Node, sign: int, names: Names, factors: dict[str | None, int]) -> None:
    if node.op in ("add", "neg"):
        for operand in node.args:
            _collect(operand, -sign if node.op == "neg" else sign, names, factors)
    elif node.op == "var":
        factors[names[node.value]] = factors.get(names[node.value], 0) + sign
    elif (value := _constant(node)) is not None:
        factors[None] += sign * value
    else:
        raise NotASchedule


def _linear_lags(factors: dict[str, int], op: str, rhs: int) -> list[Lag]:
    by_factor = {factor: name for name, factor in factors.items() if factor}
    if op == "!=" or not by_factor.keys() <= {1, -1} or len(by_factor) < sum(map(bool, factors.values())):
        raise NotASchedule
    return [Lag(by_factor.get(sign), by_factor.get(-sign), -limit) for sign, limit in upper_limits(op, rhs)]
