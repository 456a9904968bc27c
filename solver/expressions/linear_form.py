"""What an expression's tree amounts to."""

from typing import NamedTuple

from solver.model.base import LARGEST_TERM
from solver.model.expression.tree import Node

_OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<"}
_CONSTANT = -1  # stands among the slots for a sum's constant term


class LinearForm(NamedTuple):
    coefficients: list[int]  # by slot
    op: str
    rhs: int


def linear_form(tree: Node, slots: int) -> LinearForm | None:
    """The expression as one comparison of a weighted sum, if that is what it is."""
    negated = False
    while tree.op == "not":
        tree, negated = tree.args[0], not negated
    if tree.op != "compare" or len(tree.args) != 2:
        return None
    terms: dict[int, int] = {}
    if not (_add_terms(tree.args[0], 1, terms) and _add_terms(tree.args[1], -1, terms)):
        return None
    if any(abs(coefficient) > LARGEST_TERM for coefficient in terms.values()):
        return None
    op = _OPPOSITES[tree.value[0]] if negated else tree.value[0]
    return LinearForm([terms.get(slot, 0) for slot in range(slots)], op, -terms.get(_CONSTANT, 0))


def _add_terms(node: Node, factor: int, terms: dict[int, int]) -> bool:
    """Add factor * node to `terms`; False if the node is not linear."""
    match node.op:
        case "var":
            terms[node.value] = terms.get(node.value, 0) + factor
            return True
        case "const" if isinstance(node.value, int):
            terms[_CONSTANT] = terms.get(_CONSTANT, 0) + factor * node.value
            return True
        case "neg":
            return _add_terms(node.args[0], -factor, terms)
        case "add":
            for operand in node.args:
                if not _add_terms(operand, factor, terms):
                    return False
            return True
        case "mul":
            others = []
            for operand in node.args:
                if operand.op == "const":
                    factor *= operand.value
                else:
                    others.append(operand)
            return len(others) <= 1 and _add_terms(
                others[0] if others else Node("const", (), 1), factor, terms
            )
    return False
