"""One site's part of the relaxation: what it is worth at these multipliers, and whom it claims."""

import math

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.groups import best_group
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import change_index, toll_index
from lrp_core.solvers.bound.window import best_full_group
from lrp_core.solvers.jit.compiled import Floats, Unsigned, as_int, inlined, inner, vectorised
from lrp_core.solvers.problem import Problem


@inlined
def _gain(
    problem: Problem, lanes: Shortlist, multipliers: Floats, lane: Unsigned, toll: float
) -> float:
    """Return a lane's cost with any toll, less its customer's multiplier."""
    gain = lanes.cost[lane] - multipliers[lanes.customer[lane]]
    return gain + toll * lanes.tolled_demand[lane] if problem.resources.on_lanes else gain


@inlined
def _list_gains(
    problem: Problem,
    lanes: Shortlist,
    multipliers: Floats,
    items: Items,
    site: int,
    unit: float,
    limit: float,
) -> int:
    """List as items the site's lanes that are below their multiplier plus `limit`; count them."""
    count = np.uint64(0)
    toll = multipliers[toll_index(problem)]
    for lane in range(np.uint64(lanes.start[site]), np.uint64(lanes.start[site + 1])):
        size = lanes.demand[lane]
        gain = _gain(problem, lanes, multipliers, lane, toll) + unit * size
        # Written always and kept only if wanted: a branch here would be mispredicted often.
        items.gain[count], items.size[count], items.label[count] = gain, size, lane
        count += np.uint64(gain < limit)
    return as_int(count)


@vectorised
def _linear_value(
    problem: Problem, lanes: Shortlist, multipliers: Floats, site: int, slope: float, unit: float
) -> tuple[float, float]:
    """Return the best value of a site's lanes if each unit simply cost `slope`.

    Also return the demand that gains if each unit costs `unit`.
    """
    value, gaining, toll = 0.0, 0.0, multipliers[toll_index(problem)]
    for lane in range(np.uint64(lanes.start[site]), np.uint64(lanes.start[site + 1])):
        gain, size = _gain(problem, lanes, multipliers, lane, toll), lanes.demand[lane]
        value += (gain + slope * size) * (1.0 if gain + slope * size < 0 else 0.0)
        gaining += size * (1.0 if gain + unit * size < 0 else 0.0)
    return value, gaining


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


@inlined
def _base_cost(problem: Problem, lanes: Shortlist, dual: Dual, site: int) -> float:
    """Return what a site costs before any free customer, with the multiplier on changes."""
    if problem.options.limits_changes:
        return (
            lanes.base_cost[site] + dual.trial[change_index(problem)] * problem.options.change[site]
        )
    return lanes.base_cost[site]


@inlined
def _load(items: Items, count: int, only_taken: bool) -> float:
    """Return the size of the items that are taken, or of all."""
    load = 0.0
    for item in range(count):
        load += items.size[item] if items.taken[item] or not only_taken else 0.0
    return load


@inner
def _best_with_losses(
    problem: Problem,
    node: Restrictions,
    lanes: Shortlist,
    dual: Dual,
    items: Items,
    site: int,
    source: int,
) -> tuple[float, int]:
    """Return the value of the best group that reaches the least load, and the number of items."""
    unit, rate, capacity = _source_terms(problem, dual.trial, site, source)
    base, least = lanes.base_load[site], node.least_load[site]
    count = _list_gains(problem, lanes, dual.trial, items, site, unit, np.inf)
    if len(node.barred):
        count = _without_barred(node, lanes, items, count, source)
    if capacity == np.inf:
        capacity = max(base + _load(items, count, False), least) * (1 + 1e-9)
    return best_full_group(items, count, base, rate, least, capacity), count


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
    first, linear, linear_at = dual.source[site], 0.0, -np.inf
    for turn in range(first, first + sources):  # the last best sets a cutoff for the others
        source = turn - sources * (turn >= sources)
        unit, rate, capacity = _source_terms(problem, dual.trial, site, source)
        if node.vetoed[site, source] or max(base, least) > capacity:
            continue
        paid = _base_cost(problem, lanes, dual, site) + unit * base
        limit = min(cutoff, best) - paid
        if turn > first and capacity < np.inf:
            slope = max(dual.slope[site], unit)
            if slope != linear_at:
                linear_at = slope
                linear, _ = _linear_value(problem, lanes, dual.trial, site, slope, unit)
            if linear + _unpaid(base, rate, (max(base, least), capacity), slope - unit) >= limit:
                best = min(best, cutoff)
                continue
        # A site's own least load seldom binds, so the quick search for gains alone goes first.
        value, count, at_a_loss = np.inf, 0, least > 0 and not node.enforced[site]
        if not at_a_loss:
            count = _list_gains(problem, lanes, dual.trial, items, site, unit, 0.0)
            if len(node.barred):
                count = _without_barred(node, lanes, items, count, source)
            value = best_group(items, count, base, rate, capacity, limit)
            at_a_loss = least > base and value < limit and base + _load(items, count, True) < least
        if at_a_loss:
            value, count = _best_with_losses(problem, node, lanes, dual, items, site, source)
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
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, site: int
) -> float:
    """Return a lower bound on V_j in one pass, from what a unit of its capacity was last worth."""
    least_unit, sources = np.inf, len(problem.block.sources.resource)
    for source in range(sources):
        if not node.vetoed[site, source]:
            least_unit = min(least_unit, _source_terms(problem, dual.trial, site, source)[0])
    if least_unit == np.inf:  # every source is vetoed
        return np.inf
    base, slope, best = lanes.base_load[site], max(dual.slope[site], least_unit), np.inf
    if lanes.has_all_lanes[0] or node.enforced[site]:  # a least load can be worth a loss
        slope, least_unit = dual.slope[site], -np.inf
    linear, gaining = _linear_value(problem, lanes, dual.trial, site, slope, least_unit)
    least = max(node.least_load[site], base)
    for source in range(sources):
        if not node.vetoed[site, source]:
            unit, rate, capacity = _source_terms(problem, dual.trial, site, source)
            loads = least, max(min(base + gaining, capacity), least)
            best = min(best, unit * base + _unpaid(base, rate, loads, slope - unit))
    return _base_cost(problem, lanes, dual, site) + linear + best
