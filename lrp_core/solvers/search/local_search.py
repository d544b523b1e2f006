"""The moves on customers and sites, put in order, with the memory they work in."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.effort import SEARCH_LANE
from lrp_core.solvers.jit.compiled import Flags, next_seed
from lrp_core.solvers.problem import FREE_COUNT, LARGE_PAIRS, UNPLACED, Problem, own_copy
from lrp_core.solvers.search.customer_moves import (
    MANY_CUSTOMERS,
    NOISE,
    Oscillation,
    descend,
    new_site_customers,
    oscillate,
    regroup,
)
from lrp_core.solvers.search.lane_limit import meet_lane_limit, spend_lane_limit
from lrp_core.solvers.search.network import (
    Network,
    complete,
    copy_network,
    first_sources,
    new_network,
    shed_overload,
)
from lrp_core.solvers.search.priced_moves import PricedSearch
from lrp_core.solvers.search.repacking import repack
from lrp_core.solvers.search.site_moves import improve_sites, new_estimates
from lrp_core.solvers.search.sources import spread_sources

MOVE_EFFORT = 50
MOST_MOVES = 20
SOFT = 0
OSC = (30, 1.2, 0.9, False)
DEBUG = 0
_OSCILLATION = Oscillation(rounds=12, rise=1.5, fall=0.3, all_moves=True)
ALL_MOVES = 1_000_000
_PAIRS_WITH_CAPACITIES = 25_000
_FULL, _REPACKING_TRIES = 0.98, 100
_PAIRS_FOR_THREADS, _PAIRS_IN_THREADS = 50_000, 200_000_000


class Individual(NamedTuple):
    """A design with its cost."""

    cost: float
    is_open: Array
    assigned: Array
    source: Array


def threads_for(problem: Problem) -> int:
    """Small problems spend their time in Python, where threads only wait for each other."""
    if not problem.capacitated and problem.block.cost.size < _PAIRS_FOR_THREADS:
        return 1
    return max(2, _PAIRS_IN_THREADS // problem.block.cost.size)


class LocalSearch:
    """Improves `net` in place. It always ends within the capacities."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self.shared, self.problem, self.random = problem, own_copy(problem), random
        self.net: Network = new_network(problem)
        self.items = new_items(problem.customers)
        self.lists = new_site_customers(problem)
        self.backup = new_network(problem)
        self._estimates = new_estimates(problem)

    @property
    def effort(self) -> float:
        """Return the effort of all its work so far."""
        return SEARCH_LANE * float(self.net.effort[0])

    @property
    def works_by_prices(self) -> bool:
        """Return whether the DCs of `net` are limited, and have many customers each."""
        dcs = int(np.count_nonzero(self.net.is_open)) - 1
        return self.problem.capacitated and self.problem.customers >= MANY_CUSTOMERS * dcs

    @property
    def affordable_moves(self) -> int:
        """Among many full DCs each site move is dear and gains little; the bound finds better
        sites."""
        if self.works_by_prices:
            return ALL_MOVES
        most = _PAIRS_WITH_CAPACITIES
        large = self.problem.block.cost.size > (most if self.problem.capacitated else LARGE_PAIRS)
        return 0 if large else ALL_MOVES

    def twin(self) -> "LocalSearch":
        """For another thread."""
        return LocalSearch(self.shared, np.random.default_rng(0))

    @contextmanager
    def seeded(self, seed: int) -> Iterator[None]:
        """For a task whose outcome must not depend on which thread does it."""
        before, self.random = self.random, np.random.default_rng(seed)
        yield
        self.random = before

    def individual(self, cost: float) -> Individual:
        return Individual(
            cost, self.net.is_open.copy(), self.net.assigned.copy(), self.net.source.copy()
        )

    def take(self, member: Individual) -> None:
        self.net.is_open[:], self.net.assigned[:] = member.is_open, member.assigned
        self.net.source[:] = member.source

    def start_from(self, is_open: Flags) -> float:
        """Open these sites and give each customer its cheapest."""
        self.net.is_open[:] = is_open
        self.net.assigned.fill(UNPLACED)
        if self.problem.sourced:
            self.net.source[:], self.net.surcharge[:] = first_sources(self.problem), 0
            complete(self.problem, self.net)
            spread_sources(self.problem, self.net)
            shed_overload(self.problem, self.net)
        complete(self.problem, self.net)
        return meet_lane_limit(self.problem, self.net)

    def improve(self, site_moves: int = ALL_MOVES, cutoff: float = np.inf) -> float:
        """Complete and improve the design; return its cost."""
        problem, net = self.problem, self.net
        if problem.capacitated:
            _make_room(problem, net.is_open, self.random)
            if self.works_by_prices:
                return self.improve_by_prices(
                    min(site_moves, MOST_MOVES)
                    * MOVE_EFFORT
                    * problem.customers
                    * np.count_nonzero(net.is_open),
                    cutoff,
                )
            net.penalty.fill(self.unit_cost * 2 ** self.random.uniform(-2, 2))
        if problem.resources.on_sources:
            net.surcharge.fill(self.unit_cost * 2 ** self.random.uniform(-5, 0))
            if not SOFT:
                net.surcharge[problem.block.lane_resource] = np.inf
        complete(problem, net)
        cost = descend(problem, net, self.lists)
        if problem.resources.on_lanes:
            broken = net.used[problem.block.lane_resource] > problem.lane_limit
            net.toll[0] = self.unit_cost * 2 ** (self.random.uniform(-4, 2) + 6 * broken)
        if site_moves:
            cost = improve_sites(problem, net, self.backup, self.lists, self._estimates, site_moves)
        if problem.capacitated:
            if oscillate(problem, net, self.backup, self.lists, _OSCILLATION) < np.inf:
                copy_network(self.backup, net)
            elif problem.needed > _FULL * problem.options.capacity[:-1][net.is_open[:-1]].sum():
                repack(problem, net, self.items, next_seed(self.random), _REPACKING_TRIES)
            shed_overload(problem, net)
            cost = descend(problem, net, self.lists)
            if cost > problem.ceiling and site_moves:  # penalties let too little room open
                cost = improve_sites(problem, net, self.backup, self.lists, self._estimates, 3)
        while regroup(problem, net, self.backup, self.items) < cost * (1 - NOISE):
            cost = descend(problem, net, self.lists)
        return self.settle_lane_limit(cost)

    def improve_by_prices(self, effort: float, cutoff: float = np.inf) -> float:
        """Improve full DCs with many customers; give up if the estimate stays above the cutoff."""
        cost = self._priced.improve(effort, self.random, cutoff)
        return self.settle_lane_limit(cost) if cost < self.problem.ceiling else cost

    @cached_property
    def _priced(self) -> PricedSearch:
        return PricedSearch(self.problem, self.net, self.lists, self.unit_cost)

    def settle(self) -> float:
        """Complete the design and move single customers; return its cost."""
        shed_overload(self.problem, self.net)
        return self.settle_lane_limit(descend(self.problem, self.net, self.lists))

    def settle_lane_limit(self, cost: float) -> float:
        """Make the best use of what the promise allows; return the cost."""
        problem, net = self.problem, self.net
        while problem.resources.on_lanes and spend_lane_limit(
            problem, net, self.backup, self.items
        ) < cost * (1 - NOISE):
            cost = descend(problem, net, self.lists)
        return cost

    @cached_property
    def unit_cost(self) -> float:
        return typical_unit_cost(self.shared)


