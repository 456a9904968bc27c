"""Writes the rules of a flat model as constraints, each of the most specific type that fits."""

from collections.abc import Callable, Sequence
from typing import Any

from solver.formats import terms as t
from solver.formats.flatzinc import functions
from solver.formats.flatzinc.flat import (
    RELATIONS,
    TESTS,
    Call,
    Domain,
    Rule,
    ends,
    linear,
    negated,
    size,
    within,
)
from solver.formats.flatzinc.simplify import narrowed
from solver.formats.flatzinc.writer import Writer

MOST_COUNTED_VALUES = 1000


def write_rule(out: Writer, rule: Rule) -> None:
    result, call = rule.result, rule.call
    if call.op in _GLOBALS:
        _GLOBALS[call.op](out, call)
    elif call.op == "element":
        out.element(call, result)
    elif call.op == "sum":
        _require(out, linear("==", [*call.weighted(), (result, -1)], call.constant))
    elif call.op in TESTS and (truth := out.term(result).constant) in (0, 1):
        _require(out, call if truth else negated(call))
    elif isinstance(result, int) and call.op == "distinct":
        _require_between(out, call, result, result)
    else:
        out.add_expr(t.compare(out.term(result), "==", out.expression(out.flattened(call))))


def write_domain(out: Writer, name: str) -> None:
    """Keep an inlined variable's expression within the domain that the variable was declared with."""
    reach = out.reaches[name]
    low, high = ends(reach.domain)
    if reach.may_hit_hole or not reach.domain:
        _require(out, Call("in", (name,), values=reach.domain))
    else:
        call = out.inlined[name]
        _require_between(
            out, call, low if reach.may_fall_below else None, high if reach.may_rise_above else None
        )


def _require_between(out: Writer, call: Call, low: int | None, high: int | None) -> None:
    limits = {key: limit for key, limit in (("min", low), ("max", high)) if limit is not None}
    if call.op == "distinct" and call.operands and min(limits.values()) >= 0:
        return out.add("distinct", len(call.operands), variables=_variables(out, call), **limits)
    if call.op == "sum" and _count(out, call, low, high):
        return
    if call.op == "sum" and low is not None and low == high:
        return _require(out, call._replace(op="==", constant=call.constant - low))
    for sign, limit in ((-1, low), (1, high)):
        if limit is None:
            continue
        if call.op == "sum":
            terms = [(operand, sign * weight) for operand, weight in call.weighted()]
            _require(out, linear("<=", terms, sign * (call.constant - limit)))
        elif call.op == ("max" if sign > 0 else "min"):
            for operand in call.operands:
                _require(out, linear("<=", [(operand, sign)], -sign * limit))
        else:
            out.add_expr(t.compare(out.expression(call), "<=" if sign > 0 else ">=", t.literal(limit)))


def _require(out: Writer, test: Call) -> None:
    test = out.flattened(test)
    terms = list(map(out.term, test.operands))
    names = [term.variable for term in terms if term.variable]
    if len(names) == len(terms) == 1 and (domain := narrowed(out.domains[names[0]], test)) is not None:
        out.domains[names[0]] = domain
    elif test.op in RELATIONS and len(names) == len(terms) > 2:
        fields = {"variables": names, "coefficients": list(test.weights), "op": test.op}
        out.add("linear", len(names), **fields, rhs=-test.constant)
    elif test.op in ("==", "<=") and _count(out, test, 0 if test.op == "==" else None, 0):
        pass
    elif test.op != "<=" or functions.expression(test._replace(op="sum"), terms).high > 0:
        out.add_expr(out.expression(test))


def _count(out: Writer, total: Call, low: int | None, high: int | None) -> bool:
    """Add a `count`, if the sum adds up tests for the same values."""
    names, sizes, value_sets, constant = [], [], set(), total.constant
    for operand, weight in total.weighted():
        test = out.inlined.get(operand)
        if test and test.op in ("!=", "not in"):
            test, weight, constant = negated(test), -weight, constant + weight
        if not test or len(test.operands) != 1 or not (name := out.term(test.operands[0]).variable):
            return False
        names.append(name)
        sizes.append(weight)
        value_sets.add(_passing_values(test))
    values = value_sets.pop() if len(value_sets) == 1 else None
    if not values or len(names) < 2 or min(sizes) < 0 < max(sizes):
        return False
    low, high = (None if limit is None else limit - constant for limit in (low, high))
    if sizes[0] < 0:
        low, high = (None if limit is None else -limit for limit in (high, low))
        sizes = [-each for each in sizes]
    limits: dict[str, Any] = {}
    if low is not None and low > 0:
        limits["min"] = low
    if high is not None and high < sum(sizes):
        limits["max"] = high
    if limits.get("max", 0) < 0:
        out.add_expr(t.FALSE)
    elif limits:
        limits |= {"sizes": sizes} if max(sizes) > 1 else {}
        out.add("count", len(names), variables=names, values=list(values), **limits)
    return True


