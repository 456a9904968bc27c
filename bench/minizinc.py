"""85 instances of the MiniZinc Challenge through the real driver, beside Gecode and the published answers.

MODELS is a checkout of github.com/MiniZinc/mzn-challenge. Each solver has one core, and the time includes
flattening. Gecode follows the models' search annotations; its runs are kept in bench/out/, and always reused.
It also checks our last solution against the model itself. Exits with 1 if a target is missed, or if a
solution is wrong or could not be checked.
"""

import json
import re
import subprocess
import sys
import tempfile
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any

from bench import command, resuming
from bench.instances import DATA
from bench.resuming import Figures

SHARE_AS_GOOD, SHARE_OPTIMAL, MANY_ENTRANTS = 0.8, 0.9, 15
OUTPUT = ["--output-mode", "dzn", "--output-objective"]
# Debian's Gecode library is older than its MiniZinc, and some of its globals no longer compile.
GECODES = (["--solver", "gecode"], ["--solver", "gecode", "-G", "std"])
# A declaration such as `array[Tasks] of var int: start = [let { var 0..9: s } in s | t in Tasks]`.
DECISIONS_IN_A_DEFINITION = re.compile(
    r"(?:^|;)\s*(array\s*\[[^;]*?\]\s*of\s+)?var\b[^;=]*:\s*(\w+)\s*=[^;]*\blet\s*\{[^}]*\bvar\b"
)


def minizinc(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["minizinc", *map(str, arguments)], capture_output=True, text=True, check=False)


def measure(solver: list[str], files: list[Path], seconds: float) -> Figures:
    start = perf_counter()
    done = minizinc(*solver, *OUTPUT, "--time-limit", round(1000 * seconds), *files)
    *solutions, ending = done.stdout.split("----------\n")
    solution = solutions[-1] if solutions else None
    objective = re.search(r"^_objective = (-?\d+);", solution or "", re.MULTILINE)
    has_failed = solution is None and (done.returncode != 0 or "=====ERROR=====" in ending)
    return {
        "status": "SAT"
        if solutions
        else "UNSAT"
        if "=UNSATISFIABLE=" in ending
        else "ERROR"
        if has_failed
        else "UNKNOWN",
        "objective": int(objective[1]) if objective else None,
        "proved": "==========" in ending,
        "solution": solution,
        "error": done.stderr[-2000:] if has_failed else None,
        "seconds": perf_counter() - start,
    }


def measure_gecode(files: list[Path], seconds: float) -> Figures:
    for solver in GECODES:
        if (figures := measure(solver, files, seconds))["status"] != "ERROR":
            break
    return figures


def copies_of_hidden_decisions(model: str) -> str:
    """MiniZinc prints no variable that has a definition, but it prints a copy that is constrained to it."""
    items = []
    for is_array, name in DECISIONS_IN_A_DEFINITION.findall(re.sub("%.*", "", model)):
        cells = f"array1d({name})" if is_array else f"[{name}]"
        items.append(
            f"array[1..length({cells})] of var int: {name}_copy; constraint {name}_copy = {cells};\n"
        )
    return "".join(items)


def measure_ours(solver: list[str], files: list[Path], seconds: float) -> Figures:
    """`files` begin with the model. Gecode is given every decision, so it has only to check them."""
    with tempfile.TemporaryDirectory() as folder:
        copies, values = Path(folder, "copies.mzn"), Path(folder, "values.dzn")
        copies.write_text(copies_of_hidden_decisions(files[0].read_text(errors="replace")))
        figures = measure(solver, [*files, copies], seconds)
        if figures["solution"] is not None:
            values.write_text(re.sub(r"^_objective = .*", "", figures["solution"], flags=re.MULTILINE))
            check = measure_gecode([*files, copies, values], 60)
            figures["checked"] = check["status"] == "SAT" and check["objective"] == figures["objective"]
    return figures


