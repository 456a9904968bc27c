"""What holds for every strategy, on every type of constraint."""

from itertools import pairwise
from random import Random

import pytest

from solver import solve
from solver.generators import generate
from solver.model.check import violations
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.model.strategies import STRATEGIES
from solver.run import run
from tests.solver.cutoffs.instances import as_set, colouring, mixed, random_binary, tangle

EXACT = [
    *("complete", "complete:branching=binary", "complete:backjumping=true,unimportant=true"),
    *("complete:branching=binary,backjumping=true", "ib:widen=true", "lds", "dds", "prb:step=2"),
    *("restarts:base=1", "restarts:base=1,schedule=geometric,backjumping=true,unimportant=true"),
    *(
        "dbs:depth=1,then=lds",
        "credit:credit=1,then=ib:breadth=1,widen=true",
        "lds:discrepancies=1,then=complete",
    ),
    *("best_first", "best_first:slice=1,searches=4", "best_first:slice=1,backjumping=false"),
    *("pdbt", "pdbt:local_search=hill_climbing", "pdbt:local_search=annealing"),
]
CUTOFFS = [
    *("lan:limit=1", "lan:limit=2,restarts=2", "dbs:depth=1", "credit:credit=3", "ib:breadth=1"),
    *("bbs:backtracks=1", "lds:discrepancies=1", "dds:depth=1", "lds:discrepancies=1,then=bbs:backtracks=1"),
    *("restarts:schedule=fixed,base=1", "local_search", "local_search:method=annealing"),
]
NAMES = [name for name in STRATEGIES if name != "auto"]


def any_settings(seed):
    draw = Random(seed)
    return {
        "seed": seed,
        "variable_order": draw.choice(["input", "first_fail", "first_fail_degree", "dom_wdeg", "random"]),
        "value_order": draw.choice(
            ["min", "max", "middle", "random", "least_constraining", "min_domain_sum"]
        ),
        "propagation": draw.choice(["none", "forward", "arc", "dual", "strong"]),
        "extend": draw.random() < 0.5,
    }


def assert_sound(instance, result, solutions):
    assert not [fault for fault in violations(instance, result.assignment) if fault.variables]
    assert result.outcome != ("infeasible" if solutions else "solved")
    assert len(as_set(result.solutions)) == len(result.solutions)
    assert as_set(result.solutions) <= as_set(solutions)
    if result.closest is not None:
        assert len(result.closest.assignment) == result.total
        assert result.closest.violated == [
            v.constraint for v in violations(instance, result.closest.assignment)
        ]


@pytest.mark.parametrize("strategy", EXACT)
def test_an_exact_method_agrees_with_brute_force(strategy):
    for seed in range(100):
        instance, solutions = mixed(seed)
        wanted = None if len(solutions) < 60 and seed % 3 else 1
        result = solve(
            instance, strategy=strategy, max_solutions=wanted, **any_settings(seed + len(strategy))
        )
        assert_sound(instance, result, solutions)
        assert result.outcome == ("solved" if solutions else "infeasible"), seed
        assert result.solution_count == len(solutions[:wanted]), seed


@pytest.mark.parametrize("strategy", EXACT[1:])
def test_an_exact_method_counts_deeper_trees(strategy):
    for seed in range(24):
        instance = tangle(seed) if seed % 2 else random_binary(seed, 10, 3, 0.5, 0.25)
        expected = solve(instance, strategy="complete", max_solutions=100)
        result = solve(instance, strategy=strategy, max_solutions=100, **any_settings(seed + len(strategy)))
        assert (result.outcome, result.solution_count) == (expected.outcome, expected.solution_count), seed


@pytest.mark.parametrize("strategy", CUTOFFS)
def test_a_cutoff_claims_nothing_false(strategy):
    for seed in range(100):
        instance, solutions = mixed(seed)
        result = solve(instance, strategy=strategy, node_limit=300, **any_settings(seed + len(strategy)))
        assert_sound(instance, result, solutions)


@pytest.mark.parametrize("strategy", CUTOFFS)
def test_a_search_that_cut_something_off_proves_nothing(strategy):
    instance = colouring(0, edges=400)
    assert solve(instance, strategy="complete").outcome == "infeasible"
    result = solve(instance, strategy=strategy, propagation="none", node_limit=2000)
    assert (result.outcome, result.bound) == ("partial", 40)


@pytest.mark.parametrize("strategy", NAMES)
def test_pins_are_kept(strategy):
    for seed in range(50):
        instance, solutions = mixed(seed)
        if solutions and solutions[-1]:
            name, value = next(iter(solutions[-1].items()))
            result = solve(instance, strategy=strategy, pinned={name: value}, node_limit=300)
            assert_sound(instance, result, solutions)
            assert result.assignment[name] == value
            assert result.closest is None or result.closest.assignment[name] == value


@pytest.mark.parametrize("strategy", NAMES)
def test_a_contradiction_in_one_corner_spoils_nothing_else(strategy):
    instance = generate("queens", queens=5)
    instance["variables"] += [{"name": "light", "domain": [1]}, {"name": "heavy", "domain": [1], "weight": 9}]
    instance["constraints"].append("light != heavy")
    result = solve(instance, strategy=strategy, extend=False, node_limit=5000)
    assert (result.outcome, result.unassigned, result.optimal) == ("infeasible", ["light"], True)


ENDLESS = [
    *("complete", "complete:backjumping=true", "lan:restarts=null", "dbs:depth=90", "ib:breadth=9", "lds"),
    *("credit:credit=1000000000000", "bbs:backtracks=1000000000", "dds", "restarts", "prb", "best_first"),
    *("pdbt", "pdbt:local_search=annealing", "local_search"),
]
HOPELESS = colouring(0, 125, 14, 3900)


@pytest.mark.parametrize("strategy", ENDLESS)
def test_limits_and_cancellation(strategy):
    first, again = (solve(HOPELESS, strategy=strategy, node_limit=400, seed=7) for _ in range(2))
    assert (first.stop_reason, first.stats.nodes + first.stats.failures) == ("node_limit", 400)
    assert (first.assignment, first.closest) == (again.assignment, again.closest)
    assert solve(HOPELESS, strategy=strategy, time_limit=0.02).stop_reason == "time_limit"
    cancelled = run(
        HOPELESS, parse_options({"strategy": strategy, "time_limit": 60}), lambda now: now.assigned > 0
    )
    assert cancelled.stop_reason == "cancelled"
    assert cancelled.assigned > 60


def test_depth_is_not_bounded_by_a_call_stack():
    names = [f"v{number}" for number in range(100_000)]
    chain = [f"{a} != {b}" for a, b in pairwise(names)]
    instance = parse_instance({"variables": {name: [1, 2, 3] for name in names}, "constraints": chain})
    for strategy in ("lds", "best_first", "pdbt"):
        result = solve(instance, strategy=strategy, time_limit=120, extend=False)
        assert result.outcome == "solved"
        assert result.stats.max_depth > 40_000
