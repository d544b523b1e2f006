"""The best group of customers for one site.

    minimise  Σ_t gain_t·y_t + k·sqrt(base + Σ_t size_t·y_t),   base + Σ_t size_t·y_t ≤ capacity

All gains are negative. This is the subproblem of the Lagrangian bound, and also how local search
moves groups of customers.
"""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.solvers.compiled import Flags, Floats, Ints, inlined, inner, summing

# Past these limits the knapsack gives way to its fractional bound.
_KNAPSACK_STEPS = 30_000
_KNAPSACK_ITEMS = 300


class Items(NamedTuple):
    gain: Floats
    size: Floats
    label: Ints  # the caller's name for each item; follows the item when they are sorted
    taken: Flags  # the answer
    trying: Flags
    ratio: Floats
    stack: Floats


def new_items(customers: int) -> Items:
    room = customers + 1
    floats, flags = np.empty((3, room)), np.empty((2, room), dtype=bool)
    label = np.empty(room, dtype=np.int32)
    return Items(floats[0], floats[1], label, flags[0], flags[1], floats[2], np.empty(2 * room + 4))


@summing
def _totals_at(gain: Floats, size: Floats, count: int, slope: float) -> tuple[float, float]:
    """Gain and size of the items that are worth taking when a unit of size costs `slope`."""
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
    """Without a capacity: the best value, and the slope that selects its items.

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
def _sort_by_ratio(items: Items, count: int) -> None:
    """Shell sort: in place, and quick on the short lists that are the rule here."""
    gain, size, label, ratio = items.gain, items.size, items.label, items.ratio
    for item in range(count):
        ratio[item] = gain[item] / size[item]  # −∞ for zero demand, which goes first
    gap = 1
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap:
        for item in range(gap, count):
            held = ratio[item], gain[item], size[item], label[item]
            hole = item
            while hole >= gap and ratio[hole - gap] > held[0]:
                ratio[hole], gain[hole] = ratio[hole - gap], gain[hole - gap]
                size[hole], label[hole] = size[hole - gap], label[hole - gap]
                hole -= gap
            ratio[hole], gain[hole], size[hole], label[hole] = held
        gap //= 3


@inlined
def _fractional_bound(
    items: Items, first: int, count: int, load: float, rate: float, capacity: float
) -> tuple[float, int]:
    """The best prefix of the sorted items from `first`, cut off at the capacity; and the work."""
    room, gain = capacity - load, 0.0
    best = rate * math.sqrt(max(load, 0.0))
    for item in range(first, count):
        size = items.size[item]
        if size > room:
            continue
        if load + size > capacity:
            gain += items.ratio[item] * (capacity - load)
            return min(best, gain + rate * math.sqrt(capacity)), item - first + 1
        load += size
        gain += items.gain[item]
        best = min(best, gain + rate * math.sqrt(max(load, 0.0)))
    return best, count - first + 1


@inner
def _knapsack(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """Depth-first search over the sorted items (Ozsen, Coullard and Daskin 2008)."""
    _sort_by_ratio(items, count)
    root_bound, _ = _fractional_bound(items, 0, count, base, rate, capacity)
    if root_bound >= cutoff:
        return root_bound
    for item in range(count):
        items.taken[item] = False
    best, noise = rate * math.sqrt(base), 1e-13 * abs(root_bound)
    steps = _KNAPSACK_STEPS if count <= _KNAPSACK_ITEMS else 1
    depth, load, gain = 0, base, 0.0
    while steps > 0:
        bound, work = _fractional_bound(items, depth, count, load, rate, capacity)
        steps -= work
        if gain + bound < min(best, cutoff) - noise:
            best_depth = 0
            while depth < count and load + items.size[depth] <= capacity:
                load += items.size[depth]
                gain += items.gain[depth]
                items.trying[depth] = True
                depth += 1
                value = gain + rate * math.sqrt(max(load, 0.0))
                if value < best:
                    best, best_depth = value, depth
            if best_depth:
                for item in range(count):
                    items.taken[item] = item < best_depth and items.trying[item]
            if depth < count:
                items.trying[depth] = False
                depth += 1
                continue
        depth -= 1
        while depth >= 0 and not items.trying[depth]:
            depth -= 1
        if depth < 0:
            return min(best, cutoff)
        items.trying[depth] = False
        load -= items.size[depth]
        gain -= items.gain[depth]
        depth += 1
    return root_bound


@inner
def best_group(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """A lower bound on the best value, exact unless the knapsack is too hard.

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
        return value
    return _knapsack(items, count, base, rate, capacity, cutoff)
