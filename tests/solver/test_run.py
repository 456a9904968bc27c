"""Whole runs: awkward instances, limits, and the watcher."""

import subprocess
import sys
from itertools import combinations

import pytest

from bench.instances import overfull
from solver import InputError, solve
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.run import run

STRATEGIES = ["auto", "complete", "lan", "dbs", "credit", "ib"]
MILLION = {"min": 1, "max": 1_000_000}
HARD = parse_instance(overfull.random_tables(100))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("variables", "constraints", "outcome", "assigned"),
    [
        ({}, [], "solved", 0),
        ({"a": [1, 2]}, [], "solved", 1),
        ({"a": [], "b": [1]}, [], "infeasible", 1),
        ({"a": [1]}, ["1 == 2"], "infeasible", 1),
        ({"a": [1]}, ["1 < 2", {"type": "all_different", "variables": []}], "solved", 1),
        ({"a": [1], "b": [1]}, [{"type": "table", "variables": ["a", "b"], "allowed": []}], "infeasible", 1),
        ({"a": [1, 2], "b": [1]}, [{"type": "all_different", "variables": ["a", "a", "b"]}], "infeasible", 1),
        ({"a": [0, 12345678], "b": [-(10**15), 10**15]}, ["a > 0", "b < a"], "solved", 2),
        ({"a": [3 * 10**9], "b": [10**9]}, ["a * b == 3000000 * 1000000 * 1000000"], "solved", 2),
        ({"a": [-7], "b": [0, 2]}, ["a // b == -4 and a % b == 1"], "solved", 2),
        ({"a": [5], "b": [0]}, ["b == 0 or a // b > 9"], "solved", 2),
        ({"a": [5], "b": [0]}, ["a // b > 9 or b == 0"], "infeasible", 1),
        ({"p": MILLION, "q": MILLION}, ["p < q", "q < p"], "infeasible", 1),
    ],
)
def test_awkward_instances(variables, constraints, outcome, assigned, strategy):
    result = solve({"variables": variables, "constraints": constraints}, strategy=strategy, time_limit=60)
    assert (result.outcome, result.assigned) == (outcome, assigned)
    assert result.solution_count == len(result.solutions) == (outcome == "solved")


@pytest.mark.parametrize("value", [True, 1.5, float("nan")])
def test_a_value_that_is_no_integer_is_refused(value):
    with pytest.raises(InputError):
        solve({"variables": {"a": [1, value]}})


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_contradiction_in_one_corner_does_not_spoil_the_rest(strategy):
    names = [f"e{number}" for number in range(12)]
    variables = {"x": [1], "y": [1]} | {name: {"min": 1, "max": 13} for name in names}
    constraints = [f"{a} != {b}" for a, b in combinations(variables, 2)]
    result = solve({"variables": variables, "constraints": constraints}, strategy=strategy, extend=False)
    assert (result.outcome, result.assigned, result.optimal) == ("infeasible", 13, True)
    assert result.explanation.conflict.variables == ["x", "y"]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_run_with_no_steps_to_spend_is_still_extended(strategy):
    result = solve(HARD, strategy=strategy, node_limit=0)
    assert (result.stop_reason, result.outcome, result.stats.nodes) == ("node_limit", "partial", 0)
    assert result.assigned > 30


@pytest.mark.parametrize("strategy", ["auto", "lan:restarts=null"])
def test_the_time_limit_stops_the_run(strategy):
    assert solve(HARD, strategy=strategy, time_limit=0.2).stop_reason == "time_limit"


@pytest.mark.parametrize("strategy", ["auto", "lan:restarts=null"])
def test_the_watcher_sees_the_best_so_far_and_can_cancel(strategy):
    seen = []

    def watch(progress):
        seen.append((progress.result(), progress.improvements))
        return progress.score > 0

    result = run(HARD, parse_options({"strategy": strategy, "time_limit": 600}), watch)
    assert result.stop_reason == "cancelled"
    assert 0 < seen[-2][0].score <= result.score == seen[-1][1][-1].score
    assert seen[-1][1][: len(seen[-2][1])] == seen[-2][1]


def test_an_exception_in_the_watcher_ends_the_run():
    def watch(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(HARD, parse_options({"time_limit": 600}), watch)


@pytest.mark.parametrize("strategy", ["auto", "lan"])
def test_depth_is_bounded_by_memory_alone(strategy):
    result = solve(
        {"variables": {f"v{n}": [0, 1] for n in range(100_000)}}, strategy=strategy, time_limit=120
    )
    assert (result.outcome, result.stats.max_depth) == ("solved", 100_000)


def test_importing_the_solver_imports_no_service_package():
    service = {"fastapi", "celery", "redis", "sqlalchemy", "psycopg"}
    script = f"import solver, sys; print({service} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_chain_longer_than_its_domain_loses_one_link_at_each_end_of_it():
    variables = {f"v{i}": {"min": 1, "max": 300} for i in range(1000)}
    chain = {"variables": variables, "constraints": [f"v{i} < v{i + 1}" for i in range(999)]}
    assert solve(chain, node_limit=1000, time_limit=60).assigned == 997


@pytest.mark.parametrize("terms", [5, 20])
def test_an_even_sum_is_never_odd(terms):
    variables = {f"v{i}": {"min": 0, "max": 50} for i in range(terms)}
    odd = {
        "type": "linear",
        "variables": list(variables),
        "coefficients": [2] * terms,
        "op": "==",
        "rhs": 301,
    }
    result = solve({"variables": variables, "constraints": [odd]}, node_limit=1000, time_limit=60)
    assert (result.outcome, result.assigned, result.optimal) == ("infeasible", terms - 1, True)


def test_auto_counts_the_binary_langford_model_with_few_failures():
    cells = [f"v{place}" for place in range(16)]
    instance = {
        "variables": {name: {"min": 1, "max": 8} for name in cells}
        | {f"p{copy}": {"min": 0, "max": 15} for copy in range(16)},
        "constraints": [
            {"type": "element", "array": cells, "index": f"p{copy}", "value": copy // 2 + 1}
            for copy in range(16)
        ]
        + [f"p{2 * number} == {number + 2} + p{2 * number + 1}" for number in range(8)],
    }
    result = solve(instance, max_solutions=None, node_limit=500_000)
    assert (result.solution_count, result.stop_reason) == (300, "exhausted")
