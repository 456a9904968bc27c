"""The rows of a CSV file."""

import csv
import io
from collections.abc import Callable, Iterator
from itertools import islice

from solver.formats.sheets.rows import SAMPLE, Row
from solver.formats.spreadsheet import as_written
from solver.model.errors import InputError
from solver.model.retyping import tidy

DELIMITERS = ",;\t"


def read_csv(text: str, is_expected: Callable[[str], bool]) -> list[Row]:
    """The rows that are not blank. The right delimiter is the one that brings out the expected words."""

    def fit(delimiter: str) -> tuple[int, int, int]:
        split = [row for row in islice(_rows(text, delimiter), SAMPLE) if row.width != 1]
        cells = [cell for row in split for cell in row.cells.values()]
        return sum(map(is_expected, cells)), len(split), len(cells)

    return list(_rows(text, max(DELIMITERS, key=fit)))


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        for fields in reader:
            cells = {column: as_written(field) for column, field in enumerate(fields) if field}
            if any(map(tidy, cells.values())):
                yield Row(f"line {reader.line_num}", cells, len(fields))
    except csv.Error as error:
        raise InputError.at(
            "", f"line {reader.line_num}: this is not JSON, and not valid CSV ({error})"
        ) from None
