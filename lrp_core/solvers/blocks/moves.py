"""The best assignment to given sites, by local search.

Limits are met by the method of multipliers (Hestenes 1969): each gets a price and a quadratic
penalty, and orders settle between two updates of those. A rising fine then removes what is left.
Square roots and stocking costs trap single moves, so a site also takes or gives up a whole block.
"""

import math

import numpy as np

from lrp_core.solvers.blocks.network import (
    Network,
    added_penalty,
    best_site,
    cost_at,
    excess,
    move,
    open_sites,
    total_cost,
)
from lrp_core.solvers.blocks.problem import BlockProblem
from lrp_core.solvers.bound.knapsack import Items, sort_by_ratio
from lrp_core.solvers.jit.compiled import inlined, inner, kernel
from lrp_core.solvers.problem import UNPLACED

_NOISE = 1e-7  # of a unit's cost; a smaller gain is rounding
_PASSES, _ROUNDS = 12, 3  # the most over the orders, and over the blocks
_UPDATES, _STIFFENING = 14, 1.35  # of the prices; the penalty grows so much with each
_FINES, _FINE_RISE = 30, 1.6
_CHAIN_EFFORT = 3e6  # the most lanes that one search for chains looks at


@inlined
def _noise(problem: BlockProblem, net: Network) -> float:
    return _NOISE * problem.unit_cost + 1e-9 * net.fine[0]


@inlined
def _choose_sources(problem: BlockProblem, net: Network) -> bool:
    """Give each block its cheapest source, and return whether a loaded one changed."""
    blocks, streams, changed = problem.blocks, problem.streams, False
    for at in range(net.dc_count[0] - 1 if blocks.unit.shape[2] > 1 else 0):
        site = net.dcs[at]
        for block in range(len(blocks.space)):
            held, old = net.load[site, block], net.source[site, block]
            load = held or streams.demand[streams.block_start[block]]
            drawn = held * blocks.draw[site, block, old]
            net.level[problem.sites + blocks.resource[block, old]] -= drawn
            best, least = old, np.inf
            for source in range(blocks.unit.shape[2]):
                if blocks.unit[site, block, source] == np.inf:
                    continue
                row = problem.sites + blocks.resource[block, source]
                cost = blocks.unit[site, block, source] * load
                cost += blocks.rate[site, block, source] * math.sqrt(load)
                cost += added_penalty(net, row, load * blocks.draw[site, block, source])
                cost -= _noise(problem, net) if source == old else 0.0
                if cost < least:
                    best, least = source, cost
            drawn = held * blocks.draw[site, block, best]
            net.level[problem.sites + blocks.resource[block, best]] += drawn
            net.source[site, block], changed = best, changed or (best != old and held > 0)
    return changed


@inner
def _descend(problem: BlockProblem, net: Network, passes: int) -> None:
    """Place every order, and move single orders and sources while that pays."""
    for _ in range(passes):
        moved = False
        for order in range(problem.orders):
            site, change = best_site(problem, net, order, UNPLACED)
            if net.assigned[order] == UNPLACED or change < -_noise(problem, net):
                move(problem, net, order, site)
                moved = True
        if not (_choose_sources(problem, net) or moved) or problem.halt[0]:
            return


@inlined
def _undo(problem: BlockProblem, net: Network, made: int, kept: int) -> None:
    """Take back the journal's moves after the first few."""
    for at in range(made - 1, kept - 1, -1):
        move(problem, net, net.moved[at], net.left[at])


@inlined
def _give_up_block(problem: BlockProblem, net: Network, site: int, block: int) -> bool:
    """Send a block's orders from a site to the others, and return whether that pays."""
    streams, change, made = problem.streams, 0.0, 0
    for stream in range(streams.block_start[block], streams.block_start[block + 1]):
        order = streams.order[stream]
        if net.assigned[order] == site:
            other, cost = best_site(problem, net, order, site)
            if cost > problem.ceiling:
                change = np.inf
                break
            net.moved[made], net.left[made], made = order, site, made + 1
            change += move(problem, net, order, other)
    pays = change < -_noise(problem, net)
    _undo(problem, net, made, made if pays else 0)
    return pays


@inlined
def _take_block(problem: BlockProblem, net: Network, items: Items, site: int, block: int) -> bool:
    """Bring a site the best group of a block's orders, and return whether one pays."""
    streams, count = problem.streams, 0
    for stream in range(streams.block_start[block], streams.block_start[block + 1]):
        order = streams.order[stream]
        own = net.assigned[order]
        if own == site or streams.demand[stream] == 0 or net.lane[order, site] == np.inf:
            continue
        gain = net.lane[order, site] + cost_at(problem, net, order, own, -1.0)
        if own < problem.sites:
            gain += added_penalty(net, own, -streams.volume[stream])
        items.ratio[count], items.label[count] = gain / streams.demand[stream], order
        count += gain < 0
    sort_by_ratio(items, count)
    change, least, kept = 0.0, -_noise(problem, net), 0
    for at in range(count):
        order = items.label[at]
        net.moved[at], net.left[at] = order, net.assigned[order]
        change += move(problem, net, order, site)
        if change < least:
            least, kept = change, at + 1
    _undo(problem, net, count, kept)
    net.effort[0] += 6 * (streams.block_start[block + 1] - streams.block_start[block])
    return kept > 0


