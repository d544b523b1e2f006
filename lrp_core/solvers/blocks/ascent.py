"""Raises the bound of a problem with blocks, by the bundle method of `bound/ascent.py`."""

import numpy as np

from lrp_core.solvers.blocks.bundle import ITERATIONS, Standing, absorb, blend_solutions
from lrp_core.solvers.blocks.dual import Dual, change_index
from lrp_core.solvers.blocks.lanes import Lanes, Rules
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem
from lrp_core.solvers.blocks.relaxation import relax
from lrp_core.solvers.bound.coupling import Coupling, add_to_gradient
from lrp_core.solvers.bound.cuts import Cuts
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.jit.compiled import Floats, inlined, kernel


@inlined
def set_ceilings(problem: BlockProblem, lanes: Lanes, dual: Dual) -> None:
    """Limit the multipliers to the cost of dropping, and of doing without a backup."""
    blocks, ceiling = len(problem.blocks.space), dual.vectors.ceiling
    for stream in range(len(problem.cost)):
        ceiling[stream] = np.inf
        if problem.failing:
            ceiling[change_index(problem) + 1 + stream] = lanes.standby[problem.sites, stream]
    end = (
        0 if len(problem.far) or len(lanes.transfer) else lanes.start[(problem.sites + 1) * blocks]
    )
    for lane in range(lanes.start[problem.sites * blocks], end):
        ceiling[lanes.stream[lane]] = lanes.own_cost[lane]


@inlined
def take_step(problem: BlockProblem, dual: Dual, coupling: Coupling, step: float) -> None:
    """Set the trial multipliers within their limits, and note the step in the cuts' variables."""
    toll, own = len(problem.cost) + LANE_RESOURCE, dual.vectors
    for at in range(len(own.multipliers) - 1, -1, -1):  # the resources before the streams
        start = own.multipliers[at]
        if at < len(coupling.on_lanes):
            start += coupling.on_lanes[at] * own.step[toll]
            start += coupling.on_source[at] * own.step[coupling.source_index[at]]
        moved = start + step * own.weight[at] * own.direction[at]
        own.trial[at] = min(max(moved, own.floor[at]), own.ceiling[at])
        own.step[at] = own.trial[at] - start


@inlined
def share_lanes(lanes: Lanes, dual: Dual, weights: Floats, iterations: int) -> None:
    """Work out how much the blend uses each lane, given the weight of each iteration in it."""
    for lane in range(lanes.start[len(lanes.start) - 1]):
        lanes.share[lane] = 0.0
    for iteration in range(iterations):
        weight = weights[iteration]
        for claim in range(
            dual.claims_end[iteration], dual.claims_end[iteration + 1] * (weight > 0)
        ):
            lanes.share[dual.claims[claim]] += weight * dual.claimed[claim]


@kernel
def ascend(
    problem: BlockProblem,
    rules: Rules,
    lanes: Lanes,
    dual: Dual,
    cuts: Cuts,
    items: Items,
    work: Round,
) -> tuple[float, float, int]:
    """Raise the bound, and return it, the step to go on with, and the number of iterations.

    Afterwards `dual` holds the relaxed solution at the best multipliers, and the shares.
    """
    best, step, expected = -np.inf, work.step, 0.0
    failures = iteration = 0
    set_ceilings(problem, lanes, dual)
    for iteration in range(ITERATIONS + 1):
        final = iteration == ITERATIONS or (iteration > 0 and problem.halt[0])
        take_step(problem, dual, cuts.coupling, 0.0 if final or not iteration else step)
        bound = relax(problem, rules, lanes, dual, items, iteration)
        if final or bound >= work.cutoff:
            best = bound
            break
        add_to_gradient(cuts.coupling, len(problem.cost) + LANE_RESOURCE, dual.gradient)
        standing = Standing(best, step, expected, failures)
        best, step, expected, failures = absorb(
            dual.vectors, cuts, work, standing, bound, iteration
        )
    blend_solutions(dual.vectors, cuts)
    share_lanes(lanes, dual, cuts.iteration_weight, iteration)
    return best, step, iteration + 1
