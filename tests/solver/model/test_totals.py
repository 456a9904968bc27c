"""A blank does not switch off a total, at any depth of an objective."""

import ast
from itertools import product
from random import Random

import pytest

from solver import InputError
from solver.model.cost import least_cost, price
from solver.model.instance import parse_instance
from tests.solver.mixed import with_totals

VARIABLES = {"a": [0, 1, 2], "b": [1, 3], "c": [-2, 1], "d": [1, 2]}
LOAD = "((a == 1) + (b == 1) + (c == 1))"


def cost_of(text, given):
    data = {"variables": VARIABLES, "data": {"dearer": [0, 1, 5, 20]}, "minimize": text}
    return price(parse_instance(data), given).cost


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (f"max({LOAD}, (a == 2) + (c == 2))", 2),
        (f"{LOAD} ** 2", 4),
        (f"7 * {LOAD}", 14),
        (f"dearer[{LOAD}]", 5),
        (f"abs({LOAD} - 5) + 1", 4),
        ("abs(8 * (a == 1) + 12 * (c == 1) - 20)", 12),
        ("2 * sum([a == 1])", 2),
        ("max(0, 4 - (c == 1) - (d == 1))", 4),
        ("2 * (a + b + c)", 4),
        ("2 * (a + (b + c) + d)", 2),
        (f"2 * (a + 10 * {LOAD} + d)", 42),
        (f"(12 // {LOAD} if {LOAD} else 0)", 6),
        (f"({LOAD} + 2 * (d == 1)) ** 2", 4),
        ("((8 if a == 1 else 0) + (8 if c == 1 else 0)) ** 2", 64),
        ("abs(a - c)", 0),
        ("2 * (a + c)", 0),
        ("max(a, c + 5)", 1),
        ("max(a, (c == 1) + 5)", 1),
        (f"d * {LOAD}", 0),
        ("60 // (a + b + d)", 0),  # what is placed could add up to 0
    ],
)
def test_what_a_term_comes_to_with_c_and_d_blank(text, cost):
    assert cost_of(text, {"a": 1, "b": 1}) == cost


def terms_of(node):
    """Those of a sum as it is written: one in brackets is a single term."""
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)):
        return [node]
    left = terms_of(node.left) if node.left.col_offset == node.col_offset else [node.left]
    return [*left, node.right if isinstance(node.op, ast.Add) else ast.UnaryOp(ast.USub(), node.right)]


def has_variables(node):
    return any(isinstance(part, ast.Name) and part.id in VARIABLES for part in ast.walk(node))


def unweighted(node):
    if isinstance(node, ast.UnaryOp):
        return unweighted(node.operand)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) and not has_variables(node.left):
        return unweighted(node.right)
    return node


def is_total(node):
    terms = [unweighted(term) for term in terms_of(node) if has_variables(term)]
    are_conditions = len(terms) == 2 and all(isinstance(term, ast.Compare) for term in terms)
    return len(terms_of(node)) > 1 and (len(terms) >= 3 or are_conditions or any(map(is_total, terms)))


class Placed(ast.NodeTransformer):
    """The contract read literally, on Python's own syntax tree: each total becomes its value."""

    def __init__(self, given):
        self.given = given

    def value(self, node):
        node = self.visit(node)
        if any(isinstance(n, ast.Name) and n.id in VARIABLES.keys() - self.given for n in ast.walk(node)):
            return None
        return eval(ast.unparse(node), dict(self.given))

    def known(self, nodes):
        return [value for value in map(self.value, nodes) if value is not None]

    def visit_BinOp(self, node):
        terms = terms_of(node)
        if is_total(node):
            return ast.parse(f"({sum(self.known(terms))})", mode="eval").body
        if len(terms) == 1:
            return self.generic_visit(node)
        return ast.Call(ast.Name("sum"), [ast.List([self.visit(term) for term in terms])], [])

    def cost(self, text):
        top = ast.parse(text, mode="eval").body
        if isinstance(top, ast.Call) and top.func.id in ("min", "max"):
            return eval(top.func.id)(self.known(top.args), default=0)
        return sum(self.known(terms_of(top)))


def test_random_terms_on_every_partial_assignment():
    checked = 0
    for seed in range(40):
        text = with_totals(Random(seed), "abcd")
        try:
            instance = parse_instance({"variables": VARIABLES, "minimize": text})
        except InputError:
            continue
        for values in product(*([None, *values[-2:]] for values in VARIABLES.values())):
            given = {name: value for name, value in zip("abcd", values, strict=True) if value is not None}
            cost = price(instance, given).cost
            assert cost == Placed(given).cost(text), (text, given)
            assert least_cost(instance, complete=False) <= cost <= instance.cost_reach, (text, given)
        checked += 1
    assert checked > 30


def test_a_total_that_could_overflow_with_a_blank_is_skipped_whole():
    variables = {"a": [10**15], "b": [-(10**15)], "c": [0, 3]}
    instance = parse_instance({"variables": variables, "minimize": "(a + b + c) ** 2"})
    assert price(instance, {"a": 10**15, "c": 3}).cost == 0
