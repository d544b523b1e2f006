"""The best group of customers for one site.

    minimise  Σ_t gain_t·y_t + k·sqrt(base + Σ_t size_t·y_t),   base + Σ_t size_t·y_t ≤ capacity

All gains are negative. This is the subproblem of the Lagrangian bound, and also how local search
moves groups of customers.
"""

import math

import numpy as np

from lrp_core.solvers.bound.knapsack import Items, knapsack
from lrp_core.solvers.jit.compiled import Floats, inlined, inner, vectorised


@vectorised
def _totals_at(gain: Floats, size: Floats, count: int, slope: float) -> tuple[float, float]:
    """Return the gain and size of the items worth taking when a unit of size costs `slope`."""
    total_gain = total_size = 0.0
    for item in range(count):
        worthwhile = gain[item] + slope * size[item] < 0
        total_gain += gain[item] if worthwhile else 0.0
        total_size += size[item] if worthwhile else 0.0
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
def linear_value(items: Items, count: int, slope: float) -> float:
    """Return the best value if each unit of size simply cost `slope`."""
    gain, size = _totals_at(items.gain, items.size, count, slope)
    return gain + slope * size


@inner
def best_group(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """Return a lower bound on the best value, which is exact unless the knapsack is too hard.

    If the value is below the cutoff, `items.taken` marks a group that fits.
    """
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
