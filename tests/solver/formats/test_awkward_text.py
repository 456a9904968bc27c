"""Whatever an instance's words are, its workbook is valid and reads back."""

import io
import random
import zipfile

import pytest
from lxml import etree

from solver.formats.assignments import read_assignment
from solver.formats.cells import CellReader
from solver.formats.plan_sheets import read_sheets
from solver.formats.sheets.xlsx import read_xlsx
from solver.formats.spreadsheet import assignment_csv
from solver.formats.workbook.writing import write_workbook
from solver.model.result import Result
from solver.views.naming import Naming
from tests.solver.formats.awkward import awkward_plan


@pytest.mark.filterwarnings("error")  # XlsxWriter only warns of what it leaves out.
@pytest.mark.parametrize("first", range(0, 200, 50))
def test_any_unedited_workbook_is_valid_and_reads_back_unchanged(first):
    for seed in range(first, first + 50):
        instance, assignment = awkward_plan(seed)
        content = write_workbook(instance, assignment)
        archive = zipfile.ZipFile(io.BytesIO(content))
        for part in archive.namelist():
            etree.fromstring(archive.read(part))
        assert read_assignment(content, instance) == assignment, seed


def test_any_unedited_csv_file_reads_back_unchanged():
    for seed in range(100):
        instance, assignment = awkward_plan(seed)
        result = Result.model_construct(assignment=assignment, unassigned=[])
        assert read_assignment(assignment_csv(instance, result), instance) == assignment, seed


def is_legible(instance, variable):
    """Whether its values can be seen and told apart, and no other entry could take its place."""
    texts = [Naming.of(instance).value(variable.name, value) for value in variable.values]
    is_plain = all(
        0 < len(text.strip()) < 1000 and text.isprintable() and not text.endswith("(continued)")
        for text in texts
    )
    return is_plain and len(set(texts)) == len(texts) and not any(view.each for view in instance.views or ())


def test_a_change_on_any_one_sheet_is_read():
    changed = 0
    for seed in range(150):
        instance, old = awkward_plan(seed)
        variable = instance.variables[seed % 4]
        if not is_legible(instance, variable):
            continue
        others = [value for value in variable.values if value != old.get(variable.name)]
        new = old | {variable.name: random.Random(seed).choice(others)}
        before, after = (read_xlsx(write_workbook(instance, plan)) for plan in (old, new))
        for sheet in range(2 if instance.views else 1):
            sheets = [*before[:sheet], after[sheet], *before[sheet + 1 :]]
            assert read_sheets(sheets, CellReader(instance)) == new, seed
            changed += 1
    assert changed > 50
