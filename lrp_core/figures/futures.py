"""The chart of each network's regret in each future."""

from collections.abc import Mapping
from itertools import cycle

from lrp_core.figures.style import (
    PALETTE,
    Figure,
    axis,
    bar,
    categories,
    cost_title,
    faint,
    figure,
    text,
)
from lrp_core.model.stages.robust_result import NetworkRow, RegretTable


def regret_bars(table: RegretTable, rows: Mapping[str, NetworkRow], height: int = 340) -> Figure:
    """Draw a group of bars for each future, with one for each named network that works in it."""
    wording, futures, traces = table.best[0].scenario.wording, list(range(len(table.best))), []
    for (name, row), colour in zip(rows.items(), cycle(PALETTE)):
        notes = [
            ("fails" if cell.fails else "?") if regret is None else wording.round_money(regret)
            for cell, regret in zip(row.cells, row.regrets, strict=True)
        ]
        options = {"text": list(map(text, notes)), "textposition": "outside", "cliponaxis": False}
        heights = [regret or 0 for regret in row.regrets]
        traces.append(bar(text(name), futures, heights, colour, hoverinfo="name+text", **options))
    zero = {"zeroline": True, "zerolinecolor": faint(0.8), "rangemode": "tozero"}
    return figure(
        traces,
        height,
        barmode="group",
        showlegend=True,
        xaxis=categories(list(map(text, table.names))),
        yaxis=axis(cost_title(wording, "Regret"), tickformat="~s", **zero),
    )
