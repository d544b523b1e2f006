"""The bundle of cuts from which the ascent takes its direction.

Each relaxed solution gives a plane that lies above L. The proximal bundle method (Kiwiel 1990)
keeps a few, and steps along the blend of their slopes that is short and still nearly exact at the
best multipliers. The same blend of the relaxed solutions shows what the bound is in doubt about.
"""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.solvers.bound.coupling import Coupling, new_coupling
from lrp_core.solvers.jit.compiled import FloatMatrix, Floats, Ints, inlined, inner, vectorised
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Problem

MOST_CUTS = 14  # each one kept makes every iteration dearer
ITERATIONS = 30  # in one round
_MOST_EXCHANGES = 30  # of weight between two cuts, in one search for the best blend


@dataclass(frozen=True, eq=False, kw_only=True)
class Cuts(Struct):
    """The bundle of cuts, with a row for each. The first `count[0]` rows are in use."""

    count: Ints
    coupling: Coupling  # the variables that the slopes are in
    slope: FloatMatrix  # for each multiplier
    opened: FloatMatrix  # how much its solution opens each site with each source
    origin: FloatMatrix  # how much of it comes from each iteration of this round
    error: Floats  # how far it lies above L at the best multipliers
    weight: Floats  # in the blend; they add up to 1
    metric: Floats  # each multiplier's scale of steps; 0 while it is at a limit
    products: FloatMatrix  # of the slopes, in that metric
    claims: Ints  # the lanes that this round's relaxed solutions used, one after another
    claim_source: Ints
    claims_end: Ints  # of each iteration
    iteration_weight: Floats  # in the blend
    marginal: Floats  # room for a number for each cut
    scaled: Floats  # room for a number for each multiplier

    def clear(self) -> None:
        """Forget all cuts, and the metric too: its rounding would carry over to the next node."""
        self.count[0] = 0
        self.metric.fill(0)


def new_cuts(problem: Problem, multipliers: int) -> Cuts:
    """Return an empty bundle for so many multipliers."""
    choices, claims = problem.sites * len(problem.block.sources.resource), problem.customers
    return replace(
        plain_cuts(multipliers, choices, ITERATIONS, new_coupling(problem)),
        claims=np.empty(2 * ITERATIONS * claims, dtype=np.int32),
        claim_source=np.empty(2 * ITERATIONS * claims, dtype=np.int32),
        claims_end=np.zeros(ITERATIONS + 1, dtype=np.int32),
    )


def plain_cuts(multipliers: int, choices: int, iterations: int, coupling: Coupling) -> Cuts:
    """Return an empty bundle that keeps no claims."""
    nothing = np.zeros(0, dtype=np.int32)
    return Cuts(
        coupling=coupling,
        count=np.zeros(1, dtype=np.int32),
        slope=np.empty((MOST_CUTS, multipliers)),
        opened=np.empty((MOST_CUTS, choices)),
        origin=np.zeros((MOST_CUTS, iterations)),
        claims=nothing,
        claim_source=nothing,
        claims_end=nothing,
        iteration_weight=np.zeros(iterations),
        error=np.zeros(MOST_CUTS),
        weight=np.zeros(MOST_CUTS),
        metric=np.zeros(multipliers),
        products=np.zeros((MOST_CUTS, MOST_CUTS)),
        marginal=np.zeros(MOST_CUTS),
        scaled=np.empty(multipliers),
    )


@vectorised
def row_product(rows: FloatMatrix, row: int, vector: Floats) -> float:
    """Return the dot product of one row with a vector."""
    total = 0.0
    for at in range(len(vector)):
        total += rows[row, at] * vector[at]
    return total


@inner
def blend(cuts: Cuts, rows: FloatMatrix, into: Floats) -> None:
    """Write the sum of the cuts' rows, by their weights."""
    for at in range(len(into)):
        into[at] = 0.0
    for cut in range(cuts.count[0]):
        weight = cuts.weight[cut]
        for at in range(len(into) if weight > 0 else 0):
            into[at] += weight * rows[cut, at]


