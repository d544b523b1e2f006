"""Decides what the numbers of a distance table measure, and which of them mean "no road"."""

import re
from itertools import pairwise

import numpy as np

from lrp_core.io.tables.cells.grid import Mark, as_text
from lrp_core.io.tables.cells.numbers import read_degrees, read_number
from lrp_core.io.tables.reading.choices import NONE
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import Lanes, PlaceTable, Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.unit_words import LENGTH_UNITS, MONEY
from lrp_core.io.tables.reading.language.units import lane_unit, split_figure
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.distances import conversion, great_circle, unit_vectors
from lrp_core.model.inputs.declaration import LENGTHS, MINUTES, RATE
from lrp_core.model.inputs.parameters import GLOBE_KEYS
from lrp_core.wording.numbers import exact

_UNITS = LENGTH_UNITS | {
    "min": ("minutes", MINUTES, 1.0),
    "h": ("hours", MINUTES, 60.0),
    "s": ("seconds", MINUTES, 1 / 60),
    "days": ("days", MINUTES, 1440.0),
    MONEY: ("money for each unit carried", RATE, 1.0),
}
# Road length in a unit, over the straight line in km. Between the ranges it could be either.
_DETOURS = {"mi": (0.6, 0.93), "km": (0.99, 2.2), "m": (950, 2500)}
_LONGEST_ROAD = 20_000  # km
_ROUND = re.compile(r"9{3,}(\.9+)?|10{3,}|1e\+\d+|2147483647|4294967295|32767|65535")
_SAMPLE = 200


def read_lane_values(reading: Reading, lanes: Lanes, log: Log) -> None:
    """Set the lanes' unit, their threshold for "no road", and their rule for repeats."""
    if lanes.table.grid.verbatim:
        return
    cells = set().union(*(lanes.table.columns[header] for header in lanes.value_headers))
    numbers = np.unique([read_number(cell).value(lanes.decimal_mark) for cell in cells])
    numbers = numbers[np.isfinite(numbers)]
    lanes.no_road_from = _no_road_threshold(lanes, numbers, log)
    unit = _unit(reading, lanes, numbers[numbers < lanes.no_road_from], log)
    if unit in _UNITS:
        _, lanes.unit, lanes.factor = _UNITS[unit]
        wanted = str({**reading.parameters, **log.choices.parameters}.get("distance_unit"))
        if wanted in LENGTHS and lanes.unit in LENGTHS:
            lanes.unit, lanes.factor = wanted, lanes.factor * conversion(lanes.unit, wanted)
    _check_repeats(lanes, log)


def _no_road_threshold(lanes: Lanes, numbers: Array, log: Log) -> float:
    """Return the value from which a lane is forbidden, such as a 9999 far above the rest."""
    limit = np.inf
    for below, number in pairwise(numbers[1:][-4:]):
        nines = as_text(number).startswith("999")
        leap = (2 if nines else 8) if _ROUND.fullmatch(as_text(number)) else 200
        if below > 0 and number >= max(leap * below, 999):
            limit = min(limit, number)
    if limit == np.inf and log.chosen("answer", "no_road") is None:
        return limit
    value = NONE if limit == np.inf else as_text(limit)
    options = {value: f"{exact(limit)} and more", NONE: "No number does"}
    taken = "is far above the other values, so it was taken to mean no road"
    remark = f"{lanes.table.location}: {exact(limit)} {taken}."
    answer = log.ask("no_road", value, remark, Severity.SERIOUS, options=options, free="NUMBER")
    number = np.inf if answer.casefold() == NONE else read_number(answer).point
    if not number > 0:
        log.refuse(f'The answer to "no_road" must be a number above 0, or none, not "{answer}".')
    return number if number > 0 else np.inf


def _unit(reading: Reading, lanes: Lanes, numbers: Array, log: Log) -> str:
    table = lanes.table
    unit, severity, remark = _named_unit(lanes), Severity.NONE, ""
    if unit == "time":
        unit, severity = "min", Severity.SERIOUS
        remark = f"{table.location} holds travel times without a unit; they were taken as minutes."
    elif unit == MONEY:
        severity = Severity.SERIOUS
        remark = (
            f"{table.location} holds money, not distances. Each figure is used as the cost of "
            "carrying one unit of demand, unless the table's unit says otherwise."
        )
    elif unit and _UNITS[unit][1] == MINUTES:
        severity = Severity.SERIOUS
        rule = "Distances and costs are per minute, and limits in minutes."
        remark = f"{table.location} holds travel times, not distances. {rule}"
    elif unit in ("m", "ft"):
        name, target, _ = _UNITS[unit]
        severity = Severity.MINOR
        remark = f"{table.location}: {name} were turned into {_UNITS[target][0]}."
    elif not unit and "distance_unit" not in {**reading.parameters, **log.choices.parameters}:
        unit, severity, remark = _unit_by_size(reading, lanes, numbers)
    options = {key: about[0].capitalize() for key, about in _UNITS.items()}
    if not unit and severity != Severity.OPEN:
        options = {"": "The scenario's distance unit"} | options
    return log.ask("lane_unit", unit, remark, severity, options=options)


