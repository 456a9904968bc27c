import datetime
import io
import json
import random
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from solver.formats.assignments import read_assignment
from solver.formats.workbook.writing import write_workbook
from solver.model.errors import InputError
from solver.model.instance import parse_instance
from tests.solver.formats.books import edited, opened, read, roster, typed
from tests.solver.views.examples import SCHOOL, WARD

WEEK = {"maths_time": 0, "maths_room": 1, "choir": 3}
WEEKEND = {"ana_0": "night", "ana_1": "day", "ben_0": "off"}
MATHS = "Maths · Okafor · Lab 1"
ROSTER = "By nurse and day"


def test_the_list_has_a_row_for_each_lesson():
    book = opened(SCHOOL, WEEK)
    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["By class", "By teacher", "By room", "List", "Summary"]
    assert list(book["List"].values) == [
        ("name", "subject", "class", "teacher", "duration", "day", "period", "room", "status"),
        ("maths", "Maths", "9A", "Okafor", None, "Mon", "09:00", "Lab 1", "assigned"),
        ("choir", "Choir", "9A, 9B", "Lind", 2, "Tue", "09:00", "Hall", "assigned"),
    ]


def test_text_stays_text():
    awkward = {"=SUM(A1)": "007", "08:00": "=1+1", " padded ": "a\rb", "big": 10**15, "数学": -3}
    given = {"variables": {name: [value] for name, value in awkward.items()} | {"left out": [1]}}
    sheet = opened(given, awkward)["List"]
    assert [(cell.value, cell.data_type, cell.number_format) for cell in sheet[2][:2]] == [
        ("=SUM(A1)", "s", "@"),
        ("007", "s", "@"),
    ]
    instance = parse_instance(given)
    assert read_assignment(write_workbook(instance, awkward), instance) == awkward


@pytest.mark.parametrize(
    ("cells", "changes"),
    [
        ({}, {}),
        ({"By class!B3": None, "By class!C5": MATHS}, {"maths_time": 5}),
        ({"By class!B3": "maths, hall"}, {"maths_room": 0}),
        ({"By class!B3": None, "By class!B4": "Maths"}, {"maths_time": 1}),
        ({"By class!B3": None}, {"maths_time": None, "maths_room": None}),
        ({"By room!B9": None, "By room!B4": "Maths · 9A · Okafor"}, {"maths_time": 1, "maths_room": 0}),
        ({"By class!C3": MATHS, "By class!B3": "Choir · Lind · Hall"}, {"maths_time": 3, "choir": 0}),
        ({"List!G2": datetime.time(11), "By class!B3": "Maths · Hall"}, {"maths_time": 2, "maths_room": 0}),
        ({"List!F3": None, "List!G3": None}, {"choir": None}),
    ],
)
def test_a_week_is_edited_in_any_grid_or_in_the_list(cells, changes):
    assert edited(SCHOOL, WEEK, cells) == {k: v for k, v in (WEEK | changes).items() if v is not None}


def test_a_lesson_that_was_left_out_can_be_typed_in():
    assert edited(SCHOOL, {"choir": 3}, {"By class!B3": "Maths, Lab 1"}) == WEEK


def test_a_roster_is_edited_cell_by_cell():
    cells = {f"{ROSTER}!B3": None, f"{ROSTER}!C3": "?", f"{ROSTER}!B4": "Night ", f"{ROSTER}!C4": "day"}
    assert edited(WARD, WEEKEND, cells) == {"ana_0": "off", "ben_0": "night", "ben_1": "day"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"By class!B5": MATHS}, 'sheet "By class", row 5, column B: "Maths .* is nothing that can go here'),
        ({"By class!B3": "Maths · Gym"}, "row 3, column B"),
        (
            {"List!F2": "Tue", "By class!B3": None, "By class!B4": MATHS},
            '"Tue 09:00" in sheet "List", row 2, but',
        ),
        ({"List!F2": "Fri"}, 'row 2: the day is "Fri"; use one of "Mon", "Tue"'),
        ({"By class!A1": "Our class"}, "the title above this grid was changed"),
        ({"By class!B2": "Monday"}, 'has lost the heading "Mon"'),
    ],
)
def test_an_edit_that_cannot_be_followed_is_named(cells, message):
    with pytest.raises(InputError, match=message):
        edited(SCHOOL, WEEK, cells)


def test_sheets_may_be_renamed_or_deleted_and_rows_and_columns_put_in():
    book = opened(WARD, WEEKEND)
    sheet = book[ROSTER]
    sheet["C3"], sheet.title = "night", "June"
    sheet.insert_rows(4)
    sheet.insert_cols(3)
    sheet.insert_cols(1)
    del book["List"]
    assert read(book, WARD) == WEEKEND | {"ana_1": "night"}


