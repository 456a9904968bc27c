"""`auto` and each of its parts against brute force."""

from random import Random

import pytest

from bench.instances import overfull
from solver import InputError, solve
from solver.auto import arms, portfolio
from solver.generators import generate
from solver.model.check import violations
from tests.solver.mixed import ROUNDS, best_score, is_locally_maximal, mixed_instance, total_weight


def assert_optimal(instance, result, best):
    assert (result.score, result.bound, result.optimal) == (best, best, True)
    assert result.outcome == ("solved" if best == total_weight(instance) else "infeasible")
    assert result.stop_reason == ("solved" if result.outcome == "solved" else "exhausted")
    assert not violations(instance, result.assignment)


@pytest.mark.parametrize("propagation", [None, "none", "forward", "strong"])
def test_small_instances_are_solved_to_a_proved_optimum(propagation):
    for seed in range(ROUNDS):
        instance = mixed_instance(seed)
        assert_optimal(instance, solve(instance, propagation=propagation), best_score(instance))


def run_alone(name, monkeypatch):
    monkeypatch.setattr(arms, "LEAST_SLICE", 20_000)
    monkeypatch.setattr(
        arms.Arms, "_suited", property(lambda self: name if self._can_tabu or name != "tabu" else "growth")
    )
    monkeypatch.setattr(portfolio.Portfolio, "_dive", lambda self: None)
    monkeypatch.setattr(arms, "switched_on", lambda offered: [arm for arm in offered if arm.name == name])


def test_learning_alone_proves_the_optimum(monkeypatch):
    run_alone("learning", monkeypatch)
    for seed in range(ROUNDS):
        instance = mixed_instance(seed)
        assert_optimal(instance, solve(instance, time_limit=60), best_score(instance))


@pytest.mark.parametrize(
    "name",
    [
        "completion",
        "growth",
        "ruin and recreate",
        "tabu",
        "hitting sets",
        "exact neighbourhoods",
        "learning neighbourhoods",
    ],
)
def test_each_local_search_alone_stays_consistent_and_within_the_bound(name, monkeypatch):
    run_alone(name, monkeypatch)
    reached = 0
    for seed in range(ROUNDS):
        instance = mixed_instance(seed)
        result, best = solve(instance, node_limit=300, time_limit=60), best_score(instance)
        assert not violations(instance, result.assignment)
        assert result.score <= best <= result.bound
        reached += result.score == best
    assert reached > 0.8 * ROUNDS


@pytest.mark.parametrize("strategy", ["auto", "lan", "complete", "credit"])
def test_pins_are_kept_or_refused(strategy):
    refused = 0
    for seed in range(ROUNDS):
        instance, random = mixed_instance(seed), Random(seed)
        pins = {
            v.name: random.choice(v.values) for v in instance.variables if v.values and random.random() < 0.3
        }
        best = best_score(instance, pins)
        if best is None:
            with pytest.raises(InputError, match="pin"):
                solve(instance, strategy=strategy, pinned=pins)
            refused += 1
            continue
        result = solve(instance, strategy=strategy, pinned=pins)
        assert pins.items() <= result.assignment.items()
        assert result.score <= best <= result.bound
        assert is_locally_maximal(instance, result.assignment)
        if strategy == "auto":
            assert_optimal(instance, result, best)
    assert 0 < refused < ROUNDS / 2


@pytest.mark.parametrize(
    "instance",
    [overfull.random_tables(40), overfull.roster(10, weeks=1), overfull.packing(40), overfull.schedule(30)],
)
def test_a_seed_and_a_node_limit_repeat_exactly(instance):
    def outcome(seed):
        result = solve(instance, seed=seed, node_limit=100_000, time_limit=60)
        assert result.stats.nodes + result.stats.failures <= 100_000
        return result.model_dump(exclude={"stats": {"seconds", "seconds_to_best"}})

    assert outcome(1) == outcome(1) != outcome(2)


def test_solutions_are_counted():
    queens = generate("queens", queens=8)
    assert solve(queens, max_solutions=None).solution_count == 92
    assert len({str(solution) for solution in solve(queens, max_solutions=5).solutions}) == 5
