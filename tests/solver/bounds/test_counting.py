from itertools import combinations
from random import Random

import pytest

from solver import solve
from solver.model.instance import parse_instance
from tests.solver.mixed import best_score


@pytest.mark.parametrize("seed", range(25))
def test_bounds_by_counting_hold(seed):
    random = Random(seed)
    names = [f"v{number}" for number in range(7)]
    counted = [
        {
            "type": "all_different",
            "variables": names[:6],
            "offsets": [random.randint(0, 1) for _ in range(6)],
        },
        {
            "type": "no_overlap",
            "boxes": [{"origin": [name], "size": [random.randint(1, 3)]} for name in names],
        },
        {
            "type": "cumulative",
            "tasks": [
                {"start": n, "duration": random.randint(1, 3), "demand": random.randint(1, 2)} for n in names
            ],
            "capacity": 2,
        },
        {"type": "count", "variables": names, "values": [0, 1, 2], "max": 5, "sizes": [1, 2, 3, 1, 2, 3, 1]},
    ]
    cliques = [f"{a} != {b}" for a, b in combinations(names, 2) if random.random() < 0.8]
    variables = [
        {
            "name": name,
            "domain": random.sample(range(3), random.randint(1, 3)),
            "weight": random.randint(1, 9),
        }
        for name in names
    ]
    for constraints in [*([constraint] for constraint in counted), cliques]:
        instance = parse_instance({"variables": variables, "constraints": constraints})
        assert solve(instance).bound == best_score(instance)


@pytest.mark.parametrize("pairwise", [False, True])
def test_pigeons_are_counted_not_searched(pairwise):
    names = [f"p{number}" for number in range(31)]
    pairs = [f"{a} != {b}" for a, b in combinations(names, 2)]
    constraints = pairs if pairwise else [{"type": "all_different", "variables": names}]
    result = solve(
        {"variables": {name: {"min": 1, "max": 30} for name in names}, "constraints": constraints},
        node_limit=300_000,
        time_limit=600,
    )
    assert (result.assigned, result.optimal, result.outcome) == (30, True, "infeasible")
