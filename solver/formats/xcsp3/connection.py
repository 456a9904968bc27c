"""Constraints that link a position in a list with a value."""

from collections.abc import Sequence
from itertools import product

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.comparison import distinct
from solver.formats.xcsp3.node import Node, names_of, number
from solver.formats.xcsp3.notation import Condition
from solver.formats.xcsp3.output import Output, width
from solver.model.wording import show

RANKS = ("any", "first", "last")


def extremum(node: Node, out: Output) -> None:
    """<minimum> and <maximum>."""
    terms = node.terms()
    best = t.extreme(str(node.element.tag)[:3], terms)
    if node.has("condition") or not node.has("index"):
        out.require(node.condition().on(best))
    if node.has("index"):
        index = t.difference(node.term("index"), t.literal(number(node.part("list"), "startIndex")))
        _select(out, terms, index, Condition("eq", best), _rank(node.part("index").get("rank")))


def extremum_position(node: Node, out: Output) -> None:
    """<minimumArg> and <maximumArg>."""
    terms, condition = node.terms(), node.condition()
    start, rank = number(node.part("list"), "startIndex"), _rank(node.element.get("rank"))
    best = t.extreme(str(node.element.tag)[:3], terms)
    out.budget.expect(len(terms) * (width(terms) + condition.width))
    options = []
    for i, term in enumerate(terms):
        rivals = {"any": [], "first": terms[:i], "last": terms[i + 1 :]}[rank]
        is_best = [t.compare(term, "==", best), *(t.compare(rival, "!=", term) for rival in rivals)]
        options.append(t.all_of([condition.on(t.literal(start + i)), *is_best]))
    out.require(t.any_of(options))


def element(node: Node, out: Output) -> None:
    has_value = node.only_one_of("value", "condition") == "value"
    condition = Condition("eq", node.term("value")) if has_value else node.condition()
    is_matrix = node.only_one_of("list", "matrix") == "matrix"
    switch = node.element.get("reifiedBy")
    if not is_matrix and not node.has("index"):
        terms = node.terms()
        out.budget.expect(len(terms) * condition.width)
        found = t.any_of(map(condition.on, terms))
        out.require(found if switch is None else t.compare(found, "==", node.notation.term(switch)))
    elif switch is not None:
        raise Refusal("reifiedBy is supported only when there is no <index>")
    elif is_matrix:
        _matrix_element(node, out, condition)
    else:
        index = t.difference(node.term("index"), t.literal(number(node.part("list"), "startIndex")))
        _select(out, node.terms(), index, condition, _rank(node.part("index").get("rank")))


def _rank(given: str | None) -> str:
    rank = (given or "any").strip().lower()
    if rank not in RANKS:
        raise Refusal(f"rank={show(given)} should be one of {', '.join(RANKS)}")
    return rank


def _select(out: Output, cells: Sequence[Term], index: Term, condition: Condition, rank: str = "any") -> None:
    """cells[index] meets the condition, and is the first or last that does if `rank` says so."""
    out.budget.spend(len(cells))
    if not _plain_element(out, cells, index, condition):
        out.expect(len(cells), len(cells) * (condition.width + len(index.text)))
        out.require_within(index, 0, len(cells) - 1)
        for i in _positions(index, len(cells)):
            out.require(t.any_of([_differs(index, i), condition.on(cells[i])]))
    if rank != "any":
        for i, cell in enumerate(cells):
            not_passed = t.compare(index, "<=" if rank == "first" else ">=", t.literal(i))
            out.require(t.any_of([not_passed, t.negation(condition.on(cell))]))


def _plain_element(out: Output, cells: Sequence[Term], index: Term, condition: Condition) -> bool:
    """Add an `element`, if that type can say it."""
    value = condition.operand
    if condition.operator != "eq" or not isinstance(value, Term) or not index.shift or not cells:
        return False
    name, start = index.shift[0], -index.shift[1]
    if not 0 <= start <= len(cells) or not all(map(_is_plain_integer, [value, *cells])):
        return False
    if start and index.low < 0:
        out.require(t.compare(index, ">=", t.literal(0)))
    # The type counts from 0, so a list that starts later gets places that the index never takes.
    array = [cells[0].plain] * start + [cell.plain for cell in cells]
    out.add("element", width(cells), array=array, index=name, value=value.plain)
    return True


