"""The model's freight against the ledger's, lane by lane."""

from itertools import cycle
from typing import Any

import numpy as np

from lrp_core.calibration.reconciliation import Reconciliation
from lrp_core.figures.style import DC_COLOURS, GREY, Figure, axis, figure, line, text

_MOST_LANES = 3_000


def model_against_ledger(check: Reconciliation, height: int = 420) -> Figure:
    """Draw a point for each lane, or for the largest of many. On the line the two agree."""
    scenario, wording = check.scenario, check.scenario.wording
    largest = np.argsort(-check.billed, kind="stable")[:_MOST_LANES]
    largest = largest[check.modelled[largest] > 0]
    both = np.append(check.billed, check.modelled[largest])
    ends = [float(both.min()) / 1.2, float(both.max()) * 1.2]
    traces = [line("Equal", ends, ends, GREY, "dot", hoverinfo="skip", showlegend=False)]
    dcs = list(dict.fromkeys(check.site[largest].tolist()))
    for site, colour in zip(dcs, cycle(DC_COLOURS)):
        own, name = largest[check.site[largest] == site], text(scenario.sites.plain_titles[site])
        customers = (scenario.customers.plain_titles[at] for at in check.customer[own])
        goods = zip(customers, check.product[own], strict=True)
        titles = (text(" · ".join(filter(None, each))) for each in goods)
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": check.billed[own],
                "y": check.modelled[own],
                "text": [f"{name} to {title}" for title in titles],
                "hovertemplate": "%{text}<br>Ledger %{x}<br>Model %{y}<extra></extra>",
                "marker": {"color": colour, "size": 6, "opacity": 0.65},
                "showlegend": len(dcs) <= len(DC_COLOURS),
            }
        )
    spread = ends[1] / ends[0]
    ticks = 1 if spread > 100 else "D2"
    logarithmic = {"type": "log", "range": np.log10(ends).tolist(), "dtick": ticks}
    scale: dict[str, Any] = logarithmic if spread > 10 else {"range": ends}
    return figure(
        traces,
        height,
        xaxis=axis(text(wording.heading("Billed for the lane", wording.sign)), **scale),
        yaxis=axis(text(wording.heading("In the model", wording.sign)), **scale),
        hovermode="closest",
    )
