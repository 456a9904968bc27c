"""The methods that work on complete assignments."""

from itertools import combinations, product

import pytest

from solver import solve
from solver.generators import generate
from solver.model.check import violations
from tests.solver.cutoffs.instances import as_set, colouring, random_binary

LOCAL = [
    *("local_search", "local_search:method=annealing"),
    *("pdbt:local_search=hill_climbing", "pdbt:local_search=annealing"),
]


@pytest.mark.parametrize("propagation", ["none", "arc"])
@pytest.mark.parametrize("arity", [2, 3, 4])
def test_the_children_of_a_nogood_share_out_every_other_assignment(arity, propagation):
    names = list("abcd"[:arity])
    instance = {
        "variables": {name: [0, 1, 2] for name in names},
        "constraints": [{"type": "table", "variables": names, "forbidden": [[0] * arity]}],
    }
    result = solve(instance, strategy="pdbt", propagation=propagation, max_solutions=None)
    rows = [tuple(solution.values()) for solution in result.solutions]
    assert sorted(rows) == list(product(range(3), repeat=arity))[1:]
    assert result.stats.failures == 0


def test_pdbt_finds_each_solution_once():
    for seed in range(10):
        instance = random_binary(seed, 9, 3, 0.5, 0.25)
        found, expected = (
            solve(instance, strategy=name, max_solutions=None) for name in ("pdbt", "complete")
        )
        assert found.solution_count == len(as_set(found.solutions)) == expected.solution_count


def test_a_lucky_root_costs_one_check_for_each_constraint():
    names = list("abcdef")
    instance = {
        "variables": {name: [0, 1] for name in names},
        "constraints": [f"{a} != {b} + 1" for a, b in combinations(names, 2)],
    }
    lucky, plain = (solve(instance, strategy=name, propagation="none").stats for name in ("pdbt", "complete"))
    assert (lucky.nodes, lucky.constraint_checks) == (0, 15)
    assert (plain.nodes, plain.constraint_checks) == (6, 15)


@pytest.mark.parametrize("strategy", LOCAL)
def test_closest_breaks_the_fewest_constraints(strategy):
    instance = colouring(0, vertices=7, colours=3, edges=21)
    result = solve(instance, strategy=strategy, node_limit=2000)
    # Seven vertices in classes of 3, 2 and 2.
    assert len(result.closest.violated) == 3 + 1 + 1
    assert result.closest.violated == [v.constraint for v in violations(instance, result.closest.assignment)]
    assert result.assigned == 3


def test_hill_climbing_ends_where_no_single_change_helps():
    instance = random_binary(0, 12, 4, 0.9, 0.5)
    closest = solve(
        instance, strategy="pdbt:local_search=hill_climbing", propagation="none", node_limit=0
    ).closest
    for name, value in product(closest.assignment, range(4)):
        assert len(violations(instance, {**closest.assignment, name: value})) >= len(closest.violated) > 0


@pytest.mark.parametrize("strategy", LOCAL)
def test_an_all_different_is_mended_bit_by_bit(strategy):
    result = solve(generate("queens", queens=10), strategy=strategy, node_limit=1_000_000)
    assert (result.outcome, result.closest.violated) == ("solved", [])
    assert result.closest.assignment == result.assignment
