"""The best group of customers for a site that must be nearly full.

Where the other DCs cannot hold the rest of the demand, a site has a least load as well as a
capacity, and customers at a loss may have to fill it. Between the two the square root is close to
its chord, which bounds a depth-first search. The few largest customers are decided first, since
taking a fraction of one is what makes a knapsack's bound weak.
"""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.solvers.bound.knapsack import Items, sort_by_ratio
from lrp_core.solvers.jit.compiled import inlined, inner

_LARGE, _MOST_LARGE = 0.15, 5  # a share of the capacity, and how many such go first
_MOST_STEPS = 2000  # for each choice of the large customers; then its bound stands for it
_GAIN, _SIZE, _PATH_GAIN, _PATH_SIZE = range(4)


class _Window(NamedTuple):
    """Loads leave out the base load. Gains include the chord."""

    low: float
    high: float
    large: int  # the items before this are large
    losing: int  # the small items from this on add cost
    end: int


class _Root(NamedTuple):
    """The cost of a load is rate·sqrt(base + load), and at least offset + chord·load."""

    base: float
    rate: float
    chord: float
    offset: float


@inlined
def _arrange(items: Items, count: int, chord: float, low: float, high: float) -> _Window:
    """The large items, then the others by gain per size, with their running totals."""
    for item in range(count):
        items.gain[item] += chord * items.size[item]
        if not items.size[item]:  # it cannot help to fill, so a loss on it must never count
            items.gain[item] = min(items.gain[item], 0.0)
        free = -np.inf if items.gain[item] < 0 else np.inf
        ratio = items.gain[item] / items.size[item] if items.size[item] else free
        items.ratio[item] = max(ratio, -1e300)  # −∞ marks the large
    large = 0
    while large < _MOST_LARGE:
        largest, size = -1, _LARGE * high
        for item in range(count):
            if items.size[item] > size and items.ratio[item] > -np.inf:
                largest, size = item, items.size[item]
        if largest < 0:
            break
        items.ratio[largest], large = -np.inf, large + 1
    sort_by_ratio(items, count)
    sums, losing = items.sums, large
    sums[_GAIN, large] = sums[_SIZE, large] = 0.0
    for item in range(large, count):
        sums[_GAIN, item + 1] = sums[_GAIN, item] + items.gain[item]
        sums[_SIZE, item + 1] = sums[_SIZE, item] + items.size[item]
        losing += items.gain[item] < 0
    return _Window(low, high, large, losing, count)


@inlined
def _filling(items: Items, window: _Window, first: int, load: float) -> tuple[float, int]:
    """The least that fractions of the items from `first` on can add, and the item that is cut."""
    sums = items.sums
    wanted = sums[_SIZE, max(window.losing, first)] - sums[_SIZE, first]
    if window.low <= load + wanted <= window.high:
        return sums[_GAIN, max(window.losing, first)] - sums[_GAIN, first], max(
            window.losing, first
        )
    end = sums[_SIZE, first] + (window.low if load + wanted < window.low else window.high) - load
    if end > sums[_SIZE, window.end]:
        return np.inf, window.end
    cut, beyond = first, window.end
    while beyond - cut > 1:
        middle = (cut + beyond) >> 1
        cut, beyond = (middle, beyond) if sums[_SIZE, middle] <= end else (cut, middle)
    part = end - sums[_SIZE, cut]
    return sums[_GAIN, cut] - sums[_GAIN, first] + (
        items.ratio[cut] * part if part > 0 else 0.0
    ), cut


@inlined
def _large_choice(items: Items, window: _Window, mask: int) -> tuple[float, float, float]:
    """A bound on all groups with these large items, and their gain and size."""
    gain = load = 0.0
    for item in range(window.large):
        if mask >> item & 1:
            gain, load = gain + items.gain[item], load + items.size[item]
    if load > window.high:
        return np.inf, gain, load
    return gain + _filling(items, window, window.large, load)[0], gain, load


@inlined
def _mark(items: Items, window: _Window, mask: int, depth: int) -> None:
    for item in range(window.end):
        items.taken[item] = item < window.large and mask >> item & 1 == 1
    for step in range(depth):
        items.taken[items.path[step]] = True


@inner
def _search(
    items: Items, window: _Window, root: _Root, mask: int, best: float
) -> tuple[float, float]:
    """With these large items: the best value so far, and a bound on the groups not looked at."""
    whole, gain, load = _large_choice(items, window, mask)
    if root.offset + whole >= best - items.tolerance[0]:
        return best, root.offset + whole
    sums, item, depth, unexplored = items.sums, window.large, 0, np.inf
    for _ in range(_MOST_STEPS):
        items.effort[0] += 1
        value = gain - root.chord * load + root.rate * math.sqrt(root.base + load)
        if load >= window.low and value < best:
            best = value
            _mark(items, window, mask, depth)
        while item < window.end and load + items.size[item] > window.high:
            item += 1
        if item < window.end:
            bound = root.offset + gain + _filling(items, window, item, load)[0]
            if bound < best - items.tolerance[0]:
                items.path[depth], sums[_PATH_GAIN, depth], sums[_PATH_SIZE, depth] = (
                    item,
                    gain,
                    load,
                )
                gain, load = gain + items.gain[item], load + items.size[item]
                item, depth = item + 1, depth + 1
                continue
            unexplored = min(unexplored, bound)
        if not depth:
            return best, unexplored
        depth -= 1
        item, gain, load = items.path[depth] + 1, sums[_PATH_GAIN, depth], sums[_PATH_SIZE, depth]
    return best, root.offset + whole


@inner
def best_full_group(
    items: Items, count: int, base: float, rate: float, least: float, capacity: float
) -> float:
    """A lower bound on the best value, infinite if no group fits. `items.taken` is the best
    found."""
    least = max(least, base)
    chord = rate / (math.sqrt(least) + math.sqrt(capacity))
    root = _Root(base, rate, chord, rate * math.sqrt(least) - chord * (least - base))
    window = _arrange(items, count, chord, least - base, capacity - base)
    leader, lowest = 0, np.inf
    for mask in range(1 << window.large):
        bound, _, _ = _large_choice(items, window, mask)
        if bound < lowest:
            leader, lowest = mask, bound
    cut = _filling(items, window, window.large, _large_choice(items, window, leader)[2])[1]
    items.slope[0] = chord - (items.ratio[cut] if cut < count and items.size[cut] else 0.0)
    for item in range(count):  # in case the search finds nothing in time
        items.taken[item] = leader >> item & 1 == 1 if item < window.large else item < cut

    best = unexplored = np.inf
    for turn in range(1 << window.large):
        best, left = _search(items, window, root, turn ^ leader, best)
        unexplored = min(unexplored, left)
    return min(best, unexplored)
