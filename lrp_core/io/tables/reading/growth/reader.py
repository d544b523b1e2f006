"""Gathers the growth and the earliest years from the columns and tables of a reading."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, Mark, as_text
from lrp_core.io.tables.reading.choices import COLUMN, NONE, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.freight.zones import zone_columns
from lrp_core.io.tables.reading.growth.by_year import demand_by_year
from lrp_core.io.tables.reading.growth.earliest import OTHER_SUBJECT, faults_in, plan_years
from lrp_core.io.tables.reading.growth.first_year import FirstYear
from lrp_core.io.tables.reading.growth.keys import Lookups
from lrp_core.io.tables.reading.growth.rates import GrowthLabel, yearly_rates
from lrp_core.io.tables.reading.growth.sheet import read_growth_sheet
from lrp_core.io.tables.reading.interpretation import Figure, PlaceTable, Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.growth_labels import (
    FIRST_CALENDAR_YEAR,
    dated,
    is_only_earliest_year,
)
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, GROWTH, PARAMETERS, ZONE
from lrp_core.wording.numbers import clipped


def read_growth(
    reading: Reading,
    tables: list[Preview],
    columns_of: dict[PlaceTable, Columns],
    every_year: Table,
    log: Log,
) -> FirstYear:
    """Read the columns and the table of growth, the later years and the earliest years.

    `every_year` holds the rows of demand from before one year was chosen.
    """
    lines, products = reading.demand or reading.customers, reading.products
    every = [*columns_of.values(), *(found.columns for found in tables if found.columns)]
    first, has_growth = FirstYear(_year_of_demand(lines), log), False
    figures = products.figures if products and products.are_apart else None
    for places in filter(None, (reading.customers, reading.demand, figures)):
        for header in [] if places.table.grid.verbatim else list(_growth_headers(places)):
            if _convert_growth(places, header, _is_chosen(GROWTH, header, every), log):
                has_growth = True
            else:
                _forget(GROWTH, header, every)
    for found in [found for found in tables if found.kind == GROWTH][:1]:
        columns = columns_of[reading.customers]
        found.columns, reading.growth = read_growth_sheet(
            found.grid, Lookups(reading, columns), first, log
        )
        if reading.growth:
            reading.growth = reading.growth._replace(first_year=first.year)
        if reading.growth and reading.growth.region_header:
            _keep_regions(reading, columns, reading.growth.region_header)
    has_growth |= reading.growth is not None
    reading.by_year = demand_by_year(lines, columns_of[lines], every_year, has_growth, log)
    if (has_growth or reading.by_year) and not reading.customers.table.grid.verbatim:
        columns = columns_of[reading.customers]
        for header in zone_columns(columns)[:1]:
            if vocabulary.ZONE.within(header) and not (
                reading.growth and reading.growth.region_header
            ):
                _keep_regions(reading, columns, header)
    if reading.by_year and reading.by_year.years[0] >= FIRST_CALENDAR_YEAR:
        first.year = reading.by_year.years[0]
    for places in reading.sites or [reading.customers]:
        if (header := places.columns.get(EARLIEST_YEAR, "")) and not places.table.grid.verbatim:
            years = _years(places, header, _is_chosen(EARLIEST_YEAR, header, every), first, log)
            pairs = zip(places.table.texts(header), years or (), strict=False)
            for given, year in [(a, b) for a, b in pairs if as_text(b) not in ("", a)][:1]:
                reading.figures.append(Figure(header, given, EARLIEST_YEAR, year))
            _replace_column(places, header, years or [""] * len(places.table))
            if years is None and not log.blocked:
                _forget(EARLIEST_YEAR, header, every)
    return first


def _is_chosen(role: str, header: str, every: list[Columns]) -> bool:
    return any(role in each.user_roles and each.roles.get(role) == header for each in every)


def _forget(role: str, header: str, every: list[Columns]) -> None:
    """Take a guessed role back, or a saved mapping would pass it off as the user's."""
    for columns in [] if _is_chosen(role, header, every) else every:
        if columns.roles.get(role) == header:
            del columns.roles[role]
            columns.explained.add(header)


