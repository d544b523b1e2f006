"""The HTML report's sections on products, and the body of a report on one product."""

from collections.abc import Iterator

from lrp_core.analysis.compare import in_the_same_units, network_change
from lrp_core.figures import costs
from lrp_core.model.result import Result
from lrp_core.reports import tables
from lrp_core.reports.breakdown import breakdown_text
from lrp_core.reports.first_page import compared_maps
from lrp_core.reports.html_grid import html_grid
from lrp_core.reports.html_parts import bullets, chart, paragraph
from lrp_core.reports.html_table import html_table, table_by_name
from lrp_core.reports.one_product import ProductReport
from lrp_core.reports.product_tables import product_costs_to_read, product_table
from lrp_core.reports.stocking_text import TRIAL_RULE, stocking_reasons


def products_section(result: Result, level: str) -> Iterator[str]:
    """Yield the grid with its reasons, and each product's cost and stock; nothing without any."""
    if not result.scenario.has_several_products:
        return
    yield f"<{level}>What is stocked where</{level}>{html_grid(result)}"
    yield bullets(stocking_reasons(result.evaluation)) + paragraph(TRIAL_RULE, "aside")
    yield "<h3>Cost by product</h3>"
    yield html_table(by_product := product_costs_to_read(result), total=len(by_product) - 1)
    yield "<h3>Service and stock by product</h3>" + html_table(product_table(result))


def one_product_body(report: ProductReport) -> Iterator[str]:
    """Yield all that follows the title of a report on one product."""
    parts, names = report.compared_parts, tables.distinct_names(report.compared)
    yield paragraph(report.note, "caveat")
    yield from (paragraph(reason, "lead") for reason in report.reasons())
    if in_the_same_units(parts):
        table, total = breakdown_text(parts)
        yield html_table(table, True, total)
    else:
        yield html_table(tables.summary_text(parts), numeric_text=True)
    for other, name in zip(parts[1:], names[1:], strict=True):
        yield paragraph(f"{name} against {names[0]}. {network_change(parts[0], other).summary}")
    yield from compared_maps(report.compared, report.product)
    yield "<h2>Service</h2>" + chart(costs.service(parts, names))
    for title, table in report.details().items():
        if title == "Customers":
            rows = table_by_name(table)
            yield f"<details><summary>Customers and their cost to serve</summary>{rows}</details>"
        elif title not in ("Against today", "Changes"):
            yield f"<h2>{title}</h2>{table_by_name(table)}"
    if warnings := report.warnings():
        yield "<h2>What this rests on</h2>" + bullets(warnings, "caveat")
