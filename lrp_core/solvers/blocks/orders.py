"""Orders of several streams, in a bound that values each block by itself.

All of an order's streams take the same lane, so its cost may be divided among them in any way, and
the bound stays valid. It is tight if every stream gains exactly when the whole order does. So each
stream is charged what its block pays at the margin, and the order's gain beyond that is shared as
the blocks' overheads are.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.dual import Dual
from lrp_core.solvers.blocks.lanes import Lanes
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem

_SOME_DEMAND = 1e-6  # of the mean: what a stream without any is counted as


def has_joint_orders(problem: BlockProblem) -> bool:
    """Return whether some order has several streams."""
    return problem.orders < len(problem.cost)


def margins_at(problem: BlockProblem, dual: Dual, load: Array) -> tuple[Array, Array]:
    """Return what one more unit costs each site and block at these loads, and its overhead."""
    blocks, load = problem.blocks, np.maximum(load, 1e-9)[:, :, None]
    unit = blocks.unit + dual.multipliers[len(problem.cost) + blocks.resource] * blocks.draw
    root = blocks.rate / np.sqrt(load)
    source = (unit + root).argmin(axis=2)[:, :, None]
    unit, root = (np.take_along_axis(table, source, 2)[:, :, 0] for table in (unit, root))
    price = np.nan_to_num(dual.price[dual.option], posinf=0, neginf=0)[:, None] * blocks.space
    overhead = blocks.stocking / load[:, :, 0] + root / 2 + 1e-6 * problem.unit_cost
    dropping = np.zeros(len(blocks.space)), overhead.mean(axis=0)
    return np.vstack([unit + root / 2 + price, dropping[0]]), np.vstack([overhead, dropping[1]])


def divide_lane_costs(
    problem: BlockProblem, lanes: Lanes, multipliers: Array, margins: tuple[Array, Array]
) -> None:
    """Divide each order's cost on each listed lane among its streams."""
    count, streams = lanes.start[-1], problem.streams
    stream, segment = lanes.stream[:count], np.arange(len(lanes.first_free))
    segment = segment.repeat(np.diff(lanes.start))
    demand, toll = streams.demand[stream], multipliers[len(problem.cost) + LANE_RESOURCE]
    others = (margins[0].ravel()[segment] + toll * lanes.far[:count]) * demand - multipliers[stream]
    weight = margins[1].ravel()[segment] * (demand + _SOME_DEMAND * (streams.demand.mean() or 1))
    lane = segment // len(problem.blocks.space) * problem.orders + streams.order[stream]
    gain = np.bincount(lane, lanes.own_cost[:count] + others)
    lanes.own_cost[:count] = gain[lane] * weight / np.bincount(lane, weight)[lane] - others
