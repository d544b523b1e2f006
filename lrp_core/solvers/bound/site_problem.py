"""One site's part of the relaxation: what it is worth at these multipliers, and whom it claims."""

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.groups import best_group, rough_value
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.window import best_full_group
from lrp_core.solvers.jit.compiled import Floats, inlined, inner, whole
from lrp_core.solvers.problem import Problem


@inlined
def _list_gains(problem: Problem, lanes: Shortlist, price: Floats, items: Items, site: int) -> int:
    """The lanes that cost less than their customer's multiplier, or all if the list is whole."""
    count, limit = np.uint64(0), np.inf if lanes.whole[0] else 0.0
    for lane in range(np.uint64(lanes.start[site]), np.uint64(lanes.start[site + 1])):
        customer = lanes.customer[lane]
        gain = lanes.cost[lane] - price[customer]
        if problem.promised and not problem.close[customer, site]:
            gain += price[problem.customers] * problem.demand[customer]
        # Written always and kept only if wanted: a branch here would be mispredicted often.
        items.gain[count], items.size[count] = gain, problem.demand[customer]
        items.label[count] = lane
        count += np.uint64(gain < limit)
    return whole(count)


@inlined
def _only_gains(items: Items, count: int) -> int:
    kept = 0
    for item in range(count):
        items.gain[kept], items.size[kept] = items.gain[item], items.size[item]
        items.label[kept] = items.label[item]
        kept += items.gain[item] < 0
    return kept


@inner
def site_value(
    problem: Problem,
    node: Restrictions,
    lanes: Shortlist,
    dual: Dual,
    items: Items,
    site: int,
    cutoff: float,
) -> float:
    """V_j. Its claims are listed if the value is below the cutoff."""
    count = _list_gains(problem, lanes, dual.trial, items, site)
    base, rate, capacity = lanes.base_load[site], problem.pooling[site], problem.capacity[site]
    limit = cutoff - lanes.base_cost[site]
    if node.least_load[site] > 0:
        value = best_full_group(items, count, base, rate, node.least_load[site], capacity)
    else:
        count = _only_gains(items, count) if lanes.whole[0] else count
        value = best_group(items, count, base, rate, capacity, limit)
    if value >= limit:
        return max(cutoff, value + lanes.base_cost[site])
    claimed = 0
    for item in range(count):
        lanes.claims[lanes.start[site] + claimed] = items.label[item]
        claimed += items.taken[item]
    lanes.claim_count[site], dual.slope[site] = claimed, items.slope[0]
    return value + lanes.base_cost[site]


@inlined
def rough_site_value(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, site: int
) -> float:
    """A lower bound on V_j, from what a unit of the site's capacity was last worth."""
    count = _list_gains(problem, lanes, dual.trial, items, site)
    base, most = lanes.base_load[site], lanes.base_load[site]
    for item in range(count):
        most += items.size[item]
    least, slope = max(node.least_load[site], base), dual.slope[site]
    loads = least, max(min(most, problem.capacity[site]), least)
    slope = slope if lanes.whole[0] else max(slope, 0.0)
    return lanes.base_cost[site] + rough_value(
        items, count, base, problem.pooling[site], loads, slope
    )
