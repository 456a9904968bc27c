"""The terms of `minimize` and `maximize`."""

import re
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Part
from solver.model.errors import InputError
from solver.model.expression.analysis import Analysis
from solver.model.expression.evaluate import known_values
from solver.model.expression.ranges import Ranges
from solver.model.expression.shapes import Shape
from solver.model.expression.totals import SKIPPING_AT_THE_TOP, TotalMarker
from solver.model.expression.tree import ExpressionError, Node, needed_slots
from solver.model.fields import Meta, Text
from solver.model.formula import Reading, check_spelling, read_formula, refuse_formula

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
    __slots__ = ("extent", "partial", "reading", "sign")
    if TYPE_CHECKING:
        extent: Extent
        reading: Reading
        partial: Shape  # for partial assignments: with its totals marked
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
            _set(self, "partial", found[1])
            _set(self, "extent", found[2])
            _set(self, "sign", sign)
        return found is not None

    def value(self, assignment: Assignment) -> int:
        """A sum, `min` or `max` at the top skips its operands with a blank outside a total. Nothing is 0."""
        shape, names = self.reading
        values = list(map(assignment.get, names))
        if None not in values:
            return int(shape.evaluate(values))
        known = known_values(self.partial.operands, values)
        return int(SKIPPING_AT_THE_TOP.get(shape.tree.op, sum)(known)) if known else 0

    def to_data(self) -> dict[str, Any] | str:
        if self.name is None and self.meta is None:
            return self.expr
        data: dict[str, Any] = self.__pydantic_serializer__.to_python(self, exclude_defaults=True)
        return data


def _read(text: str, audit: Audit) -> tuple[Reading, Shape, Extent] | None:
    reading = read_formula(text, audit, is_objective=True)
    if reading is None:
        return None
    shape, names = reading
    key = (shape, *map(audit.domain_number, names))
    if key not in audit.extents:
        domains = [audit.domains[name] for name in names]
        ranges = Ranges(names, domains)
        ranges.analysis.need_integer(shape.tree, ranges.analysis.span(shape.tree), "as a cost")
        check_spelling(shape, audit)
        ranges.need_defined(shape.tree)
        marked = TotalMarker(domains, ranges).marked(shape.tree)
        partial = shape if marked is shape.tree else Shape(marked)
        audit.extents[key] = partial, _extent(shape.tree, marked, ranges.analysis)
    partial, extent = audit.extents[key]
    return reading, partial, extent


def _read_weighted(text: str, audit: Audit) -> tuple[Reading, Shape, Extent] | None:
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
    (shape, names), partial, extent = found
    reach = weight * max(map(abs, extent))
    if shape.tree.op != "mul" or shape.tree.args[0].op != "const" or not 0 < reach <= LARGEST_TERM:
        return None
    shape, partial = audit.shapes.weighted(shape, weight), audit.shapes.weighted(partial, weight)
    return (shape, names), partial, Extent(*[weight * bound for bound in extent])


def _extent(tree: Node, marked: Node, analysis: Analysis) -> Extent:
    _, low, high = analysis.span(tree)
    operands = marked.args if marked.op in SKIPPING_AT_THE_TOP else [marked]
    parts = list(map(analysis.span, operands))
    lows, highs = [min(part.low, 0) for part in parts], [max(part.high, 0) for part in parts]
    if tree.op == "add":
        return Extent(low, high, sum(lows), sum(highs))
    # A constant or a total is never skipped, so `max(0, ...)` stays at 0 or above.
    kept = [part for part, operand in zip(parts, operands, strict=True) if not needed_slots(operand)]
    least = max(part.low for part in kept) if kept and tree.op != "min" else min(lows)
    most = min(part.high for part in kept) if kept and tree.op != "max" else max(highs)
    return Extent(low, high, least, most)
