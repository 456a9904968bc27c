"""Cutoff as a MiniZinc solver: the handbook's flags and markers, and the library through the real driver."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from bench.minizinc import measure_ours
from tests.cli.commands import cutoff

needs_driver = pytest.mark.skipif(
    not shutil.which("minizinc") and not os.environ.get("CUTOFF_TEST_MINIZINC"), reason="minizinc is absent"
)
END, COMPLETE = "----------\n", "==========\n"
PAIR = """
var 1..3: a; var 1..3: b; var 1..2: unseen; var bool: small :: output_var;
array [1..2] of var int: x :: output_array([1..2]) = [a, b];
constraint int_lt(a, b); constraint int_le(unseen, b);
constraint int_le_reif(b, 2, small) :: defines_var(small);
"""


def flatzinc(text, *flags):
    done = cutoff("flatzinc", *flags, "-", stdin=text)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_one_solution_is_not_called_complete():
    assert flatzinc(PAIR + "constraint int_eq(a, 2); solve satisfy;", "-f", "-r", -7) == (
        f"small = false;\nx = array1d(1..2, [2, 3]);\n{END}"
    )


@pytest.mark.parametrize(
    ("flags", "count", "ending"), [(["-a"], 3, COMPLETE), (["-n", 2], 2, ""), (["-a", "-n", 9], 3, COMPLETE)]
)
def test_solutions_are_listed_once_each(flags, count, ending):
    *solutions, rest = flatzinc(PAIR + "solve satisfy;", *flags).split(END)
    assert (len(solutions), len(set(solutions)), rest) == (count, count, ending)


def test_all_solutions_are_more_than_a_result_keeps():
    output = flatzinc("var 1..40: a :: output_var; var 1..30: b :: output_var; solve satisfy;", "-a")
    assert output.count(END) == 1200 and output.endswith(COMPLETE)


@pytest.mark.parametrize("flags", [[], ["-i"], ["-a"], ["-n", 1]])
def test_an_optimum_comes_last_and_is_marked(flags):
    output = flatzinc(PAIR + "solve maximize a;", *flags)
    assert output.endswith(f"x = array1d(1..2, [2, 3]);\n{END}{COMPLETE}")
    assert output.count(END) == 1 or flags in (["-i"], ["-a"])


def test_a_partial_assignment_is_no_solution():
    output = flatzinc(PAIR + "constraint int_lt(b, a); solve minimize a;", "-s")
    assert output.startswith("=====UNSATISFIABLE=====\n%%%mzn-stat: ")
    assert "%%%mzn-stat: solutions=0\n" in output and output.endswith("%%%mzn-stat-end\n")


def test_nothing_is_claimed_beyond_the_values_that_were_tried(monkeypatch):
    monkeypatch.setenv("CUTOFF_MAX_DOMAIN_SIZE", "50")
    natural = "var int: x :: output_var; constraint int_le(0, x);"
    remainder = natural + "constraint int_mod(x, 100, {}); solve {};"
    assert flatzinc(remainder.format(77, "satisfy")) == "=====UNKNOWN=====\n"
    assert flatzinc(remainder.format(7, "maximize x")) == f"x = 7;\n{END}"
    assert flatzinc(remainder.format(7, "minimize x")) == f"x = 7;\n{END}{COMPLETE}"


@pytest.fixture
def minizinc(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache"))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    ours = cutoff("minizinc-config").stdout.strip()

    def run(model, *flags, solver=ours):
        (tmp_path / "model.mzn").write_text(model)
        command = ["minizinc", "--solver", solver, *map(str, flags), "model.mzn"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


@needs_driver
def test_the_driver_passes_its_flags_and_prints_the_models_output(minizinc):
    model = r"""
    var set of 1..4: bag; var int: worth = sum(i in bag)([3, 4, 5, 8][i]);
    constraint sum(i in bag)(i + 1) <= 7;
    solve maximize worth;
    output ["\(bag) is worth \(worth)\n"];"""
    done = minizinc(model, "-a", "-f", "-p", 1, "-r", 3, "-s", "-t", 100_000)
    assert f"{{1,4}} is worth 11\n{END}{COMPLETE}" in done.stdout, done.stderr
    assert "%%%mzn-stat: objectiveBound=11" in done.stdout


@needs_driver
def test_floats_are_refused_by_name(minizinc):
    done = minizinc("var 0.0..1.0: rate; solve maximize rate;")
    assert '"rate" is a float variable' in done.stderr and "=====ERROR=====" in done.stdout


# Each has the variables x[2..4], over 1..4, and d[2..4], over 0..1.
GLOBALS = [
    ("all_different", "all_different([x[2], x[3] + 1, 2 * x[4], 2])", "all_different_except_0(d)"),
    ("circuit", "circuit(x)"),
    ("circuit", "subcircuit(x)"),
    ("inverse", "inverse(x, [d[2] + 2, d[3] + 3, 4 - 2 * d[4]])"),
    (
        "cumulative",
        "cumulative([x[2], x[3], x[4]], [2, 1 + d[2], 2], [1, 2, d[3]], 2)",
        "cumulative([if d[i] = 1 then x[i] else <> endif | i in 2..4], [2, 2, 2], [1, 1, 1], 1)",
    ),
    (
        "no_overlap",
        "disjunctive([x[2], x[3], x[4]], [2, d[3], 1])",
        "disjunctive_strict([x[3], x[4], 1], [2, d[4], 1])",
    ),
    (
        "no_overlap",
        "diffn([x[2], x[3], 2], [x[4], 1, 1], [2, 2, 2], [1, 2, d[2]])",
        "diffn_nonstrict([x[2], x[4]], [1, 1], [2, d[3]], [1, 1])",
    ),
    (
        "table",
        "table([x[2], x[3], 1], [|1, 2, 1 | 2, 2, 0 | 4, 3, 1|])",
        "table([d[2] = 1, x[4] > 2], [|true, false | false, true|])",
    ),
    (
        "regular",
        "regular(x, 2, 3, [|1, 2, 0 | 0, 1, 2|], 1, {2})",
        "regular(d, 2, 0..1, array2d(1..2, 0..1, [1, 2, 1, 0]), 1, 1..2)",
        "regular_nfa([d[2] + 1, x[2]], 2, 2, [|{1, 2}, {} | {2}, {1}|], 1, {1})",
    ),
    (
        "lex",
        "lex_less([x[2], x[3]], [x[4], 2, 1])",
        "lex_lesseq([d[2] = 1, d[3] = 1, true], [d[4] = 1, x[2] > 1])",
    ),
    ("count", "bin_packing(3, x, array1d(2..4, [2, 1, 2]))", "global_cardinality(d, [1], [1], [2])"),
    ("distinct", "nvalue(x) = 2", "nvalue([x[2], d[2], d[3] + 1]) <= x[3]"),
    ("linear", "sliding_sum(2, 6, 3, array1d(x) ++ array1d(d))"),
    ("element", "x[x[2]] = if d[2] = 1 then x[3] elseif d[3] = 1 then 2 else x[4] div d[4] endif"),
]


@needs_driver
@pytest.mark.parametrize("case", GLOBALS, ids=lambda case: case[1].partition("(")[0][:20])
def test_each_global_becomes_ours_with_the_solutions_of_the_standard_library(minizinc, tmp_path, case):
    kind, *constraints = case
    model = 'include "globals.mzn"; array[2..4] of var 1..4: x; array[2..4] of var 0..1: d;'
    model += "".join(f"constraint {constraint};" for constraint in constraints)
    compiled = minizinc(model, "-c")
    assert compiled.returncode == 0, compiled.stderr
    text = (tmp_path / "model.fzn").read_text()
    assert f'"type":"{kind}"' in cutoff("convert", stdin=text).stdout
    found = flatzinc(text, "-a")

    minizinc(model, "-c", "-G", "std", solver="gecode")
    expected = subprocess.check_output(["fzn-gecode", "-a", tmp_path / "model.fzn"], text=True)
    assert solutions(found) == solutions(expected) and len(solutions(found)) > 1


# Arguments that MiniZinc allows, and that our own constraints would refuse as they stand.
AWKWARD = [
    "cumulative([a, b, 0], [2, 2, 1], [1, n, 1], c)",
    "cumulative([a, b], [n, n], [1, n], a * b)",
    "cumulative([a, b], [0, 0], [1, n], c)",
    "cumulative([a, b], [n, 1], [1, n], -1)",
    "cumulative([maybe, a, b], [2, 2, 1], [1, n, 1], c)",
    "cumulative([maybe, <>, a], [2, n, 1], [1, 3, 1], 1)",
    "cumulative([if i > 9 then maybe else <> endif | i in 1..2], [2, n], [1, 1], c)",
    "cumulative([2000000 * a, 2000000 * b], [2, n], [n, 1], 2)",
    "disjunctive([maybe, a, b], [2, c, 1])",
    "disjunctive([a, b, 0], [c, n, 1])",
    "diffn([a, b, 0], [0, n, 1], [c, 1, 2], [1, c, 1])",
    "diffn_k(array2d(1..2, 1..0, []), array2d(1..2, 1..0, []))",
    "all_different([2000000 * a + c, 2000000 * b, n])",
    "all_different_except([a, b, c, n], 1..1000000000)",
    "all_different_except([a, b, n], {7})",
    "table([], array2d(1..1, 1..0, []))",
    "circuit(array1d(0..2, [a, b, n]))",
    "inverse(array1d(-1..0, [a, b]), [n - 1, c])",
    "nvalue(c, [a, a, 1])",
]


@needs_driver
@pytest.mark.parametrize("constraint", AWKWARD)
def test_awkward_arguments_give_the_solutions_of_the_standard_library(minizinc, constraint):
    model = 'include "globals.mzn"; var -1..2: a; var -1..2: b; var -1..1: c; var 0..2: n;'
    model += f"{'var opt 0..1: maybe;' * ('maybe' in constraint)} constraint {constraint};"
    found, expected = minizinc(model, "-a"), minizinc(model, "-a", "-G", "std", solver="gecode")
    assert (found.returncode, expected.returncode) == (0, 0), found.stderr + expected.stderr
    assert solutions(found.stdout) == solutions(expected.stdout)


@needs_driver
def test_a_sliding_sum_can_be_negated(minizinc):
    model = 'include "globals.mzn"; array[1..3] of var 0..1: x; constraint not sliding_sum(0, 1, 2, x);'
    expected = "".join(f"x = {x};\n{END}" for x in ([0, 1, 1], [1, 1, 0], [1, 1, 1])) + COMPLETE
    assert solutions(minizinc(model, "-a").stdout) == solutions(expected)


@needs_driver
@pytest.mark.parametrize("start", ["var 0..5", "var opt 0..5"])
def test_a_peak_with_no_bounds_is_minimised_and_proved(minizinc, start):
    done = minizinc(f"""include "globals.mzn"; array[1..4] of {start}: s; var int: peak;
    constraint forall(i in 1..4)(occurs(s[i])) /\\ cumulative(s, [3, 3, 3, 3], [1, 2, 3, 2], peak);
    solve minimize peak;""")
    assert done.stdout.endswith(f"peak = 4;\n{END}{COMPLETE}"), done.stderr


@pytest.mark.parametrize(
    "constraint", ["fzn_cumulative([0], [x], [1], 1)", "cutoff_no_overlap([0, 5], [x, 1], 1)"]
)
def test_a_length_is_never_negative(constraint):
    output = flatzinc(f"var -2..1: x :: output_var; constraint {constraint}; solve satisfy;", "-a")
    assert solutions(output) == solutions(f"x = 0;\n{END}x = 1;\n{END}{COMPLETE}")


@needs_driver
def test_the_benchmark_checks_decisions_that_minizinc_does_not_print(minizinc, tmp_path):
    model = tmp_path / "hidden.mzn"
    model.write_text("""array[1..2] of var int: start = [let { var 0..9: s } in s | t in 1..2];
    var int: span; constraint start[1] + 3 <= start[2] /\\ start[2] + 2 = span; solve minimize span;""")
    figures = measure_ours(["--solver", cutoff("minizinc-config").stdout.strip()], [model], 600)
    assert figures["checked"] and "start_copy = [0, 3];" in figures["solution"]


def solutions(output):
    return {frozenset(solution.strip().splitlines()) for solution in output.split(END)}
