"""Moves of sites and sources, judged by prices, for DCs that have many small customers.

With so many customers the assignment is nearly a linear programme, whose value `balance` estimates
from below. Most moves are thus ruled out in a round or two, and none needs a feasible assignment.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.balancing import balance, new_prices
from lrp_core.solvers.search.customer_moves import MANY_CUSTOMERS, SiteCustomers, descend
from lrp_core.solvers.search.fitting import fit_limits
from lrp_core.solvers.search.network import (
    Network,
    copy_network,
    new_network,
    refresh,
    shed_overload,
)
from lrp_core.solvers.search.site_moves import NO_SITE

_ROUNDS, _MOST_RESTARTS = 25, 4  # of `balance`
_ROUNDING = 1e-3  # what whole customers are likely to add to an estimate, at most
_GAIN = 2e-5  # a smaller one is within the error of the estimate
_NEARBY = 4  # closed sites that are tried in the place of each DC
_PASSES_PER_MOVE, _MOST_MOVES = 50, 20  # a site move allows this many passes over the open lanes


class _Value(NamedTuple):
    """The cost of a design, and the estimate that goes with it."""

    cost: float  # above the ceiling if the limits were not met
    estimate: float  # what the estimate of a move has to beat


class Move(NamedTuple):
    """A move in which a site closes, a site opens, or some sites take another source."""

    closing: int = NO_SITE
    opening: int = NO_SITE
    sources: tuple[tuple[int, int], ...] = ()


class PricedSearch:
    """A search that improves `net` in place, and leaves it within the limits if it can."""

    def __init__(
        self, problem: Problem, net: Network, lists: SiteCustomers, unit_cost: float
    ) -> None:
        self._problem, self._net, self._lists = problem, net, lists
        self._before, self._fitting = new_network(problem), new_network(problem)
        # A move changes the backups' costs little, and working them out again takes long.
        self._trial_problem = replace(problem, failing=False)
        self._most = min(problem.most, 2 * problem.customers // MANY_CUSTOMERS + 1)
        self._prices = new_prices(problem, unit_cost, self._most)

    def improve(
        self, site_moves: int, random: np.random.Generator, cutoff: float = np.inf
    ) -> float:
        """Assign the customers, and make moves until none helps or their effort is spent.

        Returns the cost. Without site moves, it is infinite if it cannot be below the cutoff.
        """
        lanes = self._problem.customers * np.count_nonzero(self._net.is_open)
        end = self._net.effort[0] + min(site_moves, _MOST_MOVES) * _PASSES_PER_MOVE * lanes
        improved = site_moves > 0
        self._prices.price.fill(0)
        now = self._assign(np.inf if improved else cutoff)
        while improved:
            moves, improved = list(self._moves()), False
            for at in random.permutation(len(moves)):
                if self._problem.halt[0] or self._net.effort[0] >= end:
                    return now.cost
                if self._is_possible(moves[at]) and (better := self._try(moves[at], now)):
                    now, improved = better, True
        return now.cost

    def _assign(self, cutoff: float) -> _Value:
        """Assign by prices and, if the estimate is below the cutoff, meet the limits."""
        problem, net, prices = self._problem, self._net, self._prices
        estimate = -np.inf
        for _ in range(_MOST_RESTARTS):  # each has fresh tangents and fresh damping
            before, estimate = estimate, balance(problem, net, prices, _ROUNDS, cutoff)
            if estimate >= cutoff:
                return _Value(np.inf, estimate)
            if estimate - before < _ROUNDING * abs(estimate) / 10:
                break
        fit_limits(problem, net, self._fitting, prices)
        shed_overload(problem, net)
        cost = descend(problem, net, self._lists)
        return _Value(
            cost, max(estimate, cost * (1 - _ROUNDING)) if cost < problem.ceiling else estimate
        )

    def _try(self, move: Move, now: _Value) -> _Value | None:
        """Keep a move if it helps, and return the value after it."""
        problem, net, price = self._problem, self._net, self._prices.price
        before, cutoff = price.copy(), now.estimate - _GAIN * abs(now.estimate)
        copy_network(net, self._before)
        if move.closing != NO_SITE:
            net.is_open[move.closing] = False
        if move.opening != NO_SITE:
            net.is_open[move.opening] = True
            price[move.opening] = price[move.closing] if move.closing != NO_SITE else 0.0
        for site, source in move.sources:
            net.source[site] = source
        promising = balance(self._trial_problem, net, self._prices, _ROUNDS, cutoff) < cutoff
        if promising:
            after = self._assign(cutoff)
            if after.cost < now.cost or (now.cost > problem.ceiling and after.cost < np.inf):
                return after
        price[:] = before
        copy_network(self._before, net)
        if problem.failing and promising:  # the lanes have been priced for the move
            refresh(problem, net)
        return None

    def _is_possible(self, move: Move) -> bool:
        """Return whether a move still applies, after those that were made since it was listed."""
        problem, is_open = self._problem, self._net.is_open
        closes, opens = move.closing != NO_SITE, move.opening != NO_SITE
        return (
            (not closes or is_open[move.closing])
            and not (opens and is_open[move.opening])
            and problem.fewest <= self._net.size[0] - 1 + opens - closes <= self._most
            and all(is_open[site] or site == move.opening for site, _ in move.sources)
        )

    def _moves(self) -> Iterator[Move]:
        """Yield the swaps, openings, closings and changes of source that are worth a try."""
        net, status = self._net, self._problem.options.status
        allowed, dcs = np.isfinite(self._problem.block.sources.unit), net.opened[: net.size[0] - 1]
        for site in dcs.tolist():
            own = int(net.source[site])
            for rank, other in enumerate(self._nearby(site).tolist()):
                sources = ((other, own),) if allowed[other, own] else ()
                if status[site] == FREE:
                    yield Move(site, other, sources)
                if not rank:
                    yield Move(opening=other, sources=sources)
            if status[site] == FREE:
                yield Move(closing=site)
            for source in np.flatnonzero(allowed[site]).tolist():
                if source != own:
                    yield Move(sources=((site, source),))
        for one, other in combinations(
            dcs.tolist() if self._problem.resources.on_sources else (), 2
        ):
            first, second = int(net.source[one]), int(net.source[other])
            if first != second and allowed[one, second] and allowed[other, first]:
                yield Move(sources=((one, second), (other, first)))

    def _nearby(self, site: int) -> Array:
        """Return the closed sites that would serve this DC's customers most cheaply."""
        problem, net, block = self._problem, self._net, self._problem.block
        customers, price = np.flatnonzero(net.assigned == site), self._prices.price
        net.effort[0] += len(customers) * problem.sites
        cost = np.minimum(block.cost[customers], block.cost[customers, -1:]).sum(axis=0)
        cost += problem.options.fixed
        cost += net.load[site] * np.nan_to_num(block.sources.unit[:, net.source[site]], posinf=0)
        cost += price[site] * np.maximum(net.load[site] - problem.options.capacity, 0)
        if toll := price[problem.sites + 1 + block.lane_resource]:
            cost += toll * (block.demand[customers, None] * ~block.exempt[customers]).sum(axis=0)
        closed = np.flatnonzero(~net.is_open & (problem.options.status == FREE))
        return closed[np.argsort(cost[closed], kind="stable")[:_NEARBY]]
