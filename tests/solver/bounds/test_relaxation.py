"""The linear relaxation alone, against brute force and on shortages whose figures are known."""

import json
from itertools import combinations
from pathlib import Path
from random import Random

import pytest

from solver import solve
from solver.bounds.components import Components
from solver.bounds.relaxation import energy, program
from solver.bounds.relaxation.bound import RelaxationBound
from solver.context import Context
from solver.core.clock import Clock
from solver.model.instance import parse_instance
from solver.model.options import Options
from solver.presolve.graph import Graph
from tests.solver.mixed import ROUNDS, best_score, mixed_instance, total_weight

CASES = Path(__file__).parent.parent / "cases"


def relax(instance, pins=None):
    context = Context(parse_instance(instance), Options(pinned=pins), Clock(600), "arc")
    graph = Graph(context.problem)
    RelaxationBound(context, graph, Components(context, graph)).run(10**10)
    return context


def random_constraint(random, names):
    def some(least=2):
        return random.sample(names, random.randint(least, len(names)))

    def size():
        return random.choice([1, 1, 2, 3, 0, random.choice(names)])

    def place():
        return random.choice(names) if random.random() < 0.9 else 1

    scope, op = some(3), random.choice(["<=", "<", "==", ">=", ">"])
    values = random.sample(range(4), random.randint(1, 3))
    terms = (random.choice([f"({name} == 1)", name, f"2 * {name}", f"-{name}"]) for name in scope)
    choices = [
        {"type": "all_different", "variables": scope},
        {"type": "all_different", "variables": scope, "offsets": [random.randint(0, 1) for _ in scope]},
        {"type": "linear", "variables": scope, "coefficients": [random.randint(-1, 3) for _ in scope]}
        | {"op": op, "rhs": random.randint(0, 12)},
        {
            "expr": f"{' + '.join(terms)} {op} {random.randint(0, 7)}",
            "binds": random.choice(["whole", "early"]),
        },
        {"expr": f"{scope[0]} {op} {random.randint(0, 2)}"},
        {
            "type": "count",
            "variables": scope,
            "values": values,
            random.choice(["min", "max"]): random.randint(1, 4),
        }
        | random.choice([{}, {"window": 3}, {"sizes": [random.randint(0, 2) for _ in scope]}])
        | random.choice([{}, {"value_sizes": [random.randint(0, 2) for _ in values]}]),
        {"type": "no_overlap", "boxes": [{"origin": [place()], "size": [size()]} for _ in scope]},
        {"type": "no_overlap", "boxes": [{"origin": [name], "size": [1]} for name in scope]},
        {"type": "no_overlap", "boxes": [{"origin": [n, place()], "size": [size(), 3]} for n in scope]},
        {
            "type": "cumulative",
            "capacity": random.choice([1, 2, 3, names[0]]),
            "tasks": [{"start": place(), "duration": size(), "demand": size()} for _ in scope],
        },
    ]
    return random.choice(choices) | {"penalty": 1 if random.random() < 0.1 else None}


def crowded_instance(seed):
    random = Random(seed)
    names = [f"v{number}" for number in range(5)]
    shared = random.sample(range(4), random.randint(1, 3))
    variables = [
        {
            "name": name,
            "domain": random.choice([shared, random.sample(range(4), random.randint(1, 3))]),
            "weight": random.randint(1, 4),
            "group": random.choice(["g", None, None]),
        }
        for name in names
    ]
    constraints = [random_constraint(random, names) for _ in range(random.randint(1, 3))]
    if random.random() < 0.2:
        constraints += [f"{a} != {b}" for a, b in combinations(names, 2) if random.random() < 0.8]
    return parse_instance({"variables": variables, "constraints": constraints})


def assert_sound(instance, pins=None):
    best = best_score(instance, pins)
    if best is None or not all(c.scope() for c in instance.constraints):
        return False
    context = relax(instance, pins)
    assert context.bound >= best
    for shortage in context.shortages:
        assert shortage.demand > shortage.supply
        # With the other variables left out, and no other constraint, these still cannot all be assigned.
        part = instance.part(shortage.constraints).to_data()
        for variable in part["variables"]:
            variable |= {"group": None, "weight": 100 if variable["name"] in shortage.variables else 1}
        kept = {name: value for name, value in (pins or {}).items() if name in shortage.variables}
        assert (best_score(parse_instance(part), kept) or 0) < 100 * len(shortage.variables)
    return bool(context.shortages)


def test_bounds_and_shortages_hold_on_crowded_instances():
    found = 0
    for seed in range(2 * ROUNDS):
        instance = crowded_instance(seed)
        found += assert_sound(instance, {"v0": instance.domains["v0"][0]} if seed % 5 == 0 else None)
    assert found > ROUNDS / 3


def test_bounds_hold_on_every_type_of_constraint():
    assert sum(assert_sound(mixed_instance(seed)) for seed in range(ROUNDS))


