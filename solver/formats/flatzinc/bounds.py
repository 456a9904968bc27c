"""Bounds on the defined variables, and on decisions that were declared with none or with huge ones."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import NamedTuple

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.flatzinc import functions
from solver.formats.flatzinc.flat import (
    GLOBALS,
    TESTS,
    UNBOUNDED,
    Call,
    Domain,
    FlatModel,
    Operand,
    Rule,
    domain_of,
    ends,
    intersection,
    linear,
    size,
    within,
)

MOST_SWEEPS = 30
# The limits of `listed_values`: combinations of values, and operands along a chain of definitions.
MOST_LISTED, MOST_OPERANDS = 10_000, 12
Domains = Mapping[str, Domain]


class Reach(NamedTuple):
    """What a definition can come to, set against its variable's declared domain."""

    domain: Domain  # the declared values that it can come to
    may_fall_below: bool
    may_rise_above: bool
    may_hit_hole: bool

    @property
    def needs_check(self) -> bool:
        return self.may_fall_below or self.may_rise_above or self.may_hit_hole or not self.domain


def reaches(model: FlatModel) -> dict[str, Reach]:
    domains, found = dict(model.domains), {}
    for name, rule in model.definitions.items():
        low, high = _interval(rule.call, domains)
        domain = domains[name] = within(domains[name], low, high)
        least, most = ends(domain)
        has_hole = isinstance(domain, tuple)
        if has_hole and rule.call.op == "lookup":
            has_hole = not set(_entries(rule.call, domains)) <= set(domain)
        found[name] = Reach(domain, low < least > UNBOUNDED[0], high > most < UNBOUNDED[-1], has_hole)
    return found


def listed_values(operand: Operand, model: FlatModel, reach: Mapping[str, Reach], passed: int = 0) -> Domain:
    """Its domain, without the values that it never takes if they are easily told, as for `86400 * day`."""
    if isinstance(operand, int) or operand not in reach:
        return _domain(operand, model.domains)
    call, domain = model.definitions[operand].call, reach[operand].domain
    passed += len(call.operands)
    if size(domain) <= MOST_LISTED or passed > MOST_OPERANDS:
        return domain
    inputs = [listed_values(each, model, reach, passed) for each in call.operands]
    if prod(map(size, inputs)) > MOST_LISTED:
        return domain
    return intersection(domain_of(functions.value(call, values) for values in product(*inputs)), domain)


def _domain(operand: Operand, domains: Domains) -> Domain:
    return domains[operand] if isinstance(operand, str) else (operand,)


def _entries(lookup: Call, domains: Domains) -> list[int]:
    positions = within(_domain(lookup.operands[0], domains), 1, len(lookup.values))
    return [lookup.values[position - 1] for position in positions]


def _interval(call: Call, domains: Domains) -> tuple[int, int]:
    if call.op in TESTS:
        return 0, 1
    if call.op == "lookup":
        entries = _entries(call, domains) or [0]
        return min(entries), max(entries)
    if call.op == "distinct":
        return min(1, len(call.operands)), len(call.operands)
    spans = [ends(_domain(operand, domains)) for operand in call.operands]
    if call.op == "element":
        return min(low for low, _ in spans[1:]), max(high for _, high in spans[1:])
    if call.op == "sum":
        parts = [
            sorted((weight * low, weight * high))
            for weight, (low, high) in zip(call.weights, spans, strict=True)
        ]
        return call.constant + sum(low for low, _ in parts), call.constant + sum(high for _, high in parts)
    terms = [t.Term(str(operand), t.ATOM, *span) for operand, span in zip(call.operands, spans, strict=True)]
    try:
        term = functions.expression(call, terms)
    except Refusal:
        return ends(UNBOUNDED)
    return term.low, term.high


def propagated(model: FlatModel, given: Domains) -> dict[str, Domain]:
    """The domains after bounds propagation. Every solution within `given` is within these."""
    domains = dict(given)
    rules = [*model.definitions.values(), *model.rules]
    for _ in range(MOST_SWEEPS):
        has_changed = False
        for rule in rules:
            for operand, low, high in _consequences(rule, domains):
                if (
                    isinstance(operand, str)
                    and (old := domains[operand])
                    and (low > old[0] or high < old[-1])
                ):
                    domains[operand] = within(old, low, high)
                    has_changed = True
        if not has_changed:
            break
        rules.reverse()  # Chains of rules run both ways.
    return domains


def _consequences(rule: Rule, domains: Domains) -> Iterator[tuple[Operand, int, int]]:
    result, call = rule.result, rule.call
    if call.op == "table":
        for column, operand in enumerate(call.operands):
            values = call.weights[column :: len(call.operands)]
            yield operand, min(values, default=1), max(values, default=0)
    if call.op == "cumulative" and (tasks := len(call.operands) // 3):
        yield from ((amount, 0, UNBOUNDED[-1]) for amount in call.operands[tasks:])
    if call.op in GLOBALS:
        return
    yield result, *_interval(call, domains)
    low, high = ends(_domain(result, domains))
    reach = max(-low, high)
    if call.op == "sum":
        yield from _of_relation(linear("==", [*call.weighted(), (result, -1)], call.constant), domains)
    elif call.op in ("==", "<=") and low == 1:
        yield from _of_relation(call, domains)
    elif call.op in ("min", "max"):
        span = (low, UNBOUNDED[-1]) if call.op == "min" else (UNBOUNDED[0], high)
        yield from ((operand, *span) for operand in call.operands)
    elif call.op == "abs":
        yield call.operands[0], -reach, reach
    elif call.op == "times":
        for factor, other in (call.operands, call.operands[::-1]):
            if factor == other or 0 not in _domain(other, domains) or not low <= 0 <= high:
                yield factor, -reach, reach


def _of_relation(call: Call, domains: Domains) -> Iterator[tuple[Operand, int, int]]:
    for side in (1, -1) if call.op == "==" else (1,):
        terms = [
            (operand, side * weight, ends(_domain(operand, domains))) for operand, weight in call.weighted()
        ]
        room = -side * call.constant - sum(weight * span[weight < 0] for _, weight, span in terms)
        for operand, weight, (low, high) in terms:
            yield (
                (operand, low, low + room // weight)
                if weight > 0
                else (operand, high - room // -weight, high)
            )


def window(domain: Domain, width: int) -> Domain:
    """The `width` values that are nearest to 0."""
    if size(domain) <= width:
        return domain
    first = min(max(-(width // 2), domain[0]), domain[-1] - width + 1)
    return within(domain, first, first + width - 1)
