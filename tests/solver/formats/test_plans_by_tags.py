"""Grids and lists that name no variable, and come with no record of an export."""

import csv
import datetime
import io
import json
from pathlib import Path

import pytest

from solver import solve
from solver.formats.assignments import read_assignment, read_start
from solver.model.check import violations
from solver.model.errors import InputError
from solver.model.instance import parse_instance
from tests.solver.formats.books import DAYS, opened, read, roster, typed
from tests.solver.views.examples import SCHOOL

WARD, PLAN = roster({"Ana": "E L N", "Ben": "L N off", "Cy": "N off E"})
HEADER = "Nurse,2027-03-01,2027-03-02,2027-03-03"
BODY = "Ana,E,L,N\nBen,L,N,\nCy,N,,E\n"
DUTIES = {
    "variables": {
        f"{shift}{n}": {
            "domain": ["Ana", "Ben", "Cy"],
            "role": "nurse",
            "tags": {"day": "Mon", "shift": shift},
        }
        for shift, n in (("E", 1), ("E", 2), ("N", 1))
    }
}
FLAGS = {
    "variables": {
        f"{nurse}_{shift}": {"domain": [0, 1], "tags": {"nurse": nurse, "day": "Mon", "shift": shift}}
        for nurse in ("Ana", "Ben")
        for shift in "EN"
    }
}
SQUARE, _ = roster({"1": "E L", "2": "L N"}, days=["1", "2"])


def from_csv(text, given=WARD):
    return read_assignment(text.encode(), parse_instance(given))


def as_csv(sheet):
    csv.writer(text := io.StringIO()).writerows(sheet.values)
    return text.getvalue()


def part(*names):
    return {name: PLAN[name] for name in names}


@pytest.mark.parametrize(
    "text",
    [
        f"Ward,,,,,,,\n{HEADER},E,L,N,Total\nAna,E,L,N,1,1,1,3\nBen,L,N,,0,1,1,2\nCy,N,,E,1,0,1,2\n"
        "E,1,0,1,,,,\nL,1,1,0,,,,\nN,1,1,1,,,,\nTotal,3,2,2,,,,\n",
        f"Ward 7\nMarch, second draft\n\n{HEADER}\n,Mon,Tue,Wed\n{BODY}\nPrinted on Friday\n",
        f"{HEADER}\nAna,e,L ,N\nBEN,L,N,-\nCy,N,off,E\n".replace(",", ";"),
        f",01/03/2027,02/03/2027,03/03/2027\n{BODY}",
        f"Name,3/1/2027,3/2/2027,3/3/2027\n{BODY}",
        "No.,Staff,1-Mar,2-Mar,3-Mar,Hours\n1,Cy,N,,E,16\n2,Ana,E,L,N,24\n3,Ben,L,N,\N{EN DASH},16\n",
        "Day,Ana,Ben,Cy\n01.03.2027,E,L,N\n02.03.2027,L,N,\n03.03.2027,N,,E\n",
        "Nurse,2027-03-01,2027-03-02\nAna,E,L\nBen,L,N\nCy,N,\n\nNurse,2027-03-03\nAna,N\nBen,\nCy,E\n",
    ],
)
def test_a_grid_is_read_through_the_tags(text):
    assert from_csv(text) == PLAN


def test_what_a_grid_does_not_cover_stays_open():
    text = "Nurse,2027-03-02,2027-03-03\nBen,N,\nCy,?,E\n"
    assert from_csv(text) == part("Ben_1", "Ben_2", "Cy_2")


def test_a_grid_needs_no_view():
    worked = {name: shift for name, shift in PLAN.items() if shift != "off"}
    assert from_csv(f"{HEADER}\n{BODY}", WARD | {"views": []}) == worked


def test_where_a_day_off_has_no_cell_it_is_what_remains():
    given, plan = roster({"Ana": "E off N", "Ben": "E N off"}, rows="shift", show="nurse")
    assert from_csv(as_csv(opened(given, plan)["Ward"]), given) == plan
    del plan["Ana_1"]
    assert "Ana_1" not in from_csv(as_csv(opened(given, plan)["Ward"]), given)


