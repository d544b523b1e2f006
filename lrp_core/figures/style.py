"""The palette and layout that all figures share.

Figures are plain dictionaries in Plotly's layout: building them as graph objects would take longer
than solving the model.
"""

import html
from itertools import cycle
from typing import Any, TypeAlias

from lrp_core.model.inputs.wording import Wording
from lrp_core.model.terms.registry import PARTS

Figure: TypeAlias = dict[str, Any]
Trace: TypeAlias = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart, and more after Paul Tol's.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, WINE = "#56B4E9", "#D55E00", "#AA4499"
OLIVE, TEAL, INDIGO = "#999933", "#44AA99", "#7A68C9"
BROWN, SAND, ROSE = "#8C6D46", "#DDCC77", "#CC6677"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
GREY, CRIMSON = "#8A8F98", "#E4002B"
DC_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, OLIVE)  # without red, which marks the dropped
PART_COLOURS = dict(
    zip(PARTS, cycle((*PALETTE, WINE, OLIVE, TEAL, INDIGO, ORANGE, GREY, BROWN, SAND, ROSE)))
)
SEQUENTIAL = "Cividis"

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
}


def faint(opacity: float) -> str:
    """Return a translucent grey, which shows on light and dark pages alike."""
    return f"rgba(128,132,140,{opacity})"


def translucent(colour: str, opacity: float) -> str:
    """Return a colour such as "#0072B2" with this opacity."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def text(users_text: str) -> str:
    """Escape a user's text, since Plotly reads a subset of HTML."""
    return html.escape(users_text, quote=False)


def cost_title(wording: Wording, label: str = "") -> str:
    """Return the title for an axis of money."""
    if not wording.cost_unit:
        return label or "Cost per period"
    return text(wording.heading(label or "Cost", wording.cost_unit))


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title},
        "tickformat": ",~r",
        "hoverformat": ",.6~r",
        "automargin": True,
        "gridcolor": faint(0.18),
        "zeroline": False,
    } | options


def categories(labels: list[str], **options: Any) -> dict[str, Any]:
    """Return an axis with a label at 0, 1, 2…, so that equal or numeric names stay apart."""
    return axis(tickvals=list(range(len(labels))), ticktext=labels, showgrid=False, **options)


def line(name: str, x: Any, y: Any, colour: str, dash: str = "solid", **options: Any) -> Trace:
    style = {"color": colour, "dash": dash, "width": 2.5, "shape": options.pop("shape", "linear")}
    trace = {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style}
    return trace | options


def bar(name: str, x: Any, y: Any, colour: Any, **options: Any) -> Trace:
    style = {"color": colour, "line": {"width": 0}}
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": style} | options


def rule(x: float) -> dict[str, Any]:
    """Return a dotted vertical line."""
    style = {"color": GREY, "width": 1.5, "dash": "dot"}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": style}


def figure(traces: list[Trace], height: int = 340, **layout: Any) -> Figure:
    common = {
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {"namelength": -1},
    }
    return {"data": traces, "layout": common | layout}
