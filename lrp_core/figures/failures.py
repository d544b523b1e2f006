"""Charts of a design under random outages."""

from collections.abc import Sequence

import numpy as np

from lrp_core.analysis.failures import Moments
from lrp_core.figures.style import (
    BLUE,
    ORANGE,
    RED,
    Figure,
    axis,
    bar,
    cost_title,
    figure,
    line,
    rule,
)
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result

TAIL = 0.05
_BINS = 40


def outage_distribution(moments: Moments, wording: Wording) -> Figure:
    """Draw a histogram of the extra cost, on a logarithmic scale since the worst is rare."""
    shares, edges = np.histogram(
        moments.extra_cost, _BINS, weights=moments.count / moments.count.sum()
    )
    middle, bad = (edges[:-1] + edges[1:]) / 2, edges[1:] > moments.quantile(1 - TAIL)
    traces = [
        bar(name, middle[chosen], shares[chosen], colour, width=0.9 * (edges[1] - edges[0]))
        for name, colour, chosen in (
            ("Usual", BLUE, ~bad & (shares > 0)),
            ("The bad tail", RED, bad & (shares > 0)),
        )
    ]
    ticks = [10.0**power for power in range(-5, 1)]
    y_axis = axis(
        "Share of the time",
        type="log",
        tickvals=ticks,
        ticktext=[f"{100 * tick:g}%" for tick in ticks],
        hoverformat=".3~%",
    )
    mean = {
        "x": moments.mean,
        "y": 1,
        "yref": "paper",
        "text": "mean",
        "showarrow": False,
        "xanchor": "left",
    }
    x_axis = axis(cost_title(wording, "Extra cost while it lasts"))
    return figure(
        traces,
        320,
        xaxis=x_axis,
        yaxis=y_axis,
        shapes=[rule(moments.mean)],
        annotations=[mean],
        barmode="overlay",
    )


def trade_off_curve(front: Sequence[Result]) -> Figure:
    """Draw the designs' expected cost of outages against their cost in normal times."""
    wording, best = front[0].scenario.wording, min(front, key=lambda result: result.total_cost)
    normal, outages = (
        [each.evaluation.normal_cost for each in front],
        [each.costs["outages"] for each in front],
    )
    numbers = [str(number) for number in range(1, len(front) + 1)]
    traces = [
        line(
            "Designs",
            normal,
            outages,
            BLUE,
            mode="lines+markers+text",
            text=numbers,
            textposition="top right",
            cliponaxis=False,
            marker={"size": 9},
        ),
        line(
            "Least total cost",
            [best.evaluation.normal_cost],
            [best.costs["outages"]],
            ORANGE,
            mode="markers",
            marker={"size": 18, "symbol": "circle-open", "line": {"width": 3}},
        ),
    ]
    x_axis, y_axis = (
        axis(cost_title(wording, label))
        for label in ("Cost in normal times", "Expected cost of outages")
    )
    return figure(traces, 360, xaxis=x_axis, yaxis=y_axis)
