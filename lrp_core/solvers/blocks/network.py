"""A design under search, and what moving one order costs.

Limits are soft. Each site's volume and each resource is a row with a range, and what lies outside
the range costs a linear and a quadratic penalty.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.blocks.backups import expect_backups
from lrp_core.solvers.blocks.problem import CLOSED, LANE_RESOURCE, BlockProblem
from lrp_core.solvers.jit.compiled import (
    Flags,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    as_int,
    inlined,
    inner,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED

_STEP_EFFORT = 8  # of pricing an order at one site, in lanes
NO_LANE = 2.0  # times the ceiling: the cost of dropping an order that must be served


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(Struct):
    """A design, its loads, and the memory of its search."""

    option: Ints
    assigned: Ints
    source: IntMatrix
    is_open: Flags
    dcs: Ints  # the open sites, and then that of dropping
    dc_count: Ints  # one number: the length of that list
    lane: FloatMatrix  # by order and open site, with handling and backups
    load: FloatMatrix  # by site and block
    count: IntMatrix  # of the streams with a demand, likewise
    level: Floats  # of each row: the sites' volumes, and then the resources' use
    least: Floats  # each row's limits
    most: Floats
    price: Floats  # of each row; negative where it falls short
    low: Floats  # the range that is free of penalty
    high: Floats
    stiffness: Floats  # of each row's quadratic penalty
    fine: Floats  # one number: the linear penalty
    regret: Floats  # what each order's best move costs before penalties
    moved: Ints  # the journal of a trial: the orders, and the sites that they left
    left: Ints
    without: Floats  # room for `expect_backups`
    after: Floats
    effort: Floats  # one number: the lanes looked at so far


def new_network(problem: BlockProblem) -> Network:
    """Return a network with no site open and no order placed."""
    sites, orders, blocks = problem.sites, problem.orders, len(problem.blocks.space)
    rows = np.zeros((7, sites + len(problem.limit)))
    return Network(
        option=np.full(sites, CLOSED, dtype=np.int32),
        assigned=np.full(orders, UNPLACED, dtype=np.int32),
        source=np.zeros((sites, blocks), dtype=np.int32),
        is_open=np.zeros(sites, dtype=bool),
        dcs=np.zeros(sites + 1, dtype=np.int32),
        dc_count=np.zeros(1, dtype=np.int32),
        lane=np.empty((orders, sites + 1)),
        load=np.zeros((sites, blocks)),
        count=np.zeros((sites, blocks), dtype=np.int32),
        level=rows[0],
        least=rows[1],
        most=rows[2],
        price=rows[3],
        low=rows[4],
        high=rows[5],
        stiffness=rows[6],
        fine=np.zeros(1),
        regret=np.zeros(orders),
        moved=np.zeros(orders, dtype=np.int32),
        left=np.zeros(orders, dtype=np.int32),
        without=np.zeros(sites),
        after=np.zeros(sites),
        effort=np.zeros(1),
    )


@inlined
def penalty(net: Network, row: int, level: float) -> float:
    """Return what a row pays at this level."""
    outside = max(level - net.high[row], net.low[row] - level, 0.0)
    return outside * (net.fine[0] + 0.5 * net.stiffness[row] * outside)


@inlined
def added_penalty(net: Network, row: int, change: float) -> float:
    return penalty(net, row, net.level[row] + change) - penalty(net, row, net.level[row])


@inlined
def _far(problem: BlockProblem, order: int, site: int) -> float:
    return 1.0 if len(problem.far) and problem.far[order, site] else 0.0


@inlined
def _block_change(
    problem: BlockProblem, net: Network, site: int, block: int, demand: float
) -> float:
    """Return what a site's block costs more with this stream, or without it if it is negative."""
    blocks, load, source = problem.blocks, net.load[site, block], net.source[site, block]
    if demand == 0:
        return 0.0
    empties = demand < 0 and net.count[site, block] == 1
    root = (0.0 if empties else math.sqrt(max(load + demand, 0.0))) - math.sqrt(load)
    stocked = (1.0 if net.count[site, block] == 0 else 0.0) - (1.0 if empties else 0.0)
    change = blocks.unit[site, block, source] * demand + blocks.rate[site, block, source] * root
    return change + stocked * blocks.stocking[block]


