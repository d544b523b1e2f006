"""The best group of customers for a site whose capacity binds: a knapsack with a square root.

This is the 0-1 bound of Ozsen, Coullard and Daskin (2008), found by dynamic programming outwards
from the first item that does not fit (Pisinger 1997). The cost is concave in the load, so a
partial solution can only beat the best known by filling up towards the capacity; pruning therefore
needs the root at the capacity alone.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, FloatMatrix, Floats, Ints, Masks, inlined, inner
from lrp_core.solvers.jit.structs import Struct

# Past these limits the answer is the bound of the best partial solution left.
_MOST_STATES = 1024
_MOST_FLIPS = 62  # a state's mask has a bit for each

_FEW_ITEMS = 24  # up to so many are sorted without buckets


@dataclass(frozen=True, eq=False, kw_only=True)
class Items(Struct):
    """The items of a knapsack, its answer, and the memory in which it is solved."""

    gain: Floats
    size: Floats
    label: Ints  # the caller's name for each item; follows the item when they are sorted
    taken: Flags  # the answer
    ratio: Floats  # gain per size
    stack: Floats  # the ranges of size that are still to be looked at
    tolerance: Floats  # one number: how far below the best value the answer may be
    effort: Floats  # one number: the states looked at so far
    slope: Floats  # one number: what a unit of size was worth in the last answer
    path: Ints  # the items taken so far, in a depth-first search
    sums: FloatMatrix  # running totals of gain and size, over the items and along the path
    flipped: Ints  # the items considered so far, by their bit in a state's mask
    state_load: Floats  # two lists of states, lightest first: the current one and the next
    state_gain: Floats
    state_mask: Masks


def new_items(customers: int) -> Items:
    """Return room for a knapsack with up to so many items."""
    gain, size, ratio = np.empty((3, customers + 1))
    state_load, state_gain = np.empty((2, 4 * _MOST_STATES))
    return Items(
        gain=gain,
        size=size,
        label=np.empty(customers + 1, dtype=np.int32),
        taken=np.empty(customers + 1, dtype=bool),
        ratio=ratio,
        stack=np.empty(2 * customers + 6),
        tolerance=np.zeros(1),
        effort=np.zeros(1),
        slope=np.zeros(1),
        path=np.empty(customers + 1, dtype=np.int32),
        sums=np.empty((4, customers + 2)),
        flipped=np.empty(_MOST_FLIPS, dtype=np.int32),
        state_load=state_load,
        state_gain=state_gain,
        state_mask=np.empty(4 * _MOST_STATES, dtype=np.int64),
    )


@inlined
def _sort_into_buckets(items: Items, count: int) -> int:
    """Order the items roughly, in as many equal ranges of ratio. Return the most in one range."""
    low, high, start, held = np.inf, -np.inf, items.path, items.sums
    for item in range(count):
        low, high = min(low, items.ratio[item]), max(high, items.ratio[item])
        start[item] = 0
    scale = (count - 1) / (high - low)
    if not 0 < scale < np.inf:
        return count
    for item in range(count):
        held[0, item], held[1, item] = items.gain[item], items.size[item]
        held[2, item], held[3, item] = items.ratio[item], items.label[item]
        start[int((items.ratio[item] - low) * scale)] += 1
    first = most = 0
    for bucket in range(count):
        start[bucket], first, most = first, first + start[bucket], max(most, start[bucket])
    for item in range(count):
        bucket = int((held[2, item] - low) * scale)
        place, start[bucket] = start[bucket], start[bucket] + 1
        items.gain[place], items.size[place] = held[0, item], held[1, item]
        items.ratio[place], items.label[place] = held[2, item], int(held[3, item])
    return most


@inner
def sort_by_ratio(items: Items, count: int) -> None:
    """Sort the items by ratio with Shell's method, which is quick on lists nearly in order."""
    gain, size, label, ratio = items.gain, items.size, items.label, items.ratio
    gap, disorder = 1, _sort_into_buckets(items, count) if count > _FEW_ITEMS else count
    while gap < disorder // 9:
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
def _merge(items: Items, source: int, states: int, size: float, gain: float, bit: int) -> int:
    """Write the states with and without one more flip to the other list, less those dominated."""
    load_of, gain_of, mask_of = items.state_load, items.state_gain, items.state_mask
    target = 2 * _MOST_STATES - source
    plain = flipped = source
    end, written, least = source + states, 0, np.inf
    while plain < end or flipped < end:
        if flipped == end or (plain < end and load_of[plain] <= load_of[flipped] + size):
            state = load_of[plain], gain_of[plain], mask_of[plain]
            plain += 1
        else:
            state = load_of[flipped] + size, gain_of[flipped] + gain, mask_of[flipped] | bit
            flipped += 1
        if state[1] < least:
            written -= written > 0 and state[0] <= load_of[target + written - 1]
            load_of[target + written], gain_of[target + written], mask_of[target + written] = state
            written, least = written + 1, state[1]
    return written


