"""Small random instances that mix constraint types, weights, groups and pins, and their true optimum."""

import os
from functools import cache
from itertools import product

from solver import InputError
from solver.model.check import broken_constraints
from solver.model.instance import parse_instance
from tests.solver.cp.cases import CASES, Draw

ROUNDS = int(os.environ.get("MIXED_ROUNDS", "150"))
KINDS = [kind for kind in CASES if not kind.startswith("long")]


class SharingDraw(Draw):
    """Declares a handful of small variables, and then hands the same ones out again."""

    def declare(self, values):
        def is_alike(other):
            if not values or not other:
                return values == other
            return isinstance(values[0], str) == isinstance(other[0], str) and (
                isinstance(values[0], str) or values[0] < 0 or other[0] >= 0
            )

        alike = [name for name, other in self.domains.items() if is_alike(other)]
        if alike and (len(self.domains) >= 6 or self.random() < 0.3):
            return self.choice(alike)
        name = f"v{len(self.domains)}"
        self.domains[name] = values[:3]
        return name


@cache
def mixed_instance(seed):
    for attempt in range(100):
        draw = SharingDraw(f"{seed} {attempt}")
        constraints = [CASES[draw.choice(KINDS)].make(draw) for _ in range(draw.randint(1, 4))]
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
        try:
            instance = parse_instance({"variables": variables, "constraints": constraints})
        except InputError:
            continue
        if is_consistent(instance, {}):
            return instance
    raise AssertionError("no valid instance was drawn")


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
