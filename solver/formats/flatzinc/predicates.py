"""FlatZinc's built-in predicates, and the global ones of our library, as rules of a flat model."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from solver.formats.budget import Budget, Refusal
from solver.formats.flatzinc.flat import BOOLEAN, Call, Domain, FlatModel, Operand, Rule, ends, linear
from solver.model.wording import show

Operands = Sequence[Operand]
# What a function gives: its result and its call, and the tests that keep it defined.
Equations = list[tuple[Operand, Call]]

# A signature has a letter for each argument. Capitals are arrays.
KINDS = {
    "v": "an integer or a variable",
    "b": "a Boolean or a Boolean variable",
    "i": "an integer",
    "s": "a set of integers",
    "V": "an array of integers or variables",
    "B": "an array of Booleans or Boolean variables",
    "I": "an array of integers",
}
_OPERANDS = {str, int}
_TYPES: dict[str, set[type]] = {"v": _OPERANDS, "i": {int}, "s": {range, tuple}, "I": {tuple}}


def _need(holds: bool, complaint: str) -> None:
    if not holds:
        raise Refusal(complaint)


def _pair(op: str, constant: int, a: Operand, b: Operand) -> Call:
    return linear(op, ((a, 1), (b, -1)), constant)


def _weighted(op: str, weights: Sequence[int], operands: Operands, total: Operand) -> Call:
    _need(len(weights) == len(operands), "there must be one coefficient for each variable")
    return linear(op, [*zip(operands, weights, strict=True), (total, -1)])


def _literals(op: str, positive: Operands, negative: Operands = ()) -> Call:
    return Call(op, (*positive, *negative), (1,) * len(positive) + (-1,) * len(negative))


def _position(index: Operand, length: int) -> tuple[Operand, Call]:
    return 1, Call("in", (index,), values=range(1, length + 1))


def _lookup(index: Operand, entries: tuple[int, ...], result: Operand) -> Equations:
    return [(result, Call("lookup", (index,), values=entries or (0,))), _position(index, len(entries))]


def _element(index: Operand, cells: Operands, result: Operand) -> Equations:
    if not any(isinstance(cell, str) for cell in cells):
        return _lookup(index, tuple(map(int, cells)), result)
    return [(result, Call("element", (index, *cells))), _position(index, len(cells))]


def _binary(op: str, a: Operand, b: Operand, result: Operand) -> Equations:
    return [(result, Call(op, (a, b))), *([(1, _pair("!=", 0, b, 0))] if op in ("div", "mod") else [])]


def _extreme(op: str, result: Operand, operands: Operands) -> Equations:
    _need(bool(operands), f"there is no {op}imum of an empty array")
    return [(result, Call(op, tuple(operands)))]


def _cumulative(starts: Operands, durations: Operands, demands: Operands, capacity: Operand) -> Call:
    _need(len(starts) == len(durations) == len(demands), "the three arrays must have the same length")
    return Call("cumulative", (*starts, *durations, *demands, capacity))


def _halves(op: str, first: Operands, second: Operands, constant: int) -> Call:
    _need(len(first) == len(second), "the two arrays must have the same length")
    return Call(op, (*first, *second), constant=constant)


def _no_overlap(origins: Operands, sizes: Operands, dimensions: int) -> Call:
    _need(dimensions > 0 and len(origins) % dimensions == 0, "each box needs an origin in each dimension")
    return _halves("no_overlap", origins, sizes, dimensions)


def _table(operands: Operands, cells: tuple[int, ...]) -> Call:
    _need(bool(operands) and len(cells) % len(operands) == 0, "each row needs a value for each variable")
    return Call("table", tuple(operands), cells)


def _regular(operands: Operands, transitions: tuple[int, ...], start: int, accept: Domain) -> Call:
    _need(len(transitions) % 3 == 0, "each transition is a state, a value and the next state")
    return Call("regular", tuple(operands), transitions, start, accept)


# These give a truth value, so each also has a `_reif` and an `_imp` form.
TESTS: dict[str, tuple[str, Callable[..., Call]]] = {
    **{
        f"{kind}_{name}": ("vv", partial(_pair, op, constant))
        for kind in ("int", "bool")
        for name, op, constant in (("eq", "==", 0), ("ne", "!=", 0), ("le", "<=", 0), ("lt", "<=", 1))
    },
    **{
        f"{kind}_lin_{name}": ("IVv", partial(_weighted, op))
        for kind in ("int", "bool")
        for name, op in (("eq", "=="), ("ne", "!="), ("le", "<="))
    },
    "bool2int": ("bv", partial(_pair, "==", 0)),
    "int_plus": ("vvv", lambda a, b, c: _weighted("==", (1, 1), (a, b), c)),
    "set_in": ("vs", lambda a, values: Call("in", (a,), values=values)),
    "bool_clause": ("BB", partial(_literals, "or")),
    "bool_and": ("bb", lambda a, b: _literals("and", (a, b))),
    "bool_or": ("bb", lambda a, b: _literals("or", (a, b))),
    "bool_xor": ("bb", partial(_pair, "!=", 0)),
    "array_bool_and": ("B", partial(_literals, "and")),
    "array_bool_or": ("B", partial(_literals, "or")),
    "array_bool_xor": ("B", lambda operands: Call("xor", tuple(operands))),
}
FUNCTIONS: dict[str, tuple[str, Callable[..., Equations]]] = {
    **{f"int_{op}": ("vvv", partial(_binary, op)) for op in ("times", "div", "mod", "pow", "min", "max")},
    "int_pow_fixed": ("viv", partial(_binary, "pow")),
    "int_abs": ("vv", lambda a, result: [(result, Call("abs", (a,)))]),
    "bool_not": ("bb", lambda a, result: [(result, _literals("or", (), (a,)))]),
    "array_int_element": ("vIv", _lookup),
    "array_bool_element": ("vIv", _lookup),
    "array_var_int_element": ("vVv", _element),
    "array_var_bool_element": ("vVv", _element),
    "array_int_maximum": ("vV", partial(_extreme, "max")),
    "array_int_minimum": ("vV", partial(_extreme, "min")),
    "cutoff_choice": ("bvvv", lambda test, a, b, result: [(result, Call("choice", (test, a, b)))]),
    "cutoff_distinct": ("Vv", lambda operands, result: [(result, Call("distinct", tuple(operands)))]),
}
GLOBALS: dict[str, tuple[str, Callable[..., Call]]] = {
    "fzn_all_different_int": ("V", lambda operands: Call("all_different", tuple(operands))),
    "all_different_int": ("V", lambda operands: Call("all_different", tuple(operands))),
    "fzn_alldifferent_except": ("Vs", lambda xs, exempt: Call("all_different", tuple(xs), values=exempt)),
    "cutoff_circuit": ("Vi", lambda operands, first: Call("circuit", tuple(operands), constant=first)),
    "fzn_cumulative": ("VVVv", _cumulative),
    "cutoff_inverse": ("VVi", partial(_halves, "inverse")),
    "cutoff_lex": ("VVi", partial(_halves, "lex")),
    "cutoff_no_overlap": ("VVi", _no_overlap),
    "cutoff_regular": ("VIis", _regular),
    "cutoff_table": ("VI", _table),
}
# With one more argument than their test takes, these are reified.
REIFIED_BY_LENGTH = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or", "array_bool_xor")


class Signatures:
    """Checks each constraint's arguments, and adds its rules to the model."""

    def __init__(self, model: FlatModel, budget: Budget) -> None:
        self.model, self.budget = model, budget
        # By `id`, so that a table which many constraints share is checked and stored once.
        self._integer_arrays: dict[int, tuple[list[Any], tuple[int, ...]]] = {}

    def post(self, name: str, arguments: list[Any], origin: str, defines: str | None) -> None:
        try:
            for result, call in self._equations(name, arguments):
                self.model.rules.append(Rule(result, call, origin, defines))
                defines = None
        except Refusal as refusal:
            raise Refusal(f"{name[:100]}: {refusal}") from None

    def _equations(self, name: str, arguments: list[Any]) -> Iterator[tuple[Operand, Call]]:
        if name in FUNCTIONS:
            signature, function = FUNCTIONS[name]
            yield from function(*self._checked(signature, arguments))
            if name == "int_pow":
                yield from self._power_is_defined(*arguments[:2])
            return
        stem = name.removesuffix("_reif").removesuffix("_imp")
        if name not in GLOBALS and stem not in TESTS:
            raise Refusal(_why_unsupported(name))
        signature, test = GLOBALS.get(name) or TESTS[stem]
        if stem == name and not (name in REIFIED_BY_LENGTH and len(arguments) > len(signature)):
            yield 1, test(*self._checked(signature, arguments))
            return
        *operands, switch = self._checked(signature + "b", arguments)
        if name.endswith("_imp"):
            holds = self.model.fresh(BOOLEAN)
            yield 1, _literals("or", (holds,), (switch,))
            switch = holds
        yield switch, test(*operands)

    def _power_is_defined(self, base: Operand, exponent: Operand) -> Iterator[tuple[Operand, Call]]:
        """A negative power divides by the base."""
        is_zero, is_negative = self.model.fresh(BOOLEAN), self.model.fresh(BOOLEAN)
        if (exponent if isinstance(exponent, int) else ends(self.model.domains[exponent])[0]) < 0:
            yield is_zero, _pair("==", 0, base, 0)
            yield is_negative, _pair("<=", 1, exponent, 0)
            yield 1, _literals("or", (), (is_zero, is_negative))

    def _checked(self, signature: str, arguments: list[Any]) -> list[Any]:
        if len(arguments) != len(signature):
            raise Refusal(f"expected {len(signature)} arguments, not {len(arguments)}")
        checked = []
        for position, (kind, argument) in enumerate(zip(signature, arguments, strict=True)):
            checked.append(self._integers(argument) if kind == "I" else argument)
            if not self._fits(kind, checked[-1]):
                raise Refusal(f"argument {position + 1} should be {KINDS[kind]}")
        return checked

    def _integers(self, argument: Any) -> tuple[int, ...] | None:
        if id(argument) not in self._integer_arrays:
            if not isinstance(argument, list) or not set(map(type, argument)) <= {int}:
                return None
            self._integer_arrays[id(argument)] = argument, tuple(argument)
        return self._integer_arrays[id(argument)][1]

    def _fits(self, kind: str, argument: Any) -> bool:
        if kind in "VB":
            if not isinstance(argument, list) or not set(map(type, argument)) <= _OPERANDS:
                return False
            self.budget.spend_items(len(argument))
            if kind == "V" or set(map(id, map(self.model.domains.get, argument))) <= {id(BOOLEAN)}:
                return True
            return all(self._fits("b", cell) for cell in argument)
        if kind == "b" and isinstance(argument, str):
            domain = self.model.domains[argument]
            return domain is BOOLEAN or set(ends(domain)) <= {0, 1}
        if kind == "b":
            return argument in (0, 1)
        return type(argument) in _TYPES[kind]


def _why_unsupported(name: str) -> str:
    if "float" in name:
        return "floats are not supported, only integers and Booleans; scale the model to integers"
    return (
        f"the predicate {show(name)} is not supported; compile the model for Cutoff: "
        'minizinc -c --solver "$(cutoff minizinc-config)" MODEL.mzn'
    )
