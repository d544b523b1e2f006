"""The history of a run: best cost, population mean and lower bound."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lrp_core.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INDIGO,
    ORANGE,
    PINK,
    RED,
    Figure,
    Trace,
    axis,
    cost_title,
    figure,
    line,
    rule,
)
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Progress
from lrp_core.wording.numbers import amount

_MOST_POINTS = 600
_OVERLAYS = (PINK, RED, INDIGO, GREY)
_USEFUL_BOUND = 0.8  # of the latest; the first crude bounds would take half of the axis


class CostScale:
    """The plain axis of costs."""

    def position(self, cost: Array) -> Array:
        return cost

    def axis(self, costs: Array, title: str) -> dict[str, Any]:
        low, high = float(np.nanmin(costs)), float(np.nanmax(costs))
        margin = 0.05 * max(high - low, 0.01 * high) or 1.0
        return axis(title, range=[low - margin, high + margin])

    def line(self, name: str, x: Array, costs: Array, colour: str, **options: str) -> Trace:
        hover = {"customdata": costs, "hovertemplate": "%{customdata:,.7~r}"}
        return line(name, x, self.position(costs), colour, **options) | hover


class StretchedScale(CostScale):
    """An axis that is linear close to the best cost, and logarithmic away from it.

    A random start can cost ten times the optimum while the last improvements are parts in a
    thousand; no plain axis shows both.
    """

    def __init__(self, best: float) -> None:
        self._best, self._unit = best, 0.001 * best or 1.0

    def position(self, cost: Array) -> Array:
        return np.arcsinh((cost - self._best) / self._unit)

    def axis(self, costs: Array, title: str) -> dict[str, Any]:
        span = self.position(np.array([np.nanmin(costs), np.nanmax(costs)]))
        low, high = min(span[0], -0.4), max(span[1], 1.0)
        ticks = [self._best]
        for sign in (1, -1):
            for share in (0.002, 0.01, 0.05, 0.25, 1, 4, 20, 100):
                digits = 1 - int(np.floor(np.log10(share * 1000 * self._unit)))
                ticks.append(round(self._best + sign * share * 1000 * self._unit, digits))
        ticks = sorted(tick for tick in ticks if tick >= 0)
        labels = [amount(tick) if self._best >= 1000 else f"{tick:,.5g}" for tick in ticks]
        return axis(
            f"{title}, stretched near the best",
            tickvals=self.position(np.array(ticks)).tolist(),
            ticktext=labels,
            range=[low - 0.3, high + 0.3],
        )


def convergence(
    history: Sequence[Progress],
    step_name: str,
    height: int = 430,
    marked: int | None = None,
    stretched: bool = False,
    wording: Wording | None = None,
    others: Mapping[str, Sequence[Progress]] | None = None,
    watched: bool = False,
) -> Figure:
    """Draw a run's history, with the best costs of `others` overlaid. The axes fit every run.

    A run that is `watched` is drawn up to the marked step, and its first steps get more room.
    """
    title = cost_title(wording or Wording(), "Total cost")
    steps, best, mean, bound = _columns(history)
    earlier = {name: _columns(run) for name, run in (others or {}).items()}
    length = max(map(len, [history, *(others or {}).values()]))
    x_axis = axis(step_name, tickformat=",d", range=[-0.02 * length, 1.02 * max(length - 1, 1)])
    x_axis |= {"dtick": 1} if length < 9 else {}
    across = np.sqrt if watched else np.positive
    if watched:
        ticks = [
            tick for tick in (0, *(m * 10**e for e in range(7) for m in (1, 2, 5))) if tick < length
        ]
        ticks = [tick for tick in ticks if tick == 0 or tick >= length / 200]
        x_axis = axis(
            f"{step_name}, the first ones stretched",
            tickvals=across(ticks).tolist(),
            ticktext=[f"{tick:,}" for tick in ticks],
            range=[-0.02 * across(length), 1.02 * across(length)],
        )
    if np.isnan(best).all():
        return figure([], height, xaxis=x_axis, yaxis=axis(title, showticklabels=False))

    scale = StretchedScale(float(np.nanmin(best))) if stretched else CostScale()
    mode = "lines+markers" if len(steps) < 40 else "lines"
    useful = bound[bound >= _USEFUL_BOUND * bound[-1]]
    y_axis = scale.axis(
        np.concatenate([best, mean, useful, *(run[1] for run in earlier.values())]), title
    )
    if watched and marked is not None:
        steps, best, mean, bound = _columns(history[: marked + 1])
        mode = "lines+markers" if marked < 3 else mode
    steps = across(steps)
    traces = [
        scale.line("Lower bound", steps, bound, GREEN, dash="dash", mode=mode),
        scale.line("Best", steps, best, BLUE, mode=mode),
    ]
    if not np.isnan(mean).all():
        traces.insert(0, scale.line("Population mean", steps, mean, ORANGE, mode=mode))
    for (name, run), colour in zip(earlier.items(), _OVERLAYS, strict=False):
        traces.insert(0, scale.line(name, across(run[0]), run[1], colour, dash="dot"))
    inside = {"legend": {"x": 1, "xanchor": "right", "y": 1, "bgcolor": "rgba(0,0,0,0)"}}
    return figure(
        traces,
        height,
        xaxis=x_axis,
        yaxis=y_axis,
        hovermode="closest" if watched else "x unified",
        shapes=[] if marked is None else [rule(across(marked))],
        **(inside if watched else {}),
    )


def _columns(history: Sequence[Progress]) -> Array:
    """Return the steps, best costs, mean costs and bounds, thinned out if they are many."""
    shown = [*history[: -1 : 1 + len(history) // _MOST_POINTS], *history[-1:]]
    rows = [(entry.step, entry.best_cost, entry.mean_cost, entry.lower_bound) for entry in shown]
    return np.ascontiguousarray(np.array(rows, dtype=float).reshape(-1, 4).T)
