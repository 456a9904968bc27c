"""Constraints that pack and schedule."""

import re
from collections.abc import Sequence
from itertools import chain

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.node import Node, flag, number, same_length
from solver.formats.xcsp3.notation import Condition
from solver.formats.xcsp3.output import Output, width

# An origin and a length for each dimension.
Box = list[tuple[Term, Term]]


def no_overlap(node: Node, out: Output) -> None:
    texts = node.text("origins").strip(), node.text("lengths").strip()
    if any(text.startswith("(") for text in texts):
        origins, lengths = map(node.notation.matrix, texts)
    else:
        origins, lengths = ([[term] for term in node.notation.terms(text)] for text in texts)
    same_length(origins=origins, lengths=lengths)
    if origins and len(origins[0]) != len(lengths[0]):
        raise Refusal(f"the origins have {len(origins[0])} dimensions, but the lengths {len(lengths[0])}")
    zero_ignored = flag(node.element, "zeroIgnored", default=True)
    simple: list[Box] = []
    others: list[Box] = []
    for origin, length in zip(origins, lengths, strict=True):
        box = list(zip(origin, length, strict=True))
        # The no_overlap type lets an empty box lie anywhere.
        fits = _all_plain([*origin, *length]) and all(side.low >= (not zero_ignored) for side in length)
        (simple if fits else others).append(box)
    if len(simple) > 1:
        boxes = [{"origin": [o.plain for o, _ in box], "size": [s.plain for _, s in box]} for box in simple]
        out.add("no_overlap", sum(map(width, origins + lengths)), boxes=boxes)
    out.expect(len(others) * len(origins) // 2, len(others) * sum(map(width, origins + lengths)))
    for position, box in enumerate(others):
        for peer in chain(others[position + 1 :], simple):
            out.require(_apart(box, peer, zero_ignored))


def _all_plain(terms: Sequence[Term]) -> bool:
    return all(term.plain is not None for term in terms)


def _apart(first: Box, second: Box, zero_ignored: bool) -> Term:
    ways = []
    for (a, a_length), (b, b_length) in zip(first, second, strict=True):
        ways += [t.compare(t.total([a, a_length]), "<=", b), t.compare(t.total([b, b_length]), "<=", a)]
    if zero_ignored:
        ways += [t.compare(length, "==", t.literal(0)) for _, length in first + second if length.low <= 0]
    return t.any_of(ways)


def cumulative(node: Node, out: Output) -> None:
    origins, lengths, heights = node.terms("origins"), node.terms("lengths"), node.terms("heights")
    same_length(origins=origins, lengths=lengths, heights=heights)
    ends = [t.total(pair) for pair in zip(origins, lengths, strict=True)]
    if node.has("ends"):
        same_length(origins=origins, ends=(declared := node.terms("ends")))
        for end, declared_end in zip(ends, declared, strict=True):
            out.require(t.compare(end, "==", declared_end))
    capacity = _capacity(node.condition())
    # The load is 0 at some time, even if no task takes any.
    if capacity.low < 0:
        out.require(t.compare(capacity, ">=", t.literal(0)))
    parts = [*origins, *lengths, *heights, capacity]
    if _all_plain(parts) and all(term.low >= 0 for term in [*lengths, *heights, capacity]):
        tasks = [
            {"start": origin.plain, "duration": length.plain, "demand": height.plain}
            for origin, length, height in zip(origins, lengths, heights, strict=True)
        ]
        return out.add("cumulative", 2 * width(parts), tasks=tasks, capacity=capacity.plain)
    # The load rises only where a task starts, or where one of negative height ends.
    moments = origins + [end for end, height in zip(ends, heights, strict=True) if height.low < 0]
    out.expect(len(moments), len(moments) * width(parts) + 2 * len(origins) * width(moments))
    for moment in moments:
        loads = [
            t.product([height, t.all_of([t.compare(origin, "<=", moment), t.compare(moment, "<", end)])])
            for origin, end, height in zip(origins, ends, heights, strict=True)
        ]
        out.require(t.compare(t.total(loads), "<=", capacity))


def _capacity(condition: Condition) -> Term:
    operator, operand = condition
    if isinstance(operand, Term) and operator in ("le", "lt"):
        return t.difference(operand, t.literal(int(operator == "lt")))
    if isinstance(operand, range) and operator == "in" and operand.start == 0:
        return t.literal(operand.stop - 1)
    raise Refusal(f"a condition with {operator} is not supported; bound the load from above, with le or lt")


def bin_packing(node: Node, out: Output) -> None:
    items, sizes = node.terms(), node.terms("sizes")
    same_length(list=items, sizes=sizes)
    form = node.only_one_of("condition", "conditions", "limits", "loads")
    if form == "condition":
        return _same_for_every_bin(node, out, sizes)
    first = 0
    if form == "conditions":
        first = number(node.part(form), "startIndex")
        conditions = [
            node.notation.condition(text) for text in re.split(r"(?<=\))\s*(?=\()", node.text(form))
        ]
    else:
        conditions = [Condition("le" if form == "limits" else "eq", term) for term in node.terms(form)]
    out.expect(len(conditions), len(conditions) * width(items))
    for item in items:
        out.require_within(item, first, first + len(conditions) - 1)
    for position, condition in enumerate(conditions):
        out.count(items, [t.literal(first + position)], condition, sizes)
    if form == "loads":
        # Implied, but no single bin can see it.
        loads = node.terms(form)
        out.weighted_sum(loads, [t.literal(1)] * len(loads), Condition("eq", t.total(sizes)))


def _same_for_every_bin(node: Node, out: Output, sizes: list[Term]) -> None:
    """The condition binds the bins that are in use."""
    items, condition = [node.variables.terms[name] for name in node.names()], node.condition()
    bins = [t.literal(value) for value in node.variables.values(items)]
    out.expect(len(bins), len(bins) * width(items))
    passes_when_empty = condition.on(t.literal(0)).constant
    for place in bins:
        if passes_when_empty:
            out.count(items, [place], condition, sizes)
        else:
            is_empty = t.all_of(t.compare(item, "!=", place) for item in items)
            out.require(t.any_of([condition.on(out.tally(items, [place], sizes)), is_empty]))
