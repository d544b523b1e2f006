"""The multipliers, and the relaxed solution that goes with them."""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.bound.multipliers import step_weights
from lrp_core.solvers.jit.bundle import Bundle
from lrp_core.solvers.jit.compiled import Codes, Flags, FloatMatrix, Floats, Ints
from lrp_core.solvers.problem import Problem


@dataclass(frozen=True, eq=False)
class Dual(Bundle):
    price: Floats  # the best multipliers so far
    trial: Floats
    gradient: Floats  # 1 − the number of sites that claim the customer
    direction: Floats  # running average of the gradients
    weight: Floats  # multipliers scale with demand, so their steps do too
    value: Floats  # of each site's subproblem; a lower bound for sites not chosen
    chosen: Flags
    share: Floats  # how much of the time each site was chosen
    leaders: Ints  # the chosen sites that were free
    order: Ints  # with capacities: the sites by value,
    mark: Codes  # what the quotas make of each,
    slope: Floats  # what a unit of its capacity was last worth,
    heat: Ints  # for how many more iterations it is worth solving at once,
    solved: Flags  # and whether its value is more than a rough bound
    for_room: Flags  # one flag: in this round, sites were chosen for their room
    source: Ints  # each site's best supplier
    source_share: FloatMatrix  # how much of the time each site drew on each supplier
    claimed: Flags  # room for a flag for each customer


def new_dual(problem: Problem) -> Dual:
    weight = step_weights(problem)
    price, trial, gradient, direction = np.zeros((4, len(weight)))
    value, share = np.zeros((2, problem.sites))
    chosen, leaders = np.zeros(problem.sites, dtype=bool), np.zeros(problem.sites, dtype=np.int32)
    sites = problem.sites
    return Dual(
        price,
        trial,
        gradient,
        direction,
        weight,
        value,
        chosen,
        share,
        leaders,
        np.arange(sites, dtype=np.int32),
        np.zeros(sites, dtype=np.int8),
        np.zeros(sites),
        np.zeros(sites, dtype=np.int32),
        np.zeros(sites, dtype=bool),
        np.zeros(1, dtype=bool),
        np.zeros(sites, dtype=np.int32),
        np.zeros((sites, len(problem.block.sources.resource))),
        np.zeros(problem.customers, dtype=bool),
    )
