"""What a stream is expected to cost while its own site is down."""

import numpy as np

from lrp_core.solvers.blocks.problem import BlockProblem
from lrp_core.solvers.jit.compiled import Flags, Floats, inner


@inner
def expect_backups(
    problem: BlockProblem, stream: int, is_open: Flags, without: Floats, after: Floats
) -> None:
    """Write, for each open site, the expected cost of the stream's backups.

    `without` has that of all the other open sites, and `after` that of those that cost more.
    Opening a site never raises either, so sites that may still open give a lower bound.
    """
    backups = problem.backups
    onward = backups.carry[stream, problem.sites]
    for rank in range(problem.sites - 1, -1, -1):
        site = backups.ranked[stream, rank]
        after[site], carry = onward, backups.carry[stream, site]
        if is_open[site] and carry < np.inf:
            onward = (1 - backups.down[site]) * carry + backups.down[site] * onward
    paid, reached = 0.0, 1.0
    for rank in range(problem.sites):
        site = backups.ranked[stream, rank]
        without[site], carry = paid + reached * after[site], backups.carry[stream, site]
        if is_open[site] and carry < np.inf:
            paid += reached * (1 - backups.down[site]) * carry
            reached *= backups.down[site]
