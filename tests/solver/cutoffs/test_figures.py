"""Each cutoff against a naive reading of its paper: equal counts, and the same best assignment."""

from functools import partial

import pytest

from solver import solve
from tests.solver.cutoffs.instances import random_binary
from tests.solver.cutoffs.naive import Naive, split_mix

# Near the threshold: some have solutions, and none fails at the root.
INSTANCES = [random_binary(seed, 20, 6, 0.5, 0.3) for seed in range(12)]

READINGS = {
    "complete": lambda n: n.complete(n.root),
    **{f"lan:limit={k}": lambda n, k=k: n.lan(n.root, k) for k in (1, 2, 3, 6)},
    **{f"dbs:depth={k}": lambda n, k=k: n.dbs(n.root, k) for k in (0, 1, 2)},
    **{f"credit:credit={k}": lambda n, k=k: n.credit(n.root, k) for k in (1, 4, 9, 20)},
    **{f"ib:breadth={k}": lambda n, k=k: n.ib(n.root, k) for k in (1, 2, 3)},
    **{f"bbs:backtracks={k}": lambda n, k=k: n.bbs(n.root, k) for k in (0, 1, 5)},
    **{f"lds:discrepancies={k}": lambda n, k=k: n.lds(n.root, k) for k in (0, 1, 3)},
    "dds:depth=2": lambda n: any(n.dds(n.root, levels) for levels in range(3)),
    "dbs:depth=1,then=bbs:backtracks=1": lambda n: n.dbs(n.root, 1, partial(n.bbs, limit=1)),
    "dbs:depth=1,then=lds:discrepancies=2": lambda n: n.dbs(n.root, 1, partial(n.lds, most=2)),
    "credit:credit=7,split=halve,then=ib": lambda n: n.halving_credit(n.root, 7, partial(n.ib, breadth=2)),
}


def assert_same(result, naive):
    assert (result.stats.nodes, result.stats.failures) == (naive.nodes, naive.failures)
    assert result.assignment == naive.best


@pytest.mark.parametrize("strategy", READINGS)
def test_cutoff(strategy):
    for instance in INSTANCES:
        naive = Naive(instance)
        READINGS[strategy](naive)
        assert_same(solve(instance, strategy=strategy, extend=False), naive)


def test_the_rounds_of_prb_and_ib():
    solvable = [
        instance for instance in INSTANCES if solve(instance, strategy="complete").outcome == "solved"
    ]
    assert 3 <= len(solvable) <= len(INSTANCES) - 3
    for seed, instance in enumerate(solvable):
        naive = Naive(instance)
        assert naive.prb(naive.root, 4, split_mix(seed ^ 0xB20AD).__next__)
        assert_same(solve(instance, strategy="prb:step=4", seed=seed), naive)
        naive = Naive(instance)
        assert any(naive.ib(naive.root, breadth) for breadth in range(1, 7))
        assert_same(solve(instance, strategy="ib:breadth=1,widen=true"), naive)


@pytest.mark.parametrize("limit", [1, 2, 5])
def test_lan_assigns_each_variable_at_most_limit_times(limit):
    instance = random_binary(0, 50, 12, 0.204, 0.42)
    result = solve(instance, strategy={"name": "lan", "limit": limit}, propagation="forward")
    assert (result.outcome, result.stop_reason) == ("partial", "cutoff")
    assert limit * 5 < result.stats.nodes <= limit * 50
