"""The sites as nested regions, so that the search can split on the number of DCs in one.

When DCs are full, closing one site only moves its fraction in the relaxed solution to a neighbour.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.problem import Problem

_MOST_SITES = 1500  # clustering grows with their square
_CUSTOMERS_COMPARED = 200  # a sample is enough to tell which sites are alike


class Regions(NamedTuple):
    """Nested groups of similar sites, each of which is one stretch in a common order."""

    place: Array  # of each site, in an order in which every region is one stretch
    first: Array  # of each region
    last: Array
    apart: Array  # how unlike the rest of the next larger region it is
    single: Array  # whether it is one real site

    def totals(self, of_sites: Array) -> Array:
        """Return each region's sum of a number for each site."""
        running = np.zeros(len(of_sites) + 1)
        running[1 + self.place] = of_sites
        running = running.cumsum()
        return running[self.last + 1] - running[self.first]


def find_regions(problem: Problem) -> Regions:
    """Cluster the real sites by Ward's method, so that siblings are never parted.

    Sites are alike if each customer costs about the same.
    """
    block, starts = problem.block, problem.options.starts
    rows = np.flatnonzero(block.demand)[:: 1 + problem.customers // _CUSTOMERS_COMPARED]
    if not 1 < len(starts) <= _MOST_SITES or not len(rows):
        each = np.arange(problem.sites, dtype=np.int32)
        return Regions(each, each, each, np.ones(len(each)), np.ones(len(each), dtype=bool))
    from scipy.cluster import hierarchy

    rates = np.minimum.reduceat(block.cost[rows, :-1], starts, axis=1) / block.demand[rows, None]
    dearest = rates[np.isfinite(rates)].max(initial=0) or 1.0
    merges = hierarchy.ward((np.minimum(rates, 1.2 * dearest) / dearest).T)
    in_order = problem.options.with_siblings(starts[hierarchy.leaves_list(merges)])
    place = np.argsort(in_order).astype(np.int32)
    halves, size = merges[:, :2].astype(int), np.append(np.ones(len(starts)), merges[:, 3])
    first, last = place[starts].tolist(), place[problem.options.end[starts] - 1].tolist()
    for one, other in halves.tolist():
        first.append(min(first[one], first[other]))
        last.append(max(last[one], last[other]))
    apart = merges[:, 2] * np.sqrt(merges[:, 3] / size[halves].prod(axis=1))
    parts = halves.ravel()
    return Regions(
        place=place,
        first=np.array(first)[parts],
        last=np.array(last)[parts],
        apart=np.repeat(apart, 2) + 1e-9,
        single=parts < len(starts),
    )
