"""The terms of `minimize` and `maximize`."""

from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Part
from solver.model.expression.analysis import Analysis
from solver.model.expression.ranges import Ranges
from solver.model.expression.shapes import Shape
from solver.model.expression.tree import ExpressionError, Node
from solver.model.fields import Meta, Text
from solver.model.formula import Reading, check_kinds, read_formula, refuse_formula

_SKIPPING: dict[str, Any] = {"add": sum, "min": min, "max": max}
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
            reading = read_formula(self.expr, audit, is_objective=True)
            if reading is None:
                return False
            shape, names = reading
            key = (shape, *map(audit.domain_number, names))
            if key not in audit.extents:
                check_kinds(reading, audit)
                Ranges(names, [audit.domains[name] for name in names]).need_defined(shape.tree)
                audit.extents[key] = _extent(shape.tree, Analysis(names, [audit.spans[n] for n in names]))
        except ExpressionError as error:
            refuse_formula(self.expr, error, audit)
            return False
        _set(self, "reading", reading)
        _set(self, "sign", sign)
        _set(self, "extent", audit.extents[key])
        return True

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
