"""Pieces of expressions in Cutoff's syntax, each with bounds on its value."""

import keyword
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.formats.budget import Refusal

# How tightly the text of a term binds, as in Python. Brackets go only where they are needed,
# so that a long chain such as add(add(add(...))) comes out flat.
CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(10)
RELATIONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}
MAX_EXPONENT = 64
FUNCTION_NAMES = ("abs", "min", "max", "sum", "var")

Value = int | str


class Term(NamedTuple):
    text: str
    binding: int
    low: int
    high: int
    # A variable, a symbol or an integer, in the form that the typed constraints take.
    variable: str | None = None
    constant: Value | None = None
    # (x, c) when the term is x + c.
    shift: tuple[str, int] | None = None

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def plain(self) -> Value | None:
        """The variable's name or the integer, if the term is no more than that."""
        return self.constant if isinstance(self.constant, int) else self.variable


def literal(value: Value) -> Term:
    if isinstance(value, str):
        return Term(repr(value), ATOM, 0, 0, constant=value)
    return Term(str(value), ATOM if value >= 0 else SIGN, value, value, constant=value)


def variable(name: str, low: int, high: int) -> Term:
    stem = name.partition("[")[0]
    is_safe = stem.isascii() and not keyword.iskeyword(stem) and stem not in FUNCTION_NAMES
    return Term(name if is_safe else f"var({name!r})", ATOM, low, high, variable=name, shift=(name, 0))


FALSE, TRUE = literal(0), literal(1)


def _result(text: str, binding: int, low: int, high: int, operands: Iterable[Term]) -> Term:
    if max(-low, high).bit_length() > 256:
        raise Refusal("a term can grow far beyond 64 bits; narrow the domains")
    if low == high and all(isinstance(operand.constant, int) for operand in operands):
        return literal(low)
    return Term(text, binding, low, high)


def total(terms: Sequence[Term]) -> Term:
    moving = [term for term in terms if not isinstance(term.constant, int)]
    offset = sum(term.constant for term in terms if isinstance(term.constant, int))
    if not moving:
        return literal(offset)
    if len(moving) == 1 and offset == 0:
        return moving[0]
    text = " + ".join(term.within(SUM) for term in moving)
    if offset:
        text += f" + {offset}" if offset > 0 else f" - {-offset}"
    shift = moving[0].shift if len(moving) == 1 else None
    low, high = sum(term.low for term in terms), sum(term.high for term in terms)
    return Term(text, SUM, low, high, shift=shift and (shift[0], shift[1] + offset))


def difference(left: Term, right: Term) -> Term:
    if isinstance(right.constant, int):
        return total([left, literal(-right.constant)])
    text = f"{left.within(SUM)} - {right.within(PRODUCT)}"
    return Term(text, SUM, left.low - right.high, left.high - right.low)


def negative(term: Term) -> Term:
    return _result(f"-{term.within(POWER)}", SIGN, -term.high, -term.low, [term])


def product(terms: Sequence[Term]) -> Term:
    result, *others = [term for term in terms if term.constant != 1] or [TRUE]
    for term in others:
        corners = [a * b for a in (result.low, result.high) for b in (term.low, term.high)]
        text = f"{result.within(PRODUCT)} * {term.within(SIGN)}"
        result = _result(text, PRODUCT, min(corners), max(corners), [result, term])
    return result


def absolute(term: Term) -> Term:
    if term.low >= 0:
        return term
    return _result(f"abs({term.text})", ATOM, max(0, -term.high), max(-term.low, term.high), [term])