def test_long_periods_keep_the_bound_sound(monkeypatch):
    monkeypatch.setattr(energy, "MOST_ENTRIES", 60)
    tight = 0
    for seed in range(12):
        random = Random(seed)
        starts = {f"t{i}": {"min": (low := random.randint(-5, 5)), "max": low + 9} for i in range(4)}
        boxes = [{"origin": [name], "size": [random.randint(4, 14)]} for name in starts]
        instance = parse_instance(
            {"variables": starts, "constraints": [{"type": "no_overlap", "boxes": boxes}]}
        )
        bound, best = relax(instance).bound, solve(instance).score
        assert bound >= best
        tight += bound < total_weight(instance)
    assert tight >= 4


@pytest.mark.parametrize(
    ("name", "best", "demand", "supply", "constraints"),
    [
        ("short-zero-one", 114, 42, 30, 27),
        ("short-seats", 40, 42, 40, 5),
        ("short-labs", 26, 13, 12, 1),
        ("blank-hides-cover", 122, 84, 72, 51),
        ("long-conflict", 55, 60, 55, 5),
    ],
)
def test_known_shortages_have_their_figures(name, best, demand, supply, constraints):
    context = relax(json.loads((CASES / f"{name}.json").read_text()))
    (shortage,) = context.shortages
    assert (context.bound, shortage.demand, shortage.supply) == (best, demand, supply)
    assert len(shortage.constraints) == constraints


def lessons(count, rooms, prefix):
    periods = [
        {"name": f"{prefix}{i}", "domain": [0, 1, 2, 3], "group": f"{prefix}{i}"} for i in range(count)
    ]
    return periods + [{**p, "name": p["name"] + " room", "domain": rooms} for p in periods]


def one_to_a_room(variables):
    boxes = [
        {"origin": [v["name"], v["name"] + " room"], "size": [1, 1]}
        for v in variables
        if " " not in v["name"]
    ]
    return {"type": "no_overlap", "name": "rooms", "boxes": boxes}


def test_each_kind_of_room_has_its_own_shortage_beside_an_unrelated_conflict():
    variables = lessons(11, [0, 1], "lab") + lessons(5, [2], "gym") + lessons(6, [0, 1, 2, 3, 4], "maths")
    ring = [{"name": f"r{i}", "domain": [0, 1]} for i in range(5)]
    constraints = [one_to_a_room(variables), *(f"r{i} != r{(i + 1) % 5}" for i in range(5))]
    result = solve(
        {"variables": variables + ring, "constraints": constraints}, time_limit=600, node_limit=1_000_000
    )
    assert (result.score, result.optimal) == (2 * (8 + 4 + 6) + 4, True)
    assert [shortage.text for shortage in result.explanation.shortages] == [
        '11 boxes (lab0, lab1, ...) need 11 places, but "rooms" has only 8 for them.',
        '5 boxes (gym0, gym1, ...) need 5 places, but "rooms" has only 4 for them.',
    ]
    assert result.explanation.conflict.constraints == [0]


def test_a_count_on_the_periods_limits_the_rooms_too():
    variables = lessons(7, [0, 1], "lab")
    late = {"type": "count", "variables": [f"lab{i}" for i in range(7)], "values": [2, 3], "max": 1}
    assert relax({"variables": variables, "constraints": [one_to_a_room(variables), late]}).bound == 2 * 5


def test_shifts_and_hours_are_put_on_a_common_scale():
    rows = [[f"n{nurse}_{day}" for day in range(7)] for nurse in range(4)]
    hours = [
        {"type": "count", "variables": row, "values": ["day", "night"], "value_sizes": [8, 12], "max": 32}
        for row in rows
    ]
    cover = [
        {"type": "count", "variables": list(column), "values": [shift], "min": 1}
        for column in zip(*rows, strict=True)
        for shift in ("day", "night")
    ]
    variables = {name: ["off", "day", "night"] for row in rows for name in row}
    (shortage,) = relax({"variables": variables, "constraints": hours + cover}).shortages
    assert (shortage.demand, shortage.supply) == (7 * 20, 4 * 32)


def test_overlapping_cliques_add_up():
    cliques = [[f"v{(5 * first + step) % 20}" for step in range(7)] for first in range(4)]
    pairs = {f"{a} != {b}" for clique in cliques for a, b in combinations(sorted(clique), 2)}
    instance = {"variables": {f"v{i}": [1, 2, 3] for i in range(20)}, "constraints": sorted(pairs)}
    context = relax(instance)
    assert context.bound == 12
    assert context.shortages[0].text.endswith("must all differ, but have only 3 values between them.")


