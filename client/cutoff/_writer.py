"""Writes an expression tree in the instance format's subset of Python."""

import re
from collections.abc import Sequence

from cutoff._expressions import OPPOSITE, Expression, Operand, Terms, Variable, linear_form, series

IF, OR, AND, NOT, COMPARE, ADD, MULTIPLY, SIGN, POWER, ATOM = range(10)
RESERVED = frozenset(
    ("and", "or", "not", "in", "if", "else", "True", "False", "abs", "min", "max", "sum", "var", "rank")
)
_PLAIN_NAME = re.compile(r"([A-Za-z_]\w*)(?:\[[-\w,]+\])*", re.ASCII)

Written = tuple[str, int]  # text, and how tightly it binds


def write_name(name: str) -> str:
    plain = _PLAIN_NAME.fullmatch(name)
    return name if plain and plain[1] not in RESERVED else f"var({name!r})"


def _stays_within(index: Operand, length: int) -> bool:
    if isinstance(index, Variable):
        return all(member in range(length) for member in index._domain)
    if isinstance(index, Expression):
        return index._op == "rank" and len(index._args[0]._domain) <= length
    return index in range(length)


class Writer:
    """Notes the variables that it meets, and the models that variables and data belong to."""

    def __init__(self) -> None:
        self.variables: set[Variable] = set()
        self.owners: dict[object, str] = {}  # each model met, and the name of something in it

    def name(self, variable: Variable) -> str:
        self.variables.add(variable)
        self.owners[variable._model] = variable._name
        return variable._name

    def write(self, node: Operand, weakest: int = IF) -> str:
        """In brackets, unless it binds at least as tightly as `weakest`."""
        text, precedence = self._written(node)
        return text if precedence >= weakest else f"({text})"

    def _written(self, node: Operand) -> Written:
        if not isinstance(node, Expression):
            return repr(node), SIGN if isinstance(node, int) and node < 0 else ATOM
        if isinstance(node, Variable):
            return write_name(self.name(node)), ATOM
        op, args = node._op, node._args
        if op in OPPOSITE:
            return f"{self.write(args[0], ADD)} {op} {self.write(args[1], ADD)}", COMPARE
        match op:
            case "*" if all(isinstance(factor, Expression) for factor in args):
                return " * ".join([self.write(factor, SIGN) for factor in series(node)]), MULTIPLY
            case "+" | "-" | "*":
                return self._sum(*linear_form(node))
            case "//" | "%":
                return f"{self.write(args[0], MULTIPLY)} {op} {self.write(args[1], SIGN)}", MULTIPLY
            case "**":
                return f"{self.write(args[0], ATOM)} ** {args[1]}", POWER
            case "and" | "or":
                return f" {op} ".join([self.write(part, NOT) for part in series(node)]), (
                    AND if op == "and" else OR
                )
            case "not":
                return f"not {self.write(args[0], NOT)}", NOT
            case "in":
                return f"{self.write(args[0], ADD)} in {list(args[1])!r}", COMPARE
            case "if":
                test, then, otherwise = (self.write(part, OR) for part in args)
                return f"{then} if {test} else {otherwise}", IF
            case "min" | "max":
                return f"{op}({', '.join([self.write(part) for part in series(node)])})", ATOM
            case "lookup":
                data, *keys = args
                self.owners[data._model] = data._name
                return data._name + "".join([f"[{self.write(key)}]" for key in keys]), ATOM
            case "element":
                return self._element(args[0], args[1:])
        return f"{op}({self.write(args[0])})", ATOM

    def _sum(self, terms: Terms, constant: int) -> Written:
        if terms == [] or (len(terms) == 1 and terms[0][0] == 1 and not constant):
            return self._written(terms[0][1] if terms else constant)
        pieces = []
        for factor, term in terms:
            pieces.append(" - " if factor < 0 else " + ")
            if abs(factor) != 1:
                pieces.append(f"{abs(factor)} * {self.write(term, SIGN)}")
            else:  # a leading minus binds tighter than // and %
                pieces.append(self.write(term, SIGN if factor < 0 and len(pieces) == 1 else MULTIPLY))
        pieces[0] = "-" if terms[0][0] < 0 else ""
        if constant:
            pieces.append(f" - {-constant}" if constant < 0 else f" + {constant}")
        return "".join(pieces), ADD if len(pieces) > 2 else MULTIPLY

    def _element(self, index: Operand, items: Sequence[Operand]) -> Written:
        """A binary search, so that a long list does not nest deeply."""
        position = self.write(index, ADD)

        def choice(low: int, high: int) -> str:
            if high - low == 1:
                return self.write(items[low], OR)
            middle = (low + high) // 2
            return f"({choice(low, middle)} if {position} < {middle} else {choice(middle, high)})"

        chosen = choice(0, len(items))
        if _stays_within(index, len(items)):
            return chosen, ATOM if len(items) > 1 else OR
        # Outside the list this divides by zero, which makes a constraint false.
        return f"{chosen} if 1 // (0 <= {position} < {len(items)}) else {choice(0, 1)}", IF
