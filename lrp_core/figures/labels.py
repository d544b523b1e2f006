"""Placing a map's labels, so that none covers another or a named marker."""

import numpy as np

from lrp_core.figures.basemap import LEGEND_HEIGHT, View
from lrp_core.figures.markers import Tag
from lrp_core.figures.style import GREY, Trace, text
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import clipped

_MOST_LABELS, _MOST_DOTS = 40, 1000
_WIDTHS = (0.82, 1, 1.4)  # times the usual width: a small laptop, and a large screen
_PHONE_WIDTH = 350  # the narrowest map on which labels must stay whole
_CHARACTER_WIDTH, _LINE_HEIGHT, _LEADER = 6.6, 16, 16  # pixels
# Where a label may lie from its marker, the best first.
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_LEADER_COST = 2.5  # in customers covered


def name_tags(
    view: View, named: list[Tag], size: tuple[int, int], dots: tuple[Array, Array]
) -> list[Trace]:
    """Return labels for a map of this usual width and height, covering few of the `dots`.

    A label that fits nowhere is left out; the hover still names its marker.
    """
    if not named:
        return []
    width, height = size
    scales = np.array([view.scale(share * width, height) for share in _WIDTHS])[:, None, None]
    # Pixels from the map's middle. The first axis is the map's width, and the last is x and y.
    centres = scales * _from_middle(view, np.array([(tag.x, tag.y) for tag in named]))
    customers = scales[1] * _from_middle(view, np.column_stack(dots))
    customers = customers[:: 1 + len(customers) // _MOST_DOTS]
    corners = np.array([(share * width, height - LEGEND_HEIGHT) for share in _WIDTHS])[:, None] / 2
    radii = np.array([tag.diameter / 2 for tag in named], dtype=float)
    taken, taken_sizes, tags = centres, np.column_stack([radii, radii]), []
    for at in np.argsort(-radii, kind="stable")[:_MOST_LABELS]:
        label = clipped(named[at].label, 24)
        half = np.array([len(label) * _CHARACTER_WIDTH + 8, _LINE_HEIGHT]) / 2
        on_phone = centres[1, at, 0] / scales[1].item() * view.scale(_PHONE_WIDTH, height)
        shifts = _shifts(radii[at], half, on_phone)
        options = centres[:, at, None] + shifts
        clashes = _overlap(options[:, :, None], taken[:, None], half + taken_sizes).any(axis=(0, 2))
        clashes |= (np.abs(options) + half > corners).any(axis=(0, 2))
        clashes |= np.abs(on_phone + shifts[:, 0]) + half[0] > _PHONE_WIDTH / 2 + 1
        if clashes.all():
            continue
        far, rank = np.divmod(np.arange(len(shifts)), len(_DIRECTIONS))
        covered = _overlap(options[1, :, None], customers, half + 2).sum(axis=1)
        costs = np.sqrt(covered) + 0.05 * rank + _LEADER_COST * far
        best = int(np.where(clashes, np.inf, costs).argmin())
        taken = np.concatenate([taken, options[:, best, None]], axis=1)
        taken_sizes = np.vstack([taken_sizes, half])
        tags.append(_annotation(named[at], label, shifts[best], bool(far[best])))
    return tags


def _from_middle(view: View, points: Array) -> Array:
    middle = np.array([view.west + view.east, view.south + view.north]) / 2
    return (points - middle) * (1, view.stretch)


def _shifts(radius: float, half: Array, on_phone: float) -> Array:
    """Return where a label's middle may be: against its marker, and then at a leader's end."""
    shifts = np.concatenate([_DIRECTIONS * (radius + half + gap) for gap in (1, _LEADER)])
    corners = (shifts != 0).all(axis=1)  # these begin above or below the marker, not beside it
    shifts[corners, 0] -= np.sign(shifts[corners, 0]) * 2 * radius
    room = max(_PHONE_WIDTH / 2 - half[0], 0)
    shifts[shifts[:, 0] == 0, 0] = np.clip(on_phone, -room, room) - on_phone
    return shifts


def _overlap(one: Array, other: Array, reach: Array) -> Array:
    """Return which boxes overlap, given their middles and the sum of their half sizes."""
    return (np.abs(one - other) < reach).all(axis=-1)


def _annotation(tag: Tag, label: str, shift: Array, with_leader: bool) -> Trace:
    right, up = shift.tolist()
    font = {"size": 12, "weight": 600, "shadow": "auto"}
    annotation = {"x": tag.x, "y": tag.y, "text": text(label), "font": font}
    if not with_leader:
        return annotation | {"xshift": right, "yshift": up, "showarrow": False}
    leader = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": GREY, "standoff": tag.diameter / 2}
    return annotation | leader | {"ax": right, "ay": -up}
