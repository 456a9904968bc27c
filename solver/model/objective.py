"""The terms of `minimize` and `maximize`."""

import re
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Part
from solver.model.errors import InputError
from solver.model.expression.analysis import Analysis
from solver.model.expression.ranges import Ranges
from solver.model.expression.shapes import Shape
from solver.model.expression.tree import ExpressionError, Node
from solver.model.fields import Meta, Text
from solver.model.formula import Reading, check_spelling, read_formula, refuse_formula

_SKIPPING: dict[str, Any] = {"add": sum, "min": min, "max": max}
_weighted = re.compile(r"([0-9]{1,18})( ?\* ?[\w(].{0,200})", re.S).fullmatch
_set = object.__setattr__


class Extent(NamedTuple):
    """Bounds on a term's value: with all its variables assigned, and on any partial assignment."""

    low: int
    high: int
    partial_low: int
    partial_high: int


class ObjectiveTerm(Part):
    """An expression whose value is a part of the cost."""

    # Slots are no fields: they are not compared, copied or dumped. The instance's reader fills them.
    __slots__ = ("extent", "reading", "sign")
    if TYPE_CHECKING:
        extent: Extent
        reading: Reading
        sign: int  # 1 under `minimize`, -1 under `maximize`

    expr: Text = Field(description="An expression with an integer value.")
    name: Text | None = Field(None, description="What the list of penalties calls it.")
    meta: Meta = Field(None, description="Anything you want kept with it.")

    @property
    def tree(self) -> Node:
        """The names in `scope` fill its slots. A sum within a sum stays one operand, to be skipped whole."""
        return self.reading[0].tree

    def scope(self) -> tuple[str, ...]:
        return self.reading[1]

    def audit(self, audit: Audit, sign: int) -> bool:
        """Read the expression, and report its mistakes. False if it cannot be used."""
        try:
            found = _read_weighted(self.expr, audit) or _read(self.expr, audit)
        except ExpressionError as error:
            refuse_formula(self.expr, error, audit)
            return False
        if found is not None:
            _set(self, "reading", found[0])
            _set(self, "extent", found[1])
            _set(self, "sign", sign)
        return found is not None

    def value(self, assignment: Assignment) -> int:
        """A sum, `min` or `max` at the top skips its operands with an unassigned variable. Nothing is 0."""
        shape, names = self.reading
        values = list(map(assignment.get, names))
        return int(_partial_value(shape, values) if None in values else shape.evaluate(values))

    def to_data(self) -> dict[str, Any] | str:
        if self.name is None and self.meta is None:
            return self.expr
        data: dict[str, Any] = self.__pydantic_serializer__.to_python(self, exclude_defaults=True)
        return data


def _read(text: str, audit: Audit) -> tuple[Reading, Extent] | None:
    reading = read_formula(text, audit, is_objective=True)
    if reading is None:
        return None
    shape, names = reading
    key = (shape, *map(audit.domain_number, names))
    if key not in audit.extents:
        ranges = Ranges(names, [audit.domains[name] for name in names])
        ranges.analysis.need_integer(shape.tree, ranges.analysis.span(shape.tree), "as a cost")
        check_spelling(shape, audit)
        ranges.need_defined(shape.tree)
        audit.extents[key] = _extent(shape.tree, ranges.analysis)
    return reading, audit.extents[key]


def _read_weighted(text: str, audit: Audit) -> tuple[Reading, Extent] | None:
    """Thousands of terms tend to differ only in a leading weight, and are parsed and analysed as one.

    None for any other text, and for any that has a mistake, which `_read` then reports.
    """
    match = _weighted(text)
    if match is None or (weight := int(match[1])) > audit.limits.max_integer:
        return None
    try:
        found = _read("1" + match[2], audit)
    except (ExpressionError, InputError):
        found = None
    if found is None or audit.mistakes:
        audit.mistakes.clear()
        return None
    (shape, names), extent = found
    reach = weight * max(-extent.low, extent.high)
    if shape.tree.op != "mul" or shape.tree.args[0].op != "const" or not 0 < reach <= LARGEST_TERM:
        return None
    return (audit.shapes.weighted(shape, weight), names), Extent(*[weight * bound for bound in extent])


def _partial_value(shape: Shape, values: list[Any]) -> Any:
    if shape.tree.op not in _SKIPPING:
        return 0
    known = [evaluate(values) for slots, evaluate in shape.operands if None not in [values[s] for s in slots]]
    return _SKIPPING[shape.tree.op](known) if known else 0


def _extent(tree: Node, analysis: Analysis) -> Extent:
    _, low, high = analysis.span(tree)
    parts = list(map(analysis.span, tree.args if tree.op in _SKIPPING else [tree]))
    lows, highs = [min(part.low, 0) for part in parts], [max(part.high, 0) for part in parts]
    if tree.op == "add":
        return Extent(low, high, sum(lows), sum(highs))
    # A constant operand is never skipped, so `max(0, ...)` stays at 0 or above.
    constants = [operand.value for operand in tree.args if operand.op == "const"]
    least = max(constants) if constants and tree.op == "max" else min(lows)
    most = min(constants) if constants and tree.op == "min" else max(highs)
    return Extent(low, high, least, most)
