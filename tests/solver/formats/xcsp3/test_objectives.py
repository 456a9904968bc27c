from itertools import product
from math import prod

import pytest

from solver import solve
from solver.formats import read_instance
from tests.cli.commands import cutoff

FORMS = [
    ("", "sub(mul(x[0],x[1]),x[2])", lambda a, b, c: a * b - c),
    ("", "x[1]", lambda a, b, c: b),
    ("sum", "x[]", lambda *x: sum(x)),
    ("sum", "<list> x[0] abs(x[1]) </list><coeffs> -2 x[2] </coeffs>", lambda a, b, c: abs(b) * c - 2 * a),
    ("product", "<list> x[] </list><coeffs> 1 2 3 </coeffs>", lambda *x: 6 * prod(x)),
    ("minimum", "<list> x[] </list><coeffs> 3 -1 2 </coeffs>", lambda a, b, c: min(3 * a, -b, 2 * c)),
    ("maximum", "add(x[0],4) x[1] x[2]", lambda a, b, c: max(a + 4, b, c)),
    ("nValues", "x[]", lambda *x: len(set(x))),
    ("nValues", "<list> x[] </list><coeffs> 1 -1 1 </coeffs>", lambda a, b, c: len({a, -b, c})),
]


def document(goal, kind, content):
    attribute = f' type="{kind}"' if kind else ""
    return (
        '<instance format="XCSP3" type="COP"><variables><array id="x" size="[3]"> -2..3 </array></variables>'
        "<constraints><intension> lt(x[0],x[1]) </intension></constraints>"
        f"<objectives><{goal}{attribute}> {content} </{goal}></objectives></instance>"
    ).encode()


@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
@pytest.mark.parametrize(("kind", "content", "meaning"), FORMS)
def test_each_form_has_the_optimum_of_brute_force(goal, best, kind, content, meaning):
    result = solve(read_instance(document(goal, kind, content)), strategy="complete")
    expected = best(meaning(*x) for x in product(range(-2, 4), repeat=3) if x[0] < x[1])
    assert (result.objective, result.optimal) == (expected, True)


def test_competition_output_ends_with_the_optimum_and_passes_the_check(tmp_path):
    path = tmp_path / "problem.xml"
    path.write_bytes(document("maximize", "sum", "x[]"))
    output = cutoff("solve", path, "--competition").stdout
    assert 'o 8\ns OPTIMUM FOUND\nv <instantiation type="optimum" cost="8">\n' in output
    assert cutoff("check", path, "-", "--complete", stdin=output).exit_code == 0
