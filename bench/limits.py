"""Small inputs that invite a run past its limits: bounds that creep, a long soft window, a sparse workbook.

Each row runs the command in a fresh process, with a time limit of 1 s. The time is from its start to its
exit, and the peak memory includes the interpreter's own.
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from bench import command
from bench.instances import DATA

CASES = DATA.parent / "cases"
WARD = Path(__file__).parent.parent / "examples" / "ward.json"
SOLVED = ("overshoot-span.json", "overshoot-pair.json", "long-window.json.gz", "split-rooms-shortage.json")
ROWS: dict[str, list[str | Path]] = {
    **{name: ["solve", CASES / name, "--time-limit=1"] for name in SOLVED},
    "far-cells.xlsx": ["check", WARD, CASES / "far-cells.xlsx"],
}
RUNS = 5


def measure(arguments: list[str | Path]) -> tuple[float, int, str]:
    """The seconds, the peak memory in bytes, and the line with the verdict."""
    began = perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "cli", *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    lines = [line.strip() for line in child.stdout or () if not line.startswith("Finished")]
    _, _, usage = os.wait4(child.pid, 0)
    return perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), lines[-1]


def main() -> None:
    arguments = command.parser(__doc__).parse_args()
    command.require_data()
    command.print_header("Input", f"Time, median of {RUNS}", "Peak", "Verdict")
    for name in command.pick(ROWS, arguments.only):
        seconds, peaks, verdicts = zip(*(measure(ROWS[name]) for _ in range(RUNS)), strict=True)
        command.print_row(
            name, command.duration(median(seconds)), f"{max(peaks) / 1e6:,.0f} MB", verdicts[-1]
        )


if __name__ == "__main__":
    main()
