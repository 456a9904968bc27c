"""Turns expression trees into literals and numbers."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

from solver.learning.encoding.arithmetic import Arithmetic
from solver.learning.encoding.linear import Linear, constant, total
from solver.learning.encoding.tables import require_row
from solver.learning.literals import FALSE, TRUE, negation
from solver.model.base import Value
from solver.model.expression.tree import Node, needed_slots

OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<"}
WORK_PER_NODE = 800
WORK_PER_ENTRY = 100


class Formula:
    """The trees of one constraint or term, whose slots hold these numbers. `code` gives a value's integer."""

    def __init__(
        self,
        builder: Arithmetic,
        slots: Sequence[Linear],
        code: Callable[[Value], int],
        all_present: Callable[[list[int]], int],
    ) -> None:
        """`all_present` gives the literal that the variables in some slots are assigned."""
        self.builder, self.slots, self.code, self.all_present = builder, slots, code, all_present
        self._numbers: dict[int, Linear] = {}  # by the node's identity
        self._found: dict[int, int] = {}  # for each look-up, the literal that says it does not miss

    def require(self, node: Node, when: int, holds: bool = True) -> None:
        """Make it true, or false, without a literal of its own where that can be avoided."""
        builder, op, args = self.builder, node.op, node.args
        if op == "not":
            self.require(args[0], when, not holds)
        elif op == ("and" if holds else "or"):
            for operand in args:
                self.require(operand, when, holds)
        elif op in ("and", "or"):
            hard = [operand for operand in args if not _is_simple(operand)]
            last = hard[0] if len(hard) == 1 and len(args) == 2 else None
            others = [self.truth(operand) for operand in args if operand is not last]
            others = list(map(negation, others)) if holds else others
            if last is None:
                builder.forbid(when, *others)
            else:
                self.require(last, builder.all_of([when, *others]), holds)
        elif op == "if":
            condition = self.truth(args[0])
            self.require(args[1], builder.all_of((when, condition)), holds)
            self.require(args[2], builder.all_of((when, negation(condition))), holds)
        elif op == "compare" and (spelt := _without_abs(node)):
            self.require(spelt, when, holds)
        elif op == "compare" and (holds or len(args) == 2):
            for symbol, difference in self.links(node):
                require_comparison(builder, symbol if holds else OPPOSITES[symbol], difference, when)
        else:
            builder.forbid(when, negation(self.truth(node)) if holds else self.truth(node))

    def links(self, node: Node) -> list[tuple[str, Linear]]:
        sides = pairwise(map(self.number, node.args))
        return [(symbol, left - right) for symbol, (left, right) in zip(node.value, sides, strict=True)]

    def truth(self, node: Node) -> int:
        builder = self.builder
        builder.engine.clock.spend_or_raise(WORK_PER_NODE)
        match node.op:
            case "not":
                return negation(self.truth(node.args[0]))
            case "and":
                return builder.all_of(map(self.truth, node.args))
            case "or":
                return builder.any_of(map(self.truth, node.args))
            case "in":
                return builder.member(
                    builder.variable(self.number(node.args[0])), set(map(self.code, node.value))
                )
            case "compare":
                if spelt := _without_abs(node):
                    return self.truth(spelt)
                return builder.all_of([comparison(builder, *link) for link in self.links(node)])
        return negation(builder.equals(self.number(node), 0))

    def number(self, node: Node) -> Linear:
        """Where the expression has no value, this is any."""
        if node.op == "var":
            slot: int = node.value
            return self.slots[slot]
        if node.op == "const":
            return constant(self.code(node.value))
        if id(node) not in self._numbers:
            self.builder.engine.clock.spend_or_raise(WORK_PER_NODE * len(node.args))
            self._numbers[id(node)] = self._new_number(node)
        return self._numbers[id(node)]

    def is_known(self, node: Node) -> int:
        """That no blank keeps it from having a value."""
        return self.all_present(needed_slots(node))

    def total_of_known(self, terms: Sequence[Node]) -> Linear:
        builder = self.builder
        return total(
            builder.product(builder.number(self.is_known(term)), self.number(term)) for term in terms
        )

    def _new_number(self, node: Node) -> Linear:
        builder, op = self.builder, node.op
        if op in ("not", "in", "compare"):
            return builder.number(self.truth(node))
        if op == "total":
            return self.total_of_known(node.args)
        if op == "if":
            return builder.choose(
                self.truth(node.args[0]), self.number(node.args[1]), self.number(node.args[2])
            )
        operands = list(map(self.number, node.args))
        first = operands[0]
        match op:
            case "add":
                return total(operands)
            case "neg":
                return -first
            case "mul":
                return reduce(builder.product, operands)
            case "min":
                return builder.minimum(operands)
            case "max":
                return builder.maximum(operands)
            case "abs":
                return builder.absolute(first)
            case "pow":
                if builder.has_few_values(first):
                    return builder.apply(lambda base: int(base**node.value), first)
                return builder.power(first, node.value)
            case "lookup":
                return self._look_up(node, list(map(builder.variable, operands)))
            case "and" | "or":
                return self._short_circuit(node, operands)
        part, divisor = int(op == "mod"), operands[1]
        if not divisor.terms and builder.has_few_values(first):
            return builder.apply(lambda dividend: divmod(dividend, divisor.constant or 1)[part], first)
        return builder.divide(first, divisor)[part]

    def _short_circuit(self, node: Node, operands: list[Linear]) -> Linear:
        builder = self.builder
        if all(low >= 0 and high <= 1 for low, high in map(builder.bounds, operands)):
            return builder.number(self.truth(node))
        result = operands[-1]
        for operand in reversed(operands[:-1]):
            is_zero = builder.equals(operand, 0)
            result = builder.choose(is_zero if node.op == "and" else negation(is_zero), operand, result)
        return result

    def _look_up(self, node: Node, keys: list[Linear]) -> Linear:
        builder = self.builder
        rows: list[list[int]] = []
        found = self._found[id(node)] = self._collect(node.value.entries, keys, [], rows)
        open_keys = [place for place, key in enumerate(keys) if key.terms]
        if not rows or not open_keys:
            return constant(rows[0][-1] if rows else 0)
        if len(open_keys) == 1:
            cases = [(builder.equals(keys[open_keys[0]], row[open_keys[0]]), row[-1]) for row in rows]
            return builder.select_constant([*cases, (negation(found), min(row[-1] for row in rows))])
        result = builder.integer(sorted({row[-1] for row in rows}))
        require_row(builder, [*keys, result], rows, found)
        return result

    def _collect(self, table: Any, keys: list[Linear], path: list[int], rows: list[list[int]]) -> int:
        """Add a row of keys and entry for each entry in reach. Returns the literal that one is found."""
        builder, key = self.builder, keys[len(path)]
        low, high = builder.bounds(key)
        if isinstance(table, dict):
            items = [(code, item) for name, item in table.items() if low <= (code := self.code(name)) <= high]
        else:
            items = [(code, table[code]) for code in range(max(low, 0), min(high + 1, len(table)))]
        builder.engine.grow(WORK_PER_ENTRY * len(items))
        codes_by_rest: dict[int, list[int]] = {}
        for code, item in items:
            if len(path) + 1 == len(keys):
                rows.append([*path, code, item])
            rest = self._collect(item, keys, [*path, code], rows) if len(path) + 1 < len(keys) else TRUE
            codes_by_rest.setdefault(rest, []).append(code)
        return builder.any_of(
            [builder.all_of((builder.member(key, codes), rest)) for rest, codes in codes_by_rest.items()]
        )

    def defined(self, node: Node) -> int:
        """That evaluating it as Python does meets no division by zero, and no look-up that misses."""
        builder, op, args = self.builder, node.op, node.args
        if not args:
            return TRUE
        parts = list(map(self.defined, args))
        if op in ("floordiv", "mod"):
            parts.append(negation(builder.equals(self.number(args[1]), 0)))
        elif op == "lookup":
            self.number(node)
            parts.append(self._found[id(node)])
        if all(part == TRUE for part in parts):
            return TRUE
        skipped = [FALSE] * len(parts)  # for each operand, that evaluation does not come to it
        if op == "if":
            skipped[1:] = negation(self.truth(args[0])), self.truth(args[0])
        elif op in ("and", "or"):
            for place, truth in enumerate(map(self.truth, args[:-1])):
                skipped[place + 1] = builder.any_of(
                    (skipped[place], truth if op == "or" else negation(truth))
                )
        elif op == "compare":
            for place, link in enumerate(self.links(node)[:-1]):
                skipped[place + 2] = builder.any_of(
                    (skipped[place + 1], negation(comparison(builder, *link)))
                )
        return builder.all_of([builder.any_of(pair) for pair in zip(skipped, parts, strict=True)])


