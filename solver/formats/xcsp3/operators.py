"""The operators of XCSP3's functional notation."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise

from solver.formats import terms as t
from solver.formats.budget import ITEM_BYTES, Budget, Refusal
from solver.formats.terms import Term
from solver.model.wording import show


def _chain(relation: str, operands: Sequence[Term]) -> Term:
    return t.all_of(t.compare(left, relation, right) for left, right in pairwise(operands))


def _distinct(operands: Sequence[Term]) -> Term:
    return t.all_of(t.compare(left, "!=", right) for left, right in combinations(operands, 2))


def _odd(operands: Sequence[Term]) -> Term:
    truths = [t.truth(operand) for operand in operands]
    if len(truths) == 2:
        return _distinct(truths)
    return t.remainder(t.total(truths), t.literal(2))


FIXED: dict[str, tuple[int, Callable[..., Term]]] = {
    "neg": (1, t.negative),
    "abs": (1, t.absolute),
    "sqr": (1, lambda x: t.power(x, t.literal(2))),
    "not": (1, t.negation),
    "sub": (2, t.difference),
    "div": (2, t.quotient),
    "mod": (2, t.remainder),
    "pow": (2, t.power),
    "dist": (2, lambda x, y: t.absolute(t.difference(x, y))),
    "imp": (2, lambda x, y: t.any_of([t.negation(x), y])),
    "if": (3, t.choice),
}
# Each with the fewest operands that it takes.
VARIADIC: dict[str, tuple[int, Callable[[Sequence[Term]], Term]]] = {
    "add": (1, t.total),
    "mul": (1, t.product),
    "min": (1, partial(t.extreme, "min")),
    "max": (1, partial(t.extreme, "max")),
    "and": (1, t.all_of),
    "or": (1, t.any_of),
    "xor": (1, _odd),
    "iff": (2, lambda operands: _chain("==", [t.truth(operand) for operand in operands])),
    "ne": (2, _distinct),
    **{name: (2, partial(_chain, t.RELATIONS[name])) for name in ("lt", "le", "eq", "ge", "gt")},
}
MEMBERSHIP = ("in", "notin")
# These copy an operand many times, so their cost is checked beforehand.
COPIES: dict[str, Callable[[Sequence[Term]], int]] = {
    "ne": len,
    "mul": lambda operands: len(operands) // 100,
    "pow": lambda operands: min(operands[-1].high - operands[-1].low, t.MAX_EXPONENT),
}


def is_known(name: str) -> bool:
    return name in FIXED or name in VARIADIC or name in MEMBERSHIP


def apply(name: str, operands: Sequence[Term], budget: Budget) -> Term:
    if name in COPIES and operands:
        budget.expect(COPIES[name](operands) * sum(len(operand.text) + ITEM_BYTES for operand in operands))
    if name in FIXED:
        arity, function = FIXED[name]
        if len(operands) != arity:
            raise Refusal(f"{name} takes {arity} operand{'s' * (arity > 1)}, not {len(operands)}")
        return function(*operands)
    if name in VARIADIC:
        fewest, combine = VARIADIC[name]
        if len(operands) < fewest:
            raise Refusal(f"{name} takes {fewest} or more operands, not {len(operands)}")
        return combine(operands)
    known = ", ".join(sorted([*FIXED, *VARIADIC, *MEMBERSHIP]))
    raise Refusal(f"the operator {show(name)} is not supported; use one of {known}")
