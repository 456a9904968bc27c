"""How the workbook's cells look."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

# The same twelve as on the page, light enough to print.
TINTS = (
    *("#D6E4FF", "#FFE3C2", "#CFF0DC", "#F9D5E8", "#E4DAFB", "#CBEEF5"),
    *("#F6EFB9", "#DDE2EA", "#FFD8D2", "#E1F0C4", "#EBDCCB", "#F0D6F7"),
)
INKS = {"broken": "#BB2B2B", "unmet": "#BB2B2B", "penalty": "#935600"}
QUIET, LINE, SUNK = "#5B6373", "#B4BAC6", "#F1F3F6"
# Excel leaves what is typed into a cell of this format as it is.
TEXT = "@"


class Styles:
    """A workbook may have only so many formats, so equal ones are shared."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, Any], ...], Format] = {}

    def plain(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

    def title(self) -> Format:
        return self.plain(bold=True, font_size=14)

    def boxed(self, **properties: Any) -> Format:
        box = {"border": 1, "border_color": LINE, "align": "center", "valign": "vcenter", "text_wrap": True}
        return self.plain(**(box | {"font_size": 10} | properties))

    def heading(self, **properties: Any) -> Format:
        return self.boxed(**({"bold": True, "bg_color": SUNK, "num_format": TEXT} | properties))
