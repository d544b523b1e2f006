"""The sites as nested regions, so that the search can split on the number of DCs in one.

When DCs are full, closing one site only moves its fraction in the relaxed solution to a neighbour.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.problem import Problem

_MOST_SITES = 1500
_CUSTOMERS_COMPARED = 200


class Regions(NamedTuple):
    place: Array  # of each site, in an order in which every region is one stretch
    first: Array  # of each region
    last: Array
    apart: Array  # how unlike the rest of the next larger region it is

    def totals(self, of_sites: Array) -> Array:
        running = np.zeros(len(of_sites) + 1)
        running[1 + self.place] = of_sites
        running = running.cumsum()
        return running[self.last + 1] - running[self.first]


def find_regions(problem: Problem) -> Regions:
    """Ward's clustering, where sites are alike if they cost each customer about the same."""
    sites = problem.sites
    if sites > _MOST_SITES:
        each = np.arange(sites, dtype=np.int32)
        return Regions(each, each, each, np.ones(sites))
    rows = np.flatnonzero(problem.block.demand)[:: 1 + problem.customers // _CUSTOMERS_COMPARED]
    rates = problem.block.cost[rows, :sites] / problem.block.demand[rows, None]
    dearest = rates[np.isfinite(rates)].max(initial=0) or 1.0
    centres = (np.minimum(rates, 1.2 * dearest) / dearest).T.copy()
    squares = (centres**2).sum(axis=1)
    apart = np.maximum(squares[:, None] + squares - 2 * np.einsum("ik,jk", centres, centres), 0)
    np.fill_diagonal(apart, np.inf)
    members, size = [[site] for site in range(sites)], np.ones(sites)
    found, chain = list[tuple[int, int, float]](), [0]
    while len(found) < 2 * (sites - 1):  # nearest neighbours in a chain, until two are mutual
        one = chain[-1]
        other = int(apart[one].argmin())
        if len(chain) < 2 or apart[one, other] < apart[one, chain[-2]]:
            chain.append(other)
            continue
        other, between = chain[-2], apart[one, chain[-2]]
        chain = chain[:-2] or [one]
        height = float(np.sqrt(between * (size[one] + size[other]) / (size[one] * size[other])))
        found += [(members[part][0], len(members[part]), height) for part in (one, other)]
        merged = (size[one] + size) * apart[one] + (size[other] + size) * apart[other]
        apart[one] = apart[:, one] = (merged - size * between) / (size[one] + size[other] + size)
        apart[other] = apart[:, other] = np.inf
        members[one], size[one] = members[one] + members[other], size[one] + size[other]
    place = np.argsort(members[chain[0]]).astype(np.int32)
    leaders, counts, heights = np.array(found).reshape(-1, 3).T
    first = place[leaders.astype(int)]
    return Regions(place, first, first + counts.astype(int) - 1, heights + 1e-9)
