"""The table of networks by futures as HTML, with a cost and a regret in each cell."""

from collections.abc import Mapping, Sequence
from html import escape

from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP
from lrp_core.model.stages.robust_result import Cell, NetworkRow, RegretTable
from lrp_core.reports.case_text import sized_names
from lrp_core.wording.numbers import counted, listed, percent


def networks_grid(
    table: RegretTable, rows: Mapping[str, NetworkRow], shares: Sequence[float] | None
) -> str:
    """Return a row for each network. Without the futures' shares it has no expected cost."""
    wording, titles = table.best[0].scenario.wording, ['<th class="text">Network</th>']
    for at, name in enumerate(table.names):
        titles.append(_cell("th", name, f"weight {percent(shares[at])}" if shares else ""))
    summaries = ["Expected cost", "Worst regret"] if shares else ["Worst regret"]
    titles += [_cell("th", title, style="summary") for title in summaries]
    largest = max(regret or 0 for row in rows.values() for regret in row.regrets)
    lines = []
    for name, row in rows.items():
        dcs = sized_names(row.design, row.design.open_sites)
        cells = [_cell("td", name, counted(len(dcs), "DC"), "text", listed(dcs, 40))]
        for cell, regret, own in zip(row.cells, row.regrets, table.best, strict=True):
            cells.append(_priced(cell, regret or 0, own.total_cost, largest, wording))
        figures = [row.expected_cost(shares), row.worst_regret] if shares else [row.worst_regret]
        about = "" if row.worst_regret is None or all(c.proven for c in row.cells) else "≈ "
        cells += [_cell("td", about + wording.money(each), style="summary") for each in figures]
        lines.append(f"<tr>{''.join(cells)}</tr>")
    kind = "lrp-table networks" + (" wide" if len(table.best) > 4 else "")
    return (
        f'<div class="{kind}"><table><thead><tr>{"".join(titles)}</tr></thead>'
        f"<tbody>{''.join(lines)}</tbody></table></div>"
    )


def grid_key(table: RegretTable, rows: Mapping[str, NetworkRow]) -> str:
    """Return the sentences that explain the grid."""
    period = table.best[0].scenario.wording.period or "period"
    said = (
        f"Each network keeps its DCs and sizes, and all else adapts. Costs are for a {period}. "
        "Under each stands its regret: what it costs more than that future's own best."
    )
    cells = (cell for row in rows.values() for cell in row.cells)
    unproven = any(cell.cost is not None and not cell.proven for cell in cells)
    return f"{said} A cost with ≈ is not proven to be that network's least." if unproven else said


def _priced(cell: Cell, regret: float, own: float, largest: float, wording: Wording) -> str:
    if cell.cost is None:
        word, style = ("Fails", "fails") if cell.fails else ("Not known", "unknown")
        return _cell("td", word, style=style, tip=cell.failure)
    cost = ("" if cell.proven else "≈ ") + wording.money(cell.cost)
    if regret <= OPTIMAL_GAP * abs(own):
        return _cell("td", cost, "no regret")
    share = f" ({percent(regret / own)})" if own > 0 else ""
    shade = 1 + min(int(3 * regret / largest), 2)
    return _cell("td", cost, f"+{wording.round_money(regret)}{share}", f"regret-{shade}")


def _cell(tag: str, text: str, below: str = "", style: str = "", tip: str = "") -> str:
    attributes = "".join(
        f' {name}="{escape(value)}"' for name, value in (("class", style), ("title", tip)) if value
    )
    small = f"<small>{escape(below)}</small>" if below else ""
    return f"<{tag}{attributes}>{escape(text)}{small}</{tag}>"
