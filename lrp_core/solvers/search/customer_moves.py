"""Local search among the open sites: move, exchange and regroup customers."""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.bound.groups import best_group
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.jit.compiled import Floats, Ints, as_int, inlined, inner, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.lane_limit import meet_lane_limit
from lrp_core.solvers.search.least_loads import meet_least_loads
from lrp_core.solvers.search.network import (
    Network,
    assign,
    best_exempt_site,
    best_other_site,
    copy_network,
    excess,
    is_lane_limit_soft,
    lane_limit_allows,
    lane_use_change,
    load_change,
    load_cost,
    overdraft_change,
    refresh,
    saving,
    shortfall,
    source_resource,
    source_use,
    unassign,
)
from lrp_core.solvers.search.sources import improve_sources

NOISE = 1e-11  # relative; smaller gains are rounding
_ROUNDS, _RISE, _FALL = 12, 1.5, 0.3  # of `oscillate`, and the factors on its penalties
MANY_CUSTOMERS = 50  # for each DC; then prices do better than exchanges
_MOST_PASSES = 50  # a guard against a long tail of tiny gains
_MOST_PARTNERS = 60  # per customer and site, which keeps exchanges linear in the customers


@dataclass(frozen=True, eq=False)
class SiteCustomers(Struct):
    """Each site's customers as a linked list, and each customer's best other site."""

    first: Ints
    following: Ints
    fallback: Ints
    fallback_cost: Floats


def new_site_customers(problem: Problem) -> SiteCustomers:
    following, fallback = np.zeros((2, problem.customers), dtype=np.int32)
    first = np.zeros(problem.sites + 1, dtype=np.int32)
    return SiteCustomers(first, following, fallback, np.zeros(problem.customers))


@inner
def list_customers(problem: Problem, net: Network, lists: SiteCustomers) -> None:
    """List each site's customers, and find each customer's best other site."""
    for site in range(problem.sites + 1):
        lists.first[site] = UNPLACED
    for customer in range(problem.customers):
        site = net.assigned[customer]
        lists.following[customer], lists.first[site] = lists.first[site], customer
        other, cost = best_other_site(problem, net, customer, site, np.inf)
        lists.fallback[customer], lists.fallback_cost[customer] = other, cost


@inner
def move_customers(problem: Problem, net: Network, noise: float, limited: bool) -> bool:
    """Move each customer to its best site, and return whether any moved.

    If `limited`, no move may pass the lanes' limit.
    """
    improved = False
    for customer in range(problem.customers):
        limit, home = saving(problem, net, customer) - noise, net.assigned[customer]
        site, _ = best_other_site(problem, net, customer, home, limit)
        if limited and not lane_limit_allows(
            problem, net, lane_use_change(problem, net, customer, site)
        ):
            site, _ = best_exempt_site(problem, net, customer, home, limit)
        if site != UNPLACED:
            assign(problem, net, customer, site)
            improved = True
    return improved


@inner
def _overdraft_of_pair(
    problem: Problem, net: Network, one: tuple[int, int], other: tuple[int, int]
) -> float:
    """Return what two moves, each a customer and a site, add to the sources' surcharges."""
    total = 0.0
    for resource in problem.block.sources.resource:
        change = 0.0
        for customer, site in (one, other):
            home = net.assigned[customer]
            if source_resource(problem, net, site) == resource:
                change += source_use(problem, net, customer, site)
            if source_resource(problem, net, home) == resource:
                change -= source_use(problem, net, customer, home)
        if change:
            total += overdraft_change(problem, net, resource, change)
    return total


@inlined
def _push_in(
    problem: Problem, net: Network, lists: SiteCustomers, customer: int, site: int, noise: float
) -> bool:
    """Move a customer in, while one of the site's own takes its place or falls back elsewhere."""
    home, demand = net.assigned[customer], problem.block.demand[customer]
    moving = problem.block.cost[customer, site] - problem.block.cost[customer, home]
    relief = load_change(problem, net, home, -demand)
    # No partner can relieve the site by more than the whole of its load cost.
    best_case = moving + min(relief, 0.0) - load_cost(problem, net, site, net.load[site]) + noise
    partner = lists.first[site]
    for _ in range(_MOST_PARTNERS):
        if partner == UNPLACED:
            break
        net.effort[0] += 2
        other, weight = lists.fallback[partner], problem.block.demand[partner]
        stay = problem.block.cost[partner, site]
        swap, fall = problem.block.cost[partner, home] - stay, lists.fallback_cost[partner] - stay
        if best_case + min(swap, fall) < 0 and net.assigned[partner] == site:
            change = moving + load_change(problem, net, site, demand - weight) + noise
            if change + swap + load_change(problem, net, home, weight - demand) < 0:
                other = home
            elif other == home or not change + relief + fall < 0:
                other = UNPLACED
            else:  # the list may be out of date, so price the fallback again
                fall = (
                    problem.block.cost[partner, other]
                    - stay
                    + load_change(problem, net, other, weight)
                )
                other = other if change + relief + fall < 0 else UNPLACED
            if other != UNPLACED and problem.resources.on_sources:
                gain = (
                    change + swap + load_change(problem, net, home, weight - demand)
                    if other == home
                    else change + relief + fall
                )
                added = _overdraft_of_pair(
                    problem, net, (as_int(customer), as_int(site)), (as_int(partner), as_int(other))
                )
                other = other if gain + added < 0 else UNPLACED
            if other != UNPLACED and problem.resources.on_lanes:
                drawn = lane_use_change(problem, net, customer, site)
                drawn += lane_use_change(problem, net, partner, other)
                other = other if lane_limit_allows(problem, net, drawn) else UNPLACED
            if other != UNPLACED:
                assign(problem, net, partner, other)
                assign(problem, net, customer, site)
                return True
        partner = lists.following[partner]
    return False


