"""How entries are written in a grid's cell, a line each. Reading a grid relies on this form."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.model.retyping import LONGEST_CELL, as_stored
from solver.views.grids import Item

BETWEEN_FIELDS = " \N{MIDDLE DOT} "
OPEN = "?"
CONTINUED = "(continued)"
LEFT_OUT = "Left out: "
# In characters, each of which may take two of a cell's code units. The rest is for a last line.
ROOM_FOR_LINES = LONGEST_CELL // 2 - 50


class Line(NamedTuple):
    """A line in a grid's cell. `entry` is known if it was exported, and `where` if it was read."""

    grid: str
    row: str
    column: str
    text: str
    where: str = ""
    entry: str = ""
    merged: int = 0  # how far its cell is from the first of a merged range

    @property
    def key(self) -> tuple[str, str, str]:
        return self.row, self.column, self.text


def on_one_line(text: str) -> str:
    return " ".join(as_stored(text).splitlines())


def line_of(item: Item) -> str:
    line = BETWEEN_FIELDS.join(on_one_line(text) for text in item.texts if text.strip())
    ending = {"open": OPEN, "continued": CONTINUED}.get(item.state, "")
    return " ".join(filter(None, (line, ending)))


def lines_that_fit(items: Sequence[Item]) -> list[str]:
    """Those of the first items, as many as a cell can hold."""
    lines = list(map(line_of, items))
    return lines[: sum(end <= ROOM_FOR_LINES for end in accumulate(len(line) + 1 for line in lines))]
