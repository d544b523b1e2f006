"""Charts of a sweep and of the tornado."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lrp_core.analysis.sweep import SweepPoint, network_letters, site_frequency
from lrp_core.analysis.tornado import Swing
from lrp_core.figures.costs import ranking
from lrp_core.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INDIGO,
    OLIVE,
    ORANGE,
    PART_COLOURS,
    PINK,
    RED,
    SEQUENTIAL,
    SKY,
    TEAL,
    WINE,
    Figure,
    axis,
    bar,
    categories,
    cost_title,
    figure,
    line,
    rule,
    text,
)
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result, parts_of
from lrp_core.wording.numbers import amount, percent, signed, significant

_NETWORK_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, OLIVE, INDIGO, TEAL, WINE, GREY)
_MOST_SITES = 15
_MOST_CELL_LABELS = 120


def stacked_cost(points: Sequence[SweepPoint], wording: Wording) -> Figure:
    """Draw the cost by part at each value. A letter above each bar names its set of DCs."""
    letters, at = network_letters(points), list(range(len(points)))
    traces = [
        bar(
            label,
            at,
            [p.result and p.result.costs.get(part, 0) for p in points],
            PART_COLOURS[part],
        )
        for part, label in parts_of(p.result for p in points if p.result).items()
    ]
    tags = [
        {"x": x, "y": point.result.total_cost, "text": letter, "yshift": 10}
        if point.result
        else {"x": x, "y": 0, "text": f"✕ {point.status}", "textangle": -90, "yanchor": "bottom"}
        for x, point, letter in zip(at, points, letters, strict=True)
    ]
    changes = [x - 0.5 for x in at[1:] if letters[x] != letters[x - 1]]
    return figure(
        traces,
        400,
        barmode="stack",
        hovermode="x unified",
        xaxis=_value_axis(points, 0, wording) | {"range": [-0.6, len(points) - 0.4]},
        yaxis=axis(cost_title(wording), rangemode="tozero"),
        annotations=[tag | {"showarrow": False} for tag in tags],
        shapes=[rule(x) for x in changes] if len(changes) < len(points) / 2 else [],
    )


def served_share(points: Sequence[SweepPoint], wording: Wording) -> Figure:
    """Draw the share of demand that is served at each value."""
    shares = [point.result and point.result.evaluation.served_share for point in points]
    trace = line("Demand served", list(range(len(points))), shares, BLUE, mode="lines+markers")
    y_axis = axis("Demand served", tickformat=".0%", hoverformat=".1%", range=[0, 1.05])
    return figure([trace], 320, xaxis=_value_axis(points, 0, wording), yaxis=y_axis)


def cost_of_emissions(points: Sequence[SweepPoint], wording: Wording) -> Figure:
    """Draw each design's cost without the carbon charge, against its tonnes."""
    key, designs = next(iter(points[0].parameters)), dict[tuple[float, float], list[str]]()
    for point, letter in zip(points, network_letters(points), strict=True):
        if (result := point.result) and result.emissions is not None:
            cost = result.total_cost - result.costs.get("carbon", 0)
            at = significant(result.emissions, 9), significant(cost, 9)
            price = significant(float(point.parameters[key] or 0), 4)
            designs.setdefault(at, [letter]).append(wording.number(key, price))
    tonnes, costs = zip(*sorted(designs), strict=True)
    labels = [
        f"{letter}: {' to '.join(dict.fromkeys((prices[0], prices[-1])))}"
        for _, (letter, *prices) in sorted(designs.items())
    ]
    margin = 0.03 * (tonnes[-1] - tonnes[0]) or 0.01 * tonnes[0] or 1
    shown, free_to = [""] * len(labels), np.inf
    for row in reversed(range(len(labels))):  # one that would overlap is left to the hover
        if tonnes[row] <= free_to:
            shown[row], free_to = labels[row], tonnes[row] - 1.7 * margin
    options: dict[str, Any] = {"mode": "lines+markers+text", "textposition": "top right"}
    options |= {"text": shown, "hovertext": labels, "hoverinfo": "x+y+text", "cliponaxis": False}
    return figure(
        [line("Cost", tonnes, costs, BLUE, **options)],
        340,
        xaxis=axis(
            wording.emissions_heading,
            range=[tonnes[0] - margin, tonnes[-1] + 3 * margin],
        ),
        yaxis=axis(cost_title(wording, "Cost before carbon")),
        margin={"l": 8, "r": 12, "t": 24, "b": 8},
    )


def cost_of_service(points: Sequence[SweepPoint], wording: Wording) -> Figure:
    """Draw the least cost at each promise or service distance. Letters name the networks."""
    key = next(iter(points[0].parameters))
    known = sorted(
        (float(value), point.result.total_cost if point.result else np.nan, letter or point.status)
        for point, letter in zip(points, network_letters(points), strict=True)
        if (value := point.parameters[key]) is not None
    )
    at, costs, letters = ([row[column] for row in known] for column in range(3))
    options: dict[str, Any] = {
        "mode": "lines+markers+text",
        "text": letters,
        "textposition": "top center",
    }
    failed = [
        {"x": x, "y": 0, "yref": "paper", "text": f"✕ {status}", "textangle": -90}
        | {"yanchor": "bottom", "showarrow": False}
        for x, cost, status in known
        if np.isnan(cost)
    ]
    margin = 0.04 * (known[-1][0] - known[0][0]) or 1
    return figure(
        [line("Total cost", at, costs, BLUE, cliponaxis=False, **options)],
        340,
        xaxis=axis(text(wording.title(key)), range=[known[0][0] - margin, known[-1][0] + margin]),
        yaxis=axis(cost_title(wording, "Total cost")),
        annotations=failed,
    )


