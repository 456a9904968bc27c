"""The sheets of an .xlsx file, Transitional or Strict.

openpyxl's own readers pad every row, hide either the formulas or their values, unescape text wrongly and
refuse Strict files. So the cells are read from the XML, and openpyxl is asked only about dates and addresses.
"""

import io
import posixpath
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from lxml import etree
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from solver.formats.sheets.numbers import Kind, iso_text, kind_of_format, number_text
from solver.formats.sheets.rows import Row
from solver.model import limits
from solver.model.errors import InputError
from solver.model.retyping import tidy
from solver.model.wording import show

# XML takes several times the room of the same plan as CSV.
UNPACKED_SHARE = 4
MOST_MERGED_CELLS = 1_000_000
ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
TRUE = ("1", "true")

Element = etree._Element


def read_xlsx(content: bytes) -> list[list[Row]]:
    """For each sheet, the rows that are not blank. Raises InputError."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_size(archive)
        return _Book(archive).sheets()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file makes zipfile, zlib and lxml raise almost anything.
        detail = f"the workbook is damaged ({show(str(error))}); open it and save it again as .xlsx"
        raise InputError.at("", detail) from None


def _check_size(archive: zipfile.ZipFile) -> None:
    allowed, size = limits.current(), sum(part.file_size for part in archive.infolist())
    if size > UNPACKED_SHARE * allowed.max_body_bytes:
        limit = f"{UNPACKED_SHARE} times the most for a file: {allowed.describe('max_body_bytes')}"
        raise InputError.at("", f"the workbook unpacks to {size:,} bytes, which is over {limit}")


@dataclass
class _Sheet:
    """Rows and columns are numbered from 0."""

    name: str
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    uncalculated: dict[int, set[int]] = field(default_factory=dict)
    merged: dict[int, dict[int, int]] = field(default_factory=dict)

    def merge(self, ranges: Sequence[str], allowance: int) -> int:
        """Repeats each range's first cell over the rows and columns in use. Returns the allowance left."""
        rows, columns = sorted(self.cells), sorted({at for cells in self.cells.values() for at in cells})
        for left, top, right, bottom in ((int(n or 1) - 1 for n in range_boundaries(r)) for r in ranges):
            down = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            across = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            if (allowance := allowance - len(down) - len(across) - len(down) * len(across)) < 0:
                detail = f"over {MOST_MERGED_CELLS:,} cells are merged; unmerge the largest ranges"
                raise InputError.at("", f"sheet {show(self.name)}: {detail}")
            text = self.cells.get(top, {}).get(left, "")
            # A row that holds nothing else is a caption, and is in no column.
            down = [row for row in down if any(not left <= at <= right for at in self.cells[row])]
            for row, column in product(down, across):
                self.cells[row][column] = text
                self.merged.setdefault(row, {})[column] = max(row - top, column - left)
                if left in self.uncalculated.get(top, ()):
                    self.uncalculated.setdefault(row, set()).add(column)
        return allowance

    def rows(self) -> Iterator[Row]:
        name = show(self.name)
        for number, cells in sorted(self.cells.items()):
            if any(map(tidy, cells.values())):
                yield Row(
                    f"sheet {name}, row {number + 1}",
                    {column: text for column, text in sorted(cells.items()) if text},
                    uncalculated=self.uncalculated.get(number, ()),
                    merged=self.merged.get(number, {}),
                )


