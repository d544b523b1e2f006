"""Turns the figures of a table of growth into one rate for each customer, region or product."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from lrp_core.io.tables.building.growth.fit import fitted_rates, report_misfits
from lrp_core.io.tables.reading.choices import ANSWER, flag_text
from lrp_core.io.tables.reading.interpretation import GrowthFigure, GrowthSheet
from lrp_core.io.tables.reading.language.growth_labels import year_name
from lrp_core.io.tables.reading.log import Log
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import exact, rate_span

_UNEVEN = 2  # points between the lowest and the highest growth of a row's years


@dataclass
class StatedRates:
    """Rates by the positions of the reading's customers and articles. NaN is none."""

    of_customer: Array
    of_article: Array
    of_both: dict[tuple[int, int], float] = field(default_factory=dict)
    common: float | None = None


def stated_rates(sheet: GrowthSheet, customers: int, articles: int, log: Log) -> StatedRates:
    """Return the rates that a table gives. A customer's wins over its region's."""
    rates = StatedRates(np.full(customers, np.nan), np.full(articles, np.nan))

    def precedence(figure: GrowthFigure) -> tuple[bool, bool, int]:
        return figure.is_own, bool(figure.articles), -len(figure.articles)  # a family comes first

    for figure in sorted(_one_for_each(sheet, log), key=precedence):
        if figure.customers and figure.articles:
            pairs = ((c, article) for c in figure.customers for article in figure.articles)
            rates.of_both |= dict.fromkeys(pairs, figure.value)
        elif figure.customers:
            rates.of_customer[list(figure.customers)] = figure.value
            for article in range(articles) if figure.is_own and rates.of_both else ():
                rates.of_both.pop((figure.customers[0], article), None)
        elif figure.articles:
            rates.of_article[list(figure.articles)] = figure.value
        else:
            rates.common = figure.value
    return rates


def _one_for_each(sheet: GrowthSheet, log: Log) -> list[GrowthFigure]:
    """Return the figures with one rate in place of those of several years."""
    table, groups = sheet.table, defaultdict[object, dict[int, GrowthFigure]](dict)
    for figure in sheet.figures:
        first = groups[figure.customers, figure.is_own, figure.articles].setdefault(
            figure.year, figure
        )
        if first.value != figure.value:
            log.refuse(
                f"{table.where(figure.row)} gives {exact(figure.value)} where line "
                f"{table.lines[first.row]} gives {exact(first.value)}. Keep one of them."
            )
    years = sorted({figure.year for figure in sheet.figures})
    firsts = [next(iter(own.values())) for own in groups.values()]
    if len(years) < 2 and not sheet.are_amounts:
        return firsts
    values = np.array(
        [[own[y].value if y in own else np.nan for y in years] for own in groups.values()]
    )
    lines = [f"line {table.lines[figure.row]}" for figure in firsts]
    if not firsts:
        return []
    if sheet.are_amounts:
        rates = fitted_rates(values, years)
        report_misfits(values, years, rates, lines, table.location, log)
    else:
        rates = _compounded(values, years, lines, table.location, log)
    pairs = zip(firsts, rates.tolist(), strict=True)
    return [figure._replace(value=rate) for figure, rate in pairs if rate == rate]


def _compounded(rates: Array, years: list[int], lines: list[str], where: str, log: Log) -> Array:
    """Return for each row the one rate that compounds to the same as those of its years."""
    count = np.count_nonzero(~np.isnan(rates), axis=1)
    mean = (100 * np.nanprod(1 + rates / 100, axis=1) ** (1 / count) - 100).round(4)
    low, high = np.nanmin(rates, axis=1), np.nanmax(rates, axis=1)
    if (spread := high - low).any():
        row = int(spread.argmax())
        (log.doubt if spread[row] > _UNEVEN else log.note)(
            f"{where}: a plan has one rate for all years, so the compound mean of those up to "
            f"{year_name(years[-1])} was taken. In {lines[row]} that is "
            f"{rate_span([mean[row]])}, for {rate_span([low[row], high[row]])}.",
            remedy=flag_text(ANSWER, "yearly_figures", "cumulative"),
        )
    return mean