def test_a_typed_workbook_has_date_cells_and_merged_cells():
    days = map(datetime.date.fromisoformat, DAYS)
    book = typed(["March"], [None, *days], ["Ana", "L"], ["Ben", "L", "N"], ["Cy", "N", "-", "E"])
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("B3:D3")
    assert read(book, WARD) == PLAN | {"Ana_0": "L", "Ana_2": "L"}


@pytest.mark.parametrize("sheet", ["By class", "By teacher", "By room"])
def test_any_sheet_of_a_school_week_saved_as_csv_is_that_week(sheet):
    given = json.loads((Path(__file__).parents[3] / "examples" / "school.json").read_text())
    plan = solve(given, node_limit=300).assignment
    found = from_csv(as_csv(opened(given, plan)[sheet]), given)
    assert found.keys() == plan.keys() and not violations(parse_instance(given), found)
    assert as_csv(opened(given, found)[sheet]).count("·") == as_csv(opened(given, plan)[sheet]).count("·")


def lessons(**tags):
    variables = {
        name: {
            "domain": {"min": 0, "max": 5},
            "role": "time",
            "tags": {"subject": "Art", "class": "9A"} | own,
        }
        for name, own in tags.items()
    }
    view = {"each": "class", "rows": "period", "columns": "day", "show": "subject"}
    return {"variables": variables, "labels": {"time": SCHOOL["labels"]["time"]}, "views": [view]}


def test_a_double_lesson_is_told_from_a_single_one():
    text = "9A\n,Mon,Tue\n9:00,Art,Art\n10:00,Art (continued),\n"
    assert from_csv(text, lessons(single={}, double={"duration": 2})) == {"double": 0, "single": 3}


def test_lessons_that_a_grid_does_not_tell_apart_are_not_guessed():
    given = lessons(a={"teacher": "Lind"}, b={"teacher": "Diaz"})
    with pytest.raises(InputError, match='line 2, column B: "Art" could be "a", "b"'):
        from_csv(",Mon,Tue\n9:00,Art,Art\n", given)


def test_sheets_that_were_copied_without_the_record_must_agree():
    book = opened(WARD, PLAN)
    del book["As exported"]
    assert read(book, WARD) == PLAN
    book["Ward"]["B3"] = "N"
    with pytest.raises(InputError, match='row 3, column B: another sheet says otherwise of "Ana_0"'):
        read(book, WARD)


@pytest.mark.parametrize(
    "text",
    [
        "nurse,day,shift\nAna,2027-03-01,E\nBen,2027-03-03,-\nCy,2027-03-02,\n",
        "March\n\nShift;Note;Day;Nurse\ne;new;01/03/2027;ana\noff;;03/03/2027;Ben\n;;02/03/2027;Cy\nDraft\n",
        "Name,Date,Shift\nAna,1 Mar 2027,E\nBen,3 Mar 2027,off\n",
        "Ana,2027-03-01,E\nBen,2027-03-03,off\n",
    ],
)
def test_a_list_is_read_through_the_tags(text):
    assert from_csv(text) == part("Ana_0", "Ben_2")


def test_the_same_list_fits_a_variable_for_each_duty_or_for_each_choice():
    text = "nurse,day,shift\nAna,Mon,E\nBen,Mon,E\n"
    assert from_csv(text, DUTIES) == {"E1": "Ana", "E2": "Ben"}
    assert from_csv(text, FLAGS) == {"Ana_E": 1, "Ben_E": 1}
    assert from_csv("nurse,day,shift,works\nAna,Mon,E,1\nAna,Mon,N,0\n", FLAGS) == {"Ana_E": 1, "Ana_N": 0}


def test_a_table_that_names_its_variables_is_read_by_them_though_one_has_gone():
    text = "Duty,Nurse,Shift\nAna_0,Ana,E\nAna_1,Ana,L\nAna_9,Ana,N\n"
    assert from_csv(text) == part("Ana_0", "Ana_1") | {"Ana_9": "N"}


def test_grids_of_one_column_are_not_taken_for_a_list():
    given = WARD | {"views": [{"each": "day", "rows": "nurse", "show": "shift", "empty": "off"}]}
    assert from_csv(as_csv(opened(given, PLAN)["By day"]), given) == PLAN


