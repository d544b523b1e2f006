"""Fitting customers into DCs that have almost no room to spare.

Single moves and exchanges rarely hit so narrow a target. Here an overloaded DC and a neighbour pool
their customers, and the first takes the cheapest group that all but fills it. What is too much thus
travels on until it meets the spare room.
"""

import numpy as np

from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.window import best_full_group
from lrp_core.solvers.jit.compiled import as_int, inlined, kernel, random_below
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import Network, assign, refresh

_NEAREST = 0.4  # the chance of taking each next open site as the partner


@inlined
def _overloaded(problem: Problem, net: Network) -> int:
    """Return a random DC that is above its capacity, or UNPLACED if none is."""
    dcs = net.size[0] - 1
    first = random_below(dcs)
    for slot in range(first, first + dcs):
        site = net.opened[slot % dcs]
        if net.load[site] > problem.options.capacity[site]:
            return as_int(site)
    return UNPLACED


@inlined
def _partner(problem: Problem, net: Network, site: int) -> int:
    """Return another DC near one of this DC's customers, or UNPLACED if there is none."""
    customer = random_below(problem.customers)
    for _ in range(problem.customers):
        if net.assigned[customer] != site:
            customer = (customer + 1) % problem.customers
    partner = UNPLACED
    for rank in range(problem.sites + 1):
        other = as_int(problem.block.near[customer, rank])
        if net.is_open[other] and other != site and other != problem.sites:
            partner = other
            if np.random.random() < _NEAREST:
                break
    return partner


@inlined
def _share_again(
    problem: Problem, net: Network, items: Items, site: int, other: int, waste: float
) -> None:
    """Share two DCs' customers afresh, so that the first fits with at most `waste` to spare."""
    count, base = 0, net.load[site]
    for customer in range(problem.customers):
        home = net.assigned[customer]
        gain = problem.block.cost[customer, site] - problem.block.cost[customer, other]
        if home in (site, other) and abs(gain) < np.inf:
            items.gain[count], items.size[count] = gain, problem.block.demand[customer]
            items.label[count], count = customer, count + 1
            base -= problem.block.demand[customer] if home == site else 0.0
    room, load = problem.options.capacity[site], max(base, 0.0)
    least = min(net.load[site] + net.load[other] - problem.options.capacity[other], room - waste)
    best_full_group(items, count, load, 0.0, max(least, 0.0), room)
    for item in range(count):
        load += items.size[item] if items.taken[item] else 0.0
    if least <= load <= room:
        for item in range(count):
            assign(problem, net, items.label[item], site if items.taken[item] else other)


@kernel
def repack(problem: Problem, net: Network, items: Items, seed: int, tries: int) -> None:
    """Pass overloads on from DC to DC, until all fit or the tries are used up."""
    np.random.seed(seed)
    refresh(problem, net)
    spare = 0.0
    for slot in range(net.size[0] - 1):
        spare += problem.options.capacity[net.opened[slot]] - net.load[net.opened[slot]]
    for _ in range(tries if spare >= 0 else 0):
        site = _overloaded(problem, net)
        if site == UNPLACED or problem.halt[0]:
            return
        other = _partner(problem, net, site)
        if other != UNPLACED:
            _share_again(problem, net, items, site, other, spare * np.random.random() ** 3)