@inner
def _exchange_customers(problem: Problem, net: Network, lists: SiteCustomers, noise: float) -> bool:
    """Push each customer into a cheaper site if that gains; return whether any moved."""
    improved = False
    list_customers(problem, net, lists)
    for customer in range(problem.customers):
        if problem.halt[0]:
            break
        limit = saving(problem, net, customer)
        if problem.options.has_least:  # a partner can make up for what its own DC would lack
            limit = max(limit, problem.block.cost[customer, net.assigned[customer]])
        for slot in range(net.size[0]):
            site = net.opened[slot]
            tempting = site != net.assigned[customer] and problem.block.cost[customer, site] < limit
            if tempting and _push_in(problem, net, lists, customer, site, noise):
                improved = True
                break
    return improved


@kernel
def descend(problem: Problem, net: Network, lists: SiteCustomers) -> float:
    """Meet the hard limits, then change customers and sources while that helps; return the cost.

    Customers move singly, and are exchanged where room is short.
    """
    if problem.options.has_least:
        meet_least_loads(problem, net)
    noise = NOISE * meet_lane_limit(problem, net)
    checked = problem.resources.on_lanes and not is_lane_limit_soft(problem, net)
    for _ in range(_MOST_PASSES):
        if problem.halt[0]:
            break
        if move_customers(problem, net, noise, checked):
            continue
        if problem.sourced and improve_sources(problem, net, noise):
            continue
        coarse = problem.customers < MANY_CUSTOMERS * (net.size[0] - 1)
        if not (problem.capacitated and coarse and _exchange_customers(problem, net, lists, noise)):
            break
    return refresh(problem, net)


@inlined
def _regroup_site(problem: Problem, net: Network, items: Items, site: int) -> bool:
    """Let a site choose its customers afresh, and return whether they changed.

    Each customer is priced at what it would cost elsewhere.
    """
    count, source, room = 0, net.source[site], problem.options.capacity[site]
    unit, rate = 0.0, problem.block.pooling[site]
    if problem.sourced:
        unit = problem.block.sources.unit[site, source]
        rate = problem.block.sources.rate[site, source]
        left = -excess(problem, net, source_resource(problem, net, site))
        room = min(room, net.load[site] + max(left, 0.0) / problem.block.sources.draw[site, source])
    for customer in range(problem.customers):
        if net.assigned[customer] == site:
            _, elsewhere = best_other_site(problem, net, customer, site, np.inf)
        else:
            elsewhere = saving(problem, net, customer)
        gain = (
            problem.block.cost[customer, site] + unit * problem.block.demand[customer] - elsewhere
        )
        if gain < 0:
            items.gain[count], items.size[count] = gain, problem.block.demand[customer]
            items.label[count] = customer
            count += 1
    best_group(items, count, 0.0, rate, room, np.inf)
    kept = joined = 0
    for item in range(count):
        if items.taken[item]:
            kept += net.assigned[items.label[item]] == site
            joined += net.assigned[items.label[item]] != site
    for customer in range(problem.customers):
        kept -= net.assigned[customer] == site
    if not (kept or joined):
        return False
    for customer in range(problem.customers):
        if net.assigned[customer] == site:
            unassign(problem, net, customer)
    net.load[site] = 0.0
    for item in range(count):
        if items.taken[item]:
            assign(problem, net, items.label[item], site)
    for customer in range(problem.customers):
        if net.assigned[customer] == UNPLACED:
            other, _ = best_other_site(problem, net, customer, site, np.inf)
            assign(problem, net, customer, other)
    return True


@kernel
def regroup(problem: Problem, net: Network, backup: Network, items: Items) -> float:
    """Move groups of customers, and return the cost.

    Under a square root, several customers can gain where each alone would lose.
    """
    cost = refresh(problem, net)
    copy_network(net, backup)
    for slot in range(net.size[0] - 1):
        if problem.halt[0]:
            break
        if _regroup_site(problem, net, items, net.opened[slot]):
            changed = refresh(problem, net)
            if changed < cost * (1 - NOISE):
                cost = changed
                copy_network(net, backup)
            else:
                copy_network(backup, net)
    return cost


@inlined
def raise_penalties(problem: Problem, net: Network, rise: float) -> bool:
    """Make each limit that is passed dearer, and return whether there was one."""
    passed = False
    for slot in range(net.size[0]):
        site = net.opened[slot]
        if net.load[site] > problem.options.capacity[site] or shortfall(problem, net, site) > 0:
            net.penalty[site] *= rise
            passed = True
    for resource in range(len(net.used)):
        if excess(problem, net, resource) > 0 and net.surcharge[resource] < np.inf:
            net.surcharge[resource] *= rise
            passed = True
    return passed


@inlined
def lower_penalties(net: Network, fall: float) -> None:
    """Make every limit cheaper to pass."""
    for slot in range(net.size[0]):
        net.penalty[net.opened[slot]] *= fall
    for resource in range(len(net.used)):
        net.surcharge[resource] *= fall


@kernel
def oscillate(problem: Problem, net: Network, best: Network, lists: SiteCustomers) -> float:
    """Cross the limits back and forth, keeping the cheapest design that fits in `best`.

    Limits that are passed get dearer and, once all are kept, all get cheaper (Yagiura, Ibaraki and
    Glover 2004). Returns the cost of `best`, or infinity if nothing fitted.
    """
    best_cost = np.inf
    for _ in range(_ROUNDS):
        if problem.halt[0]:
            break
        cost = descend(problem, net, lists)
        if not raise_penalties(problem, net, _RISE):
            if cost < best_cost:
                best_cost = cost
                copy_network(net, best)
            lower_penalties(net, _FALL)
    return best_cost
