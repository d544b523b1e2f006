"""One site's part of the relaxation: what it is worth at these multipliers, and whom it claims."""

import math

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.groups import best_group, linear_value
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import toll_index
from lrp_core.solvers.bound.window import best_full_group
from lrp_core.solvers.jit.compiled import Floats, as_int, inlined, inner
from lrp_core.solvers.problem import Problem


@inlined
def _list_gains(
    problem: Problem, lanes: Shortlist, multipliers: Floats, items: Items, site: int, unit: float
) -> int:
    """List as items the site's lanes that cost less than their multiplier; return how many.

    If the shortlist holds all lanes, those at a loss are listed too.
    """
    count, limit = np.uint64(0), np.inf if lanes.has_all_lanes[0] else 0.0
    toll = multipliers[toll_index(problem)]
    for lane in range(np.uint64(lanes.start[site]), np.uint64(lanes.start[site + 1])):
        customer = lanes.customer[lane]
        gain = lanes.cost[lane] - multipliers[customer]
        if problem.sourced:
            gain += unit * problem.block.demand[customer]
        if problem.resources.on_lanes:
            gain += toll * lanes.tolled[lane] * problem.block.demand[customer]
        # Written always and kept only if wanted: a branch here would be mispredicted often.
        items.gain[count], items.size[count] = gain, problem.block.demand[customer]
        items.label[count] = lane
        count += np.uint64(gain < limit)
    return as_int(count)


@inlined
def _only_gains(items: Items, count: int) -> int:
    """Keep the items that lower the cost, and return how many they are."""
    kept = 0
    for item in range(count):
        items.gain[kept], items.size[kept] = items.gain[item], items.size[item]
        items.label[kept] = items.label[item]
        kept += items.gain[item] < 0
    return kept


@inlined
def _without_barred(
    node: Restrictions, lanes: Shortlist, items: Items, count: int, source: int
) -> int:
    """Keep the items whose customers may use this source, and return how many they are."""
    kept = 0
    for item in range(count):
        items.gain[kept], items.size[kept] = items.gain[item], items.size[item]
        items.label[kept] = items.label[item]
        kept += not node.barred[lanes.customer[items.label[item]], source]
    return kept


@inlined
def _source_terms(
    problem: Problem, multipliers: Floats, site: int, source: int
) -> tuple[float, float, float]:
    """Return a site's cost per unit, k and capacity with this source.

    The cost per unit includes the multiplier of the source's resource.
    """
    if not problem.sourced:
        return 0.0, problem.block.pooling[site], problem.options.capacity[site]
    sources = problem.block.sources
    unit, draw = sources.unit[site, source], sources.draw[site, source]
    resource = sources.resource[source]
    unit += multipliers[problem.customers + resource] * draw
    return (
        unit,
        sources.rate[site, source],
        min(problem.options.capacity[site], problem.resources.limit[resource] / draw),
    )


@inlined
def _unpaid(base: float, rate: float, loads: tuple[float, float], slope: float) -> float:
    """Return the least stock cost between two loads, less `slope` for each unit above the base."""
    lightest = rate * math.sqrt(loads[0]) - slope * (loads[0] - base)
    return min(lightest, rate * math.sqrt(loads[1]) - slope * (loads[1] - base))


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
    """Return V_j with the site's best source, and list its claims if V_j is below the cutoff."""
    best, base, least = np.inf, lanes.base_load[site], node.least_load[site]
    sources = len(problem.block.sources.resource) if problem.sourced else 1
    first = dual.source[site]
    for turn in range(first, first + sources):  # the last best sets a cutoff for the others
        source = turn - sources * (turn >= sources)
        unit, rate, capacity = _source_terms(problem, dual.trial, site, source)
        if node.vetoed[site, source] or max(base, least) > capacity:
            continue
        count = _list_gains(problem, lanes, dual.trial, items, site, unit)
        paid = lanes.base_cost[site] + unit * base
        count = _without_barred(node, lanes, items, count, source) if len(node.barred) else count
        limit = min(cutoff, best) - paid
        slope = max(dual.slope[site] - unit, 0.0)
        if turn > first and capacity < np.inf:
            rough = _unpaid(base, rate, (max(base, least), capacity), slope)
            if rough + linear_value(items, count, slope) >= limit:
                best = min(best, cutoff)
                continue
        if least > 0:
            value = best_full_group(items, count, base, rate, least, capacity)
        else:
            count = _only_gains(items, count) if lanes.has_all_lanes[0] else count
            value = best_group(items, count, base, rate, capacity, limit)
        if value >= limit:
            best = min(best, max(min(cutoff, best), value + paid))
            continue
        best, claimed = value + paid, 0
        for item in range(count):
            lanes.claims[lanes.start[site] + claimed] = items.label[item]
            claimed += items.taken[item]
        lanes.claim_count[site] = claimed
        dual.slope[site] = items.slope[0] + unit
        dual.source[site] = source
    return best


@inlined
def rough_site_value(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, site: int
) -> float:
    """Return a lower bound on V_j in one pass, from what a unit of its capacity was last worth."""
    least_unit, sources = np.inf, len(problem.block.sources.resource)
    for source in range(sources):
        if not node.vetoed[site, source]:
            least_unit = min(least_unit, _source_terms(problem, dual.trial, site, source)[0])
    count = _list_gains(problem, lanes, dual.trial, items, site, least_unit)
    base, most = lanes.base_load[site], lanes.base_load[site]
    for item in range(count):
        most += items.size[item]
    least, slope = max(node.least_load[site], base), dual.slope[site] - least_unit
    slope, best = slope if lanes.has_all_lanes[0] else max(slope, 0.0), np.inf
    for source in range(sources):
        if not node.vetoed[site, source]:
            unit, rate, capacity = _source_terms(problem, dual.trial, site, source)
            loads = least, max(min(most, capacity), least)
            best = min(best, unit * base + _unpaid(base, rate, loads, slope + least_unit - unit))
    return lanes.base_cost[site] + linear_value(items, count, slope) + best
