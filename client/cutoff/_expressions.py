"""Expression trees, built by Python's operators.

An operator only makes a node, in constant time. Long sums are flattened once, when they are read.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, cast

from cutoff._errors import misuse, refusal
from cutoff._values import Value, flatten, integer, is_collection, show, value, values

if TYPE_CHECKING:
    from cutoff._model import Model

OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<"}

NO_TRUTH_VALUE = """\
{} is neither true nor false until the model is solved, and Python needs an answer now.
  In place of          write
  if x == y: ...       model.add((x == y).implies(...)), or after solving, if result[x] == result[y]
  x if a else y        if_else(a, x, y)
  and, or, not         &, |, ~, with brackets around each comparison
  1 <= x <= 5          (1 <= x) & (x <= 5)
  x in [1, 2]          x.is_in([1, 2])
  all, any, min, max   all_of, any_of, minimum, maximum"""


class Expression:
    """A quantity or a condition whose value depends on variables. A condition counts as 0 or 1."""

    __slots__ = ("_args", "_is_condition", "_op")
    __array_ufunc__ = None  # makes NumPy's numbers defer to the operators below

    def __init__(self, op: str, args: tuple[Any, ...], is_condition: bool = False) -> None:
        self._op = op
        self._args = args
        self._is_condition = is_condition

    def is_in(self, choices: Iterable[Value]) -> Expression:
        """True when the value is one of these constants."""
        return Operation("in", (self, tuple(values(choices, "a choice of is_in"))), True)

    def implies(self, consequence: Expression | bool) -> Expression:
        """True unless this condition holds and the consequence does not."""
        return ~self | consequence

    def __add__(self, other: Expression | int) -> Expression:
        return _arithmetic("+", self, other)

    def __radd__(self, other: int) -> Expression:
        return _arithmetic("+", other, self)

    def __sub__(self, other: Expression | int) -> Expression:
        return _arithmetic("-", self, other)

    def __rsub__(self, other: int) -> Expression:
        return _arithmetic("-", other, self)

    def __mul__(self, other: Expression | int) -> Expression:
        return _arithmetic("*", self, other)

    def __rmul__(self, other: int) -> Expression:
        return _arithmetic("*", other, self)

    def __floordiv__(self, other: Expression | int) -> Expression:
        return _arithmetic("//", self, other)

    def __rfloordiv__(self, other: int) -> Expression:
        return _arithmetic("//", other, self)

    def __mod__(self, other: Expression | int) -> Expression:
        return _arithmetic("%", self, other)

    def __rmod__(self, other: int) -> Expression:
        return _arithmetic("%", other, self)

    def __pow__(self, exponent: int) -> Expression:
        if integer(exponent, "an exponent") < 0:
            raise refusal(f"an exponent must be 0 or more, not {exponent}")
        return Operation("**", (self, int(exponent)))

    def __neg__(self) -> Expression:
        return Operation("*", (-1, self))

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return Operation("abs", (self,))

    def __eq__(self, other: Expression | Value) -> Expression:  # type: ignore[override]
        return _comparison("==", self, other)

    def __ne__(self, other: Expression | Value) -> Expression:  # type: ignore[override]
        return _comparison("!=", self, other)

    def __lt__(self, other: Expression | Value) -> Expression:
        return _comparison("<", self, other)

    def __le__(self, other: Expression | Value) -> Expression:
        return _comparison("<=", self, other)

    def __gt__(self, other: Expression | Value) -> Expression:
        return _comparison(">", self, other)

    def __ge__(self, other: Expression | Value) -> Expression:
        return _comparison(">=", self, other)

    def __and__(self, other: Expression | bool) -> Expression:
        return _logic("and", self, other)

    def __rand__(self, other: bool) -> Expression:
        return _logic("and", other, self)

    def __or__(self, other: Expression | bool) -> Expression:
        return _logic("or", self, other)

    def __ror__(self, other: bool) -> Expression:
        return _logic("or", other, self)

    def __xor__(self, other: Expression | bool) -> Expression:
        return _logic("!=", self, other)

    def __rxor__(self, other: bool) -> Expression:
        return _logic("!=", other, self)

    def __invert__(self) -> Expression:
        if self._op in OPPOSITE:
            return Operation(OPPOSITE[self._op], self._args, True)
        return Operation("not", (condition(self),), True)

    def __repr__(self) -> str:
        from cutoff._writer import Writer  # It reads the classes of this module.

        return Writer().write(self)

    # Hidden from type checkers, which then refuse these uses before the program runs.
    if not TYPE_CHECKING:

        def __bool__(self):
            raise misuse(NO_TRUTH_VALUE.format(show(self)))

        def __truediv__(self, _):
            raise misuse("there are only integers: use // to round down, or multiply the other side instead")

        def __index__(self):
            raise misuse(
                f"{show(self)} is no number until the model is solved. To index a list with it, "
                "use model.data(name, numbers)[x] or cutoff.element(items, x); to read a value, result[x]"
            )

        __rtruediv__ = __truediv__


class Operation(Expression):
    """An inner node. Were these plain `Expression`s, Python would turn `a + 2 <= b` into `b >= a + 2`."""

    __slots__ = ()


class Variable(Expression):
    """A decision. `Model.var` and `Model.array` make them."""

    __slots__ = ("_domain", "_model", "_name")

    def __init__(self, model: Model, name: str, domain: Sequence[Value]) -> None:
        super().__init__("var", (), len(domain) <= 2 and all(member in (0, 1) for member in domain))
        self._model = model
        self._name = name
        self._domain = domain

    @property
    def name(self) -> str:
        """Its name in the instance and in results."""
        return self._name

    @property
    def domain(self) -> Sequence[Value]:
        """The values that it may take."""
        return self._domain

    def __hash__(self) -> int:
        return id(self)


Operand = Expression | Value


class Constraint:
    """A global constraint, for `Model.add`. It cannot be part of an expression."""

    __slots__ = ("_fields", "_type")

    def __init__(self, type: str, fields: dict[str, Any]) -> None:
        self._type = type
        self._fields = fields

    def __repr__(self) -> str:
        return f"{self._type}(...)"

    def _refuse(self, *_: object) -> NoReturn:
        raise misuse(
            f"{self!r} cannot be part of an expression. Give it to model.add by itself, "
            "with penalty= if it may be broken"
        )

    if not TYPE_CHECKING:
        __bool__ = __invert__ = __and__ = __rand__ = __or__ = __ror__ = __add__ = __radd__ = _refuse
        __mul__ = __rmul__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse


def operand(given: object) -> Operand:
    if isinstance(given, Constraint):
        given._refuse()
    return given if isinstance(given, Expression) else value(given)


def number(given: object) -> Expression | int:
    if isinstance(given, Constraint):
        given._refuse()
    return given if isinstance(given, Expression) else integer(given, "a number in an expression")


def condition(given: object) -> Expression | int:
    checked = operand(given)
    if checked._is_condition if isinstance(checked, Expression) else checked in (0, 1):
        return checked  # type: ignore[return-value]
    raise misuse(
        f"{show(given)} is not a condition. Compare it with something, and put brackets around each "
        "comparison beside &, | and ~, as in (x == 1) | (y == 2)"
    )


_DEFER = cast(Expression, NotImplemented)


def _is_array(given: object) -> bool:
    """An `Array` applies an operator to each of its items, so it gets its turn."""
    return hasattr(given, "_positions")


def _arithmetic(op: str, left: object, right: object) -> Expression:
    return _DEFER if _is_array(right) else Operation(op, (number(left), number(right)))


def _logic(op: str, left: object, right: object) -> Expression:
    return _DEFER if _is_array(right) else Operation(op, (condition(left), condition(right)), True)


def _comparison(op: str, left: Expression, right: object) -> Expression:
    if _is_array(right):
        return _DEFER
    if is_collection(right):
        raise misuse(f"{show(left)} is one value, and cannot be compared with {show(right)}; use is_in")
    return Operation(op, (left, operand(right)), True)


def all_of(*conditions: object) -> Expression:
    """True when every condition holds. Takes conditions, or lists of them."""
    return Operation("and", tuple(map(condition, flatten(conditions))) or (1,), True)


def any_of(*conditions: object) -> Expression:
    """True when at least one condition holds. Takes conditions, or lists of them."""
    return Operation("or", tuple(map(condition, flatten(conditions))) or (0,), True)


def minimum(*items: object) -> Expression:
    """The least of the items, which may come in lists."""
    return _extreme("min", items)


def maximum(*items: object) -> Expression:
    """The greatest of the items, which may come in lists."""
    return _extreme("max", items)


def _extreme(op: str, items: object) -> Expression:
    operands = tuple(map(operand, flatten(items)))
    if not operands:
        raise refusal(f"{op}imum needs at least one item")
    return Operation(op, operands, _all_conditions(operands))


def if_else(test: Expression | bool, then: Operand, otherwise: Operand) -> Expression:
    """`then if test else otherwise`."""
    branches = operand(then), operand(otherwise)
    return Operation("if", (condition(test), *branches), _all_conditions(branches))


def rank(variable: Variable) -> Expression:
    """The position of the variable's value in its domain, from 0."""
    if not isinstance(variable, Variable):
        raise refusal(f"rank takes a variable, not {show(variable)}")
    return Operation("rank", (variable,))


