"""Cells are read as a person sees them."""

import datetime
import io

import pytest
import xlsxwriter
from openpyxl.utils.datetime import MAC_EPOCH

from solver.formats.sheets.xlsx import read_xlsx
from solver.model.errors import InputError
from tests.solver.formats.books import rewritten, saved, typed

STRICT = {
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main": "http://purl.oclc.org/ooxml/spreadsheetml/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships": (
        "http://purl.oclc.org/ooxml/officeDocument/relationships"
    ),
}


def cells(content):
    return [dict(row.cells) for row in read_xlsx(content)[0]]


def with_cell(xml):
    return rewritten(saved(typed([12345])), {'<c r="A1" t="n"><v>12345</v></c>': xml})


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.3333333, "h:mm", "08:00:00"),
        (0.99999999, "h:mm", "00:00:00"),
        (46447.3333333, "yyyy-mm-dd hh:mm", "2027-03-01T08:00:00"),
        (46447.99999999, "d-mmm", "2027-03-02"),
        (1.3333333, "[h]:mm", "32:00:00"),
        (3.000000000000001, "General", "3"),
        (2.99999999999999, "0.00", "3"),
        (0.1 + 0.2 - 0.3, "General", "0"),
        (0.1 + 0.7, "General", "0.8"),
        (3.001, "0", "3.001"),
        (123456789012345, "General", "123456789012345"),
        (8, '0 "hours"', "8"),
        (1e20, "d-mmm", "100000000000000000000"),
    ],
)
def test_numbers_lose_the_noise_of_binary_fractions(value, number_format, text):
    book = typed([value])
    book.active["A1"].number_format = number_format
    assert cells(saved(book)) == [{0: text}]


def test_dates_may_count_from_1904():
    book = typed([datetime.date(2027, 3, 1)])
    book.epoch = MAC_EPOCH
    assert cells(saved(book)) == [{0: "2027-03-01"}]


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        ('<c t="d"><v>2027-03-01</v></c>', "2027-03-01"),
        ('<c t="d"><v>07:59:59.99999999999712</v></c>', "08:00:00"),
        ('<c t="d"><v>PT32H</v></c>', "32:00:00"),
        ('<c t="inlineStr"><is><t>_x005F_x0041_ _x0041_ _xD83C__xDFE5_</t></is></c>', "_x0041_ A 🏥"),
        (
            '<c t="inlineStr"><is><r><t>山</t></r><r><t>田</t></r><rPh><t>ヤマダ</t></rPh></is></c>',
            "山田",
        ),
        ('<c t="str"><f>B1</f><v>late</v></c>', "late"),
        ('<c t="str"><f>""</f><v></v></c><c r="A1" t="b"><v>1</v></c>', "True"),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
    ],
)
def test_each_kind_of_cell_is_read_in_a_strict_file_too(xml, text):
    for content in (with_cell(xml), rewritten(with_cell(xml), STRICT)):
        assert read_xlsx(content)[0][0].read(0) == text


def test_a_formula_with_no_saved_value_cannot_be_read():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:  # It saves 0 for a value that it does not know.
        book.add_worksheet("Sheet").write_row(0, 0, [7, "=A1"])
    for content in (saved(typed([7, "=A1"])), file.getvalue()):
        [[row]] = read_xlsx(content)
        assert row.read(0) == "7"
        with pytest.raises(
            InputError, match='sheet "Sheet", row 1, column B: this formula has no saved value'
        ):
            row.read(1)


def test_a_merged_range_repeats_its_first_cell_unless_it_is_a_caption():
    book = typed(["March"], ["Ana", "L", None, None], ["Ben", None, None, "N"], ["Cy", "E", "E", "E"])
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("B2:C3")
    assert cells(saved(book))[:3] == [
        {0: "March"},
        {0: "Ana", 1: "L", 2: "L"},
        {0: "Ben", 1: "L", 2: "L", 3: "N"},
    ]


def test_only_cells_that_hold_something_are_kept():
    book = typed(["a", "b"])
    for row in range(1, 500):
        book.active.cell(row, 16_384).number_format = "0.00"
    book.active["A1048576"] = "far"
    everything = '</sheetData><mergeCells><mergeCell ref="B1:XFD1048576"/></mergeCells>'
    assert cells(rewritten(saved(book), {"</sheetData>": everything})) == [
        {0: "a", 1: "b"},
        {0: "far", 1: "b"},
    ]


def test_merging_cannot_multiply_the_work_without_limit():
    book = typed(range(1100), *([n] for n in range(1100)))
    everything = '</sheetData><mergeCells><mergeCell ref="B1:XFD1048576"/></mergeCells>'
    with pytest.raises(InputError, match="cells are merged"):
        read_xlsx(rewritten(saved(book), {"</sheetData>": everything}))
