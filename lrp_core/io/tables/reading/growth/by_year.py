"""Reads the demand of the years after the first, from further columns or from further rows."""

import numpy as np

from lrp_core.io.tables.reading.choices import LATER_YEARS
from lrp_core.io.tables.reading.columns.by_year import same_by_year
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import LATER_DEMAND, LOCATING, Role
from lrp_core.io.tables.reading.growth.rates import figures_in
from lrp_core.io.tables.reading.interpretation import DemandByYear, PlaceTable
from lrp_core.io.tables.reading.language.dates import year_in
from lrp_core.io.tables.reading.language.growth_labels import FORECAST, is_forecast, year_name
from lrp_core.io.tables.reading.log import Log, Severity, columns_named
from lrp_core.io.tables.reading.rows.grouping import group_numbers
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array

FOR_GROWTH = "growth"


def demand_by_year(
    lines: PlaceTable, columns: Columns, every_year: Table, has_growth: bool, log: Log
) -> DemandByYear | None:
    """Return the demand of year 1 and of later years, if there are any and they give the growth.

    `every_year` holds the rows from before one year was chosen. With `has_growth`, the files state
    a growth, which is then preferred. Otherwise the guess is to use only a plain forecast.
    """
    headers = [*filter(None, [lines.columns.get("demand")]), *lines.addends]
    if not headers or lines.table.grid.verbatim:
        return None
    quiet = Log(log.choices)
    found = _in_columns(lines, columns, headers, quiet) or _in_rows(
        lines, columns, every_year, quiet
    )
    if found is None:
        return None
    later = " to ".join(dict.fromkeys(map(year_name, (found.years[1], found.years[-1]))))
    start = f"{lines.table.location}: the demand of {later}"
    is_named = bool(found.headers) and all(map(FORECAST.within, found.headers))
    is_plain = (is_named or is_forecast(found.years)) and lines.table.grid.for_a_plan
    if has_growth:
        why = "since the files also state a growth"
        guess = "ignore", f"{start} was not used, {why}.", Severity.SERIOUS
    elif is_plain or columns.candidates(LATER_DEMAND):
        guess = FOR_GROWTH, f"{start} gives the growth of a plan.", Severity.MINOR
    else:
        why = "since it may be a history or a part of a year"
        guess = "ignore", f"{start} was not used for a plan's growth, {why}.", Severity.MINOR
    if log.ask(LATER_YEARS, *guess) != FOR_GROWTH:
        return None
    log.notes += quiet.notes
    columns.by_product |= dict.fromkeys(found.headers, LATER_DEMAND)
    columns.explained.update(found.headers)
    return found


def _in_columns(
    lines: PlaceTable, columns: Columns, headers: list[str], log: Log
) -> DemandByYear | None:
    series = {header: same_by_year(columns, header) for header in headers}
    firsts = {year for header, own in series.items() for year in own if own[year] == header}
    if len(firsts) != 1 or not all(series.values()):
        return None
    years = sorted(
        year for year in set.intersection(*map(set, series.values())) if year >= min(firsts)
    )
    if len(years) < 2:
        return None
    amounts = {
        header: np.transpose([_amounts(lines.table, own[year], log) for year in years])
        for header, own in series.items()
    }
    later = [own[year] for own in series.values() for year in years[1:]]
    # A mapping's mark may stand on a column that names no year, or an earlier one.
    if unread := [header for header in columns.candidates(LATER_DEMAND) if header not in later]:
        why = "Its header must name a year after that of the demand."
        log.not_used(columns_named(lines.table.location, unread), why, Severity.SERIOUS)
    return DemandByYear(years, amounts, later)


def _in_rows(lines: PlaceTable, columns: Columns, every: Table, log: Log) -> DemandByYear | None:
    """Return the later years of a table that has one row for each customer, product and year."""
    header, demand = next(iter(columns.candidates(Role.YEAR)), ""), lines.columns["demand"]
    if not header or lines.addends or len(every) == len(lines.table):
        return None
    year_of = {text: year_in(text) or 0 for text in {*every.texts(header)}}
    chosen = {year_of[text] for text in {*lines.table.texts(header)}}
    years = sorted({year for year in year_of.values() if year >= min(chosen)})
    if len(chosen) > 1 or len(years) < 2:
        return None
    year_of_row = np.array([year_of[text] for text in every.texts(header)])
    naming = [lines.columns[role] for role in ("id", "name", *LOCATING) if role in lines.columns]
    labels = (h for h in columns.meanings if columns.meanings[h].role != Role.VERSION)
    texts = (h for h in labels if h != header and not columns.profiles[h].numeric)
    group = group_numbers(every, [*naming, *texts])
    if len({*zip(group.tolist(), year_of_row.tolist(), strict=True)}) < len(every):
        return None  # lines of orders, whose last year may not be whole
    by_group, amounts = np.full((group.max() + 1, len(years)), np.nan), _amounts(every, demand, log)
    for at, year in enumerate(years):
        by_group[group[year_of_row == year], at] = amounts[year_of_row == year]
    own = group[year_of_row == years[0]]
    if len(own) != len(lines.table):
        return None
    if len(gaps := np.flatnonzero(np.isnan(by_group[own]).any(axis=1))):
        log.doubt(
            f"{lines.table.where(int(gaps[0]))} lacks a later year, so its growth follows from the "
            f"others, or is the common one. Rows like that: {len(gaps):,}."
        )
    new = np.nansum(np.delete(by_group, own, axis=0), axis=0)
    return DemandByYear(years, {demand: by_group[own]}, [], float(new[-1]))


def _amounts(table: Table, header: str, log: Log) -> Array:
    """Return a column's quantities. One that is missing or faulty is NaN, and is not fitted to."""
    amounts = figures_in(table.columns[header], decimal_mark(table, [header], log))
    amounts[amounts < 0] = np.nan
    if len(lacking := np.flatnonzero(np.isnan(amounts))):
        more = f" The same holds for {len(lacking) - 1:,} more." if len(lacking) > 1 else ""
        where = table.where(int(lacking[0]), header)
        log.doubt(f"{where} holds no demand, so the growth follows from the other years.{more}")
    return amounts
