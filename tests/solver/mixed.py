"""Small random instances that mix constraint types, weights, groups and costs, and their true optimum.

`mixed_instance(seed)` goes through every pair of the kinds in `CASES` as the seed rises.
"""

import os
from contextlib import suppress
from functools import lru_cache
from itertools import combinations_with_replacement, product
from random import Random

from solver import InputError
from solver.model.check import broken_constraints
from solver.model.instance import parse_instance
from tests.solver.cp.cases import CASES, DATA, Draw, expression

ROUNDS = int(os.environ.get("MIXED_ROUNDS", "150"))
KINDS = [kind for kind in CASES if not kind.startswith("long")]
PAIRS = list(combinations_with_replacement(KINDS, 2))
Random(0).shuffle(PAIRS)  # so that a few seeds cover every kind


class SharingDraw(Draw):
    """Declares a handful of small variables, and hands them out again to the constraints that follow."""

    def __init__(self, seed):
        super().__init__(seed)
        self.unused = []  # by the constraint being drawn

    def constraint(self, kind):
        self.unused = list(self.domains)
        made = CASES[kind].make(self)
        return {"expr": made} if isinstance(made, str) else made

    def declare(self, values):
        def is_alike(name):
            other = self.domains[name]
            if not values or not other:
                return values == other
            return isinstance(values[0], str) == isinstance(other[0], str) and (
                isinstance(values[0], str) or values[0] < 0 or other[0] >= 0
            )

        is_full = len(self.domains) >= 6
        if (unused := list(filter(is_alike, self.unused))) and (is_full or self.random() < 0.8):
            self.unused.remove(name := self.choice(unused))
            return name
        if is_full and (used := list(filter(is_alike, self.domains))):
            return self.choice(used)
        name = f"v{len(self.domains)}"
        self.domains[name] = values[: 2 if is_full else 4 if len(self.domains) < 2 else 3]
        return name

    def objective(self):
        names = [name for name, values in self.domains.items() if values and isinstance(values[0], int)]
        if not names:
            return "3"
        return [
            with_totals(self, names) if self.random() < 0.4 else expression(self, names, self.randint(1, 2))
            for _ in range(self.randint(1, 2))
        ]


def with_totals(draw, names, depth=2):
    """A term with sums below its top. Some are totals, and some just fail to be."""

    def term():
        a, b = draw.choices(names, k=2)
        plain = [a, f"{a} * {b}", f"({a} + 2)", f"abs({a} - {b})", "2"]
        conditions = [f"({a} == {draw.randint(0, 2)})", f"3 * ({a} < {b})", f"-({a} != 1)"]
        return (
            f"({with_totals(draw, names, depth - 1)})"
            if depth > 1 and draw.random() < 0.1
            else draw.choice(plain + 2 * conditions)
        )

    x, y = (f"({' + '.join(term() for _ in range(draw.choice([2, 2, 3, 3, 6])))})" for _ in range(2))
    return draw.choice(
        [
            *(f"max({x}, {y})", f"min({x}, {y})", f"{x} ** 2", f"abs({x} - {y})", f"3 * {x}", f"{x} - {y}"),
            *(f"max(0, {x} - 1) * {draw.choice(names)}", f"({x} > 1) + min({x}, {y}, 2)"),
            f"(12 // {x} if {x} else 7)",
        ]
    )


def draw_data(seed, attempt, costs):
    draw = SharingDraw(f"{seed} {attempt}")
    kinds = [*draw.sample(PAIRS[seed % len(PAIRS)], 2), *draw.sample(KINDS, draw.choice([0, 0, 1, 2]))]
    constraints = [draw.constraint(kind) for kind in kinds]
    weighted, grouped = draw.random() < 0.5, draw.random() < 0.4
    variables = [
        {
            "name": name,
            "domain": values,
            "weight": draw.randint(1, 6) if weighted else 1,
            "group": draw.choice(["g", "h", None, None]) if grouped else None,
        }
        for name, values in draw.domains.items()
    ]
    data = {"data": DATA, "variables": variables, "constraints": constraints}
    if costs:
        for constraint in draw.sample(constraints, draw.randint(1, len(constraints))):
            constraint["penalty"] = draw.randint(1, 5)
        data |= {key: draw.objective() for key in ("minimize", "maximize") if draw.random() < 0.4}
    return data


@lru_cache(maxsize=2000)
def mixed_instance(seed, costs=False):
    """With `costs`, some constraints are soft, and there may be an objective."""
    for attempt in range(200):
        with suppress(InputError):
            instance = parse_instance(draw_data(seed, attempt, costs))
            # Left to chance, most would hold a constraint that is false on its own, and test little else.
            wants_another = (
                seed % 3
                and attempt < 6
                and not all(can_hold(c, instance.domains) for c in instance.constraints)
            )
            if is_consistent(instance, {}) and not wants_another:
                return instance
    raise AssertionError("no valid instance was drawn")


def can_hold(constraint, domains):
    names = list(dict.fromkeys(constraint.scope()))
    rows = product(*(domains[name] for name in names))
    return any(not constraint.find_breach(dict(zip(names, row, strict=True)), domains) for row in rows)


def is_consistent(instance, assignment):
    return not any(broken_constraints(instance, assignment))


def units_of(instance):
    units = {}
    for variable in instance.variables:
        units.setdefault(variable.group or (variable.name,), []).append(variable)
    return list(units.values())


def ways_to_assign(unit):
    names = [variable.name for variable in unit]
    return [dict(zip(names, values, strict=True)) for values in product(*(v.values for v in unit))]


def best_score(instance, pins=None):
    """None when no consistent assignment keeps the pins."""
    pins, units, best = pins or {}, units_of(instance), None
    weights = [sum(variable.weight for variable in unit) for unit in units]

    def search(place, assignment, score):
        nonlocal best
        if best is not None and score + sum(weights[place:]) <= best:
            return
        if place == len(units):
            best = score
            return
        for way in ways_to_assign(units[place]):
            keeps_pins = all(pins.get(name, value) == value for name, value in way.items())
            if keeps_pins and is_consistent(instance, assignment | way):
                search(place + 1, assignment | way, score + weights[place])
        if not any(variable.name in pins for variable in units[place]):
            search(place + 1, assignment, score)

    search(0, {}, 0)
    return best


def total_weight(instance):
    return sum(variable.weight for variable in instance.variables)


def is_locally_maximal(instance, assignment):
    return not any(
        is_consistent(instance, assignment | way)
        for unit in units_of(instance)
        if unit[0].name not in assignment
        for way in ways_to_assign(unit)
    )
