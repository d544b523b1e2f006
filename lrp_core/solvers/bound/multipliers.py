"""Where each kind of multiplier stands in the one vector that the ascent moves.

First come the customers'; then one for each resource; one for a limit on changes; and where sites
fail, one for each customer and state.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import Floats, inlined, kernel
from lrp_core.solvers.problem import Problem

_RESOURCE_WEIGHT = 4  # above 1, since customers' multipliers follow and make the way smooth
_FEWEST_DCS = 3  # that are assumed to share the demand
_BLUR = 0.15  # of a DC; around a whole number, the backup is between two sites


@inlined
def toll_index(problem: Problem) -> int:
    """Return the place of the multiplier of the lanes' resource."""
    return problem.customers + problem.block.lane_resource


@inlined
def change_index(problem: Problem) -> int:
    """Return the place of the multiplier of the limit on changes, if there is one."""
    return problem.customers + len(problem.resources.limit)


@inlined
def first_state(problem: Problem, customer: int) -> int:
    """Return the place of the multiplier of a customer's first state."""
    first = change_index(problem) + problem.options.limits_changes
    return first + customer * len(problem.outages.chance)


def multiplier_count(problem: Problem) -> int:
    """Return the length of the vector."""
    limits = len(problem.resources.limit) + problem.options.limits_changes
    return problem.customers * (1 + len(problem.outages.chance)) + limits


def step_weights(problem: Problem) -> Array:
    """Return the scale of each multiplier's steps, so that all move alike per unit of demand."""
    demand = problem.block.demand
    demand = np.where(demand > 0, demand, demand.mean() or 1.0)
    resources = _RESOURCE_WEIGHT / (problem.resources.limit + demand.mean())
    states = np.outer(demand, problem.outages.chance).ravel()
    # The multiplier on changes moves a site's value as its customers' together do.
    dcs = max(np.count_nonzero(problem.options.change < 0), problem.fewest, _FEWEST_DCS)
    changes = [demand.sum() / dcs] if problem.options.limits_changes else []
    return np.concatenate([demand, resources, changes, states])


def ceilings(problem: Problem) -> Array:
    """Return each multiplier's upper limit. The list of lanes lowers those of the customers."""
    resources = np.where(np.isinf(problem.resources.limit), 0, np.inf)
    giving_up = np.outer(problem.outages.carry[:, -1:], problem.outages.chance).ravel()
    changes = [np.inf] if problem.options.limits_changes else []
    return np.concatenate([np.full(problem.customers, np.inf), resources, changes, giving_up])


def first_multipliers(problem: Problem, shares: Array, is_open: Array) -> Array:
    """Return the multipliers to start from. A customer's is its share of a design's cost."""
    multipliers = np.zeros(multiplier_count(problem))
    multipliers[: problem.customers] = shares
    if problem.failing:
        set_states(problem, is_open.astype(float), multipliers)
    return multipliers


@kernel
def set_states(problem: Problem, opened: Floats, multipliers: Floats) -> None:
    """Set each state's multiplier to what the backup costs in it, if sites are open by so much.

    That backup is where a customer's sites, nearest first, add up to one more than are down.
    """
    outages = problem.outages
    for customer in range(0 if problem.halt[0] else problem.customers):
        for state in range(len(outages.chance)):
            wanted, total = outages.level[state] + 1, 0.0
            nearer = farther = emergency = outages.carry[customer, problem.sites]
            for rank in range(problem.sites):
                site = outages.order[customer, rank]
                total += opened[site]
                if total >= wanted - _BLUR:
                    nearer = min(nearer, outages.carry[customer, site])
                    if total >= wanted + _BLUR:
                        farther = min(emergency, outages.carry[customer, site])
                        break
            at = first_state(problem, customer) + state
            multipliers[at] = outages.chance[state] * (nearer + farther) / 2
