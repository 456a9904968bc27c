import pytest

from solver.model.instance import parse_instance
from solver.presolve.cliques import grow_clique, is_plain_all_different


@pytest.mark.parametrize(
    ("fields", "plain", "plain_with_offsets"),
    [
        ({}, True, True),
        ({"offsets": [0, 1]}, False, True),
        ({"except": [0]}, False, False),
        ({"penalty": 1}, False, False),
        ({"variables": ["a", "a"]}, False, False),
    ],
)
def test_a_plain_all_different_is_hard_and_has_no_exceptions(fields, plain, plain_with_offsets):
    constraint = {"type": "all_different", "variables": ["a", "b"], **fields}
    (parsed,) = parse_instance(
        {"variables": {"a": [0, 1], "b": [0, 1]}, "constraints": [constraint]}
    ).constraints
    assert is_plain_all_different(parsed) == plain
    assert is_plain_all_different(parsed, allow_offsets=True) == plain_with_offsets


def test_a_clique_grows_by_rank_until_told_to_stop():
    edges = {0: {1, 2, 3}, 1: {0, 3}, 2: {0}, 3: {0, 1}}
    assert grow_clique(0, edges[0], edges.get, lambda vertex: vertex, bool) == [0, 1, 3]
    assert grow_clique(0, edges[0], edges.get, lambda vertex: vertex != 2, bool) == [0, 2]
    assert grow_clique(0, edges[0], edges.get, lambda vertex: vertex, lambda left: left > 1) == [0, 1]
