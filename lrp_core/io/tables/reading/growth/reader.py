"""Gathers the growth and the earliest years from all the tables of a reading."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, Mark, as_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.freight.zones import zone_columns
from lrp_core.io.tables.reading.growth.by_year import demand_by_year
from lrp_core.io.tables.reading.growth.earliest import plan_years
from lrp_core.io.tables.reading.growth.keys import Lookups
from lrp_core.io.tables.reading.growth.rates import GrowthLabel, yearly_rates
from lrp_core.io.tables.reading.growth.sheet import read_growth_sheet
from lrp_core.io.tables.reading.interpretation import Figure, PlaceTable, Reading
from lrp_core.io.tables.reading.language.assumption_labels import ONE_RISE, YEARLY_GROWTH
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.growth_labels import FIRST_CALENDAR_YEAR
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, GROWTH, PARAMETERS, ZONE
from lrp_core.model.inputs.validation import valid_settings
from lrp_core.wording.numbers import clipped

_ONCE, _YEARLY = "once", "yearly"


def read_growth(
    reading: Reading,
    sheets: list[Preview],
    columns_of: dict[PlaceTable, Columns],
    every_year: Table,
    log: Log,
) -> None:
    """Put the columns of growth into % a year, and read a table of it and the later years.

    `every_year` holds the rows of demand from before one year was chosen.
    """
    lines, products = reading.demand or reading.customers, reading.products
    tables = [
        reading.customers,
        reading.demand,
        products.figures if products and products.are_apart else None,
    ]
    stated = [
        _convert_growth(places, header, log)
        for places in filter(None, tables)
        for header in _growth_headers(places)
    ]
    for found in sheets[:1]:
        columns = columns_of[reading.customers]
        found.columns, reading.growth = read_growth_sheet(
            found.grid, Lookups(reading, columns), log
        )
        if reading.growth and reading.growth.region_header:
            _keep_regions(reading, columns, reading.growth.region_header)
    has_growth = any(stated) or reading.growth is not None
    reading.by_year = demand_by_year(lines, columns_of[lines], every_year, has_growth, log)
    for places in reading.sites or [reading.customers]:
        if (header := places.columns.get(EARLIEST_YEAR)) and not places.table.grid.verbatim:
            _convert_years(places, header, reading, log)


def without_plan_inputs(reading: Reading, sheet: list[Assumption], log: Log) -> list[Assumption]:
    """Put the yearly growth and the earliest year into the reading, and return the other rows."""
    keys = {each.key for each in sheet if each.label} & {ONE_RISE, YEARLY_GROWTH}
    rest, taken = [], set()
    for each in sheet:
        if each.key in keys and len(keys) == 1:
            each = replace(each, key=_kind_of_growth(each, log))
        is_exported = not each.label and each.key in (ONE_RISE, YEARLY_GROWTH)
        if each.key not in (YEARLY_GROWTH, EARLIEST_YEAR) and not is_exported:
            rest.append(each)
            continue
        key = EARLIEST_YEAR if each.key == EARLIEST_YEAR else GROWTH
        if key in taken:
            why = "An earlier row gives the same figure."
            log.not_used(f'{each.where}: "{each.label}"', why, Severity.CRITICAL)
        else:
            _take(reading, key, each, log)
        taken.add(key)
    return rest


def _kind_of_growth(each: Assumption, log: Log) -> str:
    start = f'{each.where}: "{each.label}" was taken as'
    if each.key == YEARLY_GROWTH:
        remark = f"{start} the growth of each year of a plan, so a run prices the demand as given."
        answer = log.ask(GROWTH, _YEARLY, remark, Severity.MINOR)
    else:
        remark = f"{start} one rise of all demand, and not as growth in each year of a plan."
        answer = log.ask(GROWTH, _ONCE, remark, Severity.SERIOUS)
    return YEARLY_GROWTH if answer == _YEARLY else ONE_RISE


def _take(reading: Reading, key: str, each: Assumption, log: Log) -> None:
    value: Value = each.value
    if each.label and key == EARLIEST_YEAR and isinstance(value, float | str):
        value = plan_years([value], f'{each.where}: "{each.label}"', _first_year(reading), log)[0]
    elif each.label and isinstance(value, float):
        label = GrowthLabel(each.where, each.label, f"{each.unit} {each.around}", each.marked_unit)
        rates = yearly_rates([f"{value!r}%" if "%" in each.around else value], label, ".", log)
        value = "" if rates is None else float(rates[0])
    if value == "":
        return
    try:
        reading.parameters |= valid_settings({key: value})
    except InputError as error:
        for problem in error.within(each.where).problems:
            log.refuse(problem)
        return
    if each.label:
        reading.figures.append(Figure(each.label, each.given, key, reading.parameters[key]))


def _growth_headers(places: PlaceTable) -> Iterator[str]:
    if GROWTH in places.columns:
        yield places.columns[GROWTH]
    yield from (header for header, own in places.of_products.items() if own.role == GROWTH)


def _convert_growth(places: PlaceTable, header: str, log: Log) -> bool:
    """Put a column into % a year, and return whether it holds any growth."""
    table, field = places.table, PARAMETERS[GROWTH]
    if table.grid.verbatim:
        return False
    cells, mark = table.columns[header], places.decimal_marks.get(header, ".")
    marked = table.marks.get(header, Mark()).unit
    label = GrowthLabel(table.location, header, table.units.get(header, ""), marked)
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


def _convert_years(places: PlaceTable, header: str, reading: Reading, log: Log) -> None:
    table = places.table
    source = f'{table.location}, column "{header}"'
    years = plan_years(table.columns[header], source, _first_year(reading), log)
    for row, (old, new) in enumerate(zip(table.columns[header], years, strict=True)):
        if new == old and as_text(old).casefold() not in BLANKS and not as_text(old).isdecimal():
            fault = "the earliest year is a whole year of the plan, such as 2, or a calendar year"
            log.refuse(f'{table.where(row, header)}: {fault}, not "{clipped(as_text(old))}".')
            years[row] = ""
    changed = (pair for pair in zip(table.texts(header), years, strict=True) if pair[1] != "")
    for given, year in [(a, b) for a, b in changed if a != as_text(b)][:1]:
        reading.figures.append(Figure(header, given, EARLIEST_YEAR, year))
    _replace_column(places, header, years)


def _replace_column(places: PlaceTable, header: str, cells: list[Cell]) -> None:
    places.table = replace(places.table, columns={**places.table.columns, header: cells})


def _first_year(reading: Reading) -> int | None:
    """Return the calendar year of year 1, if the demand is given by such years."""
    first = reading.by_year.years[0] if reading.by_year else 0
    return first if first >= FIRST_CALENDAR_YEAR else None


def _keep_regions(reading: Reading, columns: Columns, header: str) -> None:
    """Make the regions the customers' zones if they have none, so that the pages offer them."""
    customers = reading.customers
    columns.explained.add(header)
    is_free = not (customers.zone_headers or reading.crossings or ZONE in columns.user_roles)
    if is_free and header in zone_columns(columns):
        customers.zone_headers = [header]
        if header not in columns.roles.values():
            columns.roles[ZONE] = header
