"""A problem with several blocks, as arrays.

    minimise  Σ_j (f_o + h_o·Σ_g space_g·L_jg) + Σ_ij c_ij·Y_ij + Σ_jg (K_g + u·L_jg + k·sqrt(L_jg))

Each stream belongs to one block g, and L_jg is the demand of those at site j. The site takes one
option o, whose limits hold for its volume Σ_g space_g·L_jg. A block with any load pays K_g, and u
and k of one source. Streams that must have the same site are an order i; most have one stream.

Unlike in `Problem`, a site is a real site, with its options. The last site stands for dropping.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import (
    FlagMatrix,
    Flags,
    FloatCube,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    RankMatrix,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Options

CLOSED = -1  # in place of a site's option
LANE_RESOURCE = 0  # far and dropped demand draws on it


@dataclass(frozen=True, eq=False, kw_only=True)
class Streams(Struct):
    """The demands, block after block, and the orders that they make up."""

    demand: Floats
    volume: Floats
    block: Ints
    order: Ints
    block_start: Ints
    order_start: Ints  # in `members`
    members: Ints  # the streams, order after order


@dataclass(frozen=True, eq=False, kw_only=True)
class Blocks(Struct):
    """What it costs to hold each block. The cubes are by site, block and source."""

    space: Floats
    stocking: Floats  # K
    unit: FloatCube  # u, above what the lanes' costs hold; infinite if the source is forbidden
    rate: FloatCube  # k
    draw: FloatCube  # on the source's resource, for each unit of demand
    resource: IntMatrix  # by block and source


@dataclass(frozen=True, eq=False, kw_only=True)
class Backups(Struct):
    """Sites that fail. All arrays are empty where none does."""

    down: Floats  # q_j
    carry: FloatMatrix  # a stream's freight from each site as a backup; last, its emergency cost
    ranked: RankMatrix  # each stream's sites by that


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockProblem(Struct):
    """A scenario with a block for each product, as the kernels read it."""

    streams: Streams
    blocks: Blocks
    backups: Backups
    options: Options  # the last is that of dropping, whose fixed cost every design pays
    handling: Floats  # h of each option
    first_option: Ints  # of each site
    cost: FloatMatrix  # by stream and site, while no site fails; infinite if it is not allowed
    far: FlagMatrix  # by order and site; empty where the lanes' resource has no limit
    limit: Floats  # of each resource; infinite where it cannot bind
    orders: int
    sites: int
    fewest: int
    most: int
    ceiling: float  # above the cost of every feasible design
    offset: float  # is added to every cost, so that none is below 0
    unit_cost: float  # typical of one unit of demand; the scale of prices
    capacitated: bool  # some site or resource has a limit
    limits_sources: bool
    failing: bool
    halt: Flags

    @property
    def has_joint_orders(self) -> bool:
        """Return whether some order has several streams."""
        return self.orders < len(self.cost)

    @property
    def simple_bound(self) -> float:
        """Return the cost of the cheapest lanes, as a bound for runs that end very early."""
        sites = np.minimum.reduceat(self.options.fixed[:-1], self.first_option[:-1]).clip(max=0)
        return float(self.cost.min(axis=1).sum() + sites.sum() + self.options.fixed[-1])


class Plan(NamedTuple):
    """A design with its cost, which is above the ceiling if it breaks a limit."""

    cost: float
    option: Array  # of each site, or CLOSED
    assigned: Array  # each order's site
    source: Array  # by site and block
