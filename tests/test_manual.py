"""The examples in the README and the manual do what the text says."""

import doctest
import json
import lzma
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from solver.model.instance import parse_instance
from solver.model.options import Options
from solver.model.result import Result
from solver.model.strategies import STRATEGIES

ROOT = Path(__file__).parents[1]
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
QUIET_CURL = 'curl() { command curl --silent --show-error --noproxy "*" --fail-with-body "$@"; }\n'
# Exit codes 3 to 5 are verdicts.
LENIENT_CUTOFF = f'cutoff() {{ "{sys.executable}" -m cli "$@" || [ $? -ge 3 ]; }}\n'


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


@pytest.fixture
def shell(server, tmp_path):
    """Runs commands as printed, in a folder with the files that they name."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "myciel4.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    queen = b'<instance format="XCSP3" type="CSP"><variables><var id="q">1</var></variables></instance>'
    (tmp_path / "queens.xml.lzma").write_bytes(lzma.compress(queen, lzma.FORMAT_ALONE))

    def run(commands):
        commands = commands.replace("http://127.0.0.1:8000", server.url).replace("wait=10", "wait=60")
        script = QUIET_CURL + LENIENT_CUTOFF + commands.replace(".venv/bin/cutoff", "cutoff")
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", script],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def is_within(shown, real):
    if isinstance(shown, dict):
        return all(is_within(value, real[key]) for key, value in shown.items())
    if isinstance(shown, list):
        return len(shown) == len(real) and all(map(is_within, shown, real))
    return shown == real


def test_the_readmes_curl_gives_the_reply_shown(shell):
    [command] = [block for block in blocks("README", "sh") if block.startswith("curl")]
    [shown] = blocks("README", "json")
    assert is_within(json.loads(shown), json.loads(shell(command)))


@pytest.mark.parametrize("page", ["http-api", "experiments"])
def test_requests(shell, page):
    script = "".join(blocks(page, "sh"))
    replies = [json.loads(line) for line in shell(script).splitlines()]
    assert len(replies) == script.count("curl '") > 0
    assert {reply.get("status", "finished") for reply in replies} == {"finished"}


@pytest.mark.parametrize("page", ["command-line", "file-formats", "modelling", "strategies", "views"])
def test_commands(shell, page):
    assert shell("".join(blocks(page, "sh")))


@pytest.mark.parametrize("session", blocks("command-line", "console"), ids=lambda session: session.split()[2])
def test_terminal_sessions(shell, session):
    command, shown = session.removeprefix("$ ").split("\n", 1)
    assert doctest.OutputChecker().check_output(shown, shell(command), doctest.ELLIPSIS)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_sessions(page):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page, None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert attempted and not failed


def test_reading_a_file_in_python(shell):
    [program] = blocks("file-formats", "python")
    assert shell(f"\"{sys.executable}\" - <<'END'\n{program}print(result.outcome)\nEND") == "solved\n"


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.json")), ids=lambda path: path.stem)
def test_the_example_files_are_valid(path):
    assert parse_instance(json.loads(path.read_text())).name


def test_the_modelling_page_quotes_the_examples():
    examples = [json.loads((ROOT / "examples" / f"{name}.json").read_text()) for name in ("school", "ward")]
    parts = [part for example in examples for part in example["variables"] + example["constraints"]]
    quoted = [part for block in blocks("modelling", "json") for part in json.loads(f"[{block}]")]
    assert quoted and all(part in parts for part in quoted)


def test_every_option_field_and_parameter_is_described():
    for name in [*Options.model_fields, *Result.model_fields]:
        assert f"`{name}`" in text("results")
    for model in STRATEGIES.values():
        for name in [model.model_fields["name"].default, *model.model_fields.keys() - {"name"}]:
            assert f"`{name}`" in text("strategies")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
