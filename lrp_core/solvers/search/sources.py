"""Choosing the open sites' suppliers."""

import numpy as np

from lrp_core.solvers.jit.compiled import inlined, inner, kernel
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.network import Network, overdraft, refresh, supplied_cost


@inlined
def _drawing(problem: Problem, net: Network, site: int, supplier: int) -> float:
    return net.load[site] * problem.supply.draw[site, supplier]


@inlined
def _dearer_by(problem: Problem, net: Network, site: int, supplier: int) -> float:
    load = net.load[site]
    return supplied_cost(problem, site, supplier, load) - supplied_cost(
        problem, site, net.source[site], load
    )


@inlined
def _surcharged(problem: Problem, net: Network, supplier: int, change: float) -> float:
    return overdraft(problem, net, supplier, change) - overdraft(problem, net, supplier, 0.0)


@inlined
def _switch(problem: Problem, net: Network, site: int, supplier: int) -> None:
    if problem.limited:
        net.drawn[net.source[site]] -= _drawing(problem, net, site, net.source[site])
        net.drawn[supplier] += _drawing(problem, net, site, supplier)
    net.source[site] = supplier


@inlined
def _trade(problem: Problem, net: Network, one: int, other: int, noise: float) -> bool:
    """Two DCs exchange their suppliers, if that helps."""
    first, second = net.source[one], net.source[other]
    change = _dearer_by(problem, net, one, second) + _dearer_by(problem, net, other, first)
    for supplier, leaving, coming in ((first, one, other), (second, other, one)):
        more = _drawing(problem, net, coming, supplier) - _drawing(problem, net, leaving, supplier)
        change += _surcharged(problem, net, supplier, more)
    if first == second or not change < -noise:
        return False
    _switch(problem, net, one, second)
    _switch(problem, net, other, first)
    return True


@inner
def improve_sources(problem: Problem, net: Network, noise: float) -> bool:
    improved, dcs = False, net.size[0] - 1
    for slot in range(dcs):
        site = net.opened[slot]
        for supplier in range(len(net.drawn)):
            now, change = net.source[site], _dearer_by(problem, net, site, supplier)
            if problem.limited:
                change += _surcharged(
                    problem, net, supplier, _drawing(problem, net, site, supplier)
                )
                change += _surcharged(problem, net, now, -_drawing(problem, net, site, now))
            if supplier != now and change < -noise and problem.supply.unit[site, supplier] < np.inf:
                _switch(problem, net, site, supplier)
                improved = True
    for slot in range(dcs if problem.limited and not improved else 0):
        for earlier in range(slot):
            one, other = net.opened[slot], net.opened[earlier]
            unit = problem.supply.unit
            if unit[one, net.source[other]] + unit[other, net.source[one]] < np.inf:
                improved |= _trade(problem, net, one, other, noise)
    return improved


@kernel
def spread_sources(problem: Problem, net: Network) -> None:
    """Each DC in turn takes its cheapest supplier with room, or else the one with the most."""
    refresh(problem, net)
    for supplier in range(len(net.drawn)):
        net.drawn[supplier] = 0.0
    for slot in range(net.size[0] - 1):
        site, least = net.opened[slot], (np.inf, np.inf)
        for supplier in range(len(net.drawn)):
            excess = (
                net.drawn[supplier]
                + _drawing(problem, net, site, supplier)
                - problem.supply.limit[supplier]
            )
            rank = max(excess, 0.0), supplied_cost(problem, site, supplier, net.load[site])
            if problem.supply.unit[site, supplier] < np.inf and rank < least:
                least, net.source[site] = rank, supplier
        net.drawn[net.source[site]] += _drawing(problem, net, site, net.source[site])
