"""Local search over sites: swap, add and close.

Every move is first estimated, all at once, in the manner of Whitaker's fast interchange (1983),
with inventory priced at its slope. The most promising moves are then tried for real.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.jit.compiled import Floats, Ints, inlined, inner, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.customer_moves import (
    NOISE,
    SiteCustomers,
    descend,
    list_customers,
    move_customers,
)
from lrp_core.solvers.search.lane_limit import meet_lane_limit
from lrp_core.solvers.search.network import (
    Network,
    assign,
    best_exempt_site,
    best_other_site,
    complete,
    copy_network,
    count_allows,
    excess,
    lane_use,
    load_cost,
    overdraft_added,
    refresh,
    saving,
    source_resource,
)
from lrp_core.solvers.search.option_rules import (
    NO_SITE,
    are_siblings,
    count_change,
    rules_allow,
    spare_changes,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates(Struct):
    """What opening each site is likely to gain, and the moves that this suggests."""

    gain: Floats  # from opening each site while none closes
    drawn: Floats  # the demand it would then draw
    extra_gain: Floats  # more, given the site that closes
    extra_drawn: Floats
    closing: Ints  # the candidate moves
    opening: Ints
    change: Floats


def new_estimates(problem: Problem) -> Estimates:
    gain, drawn, extra_gain, extra_drawn = np.zeros((4, problem.sites + 1))
    room = 4 * problem.sites + 3
    closing, opening = np.zeros((2, room), dtype=np.int32)
    return Estimates(
        gain=gain,
        drawn=drawn,
        extra_gain=extra_gain,
        extra_drawn=extra_drawn,
        closing=closing,
        opening=opening,
        change=np.zeros(room),
    )


@inlined
def _typical_slope(problem: Problem, net: Network) -> float:
    """Return the slope of the square root at the load of an average DC."""
    load = 0.0
    for slot in range(net.size[0]):
        load += net.load[net.opened[slot]]
    return 0.5 / math.sqrt(load / max(net.size[0] - 1, 1)) if load > 0 else 0.0


@inlined
def _opening_cost(problem: Problem, site: int, gain: float, load: float) -> float:
    """Return a site's fixed and stock cost less its gain, of which a full site keeps a part."""
    if load > problem.options.capacity[site]:
        gain *= 1 - (1 - problem.options.capacity[site] / load) ** 2
        load = problem.options.capacity[site]
    return (
        problem.options.fixed[site] + problem.block.pooling[site] * math.sqrt(max(load, 0.0)) - gain
    )


