"""Finds the totals in an objective: the sums that skip their own terms with a blank, at any depth."""

from collections.abc import Callable, Sequence
from operator import is_
from typing import Any

from solver.model.base import Values
from solver.model.expression.ranges import Ranges
from solver.model.expression.tree import CONDITIONS, ExpressionError, Node, nodes_in, slots_in

SKIPPING_AT_THE_TOP: dict[str, Callable[[list[Any]], Any]] = {"add": sum, "min": min, "max": max}
# A total whose terms cancel can grow when some are skipped. Up to here, the cost of any instance still fits.
_LARGEST_GROWN = 2**40


def unweighted(node: Node) -> Node:
    """Without its sign and its constant factors."""
    if node.op in ("neg", "mul") and len(rest := [arg for arg in node.args if slots_in(arg)]) == 1:
        return unweighted(rest[0])
    return node


def is_condition(node: Node) -> bool:
    """With any weight, as in `8 * (a == 1)` or `8 if a == 1 else 0`."""
    node = unweighted(node)
    return node.op in CONDITIONS or (node.op == "if" and not any(map(slots_in, node.args[1:])))


def is_total(node: Node) -> bool:
    """A sum of conditions, or of three or more terms with variables. `(a == 1) + 5` is neither.

    Brackets around a total within a sum change nothing: that sum is a total too.
    """
    terms = [term for term in node.args if slots_in(term)] if node.op == "add" else []
    if len(terms) >= 3 or any(is_total(unweighted(term)) for term in terms):
        return True
    return (len(terms) == 2 or 1 == len(terms) == len(node.args)) and all(map(is_condition, terms))


class TotalMarker:
    """Marks the totals in an objective's term, as `total` nodes."""

    def __init__(self, domains: Sequence[Values], ranges: Ranges) -> None:
        self._domains, self._ranges = domains, ranges

    def marked(self, tree: Node) -> Node:
        """A sum at the top stays as it is, since it skips its operands anyway."""
        return _rebuilt(tree, self._operand) if tree.op in SKIPPING_AT_THE_TOP else self._operand(tree)

    def _operand(self, node: Node) -> Node:
        """One that might have no value on what is placed, by a division or a look-up, is skipped whole."""
        marked = self._within(node)
        return marked if marked is node or self._is_safe(node, marked) else node

    def _within(self, node: Node) -> Node:
        if is_total(node) and all(_is_defined(term, self._ranges) for term in node.args):
            return Node("total", tuple(map(self._operand, node.args)))
        return _rebuilt(node, self._within)

    def _is_safe(self, node: Node, marked: Node) -> bool:
        span, domains = self._ranges.analysis.span, list(self._domains)
        slots: dict[Node, int] = {}

        def outline(part: Node) -> Node:
            """With a variable in place of each total."""
            if part.op != "total":
                return Node(part.op, tuple(map(outline, part.args)), part.value)
            if part not in slots:
                slots[part] = len(domains)
                domains.append(range(span(part).low, span(part).high + 1))
            return Node("var", (), slots[part])

        try:
            _, low, high = span(marked)
        except ExpressionError:
            return False
        if max(-low, high) > max(-span(node).low, span(node).high, _LARGEST_GROWN):
            return False
        tree = outline(marked)
        return _is_defined(tree, Ranges([""] * len(domains), domains))


def _rebuilt(node: Node, rewrite: Callable[[Node], Node]) -> Node:
    """The very same node, if no operand changes."""
    args = tuple(map(rewrite, node.args))
    return node if all(map(is_, args, node.args)) else Node(node.op, args, node.value)


def _is_defined(tree: Node, ranges: Ranges) -> bool:
    try:
        ranges.need_defined(tree)
    except (ExpressionError, OverflowError):
        return False
    return True


def has_total(tree: Node) -> bool:
    return any(node.op == "total" for node in nodes_in(tree))