def can_fail(node: Node) -> bool:
    return node.op in ("floordiv", "mod", "lookup") or any(map(can_fail, node.args))


def excess_of(symbol: str, difference: Linear) -> Linear:
    """What must not be positive for an inequality of the difference with 0 to hold."""
    return (difference if symbol[0] == "<" else -difference) + (len(symbol) == 1)


def comparison(builder: Arithmetic, symbol: str, difference: Linear) -> int:
    if symbol == "==":
        return builder.equals(difference, 0)
    if symbol == "!=":
        return negation(builder.equals(difference, 0))
    return builder.nonpositive(excess_of(symbol, difference))


def require_comparison(builder: Arithmetic, symbol: str, difference: Linear, when: int) -> None:
    if symbol == "==":
        builder.require_zero(difference, when)
    elif symbol == "!=":
        builder.require_nonzero(difference, when)
    else:
        builder.require_nonpositive(excess_of(symbol, difference), when)


def _is_simple(node: Node) -> bool:
    """Whether it speaks of just one variable in a way that needs no more than a literal."""
    if node.op == "not":
        return _is_simple(node.args[0])
    return not node.args or (
        node.op in ("compare", "in")
        and sorted(operand.op for operand in node.args) in (["var"], ["const", "var"])
    )


def _without_abs(node: Node) -> Node | None:
    """A comparison of abs(e) with a constant, as two comparisons of e, which need no variable for it."""
    if (
        len(node.args) != 2
        or node.args[0].op != "abs"
        or node.args[1].op != "const"
        or node.args[1].value < 0
    ):
        return None
    (symbol,), inner, limit = node.value, node.args[0].args[0], node.args[1].value
    mirror = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}.get(symbol, symbol)
    above = Node("compare", (inner, Node("const", (), limit)), (symbol,))
    below = Node("compare", (inner, Node("const", (), -limit)), (mirror,))
    return Node("and" if symbol in ("<", "<=", "!=") else "or", (above, below))