MEASURES: dict[str, tuple[Callable[[Result], float], Callable[[float], str], str]] = {
    "Total cost": (lambda result: result.total_cost, amount, ",~r"),
    "Demand served": (lambda result: result.evaluation.served_share, percent, ".0%"),
    "DCs": (lambda result: len(result.open_sites), amount, ",~r"),
}


def heat_map(points: Sequence[SweepPoint], measure: str, wording: Wording) -> Figure:
    """Draw a measure over two parameters, the first across, with each cell's network letter."""
    value, show, tick_format = MEASURES[measure]
    across, upwards = (_labels(points, which, wording) for which in (0, 1))
    title = cost_title(wording, measure) if measure == "Total cost" else measure
    cells = [value(point.result) if point.result else None for point in points]
    notes = [
        f"✕ {point.status}" if cell is None else f"{show(cell)}<br>{letter}"
        for point, cell, letter in zip(points, cells, network_letters(points), strict=True)
    ]
    rows = range(len(upwards))
    trace = {
        "type": "heatmap",
        "z": [cells[row :: len(upwards)] for row in rows],
        "text": [notes[row :: len(upwards)] for row in rows],
        "texttemplate": "%{text}" if len(points) <= _MOST_CELL_LABELS else "",
        "textfont": {"size": 12} if len(across) <= 12 and len(upwards) <= 10 else {},
        "hoverinfo": "text",
        "colorscale": SEQUENTIAL,
        "colorbar": {"tickformat": tick_format, "thickness": 12, "title": {"text": title}},
        "xgap": 2,
        "ygap": 2,
    }
    x_axis = _value_axis(points, 0, wording) | {"range": [-0.5, len(across) - 0.5]}
    return figure([trace], 440, xaxis=x_axis, yaxis=_value_axis(points, 1, wording))


def network_map(
    points: Sequence[SweepPoint], today: Mapping[str, float], wording: Wording
) -> Figure:
    """Draw the best network over two parameters, the first across, in a colour for each."""
    letters, upwards = network_letters(points), len(_labels(points, 1, wording))
    known = list(dict.fromkeys(filter(None, letters)))
    colours = [_NETWORK_COLOURS[at % len(_NETWORK_COLOURS)] for at in range(len(known))] or [GREY]
    cells = [known.index(letter) if letter else None for letter in letters]
    notes = [
        f"<b>{letter}</b><br>{text(wording.round_money(point.result.total_cost))}"
        if point.result
        else f"✕ {point.status}"
        for point, letter in zip(points, letters, strict=True)
    ]
    trace = {
        "type": "heatmap",
        "z": [cells[row::upwards] for row in range(upwards)],
        "text": [notes[row::upwards] for row in range(upwards)],
        "texttemplate": "%{text}",
        "textfont": {"size": 12},
        "hoverinfo": "skip",
        "colorscale": [
            [(at + end) / len(colours), colour]
            for at, colour in enumerate(colours)
            for end in (0, 1)
        ],
        "zmin": -0.5,
        "zmax": len(colours) - 0.5,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    marks = [divmod(at, upwards) for at, point in enumerate(points) if point.parameters == today]
    frames = [
        {
            "type": "rect",
            "x0": x - 0.5,
            "x1": x + 0.5,
            "y0": y - 0.5,
            "y1": y + 0.5,
            "line": {"color": RED, "width": 4},
            "name": "Today's inputs",
            "showlegend": True,
        }
        for x, y in marks
    ]
    x_axis, y_axis = (_value_axis(points, which, wording) for which in (0, 1))
    return figure([trace], 460, xaxis=x_axis, yaxis=y_axis, shapes=frames, showlegend=True)


def site_choice(points: Sequence[SweepPoint]) -> Figure:
    """Draw how often each site is open in a sweep."""
    labels, shares = zip(*site_frequency(points)[:_MOST_SITES], strict=True)
    chart = ranking(labels, shares, [percent(share) for share in shares], "Share of solved points")
    chart["layout"]["xaxis"] |= {"tickformat": ".0%", "range": [0, 1.15]}
    return chart


def tornado(swings: Sequence[Swing], wording: Wording) -> Figure:
    """Draw how the total cost changes when each input is lowered and raised."""
    rows, traces = list(range(len(swings))), []
    ends = [end or 0.0 for swing in swings for end in swing.changes]
    reach = 1.3 * max(map(abs, ends), default=0) or 1
    for side, (name, colour) in enumerate(
        (("Input 20% lower", BLUE), ("Input 20% higher", ORANGE))
    ):
        changes = [swing.changes[side] for swing in swings]
        notes = [
            swing.notes[side] if change is None else f"{signed(change)} {swing.notes[side]}"
            for swing, change in zip(swings, changes, strict=True)
        ]
        options = {
            "orientation": "h",
            "text": notes,
            "textposition": "outside",
            "hoverinfo": "skip",
        }
        traces.append(
            bar(
                name,
                [change or 0 for change in changes],
                rows,
                colour,
                constraintext="none",
                **options,
            )
        )
    return figure(
        traces,
        110 + 40 * len(swings),
        xaxis=axis(
            cost_title(wording, "Change in total cost"),
            range=[-reach, reach],
            zeroline=True,
            zerolinecolor=GREY,
        ),
        yaxis=categories([wording.name(swing.key) for swing in swings], autorange="reversed"),
    )


def _labels(points: Sequence[SweepPoint], which: int, wording: Wording) -> list[str]:
    key = list(points[0].parameters)[which]
    return list(dict.fromkeys(text(wording.number(key, point.parameters[key])) for point in points))


def _value_axis(points: Sequence[SweepPoint], which: int, wording: Wording) -> dict[str, object]:
    title = text(wording.title(list(points[0].parameters)[which]))
    return categories(_labels(points, which, wording), title=title)
