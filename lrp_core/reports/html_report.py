"""One HTML file, charts included, that opens with no network."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from html import escape
from pathlib import Path

from plotly.offline import get_plotlyjs

from lrp_core.analysis.compare import comparable, network_change, verdict
from lrp_core.analysis.shortage_years import simulate_shortages
from lrp_core.analysis.today import Baseline, given_as_baseline
from lrp_core.calibration.reconciliation import (
    freight_verdict,
    other_dcs_text,
    reconcile,
    set_aside_text,
)
from lrp_core.figures import costs, maps
from lrp_core.figures.convergence import convergence
from lrp_core.figures.ledger import model_against_ledger
from lrp_core.io.credits import credits_of
from lrp_core.io.datasets import CREDIT, uses_daskin_data
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.shortage_warnings import NO_PRICE, needs_shortage_price
from lrp_core.model.terms.freight import tariff_text
from lrp_core.reports import risk_tables, tables
from lrp_core.reports.breakdown import with_today
from lrp_core.reports.briefing import (
    assumptions,
    baseline_of,
)
from lrp_core.reports.case_tables import cash_table
from lrp_core.reports.case_text import leading_case
from lrp_core.reports.caveats import all_warnings, attributed, not_used
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.first_page import first_page
from lrp_core.reports.html_parts import chart, paragraph
from lrp_core.reports.html_products import one_product_body, products_section
from lrp_core.reports.html_table import html_table, table_by_name
from lrp_core.reports.ledger_tables import ledger_tables, worst_lanes
from lrp_core.reports.one_product import ProductReport
from lrp_core.reports.product_tables import product_inputs
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.stocking_text import product_title, sharing_rule
from lrp_core.reports.text import input_text, run_description
from lrp_core.solvers.settings import step_name

_STYLE = (Path(__file__).parent / "report.css").read_text("utf-8")
_PRODUCT_STYLE = (Path(__file__).parent / "products.css").read_text("utf-8")


def html_report(results: Sequence[Result], product: str | None = None) -> bytes:
    """Return the report of one result, or a comparison with the first, for one product or all."""
    names, scenarios = tables.distinct_names(results), [result.scenario for result in results]
    if product is not None:
        parts = list(one_product_body(ProductReport(results, product)))
        where = names[0] if len(results) == 1 else f"comparison with {names[0]}"
        title = f"{product_title(results[0].scenario, product)}: {where}"
        return document(title, [opening(title), *parts], scenarios)
    proposal, baseline, compared = None, Baseline(), results
    if len(results) == 1:
        title, proposal = f"Distribution network: {names[0]}", results[0]
        baseline = baseline_of(proposal)
        compared = with_today(results, [baseline])
    elif given := given_as_baseline(results):
        title, proposal = "Distribution network: what a change would save", results[1]
        baseline = given
    else:
        title = f"Comparison with {names[0]}"
    heading = opening(title)
    if proposal is None:
        body = [heading, *_caveats(results, names), *_figures(results)]
    else:
        first = "".join(first_page(proposal, baseline, compared))
        body = [f'<section class="first">{heading}{first}</section>']
    if proposal is not None:
        body += products_section(proposal, "h2")
    if case := proposal and leading_case(proposal, baseline):
        body += ["<h2>The cash, year by year</h2>", html_table(cash_table(case))]
    body += _changes(compared)
    for result, name in zip(results, names, strict=True):
        body.append(f"<h2>{escape(name) if len(results) > 1 else 'The network in detail'}</h2>")
        if proposal and result is not proposal:
            body += _caveats([result], [name], said=[*all_warnings(proposal), *result.notices])
        body += _scenario(result, results, introduced=proposal is not None)
    body += _ledger((proposal or results[0]).scenario)
    body.append("<h2>Appendix: inputs and solver</h2>")
    for result, name in zip(results, names, strict=True):
        if len(results) > 1:
            body.append(f"<h3>{escape(name)}</h3>")
        body += _appendix(result)
    return document(title, body, scenarios)


def opening(title: str) -> str:
    """Return a report's title with the date."""
    day = date.today()
    return f'<header><h1>{escape(title)}</h1><p class="aside">{day.day} {day:%B %Y}</p></header>'


def document(title: str, body: Sequence[str], scenarios: Sequence[Scenario]) -> bytes:
    """Return the whole file, with the credits that these scenarios require."""
    style = _STYLE + (_PRODUCT_STYLE if any(each.has_products for each in scenarios) else "")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{style}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(body)}"
        f"<footer>{_credits(scenarios)}</footer></body></html>"
    ).encode()


def _credits(scenarios: Sequence[Scenario]) -> str:
    daskin = [CREDIT] if any(map(uses_daskin_data, scenarios)) else []
    text = escape(" ".join([*daskin, *credits_of(scenarios), "Map outlines: Natural Earth."]))
    return re.sub(r"https://[^)]+", r'<a href="\g<0>">\g<0></a>', text)


def _caveats(
    results: Sequence[Result], names: list[str], said: Sequence[str] = ()
) -> Iterator[str]:
    """Yield each warning that is not `said` already, naming its results unless all have it."""
    unsaid = [[each for each in all_warnings(result) if each not in said] for result in results]
    for warning in attributed(unsaid, names):
        yield paragraph(warning, "caveat")


