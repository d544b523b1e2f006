"""The multipliers of a problem with blocks, and the relaxed solution that goes with them.

In the one vector stand those of the streams, of the resources and of the limit on changes, and
where sites fail, one more for each stream's first backup. Last come the transfers of joint orders.
"""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.solvers.blocks.bundle import ITERATIONS, Vectors, new_vectors
from lrp_core.solvers.blocks.choice import Choice, new_choice
from lrp_core.solvers.blocks.lanes import Lanes
from lrp_core.solvers.blocks.problem import BlockProblem
from lrp_core.solvers.jit.compiled import Flags, FloatMatrix, Floats, Ints, inlined
from lrp_core.solvers.jit.structs import Struct

_TRANSFERS_A_STREAM = 4  # that one round can move
_CLAIMS_A_STREAM = 3  # for which each iteration has room


@dataclass(frozen=True, eq=False, kw_only=True)
class Prefixes(Struct):
    """Each segment's gaining lanes by gain per unit, and what taking the first few is worth.

    A segment's entries begin at its first lane plus its own number, for the empty prefix.
    """

    count: Ints  # of each segment's gaining lanes
    lane: Ints  # the last that a prefix takes
    gain: Floats
    load: Floats
    value: Floats  # the gain, with the block's own cost at its best source
    source: Ints
    hull: Ints  # the prefixes on the lower convex hull of value over load
    corners: Ints  # the length of each segment's hull
    corner: Ints  # where each block stands on its hull, for the option last valued
    next_share: Floats  # and how far it is on the way to the next corner


@dataclass(frozen=True, eq=False, kw_only=True)
class Dual(Struct):
    """The state of the ascent."""

    vectors: Vectors  # its choices are the options, and then each block's sources
    trial: Floats  # these two are those of `vectors`, which the relaxation reads at every lane
    gradient: Floats
    first_transfer: int
    joint_end: Ints  # where the transfers of each order and site end; 0 after the last
    prefixes: Prefixes
    value: Floats  # of each option
    price: Floats  # of a unit of volume with each option, its handling included
    short: Flags  # the options whose least volume needs lanes that were not listed
    subsidy: Floats  # lanes that lose up to so much for a unit of volume are listed at each site
    room: Floats  # each site's prefixes hold no stream with more volume
    largest: Floats  # the most volume of a stream in them, when they are listed with no such limit
    standby_value: Floats  # of each site, as a backup
    option: Ints  # each site's best
    choice: Choice
    claims: Ints  # the lanes that this round's relaxed solutions used, one after another
    claimed: Floats  # how much of each
    claims_end: Ints  # of each iteration
    by_order: FloatMatrix  # room for a few numbers for each order

    def on(self, vectors: Vectors) -> "Dual":
        """Return a state with other multipliers, which works in the same memory."""
        return replace(self, vectors=vectors, trial=vectors.trial, gradient=vectors.gradient)


@inlined
def change_index(problem: BlockProblem) -> int:
    """Return the place of the multiplier of the limit on changes. Those of backups follow it."""
    return len(problem.cost) + len(problem.limit)


def new_dual(problem: BlockProblem, lanes: Lanes) -> Dual:
    """Return the state with every multiplier at 0."""
    streams, sites, options = len(problem.cost), problem.sites, len(problem.handling)
    limits = np.append(problem.limit, problem.options.most_changes)
    backups = np.zeros(streams if problem.failing else 0)
    free = np.full(_TRANSFERS_A_STREAM * streams * problem.has_joint_orders, np.inf)
    first_transfer = streams + len(limits) + len(backups)
    slots, segments = len(lanes.stream) + len(lanes.start), len(lanes.first_free)
    claims = _CLAIMS_A_STREAM * (ITERATIONS + 1) * streams
    vectors = new_vectors(
        np.concatenate([np.full(streams, -np.inf), np.zeros(len(limits)), backups, -free]),
        np.concatenate(
            [np.full(streams, np.inf), np.where(np.isinf(limits), 0, np.inf), backups, free]
        ),
        options + problem.blocks.unit.size,
    )
    return Dual(
        vectors=vectors,
        trial=vectors.trial,
        gradient=vectors.gradient,
        first_transfer=first_transfer,
        joint_end=np.zeros(len(free), dtype=np.int32),
        prefixes=Prefixes(
            count=np.zeros(segments, dtype=np.int32),
            lane=np.empty(slots, dtype=np.int32),
            gain=np.empty(slots),
            load=np.empty(slots),
            value=np.empty(slots),
            source=np.empty(slots, dtype=np.int32),
            hull=np.empty(slots, dtype=np.int32),
            corners=np.zeros(segments, dtype=np.int32),
            corner=np.zeros(len(problem.blocks.space), dtype=np.int32),
            next_share=np.zeros(len(problem.blocks.space)),
        ),
        value=np.zeros(options),
        price=np.zeros(options),
        short=np.zeros(options, dtype=bool),
        subsidy=np.zeros(sites),
        room=np.zeros(sites),
        largest=np.zeros(sites),
        standby_value=np.zeros(sites),
        option=np.zeros(sites, dtype=np.int32),
        choice=new_choice(sites),
        claims=np.empty(claims, dtype=np.int32),
        claimed=np.empty(claims),
        claims_end=np.zeros(ITERATIONS + 2, dtype=np.int32),
        by_order=np.zeros((5, problem.orders)),
    )
