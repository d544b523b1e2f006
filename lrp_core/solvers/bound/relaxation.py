"""The Lagrangian lower bound (Daskin, Coullard and Shen 2002).

Pricing "each customer is assigned once" with multipliers π leaves one problem for each site:

    V_j  = f_j + min Σ_i (c_ij − π_i)·y_i + k_j·sqrt(Σ_i D_i·y_i)
    L(π) = Σ_i π_i + the sum of the P lowest V_j

No multiplier exceeds the cost of dropping its customer, so the dummy DC adds nothing. L(π) is a
lower bound for any π; the volume algorithm (Barahona and Anbil 2000) raises it.

A service promise has one more multiplier, kept after those of the customers: a toll τ on each unit
of demand that is far or dropped. Such lanes cost τ·D_i more, and L loses τ times the allowance.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.places import FORCED_OPEN, FREE
from lrp_core.solvers.bound.groups import best_group
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, inlined, inner, kernel
from lrp_core.solvers.problem import UNPLACED, Problem

_GROWTH, _SHRINKAGE = 1.3, 0.7  # of the step, after a success and after _PATIENCE failures
_PATIENCE = 3
_MOST_BLEND = 0.35  # the most that one gradient counts in the direction
_TOLL_INERTIA = 1.0  # the toll moves like the multiplier of a customer of this many allowances


class Dual(NamedTuple):
    price: Floats  # the best multipliers so far
    trial: Floats
    gradient: Floats  # 1 − the number of sites that claim the customer
    direction: Floats  # running average of the gradients
    weight: Floats  # multipliers scale with demand, so their steps do too
    value: Floats  # of each site's subproblem; a lower bound for sites not chosen
    chosen: Flags
    share: Floats  # how much of the time each site was chosen
    leaders: Ints  # the chosen sites that were free


class Pace(NamedTuple):
    iterations: int
    step: float
    target: float  # what the steps aim for
    cutoff: float  # the bound that is good enough
    fresh: bool  # start a new direction


class _Quota(NamedTuple):
    sites: int
    threshold: float  # only sites of a lower value count
    slack: float  # sites this much worse than the last one chosen get only a bound


def new_dual(problem: Problem) -> Dual:
    weight = np.where(problem.demand > 0, problem.demand, problem.demand.mean() or 1.0)
    if problem.promised:
        weight = np.append(weight, 1 / (_TOLL_INERTIA * (problem.allowance + weight.mean())))
    price, trial, gradient, direction = np.zeros((4, len(weight)))
    value, share = np.zeros((2, problem.sites))
    chosen, leaders = np.zeros(problem.sites, dtype=bool), np.zeros(problem.sites, dtype=np.int32)
    return Dual(price, trial, gradient, direction, weight, value, chosen, share, leaders)


@inlined
def _site_value(
    problem: Problem, lanes: Shortlist, price: Floats, items: Items, site: int, cutoff: float
) -> float:
    """One site's subproblem. Its claims are listed if the value is below the cutoff."""
    first, count = lanes.start[site], np.uint64(0)
    for lane in range(np.uint64(first), np.uint64(lanes.start[site + 1])):
        customer = lanes.customer[lane]
        gain = lanes.cost[lane] - price[customer]
        if problem.promised and not problem.close[customer, site]:
            gain += price[problem.customers] * problem.demand[customer]
        # Written always and kept only if negative: a branch here would be mispredicted often.
        items.gain[count], items.size[count] = gain, problem.demand[customer]
        items.label[count] = lane
        count += np.uint64(gain < 0)
    base, rate, capacity = lanes.base_load[site], problem.pooling[site], problem.capacity[site]
    limit = cutoff - lanes.base_cost[site]
    value = best_group(items, np.int64(count), base, rate, capacity, limit)
    if value >= limit:
        return max(cutoff, value + lanes.base_cost[site])
    claimed = 0
    for item in range(np.int64(count)):
        lanes.claims[first + claimed] = items.label[item]
        claimed += items.taken[item]
    lanes.claim_count[site] = claimed
    return value + lanes.base_cost[site]


