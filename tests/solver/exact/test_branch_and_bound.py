from random import Random

import pytest

from solver import solve


def tour_and_wishes(count):
    """Each kind of cost: an objective with look-ups, a soft expression and a soft global constraint."""
    draw, names = Random(count), [f"next{city}" for city in range(count)]
    return {
        "data": {"km": [[draw.randint(1, 99) for _ in names] for _ in names]},
        "variables": {name: [to for to in range(count) if to != city] for city, name in enumerate(names)},
        "constraints": [
            {"type": "circuit", "variables": names},
            {"expr": "next0 < next1", "penalty": 20},
            {"type": "runs", "variables": names, "values": list(range(count // 2)), "max": 1, "penalty": 15},
        ],
        "minimize": [f"km[{city}][{name}]" for city, name in enumerate(names)],
    }


@pytest.mark.parametrize("branching", ["enumerate", "binary"])
def test_the_cheapest_is_proved_without_visiting_every_solution(branching):
    instance = tour_and_wishes(7)
    every = solve(instance, strategy="lds", max_solutions=None, time_limit=600)
    best = solve(instance, strategy=f"complete:branching={branching}", time_limit=600)
    assert every.solution_count == 720
    assert (best.cost, best.cost_bound, best.optimal, best.stop_reason) == (
        every.cost,
        every.cost,
        True,
        "solved",
    )
    assert best.solutions == [best.assignment] and best.stats.nodes < 360


def test_a_search_that_is_stopped_claims_no_proof():
    result = solve(tour_and_wishes(14), strategy="complete", node_limit=60, time_limit=600)
    assert (result.outcome, result.stop_reason, result.optimal) == ("solved", "node_limit", False)
    assert 0 < result.cost_bound < result.cost
