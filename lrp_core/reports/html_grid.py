"""The grid of DCs by products as HTML, for the page and the report."""

from html import escape

from lrp_core.figures.style import SKY, translucent
from lrp_core.model.result import Result
from lrp_core.reports.product_tables import NOT_STOCKED, StockCell, product_titles, stock_cells
from lrp_core.wording.numbers import amount


def html_grid(result: Result) -> str:
    """Return each product's units at each DC, shaded by the DC's share of the product.

    A product's only supplier stands in its header, and each of several in its DCs' cells.
    """
    wording, rows = result.scenario.wording, stock_cells(result.evaluation)
    titles = product_titles(result.scenario)
    sources = [{cells[at].supplier for cells in rows.values()} - {""} for at in range(len(titles))]
    header = "".join(
        f"<th>{escape(title)}{_from(min(own)) if len(own) == 1 else ''}</th>"
        for title, own in zip(titles, sources, strict=True)
    )
    body = "".join(
        f'<tr><td class="text">{escape(dc)}</td>'
        + "".join(_cell(cell, len(own) > 1) for cell, own in zip(cells, sources, strict=True))
        + "</tr>"
        for dc, cells in rows.items()
    )
    corner = escape(wording.flow_unit[:1].upper() + wording.flow_unit[1:] if wording.unit else "")
    return (
        '<div class="lrp-table stock-grid"><table><thead><tr>'
        f'<th class="text">DC{f"<small>{corner}</small>" if corner else ""}</th>{header}</tr>'
        f"</thead><tbody>{body}</tbody></table></div>"
    )


def _cell(cell: StockCell, name_supplier: bool) -> str:
    if cell.absent:
        kind = "absent" if cell.absent == NOT_STOCKED else "absent barred"
        return f'<td class="{kind}">{cell.absent}</td>'
    shade = translucent(SKY, round(0.12 + 0.45 * cell.share, 2))
    source = _from(cell.supplier) if name_supplier else ""
    return f'<td style="background-color:{shade}">{amount(cell.units)}{source}</td>'


def _from(supplier: str) -> str:
    return f"<small>from {escape(supplier)}</small>"