@inlined
def _best_sites(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, quota: _Quota
) -> int:
    """List the best free sites in `dual.leaders`; return how many there are."""
    threshold = quota.threshold if quota.sites else -np.inf
    led = last = 0
    # Last time's choice goes first: it sets a threshold that dismisses most others cheaply.
    for turn in range(2):
        for site in range(problem.sites):
            if node.status[site] < FREE or dual.chosen[site] == turn or problem.halt[0]:
                continue
            forced = node.status[site] == FORCED_OPEN
            cutoff = np.inf if forced else threshold + quota.slack
            dual.value[site] = _site_value(problem, lanes, dual.trial, items, site, cutoff)
            if forced or not dual.value[site] < threshold:
                continue
            dual.leaders[led if led < quota.sites else last] = site
            led = min(led + 1, quota.sites)
            if led == quota.sites:
                for slot in range(led):
                    if dual.value[dual.leaders[slot]] > dual.value[dual.leaders[last]]:
                        last = slot
                threshold = dual.value[dual.leaders[last]]
    return led


@inlined
def _tolled_drop(problem: Problem, customer: int, toll: float) -> float:
    return problem.cost[customer, problem.sites] + toll * problem.demand[customer]


@inlined
def _far_demand(problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual) -> float:
    """In the relaxed solution: claims on far lanes, and those unclaimed at the cost of dropping."""
    far, toll = 0.0, dual.trial[problem.customers]
    for site in range(problem.sites):
        if dual.chosen[site]:
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                customer = lanes.customer[lanes.claims[claim]]
                far += 0.0 if problem.close[customer, site] else problem.demand[customer]
    for i in range(problem.customers):
        unclaimed = dual.gradient[i] > 0 and node.pinned[i] == UNPLACED
        if unclaimed and dual.trial[i] >= _tolled_drop(problem, i, toll):
            far += problem.demand[i]
    return far


@inner
def _relax(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, slack: float
) -> float:
    """L at `dual.trial`."""
    fewest, most = np.int64(node.dc_range[0]), np.int64(node.dc_range[1])
    for site in range(problem.sites):
        forced = node.status[site] == FORCED_OPEN
        fewest, most = fewest - forced, most - forced
    # Sites that pay for themselves, if there are enough of them; else the fewest allowed.
    quota = _Quota(most, 0.0 if fewest < most else np.inf, slack)
    while True:
        led = _best_sites(problem, node, lanes, dual, items, quota)
        if led >= fewest or quota.threshold > 0:
            break
        quota = _Quota(fewest, np.inf, slack)

    for site in range(problem.sites):
        dual.chosen[site] = node.status[site] == FORCED_OPEN
    for slot in range(led):
        dual.chosen[dual.leaders[slot]] = True
    bound = 0.0
    for customer in range(problem.customers):
        bound += dual.trial[customer]
        dual.gradient[customer] = 1.0
    rounding = 1e-13 * bound
    for site in range(problem.sites):
        if dual.chosen[site]:
            bound += dual.value[site]
            for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
                dual.gradient[lanes.customer[lanes.claims[claim]]] -= 1.0
    if problem.promised:
        toll, excess = dual.trial[problem.customers], lanes.base_far[0] - problem.allowance
        bound += toll * excess
        rounding += 1e-13 * toll * problem.allowance
        dual.gradient[problem.customers] = excess + _far_demand(problem, node, lanes, dual)
    return -np.inf if problem.halt[0] else bound - rounding


@inlined
def _hold_below_dropping(problem: Problem, lanes: Shortlist, toll: float) -> None:
    for i in range(problem.customers):
        lanes.ceiling[i] = min(lanes.cap[i], _tolled_drop(problem, i, toll))


@inlined
def _move_toll(problem: Problem, lanes: Shortlist, dual: Dual, length: float) -> None:
    """The trial toll. Multipliers that press against the cost of dropping go along with it."""
    last = problem.customers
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
    length = 0.0
    for iteration in range(pace.iterations + 1):
        final = iteration == pace.iterations or best >= pace.cutoff
        for i in range(problem.customers):
            moved = dual.price[i] + (0.0 if final else length * dual.weight[i] * dual.direction[i])
            dual.trial[i] = min(max(moved, lanes.floor[i]), lanes.ceiling[i])
        if problem.promised:
            _move_toll(problem, lanes, dual, 0.0 if final else length)
        slack = max(pace.cutoff - best, 0.0) if final else 0.0
        bound = _relax(problem, node, lanes, dual, items, slack)
        if final or problem.halt[0]:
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
        if problem.promised:
            _hold_below_dropping(problem, lanes, dual.price[problem.customers])
        norm = 0.0
        for i in range(len(dual.price)):
            dual.direction[i] += blend * (dual.gradient[i] - dual.direction[i])
            norm += dual.weight[i] * _unblocked(lanes, i, dual.price[i], dual.direction[i]) ** 2
        length = step * (pace.target - best) / norm if norm > 0 else 0.0
    return best, step, weights
