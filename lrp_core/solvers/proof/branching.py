"""What the search tree reads from a relaxed solution: a design, fixed sites, and where to split."""

import numpy as np

from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist, is_allowed
from lrp_core.solvers.bound.selection import least_total
from lrp_core.solvers.jit.compiled import as_int, kernel
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import Network

NOBODY = -1
_UNDECIDED = 0.05  # a share this far from 0 and 1 is worth branching on


@kernel
def read_design(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, net: Network
) -> None:
    """Open the chosen sites; each customer goes to its cheapest claimant, or stays unplaced."""
    for customer in range(problem.customers):
        net.assigned[customer] = node.pinned[customer]
    for site in range(problem.sites):
        net.is_open[site] = dual.chosen[site]
        if not dual.chosen[site]:
            continue
        net.source[site] = dual.source[site]
        for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
            customer = lanes.customer[lanes.claims[claim]]
            rival, cost = net.assigned[customer], problem.block.cost
            if rival == UNPLACED or cost[customer, site] < cost[customer, rival]:
                net.assigned[customer] = site


@kernel
def enforce_least_loads(problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual) -> bool:
    """Enforce the least load of each chosen site that is below it; return whether any is new."""
    found = False
    for site in range(problem.sites):
        if dual.chosen[site] and not node.enforced[site]:
            load = lanes.base_load[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                load += lanes.demand[lanes.claims[claim]]
            node.enforced[site] = load < problem.options.least[site]
            found |= node.enforced[site]
    return found


@kernel
def fix_sites(problem: Problem, node: Restrictions, dual: Dual, slack: float) -> None:
    """Fix each site whose other state would raise the bound by the slack or more."""
    last_in, first_out, count = -np.inf, np.inf, 0
    for site in range(problem.sites):
        count += dual.chosen[site]
        if node.status[site] == FREE and dual.chosen[site]:
            last_in = max(last_in, dual.value[site])
        elif node.status[site] == FREE:
            first_out = min(first_out, dual.value[site])
    if count < node.dc_range[1]:  # one more may open without another closing
        last_in = max(last_in, 0.0)
    if count > node.dc_range[0]:
        first_out = min(first_out, 0.0)
    for site in range(problem.sites):
        if node.status[site] != FREE:
            continue
        if dual.chosen[site]:
            if dual.value[site] + slack <= first_out:
                node.status[site] = FORCED_OPEN
        elif dual.value[site] >= last_in + slack:
            node.status[site] = FORCED_CLOSED


@kernel
def fix_full_sites(
    problem: Problem, node: Restrictions, dual: Dual, items: Items, slack: float
) -> None:
    """Fix sites as `fix_sites` does, but with capacities: choose again with each one flipped."""
    limit, lowest = least_total(problem, node, dual, items) + slack, 0.0
    for site in range(problem.sites):
        dual.solved[site], lowest = dual.chosen[site], min(lowest, dual.value[site])
    for site in range(problem.sites):
        likely = dual.solved[site] or dual.value[site] - lowest >= slack
        if node.status[site] == FREE and likely and not problem.halt[0]:
            state = FORCED_OPEN if dual.solved[site] else FORCED_CLOSED
            node.status[site] = -state
            ruled_out = (
                dual.value[site] == np.inf or least_total(problem, node, dual, items) >= limit
            )
            node.status[site] = state if ruled_out else FREE
    for site in range(problem.sites):
        dual.chosen[site] = dual.solved[site]


@kernel
def choose_lane(
    problem: Problem, node: Restrictions, lanes: Shortlist, any_lane: bool
) -> tuple[int, int]:
    """Return the site and customer of the lane that is most in doubt, or of any undecided one."""
    split, best = (NOBODY, NOBODY), 0.0
    for site in range(problem.sites):
        for lane in range(lanes.start[site], lanes.start[site + 1]):
            doubt = min(lanes.share[lane], 1 - lanes.share[lane])
            customer = as_int(lanes.customer[lane])
            worthwhile = node.status[site] != FORCED_CLOSED and doubt >= _UNDECIDED
            if worthwhile and doubt * problem.block.demand[customer] > best:
                split, best = (site, customer), doubt * problem.block.demand[customer]
    if not any_lane:
        return split
    for customer in range(problem.customers):
        for rank in range(problem.sites + 1 if node.pinned[customer] == UNPLACED else 0):
            site = as_int(problem.block.near[customer, rank])
            # Both a limit on lanes and a least load can need a lane that is dearer than dropping.
            if site == problem.sites and (problem.resources.on_lanes or problem.options.has_least):
                continue
            if site == problem.sites or problem.block.cost[customer, site] == np.inf:
                break
            if is_allowed(problem, node, lanes, customer, site):
                return site, customer
    return NOBODY, NOBODY
