"""Where each kind of multiplier stands in the one vector that the ascent moves.

First come the customers'; then the toll of a promise; one for each supplier, if any has a limit;
and where DCs fail, one for each customer and state.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import inlined
from lrp_core.solvers.problem import Problem


@inlined
def first_limit(problem: Problem) -> int:
    return problem.customers + problem.promised


@inlined
def first_state(problem: Problem, customer: int) -> int:
    limits = len(problem.supply.limit) if problem.limited else 0
    return first_limit(problem) + limits + customer * len(problem.outages.chance)


def step_weights(problem: Problem) -> Array:
    """Multipliers scale with demand, so their steps do too. A price per unit moves like a
    customer's."""
    demand = np.where(problem.demand > 0, problem.demand, problem.demand.mean() or 1.0)
    totals = np.append(
        [problem.allowance] * problem.promised, problem.supply.limit if problem.limited else []
    )
    states = np.outer(demand, problem.outages.chance).ravel()
    return np.concatenate([demand, 1 / (totals + demand.mean()), states])


def ceilings(problem: Problem) -> Array:
    """Those of the customers come with the list of lanes."""
    limits = np.where(np.isinf(problem.supply.limit), 0, np.inf) if problem.limited else np.zeros(0)
    giving_up = (
        np.outer(problem.outages.carry[:, -1], problem.outages.chance)
        if problem.failing
        else np.zeros(0)
    )
    return np.concatenate(
        [np.full(problem.customers + problem.promised, np.inf), limits, np.ravel(giving_up)]
    )


def first_guess(problem: Problem, shares: Array, is_open: Array) -> Array:
    """From a design: each customer's share of its cost, and what its backups cost in each state."""
    price, outages = np.zeros(len(ceilings(problem))), problem.outages
    price[: problem.customers] = shares
    if problem.failing:
        carry = np.sort(np.minimum(outages.carry[:, is_open], outages.carry[:, -1:]), axis=1)
        typical = np.clip(outages.down[:-1].mean(), 1e-9, 0.999)
        level = np.clip(np.round(np.log(outages.chance) / np.log(typical)), 1, carry.shape[1] - 1)
        backups = carry[:, np.minimum(level.astype(int), carry.shape[1] - 1)] * outages.chance
        price[len(price) - backups.size :] = backups.ravel()
    return price
