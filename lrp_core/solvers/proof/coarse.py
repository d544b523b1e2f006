"""A start for very large problems, from a small one in which neighbours are one customer."""

from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import FloatMatrix, Ints, kernel
from lrp_core.solvers.problem import LARGE_PAIRS, UNPLACED, Problem
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.site_sets import random_sites

_GROUPS = 400  # no group has more than this share of the customers
_EFFORT = 16  # of the small search, for each pair of the large problem
_LEAST_SAVING = 4  # times fewer customers


def coarse_start(search: LocalSearch) -> tuple[float, Array] | None:
    """Leave a design in `search.net`, and return its cost and multipliers to start from.

    Return None if the problem is too small, or merging customers would save too little.
    """
    problem = search.problem
    if problem.block.cost.size <= LARGE_PAIRS or problem.failing:
        return None
    group = _groups(problem)
    if _LEAST_SAVING * (group.max() + 1) > problem.customers:
        return None
    small = LocalSearch(_merged(problem, group), search.random)
    small.start_from(random_sites(small.problem, search.random))
    tree = Tree(small.problem, small, small.improve(0 if problem.capacitated else problem.sites))
    while tree.at_root and not problem.halt[0]:
        tree.advance()
    while (
        not (tree.finished or problem.halt[0]) and tree.effort < _EFFORT * problem.block.cost.size
    ):
        tree.advance()
    net, site = search.net, tree.best.assigned[group]
    lane = problem.block.cost[np.arange(problem.customers), site]
    net.is_open[:] = tree.best.is_open
    net.assigned[:] = np.where(lane < problem.ceiling, site, UNPLACED)
    net.source[:] = tree.best.source
    cost = search.settle()

    # Each customer's own lane, and its share by demand of what its group's multiplier adds.
    own = np.minimum(
        problem.block.cost[np.arange(problem.customers), net.assigned], problem.ceiling
    )
    groups, root_multipliers = small.problem.customers, tree.root_multipliers
    extra = (root_multipliers[:groups] - np.bincount(group, own)) / np.maximum(
        small.problem.block.demand, 1e-300
    )
    multipliers = own + extra[group] * problem.block.demand
    return cost, np.append(multipliers, root_multipliers[groups:])


def _groups(problem: Problem) -> Array:
    """Return each customer's group: those with one nearest site, split up where they are many."""
    first, second = problem.block.near[:, 0], problem.block.near[:, 1]
    nearest = np.where(first == problem.sites, second, first)
    order = np.lexsort((second, nearest))
    rank = np.arange(len(order)) - np.searchsorted(nearest[order], nearest[order])
    group = np.empty(len(order), dtype=np.int32)
    group[order] = np.cumsum(rank % max(problem.customers // _GROUPS, 1) == 0) - 1
    return group


def _merged(problem: Problem, group: Array) -> Problem:
    """Return the problem in which each group is one customer."""
    demand = np.bincount(group, problem.block.demand)
    cost = np.zeros((len(demand), problem.sites + 1))
    _add_rows(problem, group, cost)
    cost[:, :-1][cost[:, :-1] > problem.ceiling] = np.inf
    typical, exempt = np.unique(group, return_index=True)[1], problem.block.exempt
    return replace(
        problem,
        customers=len(demand),
        needed=min(problem.needed, float(demand.sum()) * (1 - 1e-12)),
        block=problem.block.with_costs(
            cost, demand=demand, exempt=exempt[typical] if exempt.size else exempt
        ),
    )


@kernel
def _add_rows(problem: Problem, group: Ints, cost: FloatMatrix) -> None:
    """Add up each group's lane costs. A customer whose lane is too dear counts as dropped."""
    for customer in range(problem.customers):
        dropping, row = problem.block.cost[customer, problem.sites], group[customer]
        for site in range(problem.sites + 1):
            cost[row, site] += min(problem.block.cost[customer, site], dropping)
