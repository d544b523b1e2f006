"""The few lanes that the bound has to look at, listed by site.

A customer interests a site only if the lane costs less than the customer's multiplier. So each
customer's cheapest lanes are listed up to a margin above its multiplier, and the multiplier is then
held below the first lane left out. The bound is exact on the short list.
"""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.solvers.bound.multipliers import ceilings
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

_MARGIN = 0.15  # of the distance from the cheapest lane to the multiplier
_SPARE_LANES = 2


@dataclass(frozen=True, eq=False)
class Restrictions(Struct):
    """The decisions that define a node of the search tree."""

    status: Codes
    pinned: Ints  # the site that a customer must use, or UNPLACED
    banned: FlagMatrix
    dc_range: Ints  # the fewest and the most DCs
    quotas: IntMatrix  # rows of: a region's first and last place, its fewest and most DCs
    place: Ints  # of each site, in an order in which every region is one stretch
    least_load: Floats  # of each site, if it opens; 0 where that is too little to matter
    vetoed: FlagMatrix  # the suppliers that each site may not use


@dataclass(frozen=True, eq=False)
class Shortlist(Struct):
    start: Ints  # site j's lanes are start[j] to start[j + 1]
    customer: Positions
    cost: Floats
    share: Floats  # how much of the time the relaxed solutions used each lane
    claims: Ints  # the lanes in use, listed from start[j] on
    claim_count: Ints
    base_cost: Floats  # fixed cost, and the lanes of pinned customers
    base_load: Floats
    floor: Floats  # limits on each multiplier
    ceiling: Floats
    base_use: Floats  # what the pinned lanes themselves draw on each resource
    whole: Flags  # one flag: every lane is listed, since a least load can need those at a loss
    reach: Ints  # how far down `near` each customer's lanes go


def new_shortlist(problem: Problem) -> Shortlist:
    sites, customers, ceiling = problem.sites, problem.customers, ceilings(problem)
    return Shortlist(
        start=np.zeros(sites + 1, dtype=np.int32),
        claim_count=np.zeros(sites, dtype=np.int32),
        base_cost=np.zeros(sites),
        base_load=np.zeros(sites),
        floor=np.zeros(len(ceiling)),
        ceiling=ceiling,
        base_use=np.zeros(len(problem.resources.limit)),
        whole=np.zeros(1, dtype=bool),
        reach=np.zeros(customers, dtype=np.int32),
        **_room(min(customers * sites, 100_000)),
    )


def relist(problem: Problem, node: Restrictions, price: Floats, lanes: Shortlist) -> Shortlist:
    """List the lanes for these multipliers, in larger arrays if need be."""
    needed = _count_lanes(problem, node, price, lanes)
    if needed > len(lanes.cost):
        lanes = replace(lanes, **_room(min(int(1.3 * needed), problem.customers * problem.sites)))
    _fill_lanes(problem, node, lanes)
    return lanes


def _room(lanes: int) -> dict[str, Array]:
    kinds = {"customer": "uint32", "cost": "float64", "share": "float64", "claims": "int32"}
    return {field: np.empty(lanes, dtype=kind) for field, kind in kinds.items()}


@inlined
def is_allowed(
    problem: Problem, node: Restrictions, lanes: Shortlist, customer: int, site: int
) -> bool:
    return (
        node.status[site] != FORCED_CLOSED
        and not node.banned[customer, site]
        and lanes.base_load[site] + problem.block.demand[customer] <= problem.options.capacity[site]
    )


@kernel
def _count_lanes(problem: Problem, node: Restrictions, price: Floats, lanes: Shortlist) -> int:
    for site in range(problem.sites):
        lanes.base_cost[site], lanes.base_load[site] = problem.options.fixed[site], 0.0
        lanes.claim_count[site] = 0
    lanes.base_use[problem.block.lane_resource], lanes.whole[0] = 0.0, False
    for site in range(problem.sites):
        lanes.whole[0] |= node.least_load[site] > 0
    for customer in range(problem.customers):
        site = node.pinned[customer]
        if site != UNPLACED:
            lanes.base_cost[site] += problem.block.cost[customer, site]
            lanes.base_load[site] += problem.block.demand[customer]
            if problem.resources.on_lanes and not problem.block.exempt[customer, site]:
                lanes.base_use[problem.block.lane_resource] += problem.block.demand[customer]
    for customer in range(problem.customers):
        floor = ceiling = 0.0
        rank = 0
        if node.pinned[customer] == UNPLACED and not problem.halt[0]:
            floor, spare = np.inf, problem.sites if lanes.whole[0] else _SPARE_LANES
            for rank in range(problem.sites + 1):
                site = problem.block.near[customer, rank]
                if site != problem.sites and not is_allowed(problem, node, lanes, customer, site):
                    continue
                ceiling = problem.block.cost[customer, site]
                floor = min(floor, ceiling)
                if site == problem.sites and problem.resources.on_lanes:
                    continue  # it can pay to serve at a loss
                spare -= ceiling > price[customer] + _MARGIN * (price[customer] - floor)
                if site == problem.sites or spare < 0 or ceiling == np.inf:
                    break
                lanes.claim_count[site] += 1
            else:
                ceiling, rank = np.inf, problem.sites + 1
            floor = -np.inf if lanes.whole[0] else floor
        lanes.floor[customer], lanes.ceiling[customer], lanes.reach[customer] = floor, ceiling, rank
    for site in range(problem.sites):
        lanes.start[site + 1] = lanes.start[site] + lanes.claim_count[site]
        lanes.claim_count[site] = 0
    return lanes.start[problem.sites]


@kernel
def _fill_lanes(problem: Problem, node: Restrictions, lanes: Shortlist) -> None:
    for customer in range(problem.customers):
        if problem.halt[0]:
            return
        for rank in range(lanes.reach[customer]):
            site = problem.block.near[customer, rank]
            if site != problem.sites and is_allowed(problem, node, lanes, customer, site):
                lane = lanes.start[site] + lanes.claim_count[site]
                lanes.claim_count[site] += 1
                lanes.customer[lane], lanes.cost[lane] = (
                    customer,
                    problem.block.cost[customer, site],
                )
                lanes.share[lane] = 0.0
