"""Turn a tree into a function of its slots' values, with Python's meaning."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from solver.model.expression.lookup import Lookup, MissError
from solver.model.expression.tree import Node, needed_slots

Evaluator = Callable[[Sequence[Any]], Any]

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}
_UNARY: dict[str, Callable[[Any], Any]] = {"neg": operator.neg, "abs": abs, "not": operator.not_}
_FOLDED: dict[str, Callable[[Any, Any], Any]] = {
    "add": operator.add,
    "mul": operator.mul,
    "floordiv": operator.floordiv,
    "mod": operator.mod,
    "min": min,
    "max": max,
}


def evaluator(node: Node) -> Evaluator:
    """The function takes one stack frame per level of the tree, and may raise `ArithmeticError`."""
    op, value = node.op, node.value
    if op == "const":
        return lambda values: value
    if op == "var":
        return operator.itemgetter(value)
    first, *rest = map(evaluator, node.args)
    if op in _UNARY:
        apply = _UNARY[op]
        return lambda values: apply(first(values))
    if op == "lookup":
        return _look_up(value, [first, *rest])
    if op == "total":
        terms = list(zip(map(needed_slots, node.args), [first, *rest], strict=True))
        return lambda values: sum(known_values(terms, values))
    if op == "pow":
        return lambda values: first(values) ** value
    if op == "in":
        choices = frozenset(value)
        return lambda values: first(values) in choices
    if op == "if":
        then, otherwise = rest
        return lambda values: then(values) if first(values) else otherwise(values)
    if op in ("and", "or"):
        return _short_circuit(first, rest, stop_at=op == "or")
    if op == "compare" and len(rest) == 1:
        compare, second = COMPARISONS[value[0]], rest[0]
        if node.args[0].op == node.args[1].op == "var":
            left, right = node.args[0].value, node.args[1].value
            return lambda values: compare(values[left], values[right])
        return lambda values: compare(first(values), second(values))
    if op == "compare":
        return _chain(
            first, [(COMPARISONS[symbol], right) for symbol, right in zip(value, rest, strict=True)]
        )
    return _fold(_FOLDED[op], first, rest)


def known_values(operands: Sequence[tuple[list[int], Evaluator]], values: Sequence[Any]) -> list[Any]:
    """Of the operands whose slots all have a value."""
    return [evaluate(values) for slots, evaluate in operands if None not in [values[slot] for slot in slots]]


def _look_up(lookup: Lookup, subscripts: list[Evaluator]) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> int:
        keys = [subscript(values) for subscript in subscripts]
        entry = lookup.get(keys)
        if entry is None:
            raise MissError(f"finds no {lookup.name}" + "".join(f"[{key!r}]" for key in keys))
        return entry

    return evaluate


def _fold(combine: Callable[[Any, Any], Any], first: Evaluator, rest: list[Evaluator]) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> Any:
        result = first(values)
        for operand in rest:
            result = combine(result, operand(values))
        return result

    return evaluate


def _short_circuit(first: Evaluator, rest: list[Evaluator], stop_at: bool) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> Any:
        result = first(values)
        for operand in rest:
            if bool(result) == stop_at:
                break
            result = operand(values)
        return result

    return evaluate


def _chain(first: Evaluator, links: list[tuple[Callable[[Any, Any], bool], Evaluator]]) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> bool:
        left = first(values)
        for compare, operand in links:
            right = operand(values)
            if not compare(left, right):
                return False
            left = right
        return True

    return evaluate
