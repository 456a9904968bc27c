"""Turns an objective that is one maximum into a ceiling on each of its operands."""

from typing import NamedTuple

from solver.context import Context
from solver.local.build import expressions
from solver.local.build.model import NO_LIMIT, Model, UnsupportedError
from solver.local.build.rules import STEPS_IN_A_RANGE
from solver.local.constraints.arithmetic import Total
from solver.local.sums import Reading
from solver.model.expression.sums import addends


class Ceiling(NamedTuple):
    """The cost is `constant + factor * max(operands)`, and no operand may be above `signal`."""

    signal: int
    constant: int
    factor: int

    def below(self, cost: int) -> int:
        """The highest ceiling under which every assignment costs less than this."""
        return (cost - 1 - self.constant) // self.factor


def may_have_ceiling(context: Context) -> bool:
    instance = context.instance
    if instance.soft or len(instance.terms) != 1 or context.pricing.change_penalty:
        return False
    return [node.op for node in addends(instance.terms[0].tree)[1]] in (["max"], ["min"], ["var"])


def add_ceiling(model: Model) -> Ceiling:
    """Raises `UnsupportedError` unless the whole cost is a maximum to lower, or a minimum to raise."""
    (objective,) = model.context.instance.terms
    constant, parts = expressions.multiplied_out(model, model.formula(objective.tree, objective.scope()))
    factor, formula = objective.sign * parts[0].coefficient, parts[0].formula
    if formula.tree.op == "var":
        formula = model.sources.get(formula.variables[0], formula)
    if not factor or formula.tree.op != ("max" if factor > 0 else "min"):
        raise UnsupportedError
    ceiling = model.new_constant(NO_LIMIT)
    for operand in formula.tree.args:
        part = expressions.part_of(formula, operand)
        _, low, high = expressions.span(model, part)
        inputs, weights = (
            [expressions.signal(model, part), ceiling],
            [(1 if factor > 0 else -1, 0, 0), (-1, 0, 0)],
        )
        step = 1 if len(part.variables) > 1 else max((high - low) / STEPS_IN_A_RANGE, 1)
        model.charge(Total(model.signals, inputs, weights, 0, Reading.DISTANCE, -2 * NO_LIMIT, 0), 0, step)
    return Ceiling(ceiling, objective.sign * constant, abs(factor))
