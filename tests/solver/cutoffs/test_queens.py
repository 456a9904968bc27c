"""The 8-queens listings of the ECLiPSe tutorial."""

import pytest

from solver import solve
from solver.generators import generate


def listing(strategy, **options):
    options = {"variable_order": "input", "max_solutions": None, **options}
    result = solve(generate("queens"), strategy=strategy, **options)
    assert result.solution_count == len(result.solutions)
    return ["".join(map(str, solution.values())) for solution in result.solutions]


def test_complete():
    found = listing("complete")
    assert (len(found), found[0], found[-1]) == (92, "15863724", "84136275")


def test_bbs():
    assert listing("bbs:backtracks=20") == ["15863724", "16837425", "17468253", "17582463"]


def test_credit():
    found = listing("credit:credit=20,split=halve,then=bbs:backtracks=0")
    assert found == ["24683175", "26174835", "35281746", "51468273"]


def test_lds():
    found = listing("lds:discrepancies=1", variable_order="first_fail", value_order="middle")
    assert found == ["46152837", "46831752", "42751863", "53168247"]


def test_dbs():
    # The tutorial lacks the first, though its credit listing reaches it by the same dive from (2, 6).
    assert " ".join(listing("dbs:depth=2,then=bbs:backtracks=0")) == (
        "26174835 35281746 36258174 42586137 47185263 48136275 51468273 52468317 53168247 "
        "57138642 64158273 71386425 72418536 73168524 82417536 83162574 84136275"
    )


@pytest.mark.parametrize("strategy", ["lds", "dds", "prb", "ib:widen=true", "restarts", "dbs:then=lds"])
@pytest.mark.parametrize("value_order", ["min", "random"])
def test_a_search_in_rounds_lists_each_solution_once(strategy, value_order):
    assert sorted(listing(strategy, value_order=value_order)) == listing("complete")
