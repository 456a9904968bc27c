"""What an expression can come to, going by the declared domains."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import prod

from solver.model.base import Value, Values
from solver.model.expression.analysis import Analysis
from solver.model.expression.evaluate import evaluator
from solver.model.expression.lookup import MissError
from solver.model.expression.tree import ExpressionError, Node, nodes_in, renumbered
from solver.model.spans import span_of
from solver.model.wording import show

MOST_TRIED_FOR_RANGE = 1000
_MOST_TRIED_FOR_FAULT = 100_000


class Ranges:
    """Small parts of expressions are tried with every value, once for all that are alike."""

    def __init__(self, names: Sequence[str], domains: Sequence[Values]) -> None:
        self._names, self._domains = names, domains
        self.analysis = Analysis(names, list(map(span_of, domains)))
        self._ranges: dict[tuple[Node, tuple[Values, ...]], tuple[int, int]] = {}
        self._defined: set[tuple[Node, tuple[Values, ...]]] = set()

    def of(self, node: Node) -> tuple[int, int]:
        """The least and the greatest value of an integer node; by interval arithmetic if it is large."""
        if node.op == "var":
            return self.analysis.span(node)[1:]
        tree, slots = renumbered(node)
        domains = tuple([self._domains[slot] for slot in slots])
        if (tree, domains) not in self._ranges:
            few = prod(map(len, domains)) <= MOST_TRIED_FOR_RANGE
            values = list(_values(tree, domains)) if few else []
            found = (min(values), max(values)) if values else self.analysis.span(node)[1:]
            self._ranges[tree, domains] = found
        return self._ranges[tree, domains]

    def need_defined(self, node: Node) -> None:
        """Raise `ExpressionError` unless the node has a value whatever its variables take."""
        if node.op not in ("if", "and", "or", "compare"):  # these may guard their operands
            for operand in node.args:
                self.need_defined(operand)
            doubt = self._own_doubt(node)
        else:
            doubt = next(filter(None, map(self._own_doubt, nodes_in(node))), None)
        if doubt:
            self._try_all(node, doubt)

    def _own_doubt(self, node: Node) -> str | None:
        if node.op in ("floordiv", "mod") and 0 in self._possible(node.args[1]):
            return "could divide by zero"
        if node.op == "lookup" and not node.value.covers(list(map(self._possible, node.args))):
            return f"could miss in {node.value.name}"
        return None

    def _possible(self, node: Node) -> Collection[Value]:
        """All the values that a node takes, and perhaps more."""
        if node.op == "var":
            return self._domains[int(node.value)]
        if node.op == "const":
            return (node.value,)
        kind, low, high = self.analysis.span(node)
        if kind == "integer":
            return range(low, high + 1)
        return frozenset(value for arg in node.args[node.op == "if" :] for value in self._possible(arg))

    def _try_all(self, node: Node, doubt: str) -> None:
        tree, slots = renumbered(node)
        domains = tuple([self._domains[slot] for slot in slots])
        if (tree, domains) in self._defined:
            return
        if prod(map(len, domains)) > _MOST_TRIED_FOR_FAULT:
            raise ExpressionError(
                f"an objective needs a value for every assignment, but by its variables' bounds it {doubt}; "
                "keep the subscript or divisor in range with min(...) or max(...)"
            )
        evaluate = evaluator(tree)
        for values in product(*domains) if all(domains) else ():
            try:
                evaluate(values)
            except ArithmeticError as error:
                fault = str(error) if isinstance(error, MissError) else "divides by zero"
                pairs = [f"{self._names[slot]} = {show(v)}" for slot, v in zip(slots, values, strict=True)]
                where = f" with {', '.join(pairs[:8])}" if pairs else ""
                raise ExpressionError(
                    f"an objective needs a value for every assignment, but it {fault}{where}"
                ) from None
        self._defined.add((tree, domains))


def _values(tree: Node, domains: Sequence[Values]) -> Iterator[int]:
    evaluate = evaluator(tree)
    for values in product(*domains) if all(domains) else ():
        try:
            yield int(evaluate(values))
        except ArithmeticError:
            continue
