"""Instances that once crashed the solver, or got a false explanation."""

import json
from pathlib import Path

from solver import solve


def solve_case(name):
    return solve(json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text()))


def test_inverse_may_fix_a_variable_of_an_all_different_during_its_event():
    solved, refuted = solve_case("inverse-crash"), solve_case("inverse-inconsistent")
    assert (solved.outcome, solved.assigned) == ("solved", 5)
    assert (refuted.outcome, refuted.score, refuted.optimal) == ("infeasible", 7, True)
    assert solve_case("inverse-false-conflict").explanation.conflict.constraints == [0, 1]


def test_the_core_belongs_to_the_conflict_that_is_reported():
    conflict = solve_case("false-core").explanation.conflict
    assert (conflict.constraints, conflict.core) in [([0], ["v0"]), ([0], ["v0", "v3"]), ([1], ["v3", "v5"])]
