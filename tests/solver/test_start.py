from random import Random

import pytest

from bench.instances import itc2007
from solver import InputError, solve
from solver.generators import generate
from tests.solver.mixed import ROUNDS, mixed_instance

TRIO = {
    "variables": {name: [1, 2, 3] for name in "abc"},
    "constraints": [{"type": "all_different", "variables": list("abc"), "name": "apart"}],
}


def test_pins_that_clash_name_the_constraint():
    with pytest.raises(InputError, match="apart"):
        solve(TRIO, pinned={"a": 1, "b": 1})


def test_pins_that_leave_their_group_no_value_are_refused():
    variables = [{"name": name, "domain": [1, 2], "group": "g"} for name in "ab"]
    with pytest.raises(InputError, match=r'"b".*in order'):
        solve(
            {"variables": variables, "constraints": [{"type": "expr", "expr": "a < b", "name": "in order"}]},
            pinned={"a": 2},
        )


def test_with_everything_pinned_there_is_no_search():
    result = solve(TRIO, pinned={"a": 3, "b": 1, "c": 2})
    assert (result.outcome, result.stats.nodes, result.solution_count) == ("solved", 0, 1)


def test_what_no_longer_fits_is_dropped_and_reported():
    result = solve(TRIO, start_from={"a": 2, "b": 2, "c": 7, "gone": 1})
    reasons = {dropped.variable: dropped.reason for dropped in result.dropped}
    assert "apart" in reasons["b"] and "domain" in reasons["c"] and "unknown" in reasons["gone"]
    assert (result.outcome, result.assignment["a"], result.changed) == ("solved", 2, ["b", "c"])


@pytest.mark.parametrize("strategy", ["auto", "lan", "dbs"])
def test_the_result_is_no_worse_than_the_start(strategy):
    for seed in range(ROUNDS):
        instance = mixed_instance(seed)
        start = solve(instance, seed=1)
        result = solve(
            instance, strategy=strategy, start_from=start.assignment, node_limit=Random(seed).choice([0, 50])
        )
        assert (result.assignment, result.changed, result.dropped) == (start.assignment, [], [])


def test_a_new_constraint_moves_little():
    instance = generate("colouring", 3, vertices=80, colours=6, edges=380)
    plan = solve(instance).assignment
    first, second = [name for name, colour in plan.items() if colour == plan["v1"]][:2]
    instance["constraints"].append(f"{first} != {second}")
    result = solve(instance, start_from=plan)
    assert result.outcome == "solved" and 1 <= len(result.changed) <= 2


@pytest.mark.skipif(not itc2007.FOLDER.is_dir(), reason="the public instances are not beside the checkout")
def test_closing_a_room_moves_at_most_twice_the_displaced_lectures():
    instance = itc2007.load("comp07")
    plan = solve(instance, time_limit=60).assignment
    group_of = {variable["name"]: variable["group"] for variable in instance["variables"]}
    for closure, displaced in list(itc2007.room_days(instance, plan).items())[::12]:
        result = solve(itc2007.load("comp07", closure), start_from=plan, time_limit=60)
        assert result.outcome == "solved"
        assert len({group_of[name] for name in result.changed}) <= 2 * len(displaced)


def test_a_start_does_not_delay_a_plain_proof_of_infeasibility():
    instance = {"variables": {name: {"min": 0, "max": 9} for name in "ab"}, "constraints": ["a < b", "b < a"]}
    result = solve(instance, start_from={"a": 1, "b": 2}, node_limit=50)
    assert (result.outcome, result.optimal, result.assignment) == ("infeasible", True, {"a": 1})
