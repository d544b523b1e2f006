"""Improves designs with full DCs between the steps of the tree.

It searches from the relaxed solutions, and solves a few neighbouring DCs again on their own.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.effort import MILLISECOND
from lrp_core.solvers.problem import FREE_COUNT, Problem
from lrp_core.solvers.proof.explorer import Explorer
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import is_real_gain
from lrp_core.solvers.search.local_search import Individual, LocalSearch, has_many_customers
from lrp_core.solvers.search.network import refresh
from lrp_core.solvers.workers import parallel_map

_FIRST_EFFORT = 80 * MILLISECOND  # a tree that ends sooner needs no help
_REST = 0.3  # the tree's effort after a batch, as a share of the batch's; more after failures
_BATCH = 4  # regions at a time; fixed, so that the number of cores changes nothing
_CUSTOMERS = (20, 90)  # a region grows until it has a number drawn from this range
_MOST_CUSTOMERS = 400  # a larger region is skipped
_MOST_CLOSED = 30  # closed sites that a region may open
_MOST_NODES = 4  # of a region's tree, which is to find a design and not a proof


class Patch(NamedTuple):
    """A region's part of a design, in the whole problem's numbering."""

    customers: Array
    sites: Array  # the dummy DC is the last
    is_open: Array
    assigned: Array
    source: Array
    effort: float


class RefiningTree(Tree):
    """A tree that refines its best design between its steps, for as long as that pays."""

    _searched: Individual | None = None
    _failures, _rest_until = 0, float(_FIRST_EFFORT)

    def advance(self) -> None:
        """Refine the best design if that is due, or else take a step of the tree."""
        # Suggestions from a root that is still rising would be a waste.
        waiting = self.at_root and bool(self.suggestions) and self.best.cost < np.inf
        if not self.problem.capacitated or waiting or self.effort < self._rest_until:
            super().advance()
            return
        start, before = self.best, self.effort
        if self.suggestions:
            self._search_from_suggestions()
        small = has_many_customers(self.problem, start.is_open)
        if not self.problem.failing and self.best.cost < np.inf and not small:
            self._solve_regions()
        # Regions close the gap in many steps, each of which is a small part of it.
        gained = is_real_gain(self.best.cost, start.cost, self.bound if small else start.cost)
        self._failures = 0 if gained else self._failures + 1
        reluctance = _REST * (1 + max(self._failures - 1, 0) ** 2)
        self._rest_until = self.effort + reluctance * max(self.effort - before, 2 * MILLISECOND)

    def _search_from_suggestions(self) -> None:
        """Search from the latest relaxed solutions, and from the best design if that is new.

        Then graft parts of them, and of what they led to, onto the best design.
        """
        starts = [self.best] if self.best is not self._searched and self.best.cost < np.inf else []
        self._searched, suggested = self.best, list(self.suggestions)
        while self.suggestions and len(starts) < 2:
            starts.append(self.suggestions.pop())
        searched = [self.best, *self._search([(start, ()) for start in starts])]
        if self.best.cost < np.inf and has_many_customers(self.problem, self.best.is_open):
            self._search([(self.best, searched), (self.best, suggested)])

    def _search(self, tasks: list[tuple[Individual, Sequence[Individual]]]) -> list[Individual]:
        """Run `_search_from` for each start and its donors; offer and return the designs."""
        seeded = [(*task, int(self.search.random.integers(2**63))) for task in tasks]
        outcomes = self.pool.map(_search_from, seeded)
        for found, effort in outcomes:
            self.offer(found)
            self.effort += effort
        return [found for found, _ in outcomes]

    def _solve_regions(self) -> None:
        """Solve a batch of random regions of the best design again, and apply what gains."""
        start = self.best
        seeds = self.search.random.integers(2**63, size=_BATCH).tolist()
        for patch in parallel_map(lambda seed: _solve_region(self.problem, start, seed), seeds):
            self.effort += patch.effort if patch else 0
            if patch and len(patch.assigned):
                self._apply(patch, start)

    def _apply(self, patch: Patch, start: Individual) -> None:
        """Put a patch into the best design, unless another has changed the same region."""
        problem, net, best = self.problem, self.search.net, self.best
        reassigned = best.assigned[patch.customers] != start.assigned[patch.customers]
        switched = best.is_open[patch.sites] != start.is_open[patch.sites]
        if reassigned.any() or switched.any():
            return
        self.search.take(best)
        net.is_open[patch.sites], net.assigned[patch.customers] = patch.is_open, patch.assigned
        net.source[patch.sites] = patch.source
        if problem.fewest <= np.count_nonzero(net.is_open) - 1 <= problem.most:
            self.offer(self.search.individual(self.search.settle()))


def _search_from(
    explorer: Explorer, task: tuple[Individual, Sequence[Individual], int]
) -> tuple[Individual, float]:
    """Improve a start, by grafts if there are donors; return the design and the effort."""
    (start, donors, seed), search = task, explorer.search
    before = search.effort
    with search.seeded(seed):
        search.take(start)
        cost = search.graft(donors) if donors else search.improve()
        return search.individual(cost), search.effort - before


def _solve_region(problem: Problem, start: Individual, seed: int) -> Patch | None:
    """Solve a random region with a small tree. The patch assigns nobody if it gained nothing."""
    random = np.random.default_rng(seed)
    dcs = _neighbours(problem, start, random)
    customers = _their_customers(problem, start, dcs, random)
    if not 1 < len(customers) <= _MOST_CUSTOMERS or problem.halt[0]:
        return None
    sites = problem.options.with_siblings(
        np.concatenate([dcs, _closed_nearby(problem, start, customers, random), [problem.sites]])
    )
    search = LocalSearch(_part(problem, start, customers, sites), random)
    position = np.zeros(problem.sites + 1, dtype=np.int32)
    position[sites] = np.arange(len(sites))
    search.take(
        Individual(
            0.0, start.is_open[sites], position[start.assigned[customers]], start.source[sites]
        )
    )
    tree = Tree(search.problem, search, cost := refresh(search.problem, search.net))
    while not (tree.finished or problem.halt[0]) and tree.nodes < _MOST_NODES:
        tree.advance()
    assigned = sites[tree.best.assigned] if tree.best.cost < cost else sites[:0]
    return Patch(customers, sites, tree.best.is_open, assigned, tree.best.source, tree.effort)


def _neighbours(problem: Problem, start: Individual, random: np.random.Generator) -> Array:
    """Return the DCs nearest to a random customer, with a few of them passed over."""
    order = problem.block.near[random.integers(problem.customers)].astype(int)
    dcs = order[start.is_open[order] & (order != problem.sites)]
    dcs = dcs[np.argsort(np.arange(len(dcs)) * random.uniform(1, 3, len(dcs)))]
    served = np.bincount(start.assigned, minlength=problem.sites + 1)[dcs].cumsum()
    wanted = int(np.searchsorted(served, random.integers(*_CUSTOMERS))) + 1
    return dcs[: max(2, min(wanted, len(dcs) * 2 // 3))]


def _their_customers(
    problem: Problem, start: Individual, dcs: Array, random: np.random.Generator
) -> Array:
    """Return the DCs' customers, and some dropped ones that one of the DCs would gain by."""
    own = np.flatnonzero(np.isin(start.assigned, dcs))
    dropped = np.flatnonzero(start.assigned == problem.sites)
    cost = problem.block.cost
    worthwhile = (cost[np.ix_(dropped, dcs)] < cost[dropped, -1:]).any(axis=1)
    return np.append(own, random.permutation(dropped[worthwhile])[: _CUSTOMERS[0]])


