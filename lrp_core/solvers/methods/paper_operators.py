"""The operators of Aryanezhad, Jalali Naini and Jabbarzadeh (2011).

A chromosome is a `Network`: an open flag for each site, and for each customer its DC or the dummy.
"""

import numpy as np

from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.jit.compiled import Ints, inlined, inner, kernel, random_below
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.lane_limit import meet_lane_limit
from lrp_core.solvers.search.least_loads import meet_least_loads
from lrp_core.solvers.search.network import (
    Network,
    assign,
    is_overloaded,
    overdraft_added,
    refresh,
    unassign,
)
from lrp_core.solvers.search.option_rules import NO_SITE, add_room, keep_rules, open_sibling
from lrp_core.solvers.search.sources import spread_sources

_RESIZING = 0.3  # the chance that a move tries another size of the DC that it would close


@kernel
def reseed(seed: int) -> None:
    """Seed the generator that this thread's kernels use."""
    np.random.seed(seed)


@inner
def random_site(problem: Problem, net: Network, is_open: bool) -> int:
    """Return a random free site that is open, or closed, as asked; UNPLACED if there is none."""
    count = 0
    for site in range(problem.sites):
        count += problem.options.status[site] == FREE and net.is_open[site] == is_open
    count = random_below(count)
    for site in range(problem.sites):
        count -= problem.options.status[site] == FREE and net.is_open[site] == is_open
        if count < 0:
            return site
    return UNPLACED


@inner
def as_resizing(problem: Problem, net: Network, closing: int, opening: int) -> tuple[int, int]:
    """Return a move, which at times becomes a change of size, and always at an open site."""
    if not problem.options.has_siblings:
        return closing, opening
    if closing != NO_SITE and np.random.random() < _RESIZING:
        first = problem.options.first[closing]
        other = first + random_below(problem.options.end[closing] - first)
        opening = other if other != closing and problem.options.status[other] == FREE else opening
    sibling = NO_SITE if opening == NO_SITE else open_sibling(problem, net.is_open, opening)
    return closing if sibling == NO_SITE else sibling, opening


@inlined
def _fits(problem: Problem, net: Network, customer: int, site: int) -> bool:
    """Return whether a customer may use a site, and the site and its source have room for it."""
    room = net.load[site] + problem.block.demand[customer] <= problem.options.capacity[site]
    room = room and not (
        problem.resources.on_sources and overdraft_added(problem, net, customer, site)
    )
    return room and problem.block.cost[customer, site] < problem.ceiling


@kernel
def repair(problem: Problem, net: Network) -> float:
    """Make the count of DCs right, and rehouse customers that break a rule; return the cost.

    They go to a random open DC with room, and are dropped if there is none. Then the least loads
    and the lanes' limit are met.
    """
    if problem.options.restricted:
        for site in range(problem.sites):
            net.load[site] = np.random.random()  # as room for the wishes, until `refresh`
        keep_rules(problem, net.is_open, net.assigned, net.load)
        add_room(problem, net.is_open, net.assigned, net.load, problem.needed)
    count = 0
    for site in range(problem.sites):
        net.is_open[site] |= problem.options.status[site] == FORCED_OPEN
        count += net.is_open[site]
    surplus = count - min(max(count, problem.fewest), problem.most)
    for _ in range(abs(surplus)):
        net.is_open[random_site(problem, net, surplus > 0)] = surplus < 0
    if problem.sourced:
        spread_sources(problem, net)
    refresh(problem, net)

    # A random start, so that a full DC does not always lose the same customers.
    first = random_below(problem.customers)
    for turn in range(first - problem.customers, first):
        customer = turn + problem.customers * (turn < 0)
        site = net.assigned[customer]
        if site != UNPLACED and (
            is_overloaded(problem, net, site)
            or problem.block.cost[customer, site] > problem.ceiling
        ):
            unassign(problem, net, customer)
    dcs = net.size[0] - 1
    for customer in range(problem.customers):
        if net.assigned[customer] == UNPLACED:
            home, start = problem.sites, random_below(dcs)
            for slot in range(start, start + dcs):
                if _fits(problem, net, customer, net.opened[slot % dcs]):
                    home = net.opened[slot % dcs]
                    break
            assign(problem, net, customer, home)
    if problem.options.has_least:
        meet_least_loads(problem, net)
    return meet_lane_limit(problem, net)


@kernel
def scatter(problem: Problem, net: Network) -> None:
    """Give each customer a random open DC, the dummy among them."""
    refresh(problem, net)
    for customer in range(problem.customers):
        net.assigned[customer] = net.opened[random_below(net.size[0])]


@kernel
def crossover(problem: Problem, mother: Ints, father: Ints, child: Network) -> None:
    """Give each customer the DC of either parent, and open the sites in use."""
    for site in range(problem.sites):
        child.is_open[site] = False
    coins = 0
    for customer in range(problem.customers):
        coins = random_below(1 << 32) if customer % 32 == 0 else coins >> 1
        site = mother[customer] if coins & 1 else father[customer]
        child.assigned[customer], child.is_open[site] = site, True


@kernel
def exchange_dcs(problem: Problem, net: Network) -> None:
    """Mutate a design by letting two open DCs exchange all their customers."""
    refresh(problem, net)
    dcs = net.size[0] - 1
    if dcs < 2:
        return
    slot = random_below(dcs)
    one, other = net.opened[slot], net.opened[(slot + 1 + random_below(dcs - 1)) % dcs]
    for customer in range(problem.customers):
        site = net.assigned[customer]
        net.assigned[customer] = other if site == one else one if site == other else site


@kernel
def move_dc(problem: Problem, net: Network) -> None:
    """Mutate a design by moving an open DC to a closed site, with its customers."""
    old, new = random_site(problem, net, True), random_site(problem, net, False)
    old, new = as_resizing(problem, net, old, new)
    if old == UNPLACED or new == UNPLACED:
        return
    net.is_open[old], net.is_open[new] = False, True
    for customer in range(problem.customers):
        if net.assigned[customer] == old:
            net.assigned[customer] = new
