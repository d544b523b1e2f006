"""Sets of sites worth routing, by the location solver on an estimate of what tours cost."""

from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FREE
from lrp_core.model.routes import Fleet
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.routing import crossings_on_routes
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.local_search import Individual, LocalSearch

# A part load costs its share of a vehicle out and back, times one of these.
_ESTIMATES = (1.0, 0.7, 1.5)
_MOST_WORK = 150_000  # customers placed, in all the trials of one estimate
_NEARBY = 10  # closed sites that are tried in the place of each DC


def with_trips(scenario: Scenario, problem: Problem, share: float) -> Problem:
    """Return the problem with trips in place of direct freight.

    A lane pays for its whole loads, and for this share of its part load's trip out and back.
    """
    fleet = Fleet.of(scenario)
    customers = np.arange(problem.customers)
    sites = scenario.options.site
    whole, rest = fleet.split(scenario.demand)
    out_and_back = 2 * stems(scenario)
    trips = fleet.cost(out_and_back.T) * (whole + share * rest / fleet.capacity)[:, None]
    direct = lanes(scenario, customers[:, None], sites[None, :])
    still_paid = crossings_on_routes(scenario, customers[:, None], sites[None, :])
    freight = (direct.freight - still_paid) * scenario.demand[:, None]
    cost = problem.block.cost.copy()
    cost[:, :-1] += trips - freight
    # Leaving out one who must be served has to stay dearer than any routes.
    ceiling = problem.ceiling + 2 * float(
        (fleet.cost(out_and_back.max(axis=0)) * (whole + 1)).sum()
        + still_paid.max(axis=1) @ scenario.demand
    )
    cost[cost[:, -1] > problem.ceiling, -1] *= ceiling / problem.ceiling
    outages = replace(problem.outages, base=cost) if problem.failing else problem.outages
    return replace(problem, block=problem.block.with_costs(cost), ceiling=ceiling, outages=outages)


def stems(scenario: Scenario) -> Array:
    """Return the distance from the site of each option to each customer."""
    sites, customers = scenario.sites.points[:, :, None], scenario.customers.points[:, None, :]
    return scenario.between(sites, customers)[scenario.options.site]


def propose(
    scenario: Scenario, problem: Problem, start: Individual, count: int, random: np.random.Generator
) -> list[Individual]:
    """Return up to `count` designs: the start, then the best under each estimate in turn."""
    rankings = [
        _explore(LocalSearch(with_trips(scenario, problem, share), random), start)
        for share in _ESTIMATES
    ]
    chosen = {start.is_open.tobytes(): start}
    for rank in range(count):
        for individual in (ranking[rank] for ranking in rankings if rank < len(ranking)):
            chosen.setdefault(individual.is_open.tobytes(), individual)
    return list(chosen.values())[:count]


def _explore(search: LocalSearch, start: Individual) -> list[Individual]:
    """Return the feasible designs that a search over sets of sites meets, the cheapest first.

    It always tries the neighbours of the cheapest set whose neighbours have not been tried.
    """
    problem = search.problem
    search.take(start)
    first = search.individual(search.improve(search.affordable_moves))
    found, waiting, tried = {first.is_open.tobytes(): first}, [first], set[bytes]()
    trials = min(_MOST_WORK // problem.customers, 600)
    while waiting and len(tried) < trials and not problem.halt[0]:
        centre = waiting.pop(int(np.argmin([individual.cost for individual in waiting])))
        for is_open in _neighbours(problem, centre):
            if is_open.tobytes() in tried or len(tried) >= trials or problem.halt[0]:
                continue
            tried.add(is_open.tobytes())
            search.take(centre._replace(is_open=is_open))
            individual = search.individual(search.improve(0))
            if individual.is_open.tobytes() not in found:
                waiting.append(individual)
            if individual.cost <= found.setdefault(individual.is_open.tobytes(), individual).cost:
                found[individual.is_open.tobytes()] = individual
    return sorted(
        (individual for individual in found.values() if individual.cost < 3 * problem.ceiling),
        key=lambda each: each.cost,
    )


def _neighbours(problem: Problem, centre: Individual) -> list[Array]:
    """Return the sets of sites that are one move away and have room for all demand.

    A move closes a site, opens one, or replaces one or two DCs by a site near by.
    """
    free, count = problem.options.status == FREE, np.count_nonzero(centre.is_open) - 1
    opened, changes = np.flatnonzero(free & centre.is_open).tolist(), list[list[int]]()
    for site in opened:
        own = np.flatnonzero(centre.assigned == site)
        costs = (
            np.minimum(problem.block.cost[own], problem.ceiling).sum(axis=0) + problem.options.fixed
        )
        others = [
            other
            for other in np.argsort(costs, kind="stable").tolist()
            if free[other] and not centre.is_open[other]
        ][:_NEARBY]
        changes += [[site, other] for other in others]
        changes += [[other] for other in others[:3] if count < problem.most]
        if count > problem.fewest:
            changes += [
                [site],
                *(
                    [site, second, other]
                    for second in opened[:6]
                    if second < site
                    for other in others[:3]
                ),
            ]
    sets = [centre.is_open ^ np.isin(np.arange(len(free)), change) for change in changes]
    return [
        each for each in sets if problem.options.capacity[:-1][each[:-1]].sum() >= problem.needed
    ]
