"""An expression as a flat array of steps, and its exact value."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.expressions.arithmetic import floor_divide, magnitude, modulo, power

from solver.model.expression.tree import Node

# In the order of `Op`.
_OPS = "const var add mul min max and or neg abs not floordiv mod pow compare in if".split()  # noqa: SIM905
_COMPARISONS = {"<": 1, "==": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6}


@cython.final
@cython.cclass
class Program:
    """Shared by the expressions of one shape."""

    def __init__(self, tree: Node, slots: int, variables: Variables) -> None:
        self.values.resize(slots)
        pending = [(tree, 0)]
        for (op, operands, value), comparison in pending:
            first = len(pending)
            if op == "compare":
                pending += zip(operands, [0, *[_COMPARISONS[symbol] for symbol in value]], strict=True)
            else:
                pending += [(operand, 0) for operand in operands]
            if op == "in":
                codes = sorted({variables.code(choice) for choice in value})
                pending += [(Node("const", (), code), 0) for code in codes]
            number = variables.code(value) if op in ("const", "var", "pow") else 0
            self.steps.push_back(Step(_OPS.index(op), first, len(pending), comparison, number))

    @cython.cfunc
    def compute(self, step: cython.pointer[cython.const[Step]]) -> int64_t:
        op: Op = step.op
        result = self.operand(step.first)
        number: cython.int
        if op == COMPARE:
            for number in range(step.first + 1, step.end):
                left, result = result, self.operand(number)
                if not self.steps[number].comparison & (
                    LESS if left < result else EQUAL if left == result else GREATER
                ):
                    return 0
            return 1
        if op == CHOOSE:
            return self.operand(step.first + (1 if result else 2))
        if op == MEMBER:
            number = self.seek(step, result)
            return number < step.end and self.steps[number].value == result
        if op == NEGATE:
            return -result
        if op == ABSOLUTE:
            return magnitude(result)
        if op == NOT:
            return result == 0
        if op == POWER:
            return power(result, step.value)
        for number in range(step.first + 1, step.end):
            if self.undefined or (op == AND and result == 0) or (op == OR and result != 0):
                break
            value = self.operand(number)
            if self.undefined:
                break
            if op == ADD:
                result += value
            elif op == MULTIPLY:
                result *= value
            elif op == MINIMUM:
                result = min(result, value)
            elif op == MAXIMUM:
                result = max(result, value)
            elif op in (AND, OR):
                result = value
            elif value == 0:
                self.undefined = True
            else:
                result = floor_divide(result, value) if op == DIVIDE else modulo(result, value)
        return result

    @cython.cfunc
    def seek(self, step: cython.pointer[cython.const[Step]], value: int64_t) -> cython.int:
        """The first of a MEMBER's constants that is at least `value`."""
        low: cython.int = step.first + 1
        high: cython.int = step.end
        while low < high:
            middle: cython.int = (low + high) >> 1
            if self.steps[middle].value < value:
                low = middle + 1
            else:
                high = middle
        return low
