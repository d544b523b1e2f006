"""Lets the customers' multipliers follow those of the resources that they draw on.

Raising a resource's multiplier alone makes every site give up the customers who draw on it, so the
ascent could only creep along that ridge. Here those customers' multipliers rise with it. This is a
change of variables, and the bound is valid whatever it is.
"""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.multipliers import toll_index
from lrp_core.solvers.jit.compiled import Floats, Ints, inlined
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Problem

_NEARLY = 0.9  # of the cost of dropping, above which a multiplier does not follow a source


@dataclass(frozen=True, eq=False, kw_only=True)
class Coupling(Struct):
    """What each customer draws where it is likely to be served. Empty without resources."""

    on_lanes: Floats
    on_source: Floats
    source_index: Ints  # the place of the multiplier of that source's resource


def new_coupling(problem: Problem) -> Coupling:
    """Return a coupling in which no customer follows a resource yet."""
    count = problem.customers if problem.resources.on_lanes or problem.resources.on_sources else 0
    return uncoupled(count, problem.customers)


def uncoupled(count: int, first_resource: int) -> Coupling:
    """Return a coupling of so many multipliers, with nothing drawn."""
    return Coupling(
        on_lanes=np.zeros(count),
        on_source=np.zeros(count),
        source_index=np.full(count, first_resource, dtype=np.int32),
    )


@inlined
def couple(problem: Problem, dual: Dual, coupling: Coupling) -> None:
    """Note what each customer draws at the chosen site that is cheapest at the multipliers."""
    block, toll = problem.block, dual.trial[toll_index(problem)]
    for customer in range(len(coupling.on_lanes)):
        demand = block.demand[customer]
        dropping = block.cost[customer, problem.sites] + toll * demand
        best, least = problem.sites, dropping
        for site in range(problem.sites):
            if dual.chosen[site]:
                tolled = problem.resources.on_lanes and not block.exempt[customer, site]
                unit = dual.slope[site] + (toll if tolled else 0.0)
                cost = block.cost[customer, site] + demand * unit
                best, least = (site, cost) if cost < least else (best, least)
        tolled = problem.resources.on_lanes and not block.exempt[customer, best]
        source = dual.source[best] if best < problem.sites else 0
        coupling.on_lanes[customer] = demand if tolled else 0.0
        # A multiplier that is nearly at the cost of dropping has no room to follow.
        held = dual.trial[customer] > _NEARLY * dropping
        coupling.on_source[customer] = 0.0 if held else demand * block.sources.draw[best, source]
        coupling.source_index[customer] = problem.customers + block.sources.resource[source]


@inlined
def add_to_gradient(coupling: Coupling, toll: int, gradient: Floats) -> None:
    """Add to each resource's gradient that of the customers who follow it."""
    for customer in range(len(coupling.on_lanes)):
        if gradient[customer]:
            gradient[toll] += coupling.on_lanes[customer] * gradient[customer]
            gradient[coupling.source_index[customer]] += (
                coupling.on_source[customer] * gradient[customer]
            )


@inlined
def followed(problem: Problem, coupling: Coupling, dual: Dual, customer: int) -> float:
    """Return how far a customer's multiplier moves with the resources' trial step."""
    toll, source = toll_index(problem), coupling.source_index[customer]
    moved = coupling.on_lanes[customer] * (dual.trial[toll] - dual.multipliers[toll])
    return moved + coupling.on_source[customer] * (dual.trial[source] - dual.multipliers[source])