def test_soft_constraints_make_no_shortage():
    data = json.loads((CASES / "short-seats.json").read_text())
    data["constraints"] = [c | {"penalty": 1} if isinstance(c, dict) else c for c in data["constraints"]]
    context = relax(data)
    assert (context.bound, context.infeasible, context.shortages) == (42, False, [])


def test_with_too_many_regions_the_total_volume_still_counts(monkeypatch):
    monkeypatch.setattr(program, "MOST_ENTRIES", 60)
    variables = [v for first in range(4) for v in lessons(5, list(range(first, 4)), f"from{first}_")]
    (shortage,) = relax({"variables": variables, "constraints": [one_to_a_room(variables)]}).shortages
    assert (shortage.demand, shortage.supply) == (20, 16)


def jobs_of_chosen_size(resource, grouped):
    """Eight jobs must have 50 of something between them. Their machine has room for 36 or 40."""
    starts, sizes = [f"start{job}" for job in range(8)], [f"size{job}" for job in range(8)]
    variables = {}
    for job, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        variables[start] = {"domain": {"min": 0, "max": 3}, "group": job if grouped else None}
        variables[size] = {"domain": {"min": 0, "max": 9}, "group": job if grouped else None}
    pairs = list(zip(starts, sizes, strict=True))
    resources = {
        "demands": {"tasks": [{"start": s, "duration": 1, "demand": d} for s, d in pairs], "capacity": 10},
        "durations": {"tasks": [{"start": s, "duration": d, "demand": 1} for s, d in pairs], "capacity": 3},
        "boxes": {"type": "no_overlap", "boxes": [{"origin": [0, s], "size": [d, 1]} for s, d in pairs]},
    }
    work = {"type": "linear", "name": "work", "variables": sizes, "op": ">=", "rhs": 50}
    return {"variables": variables, "constraints": [work, {"type": "cumulative"} | resources[resource]]}


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize(("resource", "room"), [("demands", 40), ("durations", 36), ("boxes", 36)])
def test_sizes_that_are_variables(resource, room, grouped):
    [shortage] = relax(jobs_of_chosen_size(resource, grouped)).shortages
    assert (shortage.demand, shortage.supply, len(shortage.variables)) == (50, room, 16)


def test_capacities_that_are_variables():
    tasks = [{"start": f"t{task}", "duration": 2, "demand": 1} for task in range(12)]
    variables = {task["start"]: [0, 1, 2] for task in tasks} | {"am": list(range(9)), "pm": list(range(9))}
    shifts = [
        {"type": "cumulative", "tasks": own, "capacity": staff}
        for own, staff in ((tasks[:6], "am"), (tasks[6:], "pm"))
    ]
    budget = {"type": "linear", "variables": ["am", "pm"], "op": "<=", "rhs": 5}
    [shortage] = relax({"variables": variables, "constraints": [*shifts, budget]}).shortages
    assert (shortage.demand, shortage.supply) == (24, 20)


def test_hours_are_not_called_places():
    duties = [f"duty{number}" for number in range(6)]
    limits = [
        {
            "type": "count",
            "name": f"{nurse}'s hours",
            "variables": duties,
            "values": [nurse],
            "sizes": [8] * 6,
            "max": 20,
        }
        for nurse in ("Ana", "Ben")
    ]
    [shortage] = relax(
        {"variables": {duty: ["Ana", "Ben"] for duty in duties}, "constraints": limits}
    ).shortages
    assert shortage.text == (
        '6 variables (duty0, duty1, ...) need 48 in all, but "Ana\'s hours" and "Ben\'s hours" allow only 40.'
    )


def test_rounded_rows_keep_the_values_within_a_range():
    """The rows know a weighted variable by the ends of its range, which may share a divisor."""
    for seed in range(ROUNDS // 3):
        random = Random(seed)
        variables = {name: {"min": 0, "max": random.choice([4, 4, 8])} for name in "abc"} | {
            "d": [99],
            "e": [99],
        }
        factors = [random.choice([1, 1, 2, 3]) for _ in "abc"]
        total = {"type": "linear", "variables": list("abc"), "coefficients": factors, "op": "=="}
        constraints = [total | {"rhs": random.randint(1, 12)}, "d != e"]
        assert_sound(parse_instance({"variables": variables, "constraints": constraints}))


def test_shifts_against_the_hours_that_a_history_leaves():
    days = [f"d{day}" for day in range(7)]
    cover = {"type": "count", "name": "cover", "variables": days[:2], "values": ["day"], "min": 2}
    hours = {"type": "count", "name": "hours", "variables": days, "values": ["day"], "value_sizes": [12]}
    hours |= {"window": 7, "max": 48, "history": ["off"] * 3 + ["day"] * 3}
    [shortage] = relax(
        {"variables": {day: ["off", "day"] for day in days}, "constraints": [cover, hours]}
    ).shortages
    assert (
        shortage.text == '"cover" needs 24 on a common scale, but "hours" after its history allows only 12.'
    )
