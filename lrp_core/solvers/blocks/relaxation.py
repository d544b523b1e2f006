"""The Lagrangian lower bound with several blocks.

    L(π) = Σ π + the values of the best sites + what dropping gains − what the limits are worth

Where sites fail, each served stream also needs a first backup, which has a multiplier too. A site
takes a stream as its own or as a backup, never both. So its gain as a backup is taken off its
fixed cost, and added to the stream's lane.
"""

import numpy as np

from lrp_core.solvers.blocks.choice import choose_sites
from lrp_core.solvers.blocks.dual import Dual, change_index
from lrp_core.solvers.blocks.lanes import NO_TRANSFER, Lanes, Rules
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem
from lrp_core.solvers.blocks.site_value import lane_gain, list_for, value_option, value_site
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.jit.compiled import inlined, inner

_FIRST_SUBSIDY, _SUBSIDY_RISE, _MOST_SUBSIDY = 0.1, 4.0, 100.0  # as multiples of a unit's cost


@inlined
def _backup_gain(problem: BlockProblem, lanes: Lanes, dual: Dual, site: int, stream: int) -> float:
    return min(lanes.standby[site, stream] - dual.trial[change_index(problem) + 1 + stream], 0.0)


@inlined
def _price_backups(problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual) -> None:
    """Set what each site is worth as a backup, and the lanes' costs that go with it."""
    blocks, first = len(problem.blocks.space), change_index(problem) + 1
    for site in range(problem.sites + 1):
        total, is_dc = 0.0, site < problem.sites
        for stream in range(len(problem.cost) if is_dc and rules.may_open[site] else 0):
            total += _backup_gain(problem, lanes, dual, site, stream)
        if is_dc:
            dual.standby_value[site] = total
        for lane in range(lanes.start[site * blocks], lanes.start[(site + 1) * blocks]):
            stream = lanes.stream[lane]
            needed = dual.trial[first + stream] if lanes.needs_backup[site] else 0.0
            forgone = _backup_gain(problem, lanes, dual, site, stream) if is_dc else 0.0
            lanes.cost[lane] = lanes.own_cost[lane] + needed - forgone


@inlined
def value_sites(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items
) -> None:
    """Value every option at `dual.trial`."""
    if problem.failing:
        _price_backups(problem, rules, lanes, dual)
    for site in range(problem.sites):
        value_site(problem, rules, lanes, dual, items, site)


@inlined
def widen_short_sites(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items
) -> bool:
    """List more lanes at each chosen site that falls short of its least. Return whether any did."""
    found = False
    for site in range(problem.sites):
        if dual.choice.chosen[site] and dual.short[dual.option[site]]:
            more = max(_SUBSIDY_RISE * dual.subsidy[site], _FIRST_SUBSIDY * problem.unit_cost)
            dual.subsidy[site] = more if more < _MOST_SUBSIDY * problem.unit_cost else np.inf
            value_site(problem, rules, lanes, dual, items, site)
            found = True
    return found


@inner
def _claim(
    problem: BlockProblem, lanes: Lanes, dual: Dual, site: int, lane: int, share: float, turn: int
) -> None:
    """Count a lane of the relaxed solution in the gradient, and note it if there is room."""
    stream, end = lanes.stream[lane], dual.claims_end[turn + 1]
    dual.gradient[stream] -= share
    if len(lanes.transfer) and lanes.transfer[lane] != NO_TRANSFER:
        dual.gradient[lanes.transfer[lane]] += share
    if lanes.far[lane]:
        dual.gradient[len(problem.cost) + LANE_RESOURCE] += share * problem.streams.demand[stream]
    if problem.failing and site < problem.sites:
        forgone = _backup_gain(problem, lanes, dual, site, stream) < 0
        backups = (1.0 if lanes.needs_backup[site] else 0.0) + (1.0 if forgone else 0.0)
        dual.gradient[change_index(problem) + 1 + stream] += share * backups
    if end < len(dual.claims):
        dual.claims[end], dual.claimed[end], dual.claims_end[turn + 1] = lane, share, end + 1


