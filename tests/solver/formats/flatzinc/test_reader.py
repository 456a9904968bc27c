import pytest

from solver import InputError, solve
from solver.formats import read_instance
from solver.formats.flatzinc.translation import Translation
from solver.formats.spreadsheet import assignment_csv
from solver.model.findings import examine

# Three different numbers with different steps between them. The steps must be variables.
STEPS = b"""
% A comment; with a semicolon.
predicate fzn_all_different_int(array [int] of var int: x);
array [1..3] of int: weights = [1, -1, -1];
var 1..3: X_1; var 1..3: X_2; var 1..3: X_3;
var -2..2: first :: output_var :: is_defined_var;
var -2..2: X_4 :: var_is_introduced :: is_defined_var;
array [1..4] of var int: x :: output_array([0..1, 1..2]) = [X_1, X_2, X_3, 7];
constraint int_lin_eq(weights, [X_2, X_1, first], 0) :: defines_var(first);
constraint int_lin_eq(weights, [X_3, X_2, X_4], 0) :: mzn_path("a;b%") :: defines_var(X_4);
constraint fzn_all_different_int([first, X_4]);
constraint fzn_all_different_int([x[1], x[2], x[3]]);
solve :: int_search(x, input_order, indomain_min, complete) maximize first;
"""


def data(text):
    return Translation(text).data


def expressions(text):
    return [constraint.get("expr", constraint["type"]) for constraint in data(text)["constraints"]]


def test_defined_variables_are_in_no_score_and_introduced_ones_in_no_result():
    instance = read_instance(STEPS)
    result = solve(instance, strategy="complete")
    assert result.assignment == {"x[0][1]": 1, "x[0][2]": 3, "x[1][1]": 2, "x[1][2]": 7, "first": 2}
    assert (result.score, result.assigned, result.total, result.objective, result.optimal) == (
        4,
        4,
        4,
        2,
        True,
    )
    assert b"X_4" not in assignment_csv(instance, result)


def test_a_plan_needs_only_the_decisions():
    instance = read_instance(STEPS)
    plan = {"x[0][1]": 3, "x[0][2]": 1, "x[1][1]": 2, "x[1][2]": 7}
    findings = examine(instance, plan)
    assert (findings.consistent, findings.unassigned, findings.objective) == (True, [], -2)
    assert not examine(instance, plan | {"x[0][2]": 2, "x[1][1]": 1}).consistent
    kept = solve(instance, start_from=plan, change_penalty=10, node_limit=1000)
    assert (kept.changed, kept.dropped, kept.assignment["first"]) == ([], [], -2)


def test_a_partial_result_shows_a_defined_variable_only_with_its_inputs():
    result = solve(read_instance(STEPS.replace(b"1..3: X_2", b"{}: X_2")), node_limit=1000)
    assert (result.outcome, result.total) == ("infeasible", 4)
    assert "x[0][2]" in result.unassigned and "first" not in [*result.assignment, *result.unassigned]


def test_switches_and_a_makespan_leave_only_the_start_times():
    text = """
    var 0..9: a :: output_var; var 0..9: b :: output_var; var int: end :: output_var;
    var bool: order; var bool: p; var bool: q;
    constraint int_lin_le_reif([1, -1], [a, b], -3, p) :: defines_var(p);
    constraint int_lin_le_reif([-1, 1], [a, b], -4, q) :: defines_var(q);
    constraint bool_clause([p], [order]);
    constraint bool_clause([q, order], []);
    constraint int_lin_le([1, -1], [a, end], -3);
    constraint int_lin_le([1, -1], [b, end], -4);
    solve minimize end;"""
    assert [variable["name"] for variable in data(text)["variables"]] == ["a", "b"]
    assert expressions(text) == ["a + 3 <= b or b + 4 <= a"]
    assert data(text)["minimize"] == ["max(a + 3, b + 4)"]
    assert Translation(text).output({"a": 0, "b": 3}) == "a = 0;\nb = 3;\nend = 7;\n"


