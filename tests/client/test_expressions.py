"""What the operators write means what the same operators mean on Python's integers."""

import operator
import random
from fractions import Fraction
from functools import reduce
from itertools import product

import pytest

import cutoff
from cutoff._evaluate import evaluate
from solver.model.check import violations
from solver.model.cost import price
from solver.model.instance import parse_instance

DOMAINS = {"a": range(-2, 2), "Room 1": [0, 3], "x[1]": range(3)}
ASSIGNMENTS = [dict(zip(DOMAINS, values, strict=True)) for values in product(*DOMAINS.values())]
SEATS = [4, -1, 2]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge]


def at(items, index):
    if index < 0:
        raise IndexError
    return items[index]


class Formulas:
    """Random pairs of an expression and a plain function of the assignment."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.model = cutoff.Model()
        self.variables = [self.model.var(name, domain) for name, domain in DOMAINS.items()]
        self.seats = self.model.data("seats", SEATS)

    def number(self, depth):
        if depth == 0:
            variable = self.random.choice(self.variables)
            return variable, lambda v: v[variable.name]
        (a, f), (b, g) = self.number(depth - 1), self.number(self.random.randrange(depth))
        op, k = self.random.choice(ARITHMETIC), self.random.randint(-3, 3)
        c, h = self.condition(self.random.randrange(depth))
        return self.random.choice(
            [
                *[(op(a, b), lambda v: op(f(v), g(v)))] * 3,
                (op(b, a), lambda v: op(g(v), f(v))),
                (op(a, k), lambda v: op(f(v), k)),
                (op(k, a), lambda v: op(k, f(v))),
                (-a, lambda v: -f(v)),
                (abs(a), lambda v: abs(f(v))),
                (a**2, lambda v: f(v) ** 2),
                (cutoff.minimum(a, [b, k]), lambda v: min(f(v), g(v), k)),
                (cutoff.maximum(a, b), lambda v: max(f(v), g(v))),
                (cutoff.if_else(c, a, b), lambda v: f(v) if h(v) else g(v)),
                (cutoff.element([k, a, 7], b), lambda v: at([lambda _: k, f, lambda _: 7], g(v))(v)),
                (self.seats[a], lambda v: at(SEATS, f(v))),
                (cutoff.rank(self.variables[1]), lambda v: v["Room 1"] // 3),
                (c, h),
            ]
        )

    def condition(self, depth):
        (a, f), (b, g), op = self.number(depth), self.number(0), self.random.choice(COMPARISONS)
        if depth == 0 or self.random.random() < 0.6:
            return self.random.choice(
                [
                    (op(a, b), lambda v: op(f(v), g(v))),
                    (op(1, a), lambda v: op(1, f(v))),
                    (a.is_in({0, -2}), lambda v: f(v) in (0, -2)),
                ]
            )
        (c, h), (d, i) = self.condition(depth - 1), self.condition(depth - 1)
        return self.random.choice(
            [
                (c & d, lambda v: h(v) and i(v)),
                (c | d, lambda v: h(v) or i(v)),
                (c ^ d, lambda v: h(v) != i(v)),
                (~c, lambda v: not h(v)),
                (c.implies(d), lambda v: not h(v) or i(v)),
                (cutoff.all_of(c, True, [d]), lambda v: h(v) and i(v)),
                (cutoff.any_of(c, False, [d]), lambda v: h(v) or i(v)),
            ]
        )


def outcome(function, assignment):
    try:
        return function(assignment)
    except (ZeroDivisionError, IndexError):
        return None


def test_a_constraint_holds_exactly_when_python_says_so():
    for seed in range(300):
        formulas = Formulas(seed)
        rule, holds = formulas.condition(1 + seed % 3)
        formulas.model.add(rule)
        instance = parse_instance(formulas.model.to_dict())
        for assignment in ASSIGNMENTS:
            expected = outcome(holds, assignment)
            assert (not violations(instance, assignment)) == bool(expected), (seed, rule, assignment)
            assert evaluate(rule, assignment) == expected, (seed, rule, assignment)


def test_an_objective_has_pythons_value():
    compared = 0
    for seed in range(200):
        formulas = Formulas(seed)
        (a, f), (b, g) = formulas.number(2), formulas.number(1)
        formulas.model.minimize(a - 2 * b + 1)
        try:
            instance = parse_instance(formulas.model.to_dict())
        except ValueError:  # it could divide by zero, or miss
            continue
        compared += 1
        assert [price(instance, v).cost for v in ASSIGNMENTS] == [f(v) - 2 * g(v) + 1 for v in ASSIGNMENTS]
    assert compared > 50


@pytest.mark.parametrize(
    ("join", "symbol"),
    [(sum, " + "), (lambda items: reduce(lambda total, item: item + total, reversed(items)), " + ")],
)
def test_a_long_sum_comes_out_flat(join, symbol):
    model = cutoff.Model()
    x = model.array("x", 5000, range(3)).flat
    model.minimize(join(x))
    assert model.to_dict()["minimize"] == [symbol.join(variable.name for variable in x)]


def test_long_runs_of_other_operators_come_out_flat():
    x = cutoff.Model().array("x", 3000, [0, 1]).flat
    names = [variable.name for variable in x]
    assert repr(reduce(operator.or_, x)) == " or ".join(names)
    assert repr(reduce(operator.sub, x)) == " - ".join(names)
    assert repr(reduce(cutoff.maximum, x)) == f"max({', '.join(names)})"


@pytest.mark.parametrize(
    "name", ["min", "rank", "if", "9A", 'O\'Neill "2"', "a\\b\n", "x[a b]", "é", "e\u0301"]
)
def test_any_name_and_value_can_be_written(name):
    model = cutoff.Model()
    variable = model.var(name, ["other", name])
    model.add(variable == name)
    assert model.solve()[variable] == variable.name


def test_whole_numbers_of_other_types_are_integers():
    model = cutoff.Model()
    x = model.var("x", [3.0, True, Fraction(4, 2)])
    assert (x.domain, repr(2.0 * x <= Fraction(6))) == ((1, 2, 3), "2 * x <= 6")
