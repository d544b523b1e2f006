"""A node of the tree, and the relaxed solution from which it is split and rounded."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.dual import Dual
from lrp_core.solvers.blocks.lanes import Lanes, Rules
from lrp_core.solvers.blocks.problem import CLOSED, BlockProblem
from lrp_core.solvers.bound.coupling import Coupling
from lrp_core.solvers.problem import UNPLACED


@dataclass(kw_only=True)
class Node:
    """Some restrictions, with the bound and the multipliers that were reached under them."""

    bound: float
    multipliers: Array
    flags: Array  # those of `Rules`, packed into bits
    dc_range: tuple[int, int]
    step: float = 0.0
    rounds: int = 0
    transfers: Array  # by site and stream: see `orders.py`; empty without joint orders

    @property
    def size(self) -> int:
        """Return about how many bytes it takes."""
        return self.multipliers.nbytes + self.flags.nbytes + self.transfers.nbytes + 1000

    def restore(self, rules: Rules) -> None:
        """Write its restrictions into the rules."""
        rules.flags[:] = np.unpackbits(self.flags, count=len(rules.flags))
        rules.dc_range[:] = self.dc_range

    def under(self, rules: Rules) -> "Node":
        """Return a new node with the same multipliers, under these rules."""
        fewest, most = rules.dc_range.tolist()
        return replace(self, flags=np.packbits(rules.flags), dc_range=(fewest, most), rounds=0)


class Shares:
    """How much the blend of relaxed solutions uses each option, site, source and lane."""

    def __init__(self, problem: BlockProblem, lanes: Lanes, dual: Dual) -> None:
        self._problem, options = problem, len(problem.handling)
        self.option = dual.vectors.share[:options].copy()
        self.site = np.add.reduceat(self.option, problem.first_option[:-1])
        self.source = dual.vectors.share[options:].reshape(problem.blocks.unit.shape).copy()
        used = np.flatnonzero(lanes.share[: lanes.start[-1]] > 0)
        segment = np.searchsorted(lanes.start, used, side="right") - 1
        # These four follow the lanes in use.
        self.lane, self.lane_stream = lanes.share[used], lanes.stream[used]
        self.lane_site, self.lane_block = np.divmod(segment, len(problem.blocks.space))

    @cached_property
    def load(self) -> Array:
        """Return each site's load of each block."""
        problem, blocks = self._problem, len(self._problem.blocks.space)
        demand = self.lane * problem.streams.demand[self.lane_stream]
        cells = self.lane_site * blocks + self.lane_block
        return np.bincount(cells, demand, (problem.sites + 1) * blocks).reshape(-1, blocks)[:-1]

    @cached_property
    def by_order(self) -> tuple[Array, Array, Array]:
        """Return the orders, the sites and the mean shares of the lanes in use, by order."""
        problem, streams = self._problem, self._problem.streams
        order = streams.order[self.lane_stream].astype(np.int64)
        keys, key = np.unique(order * (problem.sites + 1) + self.lane_site, return_inverse=True)
        orders, sites = np.divmod(keys, problem.sites + 1)
        return orders, sites, np.bincount(key, self.lane) / np.diff(streams.order_start)[orders]

    def couple(self, coupling: Coupling) -> None:
        """Note what each stream draws here, so that its multiplier follows the resources'."""
        problem, streams, blocks = self._problem, self._problem.streams, self._problem.blocks
        count, stream, site = len(problem.cost), self.lane_stream, self.lane_site
        demand = self.lane * streams.demand[stream] / np.bincount(stream, self.lane)[stream]
        if problem.far.size:
            far = problem.far[streams.order[stream], site]
            coupling.on_lanes[:] = np.bincount(stream, demand * far, count)
        if problem.limits_sources:
            served = np.flatnonzero(site < problem.sites)
            served = served[np.argsort(self.lane[served], kind="stable")]  # the likeliest last
            stream, site, block = stream[served], site[served], self.lane_block[served]
            source = self.source.argmax(axis=2)[site, block]
            resource = blocks.resource[block, source]
            drawn = streams.demand[stream] * blocks.draw[site, block, source]
            coupling.on_source[:] = 0
            coupling.on_source[stream] = np.where(np.isfinite(problem.limit[resource]), drawn, 0)
            coupling.source_index[stream] = count + resource

    def rounded(self) -> tuple[Array, Array, Array]:
        """Return the likeliest options, sites of the orders, and sources."""
        problem = self._problem
        likeliest = np.lexsort((-self.option, problem.options.home[:-1]))[problem.first_option[:-1]]
        option = np.full(problem.sites, CLOSED, dtype=np.int32)
        dcs = np.argsort(-self.site, kind="stable")[: round(self.site.sum())]
        option[dcs] = likeliest[dcs]
        return option, *self.flows_to(option)

    def flows_to(self, option: Array) -> tuple[Array, Array]:
        """Return the likeliest sites of the orders, of those that are open here, and sources."""
        problem, (orders, sites, shares) = self._problem, self.by_order
        at_dcs = np.flatnonzero(np.append(option != CLOSED, True)[sites])
        rising = at_dcs[np.argsort(shares[at_dcs], kind="stable")]
        assigned = np.full(problem.orders, UNPLACED, dtype=np.int32)
        assigned[orders[rising]] = sites[rising]
        source = np.where(np.isinf(problem.blocks.unit), -1, self.source).argmax(axis=2)
        return assigned, source
