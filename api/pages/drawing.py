"""Rectangles on two axes, for an SVG. Positions are percentages, so text keeps its size at any width."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from api.pages.wording import Some

HUES = 24  # twelve tints, each in two strengths
# More than this are too small to read. They become one path for each colour, which a browser draws at once.
MOST_LABELLED = 600
MOST_TICKS = 10
WIDEST, TALLEST = 1040, 560  # pixels
# A picture never shrinks: it scrolls. One that takes all the width there is has at least this many pixels.
LEAST_FULL_WIDTH = 900
FONT_SIZES = (13, 12, 11, 10, 9, 8)  # pixels
# Of the size of the font, which is monospaced.
LETTER_WIDTH, WIDE_LETTER_WIDTH, LINE_HEIGHT = 0.61, 1.2, 1.1


class Block(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    hue: int = 0
    label: str = ""
    tip: str = ""


class Lettering(NamedTuple):
    """A block's label, set to fit it."""

    lines: list[str]
    size: int
    margin: int = 3
    is_upright: bool = False


def wrapped(label: str, room: int) -> list[str]:
    """Lines break after a space, an underscore or a hyphen, and only if need be within a word."""
    lines = [""]
    for word in re.findall(r"[^ _-]+[ _-]*|[ _-]+", label):
        if lines[-1] and len(lines[-1] + word.rstrip(" _")) > room:
            lines.append("")
        lines[-1] += word
    lines = [line.rstrip(" _") for line in lines[:-1]] + lines[-1:]
    return [line[at : at + room] for line in lines for at in range(0, len(line), room)]


class Span(NamedTuple):
    low: int
    high: int

    @property
    def length(self) -> int:
        return max(self.high - self.low, 1)

    def percent(self, position: float) -> float:
        return round(100 * (position - self.low) / self.length, 3)

    def ticks(self) -> list[tuple[float, str]]:
        """Round numbers, each with its place."""
        room = MOST_TICKS if max(abs(self.low), abs(self.high)) < 10_000 else 3
        steps = (digit * 10**power for power in range(20) for digit in (1, 2, 5))
        step = next(step for step in steps if self.length <= step * room)
        return [(self.percent(at), str(at)) for at in range(-(-self.low // step) * step, self.high + 1, step)]


@dataclass
class Picture:
    title: str
    caption: str
    height: int  # pixels
    width: int | None = None  # pixels; None takes all there is
    blocks: list[Block] = field(default_factory=list)
    paths: dict[int, str] = field(default_factory=dict)  # by hue
    x_ticks: list[tuple[float, str]] = field(default_factory=list)
    y_ticks: list[tuple[float, str]] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    load: str = ""  # a path for the strip below a Gantt chart, whose top is the capacity
    capacity: int = 0
    unplaced: Some[str] | None = None

    @property
    def least_width(self) -> int:
        return self.width or LEAST_FULL_WIDTH

    def lettering(self, block: Block) -> Lettering:
        """The largest that fits, or none: a part of a name may be another's name. The tip has the whole."""
        width, height = block.width * self.least_width / 100, block.height * self.height / 100
        is_wide = any(unicodedata.east_asian_width(letter) in "WF" for letter in block.label)
        letter_width = WIDE_LETTER_WIDTH if is_wide else LETTER_WIDTH
        longest_word = max(map(len, re.split(r"[ _-]", block.label)))
        for size, is_upright in [*product(FONT_SIZES, [False]), *product(FONT_SIZES, [True])]:
            along, across = (height, width) if is_upright else (width, height)
            room = int((along - 4) / (letter_width * size))
            lines = wrapped(block.label, max(room, 1))
            if room >= longest_word and len(lines) * LINE_HEIGHT * size <= across - 1:
                is_tight = max(map(len, lines), default=0) >= room
                return Lettering(lines, size, 3 if is_tight else 6, is_upright)
        return Lettering([], FONT_SIZES[-1])

    def place(self, blocks: Sequence[Block], across: Span, down: Span) -> None:
        self.x_ticks = across.ticks()
        scaled = [
            Block(
                across.percent(block.x),
                down.percent(block.y),
                across.percent(across.low + block.width),
                down.percent(down.low + block.height),
                block.hue,
                block.label,
                block.tip,
            )
            for block in blocks
        ]
        if len(scaled) <= MOST_LABELLED:
            self.blocks = scaled
            return
        outlines: dict[int, list[str]] = {}
        for x, y, width, height, hue, _, _ in scaled:
            outlines.setdefault(hue % HUES, []).append(f"M{x:g} {y:g}h{width:g}v{height:g}h-{width:g}z")
        self.paths = {hue: "".join(parts) for hue, parts in outlines.items()}
