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
_NEIGHBOURS = 2  # of a DC, that may grow while it shrinks
_SPILL = 0.15  # of a DC's load, which may go elsewhere when another site replaces it
_MOST_GRAFTED = 10  # sites that one move takes over from another design


class Move(NamedTuple):
    """A move in which some sites close, some open, and some take another source."""

    closing: tuple[int, ...] = ()
    opening: tuple[int, ...] = ()
    sources: tuple[tuple[int, int], ...] = ()

    def applied_to(self, is_open: Array) -> Array:
        """Return the open flags after the move."""
        after = is_open.copy()
        for site in (*self.closing, *self.opening):
            after[site] = site in self.opening
        return after

    def together_with(self, other: "Move") -> "Move":
        """Return both moves as one."""
        return Move(*(mine + its for mine, its in zip(self, other, strict=True)))  # type: ignore[arg-type]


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
                for size in problem.options.with_siblings(np.array([other])).tolist():
                    if status[size] == FREE:
                        yield Move(opening=(size,), sources=((size, own),) if sources else ())
        if status[site] == FREE:
            yield Move(closing=(site,))
        for source in np.flatnonzero(allowed[site]).tolist():
            if source != own:
                yield Move(sources=((site, source),))
    if problem.options.has_siblings:
        yield from _size_moves(problem, net, dcs)
    for one, other in combinations(dcs if problem.resources.on_sources else (), 2):
        first, second = int(net.source[one]), int(net.source[other])
        if first != second and allowed[one, second] and allowed[other, first]:
            yield Move(sources=((one, second), (other, first)))


def _size_moves(problem: Problem, net: Network, dcs: list[int]) -> Iterator[Move]:
    """Yield each change of a DC's size, alone and with a neighbour that makes up for it."""
    capacity, free = problem.options.capacity, problem.options.status == FREE

    def resizings(site: int) -> list[Move]:
        siblings = range(problem.options.first[site], problem.options.end[site])
        own = int(net.source[site])
        return [Move((site,), (s,), ((s, own),)) for s in siblings if s != site and free[s]]

    for site in dcs:
        yield from resizings(site)
        shrinking = [move for move in resizings(site) if capacity[move.opening[0]] < net.load[site]]
        for other in _neighbours(problem, net, site):
            for growing in resizings(other):
                if capacity[growing.opening[0]] > capacity[other]:
                    yield from map(growing.together_with, shrinking)
                    if free[site]:
                        yield growing.together_with(Move(closing=(site,)))


def _neighbours(problem: Problem, net: Network, site: int) -> list[int]:
    """Return the DCs that most of this one's demand would go to next."""
    dcs, customers = net.opened[: net.size[0] - 1], np.flatnonzero(net.assigned == site)
    if not len(others := dcs[dcs != site]):
        return []
    following = problem.block.cost[np.ix_(customers, others)].argmin(axis=1)
    drawn = np.bincount(following, problem.block.demand[customers], len(others))
    return [int(others[at]) for at in np.argsort(-drawn, kind="stable")[:_NEIGHBOURS] if drawn[at]]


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
    too_much = np.maximum(net.load[site] - problem.options.capacity, 0)
    cost += max(price[site], 0) * too_much
    if toll := price[problem.sites + 1 + block.lane_resource]:
        cost += toll * (block.demand[customers, None] * ~block.exempt[customers]).sum(axis=0)
    options = problem.options
    closed = np.flatnonzero(~net.is_open & (options.status == FREE))
    if options.has_siblings:  # of each closed site, the cheapest size that holds most of the load
        closed = closed[~np.isin(options.home[closed], options.home[net.is_open])]
        lacking = np.maximum(too_much[closed] - _SPILL * net.load[site], 0)
        closed = closed[np.lexsort((cost[closed], lacking))]
        closed = closed[np.unique(options.home[closed], return_index=True)[1]]
    return closed[np.argsort(cost[closed], kind="stable")[:_NEARBY]]
