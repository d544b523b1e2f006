"""Cost against time for several runs of several methods."""

from collections.abc import Sequence

import numpy as np

from lrp_core.figures.convergence import CostScale, StretchedScale
from lrp_core.figures.style import (
    BLUE,
    GREEN,
    ORANGE,
    PINK,
    RED,
    SKY,
    Figure,
    Trace,
    axis,
    cost_title,
    figure,
)
from lrp_core.model.result import Result
from lrp_core.solvers.settings import METHODS

_COLOURS = dict(zip(METHODS, (BLUE, RED, ORANGE, PINK, SKY), strict=True))
_SYMBOLS = dict(zip(METHODS, ("circle", "star", "square", "diamond", "triangle-up"), strict=True))


def race_chart(results: Sequence[Result], stretched: bool = False) -> Figure:
    """Draw each run's best cost against time, with the best lower bound."""
    scale = StretchedScale(min(r.total_cost for r in results)) if stretched else CostScale()
    bound = max(result.lower_bound for result in results)
    traces: list[Trace] = []
    costs, named = [np.array([bound])], set()
    for result in results:
        found = {step for step, _ in result.milestones}
        points = [(e.seconds, e.best_cost) for e in result.history if e.step in found]
        seconds, cost = np.array(
            [*points, (result.solve_seconds, result.total_cost)], dtype=float
        ).T
        method = result.method
        trace = scale.line(
            METHODS[method].label, seconds, cost, _COLOURS[method], shape="hv", mode="lines+markers"
        )
        trace["line"]["width"] = 1.5
        marker = {
            "symbol": _SYMBOLS[method],
            "size": [0] * len(points) + [9],
            "opacity": 1,
            "line": {"width": 0},
        }
        traces.append(
            trace | {"marker": marker, "legendgroup": method, "showlegend": method not in named}
        )
        named.add(method)
        costs.append(cost)
    span = np.array(
        [min(trace["x"][0] for trace in traces), max(trace["x"][-1] for trace in traces)]
    )
    traces.append(scale.line("Lower bound", span, np.full(2, bound), GREEN, dash="dash"))
    x_axis = axis("Seconds (a marker ends each run)", type="log", dtick=1, hoverformat=".3~r")
    chart = figure(
        traces,
        400,
        xaxis=x_axis,
        yaxis=scale.axis(
            np.concatenate(costs), cost_title(results[0].scenario.wording, "Total cost")
        ),
    )
    chart["layout"]["legend"]["itemsizing"] = "constant"
    return chart