@inner
def _regroup(problem: BlockProblem, net: Network, items: Items) -> None:
    """Let each site take or give up each block, while that pays."""
    for _ in range(_ROUNDS):
        changed = False
        for at in range(net.dc_count[0] - 1):
            site = net.dcs[at]
            for block in range(0 if problem.halt[0] else len(problem.blocks.space)):
                gave_up = net.count[site, block] > 0 and _give_up_block(problem, net, site, block)
                changed |= gave_up or _take_block(problem, net, items, site, block)
        if not changed:
            return
        _descend(problem, net, _PASSES)


@inner
def _set_ranges(problem: BlockProblem, net: Network, stiffness: float) -> None:
    """Set the quadratic penalties, shifted so that their slope at a limit is the row's price."""
    for row in range(len(net.level)):
        size = net.most[row] if net.most[row] < np.inf else net.least[row]
        net.stiffness[row] = stiffness * problem.unit_cost / size if size > 0 else stiffness
        shift = net.price[row] / net.stiffness[row] if stiffness else 0.0
        net.high[row] = net.most[row] - max(shift, 0.0)
        net.low[row] = net.least[row] - min(shift, 0.0) if net.least[row] > 0 else -np.inf


@inlined
def _update_prices(net: Network) -> None:
    for row in range(len(net.level)):
        over, under = net.level[row] - net.high[row], net.low[row] - net.level[row]
        net.price[row] = net.stiffness[row] * (max(over, 0.0) - max(under, 0.0))


@inlined
def _note_regrets(problem: BlockProblem, net: Network) -> None:
    for order in range(problem.orders):
        own, least = net.assigned[order], np.inf
        for at in range(net.dc_count[0]):
            if net.dcs[at] != own and net.lane[order, net.dcs[at]] < least:
                least = min(least, cost_at(problem, net, order, net.dcs[at], 1.0))
        net.regret[order] = least + cost_at(problem, net, order, own, -1.0)


@inlined
def _try_chain(problem: BlockProblem, net: Network, order: int, site: int) -> bool:
    """Move an order past a limit, and keep that if one more move makes it pay."""
    own, broken = net.assigned[order], excess(net)
    gain = cost_at(problem, net, order, site, 1.0) + cost_at(problem, net, order, own, -1.0)
    if gain >= 0 and not (broken and own < problem.sites and net.level[own] > net.most[own]):
        return False
    change = move(problem, net, order, site)
    overfull = site < problem.sites and net.level[site] > net.most[site]
    best, best_to, least = order, site, 0.0
    for other in range(problem.orders):
        if (overfull and net.assigned[other] != site) or other == order:
            continue
        if broken or gain + net.regret[other] < 0:
            to, cost = best_site(problem, net, other, UNPLACED)
            if cost < least:
                best, best_to, least = other, to, cost
    net.effort[0] += problem.orders // 2
    pays = change + least < -_noise(problem, net)
    if best != order or not pays:
        move(problem, net, best if pays else order, best_to if pays else own)
    return pays


@inner
def _chain(problem: BlockProblem, net: Network) -> None:
    """Make pairs of moves, the second making room for the first, while that pays."""
    end = net.effort[0] + _CHAIN_EFFORT
    for _ in range(_PASSES):
        changed = False
        _note_regrets(problem, net)
        for order in range(problem.orders):
            for at in range(net.dc_count[0]):
                site = net.dcs[at]
                if net.effort[0] > end or problem.halt[0]:
                    return
                if site != net.assigned[order] and net.lane[order, site] < problem.ceiling:
                    changed |= _try_chain(problem, net, order, site)
        if not changed:
            return
        _descend(problem, net, _PASSES)


@inlined
def _harden(problem: BlockProblem, net: Network) -> None:
    """Put a fine on breaking a limit that no gain outweighs."""
    _set_ranges(problem, net, 0.0)
    net.fine[0] = 1e5 * problem.unit_cost


@inlined
def _meet_limits(problem: BlockProblem, net: Network) -> None:
    """Raise a fine on what breaks a limit until nothing does, or no fine helps."""
    net.fine[0] = 0.02 * problem.unit_cost
    for _ in range(_FINES):
        if not excess(net) or problem.halt[0]:
            break
        _descend(problem, net, 1)
        net.fine[0] *= _FINE_RISE
    _harden(problem, net)
    _descend(problem, net, _PASSES)


@kernel
def settle(problem: BlockProblem, net: Network, items: Items, stiffness: float) -> float:
    """Improve the assignment to the network's sites, and return the cost.

    A high stiffness keeps it near the start, which suits one that the bound's prices made.
    """
    net.fine[0] = 0.0
    open_sites(problem, net)
    _set_ranges(problem, net, stiffness)
    _descend(problem, net, _PASSES)
    _regroup(problem, net, items)
    if problem.capacitated:
        for _ in range(_UPDATES):
            _update_prices(net)
            stiffness *= _STIFFENING
            _set_ranges(problem, net, stiffness)
            _descend(problem, net, 1)
        _meet_limits(problem, net)
    return total_cost(problem, net)


@kernel
def polish(problem: BlockProblem, net: Network, items: Items) -> float:
    """Improve a settled design within its limits by the dearer moves, and return the cost."""
    if problem.capacitated:
        _harden(problem, net)
        _chain(problem, net)
        _regroup(problem, net, items)
    return total_cost(problem, net)


@kernel
def price_plan(problem: BlockProblem, net: Network) -> float:
    """Return the cost of the network as it is; infinite if an order has no lane."""
    open_sites(problem, net)
    for order in range(problem.orders):
        if net.assigned[order] == UNPLACED:
            return np.inf
    return total_cost(problem, net)
