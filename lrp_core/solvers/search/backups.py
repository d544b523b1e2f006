"""What each lane costs where DCs fail, given the sites that are open."""

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, kernel
from lrp_core.solvers.problem import Problem


@kernel
def reprice(problem: Problem, is_open: Flags) -> bool:
    """Write the costs into an `own_copy` of the problem; return whether they had to change."""
    outages, cost, same = problem.outages, problem.block.cost, True
    for site in range(problem.sites + 1):
        same &= outages.priced[site] == is_open[site]
        outages.priced[site] = is_open[site]
    for customer in range(0 if same else problem.customers):
        # Backwards: what the chain costs from the next open site on, kept in the lane's place.
        onward = outages.carry[customer, problem.sites]
        for rank in range(problem.sites - 1, -1, -1):
            site = outages.order[customer, rank]
            if is_open[site] and outages.carry[customer, site] < np.inf:
                cost[customer, site], down = onward, outages.down[site]
                onward = (1 - down) * outages.carry[customer, site] + down * onward
        paid, chance = 0.0, 1.0
        for rank in range(problem.sites):
            site = outages.order[customer, rank]
            backup, down = onward, outages.down[site]
            if is_open[site] and outages.carry[customer, site] < np.inf:
                backup = paid + chance * cost[customer, site]
                paid = paid + chance * (1 - down) * outages.carry[customer, site]
                chance = chance * down
            cost[customer, site] = outages.base[customer, site] + down * backup
    return not same
