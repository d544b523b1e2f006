"""Charts of one result, and of the difference between two."""

from collections.abc import Sequence

import numpy as np

from lrp_core.analysis.compare import parts_shown
from lrp_core.analysis.outage import Outage
from lrp_core.analysis.service import service_curve
from lrp_core.figures.style import (
    BLUE,
    GREY,
    PALETTE,
    PART_COLOURS,
    RED,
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
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result
from lrp_core.wording.numbers import amount, clipped, percent, signed

_MOST_RANKED = 15
_ROUNDING = 1e-8  # of the total cost


def ranking(
    labels: Sequence[str],
    values: Sequence[float],
    notes: Sequence[str],
    title: str,
    colour: object = BLUE,
) -> Figure:
    """Draw horizontal bars in the order given, each with a note at its end."""
    rows = list(range(len(labels)))
    low, high = min(0, *values), max(0, *values)
    places = ["inside" if abs(value) > 0.7 * (high - low) else "outside" for value in values]
    options = {"orientation": "h", "text": list(notes), "textposition": places}
    bars = bar(title, list(values), rows, colour, cliponaxis=False, hoverinfo="skip", **options)
    room = 0.15 * (high - low) or 1
    return figure(
        [bars],
        70 + 34 * len(labels),
        xaxis=axis(title, range=[low - room if low < 0 else 0.0, high + room]),
        yaxis=categories([text(clipped(label, 32)) for label in labels], autorange="reversed"),
    )


def cost_parts(result: Result) -> Figure:
    """Draw a bar for each part of a result's cost."""
    parts, total, wording = parts_shown([result]), result.total_cost or 1, result.scenario.wording
    costs = [result.costs[part] for part in parts]
    # Beside the income from a sale, shares of the total would mean nothing.
    shares = [f" ({percent(cost / total)})" if min(costs) >= 0 else "" for cost in costs]
    notes = [text(wording.money(cost) + share) for cost, share in zip(costs, shares, strict=True)]
    colours = [PART_COLOURS[part] for part in parts]
    return ranking(list(parts.values()), costs, notes, cost_title(wording), colours)


def outage_rankings(
    outages: Sequence[Outage], wording: Wording, periods: float = 1
) -> dict[str, Figure]:
    """Return charts of the worst by each measure, for an outage of this length."""
    money, units = (
        text(f"{what} in {wording.time(periods)}")
        for what in (wording.sign or "Money", wording.unit or "Units")
    )
    dearest = sorted(outages, key=lambda o: (-o.unpriced_demand, -o.extra_cost))[:_MOST_RANKED]
    costs = [0.0 if o.unpriced_demand else periods * o.extra_cost for o in dearest]
    cost_notes = [
        "needs a price" if outage.unpriced_demand else amount(cost)
        for outage, cost in zip(dearest, costs, strict=True)
    ]
    shortest = sorted(outages, key=lambda outage: -outage.demand_lost)[:_MOST_RANKED]
    losses = [periods * outage.demand_lost for outage in shortest]
    loss_notes = [
        f"{amount(loss)} (fill rate {percent(outage.fill_rate or 0)})"
        for outage, loss in zip(shortest, losses, strict=True)
    ]
    return {
        "Extra cost": ranking([o.site for o in dearest], costs, cost_notes, money, RED),
        "Demand lost": ranking([o.site for o in shortest], losses, loss_notes, units, BLUE),
    }


def waterfall(before: Result, after: Result, names: tuple[str, str]) -> Figure:
    """Draw how each part of the cost changes between two results."""
    parts, wording = parts_shown([before, after]), before.scenario.wording
    changes = [after.costs.get(part, 0) - before.costs.get(part, 0) for part in parts]
    changes = [0 if abs(each) <= _ROUNDING * abs(before.total_cost) else each for each in changes]
    notes = [amount(before.total_cost), *map(signed, changes), amount(after.total_cost)]
    levels = before.total_cost + np.cumsum([0, *changes])
    room = 0.2 * np.ptp(levels) or 0.01 * abs(levels[0]) or 1
    labels = [text(clipped(names[0], 28)), *parts.values(), text(clipped(names[1], 28))]
    steps = {
        "type": "waterfall",
        "orientation": "h",
        "measure": ["absolute", *["relative"] * len(changes), "total"],
        "x": [before.total_cost, *changes, 0],
        "y": list(range(len(labels))),
        "text": [text(wording.with_currency(note)) for note in notes],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "increasing": {"marker": {"color": RED}},
        "decreasing": {"marker": {"color": BLUE}},
        "totals": {"marker": {"color": GREY}},
        "connector": {"line": {"color": faint(0.6), "width": 1}},
    }
    start = max(levels.min() - 2 * room, 0 if levels.min() >= 0 else -np.inf)
    title = cost_title(wording) + (", axis not from 0" if start > 0 else "")
    x_axis = axis(title, range=[start, levels.max() + 2 * room], nticks=5)
    return figure([steps], 400, xaxis=x_axis, yaxis=categories(labels, autorange="reversed"))


def service(results: Sequence[Result], names: Sequence[str]) -> Figure:
    """Draw the share of demand that each result serves within each distance."""
    unit, traces = results[0].scenario.unit, []
    for at, (result, name) in enumerate(zip(results, names, strict=True)):
        distance, share = service_curve(result.evaluation, unit)
        traces.append(line(text(name), distance, share, PALETTE[at % len(PALETTE)], shape="hv"))
    return figure(
        traces,
        320,
        xaxis=axis(f"Distance from the DC ({unit})", rangemode="tozero", hoverformat=",.3~r"),
        yaxis=axis("Demand served within it", tickformat=".0%", hoverformat=".1%", range=[0, 1.03]),
        showlegend=len(results) > 1,
        hovermode="x unified",
    )
