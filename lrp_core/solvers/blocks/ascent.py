"""Raises the bound of a problem with blocks, by the bundle method of `bound/ascent.py`."""

import numpy as np

from lrp_core.solvers.blocks.dual import ITERATIONS, Dual, change_index
from lrp_core.solvers.blocks.lanes import Lanes, Rules
from lrp_core.solvers.blocks.problem import LANE_RESOURCE, BlockProblem
from lrp_core.solvers.blocks.relaxation import relax
from lrp_core.solvers.bound.coupling import Coupling, add_to_gradient
from lrp_core.solvers.bound.cuts import Cuts, add_products, blend, free_row, set_metric
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.steps import Round, aim, first_step, learn, step_change
from lrp_core.solvers.jit.compiled import inlined, kernel


@inlined
def _set_ceilings(problem: BlockProblem, lanes: Lanes, dual: Dual) -> None:
    """Limit the multipliers to the cost of dropping, and of doing without a backup."""
    blocks = len(problem.blocks.space)
    for stream in range(len(problem.cost)):
        dual.ceiling[stream] = np.inf
        if problem.failing:
            dual.ceiling[change_index(problem) + 1 + stream] = lanes.standby[problem.sites, stream]
    end = (
        0 if len(problem.far) or len(lanes.transfer) else lanes.start[(problem.sites + 1) * blocks]
    )
    for lane in range(lanes.start[problem.sites * blocks], end):
        dual.ceiling[lanes.stream[lane]] = lanes.own_cost[lane]


@inlined
def _take_step(problem: BlockProblem, dual: Dual, coupling: Coupling, step: float) -> None:
    """Set the trial multipliers within their limits, and note the step in the cuts' variables."""
    toll = len(problem.cost) + LANE_RESOURCE
    for at in range(len(dual.multipliers) - 1, -1, -1):  # the resources before the streams
        start = dual.multipliers[at]
        if at < len(coupling.on_lanes):
            start += coupling.on_lanes[at] * dual.step[toll]
            start += coupling.on_source[at] * dual.step[coupling.source_index[at]]
        moved = start + step * dual.weight[at] * dual.direction[at]
        dual.trial[at] = min(max(moved, dual.floor[at]), dual.ceiling[at])
        dual.step[at] = dual.trial[at] - start


@inlined
def _freeze_at_limits(dual: Dual, cuts: Cuts) -> None:
    """Leave out of the metric each multiplier that the direction pushes against its limit."""
    for at in range(len(dual.multipliers)):
        high, low = dual.multipliers[at] >= dual.ceiling[at], dual.multipliers[at] <= dual.floor[at]
        stuck = (high & (dual.direction[at] > 0)) | (low & (dual.direction[at] < 0))
        metric = 0.0 if stuck else dual.weight[at]
        if metric != cuts.metric[at]:
            set_metric(cuts, at, metric)


@inlined
def _add_cut(dual: Dual, cuts: Cuts, error: float, iteration: int) -> int:
    row = free_row(cuts)
    cuts.error[row], cuts.weight[row] = error, 1.0 if cuts.count[0] == 1 else 0.0
    for at in range(len(dual.gradient)):
        cuts.slope[row, at] = dual.gradient[at]
    for at in range(len(dual.use)):
        cuts.opened[row, at] = dual.use[at]
    for earlier in range(ITERATIONS):
        cuts.origin[row, earlier] = earlier == iteration
    add_products(cuts, row)
    return row


@inlined
def _set_shares(lanes: Lanes, dual: Dual, cuts: Cuts, iterations: int) -> None:
    """Work out how much the blend of relaxed solutions uses each option, source and lane."""
    blend(cuts, cuts.opened, dual.share)
    blend(cuts, cuts.origin, cuts.iteration_weight)
    for lane in range(lanes.start[len(lanes.start) - 1]):
        lanes.share[lane] = 0.0
    for iteration in range(iterations):
        weight = cuts.iteration_weight[iteration]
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
    _set_ceilings(problem, lanes, dual)
    for iteration in range(ITERATIONS + 1):
        final = iteration == ITERATIONS or (iteration > 0 and problem.halt[0])
        _take_step(problem, dual, cuts.coupling, 0.0 if final or not iteration else step)
        bound = relax(problem, rules, lanes, dual, items, iteration)
        if final or bound >= work.cutoff:
            best = bound
            break
        add_to_gradient(cuts.coupling, len(problem.cost) + LANE_RESOURCE, dual.gradient)
        error = 0.0
        if iteration:
            predicted, error = learn(cuts, dual.gradient, dual.step, bound - best)
            failures = 0 if bound > best or error < 0 else failures + 1
            step *= step_change(bound - best, expected, predicted, error, failures)
        for at in range(len(dual.multipliers) if bound > best else 0):
            dual.multipliers[at] = dual.trial[at]
        best = max(best, bound)
        row = _add_cut(dual, cuts, max(error, 0.0), iteration)
        if not iteration:
            blend(cuts, cuts.slope, dual.direction)
        _freeze_at_limits(dual, cuts)
        if not iteration:
            step = first_step(work, best, cuts.products[row, row])
        expected = aim(cuts, step, dual.direction)
    _set_shares(lanes, dual, cuts, iteration)
    return best, step, iteration + 1
