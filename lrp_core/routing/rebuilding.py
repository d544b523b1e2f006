"""Which DC serves whom, once routes count: ruin and recreate (Christiaens and Vanden Berghe 2020).

This is only for what PyVRP cannot see: the DCs' capacities and stock, and the other rules of a
design. It keeps rough tours to know what a customer costs at each DC; PyVRP then drives them.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import (
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    inlined,
    inner,
    kernel,
    random_below,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import (
    Network,
    assign,
    copy_network,
    is_overloaded,
    joining_cost,
    lane_excess,
    refresh,
    shortfall,
    unassign,
)

NONE = -1
NEXT, PREVIOUS, TOUR, FIRST, DC = range(5)  # three rows for the customers, and two for the tours
_MEAN_REMOVED, _LONGEST_STRING = 10, 10  # stops, as in the paper
_BLINK, _NEW_TOUR = 0.01, 0.1  # the chances to overlook a place, and to begin with a new tour
_REVIEW = 100  # iterations between changes of the penalty


@dataclass(frozen=True, eq=False, kw_only=True)
class TourData(Struct):
    """The legs' costs for a period, and the loads. The problem's lanes hold all other costs."""

    leg: FloatMatrix  # between customers
    stem: FloatMatrix  # from each site to each customer
    neighbours: IntMatrix  # each customer's, the nearest first
    rest: Floats  # the part load of each
    capacity: float
    tour_cost: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(Struct):
    """A design with rough tours, which are linked lists of customers."""

    net: Network
    links: IntMatrix
    load: Floats  # of each tour
    tours: Ints  # one number: how many places for tours are in use


@dataclass(frozen=True, eq=False, kw_only=True)
class Workspace(Struct):
    """The three plans of the annealing, and room for the customers that are being moved."""

    trial: Plan
    current: Plan
    best: Plan
    removed: Ints
    key: Floats  # by which they are put back
    at_site: Floats  # what the customer in hand costs at each, its tour apart


@inlined
def _between(data: TourData, site: int, start: int, end: int) -> float:
    """Return the cost of the leg between two stops, where NONE stands for the DC."""
    if start == NONE:
        return 0.0 if end == NONE else data.stem[site, end]
    return data.stem[site, start] if end == NONE else data.leg[start, end]


@inner
def _copy(source: Plan, target: Plan) -> None:
    """Copy one plan into another."""
    copy_network(source.net, target.net)
    for row in range(DC + 1):
        for at in range(source.links.shape[1] if row < FIRST else source.tours[0]):
            target.links[row, at] = source.links[row, at]
    for tour in range(source.tours[0]):
        target.load[tour] = source.load[tour]
    target.tours[0] = source.tours[0]


@inner
def _remove(problem: Problem, data: TourData, plan: Plan, customer: int) -> None:
    """Take a customer from its DC and out of its tour."""
    links, tour = plan.links, plan.links[TOUR, customer]
    unassign(problem, plan.net, customer)
    if tour == NONE:
        return
    before, after = links[PREVIOUS, customer], links[NEXT, customer]
    links[FIRST if before == NONE else NEXT, tour if before == NONE else before] = after
    if after != NONE:
        links[PREVIOUS, after] = before
    plan.load[tour] -= data.rest[customer]
    links[TOUR, customer] = NONE


@inlined
def _ruin(problem: Problem, data: TourData, work: Workspace) -> int:
    """Take a string of stops from each of a few neighbouring tours; return how many."""
    plan, links, count = work.trial, work.trial.links, 0
    longest = min(_LONGEST_STRING, problem.customers / max(plan.tours[0], 1))
    strings = 1 + random_below(int(4 * _MEAN_REMOVED / (1 + longest)))
    centre = random_below(problem.customers)
    for customer in data.neighbours[centre]:
        tour, touched = links[TOUR, customer], plan.net.assigned[customer] == UNPLACED
        for at in range(count if tour != NONE else 0):
            touched |= work.key[at] == tour
        if touched or not strings:
            continue
        length, stop = 1 + random_below(int(longest) + 1), customer
        for _ in range(random_below(length) if tour != NONE else 0):
            stop = stop if links[PREVIOUS, stop] == NONE else links[PREVIOUS, stop]
        while length and stop != NONE:
            following = NONE if tour == NONE else links[NEXT, stop]
            _remove(problem, data, plan, stop)
            work.removed[count], work.key[count] = stop, tour
            count, length, stop = count + 1, length - 1, following
        strings -= 1
    return count


@inner
def _insert(problem: Problem, data: TourData, work: Workspace, customer: int, afresh: bool) -> None:
    """Put a customer where it adds least. If `afresh`, it must begin a new tour."""
    plan, links, net = work.trial, work.trial.links, work.trial.net
    best, best_site, best_tour, best_before = np.inf, problem.sites, NONE, NONE
    rest = data.rest[customer]
    for slot in range(net.size[0]):
        site = net.opened[slot]
        cost = problem.block.cost[customer, site] + joining_cost(problem, net, customer, site)
        work.at_site[site] = cost
        if site != problem.sites and rest > 0:
            noise = 0.5 + np.random.random() if afresh else 1.0
            cost += (data.tour_cost + 2 * data.stem[site, customer]) * noise
        if cost < best:
            best, best_site = cost, site
    for tour in range(plan.tours[0] if rest > 0 and not afresh else 0):
        site, before, after = links[DC, tour], NONE, links[FIRST, tour]
        if after == NONE or plan.load[tour] + rest > data.capacity or work.at_site[site] >= best:
            continue
        coming = data.stem[site, customer]
        while True:
            going = _between(data, site, customer, after)
            cost = work.at_site[site] + coming + going - _between(data, site, before, after)
            if cost < best and np.random.random() > _BLINK:
                best, best_site, best_tour, best_before = cost, site, tour, before
            if after == NONE:
                break
            before, after, coming = after, links[NEXT, after], going
    assign(problem, net, customer, best_site)
    if best_site != problem.sites and rest > 0:
        _link(
            plan,
            customer,
            _empty_tour(plan, best_site) if best_tour == NONE else best_tour,
            best_before,
            rest,
        )


@inlined
def _empty_tour(plan: Plan, site: int) -> int:
    """Return an unused tour, set up to leave from this site."""
    tour = 0
    while tour < plan.tours[0] and plan.links[FIRST, tour] != NONE:
        tour += 1
    plan.tours[0] = max(plan.tours[0], tour + 1)
    plan.links[FIRST, tour], plan.links[DC, tour], plan.load[tour] = NONE, site, 0.0
    return tour


@inlined
def _link(plan: Plan, customer: int, tour: int, before: int, load: float) -> None:
    """Put a customer into a tour, after the stop `before`."""
    links = plan.links
    row, at = (FIRST, tour) if before == NONE else (NEXT, before)
    after = links[row, at]
    links[row, at], links[PREVIOUS, customer], links[NEXT, customer] = customer, before, after
    if after != NONE:
        links[PREVIOUS, after] = customer
    links[TOUR, customer] = tour
    plan.load[tour] += load


@inlined
def _recreate(problem: Problem, data: TourData, work: Workspace, count: int) -> None:
    """Put the removed customers back, one at a time.

    The order is random, or the largest first, or the furthest from or nearest to a DC first.
    """
    order = random_below(11)
    site = work.trial.net.opened[random_below(max(work.trial.net.size[0] - 1, 1))]
    for at in range(count):
        customer = work.removed[at]
        stem = data.stem[min(site, problem.sites - 1), customer]
        if order < 4:
            work.key[at] = np.random.random()
        elif order < 8:
            work.key[at] = data.rest[customer]
        else:
            work.key[at] = stem if order < 10 else -stem
    for left in range(count, 0, -1):
        at = 0
        for other in range(left):
            at = other if work.key[other] > work.key[at] else at
        afresh = left == count and np.random.random() < _NEW_TOUR
        _insert(problem, data, work, work.removed[at], afresh)
        work.removed[at], work.key[at] = work.removed[left - 1], work.key[left - 1]


@inner
def _plan_cost(problem: Problem, data: TourData, plan: Plan) -> tuple[float, bool]:
    """Return a plan's cost with its penalties, and whether it keeps every limit."""
    net, links = plan.net, plan.links
    cost = refresh(problem, net)
    fits = lane_excess(problem, net) <= 0
    for slot in range(net.size[0]):
        fits &= not is_overloaded(problem, net, net.opened[slot])
        fits &= shortfall(problem, net, net.opened[slot]) <= 0
    for customer in range(problem.customers):
        if links[TOUR, customer] != NONE:
            site, before = net.assigned[customer], links[PREVIOUS, customer]
            cost += _between(data, site, before, customer) + data.tour_cost * (before == NONE)
            cost += data.stem[site, customer] if links[NEXT, customer] == NONE else 0.0
    return cost, fits


