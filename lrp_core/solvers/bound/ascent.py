"""Raises the Lagrangian bound by the proximal bundle method.

A trial step that raises L becomes the best multipliers. One that does not still adds its cut, so
the next direction is better. Multipliers at one of their limits are left out of the blend.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.solvers.bound.coupling import Coupling, add_to_gradient, couple, followed
from lrp_core.solvers.bound.cuts import (
    ITERATIONS,
    Cuts,
    add_products,
    blend,
    free_row,
    row_product,
    set_metric,
    weigh,
)
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import toll_index
from lrp_core.solvers.bound.relaxation import relax
from lrp_core.solvers.jit.compiled import Floats, inlined, kernel
from lrp_core.solvers.problem import Problem

_GROWTH, _SHRINKAGE = 1.4, 0.85  # of the step
_GOOD_GAIN, _LARGE_ERROR = 0.3, 3.0  # as multiples of the predicted gain; they change the step
_CLIPPED = 0.6  # shrinks a step that the multipliers' limits spoilt
_PATIENCE = 8  # failures in a row, after which each shrinks the step
# A round's first step, as a share of the way to the target: with no step yet, and limits on one.
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.3, 0.1, 30.0


class Round(NamedTuple):
    """What one call of `ascend` is to do."""

    step: float  # 0 to work one out from the target
    target: float  # a guess at the optimum
    cutoff: float  # the bound that is good enough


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


@inlined
def _learn(dual: Dual, cuts: Cuts, gain: float) -> tuple[float, float]:
    """Move to the trial if it gained; return the gain that the cuts predicted, and its error."""
    predicted, rise = np.inf, 0.0
    for at in range(len(dual.multipliers)):
        rise += dual.gradient[at] * dual.step[at]
    for cut in range(cuts.count[0]):
        height = cuts.error[cut] + row_product(cuts.slope, cut, dual.step)
        predicted = min(predicted, height)
        if gain > 0:
            cuts.error[cut] = max(height - gain, 0.0)
    for at in range(len(dual.multipliers) if gain > 0 else 0):
        dual.multipliers[at] = dual.trial[at]
    return predicted, 0.0 if gain > 0 else gain - rise


@inlined
def _step_change(
    gain: float, expected: float, predicted: float, error: float, failures: int
) -> float:
    """Return the factor on the step after a trial.

    Inexact knapsacks make L noisy, which shows as a negative error. Then the step must grow until
    its gain stands out from the noise (Kiwiel 2006).
    """
    if gain > _GOOD_GAIN * expected or error < 0:
        return _GROWTH
    if failures and predicted < 0:
        return _CLIPPED
    return _SHRINKAGE if error > _LARGE_ERROR * expected or failures > _PATIENCE else 1.0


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
        add_to_gradient(problem, cuts.coupling, dual.gradient)
        error = 0.0
        if iteration:
            predicted, error = _learn(dual, cuts, bound - best)
            failures = 0 if bound > best or error < 0 else failures + 1
            step *= _step_change(bound - best, expected, predicted, error, failures)
        else:
            for at in range(len(dual.multipliers)):
                dual.multipliers[at] = dual.trial[at]
        best = max(best, bound)
        row = _add_cut(problem, dual, cuts, max(error, 0.0))
        for earlier in range(ITERATIONS):
            cuts.origin[row, earlier] = earlier == iteration
        _record_claims(problem, lanes, dual, cuts, iteration)
        if cuts.count[0] == 1:
            blend(cuts, cuts.slope, dual.direction)
        _freeze_at_limits(problem, lanes, dual, cuts)
        length = cuts.products[row, row]
        if not iteration and length > 0:
            polyak = max(work.target - best, 1e-6 * abs(best)) / length
            step = (
                min(max(step, _LEAST_STEP * polyak), _MOST_STEP * polyak)
                if step
                else _FIRST_STEP * polyak
            )
        weigh(cuts, step)
        blend(cuts, cuts.slope, dual.direction)
        expected = 0.0
        for cut in range(cuts.count[0]):
            expected += cuts.weight[cut] * cuts.marginal[cut]

    _set_shares(lanes, dual, cuts, iteration)
    return bound, step, iteration + 1
