"""Charts of the business case."""

import math
from collections.abc import Sequence

import numpy as np

from lrp_core.analysis.sweep import SweepPoint
from lrp_core.figures.style import (
    BLUE,
    GREEN,
    GREY,
    Figure,
    axis,
    bar,
    categories,
    cost_title,
    faint,
    figure,
    line,
    text,
)
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.result import Result

_FURTHEST = 2  # times the horizon; a later payback is not drawn


def cumulative_cash(case: BusinessCase, height: int = 260) -> Figure:
    """Draw the cash against keeping today's network, as it is and discounted, with the payback."""
    scenario, payback = case.proposal.scenario, case.payback_years
    horizon, wording = scenario.parameters["horizon"], scenario.wording
    drawn = payback is not None and 0 < payback <= _FURTHEST * horizon
    years = np.arange(max(horizon, math.ceil(payback or 0) if drawn else 0) + 1.0)
    traces = [
        line("Cash", years, case.cash(years), BLUE, mode="lines+markers"),
        line("Discounted", years[: horizon + 1], case.discounted_cash(), GREY, dash="dot"),
    ]
    if payback and case.leases_paid(payback) < case.leases_paid(np.inf):
        # The payback then lies on this line, and not on that of the cash.
        owing = case.yearly_saving * years - case.to_cover
        traces.append(line("Less leases still owed", years, owing, GREEN, dash="dash"))
    if drawn:
        ring = {"size": 14, "symbol": "circle-open", "line": {"width": 2.5}}
        traces.append(
            line("Payback", [payback], [0], GREEN, mode="markers", marker=ring, hoverinfo="skip")
        )
    title = text(wording.heading("Cumulative cash", wording.sign))
    return figure(
        traces,
        height,
        xaxis=axis("Years", dtick=1 + len(years) // 13),
        yaxis=axis(
            title, tickformat="~s", zeroline=True, zerolinecolor=faint(0.8), rangemode="tozero"
        ),
        hovermode="x unified",
    )


def gain_by_changes(points: Sequence[SweepPoint], today: Result) -> Figure:
    """Draw what the best network is worth for each limit on changes."""
    solved = [(point.parameters["max_changes"], point.result) for point in points if point.result]
    cases = [BusinessCase(result.evaluation, today.total_cost) for _, result in solved]
    wording = today.scenario.wording
    if cases[0].proposal.scenario.has_one_off_costs:
        title = text(wording.heading("Net present value", wording.sign))
        gains = [case.net_present_value for case in cases]
    else:
        title, gains = cost_title(wording, "Saving"), [case.running_saving for case in cases]
    labels = [
        f"any ({len(result.evaluation.changes):,})" if most is None else str(most)
        for most, result in solved
    ]
    notes = [text(wording.round_money(gain)) for gain in gains]
    options = {"text": notes, "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
    return figure(
        [bar(title, list(range(len(gains))), gains, BLUE, **options)],
        240,
        xaxis=categories(labels) | {"title": {"text": "Changes allowed"}},
        yaxis=axis(title, tickformat="~s", zeroline=True, zerolinecolor=faint(0.8)),
        margin={"l": 8, "r": 12, "t": 24, "b": 8},
    )
