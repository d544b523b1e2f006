"""Raises the Lagrangian bound by the proximal bundle method.

A trial step that raises L becomes the best multipliers. One that does not still adds its cut, so
the next direction is better. Multipliers at one of their limits are left out of the blend.
"""

import numpy as np

from lrp_core.solvers.bound.coupling import Coupling, add_to_gradient, couple, followed
from lrp_core.solvers.bound.cuts import (
    ITERATIONS,
    Cuts,
    add_products,
    blend,
    free_row,
    set_metric,
)
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import toll_index
from lrp_core.solvers.bound.relaxation import relax
from lrp_core.solvers.bound.steps import Round, aim, first_step, learn, step_change
from lrp_core.solvers.jit.compiled import Floats, inlined, kernel
from lrp_core.solvers.problem import Problem


@inlined
def _upper_limit(problem: Problem, lanes: Shortlist, multipliers: Floats, at: int) -> float:
    """Return a multiplier's upper limit. A customer's may rise with the toll."""
    if not (problem.resources.on_lanes and at < problem.customers):
        return lanes.ceiling[at]
    toll = multipliers[toll_index(problem)] * problem.block.demand[at]
    return min(lanes.ceiling[at], lanes.tolled_ceiling[at] + toll)


@inlined
def _take_step(
    problem: Problem, lanes: Shortlist, dual: Dual, coupling: Coupling, step: float
) -> None:
    """Set the trial multipliers within their limits, and note the step in the cuts' variables."""
    for at in range(len(dual.multipliers) - 1, -1, -1):  # the resources before the customers
        start = dual.multipliers[at]
        if at < len(coupling.on_lanes):
            start += followed(problem, coupling, dual, at)
        moved = max(start + step * dual.weight[at] * dual.direction[at], lanes.floor[at])
        dual.trial[at] = min(moved, _upper_limit(problem, lanes, dual.trial, at))
        dual.step[at] = dual.trial[at] - start


@inlined
def _freeze_at_limits(problem: Problem, lanes: Shortlist, dual: Dual, cuts: Cuts) -> None:
    """Leave out of the metric each multiplier that the direction pushes against its limit."""
    for at in range(len(dual.multipliers)):
        multiplier, slope = dual.multipliers[at], dual.direction[at]
        high = multiplier >= _upper_limit(problem, lanes, dual.multipliers, at)
        low = multiplier <= lanes.floor[at]
        metric = 0.0 if (high & (slope > 0)) | (low & (slope < 0)) else dual.weight[at]
        if metric != cuts.metric[at]:
            set_metric(cuts, at, metric)


@inlined
def _add_cut(problem: Problem, dual: Dual, cuts: Cuts, error: float) -> int:
    """Keep the relaxed solution at the trial multipliers as a cut."""
    row, sources = free_row(cuts), len(problem.block.sources.resource)
    cuts.error[row], cuts.weight[row] = error, 1.0 if cuts.count[0] == 1 else 0.0
    for at in range(len(dual.gradient)):
        cuts.slope[row, at] = dual.gradient[at]
    for choice in range(problem.sites * sources):
        cuts.opened[row, choice] = 0.0
    for site in range(problem.sites):
        cuts.opened[row, site * sources + dual.source[site]] = dual.chosen[site]
    add_products(cuts, row)
    return row


@inlined
def _record_claims(
    problem: Problem, lanes: Shortlist, dual: Dual, cuts: Cuts, iteration: int
) -> None:
    """Note the lanes in use, as far as there is room: the shares only guide the branching."""
    end = cuts.claims_end[iteration]
    for site in range(problem.sites):
        if dual.chosen[site] and end + lanes.claim_count[site] <= len(cuts.claims):
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                cuts.claims[end], cuts.claim_source[end] = lanes.claims[claim], dual.source[site]
                end += 1
    cuts.claims_end[iteration + 1] = end


@inlined
def _set_shares(lanes: Shortlist, dual: Dual, cuts: Cuts, iterations: int) -> None:
    """Work out how much the blend of relaxed solutions uses each site and each lane."""
    blend(cuts, cuts.opened, dual.share)
    blend(cuts, cuts.origin, cuts.iteration_weight)
    total = 0.0
    for iteration in range(iterations):
        total += cuts.iteration_weight[iteration]
    for iteration in range(iterations if total > 0 else 0):
        for claim in range(cuts.claims_end[iteration], cuts.claims_end[iteration + 1]):
            lane, weight = cuts.claims[claim], cuts.iteration_weight[iteration] / total
            lanes.share[lane] += weight
            if len(dual.supplied):
                dual.supplied[lanes.customer[lane], cuts.claim_source[claim]] += weight


@kernel
def ascend(
    problem: Problem,
    node: Restrictions,
    lanes: Shortlist,
    dual: Dual,
    cuts: Cuts,
    items: Items,
    work: Round,
) -> tuple[float, float, int]:
    """Raise the bound, and return it, the step to go on with, and the number of iterations.

    Afterwards `dual` and `lanes` hold the relaxed solution at the best multipliers, and the shares.
    """
    best, step, failures = -np.inf, work.step, 0
    bound, iteration = best, 0
    expected = 0.0
    for iteration in range(ITERATIONS + 1):
        final = iteration == ITERATIONS or best >= work.cutoff
        _take_step(problem, lanes, dual, cuts.coupling, 0.0 if final or not iteration else step)
        slack = max(work.cutoff - best, 0.0) if final else 0.0
        bound = relax(problem, node, lanes, dual, items, slack)
        if final or problem.halt[0] or bound == np.inf:
            break

        if not cuts.count[0]:
            couple(problem, dual, cuts.coupling)
        add_to_gradient(cuts.coupling, toll_index(problem), dual.gradient)
        error = 0.0
        if iteration:
            predicted, error = learn(cuts, dual.gradient, dual.step, bound - best)
            failures = 0 if bound > best or error < 0 else failures + 1
            step *= step_change(bound - best, expected, predicted, error, failures)
        for at in range(len(dual.multipliers) if bound > best or not iteration else 0):
            dual.multipliers[at] = dual.trial[at]
        best = max(best, bound)
        row = _add_cut(problem, dual, cuts, max(error, 0.0))
        for earlier in range(ITERATIONS):
            cuts.origin[row, earlier] = earlier == iteration
        _record_claims(problem, lanes, dual, cuts, iteration)
        if cuts.count[0] == 1:
            blend(cuts, cuts.slope, dual.direction)
        _freeze_at_limits(problem, lanes, dual, cuts)
        if not iteration:
            step = first_step(work, best, cuts.products[row, row])
        expected = aim(cuts, step, dual.direction)
    _set_shares(lanes, dual, cuts, iteration)
    return bound, step, iteration + 1
