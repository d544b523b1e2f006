"""One HTML file, charts included, that opens with no network."""

from collections.abc import Iterator, Sequence
from html import escape

import pandas as pd
import plotly.io
from plotly.offline import get_plotlyjs

from lrp_core.analysis.compare import network_change, verdict
from lrp_core.figures import costs, maps
from lrp_core.figures.convergence import convergence
from lrp_core.figures.style import CONFIG, Figure
from lrp_core.io.datasets import CREDIT, uses_daskin_data
from lrp_core.model.parameters import PARAMETERS
from lrp_core.model.result import Result
from lrp_core.reports import tables
from lrp_core.reports.html_table import html_table
from lrp_core.reports.text import input_text, run_description
from lrp_core.solvers.settings import step_name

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
footer { margin-top: 3rem; color: #616e7c; font-size: 13px; }
"""


def html_report(results: Sequence[Result]) -> bytes:
    names = tables.distinct_names(results)
    title = escape(names[0] if len(results) == 1 else f"Comparison with {names[0]}")
    body = [f"<h1>{title}</h1>", html_table(tables.summary_text(results), numeric_text=True)]
    if len(results) > 1:
        body += _comparison(results, names)
    body += ["<h2>Service</h2>", _chart(costs.service(results, names))]
    for result, name in zip(results, names, strict=True):
        body += [
            f"<h2>{escape(name) if len(results) > 1 else 'The network'}</h2>",
            *_scenario(result, results),
        ]
    credit = CREDIT if any(uses_daskin_data(result.scenario) for result in results) else ""
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{title}</title><style>{_STYLE}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(body)}"
        f"<footer>{credit} Map outlines: Natural Earth.</footer></body></html>"
    ).encode()


def _comparison(results: Sequence[Result], names: list[str]) -> Iterator[str]:
    differences = tables.differences_table(results)
    yield "<h2>Inputs that differ</h2>"
    yield html_table(differences) if len(differences) else "<p>None.</p>"
    for other, name in zip(results[1:], names[1:], strict=True):
        change = network_change(results[0], other)
        yield f"<h2>{escape(name)} against {escape(names[0])}</h2>"
        yield f"<p>{escape(verdict(results[0], other))} {escape(change.summary)}</p>"
        yield _chart(costs.waterfall(results[0], other, (names[0], name)))
        if network_change(results[0], other).mappable:
            yield _chart(maps.change_map(change, 520, 940))


def _scenario(result: Result, results: Sequence[Result]) -> Iterator[str]:
    scenario = result.scenario
    yield f"<p>{escape(run_description(result))}</p>"
    if scenario.located:
        beside = [each.evaluation for each in results if each.scenario.located]
        yield _chart(maps.design_map(result.evaluation, 520, 940, beside))
    yield "<h3>Cost</h3>" + _chart(costs.cost_parts(result))
    yield "<h3>DCs</h3>" + html_table(tables.without_empty(tables.dc_table(result)))
    if result.history:
        yield "<h3>Convergence</h3>" + _chart(
            convergence(result.history, step_name(result.method), 340)
        )
    inputs = [
        (parameter.title(scenario.unit), input_text(scenario, key))
        for key, parameter in PARAMETERS.items()
    ]
    for title, table in (
        ("Inputs", pd.DataFrame(inputs, columns=["Input", "Value"])),
        ("Customers", tables.customer_table(result)),
    ):
        yield f"<details><summary>{title}</summary>{html_table(table)}</details>"


def _chart(figure: Figure) -> str:
    height = f"{figure['layout']['height']}px"
    options = {"include_plotlyjs": False, "full_html": False, "validate": False}
    return plotly.io.to_html(figure, config=CONFIG, default_height=height, **options)
