"""Which of a design's lanes cross the sea, though they are priced as roads."""

from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lrp_core.io.datasets import is_as_in_the_paper
from lrp_core.io.outlines import STEPS_IN_A_DEGREE, outlines
from lrp_core.model.arrays import Array
from lrp_core.model.distances import great_circle
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.terms.zones import has_crossing
from lrp_core.wording.numbers import counted, listed, percent

SEA_ADVICE = "Give a crossing between their zones its cost, or a cost of 0 if they do go by road."
_SEA = -1  # in place of a land mass
_ROW = 4  # hundredths of a degree between the parallels along which land is looked up
_TURN = 360 * STEPS_IN_A_DEGREE
_WIDTH = 3 * _TURN  # between the numbers of two parallels, so that no shape reaches the next
_CHUKOTKA = (-169, 64)  # Russia lies west and north of this, beyond the date line
_POINTS, _MOST_LANES = 128, 2_000
_STRAIT = 20  # km of water between two land masses; less often has a bridge
_GULF, _GULF_SHARE = 50, 1 / 2  # km and share of a lane, where a road could go round
_BEND = 0.25  # of its length, at its middle, which makes a lane an eighth longer
_FOUND = WeakKeyDictionary[Evaluation, Array]()  # a page asks at every redraw


class _Coasts(NamedTuple):
    """Where the outlines cut the parallels, in order, and the land mass of each cut."""

    cuts: Array
    land_mass: Array


def sea_warning(evaluation: Evaluation) -> str:
    """Return the warning for lanes over the sea that no crossing, quote or table covers, or ""."""
    scenario, assigned = evaluation.scenario, evaluation.design.assigned
    if not len(streams := over_the_sea(evaluation)):
        return ""
    pairs = dict.fromkeys(zip(assigned[streams], scenario.stream_customers[streams], strict=True))
    lanes = [
        f"{scenario.sites.plain_titles[site]} to {scenario.customers.plain_titles[customer]}"
        for site, customer in pairs
    ]
    share = percent(scenario.demand[streams].sum() / scenario.demand.sum())
    count = counted(len(lanes), "lane")
    count = f"At least {count}" if len(_lanes(evaluation)[1]) > _MOST_LANES else count
    verb = "crosses the sea, but is priced as a road"
    verb = verb if len(lanes) == 1 else "cross the sea, but are priced as roads"
    return f"{count}, with {share} of demand, {verb}: {listed(lanes, 2)}. {SEA_ADVICE}"


def crosses_the_sea(starts: Array, ends: Array) -> Array:
    """Return which great circles between these unit vectors cross a strait, or a wide gulf."""
    land, length = _land_along(starts, ends), great_circle(starts, ends, "km")
    ashore = land != _SEA
    water = (~ashore).mean(axis=1) * length
    # A port may lie just off the outline, and a small island may be missing from it.
    before, after = ashore.argmax(axis=1), ashore[:, ::-1].argmax(axis=1)
    rows, offshore = np.arange(len(land)), np.maximum(before, after) * length / _POINTS
    parted = (land[rows, before] != land[rows, -1 - after]) | (offshore > _STRAIT)
    parted |= ~ashore.any(axis=1)
    gulf = ~parted & (water > np.maximum(_GULF, _GULF_SHARE * length))
    gulf[gulf] = ~_has_a_way_round(starts[:, gulf], ends[:, gulf])
    return gulf | (parted & (water > _STRAIT))


def _has_a_way_round(starts: Array, ends: Array) -> Array:
    """Return which lanes are mostly on land once they bend to one side, as along a coast."""
    aside, found = _BEND * np.cross(starts, ends, axis=0), np.zeros(starts.shape[1], dtype=bool)
    for middle in ((starts + ends) / 2 + aside, (starts + ends) / 2 - aside):
        land = np.hstack([_land_along(starts, middle), _land_along(middle, ends)])
        found |= (land == _SEA).mean(axis=1) < _GULF_SHARE / 2
    return found


def _land_along(starts: Array, ends: Array) -> Array:
    along = np.linspace(0, 1, _POINTS)
    x, y, z = starts[:, :, None] * (1 - along) + ends[:, :, None] * along
    return _land_masses(np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y))))


def over_the_sea(evaluation: Evaluation) -> Array:
    """Return the streams whose lanes cross the sea with nothing to cover that, largest first."""
    if evaluation not in _FOUND:
        _FOUND[evaluation] = _over_the_sea(evaluation)
    return _FOUND[evaluation]


