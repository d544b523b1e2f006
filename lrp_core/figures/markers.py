"""Points, lanes and labels on a map."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lrp_core.figures.basemap import View, joined
from lrp_core.figures.style import Trace, text
from lrp_core.model.arrays import Array
from lrp_core.model.design import Route
from lrp_core.model.inputs.places import Places
from lrp_core.wording.numbers import clipped

_WEBGL_ABOVE = 2500  # points
_MOST_LABELS = 40
_PHONE_WIDTH = 350  # the narrowest map on which labels must stay whole
_CHARACTER_WIDTH, _LINE_HEIGHT = 6.6, 15  # pixels


class Tag(NamedTuple):
    """The label of one marker."""

    label: str
    x: float
    y: float
    diameter: float  # of the marker that it names


class Layer:
    """The customers or the sites of one map."""

    def __init__(self, view: View, places: Places, crowd: int) -> None:
        self.x, self.y = view.project(places)
        self.labels, self._titles = places.labels, places.titles
        # WebGL traces are drawn over all others, so either every point uses it or none does.
        self.kind = "scattergl" if crowd > _WEBGL_ABOVE else "scatter"

    def points(self, name: str, rows: Array, details: Sequence[str], **marker: Any) -> Trace:
        hover = [
            f"<b>{text(self._titles[row])}</b><br>{detail}"
            for row, detail in zip(rows.tolist(), details, strict=True)
        ]
        return {
            "type": self.kind,
            "mode": "markers",
            "name": name,
            "x": self.x[rows],
            "y": self.y[rows],
            "marker": {"line": {"width": 0}, "opacity": 1} | marker,
            "unselected": {"marker": {"opacity": marker.get("opacity", 1)}},
            "hovertext": hover,
            "hoverinfo": "text",
            "showlegend": False,
        }

    def tags(self, rows: Array, diameters: Array) -> list[Tag]:
        sized = zip(rows, diameters, strict=True)
        return [Tag(self.labels[row], self.x[row], self.y[row], size) for row, size in sized]

    def lanes(self, rows: Array, other: "Layer", ends: Array, colour: str) -> Trace:
        pairs = np.array([[self.x[rows], self.y[rows]], [other.x[ends], other.y[ends]]])
        x, y = np.ascontiguousarray(joined(list(pairs.transpose(2, 0, 1))))
        trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "hoverinfo": "skip"}
        return trace | {"line": {"color": colour, "width": 1}, "opacity": 0.55, "showlegend": False}

    def tours(self, routes: Sequence[Route], sites: "Layer", colour: str) -> Trace:
        x, y = (
            np.concatenate(
                [
                    [],
                    *(
                        [ends[dc], *own[list(stops)], ends[dc], np.nan]
                        for dc, stops, _, _ in routes
                    ),
                ]
            )
            for own, ends in ((self.x, sites.x), (self.y, sites.y))
        )
        trace = {
            "type": "scatter",
            "mode": "lines",
            "name": "Routes",
            "x": x,
            "y": y,
            "hoverinfo": "skip",
        }
        return trace | {
            "line": {"color": colour, "width": 1.5},
            "opacity": 0.8,
            "showlegend": False,
        }


def key_entry(name: str, symbol: str, colour: str, size: int = 10) -> Trace:
    """Return a legend entry of one size, whatever the sizes on the map."""
    marker = {"symbol": symbol, "color": colour, "size": size}
    trace = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "hoverinfo": "skip"}
    return trace | {"name": name, "marker": marker, "showlegend": True}


def sizes(values: Array, smallest: float, largest: float) -> Array:
    """Return diameters that make the area follow the value."""
    return smallest + (largest - smallest) * np.sqrt(values / (values.max(initial=0) or 1))


def name_tags(view: View, named: list[Tag], width: int) -> list[Trace]:
    """Return labels above, below or beside their markers, wherever they cover the least."""
    scale = width / max(view.east - view.west, 1.5 * (view.north - view.south) * view.stretch)
    x = np.array([tag.x - (view.west + view.east) / 2 for tag in named]) * scale
    y = np.array([tag.y for tag in named]) * scale * view.stretch
    diameters = np.array([tag.diameter for tag in named], dtype=float)
    boxes = [(*box, box[2]) for box in zip(x, y, diameters / 2, strict=True)]
    tags = []
    for at in np.argsort(-diameters, kind="stable")[:_MOST_LABELS]:
        label = clipped(named[at].label, 24)
        half_width, half_height = len(label) * _CHARACTER_WIDTH / 2, _LINE_HEIGHT / 2
        up, out = diameters[at] / 2 + half_height + 1, diameters[at] / 2 + half_width + 3
        edge = max(width / 2 - half_width, 0)
        on_phone, room = x[at] * _PHONE_WIDTH / width, max(_PHONE_WIDTH / 2 - half_width, 0)
        inwards = float(np.clip(on_phone, -room, room) - on_phone)
        shifts = [(inwards, up), (inwards, -up)]
        shifts += [(side, 0.0) for side in (out, -out) if abs(x[at] + side) <= edge]
        options = [(x[at] + dx, y[at] + dy, half_width, half_height) for dx, dy in shifts]
        covered = [sum(_overlap(option, box) for box in boxes) for option in options]
        best = int(np.argmin(covered))
        if covered[best] > half_width * half_height:
            continue  # unreadable anyway; the hover still names it
        boxes.append(options[best])
        tags.append(
            {
                "x": named[at].x,
                "y": named[at].y,
                "xshift": shifts[best][0],
                "yshift": shifts[best][1],
                "text": text(label),
                "showarrow": False,
                "font": {"size": 12, "weight": 600, "shadow": "auto"},
            }
        )
    return tags


def _overlap(one: tuple[float, ...], other: tuple[float, ...]) -> float:
    """Return the area shared by two boxes, each given by centre, half width and half height."""
    wide = one[2] + other[2] - abs(one[0] - other[0])
    tall = one[3] + other[3] - abs(one[1] - other[1])
    return max(wide, 0) * max(tall, 0)
