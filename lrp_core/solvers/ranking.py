"""Each customer's sites in order of cost, which is much of the work on a large scenario."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import FloatMatrix, RankMatrix, kernel


def rank_sites(cost: Array, near: Array, large: bool) -> None:
    """Write into `near` each row's columns in order of cost.

    On a large table, sorting short keys that carry their column is several times faster than
    `argsort`.
    """
    if not large:
        near[:] = np.argsort(cost, axis=1)
        return
    column_bits = np.uint32((1 << cost.shape[1].bit_length()) - 1)
    with np.errstate(over="ignore"):
        keys = cost.astype(np.float32).view(np.uint32)
    keys <<= 1  # no cost is negative
    keys &= ~column_bits
    keys |= np.arange(cost.shape[1], dtype=np.uint32)
    keys.sort(axis=1)
    np.bitwise_and(keys, column_bits, out=near, casting="unsafe")
    _settle_near_ties(cost, near)


@kernel
def _settle_near_ties(cost: FloatMatrix, near: RankMatrix) -> None:
    """Put in order, by insertion, the costs that the short keys could not tell apart."""
    for row in range(len(cost)):
        for rank in range(1, cost.shape[1]):
            site, hole = near[row, rank], rank
            while hole and cost[row, near[row, hole - 1]] > cost[row, site]:
                near[row, hole], hole = near[row, hole - 1], hole - 1
            near[row, hole] = site