def _over_the_sea(evaluation: Evaluation) -> Array:
    scenario, assigned = evaluation.scenario, evaluation.design.assigned
    # The paper's own data is meant to be solved with the paper's straight lines.
    if scenario.distance_table is not None or scenario.planar or is_as_in_the_paper(scenario):
        return np.empty(0, dtype=int)
    streams, first, lane_of = _lanes(evaluation)
    customers, sites = scenario.stream_customers[first], assigned[first]
    covered = has_crossing(scenario, first, sites)
    if scenario.rates is not None:
        covered = covered | np.isfinite(scenario.rates[customers, sites])
    demand = np.bincount(lane_of, scenario.demand[streams], len(first))
    lanes = np.flatnonzero(~covered & (demand > 0))
    lanes = lanes[np.argsort(-demand[lanes], kind="stable")][:_MOST_LANES]
    ends = scenario.sites.points[:, sites[lanes]], scenario.customers.points[:, customers[lanes]]
    found = streams[np.isin(lane_of, lanes[crosses_the_sea(*ends)])]
    return found[np.argsort(-scenario.demand[found], kind="stable")]


def _lanes(evaluation: Evaluation) -> tuple[Array, Array, Array]:
    """Return the served streams, the first of them on each lane, and the lane of each."""
    scenario, streams = evaluation.scenario, np.flatnonzero(evaluation.design.served)
    customers = scenario.stream_customers[streams].astype(np.int64)
    lanes = customers * len(scenario.sites) + evaluation.design.assigned[streams]
    _, first, lane_of = np.unique(lanes, return_index=True, return_inverse=True)
    return streams, streams[first], lane_of


def _land_masses(east: Array, north: Array) -> Array:
    """Return the land mass at each point. A point is on land after an odd number of cuts."""
    coasts = _coasts()
    east = np.where((east < _CHUKOTKA[0]) & (north > _CHUKOTKA[1]), east + 360, east)
    row = np.floor(north * STEPS_IN_A_DEGREE / _ROW)
    passed = np.searchsorted(coasts.cuts, row * _WIDTH + east * STEPS_IN_A_DEGREE)
    return np.where(passed % 2 == 1, coasts.land_mass[passed - 1], _SEA)


@cache
def _coasts() -> _Coasts:
    # Russia crosses the date line, and is stored a turn to the west of its neighbours.
    shapes = [
        shape + np.array([_TURN, 0]) if shape[:, 0].min() < -_TURN / 2 else shape
        for shape in outlines("fine", "countries")
    ]
    starts, sizes = np.concatenate(shapes), [len(shape) for shape in shapes]
    shape_of, following = np.repeat(np.arange(len(shapes)), sizes), np.arange(len(starts)) + 1
    following[np.cumsum(sizes) - 1] -= sizes
    ends = starts[following]
    # A parallel runs through the middle of each row, and just misses every corner.
    first, last = (np.ceil((y + 0.5) / _ROW - 0.5).astype(int) for y in (starts[:, 1], ends[:, 1]))
    count = np.abs(last - first)
    edge = np.repeat(np.arange(len(starts)), count)
    row = (
        np.minimum(first, last)[edge]
        + np.arange(len(edge))
        - np.repeat(count.cumsum() - count, count)
    )
    (x0, y0), (x1, y1) = starts[edge].T, ends[edge].T
    cuts = row * _WIDTH + x0 + ((row + 0.5) * _ROW - 0.5 - y0) * (x1 - x0) / (y1 - y0)
    order = np.argsort(cuts)
    return _Coasts(cuts[order], _joined(starts, shape_of)[shape_of[edge[order]]])


def _joined(corners: Array, shape_of: Array) -> Array:
    """Return a number for each shape, the same for those that borders connect."""
    key = corners[:, 1] * _WIDTH + corners[:, 0]
    order = np.argsort(key)
    shared = np.flatnonzero(np.diff(key[order]) == 0)
    one, other = shape_of[order[shared]], shape_of[order[shared + 1]]
    label = np.arange(shape_of[-1] + 1)
    while (label[one] != label[other]).any():
        least = np.minimum(label[one], label[other])
        np.minimum.at(label, one, least)
        np.minimum.at(label, other, least)
        label = label[label]
    return label
