"""A workbook's numbers, dates and times as text. Dates come out year first, which leaves no doubt."""

import datetime
from contextlib import suppress
from typing import Literal

from openpyxl.styles.numbers import builtin_format_code, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601, to_excel

from solver.model.retyping import DECIMALS_KEPT, SECONDS_IN_A_DAY

Kind = Literal["number", "moment", "duration"]

# The built-in date formats of Chinese, Japanese and Korean, which have no code in the file.
EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}


def kind_of_format(number: int, code: str | None) -> Kind:
    """A cell's number format is all that makes it a date."""
    code = code or builtin_format_code(number)
    if code is None:
        return "moment" if number in EAST_ASIAN_DATES else "number"
    return "duration" if is_timedelta_format(code) else "moment" if is_date_format(code) else "number"


def number_text(stored: str, kind: Kind, from_1904: bool = False) -> str:
    """Without the noise of binary fractions: times go to the nearest second, and numbers have 15 digits."""
    if kind == "number" and stored.lstrip("-").isdecimal():
        return stored
    number = float(stored)
    if kind != "number" and number >= 0:
        with suppress(OverflowError, ValueError):  # It is past the year 9999.
            return _time_text(number, kind, from_1904)
    number = round(float(f"{number:.15g}"), DECIMALS_KEPT)
    return str(int(number)) if number.is_integer() else str(number)


def iso_text(stored: str) -> str:
    """Strict files write dates, times and durations in ISO 8601."""
    moment = from_ISO8601(stored)
    serial = to_excel(moment)  # type: ignore[no-untyped-call]
    return _time_text(serial, "duration" if isinstance(moment, datetime.timedelta) else "moment")


def _time_text(serial: float, kind: Kind, from_1904: bool = False) -> str:
    seconds = round(serial * SECONDS_IN_A_DAY)
    if kind == "duration":
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if 0 <= serial < 1:
        seconds %= SECONDS_IN_A_DAY
    moment = from_excel(seconds / SECONDS_IN_A_DAY, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    return str(moment.isoformat(timespec="seconds")).replace("T00:00:00", "")
