"""Read expressions, parsing each shape once: texts that differ only in their names share a tree."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

from solver.model.base import Domains, Values
from solver.model.expression import tokens
from solver.model.expression.binding import Binder
from solver.model.expression.evaluate import Evaluator, evaluator
from solver.model.expression.parser import parse
from solver.model.expression.sums import Sum
from solver.model.expression.three_valued import as_it_stands
from solver.model.expression.totals import SKIPPING_AT_THE_TOP
from solver.model.expression.tree import CONDITIONS, Node, needed_slots, nodes_in
from solver.model.limits import Limits
from solver.model.spans import Span


class Shape:
    """An expression with slots in place of its names."""

    def __init__(self, tree: Node, is_open: bool = False) -> None:
        self.tree = tree
        self.is_open = is_open  # it may hold `data` or `rank` nodes, and is of use only once it is bound
        self.sums: dict[tuple[Values, ...], list[Sum] | None] = {}  # by the domains of its slots
        self.sound_for: set[tuple[Span, ...]] = set()  # the domains with which it passed analysis
        self.sound_for_all_integers: bool | None = None

    @cached_property
    def evaluate(self) -> Evaluator:
        return evaluator(self.tree)

    @cached_property
    def operands(self) -> list[tuple[list[int], Evaluator]]:
        """The needed slots and the function of each part of an objective that is skipped on its own."""
        parts = self.tree.args if self.tree.op in SKIPPING_AT_THE_TOP else [self.tree]
        return [(needed_slots(part), evaluator(part)) for part in parts]

    @cached_property
    def evaluate_as_it_stands(self) -> Evaluator:
        return as_it_stands(self.tree)

    @cached_property
    def ranked_slots(self) -> list[int]:
        return [node.args[0].value for node in nodes_in(self.tree) if node.op == "rank"]

    @cached_property
    def has_several_conditions(self) -> bool:
        """Whether it can be false with a variable blank, as `a == 1 and b == 1` can."""
        conditions = [
            node for node in nodes_in(self.tree) if node.op in (*CONDITIONS, "if", "lookup", "min", "max")
        ]
        return len(conditions) > 1 or any(len(node.args) > 2 or node.op != "compare" for node in conditions)


class Shapes:
    """The shapes met so far. Each instance has its own, so that nothing outlives it."""

    def __init__(self, limits: Limits, domains: Domains, tables: Mapping[str, Any]) -> None:
        self._limits, self._domains, self._tables = limits, domains, tables
        self._binder = Binder(tables)
        self._known: dict[Hashable, Shape] = {}

    def bound(self, shape: Shape, names: tuple[str, ...]) -> Shape:
        """An open shape with its look-ups and ranks resolved for these variables."""
        domains = [self._domains[name] for name in names]
        kinds = [type(values[0]) if values else None for values in domains]
        key: Any = (shape, *kinds, *[domains[slot] for slot in shape.ranked_slots])
        if key not in self._known:
            self._known[key] = Shape(self._binder.bind(shape.tree, domains))
        return self._known[key]

    def weighted(self, product: Shape, weight: int) -> Shape:
        """A product with this weight in place of its first factor."""
        if (product, weight, "*") not in self._known:
            factors = (Node("const", (), weight), *product.tree.args[1:])
            self._known[product, weight, "*"] = Shape(Node("mul", factors))
        return self._known[product, weight, "*"]

    def read(self, text: str, is_objective: bool = False) -> tuple[Shape, tuple[str, ...]]:
        """The shape of a text and its distinct names. Raises `ExpressionError`."""
        quoted = "'" in text or '"' in text
        plain = not quoted and "(" not in text and "[" not in text and text.isascii()
        if not plain or not tokens.RESERVED_WORDS.isdisjoint(pieces := tokens.split_at_words(text)):
            pieces = tokens.split_at_names_and_strings(text) if quoted else tokens.split_at_names(text)
        is_open = not plain and "rank" in text
        if self._tables:
            whole, pieces = pieces, tokens.set_data_aside(pieces, self._tables, self._domains)
            is_open = is_open or pieces != whole
        names = tuple(pieces[1::2])
        key: Hashable = tuple(pieces[::2])
        if quoted or len(set(names)) < len(names):
            slots: dict[str, int] = {}
            fillers = [
                piece if tokens.is_string(piece) else slots.setdefault(tokens.name_in(piece), len(slots))
                for piece in names
            ]
            names = tuple(slots)
            if len(names) < len(fillers):
                key = (key, *fillers)
        if is_objective:
            key = (key, None)
        shape = self._known.get(key)
        if shape is None:
            stream = tokens.tokenise(pieces, names, self._limits, self._tables)
            shape = self._known[key] = Shape(parse(stream, names, self._limits, is_objective), is_open)
        return shape, names
