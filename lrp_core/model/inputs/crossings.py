"""The table of crossings: what a unit pays to pass between two zones, as on a ferry."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.declaration import LARGEST
from lrp_core.model.inputs.validation import about_quotes
from lrp_core.wording.numbers import clipped

ANY_ZONE = "*"
MAX_ZONES = 2_000  # that crossings name, since every pair of them is priced
_KEYS = ("from", "to", "cost")
_EXAMPLE = '{"from": "GB", "to": "*", "cost": 60}'


class Crossing(NamedTuple):
    """The cost of one unit between two zones, in either direction. None forbids those lanes."""

    start: str
    end: str
    cost: float | None

    @property
    def zones(self) -> frozenset[str]:
        return frozenset((self.start, self.end))

    @property
    def title(self) -> str:
        named = [zone for zone in (self.start, self.end) if zone != ANY_ZONE]
        return " and ".join([*named, "any other zone", "any other zone"][:2])


def crossing_rows(crossings: Iterable[Crossing]) -> list[dict[str, Any]]:
    """Return the rows as the scenario file holds them."""
    return [dict(zip(_KEYS, crossing, strict=True)) for crossing in crossings]


def valid_crossings(rows: Any) -> tuple[Crossing, ...]:
    """Return the crossings of a scenario file's rows. Raise InputError naming every fault."""
    if not isinstance(rows, list | tuple):
        raise InputError(f'"crossings" must be a list of rows such as {_EXAMPLE}.')
    found: dict[frozenset[str], Crossing] = {}
    problems = []
    for number, row in enumerate(rows, 1):
        if fault := _fault(row):
            problems.append(f"Crossing {number}: {fault}")
            continue
        cost = None if row["cost"] is None else float(row["cost"])
        crossing = Crossing(row["from"], row["to"], cost)
        if found.setdefault(crossing.zones, crossing).cost != cost:
            problems.append(
                f"Crossing {number}: an earlier row gives another cost between {crossing.title}. "
                "A crossing counts in both directions, so keep one of them."
            )
    if (zones := len(frozenset().union(*found))) > MAX_ZONES:
        problems.append(f"The crossings name {zones:,} zones; the limit is {MAX_ZONES:,}.")
    if problems:
        raise InputError(*problems)
    return tuple(found.values())


def _fault(row: Any) -> str:
    if not isinstance(row, dict):
        return f"must be an object such as {_EXAMPLE}."
    for key in (key for key in row if key not in _KEYS):
        return unknown("key", str(key), _KEYS)
    for key in _KEYS:
        if key not in row:
            return f"{key} is missing."
        value = row[key]
        shown = clipped(json.dumps(value, default=str, ensure_ascii=False))
        if key != "cost" and not (isinstance(value, str) and value.strip()):
            return f'{key} must be a zone in quotes, or "{ANY_ZONE}" for any other, not {shown}.'
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if value is None or (is_number and 0 <= value <= LARGEST):
        return ""
    return f"cost must be a number of 0 or more, or null, not {shown}.{about_quotes(value)}"
