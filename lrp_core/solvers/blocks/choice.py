"""Chooses the sites of a relaxed solution, given what each is worth."""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, inlined
from lrp_core.solvers.jit.structs import Struct


@dataclass(frozen=True, eq=False, kw_only=True)
class Choice(Struct):
    """The sites by their worth, and those that open."""

    worth: Floats  # the value of each site's best option
    ranked: Ints
    chosen: Flags
    threshold: Floats  # one number: free sites of a lower value are chosen


def new_choice(sites: int) -> Choice:
    """Return a choice of none of so many sites."""
    return Choice(
        worth=np.zeros(sites),
        ranked=np.arange(sites, dtype=np.int32),
        chosen=np.zeros(sites, dtype=bool),
        threshold=np.zeros(1),
    )


@inlined
def choose_sites(choice: Choice, forced: Flags, dc_range: Ints) -> float:
    """Choose the best sites within the number allowed, and return their value."""
    worth, ranked = choice.worth, choice.ranked
    for at in range(1, len(ranked)):  # by insertion, since the order changes little
        site, hole = ranked[at], at
        while hole and worth[ranked[hole - 1]] > worth[site]:
            ranked[hole], hole = ranked[hole - 1], hole - 1
        ranked[hole] = site
    count, total, worst_in, best_out = 0, 0.0, -np.inf, np.inf
    for site in range(len(ranked)):
        choice.chosen[site] = forced[site]
        count, total = count + forced[site], total + (worth[site] if forced[site] else 0.0)
    for site in ranked:
        value = worth[site]
        if forced[site]:
            continue
        if count < dc_range[0] or (value < 0 and count < dc_range[1]):
            choice.chosen[site], count, total, worst_in = True, count + 1, total + value, value
        else:
            best_out = min(best_out, value)
    # The threshold is a multiplier on the number of DCs, so its sign follows the limit that binds.
    low = worst_in if count == dc_range[1] else max(worst_in, 0.0)
    high = best_out if count == dc_range[0] else min(best_out, 0.0)
    middle = (low + high) / 2
    choice.threshold[0] = middle if abs(middle) < np.inf else min(max(0.0, low), high)
    return total if dc_range[0] <= count <= dc_range[1] else np.inf