def test_a_variable_with_one_partner_for_each_value_follows_the_other():
    text = """
    var {1, 2, 7, 8, 20}: a :: output_var; var {1, 2, 7, 8}: b :: output_var; var int: gap;
    constraint int_lin_eq([1, -1, -1], [a, b, gap], 0) :: defines_var(gap);
    constraint int_abs(gap, 6);
    solve satisfy;"""
    assert data(text)["variables"] == [{"name": "a", "domain": [1, 2, 7, 8]}]
    assert Translation(text).output({"a": 8}) == "a = 8;\nb = 2;\n"


def test_a_long_chain_of_definitions_is_read():
    steps = range(1500)
    text = "var -5..5: v0 :: output_var;" + "".join(f"var int: v{i + 1};" for i in steps)
    text += "".join(f"constraint int_times(v{i}, -1, v{i + 1});" for i in reversed(steps))
    assert solve(read_instance(f"{text} solve maximize v1500;".encode()), strategy="complete").objective == 5


def test_unbounded_variables_get_their_bounds_from_the_constraints():
    text = """
    var int: x :: output_var; var 0..1000000000: y :: output_var; var int: square;
    constraint int_times(x, x, square); constraint int_le(square, 50);
    constraint int_lin_le([2, -3], [y, x], 0);
    solve satisfy;"""
    result = solve(read_instance(text.encode()), max_solutions=None)
    assert result.solution_count == sum(2 * y <= 3 * x for x in range(8) for y in range(20))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("var 0.0..1.5: rate;\nsolve satisfy;", 'line 1: "rate" is a float variable'),
        ("var float: rate;\nsolve satisfy;", '"rate" is a float variable'),
        ("var set of 1..3: team;\nsolve satisfy;", '"team" is a set variable'),
        ("var 1..3: x;\nconstraint float_le(1.0, 2.0);\nsolve satisfy;", "line 2: float_le: floats are not"),
        ("var 1..3: x;\n\nconstraint gecode_nooverlap([x]);\nsolve satisfy;", "line 3: gecode_nooverlap"),
        ("var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;", 'line 2: "y" is not declared'),
        ("var 1..3: x;\nconstraint int_le(x);\nsolve satisfy;", "expected 2 arguments, not 1"),
        ("var 1..3: x;\nconstraint int_le(x, [1]);\nsolve satisfy;", "argument 2 should be an integer or"),
        ("var 1..3: x;\nconstraint bool_not(x, x);\nsolve satisfy;", "argument 1 should be a Boolean"),
        ("var 1..3: x;\nconstraint int_lin_le([1, 2], [x], 0);\nsolve satisfy;", "one coefficient for each"),
        ("var 1..3: x;\nvar 1..3: x;\nsolve satisfy;", "declared twice"),
        ("var 1..3: x;\nconstraint int_le(x, 2);", "cut off"),
        ("var 1..3: x;\nconstraint x > 2;\nsolve satisfy;", "if this is a MiniZinc model"),
        ('include "globals.mzn";\nsolve satisfy;', "if this is a MiniZinc model"),
        ("array [1..2000000000] of var bool: x;\nsolve satisfy;", "CUTOFF_MAX_BODY_BYTES"),
        ("var int: stock :: output_var;\nsolve satisfy;", 'too many values for "stock"'),
    ],
)
def test_refusals_say_what_and_where(text, message):
    with pytest.raises(InputError, match=message):
        read_instance(text.encode())


def test_damaged_files_are_read_or_refused():
    for position in range(0, len(STEPS) - 1, 3):
        for damaged in (STEPS[:position] + STEPS[position + 1 :], STEPS[:position] + b"[" + STEPS[position:]):
            try:
                assert Translation(damaged.decode()).data["variables"]
            except InputError as error:
                assert error.errors[0].detail
