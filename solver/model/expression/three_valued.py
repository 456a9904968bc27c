"""What a constraint's expression comes to on a partial assignment, if that is used as it stands."""

from collections.abc import Callable, Sequence
from typing import Any

from solver.model.expression.evaluate import COMPARISONS, Evaluator, evaluator
from solver.model.expression.totals import is_condition, is_total, unweighted
from solver.model.expression.tree import Node, slots_in


def as_it_stands(node: Node) -> Evaluator:
    """A constraint's value on the assigned variables alone; None where that depends on the blanks.

    This is Kleene's three-valued logic. A tally, a `min` or `max`, and "one of them has this value" go by
    what is placed. It may raise `ArithmeticError`.
    """
    if not node.args:
        return evaluator(node)
    operands = list(map(as_it_stands, node.args))
    if _is_tally(node):
        return lambda values: sum(operand(values) or 0 for operand in operands)
    if node.op == "or" and all(map(_asks_for_a_value, node.args)):
        return lambda values: any(operand(values) for operand in operands)
    if node.op in ("min", "max"):
        return _extreme_of_known(min if node.op == "min" else max, node, operands)
    if node.op in ("and", "or"):
        return _connective(operands, stop_at=node.op == "or")
    if node.op == "compare":
        links = zip(operands, map(COMPARISONS.__getitem__, node.value), operands[1:], strict=False)
        return _connective([_strict(compare, [left, right]) for left, compare, right in links], stop_at=False)
    if node.op == "if":
        condition, then, otherwise = operands
        return lambda values: None if (c := condition(values)) is None else (then if c else otherwise)(values)
    apply = evaluator(Node(node.op, tuple(Node("var", (), n) for n in range(len(operands))), node.value))
    return _strict(lambda *known: apply(known), operands)


def _is_tally(node: Node) -> bool:
    """A total of conditions and look-ups. Other sums tend to be of times, of which a part means nothing."""

    def counts(term: Node) -> bool:
        bare = unweighted(term)
        is_amount = bare.op == "lookup" and term.op != "neg"
        return is_amount or is_condition(bare) or not slots_in(bare) or _is_tally(bare)

    return is_total(node) and all(map(counts, node.args))


def _asks_for_a_value(node: Node) -> bool:
    """As `a == 'night'` does, which no blank has."""
    is_test = node.op == "in" or (node.op == "compare" and node.value == ("==",))
    return is_test and sorted(operand.op for operand in node.args) in (["var"], ["const", "var"])


def _extreme_of_known(extreme: Callable[..., Any], node: Node, operands: list[Evaluator]) -> Evaluator:
    constants = sum(not slots_in(operand) for operand in node.args)

    def evaluate(values: Sequence[Any]) -> Any:
        known = [value for operand in operands if (value := operand(values)) is not None]
        return extreme(known) if len(known) > constants or len(known) == len(operands) else None

    return evaluate


def _strict(function: Callable[..., Any], operands: list[Evaluator]) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> Any:
        known = [operand(values) for operand in operands]
        return None if None in known else function(*known)

    return evaluate


def _connective(operands: list[Evaluator], stop_at: bool) -> Evaluator:
    def evaluate(values: Sequence[Any]) -> Any:
        result, is_known = None, True
        for operand in operands:
            try:
                result = operand(values)
            except ArithmeticError:
                if is_known:
                    raise
                result = None  # an operand with a blank may guard it
            if result is not None and bool(result) == stop_at:
                return result
            is_known = is_known and result is not None
        return result if is_known else None

    return evaluate
