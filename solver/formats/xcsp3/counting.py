"""Constraints that add up or count."""

from solver.formats import terms as t
from solver.formats.budget import ITEM_BYTES, Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.comparison import distinct, equal
from solver.formats.xcsp3.node import Node, flag, names_of, same_length
from solver.formats.xcsp3.notation import Condition
from solver.formats.xcsp3.output import Output, width
from solver.formats.xcsp3.variables import INTERVAL, interval


def weighted_sum(node: Node, out: Output) -> None:
    terms = node.terms()
    weights = node.terms("coeffs") if node.has("coeffs") else [t.literal(1)] * len(terms)
    same_length(list=terms, coeffs=weights)
    out.weighted_sum(terms, weights, node.condition())


def knapsack(node: Node, out: Output) -> None:
    terms, weights, profits = node.terms(), node.terms("weights"), node.terms("profits")
    same_length(list=terms, weights=weights, profits=profits)
    texts = node.texts("condition")
    if node.has("limit"):
        # Earlier versions of the format give the capacity as a <limit>.
        limit = node.text("limit").strip()
        texts = [limit if limit.startswith("(") else f"(le,{limit})", *texts]
    if len(texts) != 2:
        raise Refusal(f"two conditions are needed, on the weights and then on the profits, not {len(texts)}")
    out.weighted_sum(terms, weights, node.notation.condition(texts[0]))
    out.weighted_sum(terms, profits, node.notation.condition(texts[1]))


def count(node: Node, out: Output) -> None:
    out.count(node.terms(), node.terms("values"), node.condition())


def cardinality(node: Node, out: Output) -> None:
    terms, values = node.terms(), node.terms("values")
    occurs = [
        Condition("in", interval(word))
        if INTERVAL.fullmatch(word)
        else Condition("eq", node.notation.term(word))
        for word in node.notation.words(node.text("occurs"))
    ]
    same_length(values=values, occurs=occurs)
    out.expect(len(values), len(values) * width(terms))
    for value, condition in zip(values, occurs, strict=True):
        out.count(terms, [value], condition)
    if flag(node.part("values"), "closed"):
        for term in terms:
            out.require(t.member(term, values))


def n_values(node: Node, out: Output) -> None:
    terms, condition = node.terms(), node.condition()
    exempt = node.constants("except") if node.has("except") else []
    bounds = None if exempt or len(terms) < 2 else condition.bounds()
    if bounds in ((1, 1), (None, 1)):
        equal(out, terms, [])
    elif bounds in ((len(terms), len(terms)), (len(terms), None)):
        distinct(out, terms, [])
    elif bounds == (2, None):
        out.budget.expect(len(terms) * len(terms[0].text))
        out.require(t.any_of(t.compare(terms[0], "!=", term) for term in terms[1:]))
    else:
        out.require(condition.on(number_of_values(node, terms, exempt)))


def number_of_values(node: Node, terms: list[Term], exempt: list[Term]) -> Term:
    budget = node.variables.budget
    # Asking of each value whether it is used prunes better, unless there are very many values.
    if names_of(terms) and len(values := node.variables.values(terms)) <= max(4 * len(terms), 32):
        budget.expect(len(values) * (width(terms) + len(terms) * ITEM_BYTES))
        ignored = {value.constant for value in exempt}
        counted = [t.literal(value) for value in values if value not in ignored]
        return t.total([t.any_of(t.compare(term, "==", value) for term in terms) for value in counted])
    budget.expect(len(terms) * (width(terms) + width(exempt)))
    firsts = [
        t.all_of([t.negation(t.member(term, exempt)), *(t.compare(term, "!=", seen) for seen in terms[:i])])
        for i, term in enumerate(terms)
    ]
    return t.total(firsts)


def flow(node: Node, out: Output) -> None:
    """What leaves each node, less what enters it, is its balance. Nodes go by their numbers."""
    flows, balances, arcs = node.terms(), node.terms("balance"), node.matrix("arcs")
    same_length(list=flows, arcs=arcs)
    if any(len(arc) != 2 or not all(isinstance(end.constant, int) for end in arc) for arc in arcs):
        raise Refusal("each arc should be a pair of node numbers, such as (1,2)")
    touching: dict[int, list[tuple[Term, Term]]] = {}
    for amount, (tail, head) in zip(flows, arcs, strict=True):
        touching.setdefault(tail.low, []).append((amount, t.literal(1)))
        touching.setdefault(head.low, []).append((amount, t.literal(-1)))
    if len(touching) != len(balances):
        raise Refusal(
            f"<arcs> has {len(touching)} nodes, so <balance> needs as many items, not {len(balances)}"
        )
    for number, balance in zip(sorted(touching), balances, strict=True):
        amounts, signs = zip(*touching[number], strict=True)
        out.weighted_sum(amounts, signs, Condition("eq", balance))
    if node.has("weights") or node.has("condition"):
        same_length(list=flows, weights=(weights := node.terms("weights")))
        out.weighted_sum(flows, weights, node.condition())
