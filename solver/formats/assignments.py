"""Assignments made anywhere: JSON, a saved result, a spreadsheet, or an XCSP3 solver's answer."""

import re
from collections.abc import Mapping
from typing import Any

from solver.formats.cells import CellReader
from solver.formats.json_text import parse_json
from solver.formats.plan_sheets import read_sheets
from solver.formats.sheets.delimited import read_csv
from solver.formats.text import to_utf8
from solver.model.base import Value
from solver.model.check import sort_out
from solver.model.errors import InputError
from solver.model.instance import Instance
from solver.model.options import parse_assignment

JSON_START = re.compile(rb'\s*+(?:\{|\[\s*+["{\[\]\d]|//|/\*|\Z)')
# Solvers colour the letter that starts a line.
VERDICT_LINE = re.compile(
    rb"^(?:\x1b\[[0-9;]*m)*s(?:\x1b\[0m)? +((?:UN)?SATISFIABLE|UNKNOWN)\b", re.MULTILINE
)
REPORT_LINE = re.compile(
    rb"^(?:solved|partial|infeasible): .*\n.* nodes?, .* failures?\)\.\s*\Z", re.MULTILINE
)
ZIP_START = b"PK\x03\x04"
# Excel's format until 2007, and any workbook with a password.
COMPOUND_FILE_START = b"\xd0\xcf\x11\xe0"


def read_assignment(content: bytes, instance: Instance) -> dict[str, Value]:
    """The values by name. Whether they belong to the instance is left to the check. Raises InputError."""
    if content.startswith(ZIP_START):
        from solver.formats.sheets.xlsx import read_xlsx  # Only workbooks should pay for openpyxl.

        return read_sheets(read_xlsx(content), CellReader(instance))
    if content.startswith(COMPOUND_FILE_START):
        raise InputError.at("", "this is an old .xls file, or has a password; save it as a plain .xlsx")
    utf8 = to_utf8(content)
    if JSON_START.match(utf8):
        return parse_assignment(_unwrapped(parse_json(utf8), instance))
    if b"<instantiation" in utf8:
        from solver.formats.xcsp3.answers import read_answer

        words, reader = read_answer(utf8.decode(), instance), CellReader(instance)
        return {name: reader.value(name, word) for name, word in words.items()}
    if verdict := VERDICT_LINE.search(utf8):
        raise InputError.at("", f"the solver answered {verdict[1].decode()}, and printed no <instantiation>")
    if utf8.lstrip().startswith(b"```"):
        raise InputError.at("", "the content is wrapped in a Markdown code fence; remove the lines with ```")
    if REPORT_LINE.search(utf8[-1000:]):
        raise InputError.at(
            "", "this is the report that `cutoff solve` prints for people; save a plan with --csv or --json"
        )
    reader = CellReader(instance)
    rows = read_csv(utf8.decode(), lambda cell: reader.variable(cell) in reader.domains)
    return read_sheets([rows], reader)


def read_start(content: bytes, instance: Instance) -> dict[str, Value]:
    """A starting plan. Values that no longer fit are dropped later, but if none fits it is the wrong file.

    A plan that has no values is a fair start: it is what a run that placed nothing saves.
    """
    assignment = read_assignment(content, instance)
    usable, strays = sort_out(instance, assignment)
    if strays and not usable:
        raise InputError.at("", f"nothing in this starting plan fits the instance: {strays[0].detail}")
    return assignment


def _unwrapped(data: Any, instance: Instance) -> Any:
    """Find the assignment inside a job or a result. No value is an object, so this is never in doubt."""
    for key in ("result", "assignment"):
        if isinstance(data, Mapping) and isinstance(data.get(key), Mapping):
            data = data[key]
    if isinstance(data, Mapping) and data.get("result", 0) is None and "result" not in instance.domains:
        raise InputError.at("/result", "this job has no result yet; save it again once it has run")
    if isinstance(data, Mapping) and isinstance(data.get("variables"), list | Mapping):
        raise InputError.at("", 'this is an instance; an assignment looks like {"variable": value}')
    return data
