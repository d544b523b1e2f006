"""Excel workbooks: a report that can be read back, and the template for one's own data."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from lrp_core.analysis.compare import in_the_same_units, verdict
from lrp_core.analysis.today import Baseline, given_as_baseline
from lrp_core.calibration.reconciliation import reconcile
from lrp_core.io import sheet_names, template
from lrp_core.io.credits import CREDITS, credits_of
from lrp_core.io.scenario_file import as_written
from lrp_core.io.sheet_names import PLACEHOLDER
from lrp_core.io.tables.cells.ledger_sheets import ledger_sheets
from lrp_core.io.tables.cells.source import input_sheets
from lrp_core.model.inputs.parameters import PARAMETERS, TIME_KEYS, stated
from lrp_core.model.inputs.validation import MAX_SITES
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.reports import tables
from lrp_core.reports.book import Book, Charted
from lrp_core.reports.breakdown import (
    cost_breakdown,
    moves,
    service_breakdown,
    volume_breakdown,
    with_today,
)
from lrp_core.reports.briefing import (
    STREAM,
    about_today,
    baseline_of,
    recommendation,
    saving_and_worth,
)
from lrp_core.reports.case_tables import cash_table
from lrp_core.reports.case_text import leading_case
from lrp_core.reports.caveats import NOT_USED, all_warnings, freight_findings
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.ledger_tables import all_totals, lane_table
from lrp_core.reports.one_product import ProductReport
from lrp_core.reports.product_tables import stocking_grid
from lrp_core.reports.risk_tables import cash_rule, holding_rate_of, shortage_summary
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.reports.rules_kept import rules_kept
from lrp_core.reports.stocking_text import sharing_rule, stocking_reasons
from lrp_core.wording.numbers import counted

_MOST_BARS = 12
_MOST_DISTANCES = 2_000_000


def inputs_sheet(results: Sequence[Result | PlanResult]) -> tuple[list[str], list[list[Any]]]:
    """Return the header, and a row for each parameter with its value in each scenario."""
    scenarios = [result.scenario for result in results]
    first, used = (
        scenarios[0],
        {key for s in scenarios for key in (*stated(s.parameters), *s.placeholders)},
    )
    names = tables.distinct_names(results)
    header, rows = ["Key", *names, "Input", "Unit"], []
    remarks = {key: _remark(scenarios, names, key) for key in PARAMETERS if key in used}
    if remarked := any(remarks.values()):
        header.append("Remark")
    if first.placeholders:
        header.append("Note")
    for key, remark in remarks.items():
        unit = first.wording.unit_of(key)
        if key in TIME_KEYS and (period := first.wording.period):
            unit = f"{period}s, which is {first.wording.show(key, first.parameters[key])}"
        values = [_cell(scenario.parameters[key]) for scenario in scenarios]
        row = [key, *values, first.wording.name(key), unit]
        if remarked:
            row.append(remark)
        if first.placeholders:
            row.append(PLACEHOLDER if key in first.placeholders else "")
        rows.append(row)
    return header, rows


def findings(results: Sequence[Result], baselines: Sequence[Baseline]) -> list[list[Any]]:
    """Return the summary's rows of text, with a cell for each result."""
    pairs = list(zip(results, baselines, strict=True))
    rows = {
        "Recommendation": [recommendation(r, today) if today.result else "" for r, today in pairs],
        "Against today": [
            saving_and_worth(r, today.result) if today.result else "" for r, today in pairs
        ],
        "Freight": [" ".join(freight_findings(result.scenario)) for result in results],
        "Shortages": [_shortages(result) for result in results],
        "Routes": [routes_against_lanes(result) for result in results],
    }
    caveats = ([*about_today(today), *all_warnings(result)] for result, today in pairs)
    warnings = zip_longest(*caveats, fillvalue="")
    unused = zip_longest(*(result.scenario.unused for result in results), fillvalue="")
    credits = zip_longest(*(credits_of([result.scenario]) for result in results), fillvalue="")
    kept = zip_longest(*(rules_kept(result) for result in results), fillvalue="")
    several = (r.evaluation if r.scenario.has_several_products else None for r in results)
    reasons = zip_longest(*(stocking_reasons(it) if it else () for it in several), fillvalue="")
    return [
        *([label, *cells] for label, cells in rows.items() if any(cells)),
        *(["Checked", *cells] for cells in kept),
        *(["Stocking", *cells] for cells in reasons),
        *(["Warning", *cells] for cells in warnings),
        *(["Not used", *cells] for cells in unused),
        *(["Credit", *cells] for cells in credits),
    ]


