"""What each propagator is sure to deduce, where that is less than arc consistency."""

import pytest

from solver.core.clock import Clock
from solver.cp.build.problem import build_problem
from solver.cp.network import Network
from solver.model.instance import parse_instance

MILLION = {"min": 0, "max": 999_999}


def propagate(variables, *constraints, level="arc", data=None):
    """The values left to each variable, or None on failure."""
    instance = parse_instance({"variables": variables, "constraints": list(constraints), "data": data or {}})
    problem = build_problem(instance, Clock(600), level)
    network = Network(problem)
    if not network.try_admit(range(len(variables)), []):
        return None
    return {
        name: [problem.variables.value(number, index) for index in network.domains.indices(number)]
        for number, name in enumerate(variables)
    }


def span(low, high):
    return list(range(low, high + 1))


def all_different(names):
    return {"type": "all_different", "variables": list(names)}


@pytest.mark.parametrize("step", [1, 100])
def test_each_level_of_all_different_adds_its_own_rule(step):
    def left(domains, level):
        variables = {name: [step * value for value in values] for name, values in domains.items()}
        return [value // step for value in propagate(variables, all_different(variables), level=level)["z"]]

    given_cell = {"w": [0], "x": [0, 1, 2], "y": [1, 2], "z": [0, 1, 2, 3]}
    assert [left(given_cell, level) for level in ("arc", "dual", "strong")] == [[1, 2, 3], [3], [3]]
    spare_value = {"x": [1, 2], "y": [1, 2], "z": [1, 2, 3, 4]}
    assert [left(spare_value, level) for level in ("dual", "strong")] == [[1, 2, 3, 4], [3, 4]]


def test_dual_across_words():
    variables = {f"x{i}": span(0, 98) for i in range(99)} | {"z": span(0, 99)}
    assert propagate(variables, all_different(variables), level="dual")["z"] == [99]


@pytest.mark.parametrize("length", [3, 30])
@pytest.mark.parametrize("as_text", [False, True])
def test_sums_are_narrowed_on_bounds(length, as_text):
    variables = {f"x{i}": span(0, 9) for i in range(length)}
    linear = {"type": "linear", "variables": list(variables), "op": "==", "rhs": 9 * length - 2}
    constraint = f"{' + '.join(variables)} == {linear['rhs']}" if as_text else linear
    assert list(propagate(variables, constraint).values()) == [[7, 8, 9]] * length


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x == 3 * y + 1 and y < 3", [1, 4, 7]),
        ("x * y == 99_991", [1, 99_991]),
        ("x * x + y == 10", [0, 1, 2, 3]),
        ("x % 250_000 == 7 and y == 0", [7, 250_007, 500_007, 750_007]),
    ],
)
def test_binary_expressions_on_a_million_values(text, expected):
    assert propagate({"x": MILLION, "y": MILLION}, text)["x"] == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(x == 5) + (y > 500) + (z > 500) >= 1", [5]),
        ("y > 500 or z > 500 or x in [3, 70, 900]", [3, 70]),
        ("not (x > 2 or y == z)", [0, 1, 2]),
        ("(x if y < 500 else z) == 4", [4]),
        ("x * (y + 50) * (z + 1) <= 149", [0, 1, 2]),
        ("max(x, y - 100, z - 100) == 98", [98]),
        ("abs(x - 50) > 48 + min(y, z)", [0, 1, 99]),
        ("x // 2 + y + z <= 0", [0, 1]),
        ("x ** 3 + y + z <= 27", [0, 1, 2, 3]),
    ],
)
def test_truth_is_pushed_through_large_expressions(text, expected):
    assert propagate({name: span(0, 99) for name in "xyz"}, text)["x"] == expected


def test_few_rows_over_a_million_values():
    variables = dict.fromkeys("xyz", MILLION)
    table = {
        "type": "table",
        "variables": ["x", "y", "z"],
        "allowed": [[5, 7, 1], [999_999, 7, 2], [6, 8, 3]],
    }
    ban = {"type": "table", "variables": ["x", "y", "z"], "forbidden": [[None, 8, None]]}
    assert propagate(variables, table, ban) == {"x": [5, 999_999], "y": [7], "z": [1, 2]}


def test_a_table_with_many_values_and_many_rows():
    rows = [[i, (7 * i) % 3000, i % 5] for i in range(3000)]
    table = {"type": "table", "variables": ["x", "y", "z"], "allowed": rows}
    left = propagate({"x": span(0, 2999), "y": span(0, 2999), "z": span(0, 4)}, table, "z == 1", "y < 100")
    assert left["x"] == [x for x, y, z in rows if z == 1 and y < 100]


def test_count_bars_and_requires():
    variables = {"a": [1], "b": [1, 2], "c": [1, 2, 3]}
    count = {"type": "count", "variables": ["a", "b", "c"], "values": [1], "sizes": [2, 1, 3]}
    assert propagate(variables, count | {"max": 4}) == {"a": [1], "b": [1, 2], "c": [2, 3]}
    assert propagate(variables, count | {"min": 4}) == {"a": [1], "b": [1, 2], "c": [1]}


