"""Yields drawn for each site, as in the paper's experiments."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.errors import InputError
from lrp_core.model.parameters import TIME_KEYS, YIELD_KEYS
from lrp_core.model.places import Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import Terms


@dataclass(frozen=True)
class YieldRanges:
    low_yield: tuple[float, float] = (20, 80)
    high_yield: tuple[float, float] = (90, 100)
    low_duration: tuple[float, float] = (0.5, 3)
    high_duration: tuple[float, float] = (1, 5)
    seed: int = 0


def check_ranges(ranges: YieldRanges, terms: Terms) -> None:
    problems = []
    for key in YIELD_KEYS:
        start, end = getattr(ranges, key)
        if start > end:
            problems.append(
                f"{key} is drawn from {terms.show(key, start)} up to {terms.show(key, end)}, "
                "which is less. Put the smaller value first."
            )
    if not problems and ranges.low_yield[0] > ranges.high_yield[1]:
        problems.append("The range of low_yield lies above that of high_yield. Exchange the two.")
    if problems:
        raise InputError(*problems)


def with_drawn_yields(scenario: Scenario, ranges: YieldRanges) -> Scenario:
    return replace(scenario, sites=with_draws(scenario.sites, ranges, scenario.terms.period))


def with_draws(sites: Places, ranges: YieldRanges, period: str | None) -> Places:
    """Draw uniformly. Where the ranges of a and b overlap, a is held at b or below."""
    # The legacy generator, because NumPy promises that its stream will never change.
    random, drawn = np.random.RandomState(ranges.seed), {}
    for key in YIELD_KEYS:
        low, high = getattr(ranges, key)
        # Two decimals of a year would move a time by days, and out of its range.
        short = period and key in TIME_KEYS and 0 < high < 1
        decimals = 3 - math.floor(math.log10(high)) if short else 2
        drawn[key] = random.uniform(low, high, len(sites)).round(min(decimals, 15))
    drawn["low_yield"] = np.minimum(drawn["low_yield"], drawn["high_yield"])
    for key, values in drawn.items():
        sites = sites.with_column(key, values)
    return sites
