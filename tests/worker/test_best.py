import orjson

from solver.model.result import Result
from store.results import PackedResult, join_result
from worker.best import Best


def result(names, **fields):
    figures = {
        "assigned": len(names),
        "score": len(names),
        "total": 3,
        "bound": 3,
        "optimal": len(names) == 3,
    }
    left = [name for name in "abc" if name not in names]
    given = (
        {"outcome": "partial", "assignment": dict.fromkeys(names, 1), "unassigned": left} | figures | fields
    )
    return Result(**given).model_dump(mode="json")


def unpack(packed):
    return Result.model_validate_json(join_result(orjson.loads(packed.summary), packed.details))


def test_a_worse_attempt_keeps_the_saved_assignment_and_adds_what_it_proved():
    saved = Best(None).pack(result("ab"), [(1.0, 1, 1, 0), (2.0, 2, 2, 0)])
    conflict = {"variables": ["b", "c"], "constraints": [0], "minimal": True}
    explanation = {"unassigned": [{"variable": "a", "options": []}], "conflict": conflict}
    worse = result("c", outcome="infeasible", stop_reason="time_limit", bound=2, explanation=explanation)
    packed = Best(saved).pack(worse, [(0.5, 1, 1, 0)])
    merged = unpack(packed)
    assert (merged.assignment, merged.unassigned, merged.score) == ({"a": 1, "b": 1}, ["c"], 2)
    assert (merged.outcome, merged.stop_reason, merged.optimal) == ("infeasible", "time_limit", True)
    assert merged.explanation.unassigned == []
    assert merged.explanation.conflict.variables == ["b", "c"]
    assert packed.improvements == saved.improvements


def test_a_saved_complete_assignment_is_a_solution():
    saved = Best(None).pack(result("abc"), [])
    merged = unpack(Best(saved).pack(result("a", stop_reason="time_limit"), []))
    assert (merged.outcome, merged.solutions, merged.solution_count) == ("solved", [merged.assignment], 1)


def test_a_better_attempt_wins_and_its_improvements_follow_the_saved_ones():
    saved = Best(None).pack(result("a"), [(2.0, 1, 1, 0)])
    packed = Best(saved).pack(result("bc"), [(0.25, 1, 1, 0), (0.5, 2, 2, 0)])
    assert unpack(packed).assignment == {"b": 1, "c": 1}
    assert orjson.loads(packed.improvements) == [[2.0, 1, 1, 0], [2.5, 2, 2, 0]]


def test_a_retry_keeps_a_cheaper_plan_of_the_same_score_and_may_prove_it_the_cheapest():
    saved = Best(None).pack(result("abc", cost=5, optimal=False), [(1.0, 3, 3, 9), (2.0, 3, 3, 5)])
    dearer = result("abc", assignment=dict.fromkeys("abc", 2), cost=7, cost_bound=5, optimal=False)
    packed = Best(saved).pack(dearer, [(0.5, 3, 3, 7)])
    merged = unpack(packed)
    assert (merged.assignment["a"], merged.cost, merged.cost_bound, merged.optimal) == (1, 5, 5, True)
    assert packed.improvements == saved.improvements
    cheaper = Best(saved).pack(dearer | {"cost": 4, "cost_bound": 0}, [(0.5, 3, 3, 7), (1.0, 3, 3, 4)])
    assert (unpack(cheaper).assignment["a"], orjson.loads(cheaper.improvements)[2:]) == (2, [[3.0, 3, 3, 4]])


def test_a_bound_on_the_cost_of_a_lower_score_is_not_carried_over():
    saved = Best(None).pack(result("abc", cost=5, optimal=False), [])
    merged = unpack(Best(saved).pack(result("ab", cost=5, cost_bound=5), []))
    assert (merged.cost_bound, merged.optimal) == (0, False)


def test_a_best_that_was_saved_without_a_cost_is_taken_up():
    saved = Best(None).pack(result("ab"), [])
    summary = {key: value for key, value in orjson.loads(saved.summary).items() if "cost" not in key}
    old = PackedResult(orjson.dumps(summary).decode(), saved.details, "[[1.0, 2, 2]]")
    packed = Best(old).pack(result("a"), [])
    assert (unpack(packed).score, unpack(packed).cost, packed.improvements) == (2, 0, "[[1.0,2,2,0]]")
