"""A design while it is being edited, and what each small change to it costs."""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, inlined, inner, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.backups import reprice
from lrp_core.solvers.search.option_rules import broken_rules


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(Struct):
    """A design under change, with its loads and the penalties for passing its limits."""

    assigned: Ints
    is_open: Flags
    source: Ints  # each site's, also while it is closed
    load: Floats
    opened: Ints  # the open sites, dummy included, in the first `size[0]` places
    size: Ints
    used: Floats  # of each resource
    penalty: Floats  # per unit above a site's capacity or below its least load; infinite forbids
    surcharge: Floats  # per unit above a resource's limit, likewise
    heeds_least: Flags  # one flag; off while DCs are being filled, when each is short at first
    # One number: the lanes looked at so far, which stand in for a clock. Its parts must add up
    # without rounding, or a task's effort would depend on what its thread did before.
    effort: Floats
    toll: Floats  # one number: what estimates of site moves charge for the lanes' resource
    extra: Floats  # room for a number for each customer, while that resource is brought down


def first_sources(problem: Problem) -> Ints:
    """Return each site's cheapest source at a typical load."""
    sources = problem.block.sources
    load = problem.block.demand.sum() / max(problem.fewest, 4) or 1.0
    return (sources.unit * load + sources.rate * np.sqrt(load)).argmin(axis=1).astype(np.int32)


def new_network(problem: Problem) -> Network:
    """Return a network with no open site and no placed customer, whose limits are all hard."""
    columns, resources = problem.sites + 1, len(problem.resources.limit)
    return Network(
        assigned=np.full(problem.customers, UNPLACED, dtype=np.int32),
        is_open=np.arange(columns) == problem.sites,
        source=first_sources(problem),
        load=np.zeros(columns),
        opened=np.zeros(columns, dtype=np.int32),
        size=np.zeros(1, dtype=np.int32),
        used=np.zeros(resources),
        penalty=np.full(columns, np.inf),
        surcharge=np.full(resources, np.inf),
        heeds_least=np.ones(1, dtype=bool),
        effort=np.zeros(1),
        toll=np.zeros(1),
        extra=np.zeros(problem.customers if problem.resources.on_lanes else 0),
    )


@inlined
def source_cost(problem: Problem, site: int, source: int, load: float) -> float:
    """Return what a site pays to take this load from a source, its stock included."""
    sources = problem.block.sources
    stock = sources.rate[site, source] * math.sqrt(max(load, 0.0))
    return sources.unit[site, source] * load + stock


@inlined
def excess(problem: Problem, net: Network, resource: int) -> float:
    """Return how far a resource is above its limit; negative while there is some to spare."""
    return net.used[resource] - problem.resources.limit[resource]


@inlined
def overdraft(problem: Problem, net: Network, resource: int, change: float) -> float:
    """Return the surcharge on a resource if its use changes by so much."""
    above = net.used[resource] + change - problem.resources.limit[resource]
    return net.surcharge[resource] * above if above > 0 else 0.0


@inlined
def overdraft_change(problem: Problem, net: Network, resource: int, change: float) -> float:
    """Return what a change in its use adds to the surcharge on a resource."""
    return overdraft(problem, net, resource, change) - overdraft(problem, net, resource, 0.0)


@inlined
def source_resource(problem: Problem, net: Network, site: int) -> int:
    """Return the resource that a site's source draws on."""
    return problem.block.sources.resource[net.source[site]]


