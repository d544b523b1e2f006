"""`ga-paper`: the genetic algorithm as published. docs/solvers.md gives our reading of it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import (
    FlagMatrix,
    Floats,
    IntMatrix,
    Ints,
    kernel,
    next_seed,
    random_below,
)
from lrp_core.solvers.methods.paper_operators import (
    crossover,
    exchange_dcs,
    move_dc,
    repair,
    reseed,
    scatter,
)
from lrp_core.solvers.problem import Problem, own_copy
from lrp_core.solvers.proof.bounding import root_bound
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.network import Network, new_network, shed_overload
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.settings import GA_DEFAULTS, Breeding, GASettings

_RANK_WEIGHT = 0.95  # each rank's chance of selection, as a share of the one before


class Pool(NamedTuple):
    """The chromosomes, one in each row: the population first, then its offspring."""

    cost: Floats
    is_open: FlagMatrix
    assigned: IntMatrix
    source: IntMatrix  # no gene: repair chooses it


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    """Seed the population from the bound, and breed for the set number of generations."""
    breeding = settings.filled(GA_DEFAULTS["ga-paper"])
    size, net = breeding.population, new_network(problem)
    pool = Pool(
        cost=np.full(3 * size, np.inf),
        is_open=np.empty((3 * size, problem.sites + 1), dtype=bool),
        assigned=np.empty((3 * size, problem.customers), dtype=np.int32),
        source=np.empty((3 * size, problem.sites + 1), dtype=np.int32),
    )
    shared, problem = problem, own_copy(problem)
    reseed(next_seed(run.random))
    seeded = slice(0 if settings.random_start else size // 2)
    root_bound(shared, run, partial(_seed_from_bound, problem, pool, seeded, net))
    _fill_at_random(problem, run, pool, net, size)
    for generation in range(breeding.generations + 1):
        best = pool.cost[:size].argmin()
        feasible = pool.cost[:size][pool.cost[:size] < problem.ceiling]
        if len(feasible):
            run.offer(pool.cost[best], pool.is_open[best], pool.assigned[best], pool.source[best])
        mean = float(feasible.mean()) if len(feasible) else None
        run.report(generation / max(breeding.generations, 1), mean)
        if generation == breeding.generations or run.should_end:
            return
        _next_generation(problem, run.random, pool, net, breeding)


def _seed_from_bound(problem: Problem, pool: Pool, rows: slice, net: Network, tree: Tree) -> None:
    """Put the bound's solution in these rows, if it is the cheapest that the bound has had.

    Its last one is only one of several that tie, and may have a poor set of sites.
    """
    if rows.stop and tree.relaxed_design(net):
        shed_overload(problem, net)  # customers that no DC claims go where they add least
        if (cost := repair(problem, net)) < pool.cost[0]:
            _store(pool, rows, net, cost)


def _fill_at_random(problem: Problem, run: Run, pool: Pool, net: Network, size: int) -> None:
    """Give a random chromosome to each row of the population that has none."""
    reseed(next_seed(run.random))
    for row in np.flatnonzero(np.isinf(pool.cost[:size])).tolist():
        if row and run.interrupted:
            return
        net.is_open[:] = random_sites(problem, run.random)
        scatter(problem, net)
        _store(pool, row, net, repair(problem, net))


def _store(pool: Pool, rows: int | slice, net: Network, cost: float) -> None:
    """Write a design and its cost into these rows of the pool."""
    pool.cost[rows], pool.is_open[rows], pool.assigned[rows] = cost, net.is_open, net.assigned
    pool.source[rows] = net.source


def _next_generation(
    problem: Problem, random: np.random.Generator, pool: Pool, net: Network, breeding: Breeding
) -> None:
    """Breed, and draw the next population by rank. The best always survives."""
    size = breeding.population
    parents = random.permutation(_drawn(random, size, breeding.crossover_rate))
    mutants = _drawn(random, size, breeding.mutation_rate)
    reseed(next_seed(random))
    filled = _breed(problem, pool, net, size, parents, mutants)

    by_rank = np.argsort(pool.cost[:filled], kind="stable")
    wheel = np.cumsum(_RANK_WEIGHT ** np.arange(filled))
    chosen = by_rank[np.searchsorted(wheel, random.random(size) * wheel[-1])]
    chosen[0] = by_rank[0]
    for column in pool:
        column[:size] = column[chosen]


def _drawn(random: np.random.Generator, size: int, probability: float) -> Array:
    """Return the rows that are drawn, each with this probability."""
    return np.flatnonzero(random.random(size) < probability).astype(np.int32)


@kernel
def _breed(
    problem: Problem, pool: Pool, net: Network, size: int, parents: Ints, mutants: Ints
) -> int:
    """Add two children for each pair of parents, then the mutants; return the rows in use."""
    children, row = len(parents) // 2 * 2, size
    for birth in range(children + len(mutants)):
        if problem.halt[0]:
            break
        if birth < children:
            crossover(
                problem, pool.assigned[parents[birth]], pool.assigned[parents[birth ^ 1]], net
            )
        else:
            for site in range(problem.sites + 1):
                net.is_open[site] = pool.is_open[mutants[birth - children], site]
            for customer in range(problem.customers):
                net.assigned[customer] = pool.assigned[mutants[birth - children], customer]
            for _ in range(1 + random_below(3)):
                if random_below(2):
                    exchange_dcs(problem, net)
                else:
                    move_dc(problem, net)
        pool.cost[row] = repair(problem, net)
        for site in range(problem.sites + 1):
            pool.is_open[row, site], pool.source[row, site] = net.is_open[site], net.source[site]
        for customer in range(problem.customers):
            pool.assigned[row, customer] = net.assigned[customer]
        row += 1
    return row
