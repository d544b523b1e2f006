"""Moves of sites and sources, judged by prices, for DCs that have many small customers.

With so many customers the assignment is nearly a linear programme, whose value `balance` estimates
from below. Most moves are thus ruled out in a round or two, and none needs a feasible assignment.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.balancing import balance, new_prices
from lrp_core.solvers.search.customer_moves import MANY_CUSTOMERS, SiteCustomers, descend
from lrp_core.solvers.search.fitting import fit_limits
from lrp_core.solvers.search.move_lists import Move, grafts, simple_moves
from lrp_core.solvers.search.network import (
    Network,
    copy_network,
    new_network,
    refresh,
    shed_overload,
)
from lrp_core.solvers.search.option_rules import broken_rules

_ROUNDS, _MOST_RESTARTS = 25, 4  # of `balance`
_ROUNDING = 1e-3  # what whole customers are likely to add to an estimate, at most
_GAIN = 2e-5  # a smaller one is within the error of the estimate
_CLEAR_GAIN = 2  # times what whole customers last added; such a move needs no fitting to be kept
_PASSES_PER_MOVE, _MOST_MOVES = 50, 20  # a site move allows this many passes over the open lanes


class _Value(NamedTuple):
    """The cost of a design, and the estimate that goes with it."""

    cost: float  # above the ceiling if the limits were not met
    estimate: float  # what the estimate of a move has to beat
    fitted: bool = True  # or else the limits are yet to be met, and the cost is a forecast


class PricedSearch:
    """A search that improves `net` in place, and leaves it within the limits if it can."""

    def __init__(
        self, problem: Problem, net: Network, lists: SiteCustomers, unit_cost: float
    ) -> None:
        self._problem, self._net, self._lists = problem, net, lists
        self._before, self._fitting = new_network(problem), new_network(problem)
        self._best_fitted = new_network(problem)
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
        self._prices.price.fill(0)
        if not site_moves:
            return self._assign(cutoff).cost
        moves = partial(simple_moves, self._problem, self._net, self._prices.price)
        return self._make_moves(moves, min(site_moves, _MOST_MOVES), random)

    def graft(self, donors: Sequence[tuple[Array, Array]], random: np.random.Generator) -> float:
        """Take over parts of other designs' open flags and sources that help; return the cost."""
        self._prices.price.fill(0)
        listed = set[Move]()

        def new_moves() -> Iterator[Move]:
            for donor in donors:
                for move in grafts(self._problem, self._net, *donor):
                    if move not in listed:
                        listed.add(move)
                        yield move

        return self._make_moves(new_moves, _MOST_MOVES, random)

    def _make_moves(
        self, list_moves: Callable[[], Iterable[Move]], most: int, random: np.random.Generator
    ) -> float:
        """Make listed moves until none helps or the effort of so many is spent; return the cost."""
        problem, net = self._problem, self._net
        lanes = problem.customers * np.count_nonzero(net.is_open)
        end = net.effort[0] + most * _PASSES_PER_MOVE * lanes
        now, best, improved = self._assign(np.inf), np.inf, True
        while improved:
            moves, improved = list(list_moves()), False
            for at in random.permutation(len(moves)):
                if problem.halt[0] or net.effort[0] >= end:
                    improved = False
                    break
                if now.fitted and now.cost < best:
                    best = now.cost
                    copy_network(net, self._best_fitted)
                if self._is_possible(moves[at]) and (better := self._try(moves[at], now)):
                    now, improved = better, True
        cost = now.cost if now.fitted else self._assign(np.inf).cost
        if best < min(cost, problem.ceiling):
            copy_network(self._best_fitted, net)
            return refresh(problem, net)
        return cost

    def _assign(self, cutoff: float, rounding: float = np.inf) -> _Value:
        """Assign by prices and, if the estimate is below the cutoff, meet the limits.

        That is put off if the estimate is clearly lower even with `rounding` for whole customers.
        """
        problem, net, prices = self._problem, self._net, self._prices
        estimate = -np.inf
        for _ in range(_MOST_RESTARTS):  # each has fresh tangents and fresh damping
            before, estimate = estimate, balance(problem, net, prices, _ROUNDS, cutoff)
            if estimate >= cutoff:
                return _Value(np.inf, estimate)
            if estimate - before < _ROUNDING * abs(estimate) / 10:
                break
        if estimate + _CLEAR_GAIN * rounding < cutoff:
            return _Value(estimate + rounding, estimate, fitted=False)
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
        net.is_open[:] = move.applied_to(net.is_open)
        for site in move.opening:
            price[site] = sum(price[each] for each in move.closing) / len(move.opening)
        for site, source in move.sources:
            net.source[site] = source
        promising = balance(self._trial_problem, net, self._prices, _ROUNDS, cutoff) < cutoff
        if promising:
            after = self._assign(cutoff, now.cost - now.estimate)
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
        dcs = self._net.size[0] - 1 + len(move.opening) - len(move.closing)
        return (
            all(is_open[site] for site in move.closing)
            and not any(is_open[site] for site in move.opening)
            and problem.fewest <= dcs <= self._most
            and all(is_open[site] or site in move.opening for site, _ in move.sources)
            and not (problem.options.restricted and broken_rules(problem, move.applied_to(is_open)))
        )
