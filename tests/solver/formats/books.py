"""Writing, editing and reading workbooks in tests."""

import io
import re
import zipfile

from openpyxl import Workbook, load_workbook

from solver.formats.assignments import read_assignment
from solver.formats.workbook.writing import write_workbook
from solver.model.instance import parse_instance

DAYS = ["2027-03-01", "2027-03-02", "2027-03-03"]


def roster(worked, shifts=("off", "E", "L", "N"), days=DAYS, **view):
    """An instance, and the assignment in which each nurse works that row of shifts."""
    cells = {(nurse, day): shift for nurse, row in worked.items() for day, shift in enumerate(row.split())}
    variables = {
        f"{nurse}_{day}": {"domain": list(shifts), "role": "shift", "tags": {"nurse": nurse, "day": day}}
        for nurse, day in cells
    }
    view = {
        "name": "Ward",
        "rows": "nurse",
        "columns": "day",
        "show": "shift",
        "empty": "off",
        "totals": True,
    } | view
    given = {"variables": variables, "labels": {"day": days}, "views": [view]}
    return given, dict(zip(variables, cells.values(), strict=True))


def opened(given, assignment):
    return load_workbook(io.BytesIO(write_workbook(parse_instance(given), assignment)))


def typed(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def read(book, given):
    return read_assignment(saved(book), parse_instance(given))


def edited(given, assignment, cells):
    book = opened(given, assignment)
    for address, text in cells.items():
        sheet, cell = address.split("!")
        book[sheet][cell] = text
    return read(book, given)


def rewritten(content, replacements):
    """The workbook with these patterns replaced in its XML."""
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            part = source.read(name).decode()
            for old, new in replacements.items():
                part = re.sub(old, new, part)
            archive.writestr(name, part)
    return file.getvalue()
