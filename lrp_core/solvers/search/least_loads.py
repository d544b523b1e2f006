"""Brings each DC up to its least load, with the customers who add least for each unit."""

import numpy as np

from lrp_core.solvers.jit.compiled import inlined, kernel
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import (
    Network,
    assign,
    joining_cost,
    refresh,
    saving,
    shortfall,
)


@inlined
def _cheapest_filler(problem: Problem, net: Network, site: int) -> int:
    """Return the customer to move to a short DC, or UNPLACED if its own DC can spare none."""
    best, least, missing = UNPLACED, np.inf, shortfall(problem, net, site)
    net.effort[0] += problem.customers
    for customer in range(problem.customers):
        home, demand = net.assigned[customer], problem.block.demand[customer]
        if home == site or not demand or 0 < problem.options.least[home] > net.load[home] - demand:
            continue
        added = problem.block.cost[customer, site] + joining_cost(problem, net, customer, site)
        added = (added - saving(problem, net, customer)) / min(demand, missing)
        if added < least:
            best, least = customer, added
    return best


@kernel
def meet_least_loads(problem: Problem, net: Network) -> None:
    """Move customers to the DCs that may not stay below their least load, as far as they can."""
    refresh(problem, net)
    net.heeds_least[0] = False
    for slot in range(net.size[0] - 1):
        site = net.opened[slot]
        while net.penalty[site] == np.inf and shortfall(problem, net, site) > 0:
            customer = _cheapest_filler(problem, net, site)
            if customer == UNPLACED or problem.halt[0]:
                break
            assign(problem, net, customer, site)
    net.heeds_least[0] = True
