"""Chooses the constraints of the instance format that say what a user's condition means.

A plain `expr` asks nothing while one of its variables is blank, so a solver that maximises the assigned
variables would leave one out to switch off a cap on hours. Wide rules are therefore written so that they bind
early, and as the most specific type that means the same, which the search knows best.
"""

from collections.abc import Iterator
from typing import Any, Literal

from cutoff._constraints import count, linear
from cutoff._errors import refusal
from cutoff._expressions import (
    OPPOSITE,
    Constraint,
    Expression,
    Operation,
    Terms,
    Variable,
    condition,
    linear_form,
    number,
    series,
)
from cutoff._values import show
from cutoff._writer import Writer

Binds = Literal["early", "whole"]
Written = dict[str, Any]

# A rule on two variables, such as a precedence, is meant to lapse when one of them is left out.
WIDE = 3
MIRRORED = {"<": ">", "<=": ">=", "==": "==", "!=": "!=", ">": "<", ">=": "<="}


def lower(given: object, writer: Writer, is_soft: bool, binds: Binds | None) -> Iterator[Written]:
    if isinstance(given, str):
        raise refusal(f"{show(given)} is a string, not a condition; a constraint's name goes in name=")
    if not isinstance(given, Constraint):
        rule = condition(given)
        # A penalty is paid once for the rule as it was written, so a soft rule stays in one piece.
        for part in [rule] if is_soft or binds == "whole" else _conjuncts(rule):
            yield _condition(part, writer, is_soft, binds)
    elif binds is not None and given._type not in ("regular", "table"):
        raise refusal(f"binds= is for comparisons, table and regular; {given._type} has a rule of its own")
    elif "pairs" in given._fields:
        for pair in given._fields["pairs"]:
            yield {"type": "expr", "expr": writer.write(pair)}
    else:
        yield _global(given, writer, binds)


def _conjuncts(rule: Expression | int) -> Iterator[Expression | int]:
    """Conditions that together say the same. Apart, a blank in one does not switch off the others."""
    if isinstance(rule, int):
        yield rule
        return
    if rule._op == "and":
        for part in series(rule):
            yield from _conjuncts(part)  # type: ignore[arg-type]
        return
    if rule._op in ("<", "<=", ">", ">="):
        op, (low, high) = (
            (rule._op, rule._args) if "<" in rule._op else (MIRRORED[rule._op], rule._args[::-1])
        )
        if _is(low, "max") and not _is(high, "min"):
            yield from (Operation(op, (item, high), True) for item in series(low))
            return
        if _is(high, "min") and not _is(low, "max"):
            yield from (Operation(op, (low, item), True) for item in series(high))
            return
    yield rule


def objective_terms(total: Expression | int) -> list[Expression | int]:
    """Terms that add up to `total`, of which none drops to 0 whole because one variable is blank.

    Only a `max` or `min` at the top of a term skips its blank operands. So one over several expressions, such
    as a makespan, becomes a term of its own, with its coefficient moved inside.
    """
    terms, constant = linear_form(total)
    plain: list[Expression | int] = []
    extremes: list[Expression | int] = []
    for factor, term in terms:
        items = list(series(term)) if term._op in ("min", "max") else []
        if sum(isinstance(item, Expression) for item in items) < 2:
            plain.append(factor * term)
            continue
        op = term._op if factor >= 0 else {"min": "max", "max": "min"}[term._op]
        extremes.append(Operation(op, tuple(factor * number(item) for item in items)))
    if not extremes:
        return [total]
    return [*extremes, Operation("+", (*plain, constant))] if plain or constant else extremes


def _is(node: object, op: str) -> bool:
    return isinstance(node, Expression) and node._op == op


def _global(constraint: Constraint, writer: Writer, binds: Binds | None = None) -> Written:
    def plain(item: Any) -> Any:
        if isinstance(item, list):
            return list(map(plain, item))
        if isinstance(item, dict):
            return {key: plain(field) for key, field in item.items() if field is not None}
        return writer.name(item) if isinstance(item, Variable) else item

    written = {"type": constraint._type, **plain(constraint._fields)}
    if constraint._type in ("regular", "table") and _binds_early(binds, len(set(written["variables"]))):
        written["binds"] = "early"
    return written


def _binds_early(binds: Binds | None, width: int) -> bool:
    return binds == "early" or (binds is None and width >= WIDE)


def _condition(rule: Expression | int, writer: Writer, is_soft: bool, binds: Binds | None) -> Written:
    if isinstance(rule, int):
        return {"type": "expr", "expr": str(bool(rule))}
    if binds != "early" and (element := _as_element(rule)) is not None:
        return _global(element, writer)
    writer.variables.clear()
    written = {"type": "expr", "expr": writer.write(rule)}
    if rule._op not in OPPOSITE or any(isinstance(side, str) for side in rule._args):
        return written | ({"binds": "early"} if binds == "early" else {})
    terms, constant = linear_form(Operation("-", rule._args))
    has_a_sum = len(terms) > sum(isinstance(side, Expression) for side in rule._args)
    if not _binds_early(binds, len(writer.variables) if has_a_sum else 0):
        return written
    # A soft `linear` or `count` would cost by the unit, and not once.
    if not is_soft and terms:
        if all(isinstance(term, Variable) for _, term in terms):
            return _global(linear(rule), writer)
        if (counted := _as_count(terms, rule._op, -constant)) is not None:
            return _global(counted, writer)
    return written | {"binds": "early"}


def _as_element(rule: Expression) -> Constraint | None:
    """`element(items, index) == value`, where all are variables or integers."""
    if rule._op == "==":
        for chosen, other in (rule._args, rule._args[::-1]):
            if _is(chosen, "element") and all(isinstance(t, Variable | int) for t in (other, *chosen._args)):
                index, *items = chosen._args
                return Constraint("element", {"array": items, "index": index, "value": other})
    return None


def _as_count(terms: Terms, op: str, limit: int) -> Constraint | None:
    """A sum of `size * (variable == value)` or `size * variable.is_in(values)`, all with the same values."""
    if all(factor <= 0 for factor, _ in terms):
        terms, op, limit = [(-factor, term) for factor, term in terms], MIRRORED[op], -limit
    variables, choices = [], set()
    for factor, term in terms:
        match term._op, term._args:
            case ("==", (Variable() as variable, int() | str() as choice)) if factor >= 0:
                choices.add((choice,))
            case ("in", (Variable() as variable, choice)) if factor >= 0:
                choices.add(choice)
            case _:
                return None
        variables.append(variable)
    if op == "!=" or len(choices) > 1:
        return None
    sizes = [factor for factor, _ in terms]
    return count(
        variables,
        choices.pop(),
        min={">": limit + 1, ">=": limit, "==": limit}.get(op),
        max={"<": limit - 1, "<=": limit, "==": limit}.get(op),
        sizes=None if set(sizes) == {1} else sizes,
    )