@inlined
def source_use(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return what a customer draws on that resource."""
    return problem.block.demand[customer] * problem.block.sources.draw[site, net.source[site]]


@inlined
def source_overdraft_added(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return what a customer's joining a site adds to the surcharge on that site's source."""
    home, resource, freed = net.assigned[customer], source_resource(problem, net, site), 0.0
    if home != UNPLACED and source_resource(problem, net, home) == resource:
        freed = source_use(problem, net, customer, home)
    if site == problem.sites:
        return 0.0
    after = overdraft(problem, net, resource, source_use(problem, net, customer, site) - freed)
    return after - overdraft(problem, net, resource, -freed) if after < np.inf else after


@inlined
def is_lane_limit_soft(problem: Problem, net: Network) -> bool:
    """Return whether lanes may pass their limit at a surcharge. If not, moves check it."""
    return problem.resources.on_lanes and net.surcharge[problem.block.lane_resource] < np.inf


@inner
def overdraft_added(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return the surcharges that a customer adds by joining a site, once it has left its own."""
    added = 0.0
    if problem.resources.on_sources:
        added += source_overdraft_added(problem, net, customer, site)
    if is_lane_limit_soft(problem, net) and not problem.block.exempt[customer, site]:
        resource = problem.block.lane_resource
        freed = lane_use(problem, customer, net.assigned[customer])
        added += overdraft(problem, net, resource, problem.block.demand[customer] - freed)
        added -= overdraft(problem, net, resource, -freed)
    return added


@inlined
def shortfall(problem: Problem, net: Network, site: int) -> float:
    """Return how far a site is below its least load; 0 or less if it is not."""
    return (
        problem.options.least[site] - max(net.load[site], 0.0) if problem.options.has_least else 0.0
    )


@inlined
def _shortfall_cost(problem: Problem, net: Network, site: int, missing: float) -> float:
    """Return the charge for being below a least load; if that is hard, above any feasible cost."""
    if net.penalty[site] < np.inf:
        return net.penalty[site] * missing
    return 2 * problem.ceiling * (1 + missing / problem.options.least[site])


@inlined
def load_cost(problem: Problem, net: Network, site: int, load: float) -> float:
    """Return what a load costs a site, with any penalty and without its lanes."""
    if problem.sourced:
        cost = source_cost(problem, site, net.source[site], load)
    else:
        cost = problem.block.pooling[site] * math.sqrt(max(load, 0.0))
    if problem.options.has_least and net.heeds_least[0]:
        missing = problem.options.least[site] - max(load, 0.0)
        if missing > 0:
            return cost + _shortfall_cost(problem, net, site, missing)
    capacity = problem.options.capacity[site]
    return cost + net.penalty[site] * (load - capacity) if load > capacity else cost


@inlined
def load_change(problem: Problem, net: Network, site: int, change: float) -> float:
    """Return what a change in its load adds to a site's cost."""
    load = net.load[site]
    return load_cost(problem, net, site, load + change) - load_cost(problem, net, site, load)


@inlined
def lane_use(problem: Problem, customer: int, site: int) -> float:
    """Return what a lane draws on the lanes' resource."""
    block = problem.block
    return 0.0 if site == UNPLACED or block.exempt[customer, site] else block.demand[customer]


@inlined
def lane_use_change(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return what moving a customer to a site adds to the use of the lanes' resource."""
    return lane_use(problem, customer, site) - lane_use(problem, customer, net.assigned[customer])


@inlined
def lane_excess(problem: Problem, net: Network) -> float:
    """Return how far the lanes' resource is above its limit."""
    return excess(problem, net, problem.block.lane_resource)


@inlined
def lane_limit_allows(problem: Problem, net: Network, change: float) -> bool:
    """Return whether a change lowers the use of the lanes' resource, or keeps its limit."""
    resource = problem.block.lane_resource
    return change <= 0 or net.used[resource] + change <= problem.resources.limit[resource]


@inlined
def unassign(problem: Problem, net: Network, customer: int) -> None:
    """Take a customer from its site, if it has one."""
    site = net.assigned[customer]
    if site != UNPLACED:
        net.load[site] -= problem.block.demand[customer]
        if problem.resources.on_lanes:
            net.used[problem.block.lane_resource] -= lane_use(problem, customer, site)
        if problem.resources.on_sources:
            net.used[source_resource(problem, net, site)] -= source_use(
                problem, net, customer, site
            )
    net.assigned[customer] = UNPLACED


@inlined
def assign(problem: Problem, net: Network, customer: int, site: int) -> None:
    """Move a customer to a site, and keep the loads and the resources' use up to date."""
    unassign(problem, net, customer)
    net.load[site] += problem.block.demand[customer]
    if problem.resources.on_lanes:
        net.used[problem.block.lane_resource] += lane_use(problem, customer, site)
    if problem.resources.on_sources:
        net.used[source_resource(problem, net, site)] += source_use(problem, net, customer, site)
    net.assigned[customer] = site


@inlined
def _any_resource(problem: Problem) -> bool:
    return problem.resources.on_sources or problem.resources.on_lanes


@inlined
def joining_cost(problem: Problem, net: Network, customer: int, site: int) -> float:
    """Return what a customer adds to the cost of a site, its lane apart."""
    cost = load_change(problem, net, site, problem.block.demand[customer])
    return cost + overdraft_added(problem, net, customer, site) if _any_resource(problem) else cost


@inlined
def best_other_site(
    problem: Problem, net: Network, customer: int, excluded: int, limit: float
) -> tuple[int, float]:
    """Return the open site where a customer adds least, and that cost, if it is below a limit."""
    best, has_least = UNPLACED, problem.options.has_least
    net.effort[0] += net.size[0]
    for slot in range(net.size[0]):
        site = net.opened[slot]
        cost = problem.block.cost[customer, site]
        if (cost < limit or (has_least and shortfall(problem, net, site) > 0)) and site != excluded:
            cost += joining_cost(problem, net, customer, site)
            if cost < limit:
                best, limit = site, cost
    return best, limit


@inlined
def best_exempt_site(
    problem: Problem, net: Network, customer: int, excluded: int, limit: float
) -> tuple[int, float]:
    """Return what `best_other_site` does, but among the exempt lanes only."""
    best = UNPLACED
    net.effort[0] += net.size[0]
    for slot in range(net.size[0]):
        site = net.opened[slot]
        if problem.block.exempt[customer, site] and site != excluded:
            cost = problem.block.cost[customer, site] + joining_cost(problem, net, customer, site)
            if cost < limit:
                best, limit = site, cost
    return best, limit


@inlined
def saving(problem: Problem, net: Network, customer: int) -> float:
    """Return what taking a customer away from its site saves."""
    site, block = net.assigned[customer], problem.block
    saved = block.cost[customer, site] - load_change(problem, net, site, -block.demand[customer])
    return (
        saved + overdraft_added(problem, net, customer, site) if _any_resource(problem) else saved
    )


@inlined
def count_allows(problem: Problem, net: Network, change: int) -> bool:
    """Return whether the number of DCs may change by so many."""
    return problem.fewest <= net.size[0] - 1 + change <= problem.most


@inlined
def lane_overdraft(problem: Problem, net: Network) -> float:
    """Return the charge for passing the lanes' limit; if it is hard, above any feasible cost."""
    above, total = lane_excess(problem, net), 0.0
    if above <= 0 or is_lane_limit_soft(problem, net):
        return overdraft(problem, net, problem.block.lane_resource, 0.0)
    for customer in range(problem.customers):
        total += problem.block.demand[customer]
    return 2 * problem.ceiling * (1 + 10 * above / total)


@inlined
def count_source_use(problem: Problem, net: Network) -> None:
    """Set the use of each resource to what the open sites' loads draw on it."""
    for resource in range(len(net.used)):
        net.used[resource] = 0.0
    for slot in range(net.size[0] if problem.resources.on_sources else 0):
        site = net.opened[slot]
        draw = problem.block.sources.draw[site, net.source[site]]
        net.used[source_resource(problem, net, site)] += net.load[site] * draw


@inlined
def _count_resources(problem: Problem, net: Network) -> float:
    """Count afresh what is used of each resource, and return the charges for using too much."""
    cost = 0.0
    count_source_use(problem, net)
    for resource in range(len(net.used) if problem.resources.on_sources else 0):
        cost += overdraft(problem, net, resource, 0.0)
    if problem.resources.on_lanes:
        used = 0.0
        for customer in range(problem.customers):
            used += lane_use(problem, customer, net.assigned[customer])
        net.used[problem.block.lane_resource] = used
        cost += lane_overdraft(problem, net)
    return cost


@inlined
def is_overloaded(problem: Problem, net: Network, site: int) -> bool:
    """Return whether a site is above its capacity, or its source above its limit."""
    if net.load[site] > problem.options.capacity[site]:
        return True
    drawing = problem.resources.on_sources and site != problem.sites
    return drawing and excess(problem, net, source_resource(problem, net, site)) > 0


@inlined
def list_open_sites(problem: Problem, net: Network) -> None:
    """Rebuild the open list from the flags, with every load at zero."""
    size = 0
    net.is_open[problem.sites] = True
    if problem.failing and reprice(problem, net.is_open):
        net.effort[0] += problem.customers * problem.sites / 2
    for site in range(problem.sites + 1):
        net.load[site] = 0.0
        if net.is_open[site]:
            net.opened[size] = site
            size += 1
    net.size[0] = size


@kernel
def refresh(problem: Problem, net: Network) -> float:
    """Rebuild the open list and the loads from the flags and the assignment; return the cost."""
    list_open_sites(problem, net)
    cost = 0.0
    net.effort[0] += problem.customers + problem.sites
    for customer in range(problem.customers):
        site = net.assigned[customer]
        if site != UNPLACED and net.is_open[site]:
            net.load[site] += problem.block.demand[customer]
            cost += problem.block.cost[customer, site]
        else:
            net.assigned[customer] = UNPLACED
    for slot in range(net.size[0]):
        site = net.opened[slot]
        cost += problem.options.fixed[site] + load_cost(problem, net, site, net.load[site])
    if problem.options.restricted:
        cost += 2 * problem.ceiling * broken_rules(problem, net.is_open)
    return cost + _count_resources(problem, net)


@kernel
def complete(problem: Problem, net: Network) -> float:
    """Give each customer that has no open site its cheapest one; return the cost."""
    refresh(problem, net)
    net.heeds_least[0] = False
    for customer in range(problem.customers):
        if net.assigned[customer] == UNPLACED:
            site, _ = best_other_site(problem, net, customer, problem.sites + 1, np.inf)
            assign(problem, net, customer, site)
    net.heeds_least[0] = True
    return refresh(problem, net)


@kernel
def copy_network(original: Network, target: Network) -> None:
    """Copy a design, leaving the target's penalties, surcharges and toll as they are."""
    for customer in range(len(original.assigned)):
        target.assigned[customer] = original.assigned[customer]
    for site in range(len(original.load)):
        target.is_open[site] = original.is_open[site]
        target.load[site] = original.load[site]
        target.opened[site] = original.opened[site]
        target.source[site] = original.source[site]
    for resource in range(len(original.used)):
        target.used[resource] = original.used[resource]
    target.size[0] = original.size[0]


@kernel
def shed_overload(problem: Problem, net: Network) -> float:
    """Forbid overloading, and move customers elsewhere until all sites fit; return the cost."""
    for site in range(problem.sites + 1):
        net.penalty[site] = np.inf
    for resource in range(len(net.used)):
        net.surcharge[resource] = np.inf
    refresh(problem, net)
    for customer in range(problem.customers - 1, -1, -1):
        site = net.assigned[customer]
        if site != UNPLACED and is_overloaded(problem, net, site):
            unassign(problem, net, customer)
    return complete(problem, net)
