"""A plan as an Excel workbook: its grids, a row for each entry, a summary, and a record to find edits by."""

import io
import re
from collections.abc import Iterable, Sequence

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from solver.formats.workbook.grid_sheet import ESCAPED, GridSheet, offer_choices
from solver.formats.workbook.record import Record
from solver.formats.workbook.styles import INKS, TEXT, Styles
from solver.model.base import Assignment, Value
from solver.model.check import sort_out
from solver.model.display.entries import Entry
from solver.model.display.tags import NAME
from solver.model.findings import examine
from solver.model.instance import Instance
from solver.model.result import Result
from solver.model.retyping import as_stored, cut
from solver.views.marks import marked_grids
from solver.views.plan import Plan
from solver.views.wording import measure, shortfall, title_of_constraint, title_of_penalty, unmet_in_brief

LIST, HELPERS, SUMMARY, RECORD = "List", "Other variables", "Summary", "As exported"
LONGEST_SHEET_NAME, LONGEST_HEADER = 31, 100
# Excel keeps 15 digits of a number.
LARGEST_NUMBER = 10**15 - 1
WIDEST_COLUMN = 50

Cell = Value | None


def write_workbook(instance: Instance, result: Result | Assignment) -> bytes:
    """The `.xlsx` file of a result, or of an assignment made anywhere."""
    plan = Plan(instance, sort_out(instance, result.assignment if isinstance(result, Result) else result)[0])
    grid_sets = [grid_set for grid_set in marked_grids(plan) if grid_set.grids]
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        styles, names = (
            Styles(book),
            {name.casefold() for name in (LIST, HELPERS, SUMMARY, RECORD, "History")},
        )

        def add_sheet(name: str) -> Worksheet:
            sheet = book.add_worksheet(name)
            sheet.set_paper(9)  # A4
            sheet.set_margins(0.4, 0.4, 0.7, 0.5)
            sheet.set_header("&L" + cut(_plain(instance.name or ""), LONGEST_HEADER).replace("&", "&&") + " ")
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
            return sheet

        for grid_set in grid_sets:
            GridSheet(add_sheet(_sheet_name(grid_set.layout.title, names)), styles, plan, grid_set).write()
        _write_list(add_sheet(LIST), styles, plan)
        if helpers := [v.name for v in instance.variables if v.weight and v.name not in plan.entries_with]:
            rows = [(name, plan.assignment.get(name)) for name in helpers]
            _write_table(add_sheet(HELPERS), styles, ["variable", "value"], rows)
        _write_summary(add_sheet(SUMMARY), styles, plan, result if isinstance(result, Result) else None)
        record = book.add_worksheet(RECORD)
        record.very_hidden()
        for row, text in enumerate(Record.of(plan.assignment, grid_sets).to_cells()):
            record.write_string(row, 0, text)
    return output.getvalue()


def _plain(text: str) -> str:
    return " ".join(ESCAPED.sub(" ", text).split())


def _sheet_name(title: str, taken: set[str]) -> str:
    plain = _plain(re.sub(r"[\[\]:*?/\\']", " ", title)) or "View"
    name, number = cut(plain, LONGEST_SHEET_NAME), 1
    while name.casefold() in taken:
        number += 1
        name = f"{cut(plain, LONGEST_SHEET_NAME - 5)} {number}"
    taken.add(name.casefold())
    return name


def _write_list(sheet: Worksheet, styles: Styles, plan: Plan) -> None:
    roles = dict.fromkeys(role for entry in plan.entries for role in entry.variables)
    tags = dict.fromkeys(tag for entry in plan.entries for tag in entry.tags if tag not in roles)
    decided = [part for role in roles for part in plan.labels.parts.get(role, [role])]
    fields = [*(tag for tag in tags if tag not in decided), *decided]
    rows = [
        [
            e.name,
            *(_cell(plan, e, field) for field in fields),
            "assigned" if plan.is_placed(e) else "unassigned",
        ]
        for e in plan.entries
    ]
    _write_table(sheet, styles, [NAME, *fields, "assigned?" if "status" in fields else "status"], rows)
    for column, field in enumerate(fields, start=1):
        if field in decided and rows:
            offer_choices(sheet, (1, column, len(rows), column), plan.choices(field))


def _cell(plan: Plan, entry: Entry, field: str) -> Cell:
    values, whole = plan.values(entry, field), plan.labels.whole.get(field)
    if not values and whole and plan.labels.parts[whole][0] == field:
        return plan.text(entry, whole) or None  # a value that the labels do not reach
    if len(values) == 1 and not plan.labels.covers(field):
        return values[0]
    return plan.text(entry, field) or None


def _write_table(
    sheet: Worksheet, styles: Styles, header: Sequence[str], rows: Sequence[Sequence[Cell]]
) -> None:
    for column, title in enumerate(header):
        cells = [row[column] for row in rows]
        width = max(len(str(cell)) for cell in [f"{title}  ", *cells[:1000]] if cell is not None)
        is_text = any(isinstance(cell, str) for cell in cells) or not any(cell is not None for cell in cells)
        style = styles.plain(num_format=TEXT if is_text else "0", align="left")
        sheet.set_column(column, column, min(width + 3, WIDEST_COLUMN), style)
        sheet.write_string(0, column, as_stored(title), styles.heading(align="left", font_size=11))
        for row, cell in enumerate(cells, start=1):
            _put(sheet, row, column, cell)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)


def _put(sheet: Worksheet, row: int, column: int, cell: Cell) -> None:
    if isinstance(cell, int) and abs(cell) <= LARGEST_NUMBER:
        sheet.write_number(row, column, cell)
    elif cell is not None:
        sheet.write_string(row, column, as_stored(str(cell)))


def _write_summary(sheet: Worksheet, styles: Styles, plan: Plan, result: Result | None) -> None:
    """It tells of the plan as it was exported. A result's cost has the change penalties too."""
    instance, findings = plan.instance, examine(plan.instance, plan.assignment)
    priced = result or findings
    headline = [
        f"{findings.assigned:,} of {findings.total:,} assigned",
        unmet_in_brief(instance, findings.unmet),
    ]
    if instance.has_costs or priced.cost:
        title, sign = measure(priced.cost, priced.objective)
        headline.append(f"{title.lower()} {sign * priced.cost:,}")
    sheet.write_string(0, 0, "; ".join(filter(None, headline)), styles.title())
    sections: dict[tuple[str, ...], Iterable[Sequence[Cell]]] = {
        ("Broken", "How"): [(each.name or "", each.detail) for each in findings.violations],
        ("Left out",): [(entry.name,) for entry in plan.entries if not plan.is_placed(entry)],
        ("Holds only because of the blanks", "How"): [
            (title_of_constraint(instance, each.constraint), shortfall(instance, each))
            for each in findings.unmet
        ],
        ("What costs most", "Amount", "Cost"): [
            (title_of_penalty(instance, each), each.amount, each.cost) for each in priced.penalties
        ],
    }
    row = 2
    for header, lines in sections.items():
        if not lines:
            continue
        ink = INKS["penalty" if "Cost" in header else "unmet"]
        for column, title in enumerate(header):
            sheet.write_string(row, column, title, styles.plain(bold=True, bottom=1, font_color=ink))
        for line in lines:
            row += 1
            for column, cell in enumerate(line):
                _put(sheet, row, column, cell)
        row += 2
    sheet.set_column(0, 0, 60)
    sheet.set_column(1, 2, 14, styles.plain(align="left"))
    sheet.fit_to_pages(1, 0)