def report_workbook(results: Sequence[Result], product: str | None = None) -> bytes:
    """Return the report as a workbook, from which the first scenario can be read back.

    A report on one product also holds the inputs of all.
    """
    if product is not None:
        return _one_product(ProductReport(results, product))
    book, first, baselines = Book(), results[0], [baseline_of(result) for result in results]
    summary = tables.summary_table(results)
    rows = summary.to_numpy(dtype=object).tolist()
    places = [min(4, tables.decimals(row[1 : 1 + len(results)])) for row in rows]
    rows.append(["Quality", *(result.quality for result in results)])
    rows.append(["Method", *(result.method for result in results)])
    if len(results) > 1:
        rows.append(["Against the baseline", "", *(verdict(first, other) for other in results[1:])])
    rows += [*findings(results, baselines), ["Cost to serve", sharing_rule(first.scenario)]]
    book.add("Summary", list(summary), rows, lambda row, _: places[row])
    _add_breakdown(book, compared := with_today(results, baselines))
    if case := leading_case(first, baselines[0]):
        book.add_table("Cash", cash_table(case))
    book.add(sheet_names.PARAMETERS, *inputs_sheet(results))
    if len(results) > 1:
        book.add_table("Differences", tables.differences_table(results, MAX_SITES))
    if len(compared) > 1:
        book.add_table("Changes", tables.changes_table(compared))
    for name, build in (("DCs", tables.dc_table), ("Customers", customer_table)):
        book.add_table(name, tables.stacked(results, [build(result) for result in results]))
    if first.scenario.has_several_products:
        grid = stocking_grid(first)
        units = [cell for cell in grid.to_numpy().ravel() if not isinstance(cell, str)]
        digits = tables.decimals(units)
        book.add("Stocked where", list(grid), grid.to_numpy(), lambda *_: digits)
    for title, table in tables.all_products(results).items():
        book.add_table(title, table)
    if (suppliers := tables.all_suppliers(results)) is not None:
        book.add_table("Suppliers", suppliers)
    for title, table in tables.all_shortages(results).items():
        book.add_table(title, table)
    if (routes := tables.all_routes(results)) is not None:
        book.add_table("Routes", routes)
    if (check := reconcile(first.scenario)) is not None:
        book.add_table("Ledger", all_totals(check))
        book.add_table("Ledger by lane", lane_table(check))
    add_input_tables(book, as_written(first.scenario))
    return book.content()


def template_workbook() -> bytes:
    """Return the workbook of example rows that a user fills in."""
    book = Book()
    for name, (header, *rows) in template.SHEETS.items():
        book.add(name, header, rows)
    return book.content()


def _one_product(report: ProductReport) -> bytes:
    book, summary = Book(), report.summary()
    rows = summary.to_numpy().tolist()
    figures = ([cell for cell in row[1:] if not isinstance(cell, str)] for row in rows)
    places = [min(4, tables.decimals(row[: len(report.results)])) for row in figures]
    book.add("Summary", list(summary), rows, lambda row, _: places[row])
    for title, table in report.details().items():
        book.add_table(title, table)
    book.add(sheet_names.PARAMETERS, *inputs_sheet(report.results))
    add_input_tables(book, as_written(report.results[0].scenario))
    return book.content()


def _shortages(result: Result) -> str:
    if not (said := shortage_summary(result)):
        return ""
    rule = cash_rule(result.scenario.wording, holding_rate_of(result))
    return f'{said} The sheet "Shortage options" compares the ways to meet them. {rule}'


def _add_breakdown(book: Book, results: Sequence[Result]) -> None:
    if not in_the_same_units(results):
        return
    lines, count = [], len(results)
    if baseline := given_as_baseline(results):
        today, proposal = results
        lines = [saving_and_worth(proposal, today)]
        lines += about_today(baseline)
        lines += [f"{label}: {text}" for label, text in moves(today, proposal)]
    costs, volumes = cost_breakdown(results), volume_breakdown(results)
    blocks = [
        Charted(costs, count, bars=len(costs) - 1),  # without the total
        Charted(service_breakdown(results)),
        Charted(volumes, count, bars=min(len(volumes), _MOST_BARS)),
    ]
    book.add_charted("Breakdown", blocks, lines)


def add_input_tables(book: Book, scenario: Scenario) -> None:
    """Add the sheets from which a scenario's tables can be read back."""
    too_large = len(scenario.customers) * len(scenario.sites) > _MOST_DISTANCES
    sheets = input_sheets(scenario, distances=not too_large) | ledger_sheets(scenario)
    for name, (header, *rows) in sheets.items():
        book.add(name, list(map(str, header)), rows)
    for name, what, lanes in (
        (sheet_names.DISTANCES, "distance table", scenario.distance_table),
        (sheet_names.RATES, "table of rates", scenario.rates),
    ):
        if too_large and lanes is not None:
            note = f"The {what} is too large for a workbook. Use the scenario file instead."
            book.add(name, [note], [])
    if scenario.unused:
        book.add(sheet_names.UNUSED, [NOT_USED], zip(scenario.unused))
    if scenario.geocoders:
        credits = [(geocoder, CREDITS[geocoder]) for geocoder in scenario.geocoders]
        book.add(sheet_names.CREDITS, ["Source", "Credit"], credits)


def _remark(scenarios: Sequence[Scenario], names: Sequence[str], key: str) -> str:
    """Return who has an own value, what is fitted, and the placeholders that the Note leaves out.

    The Note is read back, so it holds exactly the first scenario's list.
    """
    remarks = []
    for at, scenario in enumerate(scenarios):
        nouns = {"customer": STREAM} if scenario.has_several_products else {}
        said = [
            f"own value for {count:,} of {counted(total, nouns.get(kind, kind))}"
            for kind, (count, total) in scenario.own_values(key).items()
        ]
        if key in scenario.all_placeholders and (at or key not in scenario.placeholders):
            said.append(f"a {PLACEHOLDER}")
        if scenario.is_fitted(key):
            said.append("fitted")
        remarks.append(", ".join(said))
    if len(set(remarks)) == 1:
        return remarks[0]
    return "; ".join(f"{name}: {said}" for name, said in zip(names, remarks, strict=True) if said)


def _cell(value: Any) -> Any:
    return "none" if value is None else value
