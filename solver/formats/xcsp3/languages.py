"""Constraints that spell out what they allow: formulas, tables and automata."""

from typing import Any

from solver.formats import terms as t
from solver.formats.budget import ITEM_BYTES, Refusal
from solver.formats.terms import Term, Value
from solver.formats.xcsp3.node import Node, flag, same_length
from solver.formats.xcsp3.notation import Notation
from solver.formats.xcsp3.output import Output
from solver.formats.xcsp3.variables import interval

Transition = list[Value]


def intension(node: Node, out: Output) -> None:
    out.require(t.truth(node.term("function")))


def clause(node: Node, out: Output) -> None:
    out.require(t.any_of(node.terms()))


def instantiation(node: Node, out: Output) -> None:
    notation = node.notation
    items, values = notation.words(node.text("list")), notation.words(node.text("values"))
    if len(items) < len(values):
        # A solver's answer, pasted in, has a star for each hole in an array.
        items = notation.words(node.text("list"), with_holes=True)
    same_length(list=items, values=values)
    for item, value in zip(items, values, strict=True):
        if value != "*":
            out.require(t.compare(notation.term(item), "==", t.literal(notation.value(value))))
        elif item in node.variables.terms or not item.endswith("]"):
            notation.term(item)  # Unless it is a hole, it must be a variable, and is in the scope.


def extension(node: Node, out: Output) -> None:
    names = node.names()
    tag = node.only_one_of("supports", "conflicts")
    if len(names) == 1 and not node.parsed(tag, _has_tuples):
        inside = _among(node.variables.terms[names[0]], node.text(tag), node.notation)
        return out.require(inside if tag == "supports" else t.negation(inside))
    rows = node.parsed(tag, node.notation.rows)
    if wrong := set(map(len, rows)) - {len(names)}:
        raise Refusal(f"<list> has {len(names)} variables, but a tuple has {min(wrong)} values")
    key = "allowed" if tag == "supports" else "forbidden"
    out.add("table", (len(rows) + ITEM_BYTES) * len(names), variables=names, **{key: rows})


def _has_tuples(text: str) -> bool:
    return "(" in text


def _among(term: Term, text: str, notation: Notation) -> Term:
    """A table over one variable is written like a domain."""
    words = text.split()
    spans = [interval(word) for word in words if ".." in word]
    singles = [t.literal(notation.value(word)) for word in words if ".." not in word]
    return t.any_of([t.member(term, singles), *(t.between(term, s.start, s.stop - 1) for s in spans)])


def regular(node: Node, out: Output) -> None:
    start = node.text("start").split()
    if len(start) != 1:
        raise Refusal(f"<start> should name one state, not {len(start)}")
    transitions = node.parsed("transitions", node.notation.transitions)
    _automaton(out, node.names(), start[0], node.text("final").split(), transitions)


def mdd(node: Node, out: Output) -> None:
    transitions = node.parsed("transitions", node.notation.transitions)
    sources, targets = {row[0] for row in transitions}, {row[2] for row in transitions}
    roots, terminals = sources - targets, targets - sources
    if len(roots) != 1 or len(terminals) != 1:
        raise Refusal(
            f"a diagram has one root and one terminal node, but this has {len(roots)} and {len(terminals)}"
        )
    _automaton(out, node.names(), roots.pop(), list(terminals), transitions)


def precedence(node: Node, out: Output) -> None:
    """The state counts the listed values that have appeared so far."""
    names = node.names()
    domain = node.variables.values([node.variables.terms[name] for name in names])
    order: list[Any] = [term.constant for term in node.constants("values")] if node.has("values") else domain
    rank = {value: position for position, value in enumerate(order)}
    if len(rank) < len(order):
        raise Refusal("<values> lists a value twice; keep one")
    states = range(min(len(order), len(names)) + 1)
    out.budget.expect(len(states) * len(domain) * ITEM_BYTES)
    transitions = [
        [seen, value, seen + (rank.get(value) == seen)]
        for seen in states
        for value in domain
        if rank.get(value, 0) <= seen
    ]
    covered = node.has("values") and flag(node.part("values"), "covered")
    _automaton(out, names, 0, [len(order)] if covered else list(states), transitions)


def stretch(node: Node, out: Output) -> None:
    """The state is the current value, and the length of its run so far."""
    names, values = (
        node.names(),
        [node.notation.value(word) for word in node.notation.words(node.text("values"))],
    )
    widths = [interval(word) for word in node.notation.words(node.text("widths"))]
    same_length(values=values, widths=widths)
    if len(set(values)) < len(values):
        raise Refusal("<values> lists a value twice; keep one")
    longest = sum(max(1, min(allowed.stop, len(names))) for allowed in widths)
    out.budget.spend_items(longest * len(values))
    patterns = (
        {tuple(row) for row in node.notation.rows(node.text("patterns"))} if node.has("patterns") else None
    )
    transitions: list[Transition] = []
    accept: list[Value] = ["start"]
    for value, allowed in zip(values, widths, strict=True):
        followers = [v for v in values if v != value and (patterns is None or (value, v) in patterns)]
        transitions.append(["start", value, f"{value}:1"])
        for length in range(1, min(allowed.stop, len(names) + 1)):
            state = f"{value}:{length}"
            transitions.append([state, value, f"{value}:{length + 1}"])
            if length in allowed:
                accept.append(state)
                transitions += [[state, follower, f"{follower}:1"] for follower in followers]
    _automaton(out, names, "start", accept, transitions)


def _automaton(
    out: Output, names: list[str], start: Value, accept: list[Any], moves: list[Transition]
) -> None:
    size = (len(names) + len(moves)) * ITEM_BYTES
    out.add("regular", size, variables=names, start=start, accept=accept, transitions=moves)
