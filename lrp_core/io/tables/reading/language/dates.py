"""Parses years and dates, as far as is needed to tell years apart."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta

_TIME = r"(?:[ T]\d\d?:\d\d.*)?"
_YEAR_FIRST = re.compile(r"((?:19|20)\d\d)[-/.年](\d\d?)(?:[-/.月](\d\d?)日?|月)?" + _TIME)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2((?:19|20)?\d\d)" + _TIME)
SERIAL = re.compile(r"[345]\d{4}(\.\d+)?")  # as a spreadsheet counts days
_PACKED = re.compile(r"(20[0-4]\d)(0[1-9]|1[0-2])([0-3]\d)")
_NAMED = re.compile(r"(?:(\d\d?)[- .]+)?([A-Za-z]{3})[a-z]*[- .]+(?:(\d\d?), ?)?((?:19|20)?\d\d)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = re.compile(
    r"(?i)(?:[FC]Y ?|[QH]\d[-/ ]?)?((?:19[89]|20[0-5])\d)"
    r"(?:[-/]\d\d|[-/ ]?[QHW]\d\d?|年|[AEF])?|FY ?(\d\d)"
)


def is_date(text: str) -> bool:
    # 2024.5 is a number, and so is a day's serial number unless its header says otherwise.
    return not re.fullmatch(r"\d+\.\d+|\d{5}", text) and bool(_day(text, True) or _day(text, False))


def year_in(text: str) -> int | None:
    """Return the year of a label such as 2024, FY24 or 2024-Q1, or None."""
    match = _YEAR.fullmatch(text)
    return (int(match[1]) if match[1] else 2000 + int(match[2])) if match else None


def days(texts: Collection[str]) -> dict[str, date]:
    """Return the date of each text that is one, with day and month in one order for all."""
    readings = ({text: _day(text, first) for text in texts} for first in (True, False))
    return max(({text: day for text, day in each.items() if day} for each in readings), key=len)


def _day(text: str, day_first: bool) -> date | None:
    with suppress(ValueError):
        if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
            return date(int(match[1]), int(match[2]), int(match[3] or 1))
        if SERIAL.fullmatch(text):
            return date(1899, 12, 30) + timedelta(int(text[:5]))
        if match := _YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[3]) if day_first else (match[3], match[1])
            return date(_full_year(match[4]), int(month), int(day))
        if match := _NAMED.fullmatch(text):
            number = _MONTHS.index(match[2].lower()) + 1
            return date(_full_year(match[4]), number, int(match[1] or match[3] or 1))
    return None


def _full_year(text: str) -> int:
    return 2000 + int(text) if len(text) == 2 else int(text)
