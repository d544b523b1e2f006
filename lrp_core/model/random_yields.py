"""Yields drawn for each site, as in the paper's experiments."""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import YIELD_KEYS
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class YieldRanges:
    """The ranges from which each site's yields and spells are drawn."""

    low_yield: tuple[float, float] = (20, 80)
    high_yield: tuple[float, float] = (90, 100)
    low_duration: tuple[float, float] = (0.5, 3)
    high_duration: tuple[float, float] = (1, 5)
    seed: int = 0


def check_ranges(ranges: YieldRanges, wording: Wording) -> None:
    """Raise InputError if a range is reversed, or the low yields lie above the high ones."""
    problems = []
    for key in YIELD_KEYS:
        start, end = getattr(ranges, key)
        if start > end:
            problems.append(
                f"{key} is drawn from {wording.show(key, start)} up to {wording.show(key, end)}, "
                "which is less. Put the smaller value first."
            )
    if not problems and ranges.low_yield[0] > ranges.high_yield[1]:
        problems.append("The range of low_yield lies above that of high_yield. Exchange the two.")
    if problems:
        raise InputError(*problems)


def with_drawn_yields(scenario: Scenario, ranges: YieldRanges) -> Scenario:
    """Return the scenario with yields drawn for each site."""
    return replace(scenario, sites=with_draws(scenario.sites, ranges))


def with_draws(sites: Places, ranges: YieldRanges) -> Places:
    """Return the sites with uniformly drawn yields. Where the ranges overlap, a is at most b."""
    # The legacy generator, because NumPy promises that its stream will never change.
    random, drawn = np.random.RandomState(ranges.seed), {}
    for key in YIELD_KEYS:
        low, high = getattr(ranges, key)
        values = random.uniform(low, high, len(sites))
        drawn[key] = values.round(2)
        if not low <= drawn[key].min() <= drawn[key].max() <= high:  # 0.01 of a year is 4 days
            drawn[key] = np.clip(values.round(6), low, high)
    drawn["low_yield"] = np.minimum(drawn["low_yield"], drawn["high_yield"])
    for key, values in drawn.items():
        sites = sites.with_column(key, values)
    return sites