@inner
def _mix(rows: FloatMatrix, kept: int, gone: int, share: float) -> None:
    """Move the kept row towards the other by this share of their difference."""
    for at in range(rows.shape[1]):
        rows[kept, at] += share * (rows[gone, at] - rows[kept, at])


@inlined
def _lightest(cuts: Cuts, excluded: int) -> int:
    """Return the cut with the least weight; of several, the one with the largest error."""
    best = 1 if excluded == 0 else 0
    for cut in range(cuts.count[0]):
        weight, least = cuts.weight[cut], cuts.weight[best]
        worse = weight < least or (weight == least and cuts.error[cut] > cuts.error[best])
        if worse and cut != excluded:
            best = cut
    return best


@inlined
def free_row(cuts: Cuts) -> int:
    """Return the row for a new cut. If all are in use, the lightest is merged into the next."""
    if cuts.count[0] < MOST_CUTS:
        cuts.count[0] += 1
        return cuts.count[0] - 1
    gone = _lightest(cuts, -1)
    if cuts.weight[gone] > 0:
        kept = _lightest(cuts, gone)
        cuts.weight[kept] += cuts.weight[gone]
        share = cuts.weight[gone] / cuts.weight[kept]
        cuts.error[kept] += share * (cuts.error[gone] - cuts.error[kept])
        _mix(cuts.slope, kept, gone, share)
        _mix(cuts.opened, kept, gone, share)
        _mix(cuts.origin, kept, gone, share)
        _mix(cuts.products, kept, gone, share)
        cuts.products[kept, kept] += share * (cuts.products[kept, gone] - cuts.products[kept, kept])
        for cut in range(MOST_CUTS):
            cuts.products[cut, kept] = cuts.products[kept, cut]
    return gone


@inlined
def add_products(cuts: Cuts, row: int) -> None:
    """Work out a new cut's products with all cuts."""
    for at in range(len(cuts.metric)):
        cuts.scaled[at] = cuts.metric[at] * cuts.slope[row, at]
    for cut in range(cuts.count[0]):
        cuts.products[row, cut] = row_product(cuts.slope, cut, cuts.scaled)
        cuts.products[cut, row] = cuts.products[row, cut]


@inlined
def set_metric(cuts: Cuts, at: int, metric: float) -> None:
    """Change one multiplier's metric, and the products with it."""
    change, cuts.metric[at] = metric - cuts.metric[at], metric
    for cut in range(cuts.count[0]):
        scaled = change * cuts.slope[cut, at]
        for other in range(cuts.count[0] if scaled else 0):
            cuts.products[cut, other] += scaled * cuts.slope[other, at]


@inner
def weigh(cuts: Cuts, step: float) -> None:
    """Find the weights that minimise step·|blended slope|²/2 + blended error."""
    count, marginal = cuts.count[0], cuts.marginal
    for cut in range(count):
        marginal[cut] = cuts.error[cut]
        for other in range(count):
            marginal[cut] += step * cuts.products[cut, other] * cuts.weight[other]
    for _ in range(_MOST_EXCHANGES):
        rising, falling, mean = 0, -1, 0.0
        for cut in range(count):
            mean += cuts.weight[cut] * marginal[cut]
            if marginal[cut] < marginal[rising]:
                rising = cut
            if cuts.weight[cut] > 0 and (falling < 0 or marginal[cut] > marginal[falling]):
                falling = cut
        spread = marginal[falling] - marginal[rising]
        if not spread > 1e-2 * abs(mean):
            return
        curvature = cuts.products[rising, rising]
        curvature += cuts.products[falling, falling]
        curvature = step * (curvature - 2 * cuts.products[rising, falling])
        moved = cuts.weight[falling]
        moved = spread / curvature if spread < moved * curvature else moved
        cuts.weight[rising] += moved
        cuts.weight[falling] -= moved
        for cut in range(count):
            towards = cuts.products[rising, cut]
            marginal[cut] += step * moved * (towards - cuts.products[falling, cut])
