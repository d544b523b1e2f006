"""Turns a node's relaxed solution into a feasible design."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.proof.branching import read_design
from lrp_core.solvers.proof.findings import Findings
from lrp_core.solvers.proof.splitting import Relaxed
from lrp_core.solvers.run import is_cheaper
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.network import Network, first_sources
from lrp_core.solvers.search.option_rules import add_room, keep_rules

_MOST_MENDING = 3  # times that more sites are opened for a design that leaves customers out
_NEGLIGIBLE_SHARE = 0.2  # of a DC; with more, their number is rounded up
_MOST_OF_A_LANE = 0.55  # clear of a half, which is a common tie
_POLISH_AGAIN = 8  # with capacities, one node in so many polishes sites that were tried before


def _read_relaxed(last: Relaxed, net: Network) -> None:
    """Write a relaxed solution into a network. Customers that no site claims stay unplaced."""
    if last.problem.sourced:
        net.source[:] = first_sources(last.problem)
    read_design(last.problem, last.rules, last.lanes, last.dual, net)


def round_to_design(last: Relaxed, search: LocalSearch, bound: float, found: Findings) -> None:
    """Make a design of the relaxed solution, and polish it if it looks promising."""
    before = search.effort
    _read_relaxed(last, search.net)
    if search.works_by_prices:
        # Prices only approximate the best assignment. A node must not end without offering its
        # own, and at its end no customer is claimed twice.
        if last.dual.gradient[: last.problem.customers].min() >= 0:
            _settle(last, search, found)
        _round_shares(last, search, found)
    else:
        _repair(last, search, bound, found)
    found.effort += search.effort - before


def _settle(last: Relaxed, search: LocalSearch, found: Findings) -> float:
    """Complete the relaxed design and offer it; return its cost."""
    if last.dual.for_room[0] or last.problem.options.limits_changes:
        _mend_sites(last.dual, search)
    cost = search.settle()
    _offer(search, cost, found)
    return cost


def _repair(last: Relaxed, search: LocalSearch, bound: float, found: Findings) -> None:
    """Settle the relaxed design, polish it if it is promising, and offer the outcome."""
    problem = search.shared
    cost = _settle(last, search, found)
    again = problem.capacitated and found.nodes_before % _POLISH_AGAIN == 0
    if not (found.is_new(_choices(search)) or again):
        return
    if problem.capacitated or cost - found.best.cost <= found.best.cost - bound:
        if problem.resources.on_sources:  # shedding has spoilt what a surcharge could mend
            _read_relaxed(last, search.net)
            _mend_sites(last.dual, search)
        cost = search.improve(0 if found.nodes_before else search.affordable_moves)
        for _ in range(_MOST_MENDING if problem.capacitated else 0):
            if cost > problem.ceiling and _open_next_best(last.dual, search):
                cost = search.improve(0)
        _offer(search, cost, found)


def read_blend(last: Relaxed, net: Network) -> bool:
    """Write into a network the sites, sources and lanes that the blend of solutions uses most.

    Returns False if it uses too few sites. Customers that it has no such lane for stay unplaced.
    """
    problem, lanes, by_source = last.problem, last.lanes, last.dual.source_shares
    shares = by_source.sum(axis=1)
    if problem.options.has_siblings:
        shares = _with_sizes_rounded(problem, shares)
    wanted = max(math.ceil(shares.sum() - _NEGLIGIBLE_SHARE), problem.fewest)
    count = min(wanted, problem.most, int(np.count_nonzero(shares)))
    if count < problem.fewest:
        return False
    forced = problem.options.status[:-1] == FORCED_OPEN
    sites = np.argsort(-(shares + forced), kind="stable")[:count]
    net.is_open[:-1], net.source[:], net.assigned[:] = False, first_sources(problem), UNPLACED
    net.is_open[sites], net.source[sites] = True, by_source[sites].argmax(axis=1)
    used = np.flatnonzero(lanes.share[: lanes.start[-1]] > _MOST_OF_A_LANE)
    net.assigned[lanes.customer[used]] = np.searchsorted(lanes.start, used, side="right") - 1
    if problem.options.restricted:
        keep_rules(problem, net.is_open, net.assigned, shares)
    return True


def _with_sizes_rounded(problem: Problem, shares: Array) -> Array:
    """Return the shares with those of siblings all given to the one that has the most."""
    starts = problem.options.starts
    leaders = np.lexsort((-shares, problem.options.first[:-1]))[starts]
    rounded = np.zeros(len(shares))
    rounded[leaders] = np.add.reduceat(shares, starts)
    return rounded


def _round_shares(last: Relaxed, search: LocalSearch, found: Findings) -> None:
    """Try the sites and sources with the largest shares, if they are new."""
    if read_blend(last, search.net) and found.is_new(_choices(search)):
        _offer(search, search.improve(0, cutoff=found.best.cost), found)
        found.suggestion = search.individual(np.inf)


def _choices(search: LocalSearch) -> bytes:
    """Return the open sites and their sources, as a key."""
    net = search.net
    sources = net.source[net.is_open].tobytes() if search.shared.sourced else b""
    return np.packbits(net.is_open).tobytes() + sources


def _mend_sites(dual: Dual, search: LocalSearch) -> None:
    """Open or close sites until their number and their changes are allowed."""
    problem, is_open = search.shared, search.net.is_open[:-1]
    if problem.options.restricted:
        keep_rules(problem, search.net.is_open, search.net.assigned, -dual.value)
        return
    count = int(np.count_nonzero(is_open))
    surplus = count - min(max(count, problem.fewest), problem.most)
    movable = np.flatnonzero((problem.options.status[:-1] == FREE) & (is_open == (surplus > 0)))
    order = np.argsort(dual.value[movable], kind="stable")[:: -1 if surplus > 0 else 1]
    is_open[movable[order[: abs(surplus)]]] = surplus < 0


def _open_next_best(dual: Dual, search: LocalSearch) -> bool:
    """Open more sites, since just enough room in all may be too little for whole customers."""
    problem, net = search.shared, search.net
    left_out = (net.assigned == problem.sites) & (problem.block.cost[:, -1] > problem.ceiling)
    if problem.options.restricted:
        room = problem.options.capacity[:-1][net.is_open[:-1]].sum()
        wanted = room + problem.block.demand[left_out].sum() / 2
        return add_room(problem, net.is_open, net.assigned, -dual.value, wanted)
    closed = np.flatnonzero(~net.is_open[:-1] & (dual.value < np.inf))
    closed = closed[np.argsort(dual.value[closed], kind="stable")]
    room = problem.options.capacity[closed].cumsum()
    wanted = problem.block.demand[left_out].sum() / 2
    allowed = problem.most + 1 - int(np.count_nonzero(net.is_open))
    opening = closed[: min(1 + int(np.searchsorted(room, wanted)), allowed)]
    net.is_open[opening] = True
    return len(opening) > 0


def _offer(search: LocalSearch, cost: float, found: Findings) -> None:
    """Keep the search's design if it is feasible and the best so far."""
    if cost < search.shared.ceiling and is_cheaper(cost, found.best.cost):
        found.best = search.individual(cost)
