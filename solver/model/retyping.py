"""Undo what a spreadsheet does to text: `007` becomes `7`, `08:00` becomes `8:00 AM`, dates are respelt."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache

from solver.model.base import normalise
from solver.model.wording import listing, show, unknown

INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
# What automatic correction makes of quotes and hyphens.
CORRECTED = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2011\u2013\u2014\u2212", "''\"\"-----")
NUMBER = re.compile(r"[+-]?[0-9]{1,40}(?:[.,][0-9]{1,40})?(?:e[+-]?[0-9]{1,2})?")
GROUPED_NUMBER = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3}){0,5}(?:(?!\1)[.,]0+)?")
TIME = re.compile(r"(?:^|(?<=[0-9]),? |(?<=[0-9])t)([0-9]{1,2})((?::[0-9]{2}){0,2}) ?([ap]m)?$")
DATE_WORD = re.compile(r"[0-9]{1,4}|[a-z]+")
DATE = re.compile(r"[0-9a-z]{1,9}(?:(?:[-/.,] ?| )[0-9a-z]{1,9}){1,2}\.?")
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
# A spreadsheet's own form of a moment: the days since day zero, the fraction of a day, or both.
SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]{1,20})?|0[.,][0-9]{1,20}")
SERIAL_DAY_ZERO = date(1899, 12, 30)
SECONDS_IN_A_DAY = 86_400
# Later decimals are the noise of binary fractions.
DECIMALS_KEPT = 12
LONGEST_CELL = 32_767  # in UTF-16 code units
# Spreadsheets drop or change control characters, so a cell has Unicode's pictures of them.
PICTURED = {code: 0x2400 + code for code in range(32) if chr(code) != "\n"}
# In .xlsx `_x000D_` is an escape. XlsxWriter guards text that looks like one, unless another follows at once.
RUNS_INTO_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}(?:_x[0-9A-Fa-f]{4}|[\ufffe\uffff]))")

# The year, if it is given, the month and the day.
Day = tuple[int | None, int, int]


def tidy(text: str) -> str:
    """Text with plain spaces, quotes and hyphens, and none at its ends."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(INVISIBLE)).translate(CORRECTED)
    return " ".join(text.split())


def folded(text: str) -> str:
    return tidy(text).casefold()


def is_dash(text: str) -> bool:
    """People write one for "nothing here"."""
    return tidy(text) in ("-", "--", "---")


def cut(text: str, units: int) -> str:
    """Spreadsheets measure text in UTF-16, where an emoji counts twice."""
    if 2 * len(text) <= units:
        return text
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", errors="ignore")


def as_stored(text: str) -> str:
    """The nearest text that a workbook's cell can hold."""
    visible = text if text.isprintable() else text.translate(PICTURED)
    return cut(RUNS_INTO_ESCAPE.sub("_\N{WORD JOINER}", visible), LONGEST_CELL)


def numbers(text: str) -> set[Decimal]:
    """What the text may be as a number. `1,000` is a thousand in some countries and one in others."""
    word, found = folded(text), set()
    if NUMBER.fullmatch(word):
        number = Decimal(word.replace(",", "."))
        whole = number.to_integral_value()
        found.add(whole if abs(number - whole) * 10**DECIMALS_KEPT < 1 else number)
    if grouped := GROUPED_NUMBER.fullmatch(word):
        found.add(Decimal(word.replace(grouped[1], "").replace(",", ".")))
    return found


def days_come_first(cells: Iterable[str]) -> bool | None:
    """How a file writes its dates, if one such as 13/01/2027 gives that away."""
    orders = set()
    for cell in cells:
        if both := re.match(r"\s*([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2}", cell):
            first, second = int(both[1]), int(both[2])
            if max(first, second) > 12:
                orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


