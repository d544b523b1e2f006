"""Where each kind of multiplier stands in the one vector that the ascent moves.

First come the customers'; then one for each resource; and where sites fail, one for each customer
and state.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import inlined
from lrp_core.solvers.problem import Problem

_RESOURCE_WEIGHT = 4  # above 1, since customers' multipliers follow and make the way smooth


@inlined
def toll_index(problem: Problem) -> int:
    """Return the place of the multiplier of the lanes' resource."""
    return problem.customers + problem.block.lane_resource


@inlined
def first_state(problem: Problem, customer: int) -> int:
    """Return the place of the multiplier of a customer's first state."""
    return problem.customers + len(problem.resources.limit) + customer * len(problem.outages.chance)


def step_weights(problem: Problem) -> Array:
    """Return the scale of each multiplier's steps, so that all move alike per unit of demand."""
    demand = problem.block.demand
    demand = np.where(demand > 0, demand, demand.mean() or 1.0)
    resources = _RESOURCE_WEIGHT / (problem.resources.limit + demand.mean())
    states = np.outer(demand, problem.outages.chance).ravel()
    return np.concatenate([demand, resources, states])


def ceilings(problem: Problem) -> Array:
    """Return each multiplier's upper limit. The list of lanes lowers those of the customers."""
    resources = np.where(np.isinf(problem.resources.limit), 0, np.inf)
    giving_up = np.outer(problem.outages.carry[:, -1:], problem.outages.chance).ravel()
    return np.concatenate([np.full(problem.customers, np.inf), resources, giving_up])


def first_multipliers(problem: Problem, shares: Array, is_open: Array) -> Array:
    """Return the multipliers to start from, given a design.

    A customer's is its share of the design's cost, and a state's is what the backup costs in it.
    """
    multipliers, outages = np.zeros(len(ceilings(problem))), problem.outages
    multipliers[: problem.customers] = shares
    if problem.failing:
        carry = np.sort(np.minimum(outages.carry[:, is_open], outages.carry[:, -1:]), axis=1)
        typical = np.clip(outages.down[:-1].mean(), 1e-9, 0.999)
        level = np.clip(np.round(np.log(outages.chance) / np.log(typical)), 1, carry.shape[1] - 1)
        backups = carry[:, np.minimum(level.astype(int), carry.shape[1] - 1)] * outages.chance
        multipliers[len(multipliers) - backups.size :] = backups.ravel()
    return multipliers
