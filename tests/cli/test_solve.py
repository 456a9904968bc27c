import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from solver import solve
from solver.generators import generate
from tests.cli.commands import cutoff

ROOT = Path(__file__).parents[2]
ROOMS = {
    "variables": {"Zoë": ["Hall", "3"], "a=b": [1, 2, 3]},
    "constraints": ["Zoë != 'Hall' or var('a=b') == 2"],
}
PIGEONS = {
    "variables": [{"name": name, "domain": [1, 2], "weight": 1 + (name != "c")} for name in "abc"],
    "constraints": [{"type": "all_different", "variables": ["a", "b", "c"], "name": "one [each]"}],
}
QUEENS = generate("queens", queens=8)


def result_of(*arguments, stdin):
    return json.loads(cutoff("solve", "--json", *arguments, stdin=stdin).stdout)


@pytest.mark.parametrize(
    ("instance", "flags", "code", "verdict"),
    [
        (ROOMS, [], 0, "solved: 2 of 2 variables assigned."),
        (ROOMS, ["--all"], 0, "solved: 4 solutions in all."),
        (ROOMS, ["--max-solutions", 2], 0, "solved: 2 solutions found; there may be more."),
        (QUEENS, ["--strategy", "complete", "--node-limit", 1, "--no-extend"], 3, "partial: "),
        (PIGEONS, [], 4, "infeasible: no complete assignment exists. 2 of 3 variables assigned"),
    ],
)
def test_exit_codes_and_plain_output(instance, flags, code, verdict):
    done = cutoff("solve", *flags, stdin=instance)
    assert (done.exit_code, done.stderr) == (code, "")
    assert done.stdout.splitlines()[-2].startswith(verdict)
    assert "\x1b" not in done.stdout


def test_the_report_says_why_the_rest_was_left_out():
    report = cutoff("solve", "--pin", "a=2", "--pin", "b=1", stdin=PIGEONS).stdout
    assert report.startswith("a = 2\nb = 1\n\nLeft out (1)\n  c")
    assert "    not 1: one [each] [#0], with b = 1\n    not 2: one [each] [#0], with a = 2\n" in report


def test_every_option_reaches_the_solver():
    options = {
        "strategy": "LAN:limit=3",
        "time_limit": "30",
        "node_limit": 500,
        "seed": 7,
        "variable_order": "random",
        "value_order": "random",
        "propagation": "forward",
        "max_solutions": 2,
    }
    flags = [word for key, value in options.items() for word in ("--" + key.replace("_", "-"), value)]
    found, expected = result_of(*flags, "--no-extend", stdin=QUEENS), solve(QUEENS, extend=False, **options)
    assert (found["assignment"], found["stats"]["nodes"]) == (expected.assignment, expected.stats.nodes)


def test_pins_take_the_type_of_their_domain():
    assert result_of("--pin", "Zoë=3", "--pin", "a=b=3", stdin=ROOMS)["assignment"] == {"Zoë": "3", "a=b": 3}


def test_a_spreadsheet_comes_back_as_pins_or_as_a_start(tmp_path):
    (plan := tmp_path / "plan.csv").write_bytes(
        cutoff("solve", "--csv", "--pin", "a=b=3", stdin=ROOMS).stdout_bytes
    )
    assert result_of("--pinned", plan, stdin=ROOMS)["assignment"] == {"Zoë": "3", "a=b": 3}
    repaired = result_of("--start-from", plan, stdin=ROOMS)
    assert (repaired["assignment"], repaired["changed"]) == ({"Zoë": "3", "a=b": 3}, [])


def test_a_spare_xcsp3_cell_can_be_pinned_to_any_declared_value():
    xml = """<instance><variables><array id="x" size="[2]"> 0..2 </array></variables>
             <constraints><intension> eq(x[0],1) </intension></constraints></instance>"""
    assert result_of("--pin", "x[1]=2", stdin=xml)["assignment"] == {"x[0]": 1, "x[1]": 2}
    assert result_of("--pin", "x[0]=1", "--all", stdin=xml)["solution_count"] == 1


def test_a_job_body_brings_its_options_and_flags_win():
    body = {"instance": ROOMS, "max_solutions": 3}
    assert result_of(stdin=body)["solution_count"] == 3
    assert result_of("--all", stdin=body)["solution_count"] == 4