def test_a_compulsory_part_cuts_a_hole():
    variables = {"a": [4, 5], "b": span(0, 9)}
    boxes = [{"origin": ["a", 0], "size": [3, 2]}, {"origin": ["b", 1], "size": [2, 2]}]
    tasks = [{"start": "a", "duration": 3, "demand": 2}, {"start": "b", "duration": 2, "demand": 2}]
    for constraint in (
        {"type": "no_overlap", "boxes": boxes},
        {"type": "cumulative", "tasks": tasks, "capacity": 3},
    ):
        assert propagate(variables, constraint)["b"] == [0, 1, 2, 3, 7, 8, 9]


def test_cumulative_sees_too_much_energy():
    variables = {name: span(0, 6) for name in "abcde"}
    tasks = [{"start": name, "duration": 2, "demand": 1} for name in variables]
    assert propagate(variables, {"type": "cumulative", "tasks": tasks, "capacity": 1}) is None


def test_inverse_mirrors_removals():
    variables = {"a": [1, 2], "b": span(0, 2), "c": span(0, 9), "x": span(0, 2), "y": [0, 1], "z": span(0, 2)}
    left = propagate(variables, {"type": "inverse", "variables": list("abc"), "inverse": list("xyz")})
    assert (left["x"], left["c"]) == ([1, 2], [0, 2])


def test_circuit_forbids_a_short_cycle():
    variables = {"a": [1], "b": [0, 2, 3], "c": [0, 1, 3], "d": [0, 1, 2]}
    assert propagate(variables, {"type": "circuit", "variables": list(variables)})["b"] == [2, 3]


def test_look_ups_narrow_their_subscripts():
    data = {"seats": list(range(0, 3000, 3)), "far": [[abs(a - b) for b in range(60)] for a in range(60)]}
    variables = {name: span(0, 2000) for name in "xyz"}
    assert propagate(variables, "seats[x] + y + z <= 7", data=data)["x"] == [0, 1, 2]
    assert propagate(variables, "far[x][y] >= 58 + z", data=data)["y"] == [0, 1, 58, 59]


def test_a_long_sum_of_conditions_is_narrowed_value_by_value():
    days = {f"d{day}": ["D", "N", "off"] for day in range(20)} | {"d0": ["D", "N"]}
    minutes = " + ".join(f"480 * ({day} == 'D') + 600 * ({day} == 'N')" for day in days)
    left = propagate(days, f"{minutes} <= 1000")
    assert (left["d0"], left["d19"]) == (["D", "N"], ["D", "off"])


def test_a_count_holds_in_every_window():
    variables = {"a": [2], "b": span(0, 2), "c": span(0, 2), "d": span(0, 2)}
    count = {"type": "count", "variables": list("abcd"), "values": [1, 2], "value_sizes": [8, 12]}
    left = propagate(variables, count | {"window": 3, "max": 20})
    assert (left["c"], left["d"]) == ([0, 1], [0, 1, 2])


@pytest.mark.parametrize("level", ["forward", "arc"])
def test_distinct_confines_at_its_maximum_and_bars_at_its_minimum(level):
    variables = {"a": [1], "b": [1], "c": [3], "d": span(0, 4)}
    distinct = {"type": "distinct", "variables": list("abcd")}
    assert propagate(variables, distinct | {"max": 2}, level=level)["d"] == [1, 3]
    assert propagate(variables, distinct | {"min": 3}, level=level)["d"] == [0, 2, 4]


def test_distinct_counts_disjoint_domains():
    variables = {"a": [0, 1], "b": [2, 3], "c": span(1, 9)}
    assert propagate(variables, {"type": "distinct", "variables": list("abc"), "max": 2})["c"] == [1, 2, 3]


@pytest.mark.parametrize(
    ("row", "limits", "expected"),
    [("11?1?", {"max": 3}, "1101?"), ("01???", {"min": 3}, "0111?"), ("0??0?", {"min": 3}, "0000?")],
)
def test_runs_are_cut_off_and_completed(row, limits, expected):
    variables = {f"d{day}": [0, 1] if cell == "?" else [int(cell)] for day, cell in enumerate(row)}
    left = propagate(variables, {"type": "runs", "variables": list(variables), "values": [1], **limits})
    assert "".join(str(values[0]) if len(values) == 1 else "?" for values in left.values()) == expected


@pytest.mark.parametrize(
    ("rule", "horizon", "expected"),
    [
        ({"measure": "days", "max": 1}, 11, [4, 5, 6, 7]),
        ({"measure": "days", "max": 1}, 999_999, [4, 5, 6, 7]),
        ({"measure": "gaps", "max": 0}, 11, [5]),
        ({"measure": "load", "max": 2}, 7, [0, 1, 2, 3, 4, 6]),
    ],
)
def test_an_agenda_keeps_the_starts_that_fit(rule, horizon, expected):
    agenda = {"type": "agenda", "tasks": [{"start": 4}, {"start": 6}, {"start": "x"}], "day_length": 4}
    assert propagate({"x": {"min": 0, "max": horizon}}, agenda | rule)["x"] == expected
