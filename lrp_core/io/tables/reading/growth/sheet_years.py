"""Keeps those figures of a table by year that say how demand grows after year 1."""

from datetime import date

from lrp_core.io.tables.reading.growth.first_year import FirstYear
from lrp_core.io.tables.reading.interpretation import GrowthFigure
from lrp_core.io.tables.reading.language.growth_labels import FIRST_CALENDAR_YEAR
from lrp_core.io.tables.reading.log import Severity

RATES, AMOUNTS, CUMULATIVE = "growth", "demand", "cumulative"  # what figures by year may be
_BASE = 100


def from_year_1(
    figures: list[GrowthFigure], kind: str, where: str, first: FirstYear
) -> list[GrowthFigure]:
    """Return the rates after year 1, or the amounts from it on. A cumulative growth is an index."""
    if not (years := sorted({figure.year for figure in figures} - {0})):
        return figures
    if (start := _start(years, kind, where, first)) is None:
        return []
    if years[-1] <= start:
        first.log.not_used(where, "It has no year after year 1 of a plan.", Severity.SERIOUS)
        return []
    if kind == RATES:  # year 1's own growth is in its demand already
        return [figure for figure in figures if figure.year > start or not figure.year]
    kept = [figure for figure in figures if figure.year >= start]
    if kind == AMOUNTS:
        return kept
    index = {_whose(each): each._replace(year=start, value=_BASE) for each in kept}
    for each in (each for each in figures if each.year <= start):
        if each.year == start or each.value:  # without year 1's own figure, it has no base
            index.pop(_whose(each), None)
    return [*index.values(), *(each._replace(value=_BASE + each.value) for each in kept)]


def _whose(figure: GrowthFigure) -> object:
    return figure.customers, figure.is_own, figure.articles


def _start(years: list[int], kind: str, where: str, first: FirstYear) -> int | None:
    """Return year 1, as these years are written."""
    if years[0] < FIRST_CALENDAR_YEAR:
        return 1
    now, before = date.today().year, years[0] - (kind != AMOUNTS)
    if kind == CUMULATIVE:
        is_unbroken = years[1:2] == [years[0] + 1]
        guess = max(now, before) if is_unbroken else now
        other = before if guess != before else years[0]
        return first.for_growth(where, guess, other, "and the cumulative growth counts from it")
    if not first.is_known and before >= now - (kind == AMOUNTS):
        return before
    return first.for_growth(where, now, before, "and only the growth after it counts")
