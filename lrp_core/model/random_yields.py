"""Yields drawn for each site, as in the paper's experiments."""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.parameters import YIELD_KEYS
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class YieldRanges:
    low_yield: tuple[float, float] = (20, 80)
    high_yield: tuple[float, float] = (90, 100)
    low_duration: tuple[float, float] = (0.5, 3)
    high_duration: tuple[float, float] = (1, 5)
    seed: int = 0


def with_drawn_yields(scenario: Scenario, ranges: YieldRanges) -> Scenario:
    """Uniform draws. Where the ranges of a and b overlap, a is held at b or below."""
    # The legacy generator, because NumPy promises that its stream will never change.
    random, sites = np.random.RandomState(ranges.seed), scenario.sites
    drawn = {}
    for key in YIELD_KEYS:
        low, high = getattr(ranges, key)
        drawn[key] = random.uniform(low, high, len(sites)).round(2)
    drawn["low_yield"] = np.minimum(drawn["low_yield"], drawn["high_yield"])
    for key, values in drawn.items():
        sites = sites.with_column(key, values)
    return replace(scenario, sites=sites)
