"""Parse tokens into a tree, by precedence climbing with Python's precedences.

A rule that needs a sub-rule yields it, and `parse` sends the result back. So nesting costs no call stack.
"""

from collections.abc import Generator, Iterator, Sequence
from typing import Any

from solver.model.expression.tokens import FUNCTIONS, Token
from solver.model.expression.tree import ExpressionError, Node
from solver.model.limits import Limits
from solver.model.wording import did_you_mean, listing, show

_Rule = Generator[Any, Node, Node]

_IF, _OR, _AND, _NOT, _COMPARE, _ADD, _MULTIPLY, _SIGN, _POWER = range(1, 10)
_COMPARISONS = ("<", "<=", "==", "!=", ">", ">=")
_PRECEDENCE = {
    "if": _IF,
    "or": _OR,
    "and": _AND,
    **dict.fromkeys((*_COMPARISONS, "in", "not"), _COMPARE),
    **dict.fromkeys(("+", "-"), _ADD),
    **dict.fromkeys(("*", "//", "%"), _MULTIPLY),
    "**": _POWER,
}
_SERIES = {_OR: ("or", ["or"]), _AND: ("and", ["and"]), _ADD: ("add", ["+", "-"]), _MULTIPLY: ("mul", ["*"])}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_RULES_PER_LEVEL = 8
_SPACED_NAME = '; a name with a space in it is written as var("Room 1")'


def parse(tokens: Iterator[Token], names: tuple[str, ...], limits: Limits, is_objective: bool) -> Node:
    """In an objective a sum within a sum stays apart, since a partial assignment skips whole operands."""
    parser = _Parser(tokens, names, limits, is_objective)
    rules = [parser.expression(_IF)]
    result: Any = None
    while rules:
        try:
            rules.append(rules[-1].send(result))
            result = None
        except StopIteration as finished:
            rules.pop()
            result = finished.value
        if len(rules) > _RULES_PER_LEVEL * (limits.max_nesting + 1):
            raise _too_deep(f"more than {limits.max_nesting}", limits)
    parser.expect("end", "an operator")
    _check_levels(result, limits)
    tree: Node = result
    return tree


def _too_deep(depth: object, limits: Limits) -> ExpressionError:
    return ExpressionError(f"the expression nests {depth} deep: {limits.describe('max_nesting')}")


def _check_levels(tree: Node, limits: Limits) -> None:
    """Refuse a tree that is too deep, or that holds a list which nothing consumed."""
    level, depth = [tree], -1
    while level:
        for node in level:
            if node.op == "list":
                raise ExpressionError('a list can only follow "in", or fill min, max or sum', node.value)
        level, depth = [child for node in level for child in node.args], depth + 1
    if depth > limits.max_nesting:
        raise _too_deep(f"{depth:,}", limits)


def _negate(node: Node) -> Node:
    if node.op == "const" and isinstance(node.value, int):
        return Node("const", (), -node.value)
    return Node("neg", (node,))


