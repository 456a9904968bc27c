"""An expression as a flat array of steps, and its exact value."""

from typing import Any
from weakref import WeakKeyDictionary

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.expressions.arithmetic import floor_divide, magnitude, modulo, power

from solver.model.expression.lookup import Lookup
from solver.model.expression.tree import Node

# In the order of `Op`.
_OPS = "const var add mul min max and or neg abs not floordiv mod pow compare in if lookup".split()  # noqa: SIM905
_COMPARISONS = {"<": 1, "==": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6}

_tables: WeakKeyDictionary[Lookup, Any] = WeakKeyDictionary()


@cython.final
@cython.cclass
class LookupTable:
    """The constant data behind a look-up, as a tree of flat arrays."""

    def __init__(self, lookup: Lookup, depth: int, variables: Variables) -> None:
        self.strings = variables.strings
        self._add(lookup.entries, depth)

    def _add(self, table: Any, depth: cython.int) -> int:
        number: cython.int = self.branches.size()
        branch: Branch = Branch(INT64_MAX, -INT64_MAX, self.items.size(), 0, -1)
        if isinstance(table, dict):
            # A string that has no code is one that no subscript can give.
            coded = {self.strings.get(k) if isinstance(k, str) else k: row for k, row in table.items()}
            keys = sorted([key for key in coded if key is not None])
            branch.first_key, table = self.keys.size(), [coded[key] for key in keys]
            for key in keys:
                self.keys.push_back(key)
        branch.count = len(table)
        self.branches.push_back(branch)
        self.items.resize(branch.first + branch.count)
        place: cython.int = branch.first
        for given in table:
            item: int64_t = given if depth == 1 else self._add(given, depth - 1)
            self.items[place] = item
            branch.low = min(branch.low, item if depth == 1 else self.branches[item].low)
            branch.high = max(branch.high, item if depth == 1 else self.branches[item].high)
            place += 1
        self.branches[number] = branch
        return number


def shared_table(lookup: Lookup, depth: int, variables: Variables) -> LookupTable:
    """One table, however many expressions use it."""
    table: LookupTable | None = _tables.get(lookup)
    if table is None or table.strings is not variables.strings:
        table = _tables[lookup] = LookupTable(lookup, depth, variables)
    return table


@cython.final
@cython.cclass
class Program:
    """Shared by the expressions of one shape."""

    def __init__(self, tree: Node, slots: int, variables: Variables) -> None:
        self.values.resize(slots)
        self.tables = []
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
            number: int64_t = variables.code(value) if op in ("const", "var", "pow") else 0
            if op == "lookup":
                table = shared_table(value, len(operands), variables)
                self.tables.append(table)
                number = cython.cast(int64_t, cython.cast(cython.p_void, table))
            self.steps.push_back(Step(_OPS.index(op), first, len(pending), comparison, number))

    @cython.cfunc
    def compute(self, step: cython.pointer[cython.const[Step]]) -> int64_t:
        op: Op = step.op
        if op == LOOKUP:
            return self.look_up(step)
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

    @cython.cfunc
    def look_up(self, step: cython.pointer[cython.const[Step]]) -> int64_t:
        table = cython.cast(LookupTable, cython.cast(cython.p_void, step.value))
        item: int64_t = 0
        for number in range(step.first, step.end):
            branch, key = cython.address(table.branches[item]), self.operand(number)
            place = table.seek(branch, key)
            if place == branch.count or table.key(branch, place) != key:
                self.undefined = True
                return 0
            item = table.items[branch.first + place]
        return item
