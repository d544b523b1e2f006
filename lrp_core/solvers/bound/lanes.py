"""The few lanes that the bound has to look at, listed by site.

A customer interests a site only if the lane costs less than the customer's multiplier. So each
customer's cheapest lanes are listed up to some headroom above its multiplier, which is then
held below the first lane left out. The bound is exact on the short list.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.solvers.bound.multipliers import ceilings, toll_index
from lrp_core.solvers.jit.compiled import (
    Codes,
    FlagMatrix,
    Flags,
    Floats,
    IntMatrix,
    Ints,
    Positions,
    inlined,
    kernel,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem

_SPARE_LANES = 2  # listed beyond the headroom, so that a multiplier has room to rise


@dataclass(frozen=True, eq=False, kw_only=True)
class Restrictions(Struct):
    """The decisions that define a node of the search tree."""

    status: Codes
    pinned: Ints  # the site that a customer must use, or UNPLACED
    banned: FlagMatrix
    dc_range: Ints  # the fewest and the most DCs
    quotas: IntMatrix  # rows of: a region's first and last place, its fewest and most DCs
    place: Ints  # of each site, in an order in which every region is one stretch
    least_load: Floats  # of each site, if it opens; 0 where that is too little to matter
    enforced: Flags  # the sites whose own least load is enforced, for which all lanes are listed
    required: Flags  # as in Options
    barred: FlagMatrix  # the sources that each customer may not get its goods from
    vetoed: FlagMatrix  # the sources that each site may not use


@dataclass(frozen=True, eq=False, kw_only=True)
class Shortlist(Struct):
    """The listed lanes by site, and the limits on the multipliers that keep the bound exact."""

    headroom: float  # for a multiplier to rise, as a share of its height over the cheapest lane
    start: Ints  # site j's lanes are start[j] to start[j + 1]
    customer: Positions
    cost: Floats
    # Copies by lane of what the problem has by customer, which would be slow to read by site.
    demand: Floats
    tolled_demand: Floats  # empty unless lanes draw on a resource
    own_cost: Floats  # these two are empty unless sites fail
    carry: Floats
    share: Floats  # how much of the time the relaxed solutions used each lane
    claims: Ints  # the lanes in use, listed from start[j] on
    claim_count: Ints
    base_cost: Floats  # fixed cost, and the lanes of pinned customers
    base_load: Floats
    floor: Floats  # limits on each multiplier
    ceiling: Floats
    tolled_ceiling: Floats  # a customer's other ceiling, to which the toll on its demand is added
    base_use: Floats  # what the pinned lanes themselves draw on each resource
    has_all_lanes: Flags  # one flag; an implied least load can need even the lanes at a loss
    has_enforced: Flags  # one flag: some site is `enforced`
    reach: Ints  # how far down `near` each customer's lanes go
    tolled_reach: Ints  # the same for those that pay the toll


def new_shortlist(problem: Problem, headroom: float) -> Shortlist:
    """Return an empty list, which `relist` fills."""
    sites, customers, ceiling = problem.sites, problem.customers, ceilings(problem)
    return Shortlist(
        headroom=headroom,
        start=np.zeros(sites + 1, dtype=np.int32),
        claim_count=np.zeros(sites, dtype=np.int32),
        base_cost=np.zeros(sites),
        base_load=np.zeros(sites),
        floor=np.zeros(len(ceiling)),
        ceiling=ceiling,
        base_use=np.zeros(len(problem.resources.limit)),
        has_all_lanes=np.zeros(1, dtype=bool),
        has_enforced=np.zeros(1, dtype=bool),
        tolled_ceiling=np.zeros(customers),
        tolled_reach=np.zeros(customers, dtype=np.int32),
        reach=np.zeros(customers, dtype=np.int32),
        **_room(problem, min(customers * sites, 100_000)),
    )


def relist(
    problem: Problem, node: Restrictions, multipliers: Floats, lanes: Shortlist
) -> Shortlist:
    """List the lanes for these multipliers, in larger arrays if need be."""
    needed = _count_lanes(problem, node, multipliers, lanes)
    if needed > len(lanes.cost):
        lanes = replace(
            lanes, **_room(problem, min(int(1.3 * needed), problem.customers * problem.sites))
        )
    _fill_lanes(problem, node, lanes)
    return lanes


def _room(problem: Problem, lanes: int) -> dict[str, Any]:
    """Return the arrays that have a place for each listed lane."""
    return {
        "customer": np.empty(lanes, dtype=np.uint32),
        "cost": np.empty(lanes),
        "demand": np.empty(lanes),
        "tolled_demand": np.empty(lanes if problem.resources.on_lanes else 0),
        "own_cost": np.empty(lanes if problem.failing else 0),
        "carry": np.empty(lanes if problem.failing else 0),
        "share": np.empty(lanes),
        "claims": np.empty(lanes, dtype=np.int32),
    }


@inlined
def is_allowed(
    problem: Problem, node: Restrictions, lanes: Shortlist, customer: int, site: int
) -> bool:
    """Return whether a node lets a customer use a site, beside those who are pinned there."""
    return (
        node.status[site] != FORCED_CLOSED
        and not node.banned[customer, site]
        and lanes.base_load[site] + problem.block.demand[customer] <= problem.options.capacity[site]
    )


@inlined
def _can_fill(
    problem: Problem, node: Restrictions, lanes: Shortlist, customer: int, site: int
) -> bool:
    """Return whether a customer is still free to use a site, at whatever cost."""
    free = node.pinned[customer] == UNPLACED and problem.block.cost[customer, site] < np.inf
    return free and is_allowed(problem, node, lanes, customer, site)


@inlined
def _is_tolled(problem: Problem, customer: int, site: int) -> bool:
    """Return whether a lane draws on the lanes' resource."""
    return problem.resources.on_lanes and not problem.block.exempt[customer, site]


