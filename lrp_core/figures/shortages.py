"""Charts of shortages: good and bad years, one shortage, and those in a record of orders."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from lrp_core.analysis.one_shortage import OneShortage
from lrp_core.analysis.order_records import OrderRecord
from lrp_core.analysis.shortage_years import BAD, TYPICAL, ShortageYears
from lrp_core.figures.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    Figure,
    axis,
    bar,
    figure,
    line,
    rule,
    text,
    translucent,
)
from lrp_core.model.inputs.wording import Wording

_HEIGHT, _BINS = 290, 40
_SHOWN = 0.995  # of the years; the last bar also holds those beyond


def year_distribution(years: ShortageYears, wording: Wording, year: str) -> Figure:
    """Draw a histogram of what shortages cost in a year, with a typical and a bad one marked."""
    costs = np.minimum(years.costs.ravel(), np.quantile(years.costs, _SHOWN))
    counts, edges = np.histogram(costs, _BINS, (0, costs.max() or 1))
    middle, bad = (edges[:-1] + edges[1:]) / 2, years.quantile(BAD).cost
    colours = np.where(middle > bad, RED, BLUE).tolist()
    marks = {"typical": years.quantile(TYPICAL).cost, "1 in 20": bad}
    labels = [
        {"x": cost, "y": 1 - 0.09 * at, "yref": "paper", "text": name, "showarrow": False}
        | {"xanchor": "left", "xshift": 2}
        for at, (name, cost) in enumerate(marks.items())
    ]
    if (years.costs > edges[-1]).any():
        last = {"x": edges[-1], "y": counts[-1] / costs.size, "text": "or more", "showarrow": False}
        labels.append(last | {"xanchor": "right", "yanchor": "bottom"})
    return figure(
        [bar("", middle, counts / costs.size, colours)],
        _HEIGHT,
        xaxis=axis(text(wording.heading(f"Cost of shortages in a {year}", wording.sign)), nticks=5),
        yaxis=axis(f"Share of the {year}s", tickformat=".0%", hoverformat=".1%"),
        shapes=[rule(cost) for cost in marks.values()],
        annotations=labels,
        bargap=0.1,
    )


def stock_through_shortage(shortage: OneShortage, wording: Wording) -> Figure:
    """Draw the reserve, and the units short so far, from the start of one shortage."""
    scale = wording.scale("low_duration")
    times = scale * shortage.times
    traces = [line("Short so far", times, shortage.short, RED)]
    if shortage.stock.any():
        traces.insert(0, line("In reserve", times, shortage.stock, BLUE))
        traces.append(
            line("Short with no reserve", times, shortage.short_without_reserve, GREY, "dot")
        )
    return figure(
        traces,
        _HEIGHT,
        xaxis=axis(f"{wording.unit_of('low_duration').capitalize()} since it began"),
        yaxis=axis(text((wording.unit or "units").capitalize()), rangemode="tozero"),
        shapes=[_shaded(0, scale * shortage.length)],
        showlegend=True,
        hovermode="x unified",
    )


def spells_found(record: OrderRecord) -> Figure:
    """Draw the share of each day's orders that arrived, with the shortages shaded."""
    days = [date.fromordinal(day).isoformat() for day in record.deliveries.days.tolist()]
    shares = line("Received", days, record.deliveries.shares, BLUE, mode="markers")
    return figure(
        [shares | {"marker": {"size": 5, "color": BLUE}, "cliponaxis": False}],
        _HEIGHT - 40,
        xaxis=axis(type="date", tickformat="", hoverformat="%d %b %Y"),
        yaxis=axis("Share received", tickformat=".0%", hoverformat=".0%", rangemode="tozero"),
        shapes=[_shaded(str(first), str(last + timedelta(1))) for first, last in record.spells],
    )


def _shaded(start: object, end: object) -> dict[str, Any]:
    look = {"fillcolor": translucent(ORANGE, 0.25), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper", **look}
