"""The Lagrangian lower bound (Daskin, Coullard and Shen 2002).

Pricing "each customer is assigned once" with multipliers π leaves one problem for each site:

    V_j  = f_j + min Σ_i (c_ij − π_i)·y_i + k_j·sqrt(Σ_i D_i·y_i)
    L(π) = Σ_i π_i + the sum of the P lowest V_j

No multiplier exceeds the cost of dropping its customer, so the dummy DC adds nothing. L(π) is a
lower bound for any π, and `ascent` raises it.

Each resource has one more multiplier. What draws on the resource costs that much more for each
unit, and L loses the multiplier times the limit. That of the lanes' resource is called the toll.
A limit on changes has one too, which each option pays for the changes that it adds.
`standby` has the multipliers for sites that fail.
"""

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import change_index, toll_index
from lrp_core.solvers.bound.selection import choose_best_sites, choose_full_sites
from lrp_core.solvers.bound.standby import count_backups, price_backups
from lrp_core.solvers.jit.compiled import inlined, inner
from lrp_core.solvers.problem import UNPLACED, Problem


@inlined
def _lane_use(problem: Problem, lanes: Shortlist, dual: Dual) -> float:
    """Return what the chosen sites' claims draw on the lanes' resource."""
    used = 0.0
    for site in range(problem.sites):
        if dual.chosen[site]:
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                used += lanes.tolled_demand[lanes.claims[claim]]
    return used


@inlined
def _count_resources(problem: Problem, lanes: Shortlist, dual: Dual) -> float:
    """Set each resource's gradient, and return what the limits are worth at their multipliers."""
    first, sources, worth = problem.customers, problem.block.sources, 0.0
    for site in range(problem.sites if problem.resources.on_sources else 0):
        if dual.chosen[site]:
            load, source = lanes.base_load[site], dual.source[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                load += lanes.demand[lanes.claims[claim]]
            dual.gradient[first + sources.resource[source]] += load * sources.draw[site, source]
    if problem.resources.on_lanes:
        dual.gradient[toll_index(problem)] += _lane_use(problem, lanes, dual)
    for resource in range(len(problem.resources.limit)):
        left = problem.resources.limit[resource] - lanes.base_use[resource]
        if left < np.inf:
            dual.gradient[first + resource] -= left
            worth += dual.trial[first + resource] * left
    if problem.options.limits_changes:
        dual.gradient[change_index(problem)] = -problem.options.most_changes
        for site in range(problem.sites):
            dual.gradient[change_index(problem)] += dual.chosen[site] * problem.options.change[site]
        worth += dual.trial[change_index(problem)] * problem.options.most_changes
    return worth


@inner
def relax(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, slack: float
) -> float:
    """Return L at `dual.trial`, and leave its relaxed solution and gradient in `dual`.

    The values of the sites are exact for those within `slack` of being chosen.
    """
    total = 0.0
    if problem.failing:
        price_backups(problem, node, lanes, dual.trial)
    if problem.capacitated:
        total = choose_full_sites(problem, node, lanes, dual, items, slack > 0)
        if abs(total) == np.inf:
            return total
    else:
        choose_best_sites(problem, node, lanes, dual, items, slack)
    bound = 0.0
    for customer in range(problem.customers):
        bound += dual.trial[customer]
        dual.gradient[customer] = 1.0 if node.pinned[customer] == UNPLACED else 0.0
    rounding = 1e-13 * abs(bound)
    bound += total + problem.options.fixed[problem.sites]
    for site in range(problem.sites):
        if dual.chosen[site]:
            bound += 0.0 if problem.capacitated else dual.value[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                dual.gradient[lanes.customer[lanes.claims[claim]]] -= 1.0
    for at in range(problem.customers, len(dual.gradient)):
        dual.gradient[at] = 0.0
    worth = _count_resources(problem, lanes, dual)
    bound, rounding = bound - worth, rounding + 1e-13 * abs(worth)
    if problem.failing:
        count_backups(problem, lanes, dual)
    return -np.inf if problem.halt[0] else bound - rounding
