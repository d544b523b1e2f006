"""Values written with their unit: "10 days" for a time, "20% of 900" for a holding cost."""

import re
from collections.abc import Mapping
from typing import Any

from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import TIME_KEYS, split_key
from lrp_core.wording.durations import DAYS_IN, NUMBER, days_in

_SHARE_OF_VALUE = re.compile(rf"\s*{NUMBER}\s*%\s*of\s*{NUMBER}\s*")


def has_unit(key: str, value: object) -> bool:
    """Return whether a value is text with a unit that this key accepts."""
    if not isinstance(value, str):
        return False
    if key == "holding_cost":
        return _SHARE_OF_VALUE.fullmatch(value.casefold()) is not None
    return split_key(key)[1] in TIME_KEYS and days_in(value) is not None


def per_period(key: str, text: str, period: str | None) -> float:
    """Convert a value written with its unit to the number that the model holds."""
    if period is None:
        raise InputError(
            f'{key} is "{text.strip()}", which needs a period: say what demand is per, '
            "as in period=year."
        )
    if found := _SHARE_OF_VALUE.fullmatch(text.casefold()):
        return float(found[1]) * float(found[2]) / 100 * (DAYS_IN[period] / DAYS_IN["year"])
    return (days_in(text) or 0.0) / DAYS_IN[period]


def in_periods(values: Mapping[str, Any], period: str | None) -> dict[str, Any]:
    """Return the values, with those written with a unit converted to numbers."""
    return {
        key: per_period(key, value, period) if has_unit(key, value) else value
        for key, value in values.items()
    }
