"""The curves of a greenfield study, over the number of DCs."""

from collections.abc import Sequence

from lrp_core.analysis.greenfield import cheapest, distance_bands, knee, results_of
from lrp_core.analysis.service import share_within
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.figures.style import (
    BLUE,
    DC_COLOURS,
    GREEN,
    Figure,
    Trace,
    axis,
    cost_title,
    figure,
    line,
    rule,
)
from lrp_core.wording.numbers import readable

_HEIGHT = 285
_MARKED = {"mode": "lines+markers"}


def cost_curve(points: Sequence[SweepPoint]) -> Figure:
    """Draw the total cost, with a ring round the least."""
    results, best = results_of(points), cheapest(points)
    costs = [result.total_cost for result in results]
    ring = {"size": 17, "symbol": "circle-open", "line": {"width": 2.5}}
    traces = [
        line("Total cost", _counts(points), costs, BLUE, showlegend=False, **_MARKED),
        line(
            "Cheapest", [best], [min(costs)], GREEN, mode="markers", marker=ring, hoverinfo="skip"
        ),
    ]
    return _over_counts(
        points, traces, axis(cost_title(results[0].scenario.wording), tickformat="~s")
    )


def distance_curve(points: Sequence[SweepPoint]) -> Figure:
    """Draw the mean distance from a DC."""
    results = results_of(points)
    distances = [result.evaluation.mean_distance for result in results]
    title = f"Mean distance ({results[0].scenario.unit})"
    trace = line(title, _counts(points), distances, BLUE, showlegend=False, **_MARKED)
    return _over_counts(points, [trace], axis(title, rangemode="tozero"))


def coverage_curves(points: Sequence[SweepPoint]) -> Figure:
    """Draw the share of demand within each of a few distances."""
    results, bands = results_of(points), distance_bands(points)
    shares = zip(*(share_within(result.evaluation, bands) for result in results), strict=True)
    traces = [
        line(readable(band), _counts(points), list(share), colour, **_MARKED)
        for band, share, colour in zip(bands, shares, DC_COLOURS, strict=False)
    ]
    title = f"Within each distance ({results[0].scenario.unit})"
    return _over_counts(
        points, traces, axis(title, tickformat=".0%", hoverformat=".1%", range=[0, 1.04])
    )


def _counts(points: Sequence[SweepPoint]) -> list[int]:
    return [len(result.open_sites) for result in results_of(points)]


def _over_counts(points: Sequence[SweepPoint], traces: list[Trace], y_axis: Trace) -> Figure:
    knees = [count for count in [knee(points)] if count]
    note = {"y": 1, "yref": "paper", "text": "knee", "showarrow": False, "yanchor": "bottom"}
    return figure(
        traces,
        _HEIGHT,
        xaxis=axis("Number of DCs", dtick=1 + len(points) // 13),
        yaxis=y_axis,
        shapes=[rule(count) for count in knees],
        annotations=[note | {"x": count} for count in knees],
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1.1, "yanchor": "bottom"},
        hovermode="x unified",
        margin={"l": 8, "r": 12, "t": 48, "b": 8},
    )