@inner
def knapsack(
    items: Items, count: int, base: float, rate: float, capacity: float, cutoff: float
) -> float:
    """Return a lower bound on the best value, and mark the best group found in `items.taken`."""
    for item in range(count):
        items.ratio[item] = items.gain[item] / items.size[item]  # −∞ for zero demand: it goes first
    sort_by_ratio(items, count)
    cut, load, gain = 0, base, 0.0
    best, best_length, best_mask = rate * math.sqrt(base), 0, 0
    while cut < count and load + items.size[cut] <= capacity:
        load, gain, cut = load + items.size[cut], gain + items.gain[cut], cut + 1
        if gain + rate * math.sqrt(load) < best:
            best, best_length = gain + rate * math.sqrt(load), cut
    when_full = rate * math.sqrt(capacity)
    cut_ratio = items.ratio[cut] if cut < count else 0.0
    items.slope[0] = -cut_ratio
    fractional = gain + cut_ratio * (capacity - load) + when_full

    items.state_load[0], items.state_gain[0], items.state_mask[0] = load, gain, 0
    source, states, flips = 0, 1, 0
    inside, outside = cut - 1, cut  # the next items to take out and to put in
    left, discarded = fractional, np.inf  # bounds on the states kept, and on all else
    while left < min(best - items.tolerance[0], cutoff) and (inside >= 0 or outside < count):
        if states > _MOST_STATES or flips == _MOST_FLIPS:
            break
        adding = inside < 0 or (outside < count and outside - cut < cut - inside)
        item, sign = (outside, 1.0) if adding else (inside, -1.0)
        outside, inside = outside + adding, inside - (not adding)
        with_flip = fractional + abs(items.gain[item] - cut_ratio * items.size[item])
        if with_flip >= min(best - items.tolerance[0], cutoff):
            discarded = min(discarded, with_flip)
            if inside >= 0 or outside < count:
                continue
        merged = _merge(
            items, source, states, sign * items.size[item], sign * items.gain[item], 1 << flips
        )
        items.flipped[flips] = item
        items.effort[0] += merged
        source, states, flips, left = 2 * _MOST_STATES - source, 0, flips + 1, np.inf
        filling = items.ratio[outside] if outside < count else 0.0
        emptying = items.ratio[inside] if inside >= 0 else -np.inf
        for state in range(source, source + merged):
            load, gain = items.state_load[state], items.state_gain[state]
            if load <= capacity and gain + rate * math.sqrt(max(load, 0.0)) < best:
                best = gain + rate * math.sqrt(max(load, 0.0))
                best_length, best_mask = cut, items.state_mask[state]
            ratio = filling if load <= capacity else emptying
            bound = gain + ratio * (capacity - load) + when_full
            if bound >= min(best - items.tolerance[0], cutoff):
                discarded = min(discarded, bound)
                continue
            kept, states, left = source + states, states + 1, min(left, bound)
            items.state_load[kept], items.state_gain[kept] = load, gain
            items.state_mask[kept] = items.state_mask[state]

    for item in range(count):
        items.taken[item] = item < best_length
    for flip in range(flips):
        items.taken[items.flipped[flip]] ^= (best_mask >> flip & 1) == 1
    return min(best, left, discarded)