def _is_plain_integer(term: Term) -> bool:
    return isinstance(term.constant, int) or (term.variable is not None and term.shift is not None)


def _positions(index: Term, length: int) -> range:
    return range(max(index.low, 0), min(index.high + 1, length))


def _differs(index: Term, position: int) -> Term:
    """`index != position`, with any offset moved to the constant's side, where it propagates best."""
    offset = index.shift[1] if index.shift else 0
    return t.compare(t.without_offset(index), "!=", t.literal(position - offset))


def _matrix_element(node: Node, out: Output, condition: Condition) -> None:
    rows, indices, matrix = node.matrix(), node.terms("index"), node.part("matrix")
    if len(indices) != 2 or _rank(node.part("index").get("rank")) != "any":
        raise Refusal("a matrix takes an <index> of two items, the row and the column, and no rank")
    starts = number(matrix, "startRowIndex"), number(matrix, "startColIndex")
    row, column = (
        t.difference(index, t.literal(start)) for index, start in zip(indices, starts, strict=True)
    )
    height, length = len(rows), len(rows[0]) if rows else 0
    if isinstance(row.constant, int) and 0 <= row.constant < height:
        return _select(out, rows[row.constant], column, condition)
    if isinstance(column.constant, int) and 0 <= column.constant < length:
        return _select(out, [cells[column.constant] for cells in rows], row, condition)
    if row.shift and row.shift == column.shift:
        return _select(out, [rows[i][i] for i in range(min(height, length))], row, condition)
    places = list(product(_positions(row, height), _positions(column, length)))
    value, scope = condition.operand, names_of(indices)
    if scope and all(rows[i][j].constant is not None for i, j in places):
        if condition.operator == "eq" and isinstance(value, Term) and value.variable:
            allowed = [[i + starts[0], j + starts[1], rows[i][j].constant] for i, j in places]
            return out.add("table", 3 * len(allowed), variables=[*scope, value.variable], allowed=allowed)
        out.budget.spend(len(places) * condition.width)
        verdicts = {(i, j): condition.on(rows[i][j]).constant for i, j in places}
        if None not in verdicts.values():
            allowed = [[i + starts[0], j + starts[1]] for i, j in places if verdicts[i, j]]
            return out.add("table", 2 * len(allowed), variables=scope, allowed=allowed)
    out.require_within(row, 0, height - 1)
    out.require_within(column, 0, length - 1)
    for i, j in places:
        out.require(t.any_of([_differs(row, i), _differs(column, j), condition.on(rows[i][j])]))


def channel(node: Node, out: Output) -> None:
    lists = [node.notation.terms(text) for text in node.texts("list")]
    starts = [number(part, "startIndex") for part in node.parts("list")]
    if len(lists) + node.has("value") > 2:
        raise Refusal("give one <list>, two of them, or a <list> and a <value>")
    if node.has("value"):
        return _channel_flags(out, lists[0], t.difference(node.term("value"), t.literal(starts[0])))
    first, second = lists[0], lists[-1]
    if len(first) > len(second):
        raise Refusal(f"the first list has {len(first)} items, more than the second's {len(second)}")
    names, inverse = names_of(first), names_of(second)
    if names and inverse and len(first) == len(second) and starts[0] == starts[-1]:
        return out.add("inverse", 2 * width(first), variables=names, inverse=inverse, offset=starts[0])
    out.expect(len(first), len(first) * width(second))
    distinct(out, first, [])
    for i, term in enumerate(first):
        index = t.difference(term, t.literal(starts[-1]))
        _select(out, second, index, Condition("eq", t.literal(starts[0] + i)))


def _channel_flags(out: Output, flags: Sequence[Term], index: Term) -> None:
    out.require_within(index, 0, len(flags) - 1)
    for i, flag in enumerate(flags):
        out.require(t.compare(t.compare(flag, "==", t.literal(1)), "!=", _differs(index, i)))


def circuit(node: Node, out: Output) -> None:
    names = node.names()
    start = number(node.part("list"), "startIndex", number(node.element, "startIndex"))
    terms = [node.variables.terms[name] for name in names]
    out.add("circuit", width(terms), variables=names, offset=start)
    if node.has("size"):
        on_circuit = [t.compare(term, "!=", t.literal(start + i)) for i, term in enumerate(terms)]
        out.require(t.compare(t.total(on_circuit), "==", node.term("size")))
