"""Gives a scenario the rates of a table of growth, and says whom that leaves out."""

import numpy as np

from lrp_core.io.tables.building.growth.parts import Parts, stream_cells, weighted_means, with_own
from lrp_core.io.tables.building.growth.stated import StatedRates, stated_rates
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.reading.choices import ANSWER, APART, PRODUCTS, flag_text
from lrp_core.io.tables.reading.interpretation import GrowthSheet, Reading
from lrp_core.io.tables.reading.language.growth_labels import FIRST_CALENDAR_YEAR
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.model.inputs.parameters import GROWTH
from lrp_core.model.inputs.validation import LARGEST
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted, percent, readable


def with_sheet(
    scenario: Scenario,
    reading: Reading,
    sheet: GrowthSheet,
    parts: Parts,
    families: Families,
    log: Log,
) -> Scenario:
    """Return the scenario with a table's rates. A column of the customers wins over them."""
    articles = len(reading.products.articles) if reading.products else 1
    rates = stated_rates(sheet, len(reading.customers.ids), articles, log)
    where, before = sheet.table.location, scenario
    if rates.common is not None and GROWTH not in log.choices.parameters:
        if reading.parameters.get(GROWTH) not in (None, 0, rates.common):
            log.doubt(f"{where} gives the growth of all others, in place of the assumption.")
        scenario = scenario.with_parameters(growth=rates.common)
    # A stored scenario's own values are older than the table that is given with it.
    replaces = reading.customers.table.grid.verbatim
    both = np.full(len(parts.row), np.nan)
    if rates.of_both:
        pairs = zip(parts.place.tolist(), parts.article.tolist(), strict=True)
        both = np.array([rates.of_both.get(pair, np.nan) for pair in pairs])
    of_part = both
    for others in (rates.of_customer[parts.place], rates.of_article[parts.article]):
        of_part = np.where(np.isnan(of_part), others, of_part)
    if scenario.products:
        scenario = _with_product_rates(scenario, rates, parts, families, replaces)
    elif rates.of_both or not np.isnan(rates.of_article).all():
        both = of_part
        text = "The products are added up, so each customer has their mean growth by demand."
        log.note(text, Severity.MINOR, flag_text(ANSWER, PRODUCTS, APART))
    groups, size = stream_cells(scenario, parts)
    or_common = np.nan_to_num(of_part, nan=scenario.parameters[GROWTH])
    means = weighted_means(groups, or_common, parts.amount, size)
    means[np.bincount(groups, ~np.isnan(both), size) == 0] = np.nan
    plain = np.full(len(scenario.customers), np.nan)
    plain[parts.customer] = rates.of_customer[parts.place]
    if replaces:
        scenario = _without_own(scenario, ~np.isnan(plain))
        scenario = with_own(with_own(scenario, plain, True), means, True)
        is_overruled = np.isnan(both) & np.isnan(plain[parts.customer]) & ~np.isnan(of_part)
    else:
        scenario = with_own(with_own(scenario, means, False), plain, False)
        is_overruled = ~np.isnan(of_part)
    _note_overruled(before, parts.customer[is_overruled], where, log)
    if rates.common is None:
        _note_left_out(scenario, reading, sheet, log)
    return scenario


def forecast_by_sheet(
    scenario: Scenario,
    reading: Reading,
    sheet: GrowthSheet,
    parts: Parts,
    families: Families,
    log: Log,
) -> Forecast:
    """Return the total demand that a table's figures by year imply for each of its years."""
    years = sorted({figure.year for figure in sheet.figures} - {0})
    if len(years) < 2:
        return Forecast({}, 0, {})
    first, totals = years[0], {1: float(scenario.demand.sum())}
    if not sheet.are_amounts:  # a rate leads up to its year
        first = 1 if first < FIRST_CALENDAR_YEAR else sheet.first_year or first - 1
    for year in (year for year in years if year > first):
        # The steady rate up to a year meets that year's figure.
        kept = (first, year) if sheet.are_amounts else range(year + 1)
        so_far = sheet._replace(figures=[each for each in sheet.figures if each.year in kept])
        grown = with_sheet(scenario, reading, so_far, parts, families, Log(log.choices))
        factors = (1 + grown.values(GROWTH) / 100) ** (year - first)
        totals[year - first + 1] = min(float(grown.demand @ factors), LARGEST)
    return Forecast(totals, 0, {})


def _with_product_rates(
    scenario: Scenario, rates: StatedRates, parts: Parts, families: Families, replaces: bool
) -> Scenario:
    assert scenario.products is not None
    count, old = len(scenario.products), scenario.products.own(GROWTH)
    demand = np.bincount(parts.article, parts.amount, len(rates.of_article))
    of_article = np.nan_to_num(rates.of_article, nan=scenario.parameters[GROWTH])
    new = weighted_means(families.of_article, of_article, demand, count)
    is_given = np.bincount(families.of_article, ~np.isnan(rates.of_article), count) > 0
    column = np.where(is_given & (replaces | np.isnan(old)), new, old)
    return scenario.replacing(products=scenario.products.with_column(GROWTH, column))


def _without_own(scenario: Scenario, whose: Array) -> Scenario:
    customers = scenario.customers
    for key in (key for key in customers.columns if key.endswith(f".{GROWTH}")):
        customers = customers.with_column(key, np.where(whose, np.nan, customers.own(key)))
    return scenario.replacing(customers=customers)


def _note_overruled(before: Scenario, named: Array, where: str, log: Log) -> None:
    has_own = before.per_customer(~np.isnan(before.streams.own(GROWTH))) > 0
    if count := np.count_nonzero(has_own[np.unique(named)]):
        log.doubt(f"{where} does not count for the own growth of {counted(count, 'customer')}.")


def _note_left_out(scenario: Scenario, reading: Reading, sheet: GrowthSheet, log: Log) -> None:
    """Warn of the demand that the table has no growth for, by the names that it lacks."""
    lacking = np.isnan(scenario.streams.own(GROWTH)) & (scenario.demand > 0)
    if scenario.products:
        lacking &= np.isnan(scenario.products.own(GROWTH))[scenario.stream_products]
    if not lacking.any():
        return
    customers = np.unique(scenario.stream_customers[lacking])
    whom = quoted_list((scenario.customers.titles[at] for at in customers), 3)
    if sheet.region_header:
        regions = reading.customers.by_place().texts(sheet.region_header)
        region_of = dict(zip(reading.customers.ids, regions, strict=True))
        names = dict.fromkeys(region_of[scenario.customers.ids[at]] for at in customers)
        whom = f"{sheet.region_header} {quoted_list((name or 'empty' for name in names), 6)}"
    if scenario.products and any(figure.articles for figure in sheet.figures):
        products = [
            scenario.products.ids[at] for at in np.unique(scenario.stream_products[lacking])
        ]
        by_place = any(figure.customers for figure in sheet.figures)
        whom = quoted_list(products, 3) + (f" at {whom}" if by_place else "")
    share = percent(scenario.demand[lacking].sum() / scenario.demand.sum())
    log.doubt(
        f"{sheet.table.location} has no growth for {whom}: {counted(len(customers), 'customer')}, "
        f"with {share} of the demand. The common {readable(scenario.parameters[GROWTH])}% a year "
        "counts there."
    )
