"""Results as plain text."""

from collections.abc import Sequence
from dataclasses import replace

from lrp_core.io.credits import credits_of
from lrp_core.model.result import GIVEN, RELOCATED, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.registry import PARTS
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.reports.briefing import (
    about_today,
    baseline_of,
    dropped_customers,
    emitted,
    recommendation,
    saving_and_worth,
    service_kept,
    shortage_finding,
    source_mark,
    sourcing,
)
from lrp_core.reports.case_text import BREAKS_RULES, in_part, sized_names
from lrp_core.reports.caveats import all_warnings, freight_findings, not_used
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.reports.rules_kept import rules_kept
from lrp_core.reports.stocking_text import stocking_reasons
from lrp_core.solvers.settings import METHODS
from lrp_core.wording.numbers import (
    NOTHING,
    amount,
    counted,
    exact_percent,
    listed,
    percent,
    rounded_down,
)


def run_description(result: Result) -> str:
    """Return in words how a result was found, and its bound."""
    if result.method == GIVEN:
        return "A given network, priced without a search for better sites."
    ending = ", cut short" if result.cut_short else ""
    if result.ended_at_target:
        ending = f", reached the target gap of {exact_percent(result.target_gap or 0)}"
    run = f"seed {result.seed}, {amount(result.solve_seconds)} s{ending}"
    if result.routed:
        what = "Relocated and routed" if result.method == RELOCATED else "Routed"
        return f"{what}, {run}. Routes have no lower bound."
    method = METHODS[result.method].label if result.method in METHODS else result.method
    bound = result.scenario.wording.cost(rounded_down(result.lower_bound))
    return f"{method}, {run}. No design can cost less than {bound}."


def input_text(scenario: Scenario, key: str) -> str:
    """Return an input's common value, and whether rows have their own."""
    kinds = scenario.own_values(key)
    said = [f"by {' and '.join(kinds)}"] if kinds else []
    if scenario.inherited(key):
        said.append(scenario.wording.number(key, scenario.parameters[key]))
    return ", else ".join(said) + source_mark(scenario, key)


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    """Return rows as padded columns, flush right apart from those in `left`."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column in left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def summary(result: Result) -> str:
    """Return a result as `lrp solve` prints it."""
    scenario, evaluation = result.scenario, result.evaluation
    total, distance = result.total_cost, evaluation.mean_distance
    dropped = scenario.customers.plain_titles_of(lost := dropped_customers(result))
    wording, today = scenario.wording, baseline_of(result)
    cost = f"{wording.with_currency(f'{total:,.2f}')} {wording.each_period}".strip()
    headline = [
        f"{scenario.name or 'Scenario'}: total cost {cost}, {result.quality}",
        f"{recommendation(result, today)} {saving_and_worth(result, today.result)}"
        if today.result
        else "",
        BREAKS_RULES if today.breaches else "",
        *about_today(today),
        run_description(result),
        f"{counted(len(result.dcs), 'DC')}; {percent(evaluation.served_share)} of demand served; "
        f"mean distance {NOTHING if distance is None else f'{amount(distance)} {scenario.unit}'}.",
        f"{counted(len(dropped), 'customer')} dropped{in_part(lost, result)}"
        + (f": {listed(dropped, 8)}." if dropped else "."),
        routes_against_lanes(result),
        sourcing(result),
        service_kept(result),
        *rules_kept(result),
        shortage_finding(result),
        emitted(result, today.result),
        *freight_findings(scenario),
    ]
    sold = min(result.costs.values()) < 0  # then shares of the total mean nothing
    parts = [
        (PARTS[part].label, amount(cost), "" if sold else percent(cost / total if total else 0))
        for part, cost in result.costs.items()
    ]
    sections = (
        "\n".join(filter(None, headline)),
        "\n".join(f"Warning: {warning}" for warning in all_warnings(result)),
        aligned([("Cost part", wording.heading("Cost", wording.cost_unit), "Share"), *parts]),
        *(_products(result) if scenario.has_several_products else [_dcs(result)]),
        not_used(scenario),
        "\n".join(credits_of([scenario])),
    )
    return "\n\n".join(filter(None, sections))


def _dcs(result: Result) -> str:
    """Return a row for each DC, with the stock of the only product."""
    scenario, wording = result.scenario, result.scenario.wording
    stocks = [replace(dc.products[0], id=dc.id) if dc.products else dc for dc in result.dcs]
    dcs = [
        (
            *sized_names(result, [dc.id]),
            *map(amount, (dc.demand, dc.order_quantity, dc.orders, dc.safety_stock)),
            *([amount(dc.reserve_stock)] if holds_reserve(scenario) else []),
        )
        for dc in sorted(stocks, key=lambda dc: -dc.demand)
    ]
    header = (
        "DC",
        wording.heading("Volume", wording.flow_unit),
        wording.heading("Order quantity", wording.unit or ""),
        f"Orders {wording.each_period}".strip(),
        wording.heading("Safety stock", wording.unit or ""),
        *([wording.heading("Reserve", wording.unit or "")] if holds_reserve(scenario) else []),
    )
    return aligned([header, *dcs])


def _products(result: Result) -> list[str]:
    """Return the sections on each product's cost, on what is stocked where, and on why."""
    # Imported here, since it needs pandas, which a solve without products does not wait for.
    from lrp_core.reports.product_tables import product_costs, product_titles, stock_cells

    scenario, wording, costs = result.scenario, result.scenario.wording, product_costs(result)
    totals = zip(costs.iloc[:-1, 0], map(amount, costs["Total"][:-1]), strict=True)
    names = dict(
        zip(
            scenario.sites.plain_titles_of(result.open_sites),
            sized_names(result, result.open_sites),
            strict=True,
        )
    )
    grid = [
        (names[dc], *(cell.absent or amount(cell.units) for cell in cells))
        for dc, cells in stock_cells(result.evaluation).items()
    ]
    return [
        aligned([("Product", wording.heading("Cost", wording.cost_unit)), *totals]),
        aligned([(wording.heading("DC", wording.flow_unit), *product_titles(scenario)), *grid]),
        "\n".join(stocking_reasons(result.evaluation)),
    ]
