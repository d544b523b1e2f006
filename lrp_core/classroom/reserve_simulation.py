"""Simulating a DC's shortfall through the supplier's spells, with and without a reserve.

It grows steadily in a low spell and shrinks in a high one, so each spell is one exact step. Demand
that finds no stock waits.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.classroom.simulation import Estimate, ratio
from lrp_core.model.arrays import Array
from lrp_core.model.terms.reserve import Reserve
from lrp_core.model.terms.stock import Yield

_WARM_UP, _CYCLES, _REPLICATIONS = 200, 600, 400  # a cycle is a low spell and a high one


class Shortages(NamedTuple):
    time_out_of_stock: Estimate
    spells_short: Estimate
    mean_reserve: Estimate  # in periods of demand


def simulate_reserve(supply: Yield, reserve: Reserve, target: float, seed: int = 0) -> Shortages:
    """Simulate a reserve of any target, at the rates of one that drains."""
    random, shortfall = np.random.default_rng(seed), np.zeros(_REPLICATIONS)
    time, out, short, area = np.zeros((4, _REPLICATIONS))
    for cycle in range(_WARM_UP + _CYCLES):
        low, high = (
            random.exponential(mean, _REPLICATIONS)
            for mean in (supply.low_duration, supply.high_duration)
        )
        peak = shortfall + reserve.drain * low
        end = np.maximum(peak - reserve.refill * high, 0)
        if cycle >= _WARM_UP:
            time += low + high
            short += peak > target
            area += target * (high - (peak - end) / reserve.refill)  # while it is full
            for least, rate in ((shortfall, reserve.drain), (end, reserve.refill)):
                out += (np.maximum(peak, target) - np.maximum(least, target)) / rate
                area += (np.maximum(target - least, 0) ** 2 - np.maximum(target - peak, 0) ** 2) / (
                    2 * rate
                )
        shortfall = end
    return Shortages(
        ratio(out, time), ratio(short, np.full(_REPLICATIONS, _CYCLES)), ratio(area, time)
    )


def shortfall_path(
    supply: Yield, reserve: Reserve, cycles: int, seed: int = 0
) -> tuple[Array, Array]:
    """Return times, and the shortfall at each. Between them it changes steadily."""
    random, points = np.random.default_rng(seed), [(0.0, 0.0)]
    for _ in range(cycles):
        low, high = random.exponential([supply.low_duration, supply.high_duration])
        now, peak = points[-1][0] + low, points[-1][1] + float(reserve.drain) * low
        refilling = min(high, peak / float(reserve.refill))
        left = max(peak - float(reserve.refill) * refilling, 0)
        points += [(now, peak), (now + refilling, left), (now + high, left)]
    times, shortfalls = np.array(points).T
    return times, shortfalls