def test_a_deleted_row_leaves_its_lesson_out_with_its_helpers():
    given = SCHOOL | {"variables": [*SCHOOL["variables"], {"name": "end", "domain": [1], "group": "maths"}]}
    book = opened(given, WEEK | {"end": 1})
    assert read(book, given) == WEEK | {"end": 1}
    book["List"].delete_rows(2)
    assert read(book, given) == {"choir": 3}


def test_a_workbook_is_read_for_an_instance_that_has_changed_since():
    maths, *rest = SCHOOL["variables"]
    changed = SCHOOL | {"variables": [maths | {"tags": maths["tags"] | {"teacher": "Diaz"}}, *rest]}
    assert read(opened(SCHOOL, WEEK), changed) == WEEK


def test_anyones_table_is_read_with_its_dates_and_numbers():
    book = Workbook()
    for row in (["Exams"], ["What", "When"], ["a", datetime.date(2027, 1, 4)], ["b", 7], ["c"]):
        book.active.append(row)
    given = {"variables": {"a": ["2027-01-04", "2027-04-01"], "b": ["007"], "c": [1]}}
    assert read(book, given) == {"a": "2027-01-04", "b": "007"}


def test_other_files_are_named(monkeypatch):
    instance = parse_instance(WARD)
    whole = write_workbook(instance, WEEKEND)
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "")
    for content, cause in (
        (whole[:900], "damaged"),
        (other.getvalue(), "no Excel"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
    ):
        with pytest.raises(InputError, match=cause):
            read_assignment(content, instance)
    monkeypatch.setenv("CUTOFF_MAX_BODY_BYTES", "1000")
    with pytest.raises(InputError, match="unpacks to"):
        read_assignment(whole, instance)


def modelled(form):
    """Three nurses, two days and two shifts, modelled in each of the usual ways."""
    nurses, shifts = ["Ana", "Ben", "Cy"], ["E", "N"]
    cells = [{"nurse": nurse, "day": day} for nurse in nurses for day in (1, 2)]
    variables = {
        "shifts": [{"domain": ["-", *shifts], "role": "shift", "tags": tags} for tags in cells],
        "duties": [
            {"domain": nurses, "role": "nurse", "tags": {"day": d, "shift": s}}
            for d in (1, 2)
            for s in shifts
        ],
        "flags": [{"domain": [0, 1], "tags": tags | {"shift": shift}} for tags in cells for shift in shifts],
    }[form]
    return {f"v{number}": variable for number, variable in enumerate(variables)}


@pytest.mark.parametrize(("form", "empty"), [("shifts", "-"), ("duties", None), ("flags", 0)])
@pytest.mark.parametrize(("rows", "shown"), [("nurse", "shift"), ("shift", "nurse")])
def test_retyping_a_grid_as_another_plans_gives_that_plan(form, empty, rows, shown):
    variables, chance = modelled(form), random.Random(1)
    view = {"name": "Roster", "rows": rows, "columns": "day", "show": shown, "empty": empty}
    given = {"variables": variables, "views": [view]}
    for _ in range(3):
        old, new = ({name: chance.choice(v["domain"]) for name, v in variables.items()} for _ in range(2))
        cells = {
            f"Roster!{cell.coordinate}": cell.value for row in opened(given, new)["Roster"] for cell in row
        }
        assert edited(given, old, cells) == new


def test_a_derived_value_follows_an_edit():
    variables = {
        "start": {"domain": [1, 2], "group": "g"},
        "end": {"domain": [2, 3], "group": "g", "weight": 0},
    }
    given = {"variables": variables, "constraints": ["end == start + 1"]}
    assert edited(given, {"start": 1, "end": 2}, {"List!B2": 2}) == {"start": 2}


def test_a_merged_range_is_read_in_each_of_its_cells():
    given, plan = roster({"Ana": "E off N", "Ben": "L N off"})
    book = opened(given, plan)
    book["Ward"]["B3"] = "L"
    book["Ward"].merge_cells("B3:D3")
    assert read(book, given) == plan | {"Ana_0": "L", "Ana_1": "L", "Ana_2": "L"}
    book = opened(given, plan)
    book["List"].merge_cells("D2:D4")
    assert read(book, given) == plan | {"Ana_1": "E", "Ana_2": "E"}


def test_a_double_lesson_may_be_merged_and_moved():
    book = opened(SCHOOL, WEEK)
    sheet = book["By teacher"]
    sheet.merge_cells("C3:C4")
    assert read(book, SCHOOL) == WEEK
    sheet["B4"], sheet["C3"] = sheet["C3"].value, None
    sheet.merge_cells("B4:B5")
    assert read(book, SCHOOL) == WEEK | {"choir": 1}


@pytest.mark.parametrize("address", [f"{ROSTER}!C3", "List!D3"])
def test_a_formula_with_no_saved_value_is_not_a_blank(address):
    with pytest.raises(InputError, match=r"row 3, column [CD]: this formula has no saved value"):
        edited(WARD, WEEKEND, {address: "=B3"})
    with pytest.raises(InputError, match="row 1, column C: this formula has no saved value"):
        read(typed(["ana_0", None, "=D1"]), WARD)
    assert read(typed(["ana_0", "day", "=LEN(B1)"]), WARD) == {"ana_0": "day"}


def test_words_that_differ_only_in_case_are_kept_apart():
    given, plan = roster({"Ana": "E e", "ana": "e E"}, shifts=("off", "E", "e"))
    assert edited(given, plan, {"Ward!B3": "e"}) == plan | {"Ana_0": "e"}
    assert edited(given, plan, {"Ward!B4": "E", "List!D3": "E"}) == plan | {"ana_0": "E", "Ana_1": "E"}
    given["variables"]["Ana_0"]["domain"] = ["off", "E"]
    assert edited(given, plan, {"Ward!B3": "e"})["Ana_0"] == "e"  # for the check to name


def test_lessons_whose_tags_differ_only_in_case_are_kept_apart():
    variables = {name: {"domain": [1, 2], "role": "time", "tags": {"subject": name}} for name in ("PE", "pe")}
    given = {"variables": variables, "views": [{"name": "Day", "rows": "time"}]}
    assert edited(given, {"PE": 1, "pe": 2}, {"Day!B3": "pe", "Day!B4": "PE"}) == {"PE": 2, "pe": 1}
    assert edited(given, {}, {"Day!B3": "pe"}) == {"pe": 1}


@pytest.mark.parametrize("address", [f"{ROSTER}!B3", "List!D2"])
def test_a_dash_is_a_day_off(address):
    book = opened(WARD, WEEKEND)
    assert [book[ROSTER]["B3"].value, book["List"]["D2"].value] == ["night", "night"]
    assert edited(WARD, WEEKEND, {address: "-"}) == WEEKEND | {"ana_0": "off"}


@pytest.mark.parametrize(("row", "is_replaced"), [(1, False), (2, False), (1, True)])
def test_a_title_may_stand_above_a_grid(row, is_replaced):
    book = opened(WARD, WEEKEND)
    sheet = book[ROSTER]
    sheet["C3"] = "night"
    if not is_replaced:
        sheet.insert_rows(row)
    sheet.cell(row, 1, "Ward 7, second draft")
    assert read(book, WARD) == WEEKEND | {"ana_1": "night"}


def test_a_row_that_was_put_in_may_hold_notes_but_no_shifts():
    book = opened(WARD, WEEKEND)
    sheet = book[ROSTER]
    sheet.insert_rows(3)
    sheet["B3"] = "Bank holiday"
    assert read(book, WARD) == WEEKEND
    sheet["A3"], sheet["C3"] = "Cy", "night"
    with pytest.raises(InputError, match='row 3, column C: the instance has no place for "night" at "Cy"'):
        read(book, WARD)


def test_a_table_of_the_users_own_is_not_taken_for_a_grid():
    book = opened(WARD, WEEKEND)
    wishes = book.create_sheet("Wishes")
    for row in (["Who", "Sat 6", "Sun 7"], ["Ana", "day", "night"], ["Ben", "day", "day"]):
        wishes.append(row)
    assert read(book, WARD) == WEEKEND


def test_a_cell_shows_no_more_lines_than_it_can_hold():
    variables = {f"candidate {n:020}": {"domain": [1, 2], "role": "sitting"} for n in range(1200)}
    given = {"variables": variables, "views": [{"name": "Sittings", "rows": "sitting"}]}
    plan, first = dict.fromkeys(variables, 1), next(iter(variables))
    rest = opened(given, plan)["Sittings"]["B3"].value.removeprefix(f"{first}\n")
    assert rest.endswith("more in the list (continued)")
    assert edited(given, plan, {"Sittings!B3": rest, "Sittings!B4": first}) == plan | {first: 2}


@pytest.mark.parametrize(
    ("name", "cell", "text", "change"),
    [
        ("0.2.0-school", "B3", "Maths · Hall", {"maths_room": 0}),
        ("0.2.0-ward", "C5", "night", {"zoë_1": "night"}),
    ],
)
def test_a_workbook_that_a_release_wrote_opens_whole_and_takes_edits(name, cell, text, change):
    folder = Path(__file__).parent / "releases"
    given, plan = json.loads((folder / f"{name}.json").read_text(encoding="utf-8")).values()
    assert read_assignment((folder / f"{name}.xlsx").read_bytes(), parse_instance(given)) == plan
    book = load_workbook(folder / f"{name}.xlsx")
    book.worksheets[0][cell] = text
    assert read(book, given) == plan | change
