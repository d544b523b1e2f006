"""The Lagrangian lower bound (Daskin, Coullard and Shen 2002).

Pricing "each customer is assigned once" with multipliers π leaves one problem for each site:

    V_j  = f_j + min Σ_i (c_ij − π_i)·y_i + k_j·sqrt(Σ_i D_i·y_i)
    L(π) = Σ_i π_i + the sum of the P lowest V_j

No multiplier exceeds the cost of dropping its customer, so the dummy DC adds nothing. L(π) is a
lower bound for any π; the volume algorithm (Barahona and Anbil 2000) raises it.

A service promise has one more multiplier, kept after those of the customers: a toll τ on each unit
of demand that is far or dropped. Such lanes cost τ·D_i more, and L loses τ times the allowance. A
supplier's limit has a multiplier ν in the same way, and `standby` has those for DCs that fail.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import toll_index
from lrp_core.solvers.bound.selection import choose_best_sites, choose_full_sites
from lrp_core.solvers.bound.standby import count_standby, price_standby
from lrp_core.solvers.jit.compiled import inlined, inner, kernel
from lrp_core.solvers.problem import UNPLACED, Problem

_GROWTH, _SHRINKAGE = 1.3, 0.7  # of the step, after a success and after _PATIENCE failures
_PATIENCE = 3
_MOST_BLEND = 0.35  # the most that one gradient counts in the direction


class Pace(NamedTuple):
    iterations: int
    step: float
    target: float  # what the steps aim for
    cutoff: float  # the bound that is good enough
    fresh: bool  # start a new direction


@inlined
def _tolled_drop(problem: Problem, customer: int, toll: float) -> float:
    return problem.block.cost[customer, problem.sites] + toll * problem.block.demand[customer]


@inlined
def _lane_use(problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual) -> float:
    """In the relaxed solution: claims on far lanes, and those unclaimed at the cost of dropping."""
    far, toll = 0.0, dual.trial[toll_index(problem)]
    for site in range(problem.sites):
        if dual.chosen[site]:
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                customer = lanes.customer[lanes.claims[claim]]
                far += (
                    0.0 if problem.block.exempt[customer, site] else problem.block.demand[customer]
                )
    for i in range(problem.customers):
        unclaimed = dual.gradient[i] > 0 and node.pinned[i] == UNPLACED
        if unclaimed and dual.trial[i] >= _tolled_drop(problem, i, toll):
            far += problem.block.demand[i]
    return far


@inlined
def _count_resources(problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual) -> float:
    """Set each resource's gradient, and return what the limits are worth at their multipliers."""
    first, sources, worth = problem.customers, problem.block.sources, 0.0
    for site in range(problem.sites if problem.resources.on_sources else 0):
        if dual.chosen[site]:
            load, source = lanes.base_load[site], dual.source[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                load += problem.block.demand[lanes.customer[lanes.claims[claim]]]
            dual.gradient[first + sources.resource[source]] += load * sources.draw[site, source]
    if problem.resources.on_lanes:
        dual.gradient[toll_index(problem)] += _lane_use(problem, node, lanes, dual)
    for resource in range(len(problem.resources.limit)):
        left = problem.resources.limit[resource] - lanes.base_use[resource]
        if left < np.inf:
            dual.gradient[first + resource] -= left
            worth += dual.trial[first + resource] * left
    return worth


@inner
def _relax(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, slack: float
) -> float:
    """L at `dual.trial`. The final values are exact for sites within `slack` of being chosen."""
    total = 0.0
    if problem.failing:
        price_standby(problem, node, lanes, dual.trial)
    if problem.capacitated:
        total = choose_full_sites(problem, node, lanes, dual, items, slack > 0)
        if abs(total) == np.inf:
            return total
    else:
        choose_best_sites(problem, node, lanes, dual, items, slack)
    bound = 0.0
    for customer in range(problem.customers):
        bound += dual.trial[customer]
        dual.gradient[customer] = 1.0
    rounding = 1e-13 * abs(bound)
    bound += total
    for site in range(problem.sites):
        if dual.chosen[site]:
            bound += 0.0 if problem.capacitated else dual.value[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                dual.gradient[lanes.customer[lanes.claims[claim]]] -= 1.0
    for at in range(problem.customers, len(dual.gradient)):
        dual.gradient[at] = 0.0
    worth = _count_resources(problem, node, lanes, dual)
    bound, rounding = bound - worth, rounding + 1e-13 * abs(worth)
    if problem.failing:
        count_standby(problem, lanes, dual)
    return -np.inf if problem.halt[0] else bound - rounding


@inlined
def _hold_below_dropping(problem: Problem, lanes: Shortlist, toll: float) -> None:
    for i in range(problem.customers):
        lanes.ceiling[i] = min(lanes.cap[i], _tolled_drop(problem, i, toll))


@inlined
def _move_toll(problem: Problem, lanes: Shortlist, dual: Dual, length: float) -> None:
    """The trial toll. Multipliers that press against the cost of dropping go along with it."""
    last = toll_index(problem)
    toll = max(dual.price[last] + length * dual.weight[last] * dual.direction[last], 0.0)
    _hold_below_dropping(problem, lanes, toll)
    dual.trial[last] = toll
    for i in range(problem.customers):
        held = dual.price[i] >= _tolled_drop(problem, i, dual.price[last]) and dual.direction[i] > 0
        moved = np.inf if held else dual.price[i] + length * dual.weight[i] * dual.direction[i]
        dual.trial[i] = min(max(moved, lanes.floor[i]), lanes.ceiling[i])


@inlined
def _unblocked(lanes: Shortlist, customer: int, price: float, slope: float) -> float:
    """A component of a direction, or zero if the multiplier is at its limit that way."""
    blocked = price >= lanes.ceiling[customer] if slope > 0 else price <= lanes.floor[customer]
    return 0.0 if blocked else slope


@inlined
def _blend(lanes: Shortlist, dual: Dual) -> tuple[float, bool]:
    """The share of the gradient that makes the new direction shortest, and whether they agree."""
    gradient_norm = product = direction_norm = 0.0
    for i in range(len(dual.price)):
        gradient = _unblocked(lanes, i, dual.trial[i], dual.gradient[i])
        direction = _unblocked(lanes, i, dual.trial[i], dual.direction[i])
        gradient_norm += dual.weight[i] * gradient * gradient
        product += dual.weight[i] * gradient * direction
        direction_norm += dual.weight[i] * direction * direction
    spread = gradient_norm - 2 * product + direction_norm
    shortest = (direction_norm - product) / spread if spread > 0 else _MOST_BLEND
    return min(max(shortest, _MOST_BLEND / 10), _MOST_BLEND), product >= 0


@inlined
def _record_shares(problem: Problem, lanes: Shortlist, dual: Dual, weight: float) -> None:
    for site in range(problem.sites):
        if dual.chosen[site]:
            dual.share[site] += weight
            if lanes.claim_count[site] or lanes.base_load[site]:
                dual.source_share[site, dual.source[site]] += weight
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                lanes.share[lanes.claims[claim]] += weight


@kernel
def ascend(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, pace: Pace
) -> tuple[float, float, float]:
    """Raise the bound. Returns it, the step to go on with, and the sum of the shares' weights.

    Afterwards `dual` and `lanes` hold the relaxed solution at the best multipliers.
    """
    best, step, weights, failures = -np.inf, pace.step, 0.0, 0
    for site in range(problem.sites):
        dual.share[site] = 0.0
        for source in range(dual.source_share.shape[1]):
            dual.source_share[site, source] = 0.0
    length, dual.for_room[0] = 0.0, False
    for iteration in range(pace.iterations + 1):
        final = iteration == pace.iterations or best >= pace.cutoff
        for i in range(len(dual.price)):
            moved = dual.price[i] + (0.0 if final else length * dual.weight[i] * dual.direction[i])
            dual.trial[i] = min(max(moved, lanes.floor[i]), lanes.ceiling[i])
        if problem.resources.on_lanes:
            _move_toll(problem, lanes, dual, 0.0 if final else length)
        slack = max(pace.cutoff - best, 0.0) if final else 0.0
        bound = _relax(problem, node, lanes, dual, items, slack)
        if final or problem.halt[0] or bound == np.inf:
            return bound, step, weights

        blend, agrees = _blend(lanes, dual)
        if bound > best:
            best, failures = bound, 0
            for i in range(len(dual.price)):
                dual.price[i] = dual.trial[i]
            if agrees and iteration:
                step = min(step * _GROWTH, 2.0)
        else:
            failures += 1
            if failures >= _PATIENCE:
                step, failures = step * _SHRINKAGE, 0

        if pace.fresh and not iteration:
            blend = 1.0
        weight = weights * blend / (1 - blend) if weights else 1.0
        weights += weight
        _record_shares(problem, lanes, dual, weight)
        if problem.resources.on_lanes:
            _hold_below_dropping(problem, lanes, dual.price[toll_index(problem)])
        norm = 0.0
        for i in range(len(dual.price)):
            dual.direction[i] += blend * (dual.gradient[i] - dual.direction[i])
            norm += dual.weight[i] * _unblocked(lanes, i, dual.price[i], dual.direction[i]) ** 2
        length = step * (pace.target - best) / norm if norm > 0 else 0.0
    return best, step, weights