@inner
def cost_at(problem: BlockProblem, net: Network, order: int, site: int, sign: float) -> float:
    """Return what adding an order to a site costs before penalties or, with -1, removing it."""
    streams, change = problem.streams, sign * net.lane[order, site]
    last = streams.order_start[order + 1] if site < problem.sites else 0
    for member in range(streams.order_start[order], last):
        stream = streams.members[member]
        change += _block_change(
            problem, net, site, streams.block[stream], sign * streams.demand[stream]
        )
    return change


@inner
def shift(problem: BlockProblem, net: Network, order: int, site: int, sign: float) -> float:
    """Add an order's load to a site's rows or, with -1, take it off. Return the added penalty."""
    streams, blocks, added = problem.streams, problem.blocks, 0.0
    for member in range(streams.order_start[order], streams.order_start[order + 1]):
        stream = streams.members[member]
        demand, block = sign * streams.demand[stream], streams.block[stream]
        if _far(problem, order, site):
            added += added_penalty(net, problem.sites + LANE_RESOURCE, demand)
            net.level[problem.sites + LANE_RESOURCE] += demand
        if site == problem.sites or demand == 0:
            continue
        source = net.source[site, block]
        row, drawn = (
            problem.sites + blocks.resource[block, source],
            blocks.draw[site, block, source],
        )
        added += added_penalty(net, row, drawn * demand)
        added += added_penalty(net, site, sign * streams.volume[stream])
        net.level[row] += drawn * demand
        net.level[site] += sign * streams.volume[stream]
        net.count[site, block] += int(sign)
        load = max(net.load[site, block] + demand, 0.0)
        net.load[site, block] = load if net.count[site, block] else 0.0
    return added


@inner
def move(problem: BlockProblem, net: Network, order: int, site: int) -> float:
    """Give an order another site, and return what that costs with the penalties."""
    change, old = 0.0, net.assigned[order]
    net.effort[0] += 2 * _STEP_EFFORT
    if old != UNPLACED:
        change += cost_at(problem, net, order, old, -1.0)
        change += shift(problem, net, order, old, -1.0)
    change += cost_at(problem, net, order, site, 1.0)
    net.assigned[order] = site
    return change + shift(problem, net, order, site, 1.0)


@inner
def _penalty_at(problem: BlockProblem, net: Network, order: int, site: int, sign: float) -> float:
    """Return the penalty of adding an order to a site or, with -1, of removing it."""
    streams, blocks = problem.streams, problem.blocks
    added = demand = volume = 0.0
    for member in range(streams.order_start[order], streams.order_start[order + 1]):
        stream = streams.members[member]
        demand, volume = demand + streams.demand[stream], volume + streams.volume[stream]
        if problem.limits_sources and site < problem.sites:
            block = streams.block[stream]
            source = net.source[site, block]
            drawn = sign * blocks.draw[site, block, source] * streams.demand[stream]
            added += added_penalty(net, problem.sites + blocks.resource[block, source], drawn)
    if _far(problem, order, site):
        added += added_penalty(net, problem.sites + LANE_RESOURCE, sign * demand)
    return added + (added_penalty(net, site, sign * volume) if site < problem.sites else 0.0)


@inlined
def _may_beat(net: Network, order: int, site: int, cost: float) -> bool:
    """Return whether a site can take an order for less. One that falls short pays to get it."""
    short = site < len(net.is_open) and net.level[site] < net.low[site]
    return net.lane[order, site] < (np.inf if short else cost)


@inner
def best_site(problem: BlockProblem, net: Network, order: int, barred: int) -> tuple[int, float]:
    """Return the cheapest site for an order other than the barred one, and what the move costs."""
    own, stay = as_int(net.assigned[order]), 0.0
    # A resource can be drawn on at both ends of a move, so there the order is taken out first.
    lifted = own != UNPLACED and (problem.limits_sources or _far(problem, order, own) > 0)
    if own != UNPLACED:
        stay = -cost_at(problem, net, order, own, -1.0)
        if lifted:
            stay -= shift(problem, net, order, own, -1.0)
        elif problem.capacitated:
            stay -= _penalty_at(problem, net, order, own, -1.0)
    best, least = own, stay if own not in (UNPLACED, barred) else np.inf
    for at in range(net.dc_count[0]):
        site = as_int(net.dcs[at])
        if _may_beat(net, order, site, least) and site not in (own, barred):
            cost = cost_at(problem, net, order, site, 1.0)
            cost += _penalty_at(problem, net, order, site, 1.0) if problem.capacitated else 0.0
            if cost < least:
                best, least = site, cost
            net.effort[0] += _STEP_EFFORT
    if lifted:
        shift(problem, net, order, own, 1.0)
    net.effort[0] += net.dc_count[0] + _STEP_EFFORT * (3 if lifted else 1)
    return best, least - stay


