"""A design while it is being edited, and its cost."""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.bundle import Bundle
from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, inlined, kernel
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.backups import reprice
from lrp_core.solvers.terms.supply import usual_sources


@dataclass(frozen=True, eq=False)
class Network(Bundle):
    assigned: Ints
    is_open: Flags
    load: Floats
    opened: Ints  # the open sites, dummy included, in the first `size[0]` places
    size: Ints
    penalty: Floats  # per unit above a site's capacity; infinite forbids overloading
    far: Floats  # one number: the demand that does not count towards the promise
    toll: Floats  # one number: what estimates of site moves charge for each unit of that
    extra: Floats  # room for a number for each customer, while the promise is mended
    source: Ints  # each site's supplier, also while it is closed
    drawn: Floats  # on each supplier's limit
    surcharge: Floats  # per unit above a supplier's limit, like `penalty`


def first_sources(problem: Problem) -> Ints:
    return usual_sources(problem.supply, problem.demand.sum() / max(problem.fewest, 4))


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
        first_sources(problem),
        np.zeros(len(problem.supply.limit)),
        np.full(len(problem.supply.limit), np.inf),
    )


@inlined
def supplied_cost(problem: Problem, site: int, supplier: int, load: float) -> float:
    stock = problem.supply.rate[site, supplier] * math.sqrt(max(load, 0.0))
    return problem.supply.unit[site, supplier] * load + stock


@inlined
def overdraft(problem: Problem, net: Network, supplier: int, change: float) -> float:
    """The surcharge on a supplier, if what is drawn on it changes by so much."""
    excess = net.drawn[supplier] + change - problem.supply.limit[supplier]
    return net.surcharge[supplier] * excess if excess > 0 else 0.0


@inlined
def draw_of(problem: Problem, net: Network, customer: int, site: int) -> float:
    return problem.demand[customer] * problem.supply.draw[site, net.source[site]]


@inlined
def overdraft_added(problem: Problem, net: Network, customer: int, site: int) -> float:
    """By a customer who has left its own site and joins this one."""
    home, supplier, freed = net.assigned[customer], net.source[site], 0.0
    if home != UNPLACED and net.source[home] == supplier:
        freed = draw_of(problem, net, customer, home)
    if site == problem.sites:
        return 0.0
    after = overdraft(problem, net, supplier, draw_of(problem, net, customer, site) - freed)
    return after - overdraft(problem, net, supplier, -freed) if after < np.inf else after


@inlined
def load_cost(problem: Problem, net: Network, site: int, load: float) -> float:
    if problem.sourced:
        cost = supplied_cost(problem, site, net.source[site], load)
    else:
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
def unassign(problem: Problem, net: Network, customer: int) -> None:
    site = net.assigned[customer]
    if site != UNPLACED:
        net.load[site] -= problem.demand[customer]
        if problem.limited:
            net.drawn[net.source[site]] -= draw_of(problem, net, customer, site)
    net.assigned[customer] = UNPLACED


@inlined
def assign(problem: Problem, net: Network, customer: int, site: int) -> None:
    if problem.promised:
        net.far[0] += far_change(problem, net, customer, site)
    unassign(problem, net, customer)
    net.load[site] += problem.demand[customer]
    if problem.limited:
        net.drawn[net.source[site]] += draw_of(problem, net, customer, site)
    net.assigned[customer] = site


@inlined
def joining_cost(problem: Problem, net: Network, customer: int, site: int) -> float:
    cost = load_change(problem, net, site, problem.demand[customer])
    return cost + overdraft_added(problem, net, customer, site) if problem.limited else cost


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
            cost += joining_cost(problem, net, customer, site)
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
            cost = problem.cost[customer, site] + joining_cost(problem, net, customer, site)
            if cost < limit:
                best, limit = site, cost
    return best, limit


@inlined
def saving(problem: Problem, net: Network, customer: int) -> float:
    """What taking a customer away from its site saves."""
    site = net.assigned[customer]
    saved = problem.cost[customer, site] - load_change(
        problem, net, site, -problem.demand[customer]
    )
    return saved + overdraft_added(problem, net, customer, site) if problem.limited else saved


@inlined
def count_allows(problem: Problem, net: Network, change: int) -> bool:
    return problem.fewest <= net.size[0] - 1 + change <= problem.most


@inlined
def promise_cost(problem: Problem, net: Network) -> float:
    """Count the far demand afresh. A broken promise costs more than any feasible design."""
    far = total = 0.0
    for customer in range(problem.customers):
        far += far_load(problem, customer, net.assigned[customer])
        total += problem.demand[customer]
    net.far[0] = far
    short = far - problem.allowance
    return 2 * problem.ceiling * (1 + 10 * short / total) if short > 0 else 0.0


@inlined
def _supply_cost(problem: Problem, net: Network) -> float:
    """Count afresh what is drawn on each limit."""
    for supplier in range(len(net.drawn)):
        net.drawn[supplier] = 0.0
    for slot in range(net.size[0]):
        site = net.opened[slot]
        net.drawn[net.source[site]] += net.load[site] * problem.supply.draw[site, net.source[site]]
    cost = 0.0
    for supplier in range(len(net.drawn)):
        cost += overdraft(problem, net, supplier, 0.0)
    return cost


@inlined
def is_overloaded(problem: Problem, net: Network, site: int) -> bool:
    """By its capacity, or by its supplier's limit."""
    if (
        problem.limited
        and site != problem.sites
        and net.drawn[net.source[site]] > problem.supply.limit[net.source[site]]
    ):
        return True
    return net.load[site] > problem.capacity[site]


@kernel
def refresh(problem: Problem, net: Network) -> float:
    """Rebuild the open list and the loads from the flags and the assignment; return the cost."""
    size, cost = 0, 0.0
    net.is_open[problem.sites] = True
    if problem.failing:
        reprice(problem, net.is_open)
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
    if problem.limited:
        cost += _supply_cost(problem, net)
    return cost + promise_cost(problem, net) if problem.promised else cost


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
        target.source[site] = source.source[site]
    for supplier in range(len(source.drawn)):
        target.drawn[supplier] = source.drawn[supplier]
    target.size[0], target.far[0] = source.size[0], source.far[0]


@kernel
def shed_overload(problem: Problem, net: Network) -> float:
    """Forbid overloading, and move customers elsewhere until all sites fit; return the cost."""
    for site in range(problem.sites + 1):
        net.penalty[site] = np.inf
    for supplier in range(len(net.drawn)):
        net.surcharge[supplier] = np.inf
    refresh(problem, net)
    for customer in range(problem.customers - 1, -1, -1):
        site = net.assigned[customer]
        if site != UNPLACED and is_overloaded(problem, net, site):
            unassign(problem, net, customer)
    return complete(problem, net)
