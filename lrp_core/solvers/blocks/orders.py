"""Orders of several streams, in a bound that values each block by itself.

All of an order's streams take the same lane, so cost may be transferred among them in any way, and
the bound stays valid. It is tight if every stream gains exactly when the whole order does. The
transfers start from a rule that aims at that, and are then multipliers like any other.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.dual import Dual
from lrp_core.solvers.blocks.lanes import NO_TRANSFER, Lanes
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem

_SOME_DEMAND = 1e-6  # of the mean: what a stream without any is counted as


class JointLanes:
    """The listed lanes, by the order and site that they belong to.

    `load` is what each site would hold of each block if it were open.
    """

    def __init__(self, problem: BlockProblem, lanes: Lanes, dual: Dual, load: Array) -> None:
        self._problem, self._lanes, self._dual, self._load = problem, lanes, dual, load
        count, streams = lanes.start[-1], problem.streams
        self._segment = np.arange(len(lanes.first_free)).repeat(np.diff(lanes.start))
        self._stream, self._site = lanes.stream[:count], self._segment // len(problem.blocks.space)
        self._joint = self._site * problem.orders + streams.order[self._stream]
        self._demand = streams.demand[self._stream] + _SOME_DEMAND * (streams.demand.mean() or 1)
        self._plain_cost = lanes.own_cost[:count].copy()
        self._moving = np.zeros(0, dtype=int)

    def by_margins(self) -> Array:
        """Return transfers, by site and stream, that charge each stream its block's marginal cost.

        What the order gains beyond that is shared as the blocks' overheads are.
        """
        gain, overhead = self._gains()
        weight = overhead * self._demand
        shares = weight / self._sums(weight)
        transfers = np.zeros(self._problem.cost.shape[::-1])
        transfers[self._site, self._stream] = self._sums(gain) * shares - gain
        return transfers

    def apply(self, transfers: Array) -> None:
        """Add these transfers to the lanes' costs, and let the ascent move the likeliest."""
        problem, lanes, dual, count = self._problem, self._lanes, self._dual, len(self._stream)
        lanes.own_cost[:count] = self._plain_cost + transfers[self._site, self._stream]
        first, free = dual.first_transfer, np.arange(count) >= lanes.first_free[self._segment]
        moving, room = np.flatnonzero(free), len(dual.vectors.multipliers) - first
        if len(moving) > room:
            # These are of the last round, in which a site or the whole node may have been barred.
            values = np.append(dual.choice.worth, dual.choice.threshold).clip(
                -problem.ceiling, problem.ceiling
            )
            worth = (values - values[-1]).clip(0)
            opening = worth / np.append(self._load.sum(axis=1), 1).clip(1e-9)
            loss = self._sums(self._gains()[0]) / self._sums(self._demand) + opening[self._site]
            moving = moving[loss[moving] < np.partition(loss[moving], room)[room]]
        moving = self._moving = moving[np.argsort(self._joint[moving], kind="stable")]
        lanes.transfer[:count] = NO_TRANSFER
        lanes.transfer[moving] = first + np.arange(len(moving))
        joint = np.cumsum(np.diff(self._joint[moving], prepend=-1) != 0) - 1
        sizes = np.bincount(joint)
        dual.joint_end[:] = 0
        dual.joint_end[: len(sizes)] = first + sizes.cumsum()
        dual.vectors.multipliers[first:] = dual.vectors.weight[first:] = 0
        mean = np.bincount(joint, self._demand[moving]) / sizes
        dual.vectors.weight[first : first + len(moving)] = mean[joint]

    def moved(self, transfers: Array) -> Array:
        """Return a copy of the transfers with what the ascent added. An order's add up to 0."""
        moving, first = self._moving, self._dual.first_transfer
        added = self._dual.vectors.multipliers[first : first + len(moving)]
        transfers = transfers.copy()
        transfers[self._site[moving], self._stream[moving]] += added
        return transfers

    def _sums(self, by_lane: Array) -> Array:
        return np.bincount(self._joint, by_lane)[self._joint]

    def _gains(self) -> tuple[Array, Array]:
        """Return each lane's gain at its block's marginal cost, and the overhead for a unit."""
        problem, dual, blocks = self._problem, self._dual, self._problem.blocks
        load, prices = (
            self._load.clip(1e-9)[:, :, None],
            dual.vectors.multipliers[len(problem.cost) :],
        )
        unit, root = (
            blocks.unit + prices[blocks.resource] * blocks.draw,
            blocks.rate / np.sqrt(load),
        )
        source = (unit + root).argmin(axis=2)[:, :, None]
        unit, root = (np.take_along_axis(table, source, 2)[:, :, 0] for table in (unit, root))
        volume = np.nan_to_num(dual.price[dual.option], posinf=0, neginf=0)[:, None] * blocks.space
        overhead = blocks.stocking / load[:, :, 0] + root / 2 + 1e-6 * problem.unit_cost
        marginal = np.append(unit + root / 2 + volume, 0 * blocks.space)[self._segment]
        marginal += prices[LANE_RESOURCE] * self._lanes.far[: len(marginal)]
        gain = self._plain_cost + marginal * self._demand - dual.vectors.multipliers[self._stream]
        return gain, np.append(overhead, overhead.mean(axis=0))[self._segment]
