"""An assignment as a CSV file that Excel opens correctly."""

import csv
import io
from collections.abc import Iterable

from solver.model.instance import Instance
from solver.model.result import Result

HEADER = ("variable", "value", "status")
# A spreadsheet takes a cell that starts with one of these for a formula. The apostrophe, which
# guards against that, is itself guarded, so that reading the file back is unambiguous.
GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def assignment_csv(instance_or_names: Instance | Iterable[str], result: Result) -> bytes:
    """A row for every variable, in the instance's order; an unassigned one has an empty value."""
    if isinstance(instance_or_names, Instance):
        names: Iterable[str] = (variable.name for variable in instance_or_names.variables)
    else:
        names = instance_or_names
    unassigned = set(result.unassigned)
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(HEADER)
    for name in names:
        if name in result.assignment:
            writer.writerow((as_text(name), as_text(result.assignment[name]), "assigned"))
        elif name in unassigned or not name.startswith("_"):  # The rest are hidden followers.
            writer.writerow((as_text(name), "", "unassigned"))
    # Without the byte-order mark, Excel assumes a legacy code page.
    return output.getvalue().encode("utf-8-sig")


def as_written(cell: str) -> str:
    """A cell that is read back, without the apostrophe that guarded it."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def as_text(cell: str | int) -> str | int:
    return "'" + cell if isinstance(cell, str) and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    return text.startswith(GUARDED_STARTS) or text.lstrip().startswith("=")
