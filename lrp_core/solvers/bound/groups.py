"""The best group of customers for one site.

    minimise  Σ_t gain_t·y_t + k·sqrt(base + Σ_t size_t·y_t),   base + Σ_t size_t·y_t ≤ capacity

All gains are negative. This is the subproblem of the Lagrangian bound, and also how local search
moves groups of customers.
"""

import math

import numpy as np

from lrp_core.solvers.bound.knapsack import Items, knapsack
from lrp_core.solvers.jit.compiled import Floats, inlined, inner, vectorised

_MANY_ITEMS = 64  # with fewer, sorting them all is as quick as finding the core
_MOST_PASSES = 20  # in search of the slope that fills a site; any slope gives a valid bound
_CORE = 0.3  # of the mean reduced gain; items with less are in the core


@vectorised
def _totals_at(gain: Floats, size: Floats, count: int, slope: float) -> tuple[float, float]:
    """Return the gain and size of the items worth taking when a unit of size costs `slope`."""
    total_gain = total_size = 0.0
    for item in range(count):
        # Multiplied, since the compiler does not vectorise a sum under a condition.
        worthwhile = 1.0 if gain[item] + slope * size[item] < 0 else 0.0
        total_gain += worthwhile * gain[item]
        total_size += worthwhile * size[item]
    return total_gain, total_size


@inlined
def _best_prefix(
    items: Items, count: int, base: float, rate: float, cutoff: float
) -> tuple[float, float]:
    """Return the best value without a capacity, and the slope that selects its items.

    The best group is a prefix in the order of gain per size (Daskin, Coullard and Shen 2002).
    Rather than sort, split the range of sizes by the chord of the square root: the chord lies
    below the root, so it bounds the whole range and most ranges end after one pass.
    """
    gain, size = _totals_at(items.gain, items.size, count, 0.0)
    best, best_slope = gain + rate * math.sqrt(base + size), 0.0
    if rate * math.sqrt(base) < best:
        best, best_slope = rate * math.sqrt(base), np.inf
    items.stack[0], items.stack[1] = 0.0, size
    depth = 2 if rate > 0 and size > 0 else 0
    whole_range = size
    while depth:
        depth -= 2
        low, high = items.stack[depth], items.stack[depth + 1]
        root = math.sqrt(base + low)
        slope = rate / (root + math.sqrt(base + high))
        gain, size = _totals_at(items.gain, items.size, count, slope)
        bound = gain + rate * root + slope * (size - low)
        if high - low == whole_range and bound >= cutoff:
            return bound, slope
        value = gain + rate * math.sqrt(base + size)
        if value < best:
            best, best_slope = value, slope
        if bound < best and low < size < high:
            items.stack[depth + 1] = size
            items.stack[depth + 2], items.stack[depth + 3] = size, high
            depth += 4
    return best, best_slope


@inlined
def _filling_slope(items: Items, count: int, least: float, room: float) -> tuple[float, float]:
    """Return the slope at which the items just fill the room, and their reduced gain at it.

    The slope is `least` if they fit even there. Each pass cuts at the mean ratio of the items that
    are still in doubt.
    """
    slope = least
    gain, size = _totals_at(items.gain, items.size, count, slope)
    over, under = (gain, size), (0.0, 0.0)
    for _ in range(_MOST_PASSES if size > room else 0):
        slope = max((under[0] - over[0]) / (over[1] - under[1]), least)
        gain, size = _totals_at(items.gain, items.size, count, slope)
        if not under[1] < size < over[1]:
            break
        over, under = ((gain, size), under) if size > room else (over, (gain, size))
    return slope, gain + slope * size


@inlined
def _gather_core(items: Items, count: int, slope: float, width: float) -> tuple[int, float, float]:
    """Move to the front the items whose reduced gain is within `width` of 0, and decide the rest.

    Return how many those are, and the gain and size of the rest that are taken.
    """
    core, gain, size = 0, 0.0, 0.0
    for item in range(count):
        reduced = items.gain[item] + slope * items.size[item]
        items.taken[item] = taken = reduced < -width
        gain, size = gain + taken * items.gain[item], size + taken * items.size[item]
        if abs(reduced) <= width:
            items.gain[item], items.gain[core] = items.gain[core], items.gain[item]
            items.size[item], items.size[core] = items.size[core], items.size[item]
            items.label[item], items.label[core] = items.label[core], items.label[item]
            items.taken[item], core = items.taken[core], core + 1
    return core, gain, size


@inlined
def _best_from_core(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """Return what `best_group` does for a site that fills up, or −∞ if the core does not settle it.

    The core is the few items near the slope that fills the site (Balas and Zemel 1980). Deciding
    any other item against that slope costs more than the core's width.
    """
    chord = rate / (math.sqrt(base) + math.sqrt(capacity))
    slope, reduced = _filling_slope(items, count, chord, capacity - base)
    if not slope > chord:
        return -np.inf
    fractional = reduced - slope * (capacity - base) + rate * math.sqrt(capacity)
    if fractional >= cutoff:
        return fractional
    width = -_CORE * reduced / count
    core, gain, size = _gather_core(items, count, slope, width)
    if base + size > capacity:
        return -np.inf
    value = gain + knapsack(items, core, base + size, rate, capacity, cutoff - gain)
    items.slope[0] = slope
    for item in range(core):
        gain += items.taken[item] * items.gain[item]
        size += items.taken[item] * items.size[item]
    found = gain + rate * math.sqrt(base + size)
    settled = found - items.tolerance[0] <= fractional + width
    return min(value, fractional + width) if settled else -np.inf


@inner
def best_group(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """Return a lower bound on the best value, which is exact unless the knapsack is too hard.

    If the value is below the cutoff, `items.taken` marks a group that fits.
    """
    if count > _MANY_ITEMS and capacity < np.inf:
        value = _best_from_core(items, count, base, rate, capacity, cutoff)
        if value > -np.inf:
            return value
    value, slope = _best_prefix(items, count, base, rate, cutoff)
    if value >= cutoff:
        return value
    load = base
    for item in range(count):
        taken = items.gain[item] + slope * items.size[item] < 0
        items.taken[item] = taken
        load += items.size[item] if taken else 0.0
    if load <= capacity:
        items.slope[0] = rate / math.sqrt(load) if load > 0 else 0.0
        return value
    return knapsack(items, count, base, rate, capacity, cutoff)
