"""An encoding accepts exactly the consistent assignments, at exactly their price."""

import os

import pytest

from solver import InputError
from solver.context import Context
from solver.core.clock import Clock
from solver.learning.encoding.encoding import Encoding
from solver.model.cost import price
from solver.model.instance import parse_instance
from solver.model.options import Options
from tests.solver.cp.cases import CASES, DATA, Draw
from tests.solver.mixed import with_totals

ROUNDS = int(os.environ.get("ENCODING_ROUNDS", "6"))
ALL_THE_WORK = 2**50


def encode(instance, is_complete):
    context = Context(instance, Options(), Clock(1e9), "arc")
    encoding = Encoding(context, is_complete)
    encoding.plan()
    encoding.plan_cost()
    return encoding if encoding.build(ALL_THE_WORK) else None


def check(instance, draw):
    """How many of the two encodings could be built, and so were compared with the plain check."""
    encodings = [encoding for is_complete in (True, False) if (encoding := encode(instance, is_complete))]
    for encoding in encodings:
        variables, engine = encoding.context.variables, encoding.engine
        sizes = list(map(variables.size, range(variables.count)))
        if encoding.is_complete and 0 in sizes:
            assert engine.solve([], ALL_THE_WORK) is False
            continue
        for _ in range(16):
            blanks = 0 if encoding.is_complete else draw.choice([0, 0.2, 0.6])
            values = [draw.randrange(size) if size and draw.random() >= blanks else -1 for size in sizes]
            fixings = [literal for pair in enumerate(values) for literal in encoding.builder.fixing(*pair)]
            if draw.random() < 0.3 and engine.solve(draw.sample(fixings, len(fixings) // 3), ALL_THE_WORK):
                values = encoding.builder.solution()
                fixings = [
                    literal for pair in enumerate(values) for literal in encoding.builder.fixing(*pair)
                ]
            assignment = variables.assignment(values)
            case = instance.to_data(), assignment, encoding.is_complete
            broken = any(
                c.scope() and not c.penalty and c.amount(assignment, instance.domains)
                for c in instance.constraints
            )
            assert engine.solve(fixings, ALL_THE_WORK) == (not broken), case
            if not broken:
                cost = price(instance, assignment).cost
                assert encoding.cost.value() == cost or not encoding.is_exact, case
                assert engine.solve([*fixings, encoding.cost.at_most(cost)], ALL_THE_WORK), case
                assert not engine.solve([*fixings, encoding.cost.at_most(cost - 1)], ALL_THE_WORK), case
    return len(encodings)


@pytest.mark.parametrize("penalty", [None, 3])
@pytest.mark.parametrize("kind", [kind for kind in CASES if not kind.startswith("long")])
def test_each_constraint_type(kind, penalty):
    built = 0
    for seed in range(ROUNDS):
        draw = Draw(f"{kind} {seed}")
        constraint = CASES[kind].make(draw)
        constraint = {"expr": constraint} if isinstance(constraint, str) else constraint
        data = {
            "variables": draw.domains,
            "constraints": [constraint | {"penalty": penalty}],
            "data": DATA,
        }
        try:
            built += check(parse_instance(data), draw)
        except InputError:
            continue
    assert built >= ROUNDS


def formula(draw, names, depth):
    if depth == 0 or draw.random() < 0.15:
        return draw.choice([*names, *names, str(draw.randint(-3, 5))])
    a, b, c = (formula(draw, names, depth - 1) for _ in range(3))
    symbol = draw.choice(["<", "<=", "==", "!=", ">", ">="])
    return draw.choice(
        [
            *(f"({a} {sign} {b})" for sign in ("+", "-", "*", "//", "%", "and", "or", symbol, symbol)),
            *(f"({a} {sign} {draw.choice([-3, 2, 4])})" for sign in ("*", "//", "%")),
            *(f"{name}({a}, {b}, {c})" for name in ("min", "max")),
            f"(abs({a}) {symbol} {draw.randint(0, 3)})",
            f"({a} {symbol} {b} < {c})",
            f"({a} if {b} else {c})",
            f"({a} in [-1, 0, 2, 3, 70])",
            f"(({a}) ** {draw.randint(0, 3)})",
            f"({a} + 1 <= {b} or {b} + {draw.randint(-2, 2)} < {a})",
            f"(not {a})",
            f"abs({a})",
            f"row[{a}]",
            f"row[({a}) % 4]",
            f"grid[{a}][{b}]",
            f"grid[({a}) % 2][({b}) % 2]",
        ]
    )


@pytest.mark.parametrize("role", ["hard", "soft", "early", "minimize", "maximize", "totals"])
def test_expressions(role):
    built = 0
    for seed in range(4 * ROUNDS):
        draw = Draw(f"{role} {seed}")
        domains = [
            [0, 1],
            [-2, -1, 0, 1, 2],
            [1, 2, 3],
            [-3, 0, 4],
            {"min": -40, "max": 50},
            {"min": 0, "max": 5},
        ]
        data = {
            "variables": {name: draw.choice(domains) for name in "abc"},
            "data": {"row": [4, -1, 4, 9], "grid": [[1, 5, 2], [0, 3], [7]]},
        }
        texts = [formula(draw, "abc", draw.randint(1, 2)) for _ in range(3)]
        if role in ("minimize", "maximize"):
            data[role] = draw.choice(["{}", "{} + {} - {}", "max({}, {})", "min({}, {}, {})"]).format(*texts)
        elif role == "totals":
            data[draw.choice(["minimize", "maximize"])] = with_totals(draw, "abc")
        elif role == "early":
            text = "{} + {} - 2 * {} ".format(*texts) + draw.choice(["<= 2", "== 1", "!= 0", "> 3"])
            data["constraints"] = [{"expr": text, "binds": "early", "penalty": draw.choice([None, 2])}]
        else:
            data["constraints"] = [
                {"expr": formula(draw, "abc", draw.randint(1, 3)), "penalty": 2 if role == "soft" else None}
            ]
        try:
            built += check(parse_instance(data), draw)
        except InputError:
            continue
    assert built >= 2 * ROUNDS
