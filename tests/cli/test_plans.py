"""Costs, unmet rules, warnings, labels and workbooks on the command line."""

import json
import resource
import subprocess
import sys

from tests.cli.commands import cutoff
from tests.solver.views.examples import SCHOOL, WARD

PRICED = {
    "variables": {"a": [1, 2, 3], "b": [1, 2, 3]},
    "constraints": [
        "a != b",
        {"type": "linear", "variables": ["a"], "op": ">", "rhs": 4, "penalty": 7, "name": "late"},
    ],
    "minimize": "a + b",
}


def test_the_cost_and_what_makes_it_up():
    lines = cutoff("solve", "--pin=a=3", "--pin=b=1", "--node-limit=100", stdin=PRICED).stdout.splitlines()
    assert lines[3:6] == ["What costs most", "  14  late [#1]: 2 x 7", "   4  a + b"]
    assert lines[-2].startswith("solved: 2 of 2 variables assigned, at a cost of 18. No plan with this score")
    checked = cutoff("check", "-", '{"a": 1, "b": 2}', stdin=PRICED).stdout
    assert checked.endswith("for a score of 2, at a cost of 31.\n")


def test_a_change_penalty_keeps_the_start():
    flags = ["--node-limit=100", "--start-from", '{"a": 1, "b": 2}', "--change-penalty", 50, "--json"]
    assert json.loads(cutoff("solve", *flags, stdin=PRICED).stdout)["assignment"] == {"a": 1, "b": 2}


def test_the_verdict_says_what_is_uncovered():
    both = {"type": "count", "variables": ["ana_0", "ben_0"], "values": ["night"], "min": 2, "name": "nights"}
    for done in (
        cutoff("solve", stdin=WARD | {"constraints": [both]}),
        cutoff("check", "-", '{"ana_0": "night"}', stdin=WARD | {"constraints": [both]}),
    ):
        assert "; 1 duty is uncovered." in done.stdout and "nights [#0]: short by 1" in done.stdout


def test_warnings_go_to_standard_error():
    slip = {"variables": {"a": ["Ana", "Ben"]}, "constraints": ["a != 'Anna'"]}
    for done in (cutoff("solve", "--csv", stdin=slip), cutoff("check", "-", "{}", stdin=slip)):
        assert done.stderr.startswith("warning: standard input: /constraints/0: ") and done.exit_code == 0


def test_labels_are_printed_and_read_and_the_workbook_comes_back(tmp_path):
    book = tmp_path / "plan.xlsx"
    assert (
        "choir = Tue 10:00" in cutoff("solve", "--pin=choir=Tue 10:00", "--xlsx", book, stdin=SCHOOL).stdout
    )
    assert (
        json.loads(cutoff("solve", "--pinned", book, "--json", stdin=SCHOOL).stdout)["assignment"]["choir"]
        == 4
    )
    clash = cutoff("check", "-", '{"choir": 0, "maths_time": 0, "maths_room": 0}', stdin=SCHOOL)
    assert "(0 is Mon 09:00)" in clash.stdout
    refused = cutoff("solve", "--xlsx", tmp_path / "none" / "plan.xlsx", stdin=SCHOOL)
    assert (refused.exit_code, refused.stdout, "there is no folder" in refused.stderr) == (2, "", True)


def test_a_starting_file_of_which_nothing_fits_is_refused(tmp_path):
    (plan := tmp_path / "plan.json").write_text('{"ana_9": "day"}')
    refused = cutoff("solve", "--start-from", plan, stdin=WARD)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert 'nothing in this starting plan fits the instance: unknown variable "ana_9"' in refused.stderr
    assert "Dropped from the start" in cutoff("solve", "--start-from", plan.read_text(), stdin=WARD).stdout


def test_a_grid_saved_as_csv_is_checked(tmp_path):
    (plan := tmp_path / "plan.csv").write_text("Nurse,Sat 6,Sun 7\nAna,night,-\nBen,,day\n")
    assert "consistent: 4 of 4" in cutoff("check", "-", plan, stdin=WARD).stdout


def test_running_out_of_memory_while_reading_gets_a_message(tmp_path):
    rows = ",".join(f"[{n % 1000},{n // 1000},{n % 997}]" for n in range(800_000))
    variables = json.dumps({name: {"min": 0, "max": 999} for name in "abc"})
    table = f'{{"type": "table", "variables": ["a", "b", "c"], "allowed": [{rows}]}}'
    (path := tmp_path / "table.json").write_text(f'{{"variables": {variables}, "constraints": [{table}]}}')
    done = subprocess.run(
        [sys.executable, "-m", "cli", "solve", path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (250_000 * 1024,) * 2),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert done.stderr.endswith("there is not enough memory to read it; the limit is 244 MB (ulimit -v)\n")