def _named_unit(lanes: Lanes) -> str:
    """Return the unit named by the nearest text: header, cells, title, sheet or file name."""
    table, grid = lanes.table, lanes.table.grid
    labels = (header for header in table.headers if header not in lanes.value_headers)
    header = lanes.columns.get("distance") or next(labels)
    first = lanes.value_headers[0]
    around = (split_figure(cell)[1] for cell in table.columns[first][:20])
    texts = (
        table.marks.get(header, Mark()).unit,
        table.described(header),
        table.units.get(first, ""),
        next(filter(None, around), ""),
        *(table.title, grid.sheet, grid.file.rpartition(".")[0]),
    )
    timed = False
    for at, text in enumerate(texts):
        if is_money(text) and not (vocabulary.LENGTH.within(text) and at > 1):
            lanes.described = f"{texts[1]} ({text})" if at == 0 else text
            return MONEY
        if (unit := lane_unit(text)) and not (timed and _UNITS[unit][1] != MINUTES):
            lanes.described = text if at < 3 else ""
            return unit
        timed = timed or vocabulary.TIME.within(text)
    return "time" if timed else ""


def _unit_by_size(reading: Reading, lanes: Lanes, numbers: Array) -> tuple[str, Severity, str]:
    """Guess the unit from the size of the values, and return it with a severity and a remark."""
    start = f"{lanes.table.location} names no unit"
    if (detour := _detour(reading, lanes)) is not None:
        for unit, (low, high) in _DETOURS.items():
            if low <= detour <= high:
                remark = f"{start}; by the coordinates, it is in {_UNITS[unit][0]}."
                return unit, Severity.MINOR, remark
        doubt = "by the coordinates its figures may not be miles or km"
        return "", Severity.SERIOUS, f"{start}, and {doubt}."
    if len(numbers) and np.median(numbers) > _LONGEST_ROAD:
        doubt = "its figures are too large for miles or km. Are they metres?"
        return "", Severity.OPEN, f"{start}, and {doubt}"
    taken = "its figures were taken as distances in the scenario's unit"
    return "", Severity.MINOR, f"{start}, so {taken}."


def _detour(reading: Reading, lanes: Lanes) -> float | None:
    """Return the median ratio of a lane's value to its great circle in km, if that is known."""
    customers = _points([reading.customers])
    colocated = np.append(customers, np.full((3, 1), np.nan), axis=1)[:, lanes.colocated]
    sites = _points(reading.sites) if reading.sites else colocated
    ratios, table = [], lanes.table
    for row in range(0, len(table), 1 + len(table) // _SAMPLE):
        for column, header in enumerate(lanes.value_headers[:5]):
            across = row if lanes.columns else column
            to, start = (across, row) if lanes.customers_across else (row, across)
            customer, site = lanes.customer_at[to], lanes.site_at[start]
            if UNMATCHED not in (customer, site):
                straight = great_circle(customers[:, customer], sites[:, site], "km")
                length = read_number(table.columns[header][row]).value(lanes.decimal_mark)
                if straight > 0.5 and length < lanes.no_road_from:
                    ratios.append(length / straight)
    return float(np.median(ratios)) if len(ratios) > 2 else None


def _points(place_tables: list[PlaceTable]) -> Array:
    texts = ([text for each in place_tables for text in each.texts(key)] for key in GLOBE_KEYS)
    return unit_vectors(*(np.array(list(map(read_degrees, axis))) for axis in texts))


def _check_repeats(lanes: Lanes, log: Log) -> None:
    """Ask about a lane that is listed twice, and refuse a place that a matrix has twice."""
    table = lanes.table
    if not lanes.columns:
        for kind, named in (("customer", lanes.customer_at), ("site", lanes.site_at)):
            across = lanes.customers_across == (kind == "customer")
            first = np.unique(named, return_index=True)[1]
            repeated = np.setdiff1d(np.flatnonzero(named != UNMATCHED), first)
            for at in repeated[:20].tolist():
                header = lanes.value_headers[at] if across else ""
                where = f'{table.location}, column "{header}"' if across else table.where(at)
                log.refuse(f"{where}: this {kind} appears twice. Delete one of the two.")
        return
    seen: dict[tuple[int, int], object] = {}
    pairs = zip(lanes.customer_at.tolist(), lanes.site_at.tolist(), strict=True)
    cells = table.columns[lanes.columns["distance"]]
    for row, (lane, cell) in enumerate(zip(pairs, cells, strict=True)):
        if seen.setdefault(lane, cell) != cell and UNMATCHED not in lane:
            remark = f"{table.where(row)}: this lane is listed again with another distance."
            lanes.repeated = log.ask("repeated_lanes", "", f"{remark} Which counts?", Severity.OPEN)
            return
