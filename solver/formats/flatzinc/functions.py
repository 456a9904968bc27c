"""What each call means: as a value, and as an expression with bounds.

Both are total. Where FlatZinc leaves a call undefined, another rule of the model rules that case out.
"""

import operator
from collections.abc import Callable, Sequence

from solver.formats import terms as t
from solver.formats.flatzinc.flat import RELATIONS, Call
from solver.formats.terms import Term

_COMPARE = {"==": operator.eq, "!=": operator.ne, "<=": operator.le}
_ONE, _ZERO = t.literal(1), t.literal(0)


def _quotient(a: int, b: int) -> int:
    return abs(a) // (abs(b) or 1) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int) -> int:
    if abs(base) == 1:
        return base if exponent % 2 else 1
    # Any larger exponent is also beyond every domain.
    return 0 if exponent < 0 else int(base ** min(exponent, t.MAX_EXPONENT))


_VALUES: dict[str, Callable[..., int]] = {
    "times": operator.mul,
    "div": _quotient,
    "floor": operator.floordiv,
    "mod": lambda a, b: a - (b or 1) * _quotient(a, b),
    "pow": _power,
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "xor": lambda *values: sum(values) % 2,
    "distinct": lambda *values: len(set(values)),
    "choice": lambda test, a, b: a if test else b,
    "element": lambda index, *cells: cells[min(max(index, 1), len(cells)) - 1],
}


def value(call: Call, operands: Sequence[int]) -> int:
    op = call.op
    if op == "sum" or op in RELATIONS:
        total = call.constant + sum(map(operator.mul, operands, call.weights))
        return int(total if op == "sum" else _COMPARE[op](total, 0))
    if op in ("in", "not in"):
        return int((operands[0] in call.values) == (op == "in"))
    if op in ("and", "or"):
        truths = (bool(operand) == (sign > 0) for operand, sign in zip(operands, call.weights, strict=True))
        return int(all(truths) if op == "and" else any(truths))
    if op == "lookup":
        return call.values[min(max(operands[0], 1), len(call.values)) - 1]
    return _VALUES[op](*operands)


def expression(call: Call, operands: Sequence[Term]) -> Term:
    """For any call but `lookup`, `element`, `and` and `or`, which need more than their operands' terms."""
    op = call.op
    if op == "sum":
        return _sum(list(zip(operands, call.weights, strict=True)), call.constant)
    if op in RELATIONS:
        return _relation(op, list(zip(operands, call.weights, strict=True)), call.constant)
    if op in ("in", "not in"):
        values = call.values
        if isinstance(values, range):
            inside = t.between(operands[0], values.start, values.stop - 1)
        else:
            inside = t.member(operands[0], list(map(t.literal, values)))
        return inside if op == "in" else t.negation(inside)
    if op in ("min", "max"):
        return _extreme(op, operands)
    return _EXPRESSIONS[op](*operands)


def _sum(weighted: list[tuple[Term, int]], constant: int) -> Term:
    """The commonest call by far, so it is written in one go."""
    if len(weighted) == 1 and weighted[0][1] == 1 and not constant:
        return weighted[0][0]
    added, taken = [], []
    low = high = constant
    for term, weight in weighted:
        text = term.within(t.PRODUCT) if abs(weight) == 1 else f"{abs(weight)} * {term.within(t.SIGN)}"
        if weight > 0:
            added.append(text)
            low, high = low + weight * term.low, high + weight * term.high
        else:
            taken.append(text)
            low, high = low + weight * term.high, high + weight * term.low
    if not weighted:
        return t.literal(constant)
    if constant > 0 or not added:
        added.append(str(constant))
    elif constant:
        taken.append(str(-constant))
    shift = weighted[0][0].shift if len(weighted) == 1 and weighted[0][1] == 1 else None
    text = " - ".join([" + ".join(added), *taken])
    return Term(text, t.SUM, low, high, shift=shift and (shift[0], shift[1] + constant))


def _relation(op: str, weighted: list[tuple[Term, int]], constant: int) -> Term:
    """As a person would write it, with no negative weight on either side: `a + 3 <= b`."""
    left = [(term, weight) for term, weight in weighted if weight > 0]
    right = [(term, -weight) for term, weight in weighted if weight < 0]
    if not left:
        return t.compare(_sum(right, 0), ">=" if op == "<=" else op, t.literal(constant))
    on_left = max(constant, 0) if right else 0
    return t.compare(_sum(left, on_left), op, _sum(right, on_left - constant))


def _extreme(which: str, terms: Sequence[Term]) -> Term:
    """Without the integers that can never win."""
    if which == "max":
        surest = max(terms, key=lambda term: (term.low, term.high))
    else:
        surest = min(terms, key=lambda term: (term.high, term.low))
    return t.extreme(which, [term for term in terms if term is surest or term.constant is None])


def _choice(test: Term, then: Term, otherwise: Term) -> Term:
    if then == otherwise:
        return then
    if otherwise.constant == 0 and then.constant is not None:
        return t.product([then, t.truth(test)])
    return t.choice(test, then, otherwise)


def _times(a: Term, b: Term) -> Term:
    return t.power(a, t.literal(2)) if a == b else t.product([a, b])


def _divisor(term: Term) -> Term:
    return t.extreme("max", [t.absolute(term), _ONE]) if term.low <= 0 <= term.high else term


def _divide(a: Term, b: Term) -> Term:
    divisor = _divisor(b)
    return t.quotient(a, b) if divisor is b else t.product([t.quotient(a, divisor), t.sign(b)])


def _raise(base: Term, exponent: Term) -> Term:
    if exponent.low >= 0:
        return t.power(base, exponent)
    unit = t.choice(t.remainder(exponent, t.literal(2)), base, _ONE)
    inverse = t.choice(t.compare(t.absolute(base), "==", _ONE), unit, _ZERO)
    plain = t.power(base, t.extreme("max", [exponent, _ZERO]))
    return t.choice(t.compare(exponent, ">=", _ZERO), plain, inverse)


def _distinct(*terms: Term) -> Term:
    """Each value that is used, or each term that is the first with its value: whichever is shorter."""
    values = range(min(term.low for term in terms), max(term.high for term in terms) + 1)
    if values.stop - values.start <= len(terms):
        return t.total([t.any_of(t.compare(term, "==", t.literal(v)) for term in terms) for v in values])
    return t.total(
        [t.all_of(t.compare(term, "!=", seen) for seen in terms[:i]) for i, term in enumerate(terms)]
    )


_EXPRESSIONS: dict[str, Callable[..., Term]] = {
    "times": _times,
    "div": _divide,
    "floor": lambda a, b: Term(
        f"{a.within(t.PRODUCT)} // {b.text}", t.PRODUCT, a.low // b.low, a.high // b.low
    ),
    "mod": lambda a, b: t.remainder(a, _divisor(b)),
    "pow": _raise,
    "abs": t.absolute,
    "xor": lambda *terms: t.remainder(t.total(terms), t.literal(2)),
    "distinct": _distinct,
    "choice": _choice,
}
