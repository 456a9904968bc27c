"""Costs, what is unmet and warnings, in the result of a run."""

import pytest

from solver import InputError, solve
from solver.context import Context
from solver.core.clock import Clock
from solver.model.instance import parse_instance
from solver.model.options import Options
from solver.presolve.symmetry import interchangeable_values
from solver.report import report
from solver.run import run

WISHES = {
    "variables": {"a": [0, 1, 2], "b": [0, 1, 2]},
    "constraints": ["a != b", {"expr": "a == 2", "penalty": 5, "name": "late"}],
    "minimize": "b + 1",
}


def context_of(data, **options):
    return Context(parse_instance(data), Options(**options), Clock(60), "arc")


def test_a_published_strategy_reports_the_cost_of_what_it_finds():
    result = solve(WISHES, strategy="lds")
    assert (result.assignment, result.stop_reason) == ({"a": 0, "b": 1}, "solved")
    assert (result.cost, result.cost_bound, result.objective, result.optimal) == (7, 1, 2, False)
    assert [(penalty.name, penalty.cost) for penalty in result.penalties] == [("late", 5), (None, 2)]


def test_of_several_solutions_the_cheapest_is_the_assignment():
    result = solve(WISHES, strategy="complete", max_solutions=None)
    assert (result.solution_count, result.assignment, result.optimal) == (6, {"a": 2, "b": 0}, True)


def test_a_soft_constraint_refuses_no_pin_and_is_in_no_conflict():
    assert solve(WISHES, pinned={"a": 0, "b": 2}, node_limit=100).cost == 8
    result = solve(
        WISHES | {"constraints": [{"expr": "a > 9", "penalty": 1}, "a < b", "b < a"]}, node_limit=999
    )
    assert result.explanation.conflict.constraints == [1, 2]


def test_every_changed_variable_is_charged():
    start = {"a": 7, "b": 0, "gone": 1}
    result = solve(WISHES, start_from=start, pinned={"b": 1}, change_penalty=100, node_limit=100)
    assert result.changed == ["a", "b"]
    assert (result.penalties[0].amount, result.penalties[0].cost) == (2, 200)
    assert 201 <= result.cost_bound <= result.cost


def test_a_change_penalty_that_could_overflow_is_refused():
    with pytest.raises(InputError, match=r"/change_penalty: .*2\^62"):
        solve(WISHES, start_from={"a": 0, "b": 1}, change_penalty=2**62)


def test_the_solution_follows_the_falling_cost():
    context = context_of(WISHES)
    context.solutions.add([0, 1])
    context.incumbent.offer([2, 0])
    result = report(context, None)
    assert (result.outcome, result.solutions, result.solution_count) == ("solved", [{"a": 2, "b": 0}], 1)
    assert (result.cost, result.optimal) == (1, True)


def test_a_wrong_cost_or_bound_never_leaves_the_solver():
    context = context_of(WISHES)
    context.incumbent.offer([0, 1], 3)
    with pytest.raises(RuntimeError, match="costs 7, but the search made it 3"):
        report(context, None)
    context = context_of(WISHES)
    context.incumbent.offer([0, 1])
    context.prove_cost(2, 8)
    with pytest.raises(RuntimeError, match="lower bound of 8"):
        report(context, None)


def test_progress_ends_at_the_cost_of_the_result():
    seen = []
    options = Options(strategy="lds")
    result = run(parse_instance(WISHES), options, lambda progress: bool(seen.append(progress.improvements)))
    assert seen[-1][-1][1:] == (2, 2, result.cost)


def test_a_blank_that_hides_a_long_run_is_named():
    days = [f"d{day}" for day in range(14)]
    steps = [[run, "work", run + 1] for run in range(4)] + [[run, "off", 0] for run in range(5)]
    rest = {"type": "regular", "variables": days, "start": 0, "accept": range(5), "transitions": steps}
    cover = [{"type": "count", "variables": [day], "values": ["work"], "min": 1} for day in days]
    data = {"variables": {day: ["work", "off"] for day in days}, "constraints": [rest, *cover]}
    result = solve(data, start_from=dict.fromkeys(days[:13], "work"), node_limit=1000)
    assert [(unmet.constraint, unmet.short_by) for unmet in result.unmet] == [(0, None), (14, 1)]


def test_a_slip_is_solved_as_written():
    result = solve({"variables": {"night": ["Ana", "Ben"]}, "constraints": ["night != 'Anna'"]})
    assert (result.outcome, result.assignment) == ("solved", {"night": "Ana"})
    assert 'did you mean "Ana"?' in result.warnings[0].detail


ROW = {"variables": ["a", "b"], "max": 1, "penalty": 1}


@pytest.mark.parametrize(
    ("keys", "alike"),
    [
        ({"constraints": [{"type": "distinct", **ROW}]}, {0, 1, 2}),
        ({"constraints": [{"type": "runs", **ROW, "values": [1]}]}, {0, 2}),
        ({"constraints": [{"type": "count", **ROW, "values": [0, 1, 2], "value_sizes": [1, 2, 2]}]}, {1, 2}),
        ({"constraints": [{"expr": "a < b", "penalty": 1}]}, set()),
        ({"minimize": "a"}, set()),
    ],
)
def test_values_that_cost_differently_are_not_interchangeable(keys, alike):
    context = context_of({"variables": WISHES["variables"]} | keys)
    assert set(interchangeable_values(context.problem, context.options)) == alike