def rank(found: Figures, sign: int) -> float:
    """Lower is better."""
    return sign * (found["objective"] or 0) if found["status"] in ("SAT", "UNSAT") else inf


def is_wrong(found: Figures, known: dict[str, Any], sign: int) -> bool:
    if found.get("checked") is False or {found["status"], known["status"]} == {"SAT", "UNSAT"}:
        return True
    if found["objective"] is None or known["best_known"] is None:
        return False
    excess = sign * (found["objective"] - known["best_known"])
    return bool((excess > 0 and found["proved"]) or (excess < 0 and known["entrants_that_proved_it"]))


def cell(found: Figures) -> str:
    return (
        str(found["status"])
        if found["objective"] is None
        else f"{found['objective']:,}{'*' * found['proved']}"
    )


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("models", type=Path, metavar="MODELS", help="the folder that holds 2013/ to 2016/")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run (10)")
    parser.add_argument("--peer-only", action="store_true", help="run Gecode alone")
    parser.add_argument("--skip-peer", action="store_true", help="do not compare with Gecode")
    resuming.add_options(parser)
    arguments = parser.parse_args()
    command.require_data()
    answers, seconds = json.loads((DATA / "minizinc-answers.json").read_text()), arguments.time_limit
    names = command.pick(answers, arguments.only)
    if absent := [name for name in names if not (arguments.models / name).exists()]:
        sys.exit(f"{arguments.models} has no {absent[0]}; give a checkout of MiniZinc/mzn-challenge")
    configuration = subprocess.check_output([sys.executable, "-m", "cli", "minizinc-config"], text=True)
    cutoff = ["--solver", configuration.strip()]
    nothing: Figures = {"status": "", "objective": None, "proved": False, "seconds": 0}

    def both(name: str) -> tuple[Figures, Figures]:
        files = [arguments.models / answers[name]["model"], arguments.models / name]
        ours = peer = nothing
        if not arguments.skip_peer:
            peer = resuming.kept(f"gecode-{seconds:g}s", name, lambda: measure_gecode(files, seconds), True)
        if not arguments.peer_only:
            ours = resuming.kept(
                f"minizinc-{seconds:g}s", name, lambda: measure_ours(cutoff, files, seconds), arguments.resume
            )
        return ours, peer

    command.print_header("Instance", "Published", "Ours", "Time", "Gecode", "As good", "Right")
    wrong, as_good, optimal = [], [], []
    for name, (ours, peer) in resuming.in_order(both, names, arguments.jobs):
        known = answers[name]
        sign, best = -1 if known["kind"] == "MAX" else 1, known["best_known"]
        wrong.append(ours["status"] == "ERROR" or is_wrong(ours, known, sign))
        as_good.append(rank(ours, sign) <= rank(peer, sign))
        if known["entrants_that_proved_it"] >= MANY_ENTRANTS:
            optimal.append(ours["objective"] == best)
        published = (
            known["status"] if best is None else f"{best:,}{'*' * bool(known['entrants_that_proved_it'])}"
        )
        verdicts = command.verdict(as_good[-1]), command.verdict(not wrong[-1])
        command.print_row(
            name[5:-4], published, cell(ours), command.duration(ours["seconds"]), cell(peer), *verdicts
        )
    if arguments.peer_only:
        return
    print(f"\n* proved optimal. {sum(wrong)} wrong, unchecked or failed.")
    if not arguments.skip_peer:
        print(f"At least as good as Gecode on {sum(as_good)} of {len(names)}.")
    print(
        f"The optimum on {sum(optimal)} of the {len(optimal)} that {MANY_ENTRANTS} or more entrants proved."
    )
    is_met = sum(as_good) >= SHARE_AS_GOOD * len(names) and sum(optimal) >= SHARE_OPTIMAL * len(optimal)
    sys.exit(0 if is_met and not any(wrong) else 1)


if __name__ == "__main__":
    main()
