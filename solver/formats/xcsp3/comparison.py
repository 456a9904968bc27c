"""Constraints that compare terms, or whole lists, with each other."""

from collections.abc import Sequence
from itertools import chain, combinations, pairwise
from typing import Any

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.node import Node, names_of
from solver.formats.xcsp3.output import Output, width
from solver.model.wording import show

ORDERS = ("lt", "le", "ge", "gt")
CASES = {"strictlyIncreasing": "lt", "increasing": "le", "decreasing": "ge", "strictlyDecreasing": "gt"}


def all_different(node: Node, out: Output) -> None:
    if node.only_one_of("list", "matrix") == "matrix":
        rows = node.matrix()
        scopes: list[Sequence[Term]] = [*rows, *zip(*rows, strict=True)]
    elif len(lists := node.lists()) > 1:
        return _pairs_of_lists(node, out, lists, equal=False)
    else:
        scopes = [lists[0]]
    exempt = node.constants("except") if node.has("except") else []
    for scope in scopes:
        distinct(out, scope, exempt)


def distinct(out: Output, terms: Sequence[Term], exempt: Sequence[Term]) -> None:
    """One all_different over the terms that it can take, and a disequality for every other pair."""
    simple: list[Term] = []
    others: list[Term] = []
    for term in terms:
        (simple if term.variable or (term.shift and not exempt) else others).append(term)
    if len(simple) > 1:
        shifts = [term.shift or (term.variable, 0) for term in simple]
        fields: dict[str, Any] = {"variables": [name for name, _ in shifts]}
        if any(offset for _, offset in shifts):
            fields["offsets"] = [offset for _, offset in shifts]
        if exempt:
            fields["except"] = [value.constant for value in exempt]
        out.add("all_different", width(simple) + width(exempt), **fields)
    pairs = len(others) * len(simple) + len(others) * (len(others) - 1) // 2
    out.expect(pairs, len(others) * width(terms) + pairs * width(exempt))
    for position, term in enumerate(others):
        for peer in chain(others[position + 1 :], simple):
            out.require(t.any_of([t.compare(term, "!=", peer), t.member(term, exempt)]))


def all_equal(node: Node, out: Output) -> None:
    lists = node.lists()
    if len(lists) > 1:
        return _pairs_of_lists(node, out, lists, equal=True)
    exempt = node.constants("except") if node.has("except") else []
    equal(out, lists[0], exempt)


def equal(out: Output, terms: Sequence[Term], exempt: Sequence[Term]) -> None:
    if exempt:
        out.expect_pairs(len(terms), width(terms) + len(terms) * width(exempt))
    for left, right in combinations(terms, 2) if exempt else pairwise(terms):
        out.require(t.any_of([t.compare(left, "==", right), t.member(left, exempt), t.member(right, exempt)]))


def _pairs_of_lists(node: Node, out: Output, lists: list[list[Term]], equal: bool) -> None:
    exempt = node.matrix("except") if node.has("except") else []
    if any(len(row) != len(lists[0]) for row in exempt):
        raise Refusal(f"each tuple in <except> must have {len(lists[0])} values, as the lists do")
    out.expect_pairs(len(lists), sum(map(width, lists)) * (1 + len(exempt)))
    excused = [t.any_of(_same(terms, row) for row in exempt) for terms in lists]
    for (left, left_excused), (right, right_excused) in combinations(zip(lists, excused, strict=True), 2):
        if equal:
            out.require(t.any_of([_same(left, right), left_excused, right_excused]))
        else:
            out.require(t.any_of([*_differences(left, right), left_excused]))


def _same(left: Sequence[Term], right: Sequence[Term]) -> Term:
    return t.all_of(t.compare(a, "==", b) for a, b in zip(left, right, strict=True))


def _differences(left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    return [t.compare(a, "!=", b) for a, b in zip(left, right, strict=True)]


def ordered(node: Node, out: Output) -> None:
    if node.has("matrix") or len(node.parts("list")) > 1:
        return lex(node, out)
    terms, relation = node.terms(), t.RELATIONS[_order(node)]
    gaps = max(len(terms) - 1, 0)
    lengths = node.terms("lengths") if node.has("lengths") else [t.literal(0)] * gaps
    if len(lengths) not in (gaps, len(terms)):
        raise Refusal(f"<list> has {len(terms)} items, so <lengths> needs {gaps}, not {len(lengths)}")
    for (left, right), length in zip(pairwise(terms), lengths, strict=False):
        out.require(t.compare(t.total([left, length]), relation, right))


def lex(node: Node, out: Output) -> None:
    if node.has("lengths"):
        raise Refusal("<lengths> goes only with a single <list>")
    order = _order(node)
    if node.only_one_of("list", "matrix") == "list":
        return _lex_chain(out, node.lists(), order)
    rows = node.matrix()
    _lex_chain(out, rows, order)
    _lex_chain(out, list(zip(*rows, strict=True)), order)


def _lex_chain(out: Output, rows: Sequence[Sequence[Term]], order: str) -> None:
    rows, strict = rows[::-1] if order[0] == "g" else rows, order[1] == "t"
    names = [names_of(row) for row in rows]
    if len(rows) > 1 and all(names):
        return out.add("lex", sum(map(width, rows)), rows=names, strict=strict)
    for smaller, larger in pairwise(rows):
        out.expect(len(smaller), len(smaller) * width(smaller))
        differences = _differences(smaller, larger)
        for i, (a, b) in enumerate(zip(smaller, larger, strict=True)):
            out.require(t.any_of([*differences[:i], t.compare(a, "<=", b)]))
        if strict:
            out.require(t.any_of(differences))


def _order(node: Node) -> str:
    if (case := node.element.get("case")) is not None and not node.has("operator"):
        if case not in CASES:
            raise Refusal(f"case={show(case)} should be one of {', '.join(CASES)}")
        return CASES[case]
    order = node.text("operator").strip().lower()
    if order not in ORDERS:
        raise Refusal(f"the operator {show(order)} should be one of {', '.join(ORDERS)}")
    return order
