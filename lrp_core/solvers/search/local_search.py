"""The moves on customers and sites, put in order, with the memory that they work in."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.effort import SEARCH_LANE
from lrp_core.solvers.jit.compiled import Flags, next_seed
from lrp_core.solvers.problem import LARGE_PAIRS, UNPLACED, Problem, own_copy
from lrp_core.solvers.search.customer_moves import (
    MANY_CUSTOMERS,
    NOISE,
    descend,
    new_site_customers,
    oscillate,
    regroup,
)
from lrp_core.solvers.search.lane_limit import meet_lane_limit, spend_lane_limit
from lrp_core.solvers.search.least_loads import meet_least_loads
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
from lrp_core.solvers.search.site_sets import cover, make_room, mend_options
from lrp_core.solvers.search.sources import spread_sources

ALL_MOVES = 1_000_000  # more site moves than any search makes
_PAIRS_WITH_CAPACITIES = 25_000  # above this, finding sites is left to the bound
_FULL, _REPACKING_TRIES = 0.98, 100  # DCs that must be fuller than this share are repacked
# The fewest pairs that are worth threads, and the most that all threads may hold together.
_PAIRS_FOR_THREADS, _PAIRS_IN_THREADS = 50_000, 200_000_000


class Individual(NamedTuple):
    """A design with its cost."""

    cost: float
    is_open: Array
    assigned: Array
    source: Array


def threads_for(problem: Problem) -> int:
    """Return the most threads worth using. On a small problem they only wait for Python."""
    if not problem.capacitated and problem.block.cost.size < _PAIRS_FOR_THREADS:
        return 1
    return max(2, _PAIRS_IN_THREADS // problem.block.cost.size)


def has_many_customers(problem: Problem, is_open: Flags) -> bool:
    """Return whether each of these DCs would have so many that prices beat exchanges."""
    return problem.customers >= MANY_CUSTOMERS * max(int(np.count_nonzero(is_open)) - 1, 1)


class LocalSearch:
    """A search that improves `net` in place, and always ends within the capacities."""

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
        return self.problem.capacitated and has_many_customers(self.problem, self.net.is_open)

    @property
    def affordable_moves(self) -> int:
        """Return how many site moves are worth their time. Without any, the bound finds sites."""
        most = _PAIRS_WITH_CAPACITIES if self.problem.capacitated else LARGE_PAIRS
        return ALL_MOVES if self.problem.block.cost.size <= most or self.works_by_prices else 0

    @cached_property
    def unit_cost(self) -> float:
        return typical_unit_cost(self.shared)

    def twin(self) -> "LocalSearch":
        """Return a search with memory of its own, for another thread."""
        return LocalSearch(self.shared, np.random.default_rng(0))

    @contextmanager
    def seeded(self, seed: int) -> Iterator[None]:
        """Seed one task, so that its outcome does not depend on which thread does it."""
        before, self.random = self.random, np.random.default_rng(seed)
        self.problem.outages.priced.fill(False)  # or the task before would change its effort
        try:
            yield
        finally:
            self.random = before

    def individual(self, cost: float) -> Individual:
        """Return a copy of the design."""
        net = self.net
        return Individual(cost, net.is_open.copy(), net.assigned.copy(), net.source.copy())

    def take(self, individual: Individual) -> None:
        """Go on from another design."""
        self.net.is_open[:], self.net.assigned[:] = individual.is_open, individual.assigned
        self.net.source[:] = individual.source

    def start_from(self, is_open: Flags) -> float:
        """Open these sites and give each customer its cheapest; return the cost."""
        self.net.is_open[:] = is_open
        self.net.assigned.fill(UNPLACED)
        if self.problem.sourced:
            self.net.source[:], self.net.surcharge[:] = first_sources(self.problem), 0
            complete(self.problem, self.net)
            spread_sources(self.problem, self.net)
            shed_overload(self.problem, self.net)
        complete(self.problem, self.net)
        if self.problem.options.has_least:
            meet_least_loads(self.problem, self.net)
        return meet_lane_limit(self.problem, self.net)

    def improve(self, site_moves: int = ALL_MOVES, cutoff: float = np.inf) -> float:
        """Complete and improve the design, and return its cost.

        The cost may be infinite, and the design unfinished, if it could not get below the cutoff.
        """
        if self.problem.options.restricted:
            mend_options(self.problem, self.net.is_open, self.net.assigned, self.random)
        elif self.problem.capacitated:
            make_room(self.problem, self.net.is_open, self.random)
        if self.works_by_prices:
            return self._improve_by_prices(site_moves, cutoff)
        return self._settle_lane_limit(self._improve_by_moves(site_moves))

    def graft(self, donors: Sequence[Individual]) -> float:
        """Improve a design that works by prices with parts of others, and return its cost."""
        cost = self._priced.graft([(each.is_open, each.source) for each in donors], self.random)
        return self._settle_lane_limit(cost) if cost < self.problem.ceiling else cost

    def settle(self) -> float:
        """Complete the design and move single customers; return its cost."""
        shed_overload(self.problem, self.net)
        return self._settle_lane_limit(descend(self.problem, self.net, self.lists))

    @cached_property
    def _priced(self) -> PricedSearch:
        return PricedSearch(self.problem, self.net, self.lists, self.unit_cost)

    def _improve_by_prices(self, site_moves: int, cutoff: float) -> float:
        """Improve a design whose DCs have many customers each, and return its cost."""
        problem, net = self.problem, self.net
        if problem.resources.on_lanes:
            net.effort[0] += cover(problem, net.is_open) * problem.block.cost.size / 2
            if problem.options.restricted:
                mend_options(problem, net.is_open, net.assigned, self.random)
        if not self.works_by_prices:  # so many sites have opened
            return self.improve(site_moves)
        cost = self._priced.improve(site_moves, self.random, cutoff)
        return self._settle_lane_limit(cost) if cost < problem.ceiling else cost

    def _improve_by_moves(self, site_moves: int) -> float:
        """Improve the design by moves of customers and sites, and return its cost."""
        problem, net = self.problem, self.net
        if problem.capacitated:
            net.penalty.fill(self.unit_cost * 2 ** self.random.uniform(-2, 2))
        if problem.resources.on_sources:
            net.surcharge.fill(self.unit_cost * 2 ** self.random.uniform(-5, 0))
        net.surcharge[problem.block.lane_resource] = np.inf
        complete(problem, net)
        cost = descend(problem, net, self.lists)
        if problem.resources.on_lanes:
            broken = net.used[problem.block.lane_resource] > problem.lane_limit
            net.toll[0] = self.unit_cost * 2 ** (self.random.uniform(-4, 2) + (6 if broken else 0))
        if site_moves:
            cost = self._move_sites(site_moves)
        if problem.capacitated:
            cost = self._meet_capacities()
            if cost > problem.ceiling and site_moves:  # penalties let too little room open
                cost = self._move_sites(3)
        while regroup(problem, net, self.backup, self.items) < cost * (1 - NOISE):
            cost = descend(problem, net, self.lists)
        return cost

    def _move_sites(self, most: int) -> float:
        return improve_sites(self.problem, self.net, self.backup, self.lists, self._estimates, most)

    def _meet_capacities(self) -> float:
        """Bring every DC within its capacity, and return the cost."""
        problem, net = self.problem, self.net
        if oscillate(problem, net, self.backup, self.lists) < np.inf:
            copy_network(self.backup, net)
        elif problem.needed > _FULL * problem.options.capacity[:-1][net.is_open[:-1]].sum():
            repack(problem, net, self.items, next_seed(self.random), _REPACKING_TRIES)
        shed_overload(problem, net)
        return descend(problem, net, self.lists)

    def _settle_lane_limit(self, cost: float) -> float:
        """Make the best use of what the lanes' resource allows; return the cost."""
        problem, net = self.problem, self.net
        while problem.resources.on_lanes:
            if not spend_lane_limit(problem, net, self.backup, self.items) < cost * (1 - NOISE):
                break
            cost = descend(problem, net, self.lists)
        return cost


def typical_unit_cost(problem: Problem) -> float:
    """Return what a unit of demand typically costs: the scale for penalties and prices."""
    rank = min(problem.sites // max(problem.dc_count, 4), problem.sites - 1)
    lanes = problem.block.cost[np.arange(problem.customers), problem.block.near[:, rank]]
    demand = problem.block.demand.sum() or 1.0
    count = max(problem.dc_count, min(4, problem.sites))
    fixed = max(np.median(problem.options.fixed), 0)
    overhead = fixed + problem.block.pooling.mean() * np.sqrt(demand / count)
    total = lanes[lanes < problem.ceiling].sum() + count * overhead
    return float((total or problem.ceiling) / demand)
