"""One HTML file, charts included, that opens with no network."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from html import escape

import pandas as pd
import plotly.io
from plotly.offline import get_plotlyjs

from lrp_core.analysis.compare import comparable, network_change, verdict
from lrp_core.figures import costs, maps
from lrp_core.figures.convergence import convergence
from lrp_core.figures.style import CONFIG, Figure
from lrp_core.io.credits import credits_of
from lrp_core.io.datasets import CREDIT, uses_daskin_data
from lrp_core.model.customers import SHARING_RULE
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.result import GIVEN, Result
from lrp_core.reports import tables
from lrp_core.reports.briefing import (
    Baseline,
    assumptions,
    baseline_of,
    recommendation,
    saving,
    service_kept,
    sourcing,
)
from lrp_core.reports.caveats import all_warnings, not_used
from lrp_core.reports.html_table import html_table
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.text import input_text, run_description
from lrp_core.solvers.settings import step_name
from lrp_core.wording.numbers import amount, percent

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff;
  max-width: 980px; margin: 2rem auto; padding: 0 1rem; }
h1, h2, h3 { line-height: 1.2; overflow-wrap: anywhere; } h2 { margin-top: 2.5rem; }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .8rem; border-bottom: 1px solid #dde2e7; text-align: right; }
.text { text-align: left; } summary { cursor: pointer; font-weight: 600; margin: .6rem 0; }
.lrp-table { overflow-x: auto; } td:first-child { white-space: nowrap; }
.plotly-graph-div { margin-bottom: 1.5rem; }
@media (max-width: 640px), (hover: none) { .modebar-container { display: none; } }
footer { margin-top: 3rem; overflow-wrap: anywhere; } footer a { color: inherit; }
footer, .aside { color: #616e7c; font-size: 13px; }
h1 { margin-bottom: .2rem; } .first h2 { margin: 1.2rem 0 .4rem; }
.lead { font-size: 18px; margin: .4rem 0; }
.figures { display: flex; flex-wrap: wrap; gap: .8rem; margin: 1rem 0; }
.figures div { flex: 1 1 12rem; background: #eaf2f8; border-radius: 6px; padding: .6rem .9rem; }
.figures b { display: block; font-size: 22px; }
.caveat { background: #fff6e0; border-left: 4px solid #e69f00; padding: .5rem .8rem; }
dl { columns: 2 22rem; column-gap: 2rem; margin: 0; font-size: 14px; }
dl div { display: flex; gap: 1rem; justify-content: space-between; break-inside: avoid;
  border-bottom: 1px solid #dde2e7; padding: .15rem 0; }
dt { color: #616e7c; white-space: nowrap; } dd { margin: 0; text-align: right; }
.lrp-table { font-size: 14px; } .lrp-table th, .lrp-table td { padding: .3rem .5rem; }
@media print { body { width: 980px; zoom: .7; margin: 0 auto; print-color-adjust: exact; }
  .first { break-after: page; } h2, h3 { break-after: avoid; }
  .plotly-graph-div, tr { break-inside: avoid; } .modebar-container { display: none; } }
"""
_ONE_OFF = "One-off costs of opening and closing sites are not counted."


def html_report(results: Sequence[Result]) -> bytes:
    """Return the report of one result, or a comparison with the first."""
    names, today = tables.distinct_names(results), date.today()
    against_given = len(results) == 2 and results[0].method == GIVEN != results[1].method
    if len(results) == 1:
        title, baseline = f"Distribution network: {names[0]}", baseline_of(results[0])
        first = _first_page(results[0], baseline)
        compared = (
            [baseline.result, results[0].named("Recommended")] if baseline.result else results
        )
    elif against_given:
        title, compared = "Distribution network: what a change would save", results
        first = _first_page(results[1], Baseline(results[0]))
    else:
        title, compared = f"Comparison with {names[0]}", results
        first = _caveats(results, names)
    dated = f'<p class="aside">{today.day} {today:%B %Y}</p>'
    opening = f"<h1>{escape(title)}</h1>{dated}{''.join(first)}"
    on_first_page = results[-1] if len(results) == 1 or against_given else None
    body = [f'<section class="first">{opening}</section>' if on_first_page else opening]
    body += _comparison(compared)
    for result, name in zip(results, names, strict=True):
        body.append(f"<h2>{escape(name) if len(results) > 1 else 'The network'}</h2>")
        if on_first_page and result is not on_first_page:
            body += _caveats([result], [name], said=all_warnings(on_first_page))
        body += _scenario(result, results, introduced=result is on_first_page)
    body.append("<h2>Appendix: inputs and solver</h2>")
    for result, name in zip(results, names, strict=True):
        if len(results) > 1:
            body.append(f"<h3>{escape(name)}</h3>")
        body += _appendix(result)
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{_STYLE}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(body)}"
        f"<footer>{_credits(results)}</footer></body></html>"
    ).encode()


def _credits(results: Sequence[Result]) -> str:
    scenarios = [result.scenario for result in results]
    daskin = [CREDIT] if any(map(uses_daskin_data, scenarios)) else []
    text = escape(" ".join([*daskin, *credits_of(scenarios), "Map outlines: Natural Earth."]))
    return re.sub(r"https://[^)]+", r'<a href="\g<0>">\g<0></a>', text)


