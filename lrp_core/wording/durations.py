"""Lengths of time: how long each period is, and times written with their unit."""

import re

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}

NUMBER = r"(\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+)"
_TIME = re.compile(rf"\s*{NUMBER}\s*([a-z]+)\.?\s*")
_DAYS = {
    word: days
    for words, days in (
        ("h hr hrs hour hours", 1 / 24),
        ("d day days", DAYS_IN["day"]),
        ("w wk wks week weeks", DAYS_IN["week"]),
        ("mo mth mths month months", DAYS_IN["month"]),
        ("qtr quarter quarters", DAYS_IN["quarter"]),
        ("y yr yrs year years", DAYS_IN["year"]),
    )
    for word in words.split()
}


def days_in(text: str) -> float | None:
    """Return the days in a time with its unit, such as "3 weeks"; None for any other text."""
    found = _TIME.fullmatch(text.casefold())
    return float(found[1]) * _DAYS[found[2]] if found and found[2] in _DAYS else None