@inlined
def _price_lanes(problem: BlockProblem, net: Network) -> None:
    """Set each order's cost at each open site."""
    streams, dcs = problem.streams, net.dc_count[0] - 1
    for order in range(problem.orders):
        for at in range(dcs + 1):
            net.lane[order, net.dcs[at]] = 0.0
    for stream in range(len(streams.demand)):
        order = streams.order[stream]
        if problem.failing:
            expect_backups(problem, stream, net.is_open, net.without, net.after)
        for at in range(dcs):
            site = net.dcs[at]
            handling = problem.handling[net.option[site]] * streams.volume[stream]
            down = problem.backups.down[site] * net.without[site] if problem.failing else 0.0
            net.lane[order, site] += problem.cost[stream, site] + handling + down
        dropping = problem.cost[stream, problem.sites]
        net.lane[order, problem.sites] += min(dropping, NO_LANE * problem.ceiling)
    net.effort[0] += len(streams.demand) * (problem.sites if problem.failing else dcs)


@inner
def open_sites(problem: BlockProblem, net: Network) -> None:
    """Work out all that follows from the options, and unplace the orders that lost their lane."""
    count = 0
    for site in range(problem.sites):
        option = net.option[site]
        net.is_open[site], net.dcs[count] = option != CLOSED, site
        count += option != CLOSED
        net.least[site] = problem.options.least[option] if option != CLOSED else 0.0
        net.most[site] = problem.options.capacity[option] if option != CLOSED else np.inf
    net.dcs[count], net.dc_count[0] = problem.sites, count + 1
    for resource in range(len(problem.limit)):
        net.most[problem.sites + resource] = problem.limit[resource]
    _price_lanes(problem, net)
    for order in range(problem.orders):
        site = net.assigned[order]
        gone = site != UNPLACED and site < problem.sites and not net.is_open[site]
        if gone or (site != UNPLACED and net.lane[order, site] > problem.ceiling):
            net.assigned[order] = UNPLACED
    recount(problem, net)


@inner
def recount(problem: BlockProblem, net: Network) -> None:
    """Add up the loads afresh, since moves leave rounding in them."""
    for row in range(len(net.level)):
        net.level[row] = 0.0
    for site in range(problem.sites):
        for block in range(len(problem.blocks.space)):
            net.load[site, block], net.count[site, block] = 0.0, 0
    for order in range(problem.orders):
        if net.assigned[order] != UNPLACED:
            shift(problem, net, order, net.assigned[order], 1.0)


@inner
def excess(net: Network) -> float:
    """Return by how much the rows break their limits."""
    total = 0.0
    for row in range(len(net.level)):
        total += max(net.level[row] - net.most[row], net.least[row] - net.level[row], 0.0)
    return total


@inner
def total_cost(problem: BlockProblem, net: Network) -> float:
    """Return the cost of the design, which is above the ceiling if it breaks a limit."""
    recount(problem, net)
    blocks, total = problem.blocks, problem.options.fixed[len(problem.handling)]
    for order in range(problem.orders):
        total += net.lane[order, net.assigned[order]]
    for site in range(problem.sites):
        total += problem.options.fixed[net.option[site]] if net.is_open[site] else 0.0
        for block in range(len(blocks.space)):
            if net.count[site, block]:
                load, source = net.load[site, block], net.source[site, block]
                total += blocks.stocking[block] + blocks.unit[site, block, source] * load
                total += blocks.rate[site, block, source] * math.sqrt(load)
    broken = excess(net)
    return total + (NO_LANE * problem.ceiling + broken * problem.unit_cost if broken else 0.0)
