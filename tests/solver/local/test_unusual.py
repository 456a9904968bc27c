"""Instances at the edges of what local search is built for."""

import pytest

from solver import solve
from solver.local.search import new_search
from solver.model.instance import parse_instance
from tests.solver.local.test_state import assert_agrees, context_for


def span(low, high):
    return {"min": low, "max": high}


def lowest_cost(instance, has_blanks=False, temperature=1, **options):
    """Of a walk from a random assignment; None if it meets no consistent one."""
    context = context_for(parse_instance(instance), **options)
    search = new_search(context, has_blanks, has_costs=True, seed=context.options.seed)
    assert search.annealing.load_and_fill([-1] * context.variables.count)
    search.annealing.temperature = temperature
    search.annealing.run(300_000)
    assert_agrees(context, search.state)
    return search.annealing.best_cost if search.annealing.best_score >= 0 else None


def one_at_a_time(*starts):
    tasks = [{"start": start, "duration": 2, "demand": 1} for start in starts]
    return {"type": "cumulative", "tasks": tasks, "capacity": 1}


def test_the_least_of_some_wide_variables_is_raised():
    names, coefficients = [f"x{number}" for number in range(12)], list(range(3, 15))
    budget = {"type": "linear", "variables": names, "coefficients": coefficients, "op": "<=", "rhs": 100_000}
    instance = {
        "variables": dict.fromkeys(names, span(0, 9000)),
        "constraints": [budget],
        "maximize": f"min({', '.join(names)})",
    }
    assert solve(instance, node_limit=300_000, time_limit=60).objective == 100_000 // sum(coefficients)


@pytest.mark.parametrize(
    ("parts", "has_blanks", "cost"),
    [
        ({"maximize": "min(x, y, 2 + 3)"}, True, -5),
        ({"minimize": "max(x, y, 2 + 3)"}, True, 5),
        ({"constraints": ["x + y > z and 1 > 2"]}, False, None),
    ],
)
def test_a_part_without_variables_may_be_what_costs_or_breaks(parts, has_blanks, cost):
    assert lowest_cost({"variables": dict.fromkeys("xyz", span(0, 9)), **parts}, has_blanks) == cost


def test_a_start_may_be_defined_as_a_long_sum():
    far = 10**8
    instance = {
        "variables": dict.fromkeys("abcde", span(far, far + 2))
        | dict.fromkeys("st", span(5 * far, 5 * far + 10)),
        "constraints": ["s == a + b + c + d + e", one_at_a_time("s", "t")],
        "minimize": "s + t",
    }
    assert lowest_cost(instance) == 10 * far + 2


def test_a_start_may_be_looked_up_by_a_defined_variable_with_holes():
    far = 10**9
    instance = {
        "data": {"at": {"0": far, "2": far + 2, "4": far + 4}},
        "variables": dict.fromkeys("ab", span(0, 2))
        | {"key": [0, 2, 4]}
        | dict.fromkeys("st", span(far, far + 4)),
        "constraints": ["key == a + b", "s == at[key]", one_at_a_time("s", "t")],
        "minimize": "s + t",
    }
    assert lowest_cost(instance) == 2 * far + 2


@pytest.mark.parametrize("best", [2, 7])
def test_a_defined_variable_is_free_to_keep_or_lose_its_starting_value(best):
    instance = {
        "variables": {"start": span(0, 9), "end": span(0, 20)},
        "constraints": ["end == start + 3"],
        "minimize": f"abs(start - {best})",
    }
    assert lowest_cost(instance, start_from={"start": 7, "end": 10}) == 0


@pytest.mark.parametrize("has_blanks", [False, True])
def test_labels_are_handed_along_circuits_whose_successors_may_point_nowhere(has_blanks):
    stops = range(5)
    tours, labels = [[f"{van}{stop}" for stop in stops] for van in "ab"], [f"label{stop}" for stop in stops]
    instance = {
        "variables": {name: [*stops, 10**9] for tour in tours for name in tour}
        | {label: [0, 1] for label in labels},
        "constraints": [
            *({"type": "circuit", "variables": tour} for tour in tours),
            *(
                {"type": "element", "array": labels, "index": tour[stop], "value": labels[stop]}
                for tour in tours
                for stop in stops
            ),
        ],
    }
    assert 0 in [lowest_cost(instance, has_blanks, temperature=5, seed=seed) for seed in range(30)]