def test_competition_lines():
    xml = """<instance><variables><array id="x" size="[2]"> 0..%d </array></variables>
             <constraints><ordered><list>x[]</list><operator>lt</operator></ordered></constraints></instance>"""
    assert cutoff("solve", "--competition", stdin=xml % 1).stdout.splitlines() == [
        "s SATISFIABLE",
        'v <instantiation type="solution">',
        "v   <list> x[0] x[1] </list>",
        "v   <values> 0 1 </values>",
        "v </instantiation>",
    ]
    assert cutoff("solve", "--competition", stdin=xml % 0).stdout.startswith("s UNSATISFIABLE\n")


def test_the_competition_ends_at_the_verdict_and_not_at_the_best_partial_assignment():
    overfull = generate("colouring", vertices=150, edges=5000, colours=5)
    reply = cutoff("solve", "--competition", "--time-limit", 86_400, stdin=overfull)
    assert (reply.exit_code, reply.stdout.splitlines()[0]) == (4, "s UNSATISFIABLE")


@pytest.mark.parametrize(
    ("flags", "instance", "message"),
    [
        (["--strategy", "lam"], ROOMS, '--strategy: unknown strategy "lam"; did you mean "lan"?'),
        (["--strategy", '{"name": "lan", "limit": 0}'], ROOMS, "--strategy limit: must be at least 1"),
        (["--strategy", "{'name': 'lan'}"], ROOMS, "--strategy: line 1, column 2: "),
        (["--pin", "a=7"], PIGEONS, "error: pin a: 7 is not in the domain"),
        (["--time-limit", "soon"], ROOMS, "--time-limit: "),
        (["--pin", "Zoe=3"], ROOMS, 'did you mean "Zoë"'),
        (["--pin", "Zoë"], ROOMS, "NAME=VALUE"),
        (["--pin", "a=1", "--pin", "a=2"], PIGEONS, "pinned to both"),
        (["--json", "--csv"], ROOMS, "choose one"),
        (["--all", "--max-solutions", 2], ROOMS, "choose one"),
        (["--pinned", "-"], ROOMS, "only one file"),
        ([], {"instance": ROOMS, "sede": 1}, 'standard input: /sede: unknown key "sede"'),
        ([], {"variables": {"x": [1]}, "constraints": ["y > 0"]}, "standard input: /constraints/0: "),
    ],
)
def test_bad_input(flags, instance, message):
    done = cutoff("solve", *flags, stdin=instance)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_the_report_is_not_taken_for_a_plan(tmp_path):
    (plan := tmp_path / "plan.txt").write_bytes(cutoff("solve", stdin=PIGEONS).stdout_bytes)
    assert "save a plan with --csv or --json" in cutoff("solve", "--start-from", plan, stdin=PIGEONS).stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gets_one_line():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [sys.executable, "-m", "cli", "schema"], cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2
    assert done.stderr == "error: cannot write to standard output: No space left on device\n"


def test_names_cannot_steer_the_terminal():
    assert cutoff("solve", stdin={"variables": {"a\x1b[2J\nb": [1]}}).stdout.startswith("a\\x1b[2J\\nb = 1\n")


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    (path := tmp_path / "queens.json").write_text(json.dumps(generate("queens", queens=25)))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "cli", "solve", path, "--json", "--all", "--time-limit", "120"]
    environment = {"PATH": os.environ["PATH"], "TERM": "xterm"}
    with subprocess.Popen(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=terminal
    ) as child:
        os.close(terminal)
        try:
            shown = b""
            while b"best 25 of 25" not in shown:
                shown += os.read(screen, 4096)
            child.send_signal(signal.SIGINT)
            result = json.loads(child.communicate(timeout=60)[0])
        finally:
            child.kill()
            os.close(screen)
    assert (child.returncode, result["stop_reason"], result["assigned"]) == (0, "cancelled", 25)


@pytest.mark.parametrize(
    ("case", "words"),
    [("gap", "no gaps [#1]: over by 1"), ("circuit", "[#0]: what is placed forms no single loop")],
)
def test_it_says_how_a_blank_hides_a_broken_rule(case, words):
    assert words in cutoff("solve", ROOT / f"tests/solver/cases/blank-hides-{case}.json").stdout


def test_a_gain_less_its_penalties_is_not_called_a_negative_cost():
    data = {"variables": {"a": [39]}, "constraints": [{"expr": "a < 9", "penalty": 9}], "maximize": "a"}
    assert "with a net gain of 30." in cutoff("solve", stdin=data).stdout
