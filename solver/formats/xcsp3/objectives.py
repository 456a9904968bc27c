"""<minimize> and <maximize>."""

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.counting import number_of_values
from solver.formats.xcsp3.node import Node, same_length
from solver.model.wording import show

TYPES = ("expression", "sum", "product", "minimum", "maximum", "nValues")


def objective(node: Node) -> list[Term]:
    """The terms whose sum is the objective."""
    kind = node.element.get("type", "expression")
    if kind not in TYPES:
        raise Refusal(f"type={show(kind)} is not supported; use one of {', '.join(TYPES)}")
    terms = [node.term("list")] if kind == "expression" else node.terms()
    if node.has("coeffs"):
        weights = node.terms("coeffs")
        same_length(list=terms, coeffs=weights)
        terms = [t.product([weight, term]) for weight, term in zip(weights, terms, strict=True)]
    if kind == "product":
        return [t.product(terms)]
    if kind in ("minimum", "maximum"):
        return [t.extreme(kind[:3], terms)]
    if kind == "nValues":
        return [number_of_values(node, terms, [])]
    return terms or [t.literal(0)]
