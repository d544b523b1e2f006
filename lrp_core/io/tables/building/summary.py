"""Summarises a reading in a few lines, with totals that users can check against their sheets."""

import numpy as np

from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import MINUTES, RATE
from lrp_core.model.inputs.parameters import (
    FIELDS,
    PARAMETERS,
    PER_SITE_KEYS,
    PER_SUPPLIER_KEYS,
    TIME_KEYS,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.stock import service_level_of
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import amount, counted, percent

_UNITS = {"km": "km", "mi": "miles", MINUTES: "minutes", RATE: "money for each unit carried"}


def customers_line(reading: Reading, customers: Places, blocked: bool) -> str:
    place_table, source = reading.customers, reading.demand or reading.customers
    line = f"{counted(len(customers), 'customer')} from {_rows(place_table)}"
    if "demand" not in source.columns and blocked:
        return f"{line}; no column is the demand yet."
    if "demand" not in source.columns:
        return f"{line}; no demand column, so {_total(customers.own('demand').sum())} in all."
    header = " to ".join(dict.fromkeys([source.columns["demand"], *source.addends[-1:]]))
    if source is not place_table:
        header += f" in {_rows(source)}"
    total, factor = np.nansum(customers.own("demand")), source.factors.get("demand", 1.0)
    sums = " ".join(filter(None, [f"{_total(total / factor)} in all", source.period]))
    return f"{line}; demand is {header}, {sums}" + (
        f", or {_total(total)} a {reading.period or 'year'}." if factor != 1 else "."
    )


def sites_line(reading: Reading, customers: Places, sites: Places) -> str:
    place_tables, count = (
        reading.sites or [reading.customers],
        counted(len(sites), "candidate site"),
    )
    if reading.sites:
        line = f"{count} from {' and '.join(each.table.location for each in place_tables)}"
    elif reading.lanes is not None:
        line = f"{count}, those of the distance table"
    elif len(sites) == len(customers):
        line = "Every customer is a candidate site"
    else:
        line = f"{count}: customers that are spread out and weighted by demand"
    facts = [line]
    for key in (key for key in PER_SITE_KEYS if key in sites.columns and key != "status"):
        values = sites.own(key)
        headers = dict.fromkeys(
            place_table.columns[key] for place_table in place_tables if key in place_table.columns
        )
        values = values[np.isfinite(values)]
        if len(values):
            summed = key in ("capacity", "fixed_cost")
            figure = f"{_total(values.sum())} in all" if summed else _span(values)
            if key in TIME_KEYS and reading.period:
                figure = f"{_span(values * DAYS_IN[reading.period])} days"
            facts.append(f"{FIELDS[key].label.lower()} is {' or '.join(headers)}, {figure}")
    counts = {
        "existing": sum(sum(place_table.existing) for place_table in place_tables),
        "forced open": np.count_nonzero(sites.own("status") == FORCED_OPEN),
        "forced closed": np.count_nonzero(sites.own("status") == FORCED_CLOSED),
    }
    return (
        "; ".join(facts + [f"{number:,} {what}" for what, number in counts.items() if number]) + "."
    )


def suppliers_line(reading: Reading, suppliers: Places, hauls: Array | None) -> str:
    assert reading.suppliers is not None
    facts = [f"{counted(len(suppliers), 'supplier')} from {reading.suppliers.table.location}"]
    for key in (key for key in PER_SUPPLIER_KEYS if key in suppliers.columns):
        if len(values := suppliers.own(key)[np.isfinite(suppliers.own(key))]):
            figure = f"{_total(values.sum())} in all" if key == "supply_limit" else _span(values)
            if key in TIME_KEYS and reading.period:
                figure = f"{_span(values * DAYS_IN[reading.period])} days"
            facts.append(
                f"{FIELDS[key].label.lower()} is {reading.suppliers.columns[key]}, {figure}"
            )
    if hauls is not None and reading.hauls is not None:
        facts.append(f"{counted(np.isfinite(hauls).sum(), 'haul')} from {reading.hauls.location}")
    return "; ".join(facts) + "."


def distances_line(reading: Reading, distances: Array | None, unit: str) -> str:
    if reading.lanes is None or distances is None:
        columns = reading.customers.columns
        if "x" in columns:
            return (
                f"Distances are straight lines in the plane of {columns['x']} and {columns['y']}, "
                f"in {_UNITS[unit]}."
            )
        used = [columns[role] for role in ("latitude", "longitude") if role in columns]
        used = used or [
            columns[role]
            for role in ("address", "city", "state", "postal_code", "country")
            if role in columns
        ]
        return (
            f"Distances are great circles in {_UNITS[unit]}; places come from "
            f"{', '.join(used) or 'their names'}."
        )
    known = distances[np.isfinite(distances)]
    line = f"{counted(len(known), 'lane')} from {reading.lanes.table.location}"
    line += f", in {_UNITS[unit]}: {_span(known)}" if len(known) else ""
    forbidden = distances.size - len(known)
    return line + (
        f"; {counted(forbidden, 'lane')} without a distance, so forbidden." if forbidden else "."
    )


def assumptions_line(reading: Reading, scenario: Scenario) -> str:
    """Describe the currency, unit and period, and the assumptions in the model's units."""
    wording, given = scenario.wording, scenario.parameters
    named = (
        ("costs are in", wording.currency),
        ("demand is in", wording.unit),
        ("the period is a", wording.period),
    )
    phrases = [f"{words} {value}" for words, value in named if value]
    line = f"{', '.join(phrases)[0].upper()}{', '.join(phrases)[1:]}." if phrases else ""
    figures = [
        f"service level {percent(service_level_of(given[key]) / 100)}"
        if key == "safety_factor"
        else f"{wording.name(key)[0].lower()}{wording.name(key)[1:]} "
        f"{wording.show(key, given[key])}"
        for key in reading.parameters
        if reading.assumptions_source and PARAMETERS[key].numeric
    ]
    return (
        f"{line} From {reading.assumptions_source}: {'; '.join(figures)}.".strip()
        if figures
        else line
    )


def _rows(place_table: PlaceTable) -> str:
    if not place_table.added_up_by:
        return place_table.table.location
    rows = counted(len(place_table.table), "order line" if place_table.has_lines else "row")
    return f"{rows} of {place_table.table.location}, added up by {place_table.added_up_by}"


def _span(values: Array) -> str:
    return " to ".join(dict.fromkeys((amount(values.min()), amount(values.max()))))


def _total(value: float) -> str:
    """Format a total with the decimals that a spreadsheet's sum would show."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if 1 <= abs(value) < 1e15 else f"{value:.4g}"
