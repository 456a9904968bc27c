"""What each local search reaches on its own, within a fixed number of moves."""

import json
from itertools import permutations
from pathlib import Path

import pytest

from bench import scorers
from bench.instances import planning
from bench.instances.shuffle import shuffled
from solver import solve
from solver.auto import arms
from solver.local.build.state import build_model
from solver.local.temperatures import Stage, between, useful_range
from solver.model.instance import parse_instance
from tests.solver.local import instances
from tests.solver.local.test_state import context_for

SHARED_CASES = Path(__file__).parents[4] / "shared" / "cases"


@pytest.fixture
def local_search_alone(monkeypatch):
    kept = ("completion", "growth", "tightening")
    monkeypatch.setattr(arms, "switched_on", lambda offered: [arm for arm in offered if arm.name in kept])


def test_annealing_finds_the_best_layout_and_the_shortest_tour(local_search_alone):
    layout, tour = planning.layout(4, 2), planning.tour(8)
    cheapest = min(
        scorers.layout(layout, {f"d{department}": cell for department, cell in enumerate(cells)})
        for cells in permutations(range(8))
    )
    shortest = min(
        sum(tour.distance[a][b] for a, b in zip((0, *stops), (*stops, 0), strict=True))
        for stops in permutations(range(1, 8))
    )
    assert solve(layout.instance(), node_limit=300_000, time_limit=60).cost == cheapest
    assert solve(tour.instance(), node_limit=300_000, time_limit=60).cost == shortest


def test_the_scale_of_the_costs_and_the_order_of_the_instance_do_not_matter(local_search_alone):
    instance = planning.layout(5, 4).instance()
    dearer = instance | {"minimize": [f"1000000 * {term}" for term in instance["minimize"]]}
    plain, scaled, mixed = (
        solve(variant, node_limit=600_000, time_limit=60).cost
        for variant in (instance, dearer, shuffled(instance, 1)[0])
    )
    assert scaled / 1_000_000 == pytest.approx(plain, rel=0.04)
    assert mixed == pytest.approx(plain, rel=0.04)


def test_a_run_with_costs_repeats_exactly():
    def outcome(seed):
        result = solve(instances.timetable(), seed=seed, node_limit=30_000, time_limit=60)
        return result.model_dump(exclude={"stats": {"seconds", "seconds_to_best"}})

    assert outcome(1) == outcome(1) != outcome(2)


def test_nothing_is_left_out_to_save_a_penalty(local_search_alone):
    pigeons = {f"p{number}": {"min": 0, "max": 4} for number in range(7)}
    instance = {
        "variables": pigeons,
        "constraints": [{"type": "all_different", "variables": list(pigeons)}],
        "minimize": [f"{number + 1} * (p{number} + 1)" for number in range(7)],
    }
    result = solve(instance, node_limit=100_000, time_limit=60)
    assert result.assignment == {"p0": 4, "p1": 3, "p2": 2, "p3": 1, "p4": 0}


@pytest.mark.parametrize("form", ["max", "variable", "min"])
def test_the_heaviest_load_is_lowered_to_an_even_share(form, local_search_alone):
    sizes = [size for size in (3, 5, 8, 13, 21, 34, 55, 61) for _ in range(4)]
    loads = [
        " + ".join(f"{size} * (job{job} == {worker})" for job, size in enumerate(sizes))
        for worker in range(4)
    ]
    instance = {"variables": {f"job{job}": [0, 1, 2, 3] for job in range(len(sizes))}}
    if form == "variable":
        instance["variables"]["most"] = {"min": 0, "max": 800}
        instance |= {"constraints": [f"{load} <= most" for load in loads], "minimize": "2 * most + 1"}
    else:
        instance["minimize" if form == "max" else "maximize"] = f"2 * {form}({', '.join(loads)}) + 1"
    assert solve(instance, node_limit=400_000, time_limit=60).objective == 401


def test_classes_are_balanced(local_search_alone):
    if not SHARED_CASES.is_dir():
        pytest.skip("the shared cases are not beside this clone")
    instance = json.loads((SHARED_CASES / "balanced-classes.json").read_text())
    assert solve(instance, node_limit=5_000_000, time_limit=120).outcome == "solved"


def test_variables_that_others_determine_are_not_searched_on():
    context = context_for(parse_instance(instances.schedule()))
    model = build_model(context, has_blanks=False, has_costs=True, seed=0)
    searched = {name for number, name in enumerate(context.variables.names) if model.pairs.choices(number)}
    assert searched == {f"{kind}{task}" for kind in "sm" for task in range(7)} - {"m1"} | {"twin"}


def test_the_useful_temperatures_leave_out_the_random_walk_and_the_frozen_state():
    stages = [
        Stage(64, 1000, 1.0, 50),
        Stage(32, 990, 1.0, 50),
        Stage(16, 900, 0.9, 50),
        Stage(8, 300, 0.5, 48),
        Stage(4, 120, 0.2, 20),
        Stage(2, 105, 0.05, 5),
        Stage(1, 100, 0.001, 1),
    ]
    assert useful_range(stages) == (16, pytest.approx(1.2))
    assert [between(16, 1, share) for share in (0, 0.5, 1)] == pytest.approx([16, 4, 1], rel=0.001)
