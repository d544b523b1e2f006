"""Rules out the options and lanes that would raise the bound past the cutoff.

At fixed multipliers the relaxation is a sum over sites and blocks. So what a choice adds at its
own site, and what the sites that claim the same order lose, add up to a valid penalty.
"""

import math

import numpy as np

from lrp_core.solvers.blocks.dual import Dual
from lrp_core.solvers.blocks.lanes import Lanes, Rules
from lrp_core.solvers.blocks.problem import BlockProblem
from lrp_core.solvers.blocks.site_value import block_cost, lane_gain, list_for
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.jit.compiled import inlined, inner, kernel

_FEW_LANES = 64  # in a segment; with more, adding a lane gets only a quick bound
_WORTH_KNOWING = 0.1  # of the slack; a lane that gains less is left for free
_TAKING, _LEAVING, _LEAST_TAKING, _LEAST_LEAVING, _ALL_LEAVING = range(5)  # rows of `by_order`


@inner
def _best_value(
    problem: BlockProblem,
    rules: Rules,
    lanes: Lanes,
    dual: Dual,
    segment: int,
    price: float,
    lane: int,
    taken: bool,
) -> float:
    """Return a block's best value at this price on its units, with or without one lane."""
    site, block = divmod(segment, len(problem.blocks.space))
    prefixes, first, best = dual.prefixes, lanes.start[segment] + segment, np.inf
    gain, size = lane_gain(problem, lanes, dual, lane), problem.streams.demand[lanes.stream[lane]]
    change = 1.0 if taken else 0.0
    for at in range(first, first + prefixes.count[segment] + 1):
        if at > first and prefixes.lane[at] == lane:
            change -= 1.0
            if not taken:
                continue
        load, value = max(prefixes.load[at] + change * size, 0.0), prefixes.value[at]
        if change:
            cost, _ = block_cost(problem, rules, dual, site, block, load)
            value = prefixes.gain[at] + change * gain + cost
        best = min(best, value + price * load)
    return best


@inlined
def _add_penalties(
    problem: BlockProblem,
    rules: Rules,
    lanes: Lanes,
    dual: Dual,
    segment: int,
    price: float,
    slack: float,
) -> None:
    """Add to each order what a block loses by taking its stream, and by leaving it."""
    site, block = divmod(segment, len(problem.blocks.space))
    streams, prefixes, first = problem.streams, dual.prefixes, lanes.start[segment] + segment
    last, best, least, rate = first + prefixes.count[segment], first, np.inf, np.inf
    for at in range(first, last + 1):
        if prefixes.value[at] + price * prefixes.load[at] < least:
            best, least = at, prefixes.value[at] + price * prefixes.load[at]
    for source in range(problem.blocks.unit.shape[2]):
        if not rules.vetoed[site, block, source]:
            rate = min(rate, problem.blocks.rate[site, block, source])
    most = prefixes.load[last]
    for lane in range(lanes.first_free[segment], lanes.start[segment + 1]):
        stream = lanes.stream[lane]
        size = streams.demand[stream]
        added = lane_gain(problem, lanes, dual, lane) + price * size
        added += rate * (math.sqrt(most + size) - math.sqrt(most))
        if added < slack and last - first <= _FEW_LANES:
            added = _best_value(problem, rules, lanes, dual, segment, price, lane, True) - least
        dual.by_order[_TAKING, streams.order[stream]] += max(added, 0.0)
    for at in range(first + 1, best + 1):
        lane = prefixes.lane[at]
        stream = lanes.stream[lane]
        gain = lane_gain(problem, lanes, dual, lane) + price * streams.demand[stream]
        if -gain > _WORTH_KNOWING * slack:
            lost = _best_value(problem, rules, lanes, dual, segment, price, lane, False) - least
            dual.by_order[_LEAVING, streams.order[stream]] += max(lost, 0.0)


