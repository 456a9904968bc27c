"""The grids of one layout as a sheet, one below the other, and each on a page of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from solver.formats.workbook.lines import CONTINUED, LEFT_OUT, line_of, lines_that_fit, on_one_line
from solver.formats.workbook.styles import INKS, QUIET, TEXT, TINTS, Styles
from solver.model.retyping import as_stored, cut, folded
from solver.views.grids import Grid, GridSet, Item, Note, Spot, Total, heading
from solver.views.plan import Plan

LINE_POINTS = 13.5
WIDEST_CELL, WIDEST_HEADING = 26, 32  # in characters
MOST_LINES = 28
MOST_COLUMNS_ON_A_PAGE = 45
MOST_NOTES = 40
# Excel's own limits, with a margin for the comments, which it is slow to open.
MOST_PAGE_BREAKS = 1023
LONGEST_CHOICES = 255
MOST_COMMENTS = 2_000
MOST_TERMS = 12
LONGEST_LITERAL = 100
# What XML cannot hold, or holds only as an escape, which spreadsheet programs undo in cells alone.
ESCAPED = re.compile(r"[\x00-\x1f\ufffe\uffff]|_x[0-9A-Fa-f]{4}_")


def offer_choices(sheet: Worksheet, area: tuple[int, int, int, int], choices: Sequence[str]) -> None:
    """A drop-down list that still lets anything else be typed."""
    listed = ",".join(choices)
    is_plain = all(choice[:1] != "=" and not {",", '"'} & set(choice) for choice in choices)
    if listed and is_plain and not ESCAPED.search(listed) and cut(listed, LONGEST_CHOICES) == listed:
        sheet.data_validation(*area, {"validate": "list", "source": list(choices), "show_error": False})


class GridSheet:
    def __init__(self, sheet: Worksheet, styles: Styles, plan: Plan, grid_set: GridSet) -> None:
        self.sheet, self.styles, self.plan, self.set = sheet, styles, plan, grid_set
        lines = [line_of(item) for grid in grid_set.grids for cell in grid.cells.values() for item in cell]
        words = [word for label in grid_set.columns for word in label.split()]
        least = 4 if grid_set.is_dense else 14
        self.width = min(max(least, *(len(text) + 1.5 for text in [*lines, *words, ""])), WIDEST_CELL)
        self.comments = 0
        field = grid_set.layout.show[0]
        self.spellings = Counter(map(folded, plan.choices(field)))

    def write(self) -> None:
        sheet, grid_set = self.sheet, self.set
        longest = max(map(len, [heading(grid_set.layout.rows), *grid_set.rows]))
        sheet.set_column(0, 0, min(max(longest + 3, 10), WIDEST_HEADING))
        sheet.set_column(1, len(grid_set.columns), self.width)
        top, breaks = 0, []
        for grid in grid_set.grids:
            top = self._write_grid(grid, top) + 1
            breaks.append(top)
        self._write_left_out(grid_set.left_out, top - 1)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_h_pagebreaks(breaks[:-1][:MOST_PAGE_BREAKS])
        sheet.fit_to_pages(-(-len(grid_set.columns) // MOST_COLUMNS_ON_A_PAGE), 0)
        sheet.repeat_columns(0)
        if len(grid_set.grids) == 1:
            sheet.freeze_panes(2, 1)
            sheet.repeat_rows(0, 1)

    def _write_grid(self, grid: Grid, top: int) -> int:
        """Returns the first row below it."""
        sheet, styles, grid_set = self.sheet, self.styles, self.set
        self._put(top, 0, grid.title, styles.title())
        sheet.set_row(top, 24)
        self._put(top + 1, 0, heading(grid_set.layout.rows), styles.heading(align="left"))
        sheet.set_row(top + 1, self._height([[label] for label in grid_set.columns], 1))
        for column, label in enumerate(grid_set.columns):
            notes = grid.column_notes.get(column, [])
            self._put(top + 1, column + 1, label, styles.heading(**_marked(notes)), notes)
        for row, label in enumerate(grid_set.rows):
            notes = grid.row_notes.get(row, [])
            self._put(top + 2 + row, 0, label, styles.heading(align="left", **_marked(notes)), notes)
            cells = [self._write_cell(grid, top + 2, row, column) for column in range(len(grid_set.columns))]
            sheet.set_row(top + 2 + row, self._height(cells, 1 if len(grid_set.layout.show) == 1 else 3))
        below = top + 2 + len(grid_set.rows)
        self._offer_values((top + 2, 1, below - 1, len(grid_set.columns)))
        self._write_totals(grid, top + 2, below)
        below = self._write_left_out(grid.left_out, below + len(grid.column_totals))
        for note in grid.notes[:MOST_NOTES]:
            sheet.write_string(below, 0, note.text, styles.plain(font_size=9, font_color=INKS[note.kind]))
            below += 1
        if len(grid.notes) > MOST_NOTES:
            rest = f"and {len(grid.notes) - MOST_NOTES:,} more; see the summary"
            sheet.write_string(below, 0, rest, styles.plain(font_size=9, font_color=QUIET))
            below += 1
        return below

    def _height(self, cells: Sequence[Sequence[str]], least: int) -> float:
        room = max(int(self.width) - 1, 1)
        lines = max((sum(-(-len(line) // room) for line in cell) for cell in cells), default=0)
        return LINE_POINTS * min(max(lines, least), MOST_LINES) + 6

    def _write_cell(self, grid: Grid, top: int, row: int, column: int) -> list[str]:
        items, notes = grid.shown(row, column), grid.cell_notes.get((row, column), [])
        look: dict[str, Any] = {"num_format": TEXT}
        if any(item.state == "open" for item in items):
            look |= {"font_color": INKS["unmet"], "bold": True, "border": 3, "border_color": INKS["unmet"]}
        elif len({item.hue for item in items}) == 1:
            look["bg_color"] = TINTS[items[0].hue % len(TINTS)]
        if items and all(item.state == "continued" for item in items):
            look["font_color"] = QUIET
        lines = lines_that_fit(items)
        if len(lines) < len(items):
            lines.append(f"{len(items) - len(lines):,} more in the list {CONTINUED}")
        style = self.styles.boxed(**(look | _marked(notes)))
        self._put(top + row, column + 1, "\n".join(lines), style, notes)
        return lines

    def _put(self, row: int, column: int, text: str, style: Any, notes: Sequence[Note] = ()) -> None:
        if text:
            self.sheet.write_string(row, column, as_stored(text), style)
        else:
            self.sheet.write_blank(row, column, None, style)
        self._comment(row, column, notes)

    def _comment(self, row: int, column: int, notes: Sequence[Note]) -> None:
        if notes and self.comments < MOST_COMMENTS:
            self.comments += 1
            comment = "\n".join(note.text[:200] for note in notes[:MOST_TERMS])
            self.sheet.write_comment(row, column, comment, {"x_scale": 2.5, "author": "Cutoff"})

    def _offer_values(self, area: tuple[int, int, int, int]) -> None:
        plan, show = self.plan, self.set.layout.show
        if len(show) == 1 and self.set.rows and any(show[0] in entry.variables for entry in plan.entries):
            offer_choices(self.sheet, area, plan.choices(show[0]))

    def _write_totals(self, grid: Grid, top: int, below: int) -> None:
        sheet, styles, width = self.sheet, self.styles, len(self.set.columns)
        is_live = bool(grid.row_totals) and all(self._is_countable(grid.shown(*spot)) for spot in grid.cells)
        height = below - top
        for column, total in enumerate(grid.row_totals, start=width):
            sheet.set_column(column + 1, column + 1, max(len(total.title) + 1.5, 5))
            self._put(top - 1, column + 1, total.title, styles.heading(font_color=QUIET))
            for row, figure in enumerate(total.figures):
                area = xl_range(top + row, 1, top + row, width) if is_live else None
                self._put_figure(grid, top, (row, column), figure, total, area)
        for row, total in enumerate(grid.column_totals, start=height):
            self._put(top + row, 0, total.title, styles.heading(font_color=QUIET, align="left"))
            for column, figure in enumerate(total.figures):
                area = xl_range(top, column + 1, below - 1, column + 1) if is_live else None
                self._put_figure(grid, top, (row, column), figure, total, area)

    def _is_countable(self, items: Sequence[Item]) -> bool:
        """A formula follows later edits, but can count only cells that hold one value, as its label."""
        if not items:
            return True
        item, field = items[0], self.set.layout.show[0]
        if len(items) > 1 or len(item.texts) > 1 or item.state == "continued":
            return False
        if item.state == "open":
            return folded(line_of(item)) not in self.spellings
        values = self.plan.values(item.entry, field)
        return [self.plan.labels.text(field, value) for value in values] == [line_of(item)]

    def _put_figure(
        self, grid: Grid, top: int, spot: Spot, figure: int, total: Total, area: str | None
    ) -> None:
        notes, row, column = grid.cell_notes.get(spot, []), top + spot[0], spot[1] + 1
        ink = INKS[notes[0].kind] if notes else QUIET
        style = self.styles.heading(font_color=ink, num_format="0", bold=total.is_sum, **_marked(notes))
        self._comment(row, column, notes)
        if area is None or not 0 < len(total.sizes) <= MOST_TERMS or not all(map(_is_literal, total.sizes)):
            self.sheet.write_number(row, column, figure, style)
            return
        terms = "+".join(f"{size}*{self._test(area, label)}" for label, size in total.sizes.items())
        self.sheet.write_formula(row, column, f"=SUMPRODUCT({terms})", style, figure)

    def _test(self, area: str, label: str) -> str:
        """Like reading, it forgives case and spaces, unless those are all that tell two values apart."""
        literal = '"' + label.replace('"', '""') + '"'
        if self.spellings[folded(label)] > 1:
            return f"EXACT({area},{literal})"
        return f"(TRIM({area})=TRIM({literal}))" if " " in label else f"(TRIM({area})={literal})"

    def _write_left_out(self, items: Sequence[Item], row: int) -> int:
        if not items:
            return row
        lines = [line_of(item._replace(state="placed")) or item.entry.name for item in items[:MOST_NOTES]]
        more = f"; and {len(items) - MOST_NOTES:,} more" if len(items) > MOST_NOTES else ""
        style = self.styles.plain(bold=True, font_color=INKS["unmet"])
        self.sheet.write_string(row, 0, f"{LEFT_OUT}{'; '.join(lines)}{more}", style)
        return row + 1


def _is_literal(label: str) -> bool:
    """Whether a formula can hold it, and a cell shows it as it is."""
    is_shown = bool(label.strip()) and label == on_one_line(label)
    return is_shown and len(label) <= LONGEST_LITERAL and not ESCAPED.search(label)


def _marked(notes: Sequence[Note]) -> dict[str, Any]:
    return {"border": 2, "border_color": INKS[notes[0].kind]} if notes else {}
