"""What a site is worth as a backup, at the multipliers of the customers' states.

A site takes a customer as its own or in one state, never both. So its best use of a customer as a
backup is taken off its fixed cost and added to that customer's lane, and the site's problem stays
as it is without outages.
"""

import numpy as np

from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.multipliers import first_state
from lrp_core.solvers.jit.compiled import Floats, as_int, inlined, inner, kernel
from lrp_core.solvers.problem import CARRIED, NEXT, TO_AFTER, TO_NEXT, Problem


@inlined
def _onward(problem: Problem, multipliers: Floats, first: int, site: int, state: int) -> float:
    """Return the worth, at the multipliers, of what is left of a customer if this site is down."""
    steps = problem.outages.steps
    at = np.uint64(first + as_int(steps[site, state, NEXT]))
    return (
        steps[site, state, TO_NEXT] * multipliers[at]
        + steps[site, state, TO_AFTER] * multipliers[at + np.uint64(1)]
    )


@inlined
def _best_state(
    problem: Problem, multipliers: Floats, customer: int, site: int, carry: float
) -> tuple[float, int]:
    """Return the site's best gain as this customer's backup, as a cost ≤ 0, and its state."""
    first = first_state(problem, customer)
    best, best_state = 0.0, 0
    for state in range(len(problem.outages.chance) if carry < np.inf else 0):
        cost = (
            problem.outages.steps[site, state, CARRIED] * carry
            - multipliers[np.uint64(first + state)]
        )
        if cost < best:
            cost += _onward(problem, multipliers, first, site, state)
            if cost < best:
                best, best_state = cost, state
    return best, best_state


@inlined
def _dearest_backup(problem: Problem, multipliers: Floats, customer: int) -> float:
    """Return a freight from which on no site can gain as this customer's backup."""
    first, dearest = first_state(problem, customer), 0.0
    for state in range(len(problem.outages.chance)):
        dearest = max(dearest, multipliers[first + state] / problem.outages.least_carried[state])
    return dearest


@kernel
def price_backups(
    problem: Problem, node: Restrictions, lanes: Shortlist, multipliers: Floats
) -> None:
    """Set the sites' base costs and the lanes' costs. No lane is pinned while sites are free."""
    outages, own = problem.outages, len(problem.outages.chance)
    for site in range(problem.sites):
        lanes.base_cost[site] = problem.options.fixed[site]
    for customer in range(0 if problem.halt[0] else problem.customers):
        dearest = _dearest_backup(problem, multipliers, customer)
        for rank in range(problem.sites):
            site = outages.order[customer, rank]
            carry = outages.carry[customer, site]
            if carry >= dearest:
                break
            if node.status[site] != FORCED_CLOSED:
                lanes.base_cost[site] += _best_state(problem, multipliers, customer, site, carry)[0]
    for site in range(problem.sites):
        for lane in range(lanes.start[site], lanes.start[site + 1]):
            customer = lanes.customer[lane]
            onward = _onward(problem, multipliers, first_state(problem, customer), site, own)
            as_backup, _ = _best_state(problem, multipliers, customer, site, lanes.carry[lane])
            lanes.cost[lane] = lanes.own_cost[lane] + onward - as_backup


@inlined
def _pass_on(
    problem: Problem, dual: Dual, first: int, site: int, state: int, amount: float
) -> None:
    """Add to the gradients of the states that a customer reaches when this site is down too."""
    steps = problem.outages.steps
    at = first + as_int(steps[site, state, NEXT])
    dual.gradient[at] += amount * steps[site, state, TO_NEXT]
    dual.gradient[at + 1] += amount * steps[site, state, TO_AFTER]


@inlined
def _count_backup(
    problem: Problem, dual: Dual, customer: int, site: int, carry: float, amount: float
) -> None:
    """Add to the gradients the site's best use as this customer's backup, if it has one."""
    gain, state = _best_state(problem, dual.trial, customer, site, carry)
    if gain < 0:
        dual.gradient[first_state(problem, customer) + state] -= amount
        _pass_on(problem, dual, first_state(problem, customer), site, state, amount)


@inner
def count_backups(problem: Problem, lanes: Shortlist, dual: Dual) -> None:
    """Set the gradient of each state: what comes into it, less what backups take."""
    count, own = 0, len(problem.outages.chance)
    for site in range(problem.sites):
        dual.listed[count] = site
        count += dual.chosen[site]
    for customer in range(problem.customers):
        for at in range(count):
            site = dual.listed[at]
            _count_backup(problem, dual, customer, site, problem.outages.carry[customer, site], 1.0)
    for at in range(count):
        site = dual.listed[at]
        for claim in range(lanes.start[site], lanes.start[site] + lanes.claim_count[site]):
            lane = lanes.claims[claim]
            customer = lanes.customer[lane]
            # The customer's own DC is no backup after all.
            _count_backup(problem, dual, customer, site, lanes.carry[lane], -1.0)
            _pass_on(problem, dual, first_state(problem, customer), site, own, 1.0)