def _passing_values(test: Call) -> Domain | None:
    if test.op == "==" and abs(test.weights[0]) == 1:
        return (-test.constant * test.weights[0],)
    return test.values if test.op == "in" and size(test.values) <= MOST_COUNTED_VALUES else None


def _variables(out: Writer, call: Call) -> list[str]:
    return [out.variable(operand, beside=call.operands) for operand in call.operands]


def _rows(items: Sequence[Any], width: int) -> list[list[Any]]:
    return [list(items[start : start + width]) for start in range(0, len(items), max(width, 1))]


def _all_different(out: Writer, call: Call) -> None:
    if call.values:
        names = _variables(out, call)
        spans = [ends(out.domains[name]) for name in names] or [(0, 0)]
        exempt = within(call.values, min(low for low, _ in spans), max(high for _, high in spans))
        out.budget.spend_items(size(exempt))
        return out.add("all_different", len(names), variables=names, **{"except": [*exempt]})
    shifts = [out.term(each).shift or (out.variable(each, beside=call.operands), 0) for each in call.operands]
    offsets = {"offsets": [offset for _, offset in shifts]} if any(offset for _, offset in shifts) else {}
    out.add("all_different", len(shifts), variables=[name for name, _ in shifts], **offsets)


def _circuit(out: Writer, call: Call) -> None:
    out.add("circuit", len(call.operands), variables=_variables(out, call), offset=call.constant)


def _cumulative(out: Writer, call: Call) -> None:
    count = len(call.operands) // 3
    if not count:
        return
    *parts, capacity = *map(out.plain, call.operands[:count]), *map(out.amount, call.operands[count:])
    columns = _rows(parts, count)
    tasks = [{"start": s, "duration": d, "demand": r} for s, d, r in zip(*columns, strict=True) if d and r]
    out.add("cumulative", len(parts), tasks=tasks, capacity=capacity)


def _inverse(out: Writer, call: Call) -> None:
    names, half = _variables(out, call), len(call.operands) // 2
    out.add("inverse", len(names), variables=names[:half], inverse=names[half:], offset=call.constant)


def _lex(out: Writer, call: Call) -> None:
    names, half = _variables(out, call), len(call.operands) // 2
    out.add("lex", len(names), rows=[names[:half], names[half:]], strict=bool(call.constant))


def _no_overlap(out: Writer, call: Call) -> None:
    half = len(call.operands) // 2
    origins = _rows(list(map(out.plain, call.operands[:half])), call.constant)
    sizes = _rows(list(map(out.amount, call.operands[half:])), call.constant)
    boxes = [{"origin": origin, "size": sides} for origin, sides in zip(origins, sizes, strict=True)]
    out.add("no_overlap", len(call.operands), boxes=boxes)


def _regular(out: Writer, call: Call) -> None:
    states = {call.constant, *call.weights[2::3]}
    fields = {"start": call.constant, "accept": sorted(state for state in states if state in call.values)}
    out.add(
        "regular",
        len(call.weights),
        variables=_variables(out, call),
        **fields,
        transitions=_rows(call.weights, 3),
    )


def _table(out: Writer, call: Call) -> None:
    out.add(
        "table",
        len(call.weights) // 2,
        variables=_variables(out, call),
        allowed=_rows(call.weights, len(call.operands)),
    )


_GLOBALS: dict[str, Callable[[Writer, Call], None]] = {
    "all_different": _all_different,
    "circuit": _circuit,
    "cumulative": _cumulative,
    "inverse": _inverse,
    "lex": _lex,
    "no_overlap": _no_overlap,
    "regular": _regular,
    "table": _table,
}
