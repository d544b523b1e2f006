"""Summarises a reading in a few lines, with totals that users can check against their sheets."""

from collections.abc import Iterator

import numpy as np

from lrp_core.calibration.reconciliation import freight_verdict
from lrp_core.io.tables.reading.columns.roles import KEY_ACCOUNT
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language.assumption_labels import (
    HOLDING_RATE,
    INVOICE,
    KEY_DISTANCE,
    SHORTAGES,
    UNIT_VALUE,
)
from lrp_core.io.tables.reading.log import Log
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import MINUTES, RATE
from lrp_core.model.inputs.options import SiteOptions
from lrp_core.model.inputs.parameters import (
    FIELDS,
    PER_SITE_KEYS,
    PER_SUPPLIER_KEYS,
    SIZES,
    TARIFF_KEYS,
    TIME_KEYS,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import tariff_text
from lrp_core.model.terms.zones import zones_in_use
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import amount, counted, exact, significant

_UNITS = {"km": "km", "mi": "miles", MINUTES: "minutes", RATE: "money for each unit carried"}
_ADDRESS = ("address", "city", "state", "postal_code", "country")


def customers_line(reading: Reading, customers: Places, log: Log) -> str:
    place_table, source = reading.customers, reading.demand or reading.customers
    line = f"{counted(len(customers), 'customer')} from {_rows(place_table)}"
    if "demand" not in source.columns and log.blocked:
        return f"{line}; no column is the demand yet."
    if "demand" not in source.columns:
        return f"{line}; no demand column, so {_total(customers.own('demand').sum())} in all."
    header = " to ".join(dict.fromkeys([source.columns["demand"], *source.addends[-1:]]))
    if source is not place_table:
        header += f" in {_rows(source)}"
    total, factor = np.nansum(customers.own("demand")), source.demand_factor
    each = f"a {reading.period or 'year'}" if source.months or reading.period else "as used"
    sums = " ".join(filter(None, [f"{_total(total / factor)} in all", source.period]))
    scaled = "" if np.isclose(factor, 1) else f", or {_total(total)} {each}"
    return f"{line}; demand is {header}, {sums}{scaled}."


def sites_line(reading: Reading, customers: Places, sites: Places) -> str:
    place_tables = reading.sites or [reading.customers]
    count = counted(len(sites), "candidate site")
    if reading.sites:
        line = f"{count} from {' and '.join(each.table.location for each in place_tables)}"
    elif reading.lanes is not None:
        line = f"{count}, those of the distance table"
    elif len(sites) == len(customers):
        line = "Every customer is a candidate site"
    else:
        line = f"{count}: customers that are spread out and weighted by demand"
    if sizes := sites.fact(SIZES):
        line += (
            f", {len(sizes):,} with a choice of sizes ({sum(map(len, sizes.values())):,} in all)"
        )
    facts = [line, *_facts(sites, PER_SITE_KEYS, place_tables, reading.period)]
    counts = {
        "existing": sum(sum(place_table.existing) for place_table in place_tables),
        "forced open": np.count_nonzero(sites.own("status") == FORCED_OPEN),
        "forced closed": np.count_nonzero(sites.own("status") == FORCED_CLOSED),
    }
    facts += [f"{number:,} {what}" for what, number in counts.items() if number]
    return "; ".join(facts) + "."


def suppliers_line(reading: Reading, suppliers: Places, hauls: Array | None) -> str:
    assert reading.suppliers is not None
    facts = [f"{counted(len(suppliers), 'supplier')} from {reading.suppliers.table.location}"]
    facts += _facts(suppliers, PER_SUPPLIER_KEYS, [reading.suppliers], reading.period)
    if hauls is not None and reading.hauls is not None:
        facts.append(f"{counted(np.isfinite(hauls).sum(), 'haul')} from {reading.hauls.location}")
    return "; ".join(facts) + "."


def distances_line(reading: Reading, distances: Array | None, unit: str) -> str:
    if reading.lanes is None or distances is None:
        columns = reading.customers.columns
        if "x" in columns:
            plane = f"the plane of {columns['x']} and {columns['y']}"
            return f"Distances are straight lines in {plane}, in {_UNITS[unit]}."
        used = [columns[role] for role in ("latitude", "longitude") if role in columns]
        used = used or [columns[role] for role in _ADDRESS if role in columns]
        source = ", ".join(used) or "their names"
        return f"Distances are great circles in {_UNITS[unit]}; places come from {source}."
    known = distances[np.isfinite(distances)]
    line = f"{counted(len(known), 'lane')} from {reading.lanes.table.location}"
    line += f", in {_UNITS[unit]}: {_span(known)}" if len(known) else ""
    if forbidden := distances.size - len(known):
        line += f"; {counted(forbidden, 'lane')} without a distance, so forbidden"
    return f"{line}."


def freight_lines(reading: Reading, scenario: Scenario) -> dict[str, str]:
    """Describe the quotes, the crossings, the key accounts and the fit, where there are any."""
    wording, lines = scenario.wording, {}
    if reading.rates and scenario.rates is not None:
        quotes = scenario.rates[np.isfinite(scenario.rates)]
        span = f": {_span(quotes)} {wording.unit_cost_unit}" if len(quotes) else ""
        others = " The tariff prices the others." if len(quotes) < scenario.rates.size else ""
        location = reading.rates.table.location
        lines["rates"] = f"{counted(len(quotes), 'lane')} quoted in {location}{span}.{others}"
    if reading.crossings and scenario.crossings:
        count, location = len(scenario.crossings), reading.crossings.table.location
        zones = counted(len(zones_in_use(scenario)), "zone")
        by = f" by {' or '.join(own)}" if (own := reading.customers.zone_headers) else ""
        lines["crossings"] = f"{counted(count, 'crossing')} from {location}, between {zones}{by}."
    if marked := sum(reading.customers.key_accounts):
        limit = wording.show("max_distance", reading.pending[KEY_DISTANCE].value)
        header = reading.customers.columns[KEY_ACCOUNT]
        whom = f'{counted(marked, "customer")} marked in "{header}"'
        lines["key_accounts"] = f"{whom} must be within {limit} of their DC."
    if checked := freight_verdict(scenario).text:
        source = reading.history and reading.history.lines
        if source and INVOICE in source.columns and any(map(scenario.is_fitted, TARIFF_KEYS)):
            fitted = f"{source.columns[INVOICE]} in {source.table.location}"
            how = "fitted" if all(map(scenario.is_fitted, TARIFF_KEYS)) else "partly fitted"
            checked = f"Freight is {how} to {fitted}: {tariff_text(scenario)}. {checked}"
        lines["freight"] = checked
    return lines


def peak_line(scenario: Scenario) -> str:
    """Describe the peak that was taken from the demand."""
    factor = exact(scenario.parameters["peak_factor"])
    return f"Each DC needs room for {factor} times its mean volume, as in your busiest month."


def units_line(scenario: Scenario) -> str:
    """Describe the currency, unit and period."""
    wording = scenario.wording
    named = (
        ("costs are in", wording.currency),
        ("demand is in", wording.unit),
        ("the period is a", wording.period),
    )
    line = ", ".join(f"{words} {value}" for words, value in named if value)
    return line and f"{line[0].upper()}{line[1:]}."


def figures(reading: Reading, scenario: Scenario) -> list[tuple[str, str, str]]:
    """Return each assumption and converted column: its label, and a figure as given and as used."""
    wording, rows = scenario.wording, []
    for label, given, key, value in reading.figures:
        value = significant(value, 6) if isinstance(value, float) and value % 1 else value
        if key == "demand":  # of one row, which may be a single order
            rows.append((label, given, f"{exact(float(value or 0))} {wording.unit or ''}".strip()))
        elif key == HOLDING_RATE:
            rows.append((label, given, f"{value}% {wording.each_period}"))
        elif key in (INVOICE, UNIT_VALUE):
            rows.append((label, given, wording.money(float(value or 0))))
        elif scenario.is_fitted(key):
            rows.append((label, given, f"{wording.show(key, scenario.parameters[key])}, as fitted"))
        elif key in FIELDS:
            rows.append((label, given, f"{wording.in_sentence(key)} {wording.show(key, value)}"))
        else:
            rows.append((label, given, f"{value} {wording.each_period}"))
    return rows


def _facts(
    places: Places, keys: tuple[str, ...], tables: list[PlaceTable], period: str | None
) -> Iterator[str]:
    """Yield the column that gave each figure of some places, with its total or its range."""
    by_size = SiteOptions.of(places).columns
    for key in (key for key in keys if key != "status"):
        values = np.append(places.own(key), by_size.get(key, []))
        if len(values := values[np.isfinite(values)]):
            summed = key in ("capacity", "fixed_cost", "supply_limit") and key not in by_size
            figure = f"{_total(values.sum())} in all" if summed else _span(values)
            if key in TIME_KEYS and period:
                figure = f"{_span(values * DAYS_IN[period])} days"
            named = (each.columns.get(key) or each.columns.get(SHORTAGES) for each in tables)
            headers = " or ".join(dict.fromkeys(filter(None, named)))
            yield f"{FIELDS[key].label.lower()} is {headers}, {figure}"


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
