"""Gives a scenario the growth that its tables state, or that their demand by year implies."""

from dataclasses import replace

import numpy as np

from lrp_core.io.tables.building.growth.fit import fitted_rates, forecast_of, report_misfits
from lrp_core.io.tables.building.growth.parts import (
    Parts,
    parts_of,
    stream_cells,
    weighted_means,
    with_own,
)
from lrp_core.io.tables.building.growth.sheet import forecast_by_sheet, with_sheet
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.interpretation import DemandByYear, Reading
from lrp_core.io.tables.reading.language.growth_labels import year_name
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.model.inputs.parameters import GROWTH, PARAMETERS
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount, counted, rate_span

_SAME = 1e-5  # points of growth


def with_growth(
    scenario: Scenario, reading: Reading, families: Families, log: Log
) -> tuple[Scenario, str]:
    """Return the scenario with its growth, and the line of the summary that says whence."""
    lines, sources = reading.demand or reading.customers, _columns_read(reading)
    by_row = GROWTH in lines.columns and GROWTH not in lines.roles_by_product
    by_row &= lines is reading.demand or len(lines.table) > len(lines.first_rows)
    if not (by_row or reading.growth or reading.by_year):
        return scenario, _summary(scenario, sources)
    parts = parts_of(scenario, reading, families)
    if by_row:
        scenario = _with_rows_joined(scenario, reading, parts, log)
    if sheet := reading.growth:
        before, scenario = scenario, with_sheet(scenario, reading, sheet, parts, families, log)
        if not log.blocked:
            forecast = forecast_by_sheet(before, reading, sheet, parts, families, log)
            scenario = replace(scenario, fitted=forecast.recorded_in(scenario.fitted))
        by = f", by {sheet.region_header}" if sheet.region_header else ""
        sources.append(f"{sheet.table.location}{by}")
    if by_year := reading.by_year:
        scenario = _with_fit(scenario, by_year, parts, lines.table.location, log)
        span = f"{year_name(by_year.years[0])} to {year_name(by_year.years[-1])}"
        sources.append(f"a constant rate fitted to each demand of {span}")
        scenario = _with_horizon(scenario, reading, by_year.years[-1] - by_year.years[0] + 1, log)
    return scenario, _summary(scenario, sources)


def _with_horizon(scenario: Scenario, reading: Reading, years: int, log: Log) -> Scenario:
    """Return the scenario with the years given as its horizon, if only a plan would notice."""
    is_given = "horizon" in {*reading.parameters, *log.choices.parameters}
    if is_given or scenario.has_one_off_costs or years > (PARAMETERS["horizon"].maximum or years):
        return scenario
    if years != scenario.parameters["horizon"]:
        log.note(
            f"The horizon is the {counted(years, 'year')} for which demand is given.", Severity.INFO
        )
    return scenario.with_parameters(horizon=years)


def _with_rows_joined(scenario: Scenario, reading: Reading, parts: Parts, log: Log) -> Scenario:
    """Return the scenario with the growth of customers that have several rows."""
    lines = reading.demand or reading.customers
    header = lines.columns[GROWTH]
    own = numbers(lines.table, [header], PARAMETERS[GROWTH], ".", Log())[parts.row, 0]
    groups, size = stream_cells(scenario, parts)
    rates = weighted_means(groups, own, parts.amount, size)
    plain = weighted_means(parts.customer, own, parts.amount, len(scenario.customers))
    if (np.abs(rates[groups] - own) > _SAME).any():
        text = f'"{header}" differs among a customer\'s rows, so their mean by demand was taken.'
        log.doubt(f"{lines.table.location}: {text}")
    is_by_product = (np.abs(plain[parts.customer] - own) > _SAME).any()
    return with_own(scenario, rates if is_by_product else plain, replaces=True)


def _with_fit(
    scenario: Scenario, by_year: DemandByYear, parts: Parts, where: str, log: Log
) -> Scenario:
    amounts = np.array(list(by_year.amounts.values()))[parts.column, parts.row]
    groups, size = stream_cells(scenario, parts)
    # A gap leaves its year out of the whole stream's fit, but an empty part has no gaps.
    amounts[~(np.nansum(amounts, axis=1) > 0)] = 0
    sums = np.transpose([np.bincount(groups, year, size) for year in amounts.T])
    rates, names = fitted_rates(sums, by_year.years), list(scenario.customers.titles)
    if scenario.has_several_products and scenario.products:
        names = [f"{name} · {product}" for product in scenario.products.ids for name in names]
    report_misfits(sums, by_year.years, rates, names, where, log)
    if by_year.without_first:
        log.doubt(
            f"{where}: some customers or products have no row for {year_name(by_year.years[0])}, "
            f"so a plan lacks their demand: {amount(by_year.without_first)} in "
            f"{year_name(by_year.years[-1])}. Give them a row with a small demand."
        )
    totals, left_out, whose = forecast_of(sums, by_year.years, rates, names)
    totals[max(totals)] += by_year.without_first
    scale = (
        float(scenario.demand.sum()) / totals[1] if totals[1] else 1.0
    )  # to the scenario's period
    forecast = Forecast(
        {year: scale * total for year, total in totals.items()},
        scale * (left_out + by_year.without_first),
        {name: scale * demand for name, demand in whose.items()},
    )
    scenario = replace(scenario, fitted=forecast.recorded_in(scenario.fitted))
    return with_own(scenario, rates, replaces=True)


def _columns_read(reading: Reading) -> list[str]:
    products = reading.products
    figures = products.figures if products and products.are_apart else None
    return [
        f'"{header}" in {places.table.location}'
        for places in filter(None, (reading.customers, reading.demand, figures))
        for header in (
            *filter(None, [places.columns.get(GROWTH)]),
            *(h for h, own in places.of_products.items() if own.role == GROWTH),
        )
        if not places.table.grid.verbatim
        and any(cell != "" for cell in places.table.columns[header])
    ]


def _summary(scenario: Scenario, sources: list[str]) -> str:
    if not sources or not scenario.demand.any():
        return ""
    rates = scenario.values(GROWTH)[scenario.demand > 0]
    mean = np.average(rates, weights=scenario.demand[scenario.demand > 0])
    in_all = f", {mean:.1f}% for all demand together" if np.ptp(rates) else ""
    return f"Growth is {rate_span(rates)} a year{in_all}, from {' and '.join(sources)}."