def element(items: Iterable[Operand], index: Expression | int) -> Expression:
    """`items[index]`, counted from 0. An index outside the list makes the constraint false."""
    operands = tuple(map(operand, flatten(items)))
    if not operands:
        raise refusal("element needs at least one item")
    return Operation("element", (number(index), *operands), _all_conditions(operands))


def _all_conditions(operands: Iterable[Operand]) -> bool:
    return all(each._is_condition if isinstance(each, Expression) else each in (0, 1) for each in operands)


def series(root: Expression) -> Iterator[Operand]:
    """The operands of a run of one associative operator, however it was bracketed."""
    stack: list[Operand] = [root]
    while stack:
        node = stack.pop()
        if isinstance(node, Expression) and node._op == root._op:
            stack.extend(reversed(node._args))
        else:
            yield node


Terms = list[tuple[int, Expression]]


def linear_form(root: Expression | int) -> tuple[Terms, int]:
    """A sum multiplied out: its terms with their coefficients, in the order written, and its constant."""
    terms, constant = [], 0
    stack: list[tuple[int, Expression | int]] = [(1, root)]
    while stack:
        factor, node = stack.pop()
        if isinstance(node, int):
            constant += factor * node
        elif node._op == "+":
            stack.extend((factor, part) for part in reversed(node._args))
        elif node._op == "-":
            stack += (-factor, node._args[1]), (factor, node._args[0])
        elif node._op == "*" and isinstance(node._args[0], int):
            stack.append((factor * node._args[0], node._args[1]))
        elif node._op == "*" and isinstance(node._args[1], int):
            stack.append((factor * node._args[1], node._args[0]))
        else:
            terms.append((factor, node))
    return terms, constant
