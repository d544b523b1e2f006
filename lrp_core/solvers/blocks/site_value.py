"""One site's part of the relaxation: the sum of one problem for each block, joined by its volume.

At any price on volume, a block's best group is a prefix of its streams in the order of gain per
unit (Daskin, Coullard and Shen 2002). So each block's prefixes have a convex hull of value over
load, and walking along the hulls finds the price that proves most for an option's limits.
"""

import math

import numpy as np

from lrp_core.solvers.blocks.dual import Dual, change_index
from lrp_core.solvers.blocks.lanes import NO_TRANSFER, Lanes, Rules
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem
from lrp_core.solvers.bound.knapsack import Items, sort_by_ratio
from lrp_core.solvers.jit.compiled import inlined, inner


@inlined
def lane_gain(problem: BlockProblem, lanes: Lanes, dual: Dual, lane: int) -> float:
    """Return a lane's cost with any transfer and toll, less its stream's multiplier."""
    stream = np.uint64(lanes.stream[lane])
    gain = lanes.cost[lane] - dual.trial[stream]
    if len(lanes.transfer) and lanes.transfer[lane] != NO_TRANSFER:
        gain += dual.trial[lanes.transfer[lane]]
    if len(problem.far) and lanes.far[lane]:
        gain += dual.trial[len(problem.cost) + LANE_RESOURCE] * problem.streams.demand[stream]
    return gain


@inlined
def block_cost(
    problem: BlockProblem, rules: Rules, dual: Dual, site: int, block: int, load: float
) -> tuple[float, int]:
    """Return what a site pays for this load of a block, and with which source."""
    blocks, root, best, least = problem.blocks, math.sqrt(load), 0, np.inf
    for source in range(blocks.unit.shape[2]):
        price = dual.trial[len(problem.cost) + blocks.resource[block, source]]
        unit = blocks.unit[site, block, source] + price * blocks.draw[site, block, source]
        cost = unit * load + blocks.rate[site, block, source] * root
        if cost < least and not rules.vetoed[site, block, source]:
            best, least = source, cost
    pays = load > 0 or rules.stocked[site, block]
    return least + (blocks.stocking[block] if pays else 0.0), best


@inlined
def _list_prefixes(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, segment: int
) -> None:
    """Sort a segment's gaining lanes, and value each prefix of them."""
    site, block = divmod(segment, len(problem.blocks.space))
    prefixes, demand = dual.prefixes, problem.streams.demand
    gain = load = 0.0
    for lane in range(lanes.start[segment], lanes.first_free[segment]):
        gain, load = gain + lane_gain(problem, lanes, dual, lane), load + demand[lanes.stream[lane]]
    count, space = np.uint64(0), problem.blocks.space[block]
    subsidy = dual.subsidy[site] * space if space else 0.0
    most = dual.room[site] * (1 + 1e-12) / space if space else np.inf
    for lane in range(np.uint64(lanes.first_free[segment]), np.uint64(lanes.start[segment + 1])):
        own, size = lane_gain(problem, lanes, dual, lane), demand[np.uint64(lanes.stream[lane])]
        items.gain[count], items.size[count], items.label[count] = own, size, lane
        count += np.uint64(((own < 0) | (own < subsidy * size)) & (size <= most))
    prefixes.count[segment] = count
    for item in range(prefixes.count[segment]):
        items.ratio[item] = items.gain[item] / items.size[item]  # −∞ for no demand: it goes first
        dual.largest[site] = max(dual.largest[site], space * items.size[item])
    sort_by_ratio(items, prefixes.count[segment])
    first = lanes.start[segment] + segment
    for taken in range(prefixes.count[segment] + 1):
        if taken:
            gain, load = gain + items.gain[taken - 1], load + items.size[taken - 1]
            prefixes.lane[first + taken] = items.label[taken - 1]
        cost, prefixes.source[first + taken] = block_cost(problem, rules, dual, site, block, load)
        prefixes.gain[first + taken], prefixes.load[first + taken] = gain, load
        prefixes.value[first + taken] = gain + cost


@inlined
def _find_hull(lanes: Lanes, dual: Dual, segment: int) -> None:
    """List the corners of the lower convex hull of a segment's prefixes."""
    prefixes, first, end = dual.prefixes, lanes.start[segment] + segment, 0
    load, value, hull = prefixes.load, prefixes.value, prefixes.hull
    for new in range(first, first + prefixes.count[segment] + 1):
        if end and load[new] <= load[hull[first + end - 1]]:
            if value[new] >= value[hull[first + end - 1]]:
                continue
            end -= 1
        while end > 1:
            last, before = hull[first + end - 1], hull[first + end - 2]
            rise = (value[last] - value[before]) * (load[new] - load[last])
            if rise < (value[new] - value[last]) * (load[last] - load[before]):
                break
            end -= 1
        hull[first + end], end = new, end + 1
    prefixes.corners[segment] = end