class Words:
    """Finds which of some known words a cell stands for."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = dict.fromkeys(words)

    def __iter__(self) -> Iterator[str]:
        return iter(self._words)

    def __len__(self) -> int:
        return len(self._words)

    def spelt(self, cell: str) -> str | None:
        """The one word that the cell spells, in any case and spacing, but not as a number or a date."""
        fits = self._alike(cell)
        return fits[0] if len(fits) == 1 else None

    def find(self, cell: str, day_first: bool | None = None) -> str | None:
        """The one word that fits, if there is no doubt about it."""
        fits, is_sure = self._fits(cell, day_first)
        return fits[0] if len(fits) == 1 and is_sure else None

    def date_order(self, cells: Iterable[str]) -> bool | None:
        """Whether days come first, if several cells are known dates in one order, and fewer in the other."""
        doubtful = [cell for cell in set(cells) if not self._fits(cell, None)[1]]
        fits = [sum(self.find(cell, order) is not None for cell in doubtful) for order in (False, True)]
        return fits[True] > fits[False] if min(fits) < max(fits) == len(doubtful) > 1 else None

    def doubt(self, cell: str) -> str:
        """The end of a sentence that says what a cell may have been; nothing if no word is like it."""
        fits, is_sure = self._fits(cell, None)
        if not fits:
            return ""
        if not is_sure:
            return (
                f"; it may be {listing(fits, 4)} as a spreadsheet retyped it, but the order of day and month "
                "is doubtful, so write the date as the domain does"
            )
        if len(fits) == 1:
            return f"; did you mean {listing(fits)}?"
        return f"; a spreadsheet could have made it of any of {listing(fits, 4)}, so format the cells as text"

    def refusal(self, kind: str, cell: str) -> str:
        """Why a cell is none of these words, which are each a `kind`."""
        if not tidy(cell):
            return f"the {kind} is missing"
        doubt = self.doubt(cell)
        return f"unknown {kind} {show(cell)}{doubt}" if doubt else unknown(kind, cell, self._words)

    def _fits(self, cell: str, day_first: bool | None) -> tuple[list[str], bool]:
        """The words that are most like the cell, and False if that depends on how a date is read."""
        if fits := self._alike(cell):
            return fits, True
        word = folded(cell)
        days, seconds = _moment(word, day_first)
        if fits := self._with_meaning(_plain_meanings(word)):
            return fits, True
        if SERIAL.fullmatch(word):
            whole, seconds = divmod(round(float(word.replace(",", ".")) * SECONDS_IN_A_DAY), SECONDS_IN_A_DAY)
            if word[1] in ".,":
                return self._with_meaning([("time", seconds)]), True
            serial = SERIAL_DAY_ZERO + timedelta(whole)
            days = {(serial.year, serial.month, serial.day)}
        keys = [(known, month, day, seconds) for year, month, day in days for known in (year or "any", None)]
        return self._with_meaning(keys), len(days) <= 1

    def _alike(self, cell: str) -> list[str]:
        for exact in (cell, normalise(cell), normalise(cell).strip()):
            if exact in self._words:
                return [exact]
        tidied = tidy(cell)
        for key in (("stored", cell), ("tidy", tidied), ("loose", tidied.casefold())):
            if key in self._spellings:
                return self._spellings[key]
        return []

    def _with_meaning(self, keys: Iterable[Hashable]) -> list[str]:
        return list(dict.fromkeys(word for key in keys for word in self._meanings.get(key, ())))

    @cached_property
    def _spellings(self) -> dict[Hashable, list[str]]:
        index: dict[Hashable, list[str]] = {}
        for word in self._words:
            tidied = tidy(word)
            for key in (("tidy", tidied), ("loose", tidied.casefold())):
                index.setdefault(key, []).append(word)
            if (stored := as_stored(word)) != word:
                for key in {("stored", stored), ("stored", tidy(stored))}:
                    index.setdefault(key, []).append(word)
        return index

    @cached_property
    def _meanings(self) -> dict[Hashable, list[str]]:
        index: dict[Hashable, list[str]] = {}
        for word in self._words:
            loose = folded(word)
            days, seconds = _moment(loose, None)
            keys = set(_plain_meanings(loose))
            keys |= {(known, month, day, seconds) for year, month, day in days for known in (year, "any")}
            for key in keys:
                index.setdefault(key, []).append(word)
        return index


@lru_cache(maxsize=64)
def words_of(domain: tuple[int | str, ...]) -> Words:
    return Words(map(str, domain))


def _plain_meanings(word: str) -> Iterator[Hashable]:
    """Those that do not depend on the order of day and month."""
    yield from numbers(word)
    rest, seconds = _without_time(word)
    if seconds is not None and not rest:
        yield "time", seconds
    elif re.fullmatch(r"[0-9]{1,2}[-/.][0-9]{1,2}[-/.](?:20)?[0-9]{2}", rest):
        yield "date as written", *(int(part) % 100 for part in DATE_WORD.findall(rest)), seconds or 0


def _without_time(word: str) -> tuple[str, int | None]:
    time = TIME.search(word)
    if time is None or not (time[2] or time[3]):
        return word, None
    hours = int(time[1]) % 12 + 12 * (time[3] == "pm") if time[3] else int(time[1])
    minutes, seconds = [*map(int, time[2].split(":")[1:]), 0, 0][:2]
    return word[: time.start()], 3600 * hours + 60 * minutes + seconds


def _moment(word: str, day_first: bool | None) -> tuple[set[Day], int]:
    """The days that the text may name, and its time of day."""
    rest, seconds = _without_time(word)
    parts = DATE_WORD.findall(rest) if DATE.fullmatch(rest) and not NUMBER.fullmatch(rest) else []
    figures = [int(part) for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    months = [n for name in names for n, month in enumerate(MONTHS, 1) if month.startswith(name) and name[2:]]
    readings: list[Day] = []
    if len(names) == len(months) == 1 and len(figures) in (1, 2):
        readings = [(figures[1] if figures[1:] else None, months[0], figures[0])]
    elif not names and len(figures) == 3 and figures[0] > 31:
        readings = [(figures[0], figures[1], figures[2])]
    elif not names and len(figures) in (2, 3):
        year = figures[2] if figures[2:] else None
        orders = (True, False) if day_first is None else (day_first,)
        readings = [(year, figures[first], figures[not first]) for first in orders]
    days: set[Day] = set()
    for year, month, day in readings:
        full_year = year + 2000 if year is not None and year < 100 else year
        with suppress(ValueError):
            date(full_year or 2000, month, day)
            days.add((full_year, month, day))
    return days, seconds or 0
