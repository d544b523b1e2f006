"""Chooses the source of each open site."""

import numpy as np

from lrp_core.solvers.jit.compiled import inlined, inner, kernel
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.network import (
    Network,
    overdraft_change,
    refresh,
    source_cost,
    source_resource,
)


@inlined
def _drawing(problem: Problem, net: Network, site: int, source: int) -> float:
    """Return what a site's load would draw on a source's resource."""
    return net.load[site] * problem.block.sources.draw[site, source]


@inlined
def _dearer_by(problem: Problem, net: Network, site: int, source: int) -> float:
    """Return what taking this source would add to a site's cost."""
    load = net.load[site]
    now = source_cost(problem, site, net.source[site], load)
    return source_cost(problem, site, source, load) - now


@inlined
def _surcharged(problem: Problem, net: Network, source: int, change: float) -> float:
    """Return what a change in its use adds to the surcharge on a source's resource."""
    return overdraft_change(problem, net, problem.block.sources.resource[source], change)


@inlined
def _switch(problem: Problem, net: Network, site: int, source: int) -> None:
    """Give a site another source, and keep the resources' use up to date."""
    if problem.resources.on_sources:
        net.used[source_resource(problem, net, site)] -= _drawing(
            problem, net, site, net.source[site]
        )
        net.used[problem.block.sources.resource[source]] += _drawing(problem, net, site, source)
    net.source[site] = source


@inlined
def _trade(problem: Problem, net: Network, one: int, other: int, noise: float) -> bool:
    """Exchange two DCs' sources if that helps, and return whether it did."""
    first, second = net.source[one], net.source[other]
    change = _dearer_by(problem, net, one, second) + _dearer_by(problem, net, other, first)
    for source, leaving, coming in ((first, one, other), (second, other, one)):
        more = _drawing(problem, net, coming, source) - _drawing(problem, net, leaving, source)
        change += _surcharged(problem, net, source, more)
    if first == second or not change < -noise:
        return False
    _switch(problem, net, one, second)
    _switch(problem, net, other, first)
    return True


@inner
def improve_sources(problem: Problem, net: Network, noise: float) -> bool:
    """Switch single DCs' sources or, failing that, exchange them; return whether any changed."""
    improved, dcs = False, net.size[0] - 1
    for slot in range(dcs):
        site = net.opened[slot]
        for source in range(len(problem.block.sources.resource)):
            now, change = net.source[site], _dearer_by(problem, net, site, source)
            if problem.resources.on_sources:
                change += _surcharged(problem, net, source, _drawing(problem, net, site, source))
                change += _surcharged(problem, net, now, -_drawing(problem, net, site, now))
            if (
                source != now
                and change < -noise
                and problem.block.sources.unit[site, source] < np.inf
            ):
                _switch(problem, net, site, source)
                improved = True
    for slot in range(dcs if problem.resources.on_sources and not improved else 0):
        for earlier in range(slot):
            one, other = net.opened[slot], net.opened[earlier]
            unit = problem.block.sources.unit
            if unit[one, net.source[other]] + unit[other, net.source[one]] < np.inf:
                improved |= _trade(problem, net, one, other, noise)
    return improved


@kernel
def spread_sources(problem: Problem, net: Network) -> None:
    """Give each DC in turn its cheapest source with room, or else the one with the most room."""
    refresh(problem, net)
    for source in range(len(problem.block.sources.resource)):
        net.used[problem.block.sources.resource[source]] = 0.0
    for slot in range(net.size[0] - 1):
        site, least = net.opened[slot], (np.inf, np.inf)
        for source in range(len(problem.block.sources.resource)):
            above = (
                net.used[problem.block.sources.resource[source]]
                + _drawing(problem, net, site, source)
                - problem.resources.limit[problem.block.sources.resource[source]]
            )
            rank = max(above, 0.0), source_cost(problem, site, source, net.load[site])
            if problem.block.sources.unit[site, source] < np.inf and rank < least:
                least, net.source[site] = rank, source
        net.used[source_resource(problem, net, site)] += _drawing(
            problem, net, site, net.source[site]
        )
