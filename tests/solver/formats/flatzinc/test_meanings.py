"""Whatever the reader merges, inlines or drops, the solutions and the optimum stay those of the file."""

import os
import re

import pytest

from solver import solve
from solver.formats.flatzinc.translation import Translation
from solver.generators.draws import Draws
from solver.model.findings import examine
from solver.model.instance import parse_instance
from tests.solver.formats.flatzinc.random_models import random_model

SEEDS = range(*map(int, os.environ.get("CUTOFF_TEST_FLATZINC_SEEDS", "0-35").split("-")))


def outputs(translation):
    """Each solution's printed values, with its objective."""
    instance = parse_instance(translation.data)
    every = solve(
        instance.model_copy(update={"minimize": None, "maximize": None}),
        strategy="complete",
        max_solutions=None,
    )
    assert every.solution_count == len(every.solutions)
    for solution in every.solutions:
        text = translation.output(solution).replace("true", "1").replace("false", "0")
        yield tuple(map(int, re.findall(r"= (-?\d+);", text))), examine(instance, solution).objective


def test_the_solutions_are_the_files():
    for seed in SEEDS:
        model, _ = random_model(Draws(seed), optimising=False)
        text = model.text("satisfy")
        expected = {tuple(row[name] for name in model.shown) for row in model.rows}
        assert {shown for shown, _ in outputs(Translation(text))} == expected, text

        instance = parse_instance(Translation(text, keep_outputs=True).data)
        found = solve(instance, strategy="complete", max_solutions=None).solutions
        assert {tuple(each[name] for name in model.shown) for each in found} == expected, text
        for solution in found[:2]:
            decided = {name: value for name, value in solution.items() if name not in instance.followers}
            assert examine(instance, decided).consistent, text


@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
def test_the_optimum_is_the_files(goal, best):
    for seed in SEEDS:
        model, objective = random_model(Draws(seed), optimising=True)
        text = model.text(f"{goal} {objective}")
        allowed = {(tuple(row[name] for name in model.shown), row[objective]) for row in model.rows}
        found = set(outputs(Translation(text)))
        assert found <= allowed, text
        assert best((v for _, v in found), default=None) == best((v for _, v in allowed), default=None), text
