"""Keeps the lanes' limit among the open sites, by choosing who takes an exempt lane."""

import numpy as np

from lrp_core.solvers.bound.groups import best_group
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.jit.compiled import inlined, kernel
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import (
    Network,
    assign,
    best_exempt_site,
    best_other_site,
    copy_network,
    is_lane_limit_soft,
    lane_excess,
    lane_use,
    refresh,
    saving,
)

_BAND = 0.2  # customers this much dearer per unit than the cheapest are taken in the same pass


@inlined
def _extra_if_exempt(problem: Problem, net: Network, customer: int) -> tuple[int, float]:
    """Return a customer's best exempt site and what moving there adds, unless it is exempt now."""
    if lane_use(problem, customer, net.assigned[customer]) == 0:
        return UNPLACED, np.inf
    site, cost = best_exempt_site(problem, net, customer, UNPLACED, np.inf)
    return site, np.inf if site == UNPLACED else cost - saving(problem, net, customer)


@inlined
def _per_unit_gained(problem: Problem, net: Network, customer: int) -> float:
    """Return what that move costs for each unit of the excess that it removes."""
    return net.extra[customer] / min(problem.block.demand[customer], lane_excess(problem, net))


@kernel
def meet_lane_limit(problem: Problem, net: Network) -> float:
    """Move customers to exempt lanes until the lanes' limit holds, and return the cost.

    The cheapest for each unit go first. The limit stays passed if nobody else can move.
    """
    cost = refresh(problem, net)
    if lane_excess(problem, net) <= 0 or is_lane_limit_soft(problem, net):
        return cost
    for customer in range(problem.customers):
        net.extra[customer] = _extra_if_exempt(problem, net, customer)[1]
    while lane_excess(problem, net) > 0 and not problem.halt[0]:
        least = np.inf
        for customer in range(problem.customers):
            least = min(least, _per_unit_gained(problem, net, customer))
        if least == np.inf:
            break
        limit = max(least * (1 + _BAND), 0.0)
        for customer in range(problem.customers):
            if lane_excess(problem, net) > 0 and _per_unit_gained(problem, net, customer) <= limit:
                site, net.extra[customer] = _extra_if_exempt(problem, net, customer)
                if _per_unit_gained(problem, net, customer) <= limit:
                    assign(problem, net, customer, site)
                    net.extra[customer] = np.inf
    return refresh(problem, net)


@kernel
def spend_lane_limit(problem: Problem, net: Network, backup: Network, items: Items) -> float:
    """Choose afresh who draws on the lanes' resource, and return the cost.

    The choice is a knapsack whose capacity is the lanes' limit.
    """
    cost = refresh(problem, net)
    count = 0
    room = problem.resources.limit[problem.block.lane_resource]
    copy_network(net, backup)
    for customer in range(problem.customers):
        home, now = net.assigned[customer], saving(problem, net, customer)
        if lane_use(problem, customer, home) > 0:
            gain = now - best_exempt_site(problem, net, customer, home, np.inf)[1]
        else:
            site, elsewhere = best_other_site(problem, net, customer, home, now)
            gain = elsewhere - now if lane_use(problem, customer, site) > 0 else 0.0
        if gain == -np.inf:
            room -= problem.block.demand[customer]
        elif gain < 0:
            items.gain[count], items.size[count] = gain, problem.block.demand[customer]
            items.label[count] = customer
            count += 1
    if room < 0:
        return cost
    best_group(items, count, 0.0, 0.0, room, np.inf)
    for item in range(count):
        customer = items.label[item]
        home = net.assigned[customer]
        if items.taken[item] == problem.block.exempt[customer, home]:
            if items.taken[item]:
                site, _ = best_other_site(problem, net, customer, home, np.inf)
            else:
                site, _ = best_exempt_site(problem, net, customer, home, np.inf)
            if site != UNPLACED:
                assign(problem, net, customer, site)
    changed = meet_lane_limit(problem, net)
    if changed < cost:
        return changed
    copy_network(backup, net)
    return cost
