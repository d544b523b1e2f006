"""The part of the world that a map shows, and its outlines.

Maps are ordinary x-y plots of longitude and latitude, with the aspect that is true at their middle.
That needs no network, fills a box of any shape, and crosses the date line by shifting longitudes.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from lrp_core.figures.style import Figure, Trace, axis, faint, figure
from lrp_core.io.outlines import STEPS_IN_A_DEGREE, outlines
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import Places

_FINE_BELOW = 35  # degrees of longitude
_SMALLEST_SPAN = 0.02
_MARGIN = 0.045  # of the longer side
WIDE_ASPECT = 1.4  # width over height, from which a map is laid out as a wide one
LEGEND_HEIGHT = 30  # pixels


@dataclass(frozen=True)
class View:
    """The rectangle that a map shows."""

    west: float
    east: float  # may pass 180
    south: float
    north: float
    planar: bool = False  # then there are no outlines

    @classmethod
    def around(cls, *tables: Places) -> "View":
        """Return the smallest view of these places, with a margin."""
        east, north = np.concatenate([table.position for table in tables], axis=1)
        if tables[0].planar:
            edge = _MARGIN * max(np.ptp(east), np.ptp(north)) or 1
            ends = east.min() - edge, east.max() + edge, north.min() - edge, north.max() + edge
            return cls(*ends, planar=True)
        east = np.sort(east)
        # The map's edge goes in the widest stretch of longitude that holds no point.
        gaps = np.diff(east, append=east[0] + 360)
        widest = int(gaps.argmax())
        west, span = east[(widest + 1) % len(east)], 360 - gaps[widest]
        stretch = cls(west, west + span, north.min(), north.max()).stretch
        reach = max(span / stretch, np.ptp(north))
        margin = max(reach * _MARGIN, _SMALLEST_SPAN) if reach else 4
        return cls(
            west=west - margin * stretch,
            east=west + span + margin * stretch,
            south=north.min() - margin,
            north=north.max() + margin,
        )

    @property
    def stretch(self) -> float:
        """Return how much longer a degree of latitude is than one of longitude."""
        if self.planar:
            return 1.0
        return 1 / max(math.cos(math.radians((self.north + self.south) / 2)), 0.2)

    @property
    def aspect(self) -> float:
        """Return the view's width over its height, as drawn."""
        return (self.east - self.west) / ((self.north - self.south) * self.stretch)

    def scale(self, width: float, height: float) -> float:
        """Return the pixels for one unit of x, on a map of this size."""
        return min(width, (height - LEGEND_HEIGHT) * self.aspect) / (self.east - self.west)

    def project(self, places: Places) -> tuple[Array, Array]:
        """Return the places' x and y on this view."""
        if self.planar:
            return places.position
        edge = (self.west + self.east) / 2 - 180
        return (places.own("longitude") - edge) % 360 + edge, places.own("latitude")


def map_figure(view: View, traces: list[Trace], height: int, labels: list[Trace]) -> Figure:
    """Return a map of these traces over the outlines."""
    axes = {"visible": False, "showgrid": False, "zeroline": False}
    if view.planar:
        axes = axis(showgrid=True)
    aspect = {"scaleanchor": "x", "scaleratio": view.stretch}
    return figure(
        traces if view.planar else [*_outlines(view), *traces],
        height,
        xaxis=axes | {"range": [view.west, view.east]},
        yaxis=axes | {"range": [view.south, view.north]} | aspect,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        legend={
            "orientation": "h",
            "x": 0,
            "y": -0.07 if view.planar else 0,
            "yanchor": "top",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        annotations=labels,
        dragmode="pan",
        hovermode="closest",
    )


def joined(pieces: list[Array]) -> Array:
    """Join lines into the x and y rows of one trace, with gaps between them."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for piece in pieces for part in (piece, gap))]).T


@lru_cache(maxsize=16)
def _outlines(view: View) -> tuple[Trace, ...]:
    span = max(view.east - view.west, (view.north - view.south) * view.stretch)
    middle = np.array([view.west + view.east, view.south + view.north]) / 2
    # The box may be wider or taller than the view, and users zoom out.
    reach = np.array([min(1.5 * span + 3, 200), span + 3])
    traces = []
    for layer, opacity in (("countries", 0.5), ("lines", 0.28)):
        shapes = []
        for shape, low, high in _shapes("fine" if span < _FINE_BELOW else "coarse", layer):
            for turn in ((-360, 0), (0, 0), (360, 0)):
                if (low + turn < middle + reach).all() and (high + turn > middle - reach).all():
                    shapes.append(shape + turn)
        x, y = np.ascontiguousarray(joined(shapes), dtype=np.float32)
        trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "hoverinfo": "skip"}
        trace |= {"line": {"color": faint(opacity), "width": 0.7}, "showlegend": False}
        fill = {"fill": "toself", "fillcolor": faint(0.1)} if layer == "countries" else {}
        traces.append(trace | fill)
    return tuple(traces)


@cache
def _shapes(scale: str, layer: str) -> list[tuple[Array, Array, Array]]:
    """Return each outline in degrees, with its corners."""
    shapes = [shape / STEPS_IN_A_DEGREE for shape in outlines(scale, layer)]
    return [(shape, shape.min(axis=0), shape.max(axis=0)) for shape in shapes]
