"""The supply chain in one picture."""

from lrp_core.figures.style import BLUE, GREEN, GREY, ORANGE, Figure, Trace, figure

_SUPPLIER = (1.0, 2.0)
_DCS = {(5.0, 3.0): ((9.0, 3.5), (9.0, 2.8), (9.0, 2.1)), (5.0, 1.2): ((9.0, 1.4), (9.0, 0.7))}
_DROPPED = (10.2, 1.05)
_CAPTIONS = (
    (1.0, 0.55, "<b>Supplier</b><br>delivers a% of an order<br>in low spells, b% in high"),
    (5.0, 0.0, "<b>P distribution centres</b><br>order Q*, hold safety stock"),
    (9.4, -0.1, "<b>Customers</b><br>one DC each, or dropped (✕)"),
)


def supply_chain() -> Figure:
    customers = [customer for served in _DCS.values() for customer in served]
    traces = [
        _points([_SUPPLIER], "hexagon", ORANGE, 56),
        _points(list(_DCS), "square", BLUE, 38),
        _points(customers, "circle", GREEN, 18),
        _points([_DROPPED], "x", GREY, 16),
    ]
    arrows = [_arrow(_SUPPLIER, dc, 32, 26) for dc in _DCS]
    arrows += [_arrow(dc, end, 24, 12) for dc, served in _DCS.items() for end in served]
    captions = [
        {"x": x, "y": y, "text": text, "showarrow": False, "font": {"size": 14}}
        for x, y, text in _CAPTIONS
    ]
    fixed = {"visible": False, "fixedrange": True}
    return figure(
        traces,
        240,
        xaxis=fixed | {"range": [-1, 11.6]},
        yaxis=fixed | {"range": [-0.6, 3.9]},
        annotations=arrows + captions,
        showlegend=False,
    )


def _points(points: list[tuple[float, float]], symbol: str, colour: str, size: int) -> Trace:
    x, y = zip(*points, strict=True)
    marker = {"symbol": symbol, "color": colour, "size": size}
    return {"mode": "markers", "x": x, "y": y, "marker": marker, "hoverinfo": "skip"}


def _arrow(start: tuple[float, float], end: tuple[float, float], *gaps: int) -> Trace:
    ends = {"ax": start[0], "ay": start[1], "x": end[0], "y": end[1], "axref": "x", "ayref": "y"}
    style = {"arrowhead": 2, "arrowcolor": GREY, "arrowwidth": 1.5, "text": ""}
    return ends | style | {"startstandoff": gaps[0], "standoff": gaps[1]}
