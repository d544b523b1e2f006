"""Fitting many small customers into their DCs' capacities and their suppliers' limits, by prices.

Exchanges of single customers are slow when a DC has hundreds. Instead each full DC or supplier gets
a price per unit, which rises while it is overdrawn and falls while it is not, and everyone goes
where it is cheapest.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.bundle import Bundle
from lrp_core.solvers.jit.compiled import Floats, inlined, kernel
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.network import Network, assign, excess, refresh, source_resource

_ROUNDS = 60
_FASTER, _SLOWER = 1.2, 0.5  # a price's step, after it kept or changed its direction


@dataclass(frozen=True, eq=False)
class Prices(Bundle):
    """Those of the sites, then those of the suppliers."""

    price: Floats
    step: Floats  # with the sign of its last move
    own: Floats  # what one more unit costs at each site, prices apart
    total: Floats  # the same, with them


def new_prices(problem: Problem) -> Prices:
    return Prices(*np.zeros((4, problem.sites + 1 + len(problem.resources.limit))))


@inlined
def _move_price(prices: Prices, at: int, overdrawn: bool) -> None:
    if overdrawn or prices.price[at] > 0:
        prices.step[at] *= _FASTER if overdrawn == (prices.step[at] > 0) else -_SLOWER
        prices.price[at] = max(prices.price[at] + prices.step[at], 0.0)


@inlined
def _follow_prices(problem: Problem, net: Network, prices: Prices) -> None:
    for slot in range(net.size[0]):
        site = net.opened[slot]
        source = net.source[site]
        supply = (
            prices.price[problem.sites + 1 + source_resource(problem, net, site)]
            * problem.block.sources.draw[site, source]
        )
        prices.total[site] = prices.own[site] + prices.price[site] + supply
    for customer in range(problem.customers):
        best, least = net.assigned[customer], np.inf
        for slot in range(net.size[0]):
            site = net.opened[slot]
            cost = (
                problem.block.cost[customer, site]
                + problem.block.demand[customer] * prices.total[site]
            )
            if cost < least:
                best, least = site, cost
        if best != net.assigned[customer]:
            assign(problem, net, customer, best)


@kernel
def balance(problem: Problem, net: Network, prices: Prices, step: float) -> None:
    """Leaves penalties a little above the prices, for single moves to finish with."""
    refresh(problem, net)
    sources, typical = problem.sites + 1, 0.0
    for at in range(len(prices.price)):
        prices.price[at], prices.step[at] = 0.0, step
    for slot in range(net.size[0]):
        typical += net.load[net.opened[slot]] / net.size[0]
    for slot in range(net.size[0]):
        site = net.opened[slot]
        stock = problem.block.sources.rate[site, net.source[site]] / (
            2 * math.sqrt(max(net.load[site], typical / 4))
        )
        prices.own[site] = problem.block.sources.unit[site, net.source[site]] + stock
    for _ in range(_ROUNDS):
        if problem.halt[0]:
            break
        _follow_prices(problem, net, prices)
        for slot in range(net.size[0]):
            site = net.opened[slot]
            _move_price(prices, site, net.load[site] > problem.options.capacity[site])
        for source in range(len(net.used)):
            _move_price(prices, sources + source, excess(problem, net, source) > 0)
    for site in range(problem.sites):
        net.penalty[site] = 1.2 * prices.price[site] + step
    for source in range(len(net.used)):
        net.surcharge[source] = 1.2 * prices.price[sources + source] + step
