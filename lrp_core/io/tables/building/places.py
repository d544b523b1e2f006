"""Builds the customers, sites and suppliers of a reading."""

from dataclasses import replace

import numpy as np

from lrp_core.io.tables.building.sizes import split_sizes
from lrp_core.io.tables.building.values import check_labels, numbers
from lrp_core.io.tables.cells.grid import as_text
from lrp_core.io.tables.reading.columns.roles import NAMING
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, INVOICE, SHORTAGES
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.declaration import LARGEST, Value
from lrp_core.model.inputs.parameters import EXISTING, GLOBE_KEYS, PLANE_KEYS, POSITION_KEYS, TOWN
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.wording.numbers import exact, significant

_STATUS_CODES = {"open": FORCED_OPEN, "closed": FORCED_CLOSED, "": np.nan}


def build_places(
    place_table: PlaceTable, reading: Reading, log: Log, customers: Places | None = None
) -> Places:
    """Return a table's places, with every column but demand.

    A faulty cell leaves NaN, and a problem in the log.
    """
    table, columns = place_table.table if place_table.has_sizes else place_table.by_place(), {}
    for role, header in place_table.columns.items():
        if role in NAMING and not table.grid.verbatim:
            check_labels(table, header, log)
        elif role in FIGURES and role not in ("status", "demand", INVOICE):
            mark = place_table.decimal_marks.get(header, ".")
            columns[role] = numbers(table, [header], FIGURES[role], mark, log)[:, 0]
            if role in PLANE_KEYS and place_table.plane_factor != 1:
                columns[role] = np.round(place_table.plane_factor * columns[role], 10)
    if "lease_years" in columns:
        _round_leases_up(place_table, columns["lease_years"], log)
    sizes = split_sizes(place_table, columns, log) if place_table.has_sizes else {}
    table = place_table.by_place()
    if SHORTAGES in columns:
        set_high_spells(place_table, columns, reading.parameters.get("low_duration"), log)
    columns["status"] = np.array([_STATUS_CODES[each] for each in place_table.statuses], float)
    for pair in (pair for pair in (GLOBE_KEYS, PLANE_KEYS) if pair[0] in columns):
        _keep_whole_points(place_table, columns, pair, log)
    points = place_table.looked_up
    for axis, key in enumerate(GLOBE_KEYS if points else ()):
        values = columns.setdefault(key, np.full(len(table), np.nan))
        values[list(points)] = [point[axis] for point in points.values()]
    if customers is not None and place_table.at_customer:
        sites, colocated = map(list, zip(*place_table.at_customer.items(), strict=True))
        for key in POSITION_KEYS:
            values = columns.setdefault(key, np.full(len(table), np.nan))
            values[sites] = customers.own(key)[colocated]
    used = {key: values for key, values in columns.items() if not np.isnan(values).all()}
    places = Places(tuple(place_table.ids), tuple(place_table.names), used)
    for key, values_of in ((TOWN, place_table.towns), (EXISTING, place_table.existing)):
        places = places.with_fact(key, dict(zip(place_table.ids, values_of, strict=True)))
    for key, fact in sizes.items():
        places = places.with_fact(key, fact)
    return places


def _round_leases_up(place_table: PlaceTable, years: Array, log: Log) -> None:
    """Round leases up to whole years, which the model counts in."""
    whole = np.ceil(years.round(2))
    if (np.abs(whole - years) > 0.01).any():
        where = f'{place_table.table.location}, "{place_table.columns["lease_years"]}"'
        log.doubt(f"{where}: leases were rounded up to whole years.")
    years[:] = whole


