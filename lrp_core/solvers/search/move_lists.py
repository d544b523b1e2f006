"""The moves of sites and sources that the search by prices is to try."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.network import Network

_NEARBY = 4  # closed sites that are tried in the place of each DC
_MOST_GRAFTED = 10  # sites that one move takes over from another design


class Move(NamedTuple):
    """A move in which some sites close, some open, and some take another source."""

    closing: tuple[int, ...] = ()
    opening: tuple[int, ...] = ()
    sources: tuple[tuple[int, int], ...] = ()


def simple_moves(problem: Problem, net: Network, price: Array) -> Iterator[Move]:
    """Yield the swaps, openings, closings and changes of source that are worth a try."""
    status, allowed = problem.options.status, np.isfinite(problem.block.sources.unit)
    dcs = net.opened[: net.size[0] - 1].tolist()
    for site in dcs:
        own = int(net.source[site])
        for rank, other in enumerate(_nearby(problem, net, price, site).tolist()):
            sources = ((other, own),) if allowed[other, own] else ()
            if status[site] == FREE:
                yield Move((site,), (other,), sources)
            if not rank:
                yield Move(opening=(other,), sources=sources)
        if status[site] == FREE:
            yield Move(closing=(site,))
        for source in np.flatnonzero(allowed[site]).tolist():
            if source != own:
                yield Move(sources=((site, source),))
    for one, other in combinations(dcs if problem.resources.on_sources else (), 2):
        first, second = int(net.source[one]), int(net.source[other])
        if first != second and allowed[one, second] and allowed[other, first]:
            yield Move(sources=((one, second), (other, first)))


def grafts(problem: Problem, net: Network, is_open: Array, source: Array) -> Iterator[Move]:
    """Yield the moves that take over another design's sites and sources around one DC.

    Where DCs are full, a better layout often differs in several neighbouring sites at once.
    """
    differs = is_open != net.is_open
    for site in np.flatnonzero(differs & (net.load > 0) & net.is_open).tolist():
        by_cost = problem.block.near[np.argmax(net.assigned == site)]
        region = by_cost[differs[by_cost]][:_MOST_GRAFTED].tolist()
        for size in range(2, len(region) + 1):
            closing = tuple(sorted(each for each in region[:size] if net.is_open[each]))
            opening = tuple(sorted(each for each in region[:size] if is_open[each]))
            if abs(len(closing) - len(opening)) <= 1:
                yield Move(closing, opening, tuple((each, int(source[each])) for each in opening))


def _nearby(problem: Problem, net: Network, price: Array, site: int) -> Array:
    """Return the closed sites that would serve this DC's customers most cheaply."""
    block, customers = problem.block, np.flatnonzero(net.assigned == site)
    net.effort[0] += len(customers) * problem.sites
    cost = np.minimum(block.cost[customers], block.cost[customers, -1:]).sum(axis=0)
    cost += problem.options.fixed
    cost += net.load[site] * np.nan_to_num(block.sources.unit[:, net.source[site]], posinf=0)
    cost += price[site] * np.maximum(net.load[site] - problem.options.capacity, 0)
    if toll := price[problem.sites + 1 + block.lane_resource]:
        cost += toll * (block.demand[customers, None] * ~block.exempt[customers]).sum(axis=0)
    closed = np.flatnonzero(~net.is_open & (problem.options.status == FREE))
    return closed[np.argsort(cost[closed], kind="stable")[:_NEARBY]]