def test_a_list_of_lessons_needs_no_names():
    text = 'Class,Subject,Day,Period,Room\n9A,Maths,Tue,10:00,Lab 1\n"9A, 9B",Choir,Mon,9:00,Hall\n'
    assert from_csv(text, SCHOOL) == {"maths_time": 4, "maths_room": 1, "choir": 0}
    text = "Subject,Class,Day,Period\nChoir,9A,Tue,9:00\nChoir,9B,Tue,9:00\n"
    assert from_csv(text, SCHOOL) == {"choir": 3}


def test_a_blank_in_a_list_picks_the_entry_without_that_tag():
    given = lessons(a={"teacher": "Lind"}, b={})
    text = "subject,teacher,day,period\nArt,,Mon,9:00\nArt,Lind,Tue,9:00\n"
    assert from_csv(text, given) == {"b": 0, "a": 3}


@pytest.mark.parametrize(
    ("text", "given", "message"),
    [
        (f"{HEADER}\nAnna,E,L,N\nBen,L,N,\n", WARD, 'line 2: unknown nurse "Anna"; did you mean "Ana"'),
        (f"{HEADER}\n{BODY}Dee,E,E,E\n", WARD, 'line 5: unknown nurse "Dee"'),
        (f"{HEADER},2027-03-04\nAna,E,L,N,E\n", WARD, 'line 1, column E: unknown day "2027-03-04"'),
        (f"{HEADER}\nAna,E,X,N\n", WARD, 'line 2, column C: unknown shift "X"; use one of "off", "E"'),
        (f"{HEADER}\nAna,E,L,N\nAna,L,L,N\n", WARD, "line 3"),
        (f"{HEADER}\n{BODY}{HEADER}\n{BODY}", WARD, "line 5: .* is there twice"),
        (",Mon,Tue\n9:00,Maths,\n", SCHOOL, 'line 1: it is not clear whose grid this is; .* "Class: 9A"'),
        ("nurse,day,shift\nAnna,2027-03-01,E\n", WARD, 'line 2: unknown nurse "Anna"; did you mean "Ana"'),
        ("Anna,2027-03-01,E\nBen,2027-03-01,E\nCy,2027-03-01,E\n", WARD, 'line 1: unknown nurse "Anna"'),
        ("nurse,day,shift\nAna,01/03/2027,E\n", WARD, "line 2: .* the order of day and month is doubtful"),
        ("nurse,day,shift\nAna,,E\n", WARD, "line 2: the day is missing"),
        ("nurse,day,shift\nAna,1-Mar,E\nAna,1-Mar,L\n", WARD, 'line 3: "Ana", "1-Mar" is already in line 2'),
        ("nurse,day,shift\nAna,1,E\n", WARD, 'line 2: unknown day "1"; use one of "2027-03-01"'),
        ("nurse,day,shift,works\nAna,Mon,E,no\n", FLAGS, 'columns headed "nurse", "day", "shift", "value"'),
        (",1,2\n1,E,L\n2,L,N\n", SQUARE, 'line 1: .* write "Nurse" or "Day" in its corner'),
        ("nurse,shift\nAna,E\n", WARD, 'line 2: .* add a column "day"'),
        ("nurse,day,shift\nAna,Mon,N\nBen,Mon,N\n", DUTIES, "line 3: .* no further place"),
        ("Item,Price\nTea,3\n", WARD, 'no value .* starts with "Item", "Price"; .* "nurse", "day", "shift"'),
        ("Ana_0,\nAna_1,\n", WARD, "no value for this instance was found"),
    ],
)
def test_what_cannot_be_matched_is_named(text, given, message):
    with pytest.raises(InputError, match=message):
        from_csv(text, given)


@pytest.mark.parametrize("text", ['{"Dee_0": "E"}', "variable,value\nDee_0,E\n", "Ana_0,X\nDee_0,E\n"])
def test_a_starting_plan_of_which_nothing_fits_is_refused(text):
    with pytest.raises(
        InputError, match=r"nothing in this starting plan fits the instance: .*(unknown|not in)"
    ):
        read_start(text.encode(), parse_instance(WARD))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("{}", {}),
        ("variable,value,status\nAna_0,,unassigned\n", {}),
        ("Ana_0,E\nx,1\n", {"Ana_0": "E", "x": 1}),
    ],
)
def test_a_start_may_be_empty_on_purpose_or_fit_in_part(text, start):
    assert read_start(text.encode(), parse_instance(WARD)) == start
