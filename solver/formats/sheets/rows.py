"""A row of a sheet or of a CSV file. Only the cells that hold something are kept."""

from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import NamedTuple

from solver.model.errors import InputError

# Enough rows to find a header, and to tell the columns apart.
SAMPLE = 200
UNCALCULATED = (
    "this formula has no saved value; open the workbook in a spreadsheet program, "
    "recalculate it and save it, or type the value"
)


class Row(NamedTuple):
    where: str
    cells: Mapping[int, str]  # by column, from 0, left to right
    width: int | None = None  # how many fields a line of CSV has
    uncalculated: Collection[int] = ()  # the columns of formulas with no saved value
    merged: Mapping[int, int] = MappingProxyType({})  # how far a cell is from the first of its merged range

    def cell(self, column: int) -> str:
        return self.cells.get(column, "")

    def read(self, column: int) -> str:
        """A cell whose value is needed. Raises InputError if the file does not have it."""
        if column in self.uncalculated:
            raise InputError.at("", f"{self.place(column)}: {UNCALCULATED}")
        return self.cell(column)

    def place(self, column: int) -> str:
        return f"{self.where}, column {column_letters(column)}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
