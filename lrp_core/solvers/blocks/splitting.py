"""Splits a node on what its relaxed solution is in doubt about.

The decisions that move most money come first: the number of DCs, a site and its size; then a
block's source, whether it is stocked, and one lane. In the end any that is open will do, so the
search is complete.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.lanes import Rules
from lrp_core.solvers.blocks.node import Shares
from lrp_core.solvers.blocks.problem import BlockProblem
from lrp_core.solvers.problem import UNPLACED

_DOUBTS, _ANY = (0.1, 0.005), -1.0  # the least distance of a share from a whole number, in turn
_LANE_STAKE = 0.3  # the share of its cost that is typically at stake in an order's lane


class Split(NamedTuple):
    """Two ways to tighten the rules, one of which every design keeps."""

    share: float  # how much the relaxed solution takes the first way
    tighten: Callable[[bool], None]  # true for the first way
    stake: float = 0.0  # roughly the money that it decides


def choose_split(problem: BlockProblem, rules: Rules, shares: Shares) -> Split | None:
    """Return a split, or None if the rules leave one design."""
    kinds = _Kinds(problem, rules, shares)
    of_sites, of_flows = (kinds.count, kinds.site, kinds.size), (kinds.source, kinds.stock_or_lane)
    for group, doubts in ((of_sites, _DOUBTS), (of_flows, _DOUBTS), (of_sites + of_flows, [_ANY])):
        for doubt, kind in product(doubts, group):
            for split in kind(doubt):
                return split
    return None


def commit(problem: BlockProblem, rules: Rules, shares: Shares) -> bool:
    """Tighten the rules towards the relaxed solution, and return whether it was in doubt.

    This is one step of a dive: unused sites close, and the likeliest doubtful choice is made.
    """
    home, taken = problem.options.home[:-1], shares.option
    rules.usable[(shares.site[home] < _DOUBTS[1]) & ~rules.forced[home]] = False
    rules.forced[shares.site > 1 - _DOUBTS[0]] = True
    free = np.where(rules.forced, 0, shares.site)
    if free.max() > _DOUBTS[0]:
        site = free.argmax()
        rules.forced[site] = opens = round(free.sum()) > 0
        rules.usable[home == site] &= opens
        return True
    doubted = np.where(rules.usable & (taken < 1 - _DOUBTS[0]), taken, 0)
    if doubted.max() > _DOUBTS[0]:
        option = doubted.argmax()
        rules.usable[home == home[option]] = False
        rules.usable[option] = True
    return bool(doubted.max() > _DOUBTS[0])


def _most_doubted(shares: Array, is_open: Array, doubt: float, weight: Array | float = 1) -> Array:
    """Return the open decision with the most weighted doubt, if any has more than so much."""
    own = np.minimum(shares, 1 - shares).clip(0)
    score = np.where(is_open & (own > doubt), (own + 1e-9) * weight, -1).ravel()
    return np.array([score.argmax()] if (score >= 0).any() else [], dtype=int)


class _Kinds:
    """Each method yields its kind's best split with more than the given doubt, if it has one."""

    def __init__(self, problem: BlockProblem, rules: Rules, shares: Shares) -> None:
        self._problem, self._rules, self._shares = problem, rules, shares
        self._choices = np.add.reduceat(rules.usable, problem.first_option[:-1])

    def count(self, doubt: float) -> Iterator[Split]:
        rules, count = self._rules, float(self._shares.site.sum())
        below = int(count)

        def tighten(more: bool) -> None:
            rules.dc_range[0 if more else 1] = below + more

        inside = rules.dc_range[0] <= below < rules.dc_range[1]
        if inside and _DOUBTS[0] < count - below < 1 - _DOUBTS[0]:
            yield Split(count - below, tighten)

    def site(self, doubt: float) -> Iterator[Split]:
        rules, first, shares = self._rules, self._problem.first_option, self._shares
        free = (self._choices > 0) & ~rules.forced
        # Until every site is decided, the bound counts on backups that may stay closed.
        doubt = _ANY if self._problem.failing and doubt < _DOUBTS[0] else doubt

        def tighten(opened: bool) -> None:
            rules.forced[site] = opened
            rules.usable[first[site] : first[site + 1]] &= opened

        for site in _most_doubted(shares.site, free, doubt, 1 + np.sqrt(shares.load.sum(axis=1))):
            yield Split(shares.site[site], tighten)

    def size(self, doubt: float) -> Iterator[Split]:
        rules, shares, options = self._rules, self._shares, self._problem.options
        home = options.home[:-1]
        among_sizes = rules.usable & (self._choices[home] > 1)

        def tighten(taken: bool) -> None:
            if taken:
                rules.usable[options.first[option] : options.end[option]] = False
                rules.forced[home[option]] = True
            rules.usable[option] = taken

        for option in _most_doubted(shares.option, among_sizes, doubt, 1 + shares.option):
            yield Split(shares.option[option], tighten)

    def stock_or_lane(self, doubt: float) -> Iterator[Split]:
        splits = [*self._stock(doubt), *self._lane(doubt)]
        return iter(sorted(splits, key=lambda it: -it.stake * min(it.share, 1 - it.share)))

    def _stock(self, doubt: float) -> Iterator[Split]:
        problem, rules, streams = self._problem, self._rules, self._problem.streams
        stocked, blocks = self._shares.source.sum(axis=2), problem.blocks
        undecided = ~rules.stocked & (blocks.stocking > 0) & (stocked > 0)

        def tighten(pays: bool) -> None:
            own = slice(*streams.block_start[block : block + 2])
            rules.stocked[site, block] = pays
            rules.forced[site] |= pays
            rules.allowed[site, streams.order[own][streams.demand[own] > 0]] &= pays

        for cell in _most_doubted(stocked, undecided & (doubt > 0), doubt, blocks.stocking):
            site, block = divmod(cell, len(blocks.space))
            yield Split(stocked[site, block], tighten, blocks.stocking[block])

    def source(self, doubt: float) -> Iterator[Split]:
        rules, shares = self._rules, self._shares
        if not self._problem.limits_sources:
            return  # each block simply takes its cheapest
        choices = (~rules.vetoed).sum(axis=2, keepdims=True)
        mixed = shares.source.sum(axis=2, keepdims=True) - shares.source > doubt
        undecided = ~rules.vetoed & (choices > 1) & mixed & rules.may_open[:-1, None, None]

        def tighten(taken: bool) -> None:
            rules.vetoed[site, block] |= taken
            rules.vetoed[site, block, source] = not taken

        for cell in _most_doubted(shares.source, undecided, doubt, 1 + shares.load[:, :, None]):
            site, block, source = np.unravel_index(cell, undecided.shape)
            yield Split(float(shares.source[site, block, source]), tighten)

    def _lane(self, doubt: float) -> Iterator[Split]:
        rules, streams = self._rules, self._problem.streams
        orders, sites, shares = self._shares.by_order
        free = rules.pinned == UNPLACED
        undecided = free[orders] & rules.allowed[sites, orders]
        if doubt < 0 and free.any() and not undecided.any():
            orders, shares, undecided = free.argmax(keepdims=True), np.zeros(1), np.ones(1, bool)
            sites = rules.allowed[:, orders].argmax(axis=0)
        size = np.bincount(streams.order, streams.demand + streams.volume) / 2

        def tighten(taken: bool) -> None:
            rules.allowed[:, orders[at]] &= not taken
            rules.allowed[sites[at], orders[at]] = taken

        for at in _most_doubted(shares, undecided, doubt, size[orders]):
            yield Split(
                shares[at], tighten, _LANE_STAKE * self._problem.unit_cost * size[orders[at]]
            )