class _Parser:
    def __init__(
        self, tokens: Iterator[Token], names: tuple[str, ...], limits: Limits, is_objective: bool
    ) -> None:
        self.is_objective = is_objective
        self.tokens = tokens
        self.names = names
        self.limits = limits
        self.next = next(tokens)
        self.open_brackets = 0

    def flat(self, op: str, operands: Sequence[Node]) -> Node:
        if self.is_objective and op == "add":
            return Node(op, tuple(operands))
        return Node(
            op, tuple(part for node in operands for part in (node.args if node.op == op else (node,)))
        )

    def take(self) -> Token:
        token = self.next
        self.next = next(self.tokens, token)
        return token

    def expect(self, kind: str, wanted: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected(self.next, wanted)
        self.take()

    def unexpected(self, token: Token, wanted: str) -> ExpressionError:
        if token.kind == "var":
            name = self.names[token.value]
            found = show(name) + _misplaced_word(name)
        elif token.kind == "data":
            found = show(token.value)
        elif token.kind == "[":
            found = '"["; only a name from "data" can be looked up'
        elif token.kind == "const":
            found = show(token.value) + _SPACED_NAME
        else:
            found = "the end" if token.kind == "end" else show(token.kind)
        return ExpressionError(f"expected {wanted}, but found {found}", token.position)

    def expression(self, weakest: int) -> _Rule:
        """Parse as far as operators bind at least as tightly as `weakest`."""
        token = self.take()
        if token.kind in ("const", "var") and self.next.kind != "(":
            left = Node(token.kind, (), token.value)
        else:
            left = yield self.operand(token, weakest)
        while (precedence := _PRECEDENCE.get(self.next.kind, 0)) >= weakest:
            left = yield self.operation(left, precedence)
        return left

    def operand(self, token: Token, weakest: int) -> _Rule:
        """The rule for an operand that begins with `token`, and is more than a literal or a name."""
        if token.kind in _CLOSING:
            return self.brackets(token, may_group=token.kind == "(")
        if token.kind in FUNCTIONS:
            return self.call(token)
        if token.kind == "data":
            return self.subscripts(token)
        if token.kind in ("-", "+") or (token.kind == "not" and weakest <= _NOT):
            return self.prefix(token.kind)
        if token.kind == "const":
            raise self.unexpected(self.next, "an operator")
        if token.kind == "var":
            name = self.names[token.value]
            hint = did_you_mean(name, FUNCTIONS) or f"; the functions are {listing(FUNCTIONS)}"
            raise ExpressionError(f"unknown function {show(name)}{hint}", token.position)
        raise self.unexpected(token, "a name, a number, a string or a bracket")

    def prefix(self, kind: str) -> _Rule:
        operand = yield self.expression(_NOT if kind == "not" else _SIGN)
        if kind == "not":
            return Node("not", (operand,))
        return _negate(operand) if kind == "-" else self.flat("add", [operand])

    def brackets(self, opening: Token, may_group: bool) -> _Rule:
        """A list, or with `may_group` and no comma, the one expression inside."""
        self.open_brackets += 1
        if self.open_brackets > self.limits.max_nesting:
            raise _too_deep(f"more than {self.limits.max_nesting}", self.limits)
        closing = _CLOSING[opening.kind]
        items = []
        while self.next.kind != closing:
            items.append((yield self.expression(_IF)))
            if self.next.kind != ",":
                break
            self.take()
            may_group = False
        self.expect(closing, f'"{closing}" to close the "{opening.kind}" at character {opening.position + 1}')
        self.open_brackets -= 1
        if may_group and items:
            return items[0]
        if opening.kind == "{" and any(item.op != "const" for item in items):
            raise ExpressionError("a set holds literals only; use square brackets", opening.position)
        return Node("list", tuple(dict.fromkeys(items) if opening.kind == "{" else items), opening.position)

    def subscripts(self, table: Token) -> _Rule:
        keys: list[Node] = []
        while self.next.kind == "[":
            position = self.next.position
            inside = (yield self.brackets(self.take(), may_group=False)).args
            if not inside:
                raise ExpressionError("a subscript cannot be empty", position)
            keys += inside
        return Node("data", tuple(keys), table.value)

    def call(self, function: Token) -> _Rule:
        if self.next.kind != "(":
            raise self.unexpected(self.next, '"("')
        operands = (yield self.brackets(self.take(), may_group=False)).args
        if function.kind == "abs":
            if len(operands) != 1:
                raise ExpressionError(f"abs takes one value, not {len(operands)}", function.position)
            return Node("abs", operands)
        if function.kind == "rank":
            if [operand.op for operand in operands] != ["var"]:
                raise ExpressionError("rank takes the name of one variable", function.position)
            return Node("rank", operands)
        if len(operands) == 1 and operands[0].op == "list":
            operands = operands[0].args
        if function.kind == "sum":
            return self.flat("add", operands) if operands else Node("const", (), 0)
        if not operands:
            raise ExpressionError(f"{function.kind} needs at least one value", function.position)
        if len(operands) > 1:
            return Node(function.kind, operands)
        return self.flat("add", operands) if operands[0].op == "add" else operands[0]

    def operation(self, left: Node, precedence: int) -> _Rule:
        """The rule for the operator that comes next."""
        kind = self.next.kind
        if kind == "if":
            return self.conditional(left)
        if kind in ("in", "not"):
            return self.membership(left)
        if kind in _COMPARISONS:
            return self.comparison(left)
        if kind in ("//", "%"):
            return self.division(left)
        if kind == "**":
            return self.power(left)
        return self.series(left, precedence)

    def series(self, first: Node, precedence: int) -> _Rule:
        """A run of one associative operator, as one node however long it is."""
        op, symbols = _SERIES[precedence]
        operands = [first]
        while self.next.kind in symbols:
            subtract = self.take().kind == "-"
            operand = yield self.expression(precedence + 1)
            operands.append(_negate(operand) if subtract else operand)
        return self.flat(op, operands)

    def division(self, dividend: Node) -> _Rule:
        op = "mod" if self.take().kind == "%" else "floordiv"
        return Node(op, (dividend, (yield self.expression(_SIGN))))

    def power(self, base: Node) -> _Rule:
        position = self.take().position
        exponent = yield self.expression(_SIGN)
        if exponent.op != "const" or not isinstance(exponent.value, int) or exponent.value < 0:
            raise ExpressionError("an exponent must be written as a whole number, 0 or more", position)
        # Only -1, 0 and 1 survive an exponent past 63 in 64 bits, and for them only its parity matters.
        return Node("pow", (base,), min(exponent.value, 64 + exponent.value % 2))

    def comparison(self, first: Node) -> _Rule:
        operands, operators = [first], []
        while self.next.kind in _COMPARISONS:
            operators.append(self.take().kind)
            operands.append((yield self.expression(_ADD)))
        self.end_chain()
        return Node("compare", tuple(operands), tuple(operators))

    def membership(self, member: Node) -> _Rule:
        negated = self.take().kind == "not"
        if negated:
            self.expect("in", '"in" after "not"')
        position = self.next.position
        choices = yield self.expression(_ADD)
        if choices.op != "list" or any(choice.op != "const" for choice in choices.args):
            raise ExpressionError("\"in\" needs a list of literals, such as [1, 2] or ['a']", position)
        self.end_chain()
        node = Node("in", (member,), tuple(choice.value for choice in choices.args))
        return Node("not", (node,)) if negated else node

    def end_chain(self) -> None:
        if _PRECEDENCE.get(self.next.kind) == _COMPARE:
            detail = '"in" cannot be chained with another comparison; join the two with "and"'
            raise ExpressionError(detail, self.next.position)

    def conditional(self, then: Node) -> _Rule:
        self.take()
        condition = yield self.expression(_OR)
        self.expect("else", '"else"')
        return Node("if", (condition, then, (yield self.expression(_IF))))


def _misplaced_word(name: str) -> str:
    """A hint for a name that stands where an operator should."""
    if name.lower() in ("and", "or", "not", "in", "if", "else"):
        return f"; write {show(name.lower())} in lower case"
    if name == "is":
        return '; use "==" or "!="'
    if name == "for":
        return "; there are no loops, so write each term out"
    return _SPACED_NAME