@inlined
def _fix_site(problem: BlockProblem, rules: Rules, dual: Dual, site: int, slack: float) -> float:
    """Close a site's dear options, or force it open. Return the value that penalties count from."""
    worth, threshold = dual.choice.worth[site], dual.choice.threshold[0]
    base = worth if rules.forced[site] else min(worth, threshold)
    for option in range(problem.first_option[site], problem.first_option[site + 1]):
        rules.usable[option] &= dual.value[option] - base < slack
    rules.forced[site] |= threshold - worth >= slack
    return base


@inlined
def _note_penalties(
    problem: BlockProblem,
    rules: Rules,
    lanes: Lanes,
    dual: Dual,
    items: Items,
    site: int,
    slack: float,
) -> None:
    """Set the least that a site loses by taking each order, and by leaving it."""
    by_order, space = dual.by_order, problem.blocks.space
    base = _fix_site(problem, rules, dual, site, slack)
    for order in range(problem.orders):
        by_order[_LEAST_TAKING, order] = np.inf
        by_order[_LEAST_LEAVING, order] = (
            slack if rules.forced[site] else dual.choice.threshold[0] - base
        )
    for option in range(problem.first_option[site], problem.first_option[site + 1]):
        if not rules.usable[option]:
            continue
        opening = dual.value[option] - base
        list_for(problem, rules, lanes, dual, items, option)
        for order in range(problem.orders):
            by_order[_TAKING, order] = by_order[_LEAVING, order] = opening
        for block in range(len(space)):
            segment, price = site * len(space) + block, dual.price[option] * space[block]
            _add_penalties(problem, rules, lanes, dual, segment, price, slack - opening)
        for stream in range(len(problem.cost) if problem.options.has_siblings else 0):
            if problem.streams.volume[stream] > problem.options.capacity[option] * (1 + 1e-12):
                by_order[_TAKING, problem.streams.order[stream]] = np.inf
        for order in range(problem.orders):
            for least, own in ((_LEAST_TAKING, _TAKING), (_LEAST_LEAVING, _LEAVING)):
                by_order[least, order] = min(
                    by_order[least, order], max(by_order[own, order], opening)
                )


@inlined
def _note_dropping(problem: BlockProblem, lanes: Lanes, dual: Dual) -> None:
    """Set the same for the site that stands for dropping."""
    by_order, blocks = dual.by_order, len(problem.blocks.space)
    for order in range(problem.orders):
        by_order[_LEAST_TAKING, order] = by_order[_LEAST_LEAVING, order] = 0.0
    for segment in range(problem.sites * blocks, (problem.sites + 1) * blocks):
        for lane in range(lanes.first_free[segment], lanes.start[segment + 1]):
            gain = lane_gain(problem, lanes, dual, lane)
            row = _LEAST_TAKING if gain > 0 else _LEAST_LEAVING
            by_order[row, problem.streams.order[lanes.stream[lane]]] += abs(gain)


@kernel
def fix(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, slack: float
) -> None:
    """Tighten the rules by what would add `slack` or more to the bound that `dual` holds."""
    blocks, by_order, order_of = len(problem.blocks.space), dual.by_order, problem.streams.order
    penalties = lanes.share  # the shares have been read by now
    for order in range(problem.orders):
        by_order[_ALL_LEAVING, order] = 0.0
    for site in range(problem.sites + 1):
        if site == problem.sites:
            _note_dropping(problem, lanes, dual)
        elif rules.may_open[site]:
            _note_penalties(problem, rules, lanes, dual, items, site, slack)
        for order in range(problem.orders if rules.may_open[site] else 0):
            by_order[_ALL_LEAVING, order] += by_order[_LEAST_LEAVING, order]
        for lane in range(lanes.start[site * blocks], lanes.start[(site + 1) * blocks]):
            order = order_of[lanes.stream[lane]]
            penalties[lane] = by_order[_LEAST_TAKING, order] - by_order[_LEAST_LEAVING, order]
    for segment in range((problem.sites + 1) * blocks):
        for lane in range(lanes.first_free[segment], lanes.start[segment + 1]):
            order = order_of[lanes.stream[lane]]
            if penalties[lane] + by_order[_ALL_LEAVING, order] >= slack * (1 + 1e-9):
                rules.allowed[segment // blocks, order] = False
