"""Finds the columns that hold the same figure for several years, and which of them is year 1."""

from lrp_core.io.tables.reading.choices import COLUMN
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import LATER_DEMAND, Fit
from lrp_core.io.tables.reading.language.growth_labels import dated, is_forecast, stem_of
from lrp_core.io.tables.reading.log import Decision, Log, Severity


def same_by_year(columns: Columns, header: str) -> dict[int, str]:
    """Return a column and those of its other years, by year; nothing if it has no year.

    A column that names none is for the year before a forecast that stands beside it.
    """
    table, found, is_marked = columns.table, {}, False
    own = dated(text := table.described(header))
    stem = own.stem if own else stem_of(text)
    for other in (each for each in columns.unassigned if each != header):
        theirs, (role, fit) = dated(table.described(other)), columns.meanings[other]
        is_same = theirs and fit < Fit.MARKED and theirs.stem == stem
        if theirs and columns.profiles[other].numeric and (is_same or role == LATER_DEMAND):
            found[theirs.year] = other
            is_marked |= role == LATER_DEMAND
    if own is None and not (found and (is_marked or is_forecast(found))):
        return {}
    return dict(sorted((found | {own.year if own else min(found) - 1: header}).items()))


def first_of_a_forecast(columns: Columns, tied: list[str], log: Log) -> str | None:
    """Return the column of year 1, if those that could be the demand are plainly a forecast."""
    by_year = same_by_year(columns, tied[0]) if tied[1:] and columns.table.grid.for_a_plan else {}
    if not ({*tied} <= {*by_year.values()} and is_forecast(by_year)):
        return None
    first = by_year.get(1) or by_year[min(by_year)]
    remark = (
        f'{columns.table.location} gives demand by year, and "{first}" was taken as year 1, which '
        "a run prices."
    )
    options = {header: header for header in by_year.values()}
    log.record(
        Decision("Demand", options, first, Severity.CRITICAL, remark, columns.key("demand"), COLUMN)
    )
    return first
