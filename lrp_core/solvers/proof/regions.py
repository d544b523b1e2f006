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

    def totals(self, of_sites: Array) -> Array:
        """Return each region's sum of a number for each site."""
        running = np.zeros(len(of_sites) + 1)
        running[1 + self.place] = of_sites
        running = running.cumsum()
        return running[self.last + 1] - running[self.first]


def find_regions(problem: Problem) -> Regions:
    """Cluster the sites by Ward's method. They are alike if each customer costs about the same."""
    sites, block = problem.sites, problem.block
    rows = np.flatnonzero(block.demand)[:: 1 + problem.customers // _CUSTOMERS_COMPARED]
    if not 1 < sites <= _MOST_SITES or not len(rows):
        each = np.arange(sites, dtype=np.int32)
        return Regions(each, each, each, np.ones(sites))
    from scipy.cluster import hierarchy

    rates = block.cost[rows, :sites] / block.demand[rows, None]
    dearest = rates[np.isfinite(rates)].max(initial=0) or 1.0
    merges = hierarchy.ward((np.minimum(rates, 1.2 * dearest) / dearest).T)
    place = np.argsort(hierarchy.leaves_list(merges)).astype(np.int32)
    halves, size = merges[:, :2].astype(int), np.append(np.ones(sites), merges[:, 3])
    first = place.tolist()
    for one, other in halves.tolist():
        first.append(min(first[one], first[other]))
    apart = merges[:, 2] * np.sqrt(merges[:, 3] / size[halves].prod(axis=1))
    start = np.array(first)[halves.ravel()]
    end = start + size[halves.ravel()].astype(int) - 1
    return Regions(place, start, end, np.repeat(apart, 2) + 1e-9)
