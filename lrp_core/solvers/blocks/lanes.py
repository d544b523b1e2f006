"""What a node of the tree allows, and the list of its lanes that the bound works on."""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.blocks.backups import expect_backups
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem
from lrp_core.solvers.jit.compiled import (
    FlagCube,
    FlagMatrix,
    Flags,
    FloatMatrix,
    Floats,
    Ints,
    inlined,
    kernel,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED

NO_TRANSFER = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Rules(Struct):
    """What one node allows. Its flags are views of `flags`, so that it is stored in one piece."""

    flags: Flags
    allowed: FlagMatrix  # by site and order
    usable: Flags  # of each option
    forced: Flags  # the sites that must open
    stocked: FlagMatrix  # by site and block: the stocking cost is paid, whatever the load
    vetoed: FlagCube  # by site, block and source
    dc_range: Ints
    may_open: Flags  # these two follow from the flags
    pinned: Ints  # an order's only site, or UNPLACED


def new_rules(problem: BlockProblem) -> Rules:
    """Return rules whose flags are all down."""
    sites, cube = problem.sites, problem.blocks.unit.shape
    shapes = (sites + 1, problem.orders), (len(problem.handling),), (sites,), cube[:2], cube
    ends = np.cumsum([np.prod(shape) for shape in shapes])
    flags = np.zeros(ends[-1], dtype=bool)
    views = [
        part.reshape(shape) for part, shape in zip(np.split(flags, ends), shapes, strict=False)
    ]
    return Rules(
        flags=flags,
        allowed=views[0],
        usable=views[1],
        forced=views[2],
        stocked=views[3],
        vetoed=views[4],
        dc_range=np.array([problem.fewest, problem.most], dtype=np.int32),
        may_open=np.zeros(sites + 1, dtype=bool),
        pinned=np.zeros(problem.orders, dtype=np.int32),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Lanes(Struct):
    """The allowed lanes, in a segment for each site and block. Pinned streams come first in it."""

    start: Ints  # of each segment
    first_free: Ints
    stream: Ints
    own_cost: Floats  # with the least that backups can cost
    cost: Floats  # with the multipliers of backups too, where sites fail
    far: Flags
    transfer: Ints  # the place of its multiplier: see `orders.py`; empty without joint orders
    share: Floats  # how much the blend of relaxed solutions uses it
    standby: FloatMatrix  # by site and stream: its cost as the first backup
    needs_backup: Flags  # the sites whose streams have a multiplier for that
    reference: Floats  # one number: the share of the time that those multipliers cover
    by_site: FloatMatrix  # room for a few numbers for each site
    by_order: Floats  # and for one for each order


def new_lanes(problem: BlockProblem) -> Lanes:
    """Return room for all the lanes of a problem."""
    count, sites = int(np.isfinite(problem.cost).sum()), problem.sites + 1
    segments, own_cost = sites * len(problem.blocks.space), np.empty(count)
    return Lanes(
        start=np.zeros(segments + 1, dtype=np.int32),
        first_free=np.zeros(segments, dtype=np.int32),
        stream=np.empty(count, dtype=np.int32),
        own_cost=own_cost,
        cost=np.empty(count) if problem.failing else own_cost,
        far=np.zeros(count, dtype=bool),
        transfer=np.empty(count if problem.has_joint_orders else 0, dtype=np.int32),
        share=np.empty(count),
        standby=np.empty((sites, len(problem.cost)) if problem.failing else (0, 0)),
        needs_backup=np.zeros(sites, dtype=bool),
        reference=np.zeros(1),
        by_site=np.zeros((3, sites)),
        by_order=np.zeros(problem.orders),
    )


@inlined
def _pin_orders(problem: BlockProblem, rules: Rules, lanes: Lanes) -> bool:
    """Pin the orders that have one site left, and return whether all have any."""
    choices = lanes.by_order
    for order in range(problem.orders):
        choices[order] = 0.0
    for site in range(problem.sites + 1):
        is_usable = site == problem.sites
        for option in range(
            problem.first_option[site], problem.first_option[site + (not is_usable)]
        ):
            is_usable |= rules.usable[option]
        rules.may_open[site] = is_usable
        for order in range(problem.orders):
            rules.allowed[site, order] &= is_usable
            if rules.allowed[site, order]:
                choices[order], rules.pinned[order] = choices[order] + 1, site
    for order in range(problem.orders):
        if not choices[order]:
            return False
        if choices[order] > 1:
            rules.pinned[order] = UNPLACED
        elif rules.pinned[order] < problem.sites:
            rules.forced[rules.pinned[order]] = True
    return True


@inlined
def _ban_what_cannot_fit(problem: BlockProblem, rules: Rules, lanes: Lanes) -> bool:
    """Ban the lanes for which the pinned orders leave no room, and return whether there are any."""
    streams, room, far_room = problem.streams, lanes.by_site[0], problem.limit[LANE_RESOURCE]
    for site in range(problem.sites):
        room[site] = 0.0
        for option in range(problem.first_option[site], problem.first_option[site + 1]):
            capacity = problem.options.capacity[option] if rules.usable[option] else 0.0
            room[site] = max(room[site], capacity * (1 + 1e-12))
    room[problem.sites] = np.inf
    for stream in range(len(streams.demand)):
        order = streams.order[stream]
        if rules.pinned[order] != UNPLACED:
            room[rules.pinned[order]] -= streams.volume[stream]
            is_far = len(problem.far) > 0 and problem.far[order, rules.pinned[order]]
            far_room -= streams.demand[stream] * (1 - 1e-12) if is_far else 0.0
    banned = False
    for order in range(problem.orders):
        demand = volume = 0.0
        for member in range(streams.order_start[order], streams.order_start[order + 1]):
            stream = streams.members[member]
            if rules.pinned[order] == UNPLACED:
                demand, volume = demand + streams.demand[stream], volume + streams.volume[stream]
        for site in range(problem.sites + 1):
            too_far = demand * (1 - 1e-12) > far_room and problem.far[order, site]
            if rules.allowed[site, order] and (volume > room[site] or too_far):
                rules.allowed[site, order], banned = False, True
    return banned


@inlined
def _price_backups(problem: BlockProblem, rules: Rules, lanes: Lanes) -> None:
    """Write into `standby` the least that backups add to each lane.

    One downtime is the reference. So much of the time is left to the multipliers of the first
    backups, at the sites that are down as often. Once every site is decided, none is.
    """
    down, best, decided = problem.backups.down, 0.0, True
    for site in range(problem.sites):
        decided &= rules.forced[site] or not rules.may_open[site]
        covered = 0.0
        for other in range(problem.sites):
            covered += down[site] if rules.may_open[other] and down[other] >= down[site] else 0.0
        if covered > best:
            best, lanes.reference[0] = covered, down[site]
    if decided or not best:
        lanes.reference[0] = 0.0
    for site in range(problem.sites):
        lanes.needs_backup[site] = 0 < lanes.reference[0] <= down[site]
    for stream in range(len(problem.cost)):
        expect_backups(problem, stream, rules.may_open, lanes.by_site[1], lanes.by_site[2])
        for site in range(problem.sites):
            left = down[site] - (lanes.reference[0] if lanes.needs_backup[site] else 0.0)
            lanes.standby[site, stream] = left * lanes.by_site[1, site]
        lanes.standby[problem.sites, stream] = 0.0


@inlined
def _price_standbys(problem: BlockProblem, rules: Rules, lanes: Lanes) -> None:
    """Write into `standby` the least that each stream costs with each site as its first backup."""
    backups = problem.backups
    for stream in range(len(problem.cost)):
        expect_backups(problem, stream, rules.may_open, lanes.by_site[1], lanes.by_site[2])
        for site in range(problem.sites + 1):
            down, carry = backups.down[site], backups.carry[stream, site]
            expected = (1 - down) * carry + down * lanes.by_site[2, site]
            lanes.standby[site, stream] = lanes.reference[0] * expected if carry < np.inf else carry


@kernel
def list_lanes(problem: BlockProblem, rules: Rules, lanes: Lanes) -> bool:
    """Tighten the rules and list their lanes. Return False if some order has none."""
    streams, blocks, count = problem.streams, len(problem.blocks.space), 0
    while True:
        if not _pin_orders(problem, rules, lanes):
            return False
        if not (problem.capacitated and _ban_what_cannot_fit(problem, rules, lanes)):
            break
    if problem.failing:
        _price_backups(problem, rules, lanes)
    for segment in range((problem.sites + 1) * blocks):
        site, block = segment // blocks, segment % blocks
        for free in range(2):
            lanes.first_free[segment] = count
            end = streams.block_start[block + 1] if rules.may_open[site] else 0
            for stream in range(streams.block_start[block], end):
                order = streams.order[stream]
                if rules.allowed[site, order] and (rules.pinned[order] == UNPLACED) == free:
                    backups = lanes.standby[site, stream] if problem.failing else 0.0
                    lanes.stream[count] = stream
                    lanes.own_cost[count] = problem.cost[stream, site] + backups
                    lanes.far[count] = len(problem.far) > 0 and problem.far[order, site]
                    count += 1
        lanes.start[segment + 1] = count
    if problem.failing:
        _price_standbys(problem, rules, lanes)
    return True
