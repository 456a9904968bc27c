"""The quick form of the mixed property test. `python -m bench.mixed` is the long one."""

from collections import Counter

from tests.solver.mixed import PAIRS
from tests.solver.mixed_checks import check_seed
from tests.solver.wide import check_wide_seed


def test_every_pair_of_constraint_types_agrees_with_brute_force():
    results = [check_seed(seed) for seed in range(len(PAIRS))]
    outcomes = Counter(result.outcome for result in results if result is not None)
    assert min(outcomes["solved"], outcomes["infeasible"]) > len(PAIRS) / 5 and outcomes["partial"] > 0


def test_wide_ranges_keep_to_the_node_limit_and_most_are_proved():
    results = [check_wide_seed(seed) for seed in range(60)]
    assert sum(result.optimal for result in results) > len(results) / 2
