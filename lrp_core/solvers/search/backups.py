"""What each lane costs where DCs fail, given the sites that are open."""

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, inlined, kernel
from lrp_core.solvers.problem import Problem


@inlined
def _list_backups(problem: Problem, customer: int, is_open: Flags) -> int:
    """List in `chain` the open sites that can back a customer up, and return how many they are."""
    outages, count = problem.outages, 0
    for rank in range(problem.sites):
        site = outages.chain[count] = outages.order[customer, rank]
        count += is_open[site]
    while count and outages.carry[customer, outages.chain[count - 1]] == np.inf:
        count -= 1
    return count


@kernel
def reprice(problem: Problem, is_open: Flags) -> bool:
    """Write the costs into an `own_copy` of the problem; return whether they had to change."""
    outages, cost, same = problem.outages, problem.block.cost, True
    for site in range(problem.sites + 1):
        same &= outages.priced[site] == is_open[site]
        outages.priced[site] = is_open[site]
    for customer in range(0 if same else problem.customers):
        count = _list_backups(problem, customer, is_open)
        # Backwards: what the chain costs from each backup on.
        outages.onward[count] = outages.carry[customer, problem.sites]
        for at in range(count - 1, -1, -1):
            site = outages.chain[at]
            carried = (1 - outages.down[site]) * outages.carry[customer, site]
            outages.onward[at] = carried + outages.down[site] * outages.onward[at + 1]
        whole_chain = outages.onward[0]
        for site in range(problem.sites):
            cost[customer, site] = outages.base[customer, site] + outages.down[site] * whole_chain
        paid, chance = 0.0, 1.0
        for at in range(count):  # these are not their own backup
            site = outages.chain[at]
            backup, down = paid + chance * outages.onward[at + 1], outages.down[site]
            cost[customer, site] = outages.base[customer, site] + down * backup
            paid = paid + chance * (1 - down) * outages.carry[customer, site]
            chance = chance * down
    return not same
