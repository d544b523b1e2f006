"""The best group of customers for a site that must be nearly full.

Where the other DCs cannot hold the rest of the demand, a site has a least load as well as a
capacity, and customers at a loss may have to fill it. The range between the two is cut into pieces
on which the square root is close to its chord, which bounds a depth-first search. Taking a fraction
of a large customer is what makes that bound weak, so such customers are decided first.
"""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.solvers.bound.knapsack import Items, sort_by_ratio
from lrp_core.solvers.jit.compiled import inlined, inner

_LARGE = 0.15  # of the capacity: a customer that is cut is then decided first
_SIZEABLE = 0.02  # the same, once a short search has not sufficed
_MOST_LARGE, _MOST_SIZEABLE = 4, 7  # the number decided first, by either rule
_FEW_STEPS, _MOST_STEPS = 150, 2000  # for each choice of the large; then its bound stands for it
_MOST_PIECES = 8  # each costs a search of its own
_GAIN, _SIZE, _PATH_GAIN, _PATH_SIZE = range(4)  # the rows of `Items.sums`


class _Window(NamedTuple):
    """One piece of the range of loads, and how the items are ordered for it.

    Loads leave out the base load, and gains include the chord.
    """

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
    width: float  # of the whole range of loads


@inlined
def _arrange(items: Items, count: int) -> None:
    """Sort the items by gain per size, with none taken."""
    for item in range(count):
        if not items.size[item]:  # it cannot help to fill, so a loss on it must never count
            items.gain[item] = min(items.gain[item], 0.0)
        free = -np.inf if items.gain[item] < 0 else np.inf
        items.ratio[item] = items.gain[item] / items.size[item] if items.size[item] else free
        items.taken[item] = False
    sort_by_ratio(items, count)


@inlined
def _move_up(items: Items, item: int, place: int) -> None:
    """Move an item to an earlier place, keeping the order of the others."""
    for at in range(item, place, -1):
        for column in (items.gain, items.size, items.ratio):
            column[at], column[at - 1] = column[at - 1], column[at]
        items.label[at], items.label[at - 1] = items.label[at - 1], items.label[at]
        items.taken[at], items.taken[at - 1] = items.taken[at - 1], items.taken[at]


@inlined
def _tilt(items: Items, large: int, count: int, slope: float) -> int:
    """Add a cost per size, which keeps the order; return the first small item that adds cost."""
    sums, losing = items.sums, large
    sums[_GAIN, large] = sums[_SIZE, large] = 0.0
    for item in range(count):
        items.gain[item] += slope * items.size[item]
        items.ratio[item] += slope
        if item >= large:
            sums[_GAIN, item + 1] = sums[_GAIN, item] + items.gain[item]
            sums[_SIZE, item + 1] = sums[_SIZE, item] + items.size[item]
            losing += items.gain[item] < 0
    return losing


@inlined
def _filling(items: Items, window: _Window, first: int, load: float) -> tuple[float, int]:
    """Return the least that fractions of the items from `first` on add, and the item cut."""
    sums = items.sums
    losing = max(window.losing, first)
    wanted = sums[_SIZE, losing] - sums[_SIZE, first]
    if window.low <= load + wanted <= window.high:
        return sums[_GAIN, losing] - sums[_GAIN, first], losing
    end = sums[_SIZE, first] + (window.low if load + wanted < window.low else window.high) - load
    if end > sums[_SIZE, window.end]:
        return np.inf, window.end
    cut, beyond = first, window.end
    while beyond - cut > 1:
        middle = (cut + beyond) >> 1
        cut, beyond = (middle, beyond) if sums[_SIZE, middle] <= end else (cut, middle)
    part = end - sums[_SIZE, cut]
    part_gain = items.ratio[cut] * part if part > 0 else 0.0
    return sums[_GAIN, cut] - sums[_GAIN, first] + part_gain, cut


@inlined
def _large_choice(items: Items, window: _Window, mask: int) -> tuple[float, float, float]:
    """Return a bound on all groups with these large items, and those items' gain and size."""
    gain = load = 0.0
    for item in range(window.large):
        if mask >> item & 1:
            gain, load = gain + items.gain[item], load + items.size[item]
    if load > window.high:
        return np.inf, gain, load
    return gain + _filling(items, window, window.large, load)[0], gain, load


