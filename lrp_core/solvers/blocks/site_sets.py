"""Choices of sites and sizes: drawing and changing them, and mending those that cannot work.

A choice is an array with each site's option, or CLOSED. The methods change it in place.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.blocks.network import Network
from lrp_core.solvers.blocks.problem import CLOSED, LANE_RESOURCE, BlockProblem

_RESIZING = 0.3  # the share of mutations that give a DC another size
_NEIGHBOURS = 4  # a site is swapped for one of so many near it
_STREAMS_COMPARED = 50  # a sample is enough to tell which sites are near


class SiteSets:
    """The choices that a problem allows."""

    def __init__(self, problem: BlockProblem, random: np.random.Generator) -> None:
        self._problem, self._random, options = problem, random, problem.options
        self.usable = options.status[:-1] != FORCED_CLOSED  # of each option
        self.forced = self._any_of(((options.status == FORCED_OPEN) | options.required)[:-1])
        self._free = self._any_of(self.usable) & ~self.forced
        self._demand = np.bincount(problem.streams.order, problem.streams.demand)

    def draw(self) -> Array:
        """Return random sites, with room for all demand if they can have it."""
        problem, option = self._problem, np.full(self._problem.sites, CLOSED, dtype=np.int32)
        wanted = int(self._random.integers(1, 2 + 2 * int(np.sqrt(problem.sites))))
        room, volume = 0.0, problem.streams.volume.sum()
        for rank, site in enumerate(self._random.permutation(np.flatnonzero(self._free))):
            if rank < wanted or room < volume:
                option[site] = self._any_option(site)
                room += problem.options.capacity[option[site]]
        return option

    def mutate(self, option: Array, assigned: Array) -> None:
        """Resize, swap, add or close a site. One that takes another's place takes its orders."""
        problem, random, is_open = self._problem, self._random, option != CLOSED
        if problem.options.has_siblings and random.random() < _RESIZING and is_open.any():
            site = random.choice(np.flatnonzero(is_open))
            option[site] = self._any_option(site)
            return
        leaving, entering = (np.flatnonzero(self._free & side) for side in (is_open, ~is_open))
        kind = random.choice(["swap", "add", "close"]) if problem.fewest < problem.most else "swap"
        if kind != "add" and len(leaving):
            old = random.choice(leaving)
            option[old], served = CLOSED, assigned == old
            if kind == "swap" and len(entering):
                new = random.choice(self.nearest(entering, served)[:_NEIGHBOURS])
                option[new], assigned[served] = self._any_option(new), new
        elif len(entering):
            new = random.choice(entering)
            option[new] = self._any_option(new)

    def mend(self, option: Array) -> None:
        """Mend the forced sites, the promise, the changes and the count, by simple steps."""
        problem, options = self._problem, self._problem.options
        for site in np.flatnonzero(self.forced & (option == CLOSED)).tolist():
            option[site] = self._any_option(site)
        while problem.far.size:
            far = np.asarray(problem.far[:, :-1][:, option != CLOSED].all(axis=1))
            if self._demand[far].sum() <= problem.limit[LANE_RESOURCE] or not self._cover(
                option, far
            ):
                break
        if self._changes(option) > options.most_changes:
            today = np.full(problem.sites, CLOSED)
            staying = np.flatnonzero((options.change[:-1] < 0) & self.usable)
            today[options.home[staying]] = staying
            for site in self._random.permutation(np.flatnonzero(option != today)):
                may_return = today[site] != CLOSED or not self.forced[site]
                if may_return and self._changes(option) > options.most_changes:
                    option[site] = today[site]
        count = int(np.count_nonzero(option != CLOSED))
        if surplus := count - min(max(count, problem.fewest), problem.most):
            side = np.flatnonzero(self._free & ((option != CLOSED) == (surplus > 0)))
            for site in self._random.permutation(side)[: abs(surplus)]:
                option[site] = CLOSED if surplus > 0 else self._any_option(site)

    def keeps_rules(self, option: Array) -> bool:
        """Return whether a choice keeps the number of DCs and the limit on changes."""
        problem, count = self._problem, np.count_nonzero(option != CLOSED)
        changes_fit = self._changes(option) <= problem.options.most_changes
        return bool(changes_fit and problem.fewest <= count <= problem.most)

    def resize(self, net: Network) -> bool:
        """Give each DC the cheapest size that its volume fits, and return whether one changed."""
        problem, options, option = self._problem, self._problem.options, net.option
        volume = net.level[options.home[:-1]]
        fits = self.usable & (options.least[:-1] <= volume) & (volume <= options.capacity[:-1])
        cost = np.where(fits, options.fixed[:-1] + problem.handling * volume, np.inf)
        best = np.lexsort((cost, options.home[:-1]))[problem.first_option[:-1]]
        return self._adopt(
            net, np.where((option != CLOSED) & (cost[best] < cost[option]), best, option)
        )

    def relieve(self, net: Network) -> bool:
        """Add room where a settled network is pressed hardest, and return whether there was any."""
        problem, option = self._problem, net.option.copy()
        pressure = np.where(option == CLOSED, 0, net.price[: problem.sites])
        for site in np.argsort(-pressure)[: np.count_nonzero(pressure > 0)]:
            own = np.arange(*problem.first_option[site : site + 2])
            capacity = np.where(self.usable[own], problem.options.capacity[own], 0)
            if (larger := capacity > net.most[site]).any():
                option[site] = own[larger][capacity[larger].argmin()]
                return self._adopt(net, option)
        if problem.far.size and (net.level > net.most)[problem.sites + LANE_RESOURCE]:
            self._cover(option, problem.far[np.arange(problem.orders), net.assigned])
        elif pressure.max() > 0:
            closed = np.flatnonzero(self._free & (option == CLOSED))
            for site in self.nearest(closed, net.assigned == pressure.argmax())[:1]:
                option[site] = self._any_option(site)
        return self._adopt(net, option)

    def _adopt(self, net: Network, option: Array) -> bool:
        if (option == net.option).all() or not self.keeps_rules(option):
            return False
        net.option[:] = option
        return True

    def _cover(self, option: Array, far: Array) -> bool:
        """Open the site that is near most of these orders, and return whether there is one."""
        near = (self._demand[far] @ ~self._problem.far[far, :-1]) * (
            self._free & (option == CLOSED)
        )
        if found := bool(near.any()):
            option[near.argmax()] = self._any_option(near.argmax())
        return found

    def nearest(self, sites: Array, orders: Array) -> Array:
        """Return the sites in the order of what these orders would cost there."""
        streams = np.flatnonzero(orders[self._problem.streams.order])
        cost = self._problem.cost[streams[:: 1 + len(streams) // _STREAMS_COMPARED]]
        dearest = cost.max(axis=1, where=np.isfinite(cost), initial=0, keepdims=True)
        return sites[np.argsort(np.minimum(cost, dearest).sum(axis=0)[sites], kind="stable")]

    def _any_option(self, site: int) -> int:
        first, end = self._problem.first_option[site : site + 2]
        return int(first + self._random.choice(np.flatnonzero(self.usable[first:end])))

    def _any_of(self, by_option: Array) -> Array:
        return np.logical_or.reduceat(by_option, self._problem.first_option[:-1])

    def _changes(self, option: Array) -> float:
        return self._problem.options.change[option[option != CLOSED]].sum()
