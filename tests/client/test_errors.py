"""Each mistake is reported at the user's own line, whoever finds it."""

import inspect
import pickle

import pytest

import cutoff


def next_line():
    return __file__, inspect.currentframe().f_back.f_lineno + 1


SLIPS = [
    (lambda m, x, y: 1 if x == y else 0, "x == y is neither true nor false until the model is solved"),
    (lambda m, x, y: 0 <= x <= 2, "(1 <= x) & (x <= 5)"),
    (lambda m, x, y: max(x, y), "minimum, maximum"),
    (lambda m, x, y: x in [1, 2], "is_in"),
    (lambda m, x, y: x == [1, 2], "use is_in"),
    (lambda m, x, y: (x == 1) | y == 2, "y is not a condition"),
    (lambda m, x, y: m.add(x + y), "x + y is not a condition"),
    (lambda m, x, y: m.add(x < y, "order"), "goes in name="),
    (lambda m, x, y: x / 2, "use //"),
    (lambda m, x, y: 1.5 * x, "not 1.5; count in a smaller unit"),
    (lambda m, x, y: x + float("nan"), "not nan"),
    (lambda m, x, y: "3" * x, "read it with int()"),
    (lambda m, x, y: x == None, "not None"),  # noqa: E711
    (lambda m, x, y: x**y, "an exponent must be an integer"),
    (lambda m, x, y: [4, 5, 6][x], "model.data"),
    (lambda m, x, y: cutoff.all_different([x, y]) | (x == 1), "cannot be part of an expression"),
    (lambda m, x, y: cutoff.all_different(["x", "y"]), "not their names"),
    (lambda m, x, y: cutoff.count([x + 1], 1, max=1), "declare a variable in the same group"),
    (lambda m, x, y: cutoff.runs([x, y], 1), "needs min=, max= or both"),
    (lambda m, x, y: cutoff.cumulative([(x, 1)], 2), "expected (start, duration, demand)"),
    (lambda m, x, y: cutoff.linear(x * y <= 1), "x * y is none"),
    (lambda m, x, y: m.add(cutoff.circuit([x, y]), binds="early"), "circuit has a rule of its own"),
    (lambda m, x, y: m.add(x < y, penalty=0), "1 or more"),
    (lambda m, x, y: m.add(x < y, meta={1j}), "cannot be written as JSON"),
    (lambda m, x, y: m.add(x > 0, x < cutoff.Model().var("y", [1])), "'y' belongs to another model"),
    (lambda m, x, y: m.add(nested(x) > 0), "nests too deeply"),
    (lambda m, x, y: m.var("x", [1]), f"already used, at {__file__}:"),
    (lambda m, x, y: m.var("z", 5), "range(5)"),
    (lambda m, x, y: m.var("z", [1, "one"]), "has both"),
    (lambda m, x, y: m.data("x", [1]), "already used"),
    (lambda m, x, y: (m.data("d", [1]), m.array("d", 1, [1])), "already used"),
    (lambda m, x, y: m.data("d", {"a": [1, 2.5]}), "d['a'][1] must be an integer"),
    (lambda m, x, y: m.data("d", [[1]])[x] + y, "lacks a subscript"),
    (lambda m, x, y: m.data("d", [1])[-1], "no entry at [-1]"),
    (lambda m, x, y: m.array("z", ["Ann"], [1])["Anne"], "no 'Anne' on this axis, only ['Ann']"),
    (lambda m, x, y: m.array("z", ["Ann", "Ann"], [1]), "occurs twice"),
    (lambda m, x, y: m.array("z", [["Ann"], [1]], [1]), "several axes go in a tuple"),
    (lambda m, x, y: m.array("z", 2, [1]) == [1], "2 items cannot be paired with 1"),
    (lambda m, x, y: m.minimize([x, y]), "add them up"),
]


def nested(expression):
    for _ in range(2000):
        expression = abs(expression)
    return expression


@pytest.mark.parametrize(("slip", "advice"), SLIPS, ids=range(len(SLIPS)))
def test_a_slip_is_refused_where_it_is_made(slip, advice):
    model = cutoff.Model()
    with pytest.raises(cutoff.ModelError) as raised:
        slip(model, model.var("x", range(3)), model.var("y", range(3)))
    [mistake] = raised.value.errors
    assert advice in mistake.detail
    assert mistake.source == (__file__, slip.__code__.co_firstlineno)
    assert "constraints" not in model.to_dict()


def test_a_truth_test_is_a_type_error_too():
    with pytest.raises(TypeError):
        bool(cutoff.Model().var("x", [0, 1]))


def test_the_solvers_findings_are_traced_to_their_lines(solve):
    model = cutoff.Model()
    x, shift = model.var("x", range(3)), model.var("shift", ["day"])
    model.add((x > 0) & (x < 2))
    compared = next_line()
    model.add(shift == 3)
    divided = next_line()
    model.minimize(6 // x)
    with pytest.raises(cutoff.ModelError) as raised:
        solve(model)
    assert {mistake.source for mistake in raised.value.errors} == {compared, divided}
    assert f"{__file__}:{compared[1]}: in " in str(raised.value)
    assert "both strings\n    model.add(shift == 3)" in str(raised.value)
    assert pickle.loads(pickle.dumps(raised.value)).errors == raised.value.errors


@pytest.mark.parametrize(
    "slip",
    [
        lambda model: model.var("heavy", [1], weight=-1),
        lambda model: model.data("huge", [10**17]),
        lambda model: model.label("a/b~", ["Hall"]),
        lambda model: model.view(rows="rom"),
    ],
)
def test_every_part_of_a_model_has_its_line(solve, slip):
    model = cutoff.Model()
    model.var("x", range(3), role="room")
    slip(model)
    with pytest.raises(cutoff.ModelError) as raised:
        solve(model)
    assert raised.value.errors[0].source == (__file__, slip.__code__.co_firstlineno)


def test_a_bad_option_points_at_the_call(solve):
    model = cutoff.Model()
    model.var("x", range(3))
    with pytest.raises(cutoff.ModelError, match='did you mean "time_limit"') as raised:
        called = next_line()
        solve(model, timelimit=1)
    assert raised.value.errors[0].source == called
