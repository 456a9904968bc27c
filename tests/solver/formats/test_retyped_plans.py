"""Plans that have been through a spreadsheet."""

import pytest

from solver.formats.assignments import read_assignment
from solver.model.check import violations
from solver.model.errors import InputError
from solver.model.instance import parse_instance
from tests.solver.views.examples import SCHOOL

EXAMS = parse_instance({"variables": {name: ["Mon am", "Mon pm"] for name in ("maths", "art")}})


def read_cell(cell, domain):
    instance = parse_instance({"variables": {"x": domain}})
    assignment = read_assignment(f"x\t{cell}\n".encode(), instance)
    return assignment["x"], "".join(violation.detail for violation in violations(instance, assignment))


@pytest.mark.parametrize(
    ("cell", "domain"),
    [
        ("Mon\N{NO-BREAK SPACE}pm", ["Mon pm", "Mon am"]),
        ("MON  PM\N{ZERO WIDTH SPACE}", ["Mon pm", "Mon am"]),
        ("O\N{RIGHT SINGLE QUOTATION MARK}Neil", ["O'Neil"]),
        ("8:00", ["08:00", "20:00"]),
        ("8:00:00 PM", ["20:00", "08:00"]),
        ("7", ["007", "01"]),
        ("7", ["7", "007"]),
        ("1,5", ["1.50", "15"]),
        ("1.00E+05", ["1e5"]),
        ("TRUE", ["true", "false"]),
        ("13/01/2027", ["2027-01-13", "2027-01-14"]),
        ("1/13/27 8:00", ["2027-01-13T08:00", "2027-01-13T09:00"]),
        ("4-Jan", ["2027-01-04", "2027-04-01"]),
        ("Jan 4, 2027", ["2027-01-04", "2026-01-04"]),
        ("4/1/2027", ["04/01/2027", "01/04/2027"]),
        ("02-Jan", ["1-2", "3-4"]),
        ("46391", ["2027-01-04", "2027-01-05"]),
        ("0.3333333", ["08:00", "20:00"]),
        ("46391,3333333", ["2027-01-04T08:00", "2027-01-04T09:00"]),
        ("3.000000000000001", [3, 4]),
        ("2.9999999999999996", ["3", "4"]),
        ("1,000", [1000, 2000]),
        ("1\N{NARROW NO-BREAK SPACE}234,00", [1234]),
        ("\N{MINUS SIGN}3", [-3, 3]),
    ],
)
def test_a_retyped_value_is_the_one_that_fits(cell, domain):
    assert read_cell(cell, domain) == (domain[0], "")


@pytest.mark.parametrize(
    ("cell", "domain", "cause"),
    [
        ("04/01/2027", ["2027-01-04", "2027-01-05"], "the order of day and month is doubtful"),
        ("7", ["007", "07"], 'any of "007", "07", so format the cells as text'),
        ("02-Jan", ["1-2", "2-1"], "format the cells as text"),
        ("1.000", [1, 1000], "thousands or decimals"),
        ("2.5", [2, 25], "not in the domain"),
        ("3.000001", [3], "not in the domain"),
        ("9:00", ["08:00"], "not in the domain"),
    ],
)
def test_a_doubtful_value_is_not_guessed(cell, domain, cause):
    value, detail = read_cell(cell, domain)
    assert value == cell and cause in detail


def test_one_plain_date_settles_the_order_for_the_file():
    days = ["2027-01-04", "2027-04-01", "2027-01-13"]
    instance = parse_instance({"variables": {"a": days, "b": days}})
    assert read_assignment(b"a,04/01/2027\nb,13/01/2027", instance) == {"a": days[0], "b": days[2]}


@pytest.mark.parametrize(
    "text",
    [
        "Exam,Period\nmaths,Mon pm\nart,\n",
        "Summer exams\nDraft;2\n\nExam;Period;Note\nMaths ;Mon pm;hall\n",
        "No.,Period,Exam\n1,Mon pm,maths\n",
        "maths,art\nMon pm,\n",
    ],
)
def test_any_header_is_read(text):
    assert read_assignment(text.encode(), EXAMS) == {"maths": "Mon pm"}


def test_a_misspelt_first_row_is_not_taken_for_a_header():
    assert read_assignment(b"mahts,Mon pm\nart,Mon am", EXAMS) == {"mahts": "Mon pm", "art": "Mon am"}


def test_two_columns_of_values_are_not_chosen_between():
    with pytest.raises(InputError, match="columns 2 and 3 could both hold the values"):
        read_assignment(b"Exam,Was,Now\nmaths,Mon am,Mon pm\n", EXAMS)


@pytest.mark.parametrize(
    "text",
    [
        "variable,value\nmaths_time,Tue 10:00\nmaths_room,lab 1\n",
        "variable,value\nmaths_time,4\nmaths_room,1\n",
        "name;subject;day;period;room\nmaths;Maths;Tue;10:00:00;Lab 1\nchoir;Choir;;;Hall\n",
    ],
)
def test_labels_stand_for_their_values(text):
    assert read_assignment(text.encode(), parse_instance(SCHOOL)) == {"maths_time": 4, "maths_room": 1}