class _Book:
    """Tags are matched in any namespace, since that is where Strict files differ."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.parts = {name.lower(): name for name in archive.namelist()}
        main = next((part for kind, part in self._related("").values() if kind == "officeDocument"), "")
        if not main.endswith(".xml") or not any(True for _ in self._elements(main, "workbook")):
            raise InputError.at("", "this zip file is no Excel workbook in .xlsx form; save it so, or as CSV")
        self.main, self.related = main, self._related(main)
        by_kind = dict(self.related.values())
        self.strings = [_rich_text(item) for item in self._elements(by_kind.get("sharedStrings"), "si")]
        self.kinds = self._kinds_of_styles(by_kind.get("styles"))
        self.from_1904 = self._setting("workbookPr", "date1904")
        # Programs that cannot calculate ask for this, and save 0 as the value of every formula.
        self.awaits_calculation = self._setting("calcPr", "fullCalcOnLoad")

    def _elements(self, part: str | None, *tags: str) -> Iterator[Element]:
        """Each is freed once the next is asked for."""
        if part is None:
            return
        with self.archive.open(self.parts.get(part.lower(), part)) as stream:
            names = [f"{{*}}{tag}" for tag in tags]
            for _, element in etree.iterparse(
                stream, tag=names, resolve_entities=False, remove_comments=True
            ):
                yield element
                element.clear()
                while (parent := element.getparent()) is not None and element.getprevious() is not None:
                    del parent[0]

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by its id."""
        folder, name = posixpath.split(part)
        links = self.parts.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._elements(links, "Relationship")
        }

    def _setting(self, tag: str, name: str) -> bool:
        return any(element.get(name) in TRUE for element in self._elements(self.main, tag))

    def _kinds_of_styles(self, part: str | None) -> dict[str, Kind]:
        codes: dict[str, str] = {}
        formats: list[str] = []
        for table in self._elements(part, "numFmts", "cellXfs"):
            codes |= {e.get("numFmtId", ""): e.get("formatCode", "") for e in table.iterfind("{*}numFmt")}
            formats += [style.get("numFmtId", "0") for style in table.iterfind("{*}xf")]
        kinds = {number: kind_of_format(int(number), codes.get(number)) for number in set(formats)}
        return {str(style): kinds[number] for style, number in enumerate(formats)}

    def sheets(self) -> list[list[Row]]:
        names: dict[tuple[str, str], str] = {}
        for listed in self._elements(self.main, "sheet"):
            link = next(str(value) for key, value in listed.items() if str(key).endswith("}id"))
            if link:  # Old macro modules are listed with none.
                names[self.related[link]] = _unescaped(listed.get("name", ""))
        found, allowance = [], MOST_MERGED_CELLS
        for (kind, part), name in names.items():
            if kind == "worksheet":
                sheet = _Sheet(name)
                allowance = sheet.merge(self._fill(sheet, part), allowance)
                found.append(list(sheet.rows()))
        return found

    def _fill(self, sheet: _Sheet, part: str) -> list[str]:
        """Returns the merged ranges. A row or a cell with no address follows the one before it."""
        ranges, row = [], -1
        for element in self._elements(part, "row", "mergeCell"):
            if area := element.get("ref"):
                ranges.append(area)
                continue
            row, column = int(float(element.get("r", row + 2))) - 1, -1
            for cell in element.iterchildren("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) - 1 if letters else column + 1
                text = self._text(cell) if len(cell) else ""
                if text is None:
                    sheet.uncalculated.setdefault(row, set()).add(column)
                    text = "=" + (cell.findtext("{*}f") or "")
                if text:
                    sheet.cells.setdefault(row, {})[column] = text
        return ranges

    def _text(self, cell: Element) -> str | None:
        """None for a formula with no saved value."""
        children = {child.tag.rpartition("}")[2]: child for child in cell.iterchildren("{*}*")}
        if "is" in children:
            return _rich_text(children["is"])
        kind, value = cell.get("t", "n"), children["v"].text or "" if "v" in children else None
        is_placeholder = kind == "n" and (not value or (value == "0" and self.awaits_calculation))
        if "f" in children and (value is None or is_placeholder):
            return None
        if not value:
            return ""
        match kind:
            case "s":
                return self.strings[int(value)]
            case "n":
                return number_text(value, self.kinds.get(cell.get("s", "0"), "number"), self.from_1904)
            case "d":
                return iso_text(value)
            case "b":
                return str(value in TRUE)
        return _unescaped(value)


def _rich_text(item: Element) -> str:
    """Its runs joined, without the phonetic guides that Japanese text has beside them."""
    runs = (
        child.findtext("{*}t") if len(child) else child.text for child in item.iterchildren("{*}t", "{*}r")
    )
    return "".join(_unescaped(run) for run in runs if run)


def _unescaped(text: str) -> str:
    """`_x000D_` stands for a UTF-16 code unit, so an emoji may come as two."""
    if "_x" not in text:
        return text
    units = ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