@inlined
def _penalise(work: Workspace, penalty: float) -> None:
    """Set the penalty for each unit above a capacity or a resource's limit."""
    for net in (work.trial.net, work.current.net):
        for site in range(len(net.penalty)):
            net.penalty[site] = penalty
        for resource in range(len(net.surcharge)):
            net.surcharge[resource] = penalty


@kernel
def rebuild(
    problem: Problem,
    data: TourData,
    work: Workspace,
    seed: int,
    iterations: int,
    hot: float,
    cold: float,
    penalty: float,
) -> float:
    """Anneal from `trial`, whose unplaced customers are put in first; return the cost of `best`.

    Overloads are allowed at a penalty that keeps about half of the plans within all limits.
    """
    np.random.seed(seed)
    _penalise(work, penalty)
    refresh(problem, work.trial.net)
    for customer in range(problem.customers):
        if work.trial.net.assigned[customer] == UNPLACED:
            _insert(problem, data, work, customer, False)
    cost, least, fitting, most = np.inf, np.inf, 0, 1e4 * penalty
    current_fits = False
    for iteration in range(iterations):
        changed, fits = _plan_cost(problem, data, work.trial)
        if fits and changed < least:
            least = changed
            _copy(work.trial, work.best)
        temperature = hot * (cold / hot) ** (iteration / iterations)
        if changed < cost - temperature * math.log(np.random.random()):
            cost, current_fits = changed, fits
            _copy(work.trial, work.current)
        else:
            _copy(work.current, work.trial)
        fitting += current_fits
        if iteration % _REVIEW == _REVIEW - 1:
            penalty = min(
                max(penalty * (0.97 if 2 * fitting > _REVIEW else 1.03), most * 1e-7), most
            )
            fitting = 0
            _penalise(work, penalty)
            cost = _plan_cost(problem, data, work.trial)[0]
        if problem.halt[0]:
            break
        _recreate(problem, data, work, _ruin(problem, data, work))
    return least