@inlined
def _edge(lanes: Lanes, dual: Dual, segment: int, corner: int) -> tuple[float, float]:
    """Return the load and the value that the hull gains from this corner to the next."""
    prefixes, at = dual.prefixes, lanes.start[segment] + segment + corner
    start, end = prefixes.hull[at], prefixes.hull[at + 1]
    return prefixes.load[end] - prefixes.load[start], prefixes.value[end] - prefixes.value[start]


@inlined
def _next_edge(
    problem: BlockProblem, lanes: Lanes, dual: Dual, site: int, way: int
) -> tuple[int, float, float]:
    """Return the block that adds volume most cheaply or, with -1, sheds it. -1 if none can.

    Also return that edge's volume, and its value for each unit of it.
    """
    space, prefixes = problem.blocks.space, dual.prefixes
    best, volume, slope = -1, 0.0, way * np.inf
    for block in range(len(space)):
        segment, corner = site * len(space) + block, prefixes.corner[block] + min(way, 0)
        if space[block] > 0 and 0 <= corner < prefixes.corners[segment] - 1:
            load, value = _edge(lanes, dual, segment, corner)
            if way * value / (load * space[block]) < way * slope:
                best, volume, slope = block, load * space[block], value / (load * space[block])
    return best, volume, slope


@inner
def _list_site(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, site: int
) -> None:
    blocks = len(problem.blocks.space)
    for segment in range(site * blocks, (site + 1) * blocks):
        _list_prefixes(problem, rules, lanes, dual, items, segment)
        _find_hull(lanes, dual, segment)
        items.effort[0] += dual.prefixes.count[segment]


@inlined
def list_for(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, option: int
) -> None:
    """Make a valued site's prefixes those of one option, without the streams too large for it.

    Otherwise the bound would share a large customer among small DCs, none of which can take it.
    """
    site, capacity = problem.options.home[option], problem.options.capacity[option]
    room = capacity if dual.largest[site] > capacity else np.inf
    if room != dual.room[site]:
        dual.room[site] = room
        _list_site(problem, rules, lanes, dual, items, site)


@inner
def value_option(problem: BlockProblem, lanes: Lanes, dual: Dual, option: int) -> None:
    """Set an option's value and its price on volume, and leave each block at its corner."""
    options, space, prefixes = problem.options, problem.blocks.space, dual.prefixes
    site, handling = options.home[option], problem.handling[option]
    volume = value = 0.0
    for block in range(len(space)):
        segment, corner = site * len(space) + block, 0
        while corner < prefixes.corners[segment] - 1:
            load, rise = _edge(lanes, dual, segment, corner)
            if rise + handling * space[block] * load >= 0:
                break
            corner += 1
        prefixes.corner[block], prefixes.next_share[block] = corner, 0.0
        at = prefixes.hull[lanes.start[segment] + segment + corner]
        volume, value = volume + space[block] * prefixes.load[at], value + prefixes.value[at]
    way = -1 if volume > options.capacity[option] else 1
    wanted = min(max(volume, options.least[option]), options.capacity[option])
    left, slope, dual.short[option] = abs(wanted - volume), -handling, False
    while left > 1e-12 * wanted:
        block, size, slope = _next_edge(problem, lanes, dual, site, way)
        if way > 0 and slope > dual.subsidy[site]:
            slope, dual.short[option] = dual.subsidy[site], True
        if block < 0 or dual.short[option]:
            value += way * left * slope
            break
        value += way * min(left, size) * slope
        if left < size:
            prefixes.next_share[block] = left / size if way > 0 else 1 - left / size
        prefixes.corner[block] += way if left >= size or way < 0 else 0
        left -= size
    value += options.fixed[option] + handling * wanted + dual.standby_value[site]
    dual.value[option] = value + dual.trial[change_index(problem)] * options.change[option]
    dual.price[option] = -slope


@inner
def value_site(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, site: int
) -> None:
    """Value each of a site's options, and note the best."""
    dual.room[site], dual.largest[site] = np.inf, 0.0
    if rules.may_open[site]:
        _list_site(problem, rules, lanes, dual, items, site)
    dual.option[site] = problem.first_option[site]
    for option in range(problem.first_option[site], problem.first_option[site + 1]):
        dual.value[option] = np.inf
        if rules.usable[option]:
            list_for(problem, rules, lanes, dual, items, option)
            value_option(problem, lanes, dual, option)
        if dual.value[option] < dual.value[dual.option[site]]:
            dual.option[site] = option
    dual.choice.worth[site] = dual.value[dual.option[site]]