def typical_unit_cost(problem: Problem) -> float:
    """What a unit of demand typically costs: the scale for penalties and prices."""
    rank = min(problem.sites // max(problem.dc_count, 4), problem.sites - 1)
    lanes = problem.block.cost[np.arange(problem.customers), problem.block.near[:, rank]]
    demand = problem.block.demand.sum() or 1.0
    count = max(problem.dc_count, min(4, problem.sites))
    overhead = np.median(problem.options.fixed) + problem.block.pooling.mean() * np.sqrt(
        demand / count
    )
    total = lanes[lanes < problem.ceiling].sum() + count * overhead
    return float((total or problem.ceiling) / demand)


def random_sites(problem: Problem, random: np.random.Generator) -> Flags:
    """Open flags that respect the forced sites and the number of DCs."""
    is_open = problem.options.status == FORCED_OPEN
    free = np.flatnonzero(problem.options.status == FREE)
    if problem.dc_count == FREE_COUNT:
        wanted = int(random.integers(min(len(free), int(2 * len(free) ** 0.5)) + 1))
        forced = int(is_open.sum()) - 1
        wanted = min(max(wanted, problem.fewest - forced), problem.most - forced)
    else:
        wanted = problem.dc_count + 1 - int(is_open.sum())
    is_open[random.permutation(free)[:wanted]] = True
    if problem.capacitated:
        # Whole customers leave some of each DC unused.
        _make_room(problem, is_open, random, waste=problem.block.demand.mean() / 2)
    return is_open


def _make_room(
    problem: Problem, is_open: Flags, random: np.random.Generator, waste: float = 0
) -> None:
    """Open more sites, or else trade the smallest for larger ones, until there is room for all."""
    capacity, free = problem.options.capacity, problem.options.status == FREE
    count, room = np.count_nonzero(is_open) - 1, capacity[:-1][is_open[:-1]].sum()
    if not problem.needed or room >= problem.needed + count * waste:
        return
    leaving = sorted((capacity[site], site) for site in np.flatnonzero(free & is_open))
    for site in random.permutation(np.flatnonzero(free & ~is_open)):
        if room >= problem.needed + (count * waste if count < problem.most else 0):
            return
        heappush(leaving, (capacity[site], site))
        is_open[site], room, count = True, room + capacity[site], count + 1
        if count > problem.most:
            size, gone = heappop(leaving)
            is_open[gone], room, count = False, room - size, count - 1
