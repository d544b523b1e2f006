"""A design while it is being edited, and its cost."""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, inlined, kernel
from lrp_core.solvers.problem import UNPLACED, Problem


class Network(NamedTuple):
    assigned: Ints
    is_open: Flags
    load: Floats
    opened: Ints  # the open sites, dummy included, in the first `size[0]` places
    size: Ints
    penalty: Floats  # per unit above a site's capacity; infinite forbids overloading
    far: Floats  # one number: the demand that does not count towards the promise
    toll: Floats  # one number: what estimates of site moves charge for each unit of that
    extra: Floats  # room for a number for each customer, while the promise is mended


def new_network(problem: Problem) -> Network:
    columns = problem.sites + 1
    return Network(
        np.full(problem.customers, UNPLACED, dtype=np.int32),
        np.zeros(columns, dtype=bool),
        np.zeros(columns),
        np.zeros(columns, dtype=np.int32),
        np.zeros(1, dtype=np.int32),
        np.full(columns, np.inf),
        np.zeros(1),
        np.zeros(1),
        np.zeros(problem.customers if problem.promised else 0),
    )


@inlined
def load_cost(problem: Problem, net: Network, site: int, load: float) -> float:
    cost = problem.pooling[site] * math.sqrt(max(load, 0.0))
    if load > problem.capacity[site]:
        cost += net.penalty[site] * (load - problem.capacity[site])
    return cost


@inlined
def load_change(problem: Problem, net: Network, site: int, change: float) -> float:
    """What a change in its load adds to a site's cost."""
    load = net.load[site]
    return load_cost(problem, net, site, load + change) - load_cost(problem, net, site, load)


@inlined
def far_load(problem: Problem, customer: int, site: int) -> float:
    """What a lane adds to the demand that misses the promise."""
    return 0.0 if site == UNPLACED or problem.close[customer, site] else problem.demand[customer]


@inlined
def far_change(problem: Problem, net: Network, customer: int, site: int) -> float:
    return far_load(problem, customer, site) - far_load(problem, customer, net.assigned[customer])


@inlined
def promise_allows(problem: Problem, net: Network, change: float) -> bool:
    return change <= 0 or net.far[0] + change <= problem.allowance


@inlined
def assign(problem: Problem, net: Network, customer: int, site: int) -> None:
    if problem.promised:
        net.far[0] += far_change(problem, net, customer, site)
    if net.assigned[customer] != UNPLACED:
        net.load[net.assigned[customer]] -= problem.demand[customer]
    net.load[site] += problem.demand[customer]
    net.assigned[customer] = site


@inlined
def best_other_site(
    problem: Problem, net: Network, customer: int, excluded: int, limit: float
) -> tuple[int, float]:
    """The open site where adding a customer costs least, if that is below a limit."""
    best = UNPLACED
    for slot in range(net.size[0]):
        site = net.opened[slot]
        cost = problem.cost[customer, site]
        if cost < limit and site != excluded:
            cost += load_change(problem, net, site, problem.demand[customer])
            if cost < limit:
                best, limit = site, cost
    return best, limit


@inlined
def best_close_site(
    problem: Problem, net: Network, customer: int, excluded: int, limit: float
) -> tuple[int, float]:
    """The same, among the sites that count towards the promise."""
    best = UNPLACED
    for slot in range(net.size[0]):
        site = net.opened[slot]
        if problem.close[customer, site] and site != excluded:
            cost = problem.cost[customer, site]
            cost += load_change(problem, net, site, problem.demand[customer])
            if cost < limit:
                best, limit = site, cost
    return best, limit


@inlined
def saving(problem: Problem, net: Network, customer: int) -> float:
    """What taking a customer away from its site saves."""
    site = net.assigned[customer]
    return problem.cost[customer, site] - load_change(problem, net, site, -problem.demand[customer])


@inlined
def count_allows(problem: Problem, net: Network, change: int) -> bool:
    return problem.fewest <= net.size[0] - 1 + change <= problem.most


@inlined
def _promise_cost(problem: Problem, net: Network) -> float:
    """Count the far demand afresh. A broken promise costs more than any feasible design."""
    far = total = 0.0
    for customer in range(problem.customers):
        far += far_load(problem, customer, net.assigned[customer])
        total += problem.demand[customer]
    net.far[0] = far
    short = far - problem.allowance
    return 2 * problem.ceiling * (1 + 10 * short / total) if short > 0 else 0.0


@kernel
def refresh(problem: Problem, net: Network) -> float:
    """Rebuild the open list and the loads from the flags and the assignment; return the cost."""
    size, cost = 0, 0.0
    net.is_open[problem.sites] = True
    for site in range(problem.sites + 1):
        net.load[site] = 0.0
        if net.is_open[site]:
            net.opened[size] = site
            size += 1
    net.size[0] = size
    for customer in range(problem.customers):
        site = net.assigned[customer]
        if site != UNPLACED and net.is_open[site]:
            net.load[site] += problem.demand[customer]
            cost += problem.cost[customer, site]
        else:
            net.assigned[customer] = UNPLACED
    for slot in range(size):
        site = net.opened[slot]
        cost += problem.fixed[site] + load_cost(problem, net, site, net.load[site])
    return cost + _promise_cost(problem, net) if problem.promised else cost


@kernel
def complete(problem: Problem, net: Network) -> float:
    """Give each customer that has no open site its cheapest one; return the cost."""
    refresh(problem, net)
    for customer in range(problem.customers):
        if net.assigned[customer] == UNPLACED:
            site, _ = best_other_site(problem, net, customer, problem.sites + 1, np.inf)
            assign(problem, net, customer, site)
    return refresh(problem, net)


@kernel
def copy_network(source: Network, target: Network) -> None:
    """Everything but the penalties and the toll."""
    for customer in range(len(source.assigned)):
        target.assigned[customer] = source.assigned[customer]
    for site in range(len(source.load)):
        target.is_open[site] = source.is_open[site]
        target.load[site] = source.load[site]
        target.opened[site] = source.opened[site]
    target.size[0], target.far[0] = source.size[0], source.far[0]


@kernel
def shed_overload(problem: Problem, net: Network) -> float:
    """Forbid overloading, and move customers elsewhere until all sites fit; return the cost."""
    for site in range(problem.sites + 1):
        net.penalty[site] = np.inf
    refresh(problem, net)
    for customer in range(problem.customers - 1, -1, -1):
        site = net.assigned[customer]
        if site != UNPLACED and net.load[site] > problem.capacity[site]:
            net.load[site] -= problem.demand[customer]
            net.assigned[customer] = UNPLACED
    return complete(problem, net)
