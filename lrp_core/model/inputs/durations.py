"""Values as people say them: "10 days" for a time, "20% of 900" for a holding cost."""

import re
from collections.abc import Mapping
from typing import Any

from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import DAYS_IN, TIME_KEYS, split_key

_NUMBER = r"(\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+)"
_TIME = re.compile(rf"\s*{_NUMBER}\s*([a-z]+)\.?\s*")
_SHARE_OF_VALUE = re.compile(rf"\s*{_NUMBER}\s*%\s*of\s*{_NUMBER}\s*")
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
    """The length of a time with its unit; None for any other text."""
    found = _TIME.fullmatch(text.casefold())
    return float(found[1]) * _DAYS[found[2]] if found and found[2] in _DAYS else None


def is_spoken(key: str, value: object) -> bool:
    if not isinstance(value, str):
        return False
    if key == "holding_cost":
        return _SHARE_OF_VALUE.fullmatch(value.casefold()) is not None
    return split_key(key)[1] in TIME_KEYS and days_in(value) is not None


def per_period(key: str, text: str, period: str | None) -> float:
    """A spoken value as the model holds it."""
    if period is None:
        raise InputError(
            f'{key} is "{text.strip()}", which needs a period: say what demand is per, '
            "as in period=year."
        )
    if found := _SHARE_OF_VALUE.fullmatch(text.casefold()):
        return float(found[1]) * float(found[2]) / 100 * (DAYS_IN[period] / DAYS_IN["year"])
    return (days_in(text) or 0.0) / DAYS_IN[period]


def in_periods(values: Mapping[str, Any], period: str | None) -> dict[str, Any]:
    return {
        key: per_period(key, value, period) if is_spoken(key, value) else value
        for key, value in values.items()
    }
