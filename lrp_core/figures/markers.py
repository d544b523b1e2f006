"""Points and lanes on a map."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lrp_core.figures.basemap import View, joined
from lrp_core.figures.style import Trace, text
from lrp_core.model.arrays import Array
from lrp_core.model.design import Route
from lrp_core.model.inputs.places import Places

_WEBGL_ABOVE = 2500  # points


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
        style = {"line": {"color": colour, "width": 1}, "opacity": 0.55 if len(rows) < 80 else 0.25}
        return trace | style | {"showlegend": False}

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