@inlined
def _add_pinned(problem: Problem, node: Restrictions, lanes: Shortlist) -> None:
    """Set what each site and resource has before any free customer."""
    block = problem.block
    lanes.base_use[block.lane_resource] = 0.0
    for site in range(problem.sites):
        lanes.base_cost[site], lanes.base_load[site] = problem.options.fixed[site], 0.0
    for customer in range(problem.customers):
        site = node.pinned[customer]
        if site != UNPLACED:
            lanes.base_cost[site] += block.cost[customer, site]
            lanes.base_load[site] += block.demand[customer]
            if _is_tolled(problem, customer, site):
                lanes.base_use[block.lane_resource] += block.demand[customer]


@inlined
def _count_lanes_of(
    problem: Problem, node: Restrictions, multipliers: Floats, lanes: Shortlist, customer: int
) -> None:
    """Count a customer's lanes at their sites, and set the limits of its multiplier."""
    block, own, end = problem.block, multipliers[customer], problem.sites + 1
    toll = multipliers[toll_index(problem)] * block.demand[customer]
    floor = ceiling = tolled_ceiling = np.inf
    reach = tolled_reach = end
    spare = tolled_spare = end if lanes.has_all_lanes[0] else _SPARE_LANES
    for rank in range(end):
        site = block.near[customer, rank]
        if site != problem.sites and not is_allowed(problem, node, lanes, customer, site):
            continue
        cost = block.cost[customer, site]
        floor, last = min(floor, cost), site == problem.sites or cost == np.inf
        wanted = own + lanes.headroom * (own - floor)
        if not _is_tolled(problem, customer, site):
            spare -= cost > wanted
            if last or spare < 0:
                ceiling, reach = cost, rank
                break
        elif rank > tolled_reach:
            # An exempt lane may still come, but not one that could matter soon.
            if cost > 3 * own - 2 * floor and not lanes.has_all_lanes[0]:
                ceiling, reach = cost, rank
                break
            continue
        else:
            tolled_spare -= cost + toll > wanted
            if last or tolled_spare < 0:
                tolled_ceiling, tolled_reach = cost, rank
                continue
        lanes.claim_count[site] += not node.enforced[site]
    lanes.floor[customer] = -np.inf if lanes.has_all_lanes[0] or lanes.has_enforced[0] else floor
    lanes.ceiling[customer], lanes.tolled_ceiling[customer] = ceiling, tolled_ceiling
    lanes.reach[customer], lanes.tolled_reach[customer] = reach, tolled_reach


@kernel
def _count_lanes(
    problem: Problem, node: Restrictions, multipliers: Floats, lanes: Shortlist
) -> int:
    """Decide which lanes to list, and return how many they are."""
    _add_pinned(problem, node, lanes)
    lanes.has_all_lanes[0] = lanes.has_enforced[0] = False
    for site in range(problem.sites):
        lanes.claim_count[site] = 0
        lanes.has_all_lanes[0] |= node.least_load[site] > 0 and not node.enforced[site]
        lanes.has_enforced[0] |= node.enforced[site]
    for customer in range(problem.customers):
        if node.pinned[customer] == UNPLACED and not problem.halt[0]:
            _count_lanes_of(problem, node, multipliers, lanes, customer)
        else:
            lanes.floor[customer] = lanes.ceiling[customer] = lanes.tolled_ceiling[customer] = 0.0
            lanes.reach[customer] = 0
    for site in range(problem.sites):
        for customer in range(problem.customers if node.enforced[site] else 0):
            lanes.claim_count[site] += _can_fill(problem, node, lanes, customer, site)
        lanes.start[site + 1] = lanes.start[site] + lanes.claim_count[site]
        lanes.claim_count[site] = 0
    return lanes.start[problem.sites]


@inlined
def _add_lane(problem: Problem, lanes: Shortlist, customer: int, site: int) -> None:
    """Write one lane after those that its site has so far."""
    lane = lanes.start[site] + lanes.claim_count[site]
    lanes.claim_count[site] += 1
    lanes.customer[lane] = customer
    lanes.cost[lane] = problem.block.cost[customer, site]
    lanes.demand[lane], lanes.share[lane] = problem.block.demand[customer], 0.0
    if problem.resources.on_lanes:
        lanes.tolled_demand[lane] = lanes.demand[lane] * _is_tolled(problem, customer, site)
    if problem.failing:
        lanes.own_cost[lane] = lanes.cost[lane]
        lanes.carry[lane] = problem.outages.carry[customer, site]


@kernel
def _fill_lanes(problem: Problem, node: Restrictions, lanes: Shortlist) -> None:
    """Write the lanes that `_count_lanes` decided on into the list."""
    for customer in range(problem.customers):
        if problem.halt[0]:
            return
        for rank in range(lanes.reach[customer]):
            site = problem.block.near[customer, rank]
            if rank >= lanes.tolled_reach[customer] and _is_tolled(problem, customer, site):
                continue
            if site == problem.sites or node.enforced[site]:
                continue
            if is_allowed(problem, node, lanes, customer, site):
                _add_lane(problem, lanes, customer, site)
    for site in range(problem.sites):
        for customer in range(problem.customers if node.enforced[site] else 0):
            if _can_fill(problem, node, lanes, customer, site):
                _add_lane(problem, lanes, customer, site)