def _figures(results: Sequence[Result]) -> Iterator[str]:
    yield "<h2>Costs</h2>" + html_table(tables.summary_text(results), numeric_text=True)
    differences = tables.differences_table(results)
    yield "<h2>Inputs that differ</h2>"
    yield html_table(differences) if len(differences) else "<p>None.</p>"


def _changes(results: Sequence[Result]) -> Iterator[str]:
    names = tables.distinct_names(results)
    for other, name in zip(results[1:], names[1:], strict=True):
        change = network_change(results[0], other)
        yield f"<h2>{escape(name)} against {escape(names[0])}</h2>"
        yield paragraph(f"{verdict(results[0], other)} {change.summary}")
        if comparable(results[0].scenario.wording, other.scenario.wording):
            yield chart(costs.waterfall(results[0], other, (names[0], name)))
        if change.mappable:
            yield chart(maps.change_map(change, 460, 940))
    yield "<h2>Service</h2>" + chart(costs.service(results, names))


def _scenario(result: Result, results: Sequence[Result], introduced: bool) -> Iterator[str]:
    if not introduced:
        if result.scenario.located:
            beside = [each.evaluation for each in results if each.scenario.located]
            yield chart(maps.design_map(result.evaluation, 520, 940, beside))
        yield "<h3>Cost</h3>" + chart(costs.cost_parts(result))
        yield from products_section(result, "h3")
    yield "<h3>Assumptions</h3>" + assumptions_list(result.scenario)
    yield "<h3>DCs and their cost to serve</h3>" + table_by_name(tables.dc_table(result))
    yield paragraph(sharing_rule(result.scenario), "aside")
    if result.routed:
        yield "<h3>Routes</h3>" + paragraph(routes_against_lanes(result))
        yield html_table(route_table(result))
    if tables.has_suppliers(result):
        yield "<h3>Suppliers</h3>" + table_by_name(tables.supplier_table(result))
    if result.scenario.has_several_products:
        stock = table_by_name(tables.stock_table(result))
        yield f"<details><summary>Each product's stock at each DC</summary>{stock}</details>"
    yield from _shortages(result)
    customers = table_by_name(customer_table(result))
    yield f"<details><summary>Customers and their cost to serve</summary>{customers}</details>"


def _shortages(result: Result) -> Iterator[str]:
    wording = result.scenario.wording
    if needs_shortage_price(result.scenario):
        yield "<h3>Shortages</h3>" + paragraph(NO_PRICE)
    if not (found := risk_tables.shortage_tables(result)):
        return
    said, notes = [risk_tables.shortage_summary(result)], [risk_tables.CONTRACT_RULE]
    with suppress(InputError):  # some have no price, or their spells are too short to simulate
        years = simulate_shortages(result, result.seed)
        said.append(risk_tables.years_finding(years, wording))
        notes.append(risk_tables.simulation_check(years, wording))
    notes.append(risk_tables.cash_rule(wording, risk_tables.holding_rate_of(result)))
    yield "<h3>Shortages</h3>" + paragraph(" ".join(said).strip())
    yield from map(table_by_name, found.values())
    yield paragraph(" ".join(notes), "aside")


def _ledger(scenario: Scenario) -> Iterator[str]:
    if (check := reconcile(scenario)) is None:
        return
    yield "<h2>Freight against the ledger</h2>"
    yield paragraph(f"The tariff is {tariff_text(scenario)}. {freight_verdict(scenario).text}")
    yield paragraph(f"{set_aside_text(scenario)} {other_dcs_text(scenario)}".strip())
    yield chart(model_against_ledger(check))
    for title, table in ledger_tables(check).items():
        yield f"<h3>{title}</h3>{html_table(table, total=len(table) - 1)}"
    yield "<h3>The lanes that are furthest off</h3>" + html_table(worst_lanes(check))


def _appendix(result: Result) -> Iterator[str]:
    scenario = result.scenario
    yield paragraph(run_description(result))
    if result.history:
        yield chart(
            convergence(result.history, step_name(result.method), 340, wording=scenario.wording)
        )
    yield f"<h3>All inputs</h3>{all_inputs(scenario)}"


def all_inputs(scenario: Scenario) -> str:
    """Return the list of the parameters."""
    inputs = [
        (scenario.wording.title(key), input_text(scenario, key))
        for key, parameter in PARAMETERS.items()
        if parameter.since == 1 or scenario.uses(key) or key in scenario.placeholders
    ]
    return _in_columns(inputs)


def assumptions_list(scenario: Scenario, also: Sequence[str] = ()) -> str:
    """Return the list of the figures that decide the answer, and `also` of these keys."""
    unused = paragraph(not_used(scenario), "aside")
    by_product = html_table(product_inputs(scenario), True) if scenario.has_several_products else ""
    return _in_columns(assumptions(scenario, also)) + by_product + unused


def _in_columns(rows: Sequence[tuple[str, str]]) -> str:
    entries = (f"<div><dt>{escape(a)}</dt><dd>{escape(b)}</dd></div>" for a, b in rows)
    return f"<dl>{''.join(entries)}</dl>"
