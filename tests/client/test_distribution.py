"""The examples and the manual run, and the distribution works with nothing else installed."""

import re
import runpy
import shutil
import subprocess
import sys
import venv
import zipfile
from importlib import metadata
from pathlib import Path

import openpyxl
import pytest
from packaging.requirements import Requirement

import cutoff

CLIENT = Path(__file__).parents[2] / "client"
MANUAL = CLIENT.parent / "docs" / "python-client.md"


def programs(page):
    return "".join(re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M))


@pytest.fixture
def brief_jobs(server, client, monkeypatch, tmp_path):
    """`cutoff.Client()` finds the tests' service, and its jobs end by their steps and not by the clock."""
    submit = cutoff.Client.submit
    budget = {"time_limit": 600, "node_limit": 60_000}
    monkeypatch.setattr(
        cutoff.Client, "submit", lambda self, model, **given: submit(self, model, **given | budget)
    )
    monkeypatch.setenv("CUTOFF_URL", server.url)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("example", "words"), [("school", {"Okafor", "08:30"}), ("ward", {"Björn", "Mon 1"})]
)
def test_the_examples_go_from_a_spreadsheet_to_a_workbook(brief_jobs, monkeypatch, example, words):
    script = CLIENT / "examples" / f"{example}.py"
    monkeypatch.setattr(sys, "argv", [script, script.with_suffix(".csv"), "plan.xlsx"])
    names = runpy.run_path(script)
    result = names["result"]
    assert (result.outcome, result.warnings) == ("solved", [])
    assert words <= {
        cell for sheet in openpyxl.load_workbook("plan.xlsx") for row in sheet.values for cell in row
    }
    check = names["model"].check("plan.xlsx")
    assert (check.consistent, check.score, check.cost) == (True, result.score, result.cost)


def test_the_manuals_programs_run(brief_jobs, capsys):
    exec(programs(MANUAL), {})
    assert capsys.readouterr().out.startswith("Aula 5\n")
    assert Path("plan.xlsx").exists()


def test_the_manual_names_all_that_is_public():
    assert [
        name for name in cutoff.__all__ if not re.search(rf"[`.]{name}\b", MANUAL.read_text("utf-8"))
    ] == []


def link_requirements(distribution, site):
    """Takes what it requires from this environment, so that the test needs no network."""
    for requirement in map(Requirement, distribution.requires or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            found = metadata.distribution(requirement.name)
            assert found.version in requirement.specifier
            for top in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
                if not (site / top).exists():
                    (site / top).symlink_to(found.locate_file(top))
            link_requirements(found, site)


ALONE = """
import importlib.util, sys
assert not any(map(importlib.util.find_spec, ["solver", "api", "store", "pydantic"]))
try:
    model.solve()
except ModuleNotFoundError as error:
    print(error)
"""


def test_the_wheel_works_alone_in_a_new_environment(server, tmp_path):
    source = shutil.copytree(
        CLIENT, tmp_path / "source", ignore=shutil.ignore_patterns("*.egg-info", "build")
    )
    build = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, tmp_path], cwd=source, capture_output=True, check=True)
    venv.create(tmp_path / "venv", symlinks=True)
    [site] = tmp_path.glob("venv/lib/*/site-packages")
    [wheel] = tmp_path.glob("cutoff_client-*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as files:
        files.extractall(site)
    assert sorted(path.name.partition("-")[0] for path in site.iterdir()) == ["cutoff", "cutoff_client"]
    assert (site / "cutoff" / "py.typed").exists()
    link_requirements(metadata.Distribution.at(next(site.glob("*.dist-info"))), site)

    program = programs(CLIENT / "README.md").replace("http://127.0.0.1:8000", server.url) + ALONE
    python = [tmp_path / "venv" / "bin" / "python", "-I", "-c", program]
    done = subprocess.run(python, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("10 9\nThe solver (the cutoff-csp distribution) is not installed here.")