def _first_page(result: Result, baseline: Baseline) -> Iterator[str]:
    scenario, wording, today = result.scenario, result.scenario.wording, baseline.result
    yield f"<h2>{'The given network' if result.method == GIVEN else 'Recommendation'}</h2>"
    yield _paragraph(recommendation(result, today), "lead")
    figures = [("Total cost", wording.round_cost(result.total_cost), result.quality)]
    if today is not None:
        gain = today.total_cost - result.total_cost
        label = "Saving against today" if gain >= 0 else "Extra cost against today"
        figures.append(
            (label, wording.round_cost(abs(gain)), f"today: {wording.round_cost(today.total_cost)}")
        )
    served, distance = result.evaluation.served_share, result.evaluation.mean_distance
    figures.append(
        ("Demand served", percent(served), f"from {amount(distance)} {scenario.unit} on average")
    )
    cards = (f"<div>{escape(a)}<b>{escape(b)}</b>{escape(c)}</div>" for a, b, c in figures)
    yield f'<div class="figures">{"".join(cards)}</div>'
    yield from _caveats([result], [""])
    yield _paragraph(f"{saving(result, today)} {_ONE_OFF}" if today else baseline.trouble)
    yield _paragraph(sourcing(result))
    yield _paragraph(service_kept(result))
    if scenario.located:
        before = today.evaluation if today else None
        yield _chart(maps.design_map(result.evaluation, 500, 940, before=before))
    yield "<h2>Assumptions</h2>" + _assumptions(result)


def _caveats(
    results: Sequence[Result], names: list[str], said: Sequence[str] = ()
) -> Iterator[str]:
    """Yield each warning that is not `said` already, naming its results unless all have it."""
    concerned: dict[str, list[str]] = {}
    for result, name in zip(results, names, strict=True):
        for warning in all_warnings(result):
            concerned.setdefault(warning, []).append(name)
    for warning, whose in concerned.items():
        if warning not in said:
            yield _paragraph(
                warning if whose == names else f"{'; '.join(whose)}: {warning}", "caveat"
            )


def _comparison(results: Sequence[Result]) -> Iterator[str]:
    names = tables.distinct_names(results)
    yield "<h2>Costs</h2>" + html_table(tables.summary_text(results), numeric_text=True)
    if len(results) > 1 and results[0].method != GIVEN:
        differences = tables.differences_table(results)
        yield "<h2>Inputs that differ</h2>"
        yield html_table(differences) if len(differences) else "<p>None.</p>"
    for other, name in zip(results[1:], names[1:], strict=True):
        change = network_change(results[0], other)
        yield f"<h2>{escape(name)} against {escape(names[0])}</h2>"
        yield _paragraph(f"{verdict(results[0], other)} {change.summary}")
        if comparable(results[0].scenario.wording, other.scenario.wording):
            yield _chart(costs.waterfall(results[0], other, (names[0], name)))
        if change.mappable:
            yield _chart(maps.change_map(change, 520, 940))
    yield "<h2>Service</h2>" + _chart(costs.service(results, names))


def _scenario(result: Result, results: Sequence[Result], introduced: bool) -> Iterator[str]:
    if not introduced:
        if result.scenario.located:
            beside = [each.evaluation for each in results if each.scenario.located]
            yield _chart(maps.design_map(result.evaluation, 520, 940, beside))
        yield "<h3>Assumptions</h3>" + _assumptions(result)
    yield "<h3>Cost</h3>" + _chart(costs.cost_parts(result))
    yield "<h3>DCs and their cost to serve</h3>" + _by_name(tables.dc_table(result))
    yield _paragraph(SHARING_RULE, "aside")
    if result.routed:
        yield "<h3>Routes</h3>" + _paragraph(routes_against_lanes(result))
        yield html_table(route_table(result))
    if tables.has_suppliers(result):
        yield "<h3>Suppliers</h3>" + _by_name(tables.supplier_table(result))
    customers = _by_name(tables.customer_table(result))
    yield f"<details><summary>Customers and their cost to serve</summary>{customers}</details>"


def _appendix(result: Result) -> Iterator[str]:
    scenario = result.scenario
    yield _paragraph(run_description(result))
    if result.history:
        yield _chart(
            convergence(result.history, step_name(result.method), 340, wording=scenario.wording)
        )
    inputs = [
        (scenario.wording.title(key), input_text(scenario, key))
        for key, parameter in PARAMETERS.items()
        if parameter.since == 1 or scenario.uses(key)
    ]
    table = html_table(pd.DataFrame(inputs, columns=["Input", "Value"]))
    yield f"<details><summary>All inputs</summary>{table}</details>"


def _assumptions(result: Result) -> str:
    rows = assumptions(result.scenario)
    entries = (f"<div><dt>{escape(a)}</dt><dd>{escape(b)}</dd></div>" for a, b in rows)
    return f"<dl>{''.join(entries)}</dl>{_paragraph(not_used(result.scenario), 'aside')}"


def _by_name(table: pd.DataFrame) -> str:
    return html_table(tables.without_empty(table.drop(columns="Id", errors="ignore")))


def _paragraph(words: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(words)}</p>' if words else ""


def _chart(figure: Figure) -> str:
    height = f"{figure['layout']['height']}px"
    options = {"include_plotlyjs": False, "full_html": False, "validate": False}
    return plotly.io.to_html(figure, config=CONFIG, default_height=height, **options)
