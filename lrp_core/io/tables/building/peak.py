"""Takes the peak factor from demand that is dated, or that has a column for each month."""

import calendar
from collections import defaultdict
from dataclasses import replace

import numpy as np

from lrp_core.calibration.history import busiest_month, with_fitted
from lrp_core.io.tables.building.freight.assembly import stated_keys
from lrp_core.io.tables.building.places import quantities_of
from lrp_core.io.tables.building.products.demand import Amounts
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.reading.choices import SET, flag_text
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.language.dates import days
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.sites import has_capacities
from lrp_core.wording.numbers import exact, significant

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
_FEWEST_LINES = 100  # with fewer, the busiest month is mostly chance
_SLACK_DAYS = 6  # that a whole month's first or last line may be from its ends


def with_peak(scenario: Scenario, reading: Reading, families: Families, log: Log) -> Scenario:
    """Return the scenario with the peak of its demand, if it has capacities and none is given."""
    settings = log.choices.parameters
    limited = has_capacities(scenario) or settings.get("capacity") is not None
    is_given = "peak_factor" in {*stated_keys(reading), *settings}
    # Only results with products are tried on that month, so other files stay as they were.
    keeps_month = bool(scenario.ledger) and scenario.has_products
    if not limited or (is_given and not keeps_month):
        return scenario
    history = [reading.history.lines] if reading.history else []
    for source in (reading.demand or reading.customers, *history):
        by_month = _by_date if source.date_header else _by_column
        peak = busiest_month(by_month(source, _volumes(source, scenario, reading, families)))
        if peak is None:
            continue
        if keeps_month:
            own = _own_peaks(source, peak[0], scenario, reading, families)
            scenario = _with_month(scenario, peak[0], own)
        if is_given:
            return scenario
        log.note(
            f"{source.table.location}: demand in {peak[0]} is {exact(peak[1])} times that of "
            "the mean month. Each DC must have room for that peak.",
            Severity.SERIOUS,
            flag_text(SET, "peak_factor", "NUMBER"),
        )
        return with_fitted(scenario, {"peak_factor": peak[1]})
    return scenario


def _with_month(scenario: Scenario, month: str, peaks: dict[tuple[str, str], float]) -> Scenario:
    """Return the scenario with the busiest month, and its customers' peaks, in the ledger."""
    if (ledger := scenario.ledger) is None or not peaks:
        return scenario
    lanes = (it._replace(peak=peaks.get((it.customer, it.product), 0)) for it in ledger.lanes)
    return replace(scenario, ledger=replace(ledger, lanes=tuple(lanes), busiest_month=month))


def _own_peaks(
    source: PlaceTable, month: str, scenario: Scenario, reading: Reading, families: Families
) -> dict[tuple[str, str], float]:
    """Return each customer's demand for each product in a month, over that in a mean month."""
    is_demand = source is (reading.demand or reading.customers)
    if not (reading.products and is_demand and source.date_header):
        return {}
    amounts = Amounts(source, reading.products, scenario.customers, reading)
    months, whole = _months(source)
    named = [each for each in whole if _MONTHS[each % 12] == month]
    streams = amounts.customer * len(families.ids) + families.of_article[amounts.article]
    busiest, mean = (
        np.bincount(streams, amounts.amount * np.isin(months[amounts.row], among)) / len(among)
        for among in (named, list(whole))
    )
    return {
        (scenario.customers.ids[at // len(families.ids)], families.ids[at % len(families.ids)]): (
            significant(max(busiest[at], 0) / mean[at], 5)
        )
        for at in np.flatnonzero(mean > 0).tolist()
    }


def _volumes(source: PlaceTable, scenario: Scenario, reading: Reading, families: Families) -> Array:
    """Return what each row takes of a DC's capacity, in a column for each column of demand."""
    headers = [source.columns.get("demand", ""), *source.addends]
    alone = (replace(source, columns={"demand": h}, addends=[], of_products={}) for h in headers)
    volumes = np.nan_to_num(np.column_stack([quantities_of(each, Log()) for each in alone]))
    if not (reading.products and scenario.has_products):
        return volumes
    space = np.append(scenario.values("space")[families.of_article], 1)
    if len(source.article_of_row):
        return volumes * space[source.article_of_row, None]
    if not source.of_products:
        return volumes
    articles = reading.products.articles
    return volumes * space[[articles.index(source.of_products[h].product) for h in headers]]


def _by_column(source: PlaceTable, volumes: Array) -> dict[str, list[float]]:
    """Return each month's demand, if each has a column."""
    headers = [source.columns.get("demand", ""), *source.addends]
    if source.months != len(headers):
        return {}
    totals = volumes.sum(axis=0).tolist()
    return {f'"{header}"': [total] for header, total in zip(headers, totals, strict=True)}


def _by_date(source: PlaceTable, volumes: Array) -> dict[str, list[float]]:
    """Return each calendar month's demand in each year that has all of it."""
    months, whole = _months(source)
    totals, found = np.bincount(months, volumes.sum(axis=1)), defaultdict(list)
    for month in whole:
        found[_MONTHS[month % 12]].append(float(totals[month]))
    return found


def _months(source: PlaceTable) -> tuple[Array, range]:
    """Return the number of each row's month, and the whole months; none if dates are few."""
    texts = source.table.texts(source.date_header)
    dates = days(set(texts))
    month_of = {text: 12 * day.year + day.month - 1 for text, day in dates.items()}
    monthly = len({*dates.values()}) == len({*month_of.values()})
    months = np.fromiter((month_of.get(text, 0) for text in texts), int, len(texts))
    if not dates or (len(texts) < _FEWEST_LINES and not monthly):
        return months, range(0)
    first, last = min(dates.values()), max(dates.values())
    start, end = min(month_of.values()), max(month_of.values())
    if len({*month_of.values()}) < (end - start + 1) * 0.75:  # such as a row for each quarter
        return months, range(0)
    if not monthly:
        start += first.day - 1 > _SLACK_DAYS
        end -= calendar.monthrange(last.year, last.month)[1] - last.day > _SLACK_DAYS
    return months, range(start, end + 1)
