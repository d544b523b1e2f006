"""Builds the customers, sites and suppliers of a reading."""

from dataclasses import replace

import numpy as np

from lrp_core.io.tables.building.values import check_labels, in_per_cent, numbers
from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.reading.columns.roles import NAMING
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.log import Doubt, Log
from lrp_core.io.tables.reading.plan import NOBODY, Part
from lrp_core.io.tables.reading.rows.grouping import first_rows
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.durations import is_spoken, per_period
from lrp_core.model.inputs.parameters import (
    EXISTING,
    FIELDS,
    GLOBE_KEYS,
    LARGEST,
    PLANE_KEYS,
    POSITION_KEYS,
    TIME_KEYS,
    TOWN,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.wording.numbers import exact

_STATUS_CODES = {"open": FORCED_OPEN, "closed": FORCED_CLOSED, "": np.nan}


def build_places(
    part: Part, log: Log, period: str | None, customers: Places | None = None
) -> Places:
    """Return a table's places, with every column but demand.

    A faulty cell leaves NaN, and a problem in the log.
    """
    table, columns = first_rows(part), {}
    for role, header in part.columns.items():
        if role in NAMING and not table.grid.verbatim:
            check_labels(table, header, log)
        elif role in FIELDS and role not in ("status", "demand"):
            factor, mark = part.factors.get(role, 1.0), part.decimal_marks.get(header, ".")
            plain = _without_units(table, header, role, period, factor, log)
            values = numbers(plain, [header], FIELDS[role], mark, log)[:, 0]
            if factor != 1:
                scaled = factor * values if role in TIME_KEYS else np.round(factor * values, 10)
                values = np.where(in_per_cent(table.columns[header]), values, scaled)
            columns[role] = values
    columns["status"] = np.array([_STATUS_CODES[status] for status in part.statuses], dtype=float)
    for pair in (GLOBE_KEYS, PLANE_KEYS):
        if pair[0] in columns:
            _keep_whole_points(part, columns, pair, log)
    for axis, key in enumerate(GLOBE_KEYS if part.looked_up else ()):
        values = columns.setdefault(key, np.full(len(table), np.nan))
        values[list(part.looked_up)] = [point[axis] for point in part.looked_up.values()]
    if customers is not None and part.at_customer:
        sites, twins = map(list, zip(*part.at_customer.items(), strict=True))
        for key in POSITION_KEYS:
            columns.setdefault(key, np.full(len(table), np.nan))[sites] = customers.own(key)[twins]
    used = {key: values for key, values in columns.items() if not np.isnan(values).all()}
    places = Places(tuple(part.ids), tuple(part.names), used)
    for key, values_of in ((TOWN, part.towns), (EXISTING, part.existing)):
        places = places.with_fact(key, dict(zip(part.ids, values_of, strict=True)))
    return places


def _without_units(
    table: Table, header: str, role: str, period: str | None, factor: float, log: Log
) -> Table:
    """Return the table with cells such as "10 days" as numbers in their column's unit."""
    cells, said = table.columns[header], dict[Cell, Cell]()
    for cell in (cell for cell in set(cells) if is_spoken(role, cell)):
        try:
            said[cell] = per_period(role, str(cell), period) / factor
        except InputError as error:
            log.refuse(f"{table.where(cells.index(cell), header)}: {error}")
            said[cell] = ""
    return (
        replace(table, columns={header: [said.get(cell, cell) for cell in cells]})
        if said
        else table
    )


def demand_of(part: Part, customers: int, log: Log) -> Array:
    """Return each customer's demand summed over its rows, or NaN where a row is faulty."""
    table, amounts = part.table, np.ones(len(part.table))
    if "demand" in part.columns:
        field = replace(FIELDS["demand"], minimum=-LARGEST) if part.has_lines else FIELDS["demand"]
        headers, alone = [part.columns["demand"], *part.addends], not part.addends
        columns = [
            numbers(table, [h], field, part.decimal_marks[h], log, required=alone) for h in headers
        ]
        amounts = columns[0][:, 0] if alone else np.nansum(columns, axis=0)[:, 0]
    counted = part.place_of_row != NOBODY
    if returns := np.count_nonzero(amounts[counted] < 0):
        log.note(
            f"{table.place}: rows with a negative quantity were subtracted, as returns: "
            f"{returns:,}.",
            Doubt.SERIOUS,
        )
    sums = np.bincount(part.place_of_row[counted], amounts[counted], customers).astype(float)
    for customer in np.flatnonzero(sums < 0)[:100]:
        where = table.where(
            int(np.argmax((part.place_of_row == customer) & (amounts < 0))), part.columns["demand"]
        )
        log.refuse(
            f"{where}: with this row, a customer's demand adds up to {exact(sums[customer])}. "
            "Correct or delete it."
        )
    added = len(table) > customers or part.addends
    # Rounded, so that 0.1 + 0.2 is 0.3.
    tidy = np.array([float(f"{total:.14g}") for total in sums]) if added else sums
    return np.where(tidy < 0, np.nan, tidy) * part.factors.get("demand", 1.0)


def concatenated(tables: list[Places]) -> Places:
    keys = dict.fromkeys(key for table in tables for key in table.columns)
    return Places(
        ids=tuple(id_ for table in tables for id_ in table.ids),
        names=tuple(name for table in tables for name in table.names),
        columns={key: np.concatenate([table.own(key) for table in tables]) for key in keys},
        facts={
            key: {id_: value for table in tables for id_, value in table.fact(key).items()}
            for key in sorted({key for table in tables for key in table.facts})
        },
    )


def with_only(places: Places, keys: tuple[str, ...]) -> Places:
    """Return the places with only these columns, in this order, and without empty ones."""
    used = (key for key in keys if not np.isnan(places.own(key)).all())
    return replace(places, columns={key: frozen(places.own(key)) for key in used})


def _keep_whole_points(
    part: Part, columns: dict[str, Array], pair: tuple[str, ...], log: Log
) -> None:
    """Blank each point that lacks a coordinate, and report those and points at 0, 0."""
    table = first_rows(part)
    for key, other in (pair, pair[::-1]):
        header = part.columns[key]
        lacking = np.isnan(columns[key]) & ~np.isnan(columns[other])
        for row in np.flatnonzero(lacking)[:1000].tolist():
            if as_text(table.columns[header][row]).casefold() in BLANKS | {"#n/a"}:
                log.refuse(
                    f"{table.where(row, header)}: {key} is missing. "
                    f"Fill it in, or empty the {other} too."
                )
    first, second = (columns[key] for key in pair)
    for row in np.flatnonzero((first == 0) & (second == 0))[:5] if pair == GLOBE_KEYS else ():
        log.note(
            f"{table.where(row)}: 0, 0 is in the Atlantic. Is the position missing?", Doubt.COSTLY
        )
    columns |= {key: np.where(np.isnan(first + second), np.nan, columns[key]) for key in pair}