def quotient(left: Term, right: Term) -> Term:
    """Division that truncates toward zero, where Python's rounds down."""
    a, b = absolute(left), absolute(right)
    text = f"{a.within(PRODUCT)} // {b.within(SIGN)}"
    size = Term(text, PRODUCT, a.low // max(b.high, 1), a.high // max(b.low, 1))
    if a.constant is not None and b.constant:
        size = literal(size.low)
    return product([size, sign(left), sign(right)])


def remainder(left: Term, right: Term) -> Term:
    """What `quotient` leaves over: it has the sign of the dividend."""
    a, b = absolute(left), absolute(right)
    size = Term(f"{a.within(PRODUCT)} % {b.within(SIGN)}", PRODUCT, 0, max(0, min(a.high, b.high - 1)))
    if a.constant is not None and b.constant:
        size = literal(a.low % b.low)
    return product([size, sign(left)])


def sign(term: Term) -> Term:
    if term.low >= 0 or term.high <= 0:
        return literal(1 if term.low >= 0 else -1)
    return choice(compare(term, ">=", literal(0)), literal(1), literal(-1))


def power(base: Term, exponent: Term) -> Term:
    if exponent.low < 0 or exponent.high > MAX_EXPONENT:
        raise Refusal(
            f"the exponent of pow spans {exponent.low}..{exponent.high}; keep it within 0..{MAX_EXPONENT}"
        )
    result = _fixed_power(base, exponent.high)
    if exponent.constant is None:
        for value in reversed(range(exponent.low, max(exponent.high, exponent.low + 1))):
            result = choice(compare(exponent, "==", literal(value)), _fixed_power(base, value), result)
    return result


def _fixed_power(base: Term, exponent: int) -> Term:
    ends = [base.low**exponent, base.high**exponent, *([0] if base.low < 0 < base.high else [])]
    return _result(f"{base.within(ATOM)} ** {exponent}", POWER, min(ends), max(ends), [base])


def extreme(which: str, terms: Sequence[Term]) -> Term:
    """`which` is "min" or "max"."""
    if not terms:
        raise Refusal(f"there is no {which}imum of an empty list")
    if len(terms) == 1:
        return terms[0]
    pick = min if which == "min" else max
    text = f"{which}({', '.join(term.text for term in terms)})"
    return _result(text, ATOM, pick(term.low for term in terms), pick(term.high for term in terms), terms)


def choice(test: Term, then: Term, otherwise: Term) -> Term:
    if test.constant is not None:
        return then if test.constant else otherwise
    text = f"{then.within(OR)} if {test.within(OR)} else {otherwise.text}"
    return Term(text, CHOICE, min(then.low, otherwise.low), max(then.high, otherwise.high))


def compare(left: Term, relation: str, right: Term) -> Term:
    if isinstance(left.constant, int) and isinstance(right.constant, int):
        outcome = "=" if left.low == right.low else "<" if left.low < right.low else ">"
        return literal(int(outcome != "=" if relation == "!=" else outcome in relation))
    return Term(f"{left.within(SUM)} {relation} {right.within(SUM)}", COMPARISON, 0, 1)


def between(term: Term, low: int, high: int) -> Term:
    if isinstance(term.constant, int):
        return literal(int(low <= term.constant <= high))
    return Term(f"{low} <= {term.within(SUM)} <= {high}", COMPARISON, 0, 1)


def member(term: Term, options: Sequence[Term]) -> Term:
    if len(options) < 2 or term.constant is not None or any(option.constant is None for option in options):
        return any_of(compare(term, "==", option) for option in options)
    return Term(f"{term.within(SUM)} in [{', '.join(option.text for option in options)}]", COMPARISON, 0, 1)


def truth(term: Term) -> Term:
    """The term as 0 or 1, since Python's `and` and `or` would pass other values through."""
    return term if term.low >= 0 and term.high <= 1 else compare(term, "!=", FALSE)


def negation(term: Term) -> Term:
    if term.constant is not None:
        return FALSE if term.constant else TRUE
    return Term(f"not {term.within(NOT)}", NOT, 0, 1)


def any_of(terms: Iterable[Term]) -> Term:
    return _connect(terms, " or ", OR, neutral=FALSE)


def all_of(terms: Iterable[Term]) -> Term:
    return _connect(terms, " and ", AND, neutral=TRUE)


def _connect(terms: Iterable[Term], word: str, binding: int, neutral: Term) -> Term:
    kept = [term for term in map(truth, terms) if term.constant != neutral.constant]
    # Only a leading constant settles the matter: a term before it might divide by zero.
    if len(kept) < 2 or kept[0].constant is not None:
        return kept[0] if kept else neutral
    return Term(word.join(term.within(binding) for term in kept), binding, 0, 1)


def without_offset(term: Term) -> Term:
    """The x of x + c. Any other term is returned as it is."""
    if not term.shift or not term.shift[1]:
        return term
    name, offset = term.shift
    return variable(name, term.low - offset, term.high - offset)
