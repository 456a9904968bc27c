"""The value of an expression under an assignment."""

import operator
from collections.abc import Callable, Mapping
from math import prod
from typing import Any

from cutoff._expressions import Expression, Operand, Variable, linear_form, series
from cutoff._values import Value

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
    "//": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
    "abs": abs,
    "not": operator.not_,
}
OVER_A_SERIES: dict[str, Callable[..., Any]] = {"and": all, "or": any, "min": min, "max": max, "*": prod}


def evaluate(root: Operand, assignment: Mapping[str, Value]) -> Any:
    """None where it needs an unassigned variable, misses a look-up or divides by zero."""

    def of(node: Any) -> Any:
        if isinstance(node, Variable):
            return assignment[node._name]
        if not isinstance(node, Expression):
            return node
        op, args = node._op, node._args
        if op in FUNCTIONS:
            return FUNCTIONS[op](*map(of, args))
        if op in OVER_A_SERIES:
            return OVER_A_SERIES[op](map(of, series(node)))
        match op:
            case "in":
                return of(args[0]) in args[1]
            case "if":
                return of(args[1] if of(args[0]) else args[2])
            case "rank":
                return args[0]._domain.index(of(args[0]))
            case "element":
                return of(entry(args[1:], of(args[0])))
            case "lookup":
                found = args[0]._entries
                for key in args[1:]:
                    found = entry(found, of(key))
                return found
        terms, constant = linear_form(node)
        return constant + sum(factor * of(term) for factor, term in terms)

    try:
        return of(root)
    except (LookupError, ZeroDivisionError):
        return None


def entry(entries: Any, key: Value) -> Any:
    """One step of a look-up. The keys of a JSON object are text, and a negative index misses."""
    if isinstance(entries, dict):
        return entries[key if isinstance(key, str) else str(int(key))]
    if isinstance(key, str) or key < 0:
        raise IndexError(key)
    return entries[key]
