"""Check an expression against its variables' domains: kinds must agree, and arithmetic must fit 64 bits."""

from collections.abc import Sequence

from solver.model.base import LARGEST_TERM
from solver.model.expression.tree import ExpressionError, Node, needed_slots
from solver.model.spans import Kind, Span, kind_of, overflow, reach_of_sum, span_of
from solver.model.wording import show

_TRUTH = Span("integer", 0, 1)
_TRUTH_USE = "as a truth value; compare it with something"


def analyse(tree: Node, names: Sequence[str], spans: Sequence[Span]) -> Span:
    """The bounds of the expression's value. Raises `ExpressionError`."""
    analysis = Analysis(names, spans)
    span = analysis.span(tree)
    analysis.need_integer(tree, span, _TRUTH_USE)
    return span


class Analysis:
    """Interval arithmetic over the spans of the slots."""

    def __init__(self, names: Sequence[str], spans: Sequence[Span]) -> None:
        self.names = names
        self.spans = spans
        self._known: dict[int, tuple[Span, Node]] = {}  # by identity, which holding the node keeps unique

    def span(self, node: Node) -> Span:
        op = node.op
        if op == "const":
            return span_of((node.value,))
        if op == "var":
            slot: int = node.value
            return self.spans[slot]
        if id(node) not in self._known:
            self._known[id(node)] = self._operation(node, list(map(self.span, node.args))), node
        return self._known[id(node)][0]

    def _operation(self, node: Node, spans: list[Span]) -> Span:
        op = node.op
        if op == "compare":
            self.common_kind(node.args, spans)
            return _TRUTH
        if op == "lookup":
            return Span("integer", node.value.low, node.value.high)
        if op == "in":
            samples = [Node("const", (), value) for value in {kind_of(v): v for v in node.value}.values()]
            self.common_kind([*node.args, *samples], [*spans, *map(self.span, samples)])
            return _TRUTH
        if op == "if":
            self.need_integer(node.args[0], spans[0], _TRUTH_USE)
            return _choice(self.common_kind(node.args[1:], spans[1:]), op, spans[1:])
        if op in ("min", "max"):
            return _choice(self.common_kind(node.args, spans), op, spans)
        logical = op in ("and", "or", "not")
        for operand, span in zip(node.args, spans, strict=True):
            self.need_integer(operand, span, _TRUTH_USE if logical else "in arithmetic")
        if logical:
            return _TRUTH if op == "not" else _choice("integer", op, spans)
        return Span("integer", *_arithmetic(node, spans))

    def describe(self, node: Node, kind: Kind) -> str:
        if node.op == "var":
            return f"the {kind} variable {show(self.names[node.value])}"
        if node.op == "const":
            return f"the {kind} {show(node.value)}"
        return "a string" if kind == "string" else "an integer"

    def need_integer(self, node: Node, span: Span, use: str) -> None:
        if span.kind == "string":
            raise ExpressionError(f"{self.describe(node, 'string')} cannot be used {use}")

    def common_kind(self, nodes: Sequence[Node], spans: Sequence[Span]) -> Kind | None:
        samples = {span.kind: node for node, span in zip(nodes, spans, strict=True) if span.kind}
        if len(samples) > 1:
            first, second = (self.describe(node, kind) for kind, node in samples.items())
            raise ExpressionError(f"{first} is set against {second}; both must be integers, or both strings")
        return next(iter(samples), None)


def _choice(kind: Kind | None, op: str, spans: Sequence[Span]) -> Span:
    """The span of an operation that returns one of its operands."""
    lows, highs = [span.low for span in spans], [span.high for span in spans]
    return Span(kind, max(lows) if op == "max" else min(lows), min(highs) if op == "min" else max(highs))


def _arithmetic(node: Node, spans: Sequence[Span]) -> tuple[int, int]:
    _, low, high = spans[0]
    match node.op:
        case "neg":
            return -high, -low
        case "abs":
            return max(low, -high, 0), max(-low, high)
        case "add" | "total":
            if node.op == "total":
                spans = [
                    Span(kind, min(low, 0), max(high, 0)) if needed_slots(term) else Span(kind, low, high)
                    for term, (kind, low, high) in zip(node.args, spans, strict=True)
                ]
            _need_room("a sum", reach_of_sum((span.low, span.high) for span in spans))
            return sum(span.low for span in spans), sum(span.high for span in spans)
        case "mul":
            return _product(spans)
        case "pow":
            return _power(low, high, node.value)
        case "mod":
            return min(0, spans[1].low + 1), max(0, spans[1].high - 1)
    _, least, most = spans[1]
    divisors = [divisor for divisor in (least, most, -1, 1) if divisor and least <= divisor <= most]
    quotients = [dividend // divisor for dividend in (low, high) for divisor in divisors] or [0]
    return min(quotients), max(quotients)


def _product(factors: Sequence[Span]) -> tuple[int, int]:
    low = high = reach = 1
    for _, least, most in factors:
        reach *= max(-least, most, 1)
        _need_room("a product", reach)
        corners = (low * least, low * most, high * least, high * most)
        low, high = min(corners), max(corners)
    return low, high


def _power(low: int, high: int, exponent: int) -> tuple[int, int]:
    # The parser keeps exponents small, so this is quick whatever was written.
    if max(-low, high) ** exponent > LARGEST_TERM:
        raise ExpressionError(overflow("a power"))
    powers = [base**exponent for base in (low, high, 0) if low <= base <= high]
    return min(powers), max(powers)


def _need_room(what: str, reach: int) -> None:
    if reach > LARGEST_TERM:
        raise ExpressionError(overflow(what, reach))