def _growth_headers(places: PlaceTable) -> Iterator[str]:
    if (own := places.columns.get(GROWTH)) and not places.is_plain_figure(GROWTH, own):
        yield own
    yield from (header for header, it in places.of_products.items() if it.role == GROWTH)


def _convert_growth(places: PlaceTable, header: str, is_chosen: bool, log: Log) -> bool:
    """Put a column into % a year, and return whether it holds any growth."""
    table, field = places.table, PARAMETERS[GROWTH]
    cells, mark = table.columns[header], places.decimal_marks.get(header, ".")
    marked = table.marks.get(header, Mark()).unit
    own = header
    if of_product := places.of_products.get(header):
        own = re.sub(re.escape(of_product.product), " ", header, flags=re.IGNORECASE)
    unit = table.units.get(header, "")
    label = GrowthLabel(table.location, header, unit, marked, own, is_chosen=is_chosen)
    if (rates := yearly_rates(cells, label, mark, log)) is None:
        _replace_column(places, header, [""] * len(cells))
        return False
    rates[(rates < field.minimum) | (rates > field.maximum)] = np.nan
    # Such a column is often a formula that fails for new customers, and no run depends on it.
    lacking = np.flatnonzero(np.isnan(rates)).tolist()
    if faulty := [row for row in lacking if as_text(cells[row]).casefold() not in BLANKS]:
        more = f", like {len(faulty) - 1:,} more" if faulty[1:] else ""
        fault = f'"{clipped(as_text(cells[faulty[0]]))}" is no growth of -100% or more'
        log.doubt(f"{table.where(faulty[0], header)}: {fault}. It was taken as empty{more}.")
    _replace_column(places, header, ["" if math.isnan(rate) else rate for rate in rates.tolist()])
    return len(lacking) < len(cells)


def _years(
    places: PlaceTable, header: str, is_chosen: bool, first: FirstYear, log: Log
) -> list[Cell] | None:
    """Return a column as years of the plan, or None. Only one that the user chose is refused."""
    table, prefix = places.table, "sites." if places.kind == "sites" else ""
    source, faults = f'{table.location}, column "{header}"', faults_in(table.columns[header])
    if faults and is_chosen:
        for row, fault in faults.items():
            log.refuse(f"{table.where(row, header)}: {fault}")
    elif faults:
        why = f"In line {table.lines[min(faults)]}, {faults[min(faults)]} Correct it, or drop it."
        log.not_used(source, why, Severity.SERIOUS, flag_text(COLUMN, prefix + EARLIEST_YEAR, NONE))
    elif is_chosen or is_only_earliest_year(header):
        return plan_years(table.columns[header], source, first, is_chosen)
    else:
        remedy = flag_text(COLUMN, prefix + EARLIEST_YEAR, header)
        log.not_used(source, OTHER_SUBJECT, Severity.SERIOUS, remedy)
    return None


def _replace_column(places: PlaceTable, header: str, cells: list[Cell]) -> None:
    places.table = replace(places.table, columns={**places.table.columns, header: cells})


def _year_of_demand(lines: PlaceTable) -> int | None:
    """Return the calendar year that the demand's header or its rows name."""
    found = dated(lines.columns.get("demand", "")) or dated(lines.period)
    return found.year if found and found.year >= FIRST_CALENDAR_YEAR else None


def _keep_regions(reading: Reading, columns: Columns, header: str) -> None:
    """Make the regions the customers' zones if they have none, so that the pages offer them."""
    customers = reading.customers
    columns.explained.add(header)
    is_free = not (customers.zone_headers or reading.crossings or ZONE in columns.user_roles)
    if is_free and header in zone_columns(columns):
        customers.zone_headers = [header]
        if header not in columns.roles.values():
            columns.roles[ZONE] = header