@inlined
def _claim_prefix(problem: BlockProblem, lanes: Lanes, dual: Dual, segment: int, turn: int) -> None:
    """Count a block's group, which may lie between two corners of its hull."""
    blocks, prefixes, first = problem.blocks, dual.prefixes, lanes.start[segment] + segment
    site, block = divmod(segment, len(blocks.space))
    corner, further = first + prefixes.corner[block], prefixes.next_share[block]
    near, far = prefixes.hull[corner], prefixes.hull[corner + (further > 0)]
    for lane in range(lanes.start[segment], lanes.first_free[segment]):
        _claim(problem, lanes, dual, site, lane, 1.0, turn)
    for at in range(first + 1, far + 1):
        _claim(problem, lanes, dual, site, prefixes.lane[at], 1.0 if at <= near else further, turn)
    for at, share in ((near, 1 - further), (far, further)):
        source, load = prefixes.source[at], prefixes.load[at]
        drawn = share * load * blocks.draw[site, block, source]
        dual.gradient[len(problem.cost) + blocks.resource[block, source]] += drawn
        use = len(problem.handling) + segment * blocks.unit.shape[2] + source
        dual.vectors.use[use] += share if load > 0 else 0.0


@inlined
def _claim_site(problem: BlockProblem, lanes: Lanes, dual: Dual, site: int, turn: int) -> None:
    option, blocks = dual.option[site], len(problem.blocks.space)
    value_option(problem, lanes, dual, option)
    dual.vectors.use[option] = 1.0
    dual.gradient[change_index(problem)] += problem.options.change[option]
    for segment in range(site * blocks, (site + 1) * blocks):
        _claim_prefix(problem, lanes, dual, segment, turn)
    for stream in range(len(problem.cost) if problem.failing else 0):
        if _backup_gain(problem, lanes, dual, site, stream) < 0:
            dual.gradient[change_index(problem) + 1 + stream] -= 1.0


@inlined
def _drop(problem: BlockProblem, lanes: Lanes, dual: Dual, turn: int) -> float:
    """Claim the streams that gain by being dropped, and return that gain."""
    blocks, total = len(problem.blocks.space), 0.0
    for segment in range(problem.sites * blocks, (problem.sites + 1) * blocks):
        for lane in range(lanes.start[segment], lanes.start[segment + 1]):
            gain = lane_gain(problem, lanes, dual, lane)
            # At its ceiling a multiplier gains nothing, and dropping takes up what is unclaimed.
            takes_rest = gain == 0 and dual.gradient[lanes.stream[lane]] == 1
            if gain < 0 or lane < lanes.first_free[segment] or takes_rest:
                total += gain
                _claim(problem, lanes, dual, problem.sites, lane, 1.0, turn)
    return total


@inlined
def _centre_transfers(dual: Dual) -> None:
    """Make the gradient of an order's transfers add up to 0, as the transfers must."""
    start = dual.first_transfer
    for end in dual.joint_end:
        if not end:
            return
        total = 0.0
        for at in range(start, end):
            total += dual.gradient[at]
        for at in range(start, end):
            dual.gradient[at] -= total / (end - start)
        start = end


@inner
def complete(
    problem: BlockProblem,
    rules: Rules,
    lanes: Lanes,
    dual: Dual,
    items: Items,
    bound: float,
    turn: int,
) -> float:
    """Add the rest of L to the chosen sites' value, and set the gradient and the solution."""
    streams, size = len(problem.cost), abs(bound)
    for at in range(len(dual.gradient)):
        dual.gradient[at] = 1.0 if at < streams else 0.0
    for at in range(len(dual.vectors.use)):
        dual.vectors.use[at] = 0.0
    dual.claims_end[turn + 1] = dual.claims_end[turn]
    for site in range(problem.sites):
        if dual.choice.chosen[site]:
            list_for(problem, rules, lanes, dual, items, dual.option[site])
            _claim_site(problem, lanes, dual, site, turn)
    bound += _drop(problem, lanes, dual, turn) + problem.options.fixed[len(problem.handling)]
    _centre_transfers(dual)
    for stream in range(streams):
        bound, size = bound + dual.trial[stream], size + abs(dual.trial[stream])
    for at in range(len(problem.limit) + 1):
        limit = problem.limit[at] if at < len(problem.limit) else problem.options.most_changes
        dual.gradient[streams + at] = dual.gradient[streams + at] - limit if limit < np.inf else 0.0
        worth = dual.trial[streams + at] * limit if limit < np.inf else 0.0
        bound, size = bound - worth, size + abs(worth)
    return bound - 1e-12 * size  # so that rounding never makes it too high


@inner
def relax(
    problem: BlockProblem, rules: Rules, lanes: Lanes, dual: Dual, items: Items, turn: int
) -> float:
    """Return L at `dual.trial`, and leave its gradient and its relaxed solution in `dual`."""
    value_sites(problem, rules, lanes, dual, items)
    settled, value = False, 0.0
    while not settled:
        value = choose_sites(dual.choice, rules.forced, rules.dc_range)
        settled = value == np.inf or not widen_short_sites(problem, rules, lanes, dual, items)
    return complete(problem, rules, lanes, dual, items, value, turn) if value < np.inf else value