def set_high_spells(
    place_table: PlaceTable, columns: dict[str, Array], common: Value, log: Log
) -> None:
    """Replace the number of shortages in a period by the time between them."""
    count, header = columns.pop(SHORTAGES), place_table.columns[SHORTAGES]
    low = columns.setdefault("low_duration", np.full(len(count), np.nan))
    low[count == 0] = 0
    lengths = np.where(np.isnan(low), np.nan if common is None else float(common), low)
    high = 1 / np.where(count > 0, count, np.nan) - lengths
    table = place_table.table if place_table.kind == "products" else place_table.by_place()
    for row in np.flatnonzero((count > 0) & ~(high >= 0))[:5].tolist():
        why = "It needs a length of shortages that fits in the period."
        log.not_used(table.where(row, header), why, Severity.CRITICAL)
    given = columns.get("high_duration", np.full(len(count), np.nan))
    columns["high_duration"] = np.where(np.isnan(given) & (high >= 0), high, given)


def quantities_of(place_table: PlaceTable, log: Log) -> Array:
    """Return each row's quantity, or NaN where it is faulty."""
    table, marks = place_table.table, place_table.decimal_marks
    if not (header := place_table.columns.get("demand")):
        return np.ones(len(table))
    field = replace(FIGURES["demand"], minimum=-LARGEST)
    field = field if place_table.has_lines else FIGURES["demand"]
    headers, alone = [header, *place_table.addends], not place_table.addends
    required = alone and not place_table.of_products
    columns = [numbers(table, [h], field, marks[h], log, required) for h in headers]
    return columns[0][:, 0] if required else np.nansum(columns, axis=0)[:, 0]


def demand_of(place_table: PlaceTable, customers: int, log: Log) -> Array:
    """Return each customer's demand summed over its rows, or NaN where a row is faulty."""
    table, customer_of = place_table.table, place_table.place_of_row
    amounts, header = quantities_of(place_table, log), place_table.columns.get("demand")
    counted = customer_of != UNMATCHED
    if returns := np.count_nonzero(amounts[counted] < 0):
        text = f"rows with a negative quantity were subtracted, as returns: {returns:,}."
        log.doubt(f"{table.location}: {text}")
    sums = np.bincount(customer_of[counted], amounts[counted], customers).astype(float)
    for customer in np.flatnonzero(sums < 0)[:100]:
        where = table.where(int(np.argmax((customer_of == customer) & (amounts < 0))), header)
        fault = f"with this row, a customer's demand adds up to {exact(sums[customer])}"
        log.refuse(f"{where}: {fault}. Correct or delete it.")
    added = len(table) > customers or place_table.addends
    # Rounded, so that 0.1 + 0.2 is 0.3.
    tidy = np.array([significant(total, 14) for total in sums]) if added else sums
    return np.where(tidy < 0, np.nan, tidy) * place_table.demand_factor


def with_only(places: Places, keys: tuple[str, ...]) -> Places:
    """Return the places with only these columns, in this order, and without empty ones."""
    used = (key for key in keys if not np.isnan(places.own(key)).all())
    return replace(places, columns={key: frozen(places.own(key)) for key in used})


def _keep_whole_points(
    place_table: PlaceTable, columns: dict[str, Array], pair: tuple[str, ...], log: Log
) -> None:
    """Blank each point that lacks a coordinate, and report those and points at 0, 0."""
    table = place_table.by_place()
    for key, other in (pair, pair[::-1]):
        header = place_table.columns[key]
        lacking = np.isnan(columns[key]) & ~np.isnan(columns[other])
        for row in np.flatnonzero(lacking)[:1000].tolist():
            if as_text(table.columns[header][row]).casefold() in BLANKS | {"#n/a"}:
                advice = f"Fill it in, or empty the {other} too."
                log.refuse(f"{table.where(row, header)}: {key} is missing. {advice}")
    first, second = (columns[key] for key in pair)
    for row in np.flatnonzero((first == 0) & (second == 0))[:5] if pair == GLOBE_KEYS else ():
        text = f"{table.where(row)}: 0, 0 is in the Atlantic. Is the position missing?"
        log.note(text, Severity.CRITICAL)
    columns |= {key: np.where(np.isnan(first + second), np.nan, columns[key]) for key in pair}
