"""Seeded instances for the search tests, and their solutions by brute force."""

from functools import cache
from itertools import product
from random import Random

from solver.generators import generate
from solver.model.check import broken_constraints
from solver.model.instance import parse_instance
from tests.solver.cp.cases import CASES, DATA, Draw

KINDS = [name for name in CASES if not name.startswith("long")]


@cache
def mixed(seed):
    """A few constraints of any type, with weights and groups, and all its solutions."""
    draw = Draw(seed)
    draw.repeats = True
    kinds = [KINDS[seed % len(KINDS)], *draw.sample(KINDS, draw.randint(0, 1))]
    constraints = [CASES[kind].make(draw) for kind in kinds]
    variables = [
        {"name": name, "domain": values, "weight": draw.randint(1, 3), "group": draw.choice([None] * 5 + [1])}
        for name, values in draw.domains.items()
    ]
    instance = parse_instance({"data": DATA, "variables": variables, "constraints": constraints})
    assignments = (dict(zip(draw.domains, values, strict=True)) for values in product(*draw.domains.values()))
    return instance, [a for a in assignments if next(broken_constraints(instance, a), None) is None]


def random_binary(seed, variables=12, values=4, density=0.5, tightness=0.3):
    sizes = {"variables": variables, "values": values, "density": density, "tightness": tightness}
    return parse_instance(generate("random_binary", seed, **sizes))


def colouring(seed, vertices=40, colours=4, edges=160):
    return parse_instance(generate("colouring", seed, vertices=vertices, colours=colours, edges=edges))


def tangle(seed):
    """Loosely tied constraints of several types: deep trees in which most decisions cause no dead end."""
    draw = Random(seed)
    names = [f"v{number}" for number in range(11)]
    constraints = []
    for _ in range(draw.randint(10, 17)):
        a, b, c = scope = draw.sample(names, 3)
        constraints += [
            draw.choice(
                [
                    *(f"{a} != {b}", f"{a} != {b}", f"{a} != {b} + 1", f"{a} == {b} or {a} == {c}"),
                    f"({a} + {b} * {c}) % 3 != 1",
                    {"type": "all_different", "variables": scope},
                    {"type": "linear", "variables": scope, "op": draw.choice(["==", "<=", ">="]), "rhs": 3},
                    {"type": "count", "variables": scope, "values": [draw.randrange(3)], "min": 1},
                    {"type": "no_overlap", "boxes": [{"origin": [name], "size": [1]} for name in scope]},
                ]
            )
        ]
    return parse_instance({"variables": {name: [0, 1, 2] for name in names}, "constraints": constraints})


def as_set(assignments):
    return {frozenset(assignment.items()) for assignment in assignments}
