"""Rewritings of expression trees, which need nothing of the state."""

from collections.abc import Sequence
from itertools import pairwise

from solver.local.build.model import constant_node
from solver.model.base import Values
from solver.model.expression.analysis import Analysis
from solver.model.expression.ranges import Ranges
from solver.model.expression.tree import ExpressionError, Node
from solver.model.spans import Span

MANY_OPERANDS = 5
_LARGEST_GRADED = 2**40
_FEW_VALUES = 32  # so few that they are likely to be labels, of which none is nearer than another
_OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<"}
_ZERO = constant_node(0)


def compare(left: Node, op: str, right: Node) -> Node:
    return Node("compare", (left, right), (op,))


def difference(left: Node, right: Node, constant: int = 0) -> Node:
    return Node("add", (left, Node("neg", (right,)), constant_node(constant)))


def analysis_of(spans: Sequence[Span]) -> Analysis:
    return Analysis([""] * len(spans), spans)


def is_total(tree: Node, domains: Sequence[Values]) -> bool:
    """Whether it has a value whatever its variables take. Only then may its parts be worked out apart."""
    nodes = [tree]
    for node in nodes:
        if node.op in ("floordiv", "mod", "lookup"):
            try:
                Ranges([""] * len(domains), domains).need_defined(tree)
            except ExpressionError:
                return False
            break
        nodes += node.args
    return True


def is_truth(node: Node, spans: Sequence[Span]) -> bool:
    if node.op == "var":
        kind, low, high = spans[node.value]
        return kind == "integer" and low >= 0 and high <= 1
    if node.op in ("and", "or"):
        return all(is_truth(arg, spans) for arg in node.args)
    return node.op in ("compare", "in", "not") or (node.op == "const" and node.value in (0, 1))


def as_count(node: Node, spans: Sequence[Span]) -> Node:
    """Any or all of many truth values, as a comparison of their sum, which is quick to keep up to date."""
    if node.op not in ("or", "max", "and", "min") or len(node.args) < MANY_OPERANDS:
        return node
    if not all(is_truth(arg, spans) for arg in node.args):
        return node
    least = 1 if node.op in ("or", "max") else len(node.args)
    return compare(Node("add", node.args), ">=", constant_node(least))


def violation(node: Node, analysis: Analysis, holds: bool = True) -> Node:
    """An expression that is 0 when the node is true, or false if not `holds`, and grows with the distance."""
    node = as_count(node, analysis.spans)
    if node.op == "not":
        return violation(node.args[0], analysis, not holds)
    if node.op in ("and", "or"):
        parts = [violation(arg, analysis, holds) for arg in node.args]
        return Node("add" if (node.op == "and") == holds else "min", tuple(parts))
    if node.op != "compare":
        return Node("not", (node if holds else Node("not", (node,)),))
    parts = [
        _distance(left, op if holds else _OPPOSITES[op], right, analysis)
        for (left, right), op in zip(pairwise(node.args), node.value, strict=True)
    ]
    return parts[0] if len(parts) == 1 else Node("add" if holds else "min", tuple(parts))


def _distance(left: Node, op: str, right: Node, analysis: Analysis) -> Node:
    spans = analysis.span(left), analysis.span(right)
    are_labels = op == "==" and not left.args and not right.args
    if (
        op == "!="
        or any(span.kind != "integer" or max(-span.low, span.high) > _LARGEST_GRADED for span in spans)
        or (are_labels and all(span.high - span.low < _FEW_VALUES for span in spans))
    ):
        return compare(left, _OPPOSITES[op], right)
    if op == "==":
        return Node("abs", (difference(left, right),))
    smaller, larger = (left, right) if op[0] == "<" else (right, left)
    return Node("max", (_ZERO, difference(smaller, larger, int(len(op) == 1))))
