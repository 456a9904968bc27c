"""Best-first search, and the techniques that it shares with its baselines."""

from itertools import combinations

import pytest

from solver import InputError, solve
from tests.solver.cutoffs.instances import colouring, random_binary, tangle

ALL = "backjumping=true,clique=true,unimportant=true,symmetry=true"
ORDERS = {"variable_order": "first_fail_degree", "value_order": "least_constraining"}


def steps(result):
    return result.stats.nodes + result.stats.failures


def graph(edges, colours, more=()):
    names = sorted({name for edge in edges for name in edge})
    variables = {name: list(range(colours)) for name in names}
    return {"variables": variables, "constraints": [*(f"{a} != {b}" for a, b in edges), *more]}


@pytest.mark.parametrize(
    "strategy",
    [
        *(f"complete:{name}=true" for name in ("backjumping", "clique", "unimportant", "symmetry")),
        *(f"complete:{ALL}", f"restarts:base=2,{ALL}", "best_first:slice=1", "best_first:slice=2,searches=3"),
    ],
)
def test_the_verdict_is_that_of_plain_search(strategy):
    outcomes = []
    for seed in range(60):
        instance = colouring(seed, 30, 4, 112) if seed % 3 else tangle(seed)
        propagation = ["arc", "forward"][seed % 2]
        outcomes.append(solve(instance, strategy=strategy, propagation=propagation, **ORDERS).outcome)
        assert outcomes[-1] == solve(instance, strategy="complete").outcome, seed
    assert min(map(outcomes.count, ["solved", "infeasible"])) >= 10


@pytest.mark.parametrize("searches", [1, 2, 16])
def test_best_first_visits_each_node_exactly_once(searches):
    strategy = f"best_first:searches={searches},slice=3,backjumping=false,unimportant=false"
    for seed in range(8):
        instance = random_binary(seed, 20, 6, 0.5, 0.31)
        plain = solve(instance, strategy="complete", max_solutions=None, **ORDERS)
        shared = solve(instance, strategy=strategy, max_solutions=None)
        assert (shared.stats.nodes, shared.stats.failures) == (plain.stats.nodes, plain.stats.failures)
        assert shared.solution_count == plain.solution_count


def test_one_search_alone_is_the_baseline():
    for seed in range(8):
        instance = colouring(seed, 60, 4, 270)
        alone = solve(instance, strategy="best_first:searches=1,slice=1")
        assert steps(alone) == steps(solve(instance, strategy=f"complete:{ALL}", **ORDERS))


@pytest.mark.parametrize("strategy", ["complete:backjumping=true", "best_first:slice=1,unimportant=false"])
@pytest.mark.parametrize("idle", [30, 1500])
def test_backjumping_skips_decisions_that_caused_nothing(strategy, idle):
    knot = graph(list(combinations("wxyz", 2)), 3)
    knot["variables"] = {**{f"idle{number}": [0, 1] for number in range(idle)}, **knot["variables"]}
    options = {"variable_order": "input", "node_limit": 20 * idle}
    assert solve(knot, strategy=strategy, **options).outcome == "infeasible"
    assert solve(knot, strategy="complete", **options).outcome == "partial"


@pytest.mark.parametrize("technique", ["clique", "symmetry"])
def test_pigeons_take_one_dive(technique):
    result = solve(graph(list(combinations("abcdefghijkl", 2)), 11), strategy=f"complete:{technique}=true")
    assert (result.outcome, result.assigned, steps(result)) == ("infeasible", 11, 10)


@pytest.mark.parametrize("strategy", ["complete:clique=true", "complete:symmetry=true", "best_first"])
@pytest.mark.parametrize(
    ("more", "options"),
    [
        (["a > b or b > c + 5"], {}),
        (["a == 2 or a == d"], {}),
        (["a in [2] or a == d"], {}),
        ([{"type": "table", "variables": ["a", "b", "c"], "allowed": [[2, 1, 0], [2, 0, 1]]}], {}),
        ([{"type": "count", "variables": ["b", "c"], "values": [0], "min": 1}], {}),
        (
            [{"type": "all_different", "variables": ["a", "b", "c"], "offsets": [1, 0, 9]}],
            {"pinned": {"d": 1}},
        ),
        ([], {"pinned": {"d": 0}}),
    ],
)
def test_symmetry_is_never_assumed(strategy, more, options):
    instance = graph(["ab", "ac", "bc", "ad"], 3, more)
    settings = {"propagation": "none", "variable_order": "input", "value_order": "min", "extend": False}
    assert solve(instance, strategy=strategy, **settings, **options).outcome == "solved"


def test_symmetry_is_found_in_tables():
    rows = [[colour, colour] for colour in range(8)]
    tables = [
        {"type": "table", "variables": list(edge), "forbidden": rows} for edge in combinations("abcdefghi", 2)
    ]
    instance = {"variables": {name: list(range(8)) for name in "abcdefghi"}, "constraints": tables}
    assert steps(solve(instance, strategy="complete:symmetry=true")) == 7


@pytest.mark.parametrize("neighbours", ["w", "wxy"], ids=["values to spare", "can copy another"])
def test_unimportant_variables_come_last(neighbours):
    idle = [(f"idle{number}", neighbour) for number in range(12) for neighbour in neighbours]
    instance = graph([*idle, *combinations("wxyz", 2)], 3)
    plain, spared = (
        solve(instance, strategy=s, variable_order="input") for s in ("complete", "complete:unimportant=true")
    )
    assert plain.outcome == spared.outcome == "infeasible"
    assert steps(spared) < 10 < 100 < steps(plain)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"strategy": "complete:symmetry=true", "max_solutions": None}, "skip solutions"),
        ({"strategy": "complete:clique=true,branching=binary"}, '"enumerate"'),
        ({"strategy": "dbs:then=complete:backjumping=true"}, "needs the whole tree"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        solve(graph(["ab"], 2), **options)
