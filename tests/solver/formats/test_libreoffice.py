"""Workbooks that a real spreadsheet program has opened, recalculated and saved."""

import io
import os
import shutil
import subprocess

import pytest
from openpyxl import load_workbook

from solver.formats.assignments import read_assignment
from solver.formats.workbook.writing import write_workbook
from solver.model.instance import parse_instance
from tests.solver.formats.awkward import awkward_plan
from tests.solver.formats.books import opened, rewritten, roster, saved
from tests.solver.views.examples import SCHOOL

pytestmark = pytest.mark.skipif(
    not shutil.which("soffice") and not os.environ.get("CUTOFF_TEST_LIBREOFFICE"),
    reason="LibreOffice is absent: apt install libreoffice-calc",
)

AWKWARD = {f"awkward-{seed}": awkward_plan(seed) for seed in range(30)}
WEEK = {"maths_time": 0, "maths_room": 1, "choir": 3}
WARD, PLAN = roster(
    {"Ana": "E e a*", "Ben": "ab off late"},
    shifts=("off", "E", "e", "a*", "ab", "late"),
    totals={"Hours": {"E": 8, "e": 4, "a*": 1, "late": 10}},
)
EDITED = PLAN | {"Ana_0": "e", "Ben_0": "late", "Ben_1": "late", "Ben_2": "late"}


def without_saved_totals(content):
    """LibreOffice trusts the values that another program saved with its formulas."""
    return rewritten(content, {r"</f><v>[^<]*</v>": "</f>"})


def converted(folder, files, form):
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in files)], cwd=folder, check=True, timeout=600)
    return {name: (folder / "out" / f"{name}.{form}").read_bytes() for name in files}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("libreoffice")


@pytest.fixture(scope="module")
def resaved(folder):
    book = opened(WARD, PLAN)
    sheet = book["Ward"]
    sheet["B3"], sheet["B4"], sheet["D4"] = "e", "Late ", "=B4"
    sheet["D4"].number_format = "General"
    sheet.merge_cells("B4:C4")
    files = {name: without_saved_totals(write_workbook(*pair)) for name, pair in AWKWARD.items()}
    files |= {"school": write_workbook(parse_instance(SCHOOL), WEEK), "edited": saved(book)}
    return converted(folder, files, "xlsx")


def figures(content):
    sheet = load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    return {
        cell.coordinate: cell.value
        for row in sheet
        for cell in row
        if cell.data_type in "ne" and cell.value is not None
    }


def test_an_unedited_workbook_reads_back_unchanged(resaved):
    for name, (instance, assignment) in (AWKWARD | {"school": (parse_instance(SCHOOL), WEEK)}).items():
        assert read_assignment(resaved[name], instance) == assignment, name


def test_the_formulas_give_the_totals_that_were_exported(resaved):
    for name, pair in AWKWARD.items():
        assert figures(resaved[name]) == figures(write_workbook(*pair)), name


def test_edits_are_read_and_the_totals_follow_them(resaved):
    assert read_assignment(resaved["edited"], parse_instance(WARD)) == EDITED
    rows = list(load_workbook(io.BytesIO(resaved["edited"]), data_only=True)["Ward"].values)
    assert rows[1][4:] == ("E", "e", "a*", "ab", "late", "Total", "Hours")
    assert rows[2][4:] == (0, 2, 1, 0, 0, 3, 9)
    assert rows[3][4:] == (0, 0, 0, 0, 2, 2, 20)  # A spreadsheet counts a merged range once.


def test_a_grid_saved_as_csv_is_read(folder):
    plans = {"ward": (parse_instance(WARD), PLAN), "week": (parse_instance(SCHOOL), WEEK)}
    texts = converted(folder, {name: write_workbook(*pair) for name, pair in plans.items()}, "csv")
    for name, (instance, assignment) in plans.items():
        assert read_assignment(texts[name], instance) == assignment