def _closed_nearby(
    problem: Problem, start: Individual, customers: Array, random: np.random.Generator
) -> Array:
    """Return some of the free, closed sites that are near these customers."""
    options = problem.options
    nearest = np.unique(problem.block.near[customers, : 4 * problem.sites // len(options.starts)])
    is_open = np.isin(options.home[nearest], options.home[start.is_open])
    closed = np.unique(options.first[nearest[(options.status[nearest] == FREE) & ~is_open]])
    return random.permutation(closed)[:_MOST_CLOSED]


def _part(problem: Problem, start: Individual, customers: Array, sites: Array) -> Problem:
    """Return the problem that is left to decide while the rest of the design stands."""
    others_open = start.is_open.copy()
    others_open[sites] = False
    others = int(np.count_nonzero(others_open))
    fewest, most = max(problem.fewest - others, 0), min(problem.most - others, len(sites) - 1)
    block, limit = problem.block.part(customers, sites), problem.resources.limit
    outside = np.ones(problem.customers, dtype=bool)
    outside[customers] = False
    used = problem.block.use(start.assigned, start.source, outside, len(limit))
    return replace(
        problem,
        options=problem.options.of_sites(sites, others_open),
        offset=0.0,
        block=block,
        resources=replace(problem.resources, limit=np.maximum(limit - used, 0)),
        customers=len(customers),
        sites=len(sites) - 1,
        dc_count=most if fewest == most else FREE_COUNT,
        fewest=fewest,
        most=most,
        needed=float(block.demand[block.cost[:, -1] > problem.ceiling].sum() * (1 - 1e-12)),
    )
