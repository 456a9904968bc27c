"""The tree of a parsed expression."""

from collections.abc import Iterator
from typing import Any, NamedTuple

CONDITIONS = ("compare", "in", "not", "and", "or")


class Node(NamedTuple):
    """An operation and its operands.

    op                  args                      value
    const                                         an integer or a string
    var                                           a slot: a place in the scope
    add, mul            one or more, flattened
    min, max, and, or   two or more
    neg, abs, not       one
    floordiv, mod       two
    pow                 the base                  the exponent, from 0 to 65
    compare             two or more               the operators between them
    in                  one                       a tuple of literals
    if                  condition, then, else
    lookup              one for each subscript    a `Lookup`
    total               as `add`, but it skips each operand that lacks one of its `needed_slots`

    The parser also makes `data` and `rank` nodes, which are resolved before anything else sees the tree.
    """

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None


_FIRST_SLOT = Node("var", (), 0)


class ExpressionError(ValueError):
    """An expression cannot be used. `position` is an offset into its text, if one place is at fault."""

    def __init__(self, detail: str, position: int | None = None) -> None:
        super().__init__(detail)
        self.position = position


def nodes_in(tree: Node) -> list[Node]:
    nodes = [tree]
    for node in nodes:
        nodes += node.args
    return nodes


def strings_in(tree: Node) -> Iterator[str]:
    for node in nodes_in(tree):
        if node.op in ("const", "in"):
            values = node.value if node.op == "in" else [node.value]
            yield from (value for value in values if isinstance(value, str))


def slots_in(tree: Node) -> list[int]:
    """Each slot that the tree uses, once."""
    if len(tree.args) == 2 and tree.args[0].op == "var" and tree.args[1].op == "const":
        return [tree.args[0].value]
    return list({node.value: None for node in nodes_in(tree) if node.op == "var"})


def needed_slots(tree: Node) -> list[int]:
    """The slots without which it has no value: those that are in no total."""
    nodes = [tree]
    for node in nodes:
        if node.op != "total":
            nodes += node.args
    return list({node.value: None for node in nodes if node.op == "var"})


def renumbered(tree: Node) -> tuple[Node, list[int]]:
    """The tree with its slots numbered from 0 as they occur, and the slots that these stand for."""
    if len(tree.args) == 2 and tree.args[0].op == "var" and tree.args[1].op == "const":
        # Such as `day == 'night'`, of which a roster's sums have tens of thousands.
        return Node(tree.op, (_FIRST_SLOT, tree.args[1]), tree.value), [tree.args[0].value]
    numbers: dict[int, int] = {}

    def copy(node: Node) -> Node:
        if node.op == "var":
            return Node("var", (), numbers.setdefault(node.value, len(numbers)))
        return Node(node.op, tuple(map(copy, node.args)), node.value) if node.args else node

    return copy(tree), list(numbers)
