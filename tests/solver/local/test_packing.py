from random import Random

import pytest

from bench.instances import overfull, puzzles
from solver import solve
from solver.context import Context
from solver.core.clock import Clock
from solver.local.packing import PackingWalk, find_pieces
from solver.model.check import violations
from solver.model.instance import parse_instance
from solver.model.options import Options


def awkward_packing(seed):
    """With weights, gaps in domains, a shifted area, boxes of no size, loose pairs and other constraints."""
    draw = Random(seed)
    data = puzzles.rectangles(7, 6, [(draw.randint(0, 4), draw.randint(1, 4)) for _ in range(12)])
    loose, shift = draw.random() < 0.3, draw.randint(-9, 9)
    for variable in data["variables"]:
        values = range(shift, variable["domain"]["max"] + shift + 1)
        variable["domain"] = [value for value in values if draw.random() < 0.9]
        variable["weight"] = draw.randint(1, 5)
        variable["group"] = None if loose else variable["group"]
    data["constraints"] += ["x0 < x1", {"type": "all_different", "variables": ["y2", "y3", "y4"]}]
    return parse_instance(data)


def test_the_skyline_alone_packs_consistently():
    for seed in range(60):
        instance = awkward_packing(seed)
        context = Context(instance, Options(seed=seed), Clock(60), "arc")
        PackingWalk(context, find_pieces(context)).run(100_000)
        assignment = context.variables.assignment(context.incumbent.best_values())
        assert not violations(instance, assignment)
        assert len(assignment) >= 6


@pytest.mark.parametrize("rectangles", [30, 60, 150])
def test_a_tight_packing_reaches_its_bound(rectangles):
    result = solve(overfull.packing(rectangles), node_limit=200_000, time_limit=120)
    assert result.optimal and result.unassigned
