from itertools import combinations, pairwise

import pytest

from solver import solve
from solver.model.check import broken_constraints
from tests.solver.mixed import ROUNDS, best_score, is_consistent, mixed_instance, total_weight, ways_to_assign


@pytest.mark.parametrize("strategy", ["auto", "lan"])
def test_blockers_are_exactly_the_constraints_that_a_value_breaks(strategy):
    explained = 0
    for seed in range(ROUNDS):
        instance = mixed_instance(seed)
        result = solve(instance, strategy=strategy)
        assert [entry.variable for entry in result.explanation.unassigned] == result.unassigned
        for entry in result.explanation.unassigned:
            variable = instance.variables[instance.positions[entry.variable]]
            assert [option.value for option in entry.options] == list(variable.values)
            assert not entry.truncated
            for option in entry.options if variable.group is None else ():
                tried = {entry.variable: option.value}
                broken = [
                    fault.constraint for fault in broken_constraints(instance, result.assignment | tried)
                ]
                assert [blocker.constraint for blocker in option.blocked_by] == broken != []
                for blocker in option.blocked_by:
                    culprits = {name: result.assignment[name] for name in blocker.variables}
                    assert not is_consistent(instance.part([blocker.constraint]), culprits | tried)
                    explained += 1
    assert explained > ROUNDS


def is_solvable(part):
    return best_score(part) == total_weight(part)


@pytest.mark.parametrize("strategy", ["auto", "complete"])
def test_the_conflict_has_no_solution_on_its_own_and_is_minimal(strategy):
    conflicts = 0
    for seed in range(ROUNDS * 4 // 3):
        instance = mixed_instance(seed)
        result = solve(instance, strategy=strategy)
        conflict = result.explanation.conflict
        assert (conflict is not None) == (result.outcome == "infeasible")
        if conflict is None or not conflict.constraints:
            continue
        part = instance.part(conflict.constraints)
        assert conflict.variables == [variable.name for variable in part.variables]
        assert not is_solvable(part)
        core = [variable for variable in part.variables if variable.name in conflict.core]
        assert not any(is_consistent(part, way) for way in ways_to_assign(core))
        assert conflict.minimal
        for rest in combinations(conflict.constraints, len(conflict.constraints) - 1):
            assert is_solvable(instance.part(list(rest)))
        conflicts += 1
    assert conflicts > ROUNDS / 4


def test_a_conflict_is_found_in_a_corner_of_a_large_instance():
    chain = [f"x{number}" for number in range(3000)]
    constraints = [f"{a} != {b}" for a, b in pairwise(chain)] + ["x1500 != x1502"]
    result = solve({"variables": {name: [0, 1] for name in chain}, "constraints": constraints}, time_limit=60)
    conflict = result.explanation.conflict
    assert (conflict.variables, conflict.minimal) == (["x1500", "x1501", "x1502"], True)
    assert (result.assigned, result.optimal) == (2999, True)


def test_a_conflict_that_needs_search_is_shrunk_among_unrelated_constraints():
    """The Grötzsch graph has no triangle, needs four colours, and needs each of its 20 edges for that."""
    edges = [(i, (i + 1) % 5) for i in range(5)] + [(5 + i, 10) for i in range(5)]
    edges += [(5 + i, (i + step) % 5) for i in range(5) for step in (1, 4)]
    tail = [(vertex - step, vertex) for vertex in range(11, 160) for step in (1, 7)]
    constraints = [f"v{a} != v{b}" for a, b in tail + edges]
    instance = {"variables": {f"v{vertex}": [0, 1, 2] for vertex in range(160)}, "constraints": constraints}
    conflict = solve(instance, time_limit=60).explanation.conflict
    assert conflict.constraints == list(range(len(tail), len(constraints)))
    assert (conflict.core, conflict.minimal) == ([f"v{vertex}" for vertex in range(11)], True)


def test_a_conflict_is_shrunk_among_numbers_too_large_for_clause_learning():
    instance = {
        "variables": {name: [0, 10**15] for name in "abc"},
        "constraints": ["a < b", "a != c", "b < c"],
    }
    conflict = solve(instance, time_limit=60).explanation.conflict
    assert (conflict.constraints, conflict.minimal) == ([0, 2], True)


def test_a_large_domain_lists_its_least_blocked_values():
    instance = {
        "variables": [
            {"name": "x", "domain": {"min": 0, "max": 9999}},
            {"name": "y", "domain": [5], "weight": 9},
        ],
        "constraints": ["x + y < 0", "x + y > 9000"],
    }
    (entry,) = solve(instance).explanation.unassigned
    assert entry.truncated
    assert {tuple(blocker.constraint for blocker in option.blocked_by) for option in entry.options} == {(0,)}


def test_a_group_is_blocked_by_what_blocks_its_other_members():
    boxes = [{"origin": [f"{name}_time", f"{name}_room"], "size": [1, 1]} for name in "ab"]
    variables = [
        {"name": f"{name}_{part}", "domain": [0], "group": name, "weight": weight}
        for name, weight in (("a", 2), ("b", 1))
        for part in ("time", "room")
    ]
    result = solve(
        {"variables": variables, "constraints": [{"type": "no_overlap", "boxes": boxes, "name": "rooms"}]}
    )
    for entry in result.explanation.unassigned:
        (blocker,) = entry.options[0].blocked_by
        assert (blocker.name, blocker.variables) == ("rooms", ["a_time", "a_room"])
    assert result.unassigned == ["b_time", "b_room"]


def test_students_who_add_nothing_are_left_out_of_a_conflict():
    exams = [f"e{number}" for number in range(20)]
    halves = [exams[:14], exams[7:], exams[:7] + exams[14:]]
    students = [*halves, *(exams[first : first + 3] for first in range(18))]
    constraints = [{"type": "all_different", "variables": sat} for sat in students]
    instance = {"variables": {exam: {"min": 1, "max": 19} for exam in exams}, "constraints": constraints}
    assert solve(instance, time_limit=60).explanation.conflict.constraints == [0, 1, 2]