@inlined
def _toll(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return what the estimates charge a lane in place of the lanes' limit."""
    return net.toll[0] * lane_use(problem, customer, site) if problem.resources.on_lanes else 0.0


@inlined
def _tolled_saving(problem: Problem, net: Network, customer: int) -> float:
    """Return what taking a customer from its site saves, the toll included."""
    return saving(problem, net, customer) + _toll(problem, net, customer, net.assigned[customer])


@inlined
def _tolled_fallback(problem: Problem, net: Network, lists: SiteCustomers, customer: int) -> float:
    """Return what a customer costs at its best other site, the toll included."""
    cost = lists.fallback_cost[customer] + _toll(problem, net, customer, lists.fallback[customer])
    if problem.resources.on_lanes:
        return best_exempt_site(problem, net, customer, net.assigned[customer], cost)[1]
    return cost


@inlined
def _add_gains(
    problem: Problem,
    net: Network,
    estimates: Estimates,
    customer: int,
    now: float,
    without: float,
    slope: float,
) -> None:
    """Credit each site with what it gains on a customer at the cost `without`, beyond `now`.

    `now` is what the customer costs today, and `without` what it costs once its DC has closed.
    """
    demand = problem.block.demand[customer]
    for rank in range(problem.sites):
        site = problem.block.near[customer, rank]
        lane = problem.block.cost[customer, site]
        if lane >= max(now, without):
            net.effort[0] += rank
            break
        lane += _toll(problem, net, customer, site)
        cost = lane + demand * slope * problem.block.pooling[site]
        if cost < without:
            estimates.extra_gain[site] += without - lane
            estimates.extra_drawn[site] += demand
        if cost < now:
            estimates.extra_gain[site] -= now - lane
            estimates.extra_drawn[site] -= demand


@inlined
def _list_openings(
    problem: Problem, net: Network, estimates: Estimates, closing: int, base: float, slot: int
) -> int:
    """List from `slot` on the two best sites to open with `closing`, and each of its siblings.

    Clears the extras for the next, and returns the first slot that is free.
    """
    end, spare = slot + 2, spare_changes(problem, net.is_open)
    for place in range(slot, slot + 2):
        estimates.closing[place], estimates.change[place] = closing, np.inf
    for site in range(problem.sites):
        allowed = problem.options.status[site] == FREE and not net.is_open[site]
        if allowed and problem.options.restricted:
            allowed = rules_allow(problem, net.is_open, closing, site, spare)
        if allowed:
            gain = estimates.gain[site] + estimates.extra_gain[site]
            load = estimates.drawn[site] + estimates.extra_drawn[site]
            change = base + _opening_cost(problem, site, gain, load)
            worse = slot + (estimates.change[slot + 1] > estimates.change[slot])
            if are_siblings(problem, closing, site):
                estimates.closing[end], estimates.opening[end] = closing, site
                estimates.change[end], end = change, end + 1
            elif change < estimates.change[worse]:
                estimates.opening[worse], estimates.change[worse] = site, change
        estimates.extra_gain[site] = estimates.extra_drawn[site] = 0.0
    return end


@inner
def _estimate_moves(
    problem: Problem, net: Network, lists: SiteCustomers, estimates: Estimates
) -> int:
    """List candidate moves with their estimated change in cost; return how many."""
    list_customers(problem, net, lists)
    slope, count = _typical_slope(problem, net), 0
    for site in range(problem.sites + 1):
        estimates.extra_gain[site] = estimates.extra_drawn[site] = 0.0
    for customer in range(problem.customers):
        if not problem.halt[0]:
            now = _tolled_saving(problem, net, customer)
            _add_gains(problem, net, estimates, customer, 0.0, now, slope)
    for site in range(problem.sites + 1):
        estimates.gain[site] = estimates.extra_gain[site]
        estimates.drawn[site] = estimates.extra_drawn[site]
        estimates.extra_gain[site] = estimates.extra_drawn[site] = 0.0
    if count_allows(problem, net, 1):
        count = _list_openings(problem, net, estimates, NO_SITE, 0.0, 0)

    for slot in range(net.size[0]):
        site = net.opened[slot]
        if problem.options.status[site] != FREE:
            continue
        change = -problem.options.fixed[site] - load_cost(problem, net, site, net.load[site])
        customer = lists.first[site]
        while customer != UNPLACED and not problem.halt[0]:
            now = _tolled_saving(problem, net, customer)
            without = _tolled_fallback(problem, net, lists, customer)
            change += (
                without - problem.block.cost[customer, site] - _toll(problem, net, customer, site)
            )
            _add_gains(problem, net, estimates, customer, now, without, slope)
            customer = lists.following[customer]
        count = _list_openings(problem, net, estimates, site, change, count)
        if count_allows(problem, net, -1):
            estimates.closing[count] = site
            estimates.opening[count] = NO_SITE
            estimates.change[count] = change
            count += 1
    return count


@inlined
def _inherits_source(problem: Problem, net: Network, closing: int, opening: int) -> bool:
    """Return whether an opening site should take the source of the closing one.

    It should if that source is allowed, and its own has no room for the load that it takes over.
    """
    sources = problem.block.sources
    more = net.load[closing] * sources.draw[opening, net.source[opening]]
    short = excess(problem, net, source_resource(problem, net, opening)) + more > 0
    return short and sources.unit[opening, net.source[closing]] < np.inf


@inlined
def move_allowed(problem: Problem, net: Network, closing: int, opening: int) -> bool:
    """Return whether a move keeps the number of DCs and the rules on options."""
    if problem.options.restricted and not rules_allow(
        problem, net.is_open, closing, opening, spare_changes(problem, net.is_open)
    ):
        return False
    return count_allows(problem, net, count_change(closing, opening))


@inner
def switch_sites(problem: Problem, net: Network, closing: int, opening: int) -> float:
    """Close one site and open another (either may be NO_SITE), and reassign; return the cost."""
    if opening != NO_SITE:
        if are_siblings(problem, closing, opening) or (
            problem.resources.on_sources
            and closing != NO_SITE
            and _inherits_source(problem, net, closing, opening)
        ):
            net.source[opening] = net.source[closing]
        # A newcomer is priced at a typical slope: the first customer alone would never pay.
        slope = _typical_slope(problem, net) * problem.block.pooling[opening]
        for customer in range(problem.customers):
            demand = problem.block.demand[customer]
            if net.load[opening] + demand > problem.options.capacity[opening]:
                continue
            cost = problem.block.cost[customer, opening] + demand * slope
            if problem.resources.on_sources:
                cost += overdraft_added(problem, net, customer, opening)
            if net.assigned[customer] == closing:
                drawn = best_other_site(problem, net, customer, closing, cost)[0] == UNPLACED
            else:
                drawn = cost < saving(problem, net, customer)
            if drawn:
                assign(problem, net, customer, opening)
        net.is_open[opening] = True
    if closing != NO_SITE:
        net.is_open[closing] = False
    if problem.resources.on_lanes and closing != opening:
        # Who is worth serving at a loss depends on the sites, so all that is decided again.
        complete(problem, net)
        move_customers(problem, net, 0.0, False)
        return meet_lane_limit(problem, net)
    return complete(problem, net)


@kernel
def improve_sites(
    problem: Problem,
    net: Network,
    backup: Network,
    lists: SiteCustomers,
    estimates: Estimates,
    most: int,
) -> float:
    """Make up to `most` improving site moves; return the cost."""
    cost = refresh(problem, net)
    copy_network(net, backup)
    improved = True
    rough = problem.capacitated or problem.resources.on_lanes or problem.sourced or problem.failing
    while improved and most > 0 and not problem.halt[0]:
        if problem.failing:  # the lanes' costs are those of the last move that was tried
            refresh(problem, net)
        count, improved = _estimate_moves(problem, net, lists, estimates), False
        extra_tries = 4 if rough else 1  # at moves that the estimate rejects
        while count and most > 0 and not problem.halt[0]:
            move = 0
            for other in range(count):
                move = other if estimates.change[other] < estimates.change[move] else move
            change = estimates.change[move]
            closing = estimates.closing[move]
            opening = estimates.opening[move]
            estimates.change[move] = np.inf
            if not change < np.inf or (change >= 0 and (improved or extra_tries <= 0)):
                break
            gone = closing != NO_SITE and not net.is_open[closing]
            if gone or (opening != NO_SITE and net.is_open[opening]):
                continue
            if not move_allowed(problem, net, closing, opening):
                continue
            extra_tries -= change >= 0
            changed = switch_sites(problem, net, closing, opening)
            if rough or changed < cost:
                changed = descend(problem, net, lists)
            if changed < cost * (1 - NOISE):
                cost, improved, most = changed, True, most - 1
                copy_network(net, backup)
            else:
                copy_network(backup, net)
    return cost