@inlined
def _mark(items: Items, window: _Window, mask: int, depth: int) -> None:
    """Mark as taken the large items of the mask and the small ones on the path."""
    for item in range(window.end):
        items.taken[item] = item < window.large and mask >> item & 1 == 1
    for step in range(depth):
        items.taken[items.path[step]] = True


@inner
def _search(
    items: Items, window: _Window, root: _Root, mask: int, best: float
) -> tuple[float, float, int]:
    """Search depth first among the groups with these large items.

    Return the best value so far, a bound on the groups not looked at, and -1. If the search was
    given up, the last is instead an item that should be decided first.
    """
    fractional, gain, load = _large_choice(items, window, mask)
    if root.offset + fractional >= best - items.tolerance[0]:
        return best, root.offset + fractional, -1
    cut = _filling(items, window, window.large, load)[1]
    size = items.size[cut] if cut < window.end else 0.0
    large = size > _LARGE * window.high and window.large < _MOST_LARGE
    # Where the range is far narrower than the item, the difficulty is to hit it at all.
    sizeable = _SIZEABLE * window.high < size < 2 * root.width and window.large < _MOST_SIZEABLE
    steps = 0 if large else _FEW_STEPS if sizeable else _MOST_STEPS
    sums, item, depth, unexplored = items.sums, window.large, 0, np.inf
    for _ in range(steps):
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
                items.path[depth] = item
                sums[_PATH_GAIN, depth] = gain
                sums[_PATH_SIZE, depth] = load
                gain, load = gain + items.gain[item], load + items.size[item]
                item, depth = item + 1, depth + 1
                continue
            unexplored = min(unexplored, bound)
        if not depth:
            return best, unexplored, -1
        depth -= 1
        item, gain, load = items.path[depth] + 1, sums[_PATH_GAIN, depth], sums[_PATH_SIZE, depth]
    return best, root.offset + fractional, cut if large or sizeable else -1


@inlined
def _leading_choice(items: Items, window: _Window) -> tuple[int, float]:
    """Return the choice of large items with the lowest bound, and that bound."""
    leader, lowest = 0, np.inf
    for mask in range(1 << window.large):
        bound, _, _ = _large_choice(items, window, mask)
        if bound < lowest:
            leader, lowest = mask, bound
    return leader, lowest


@inlined
def _search_piece(
    items: Items, window: _Window, root: _Root, best: float
) -> tuple[float, float, int]:
    """Run `_search` for every choice of the large items, and return what it does."""
    leader, bound = _leading_choice(items, window)
    if best == np.inf and bound < np.inf:
        cut = _filling(items, window, window.large, _large_choice(items, window, leader)[2])[1]
        items.slope[0] = root.chord - (
            items.ratio[cut] if cut < window.end and items.size[cut] else 0.0
        )
        for item in range(window.end):  # in case no group is found in time
            items.taken[item] = leader >> item & 1 == 1 if item < window.large else item < cut
    unexplored = np.inf
    for turn in range(1 << window.large if root.offset + bound < best else 0):
        best, left, first = _search(items, window, root, turn ^ leader, best)
        if first >= 0:
            return best, left, first
        unexplored = min(unexplored, left)
    return best, unexplored, -1


@inner
def best_full_group(
    items: Items, count: int, base: float, rate: float, least: float, capacity: float
) -> float:
    """Return a lower bound on the best value, which is infinite if no group fits.

    The best group found is marked in `items.taken`.
    """
    least, large, pieces = max(least, base), 0, 1
    sag = rate * (math.sqrt((least + capacity) / 2) - (math.sqrt(least) + math.sqrt(capacity)) / 2)
    while pieces < _MOST_PIECES and 2 * sag > pieces**2 * items.tolerance[0]:
        pieces += 1
    _arrange(items, count)
    best = unexplored = np.inf
    tilted, high, items.slope[0] = 0.0, capacity, 0.0
    while pieces:  # the fullest first, which is mostly the best
        low = least + (high - least) * (pieces - 1) / pieces
        chord = rate / (math.sqrt(low) + math.sqrt(high))
        root = _Root(
            base, rate, chord, rate * math.sqrt(low) - chord * (low - base), capacity - least
        )
        window = _Window(
            low - base, high - base, large, _tilt(items, large, count, chord - tilted), count
        )
        best, left, first = _search_piece(items, window, root, best)
        if first >= 0:
            _move_up(items, first, large)
            tilted, large = chord, large + 1
        else:
            tilted, high, pieces, unexplored = chord, low, pieces - 1, min(unexplored, left)
    return min(best, unexplored)
