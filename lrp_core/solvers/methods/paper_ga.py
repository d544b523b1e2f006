"""`ga-paper`: the genetic algorithm as published. docs/solvers.md gives our reading of it."""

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
from lrp_core.solvers.search.local_search import random_sites
from lrp_core.solvers.search.network import Network, new_network, shed_overload
from lrp_core.solvers.settings import GA_DEFAULTS, Breeding, GASettings

_RANK_WEIGHT = 0.95


class Pool(NamedTuple):
    """A row for each chromosome: the population first, then its offspring."""

    cost: Floats
    is_open: FlagMatrix
    assigned: IntMatrix
    source: IntMatrix  # no gene: repair chooses it


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    breeding = settings.filled(GA_DEFAULTS["ga-paper"])
    size, net = breeding.population, new_network(problem)
    pool = Pool(
        np.full(3 * size, np.inf),
        np.empty((3 * size, problem.sites + 1), dtype=bool),
        np.empty((3 * size, problem.customers), dtype=np.int32),
        np.empty((3 * size, problem.sites + 1), dtype=np.int32),
    )
    tree, problem = root_bound(problem, run), own_copy(problem)
    _first_population(problem, tree, run, pool, net, size, settings.random_start)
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


def _first_population(
    problem: Problem, tree: Tree, run: Run, pool: Pool, net: Network, size: int, random_start: bool
) -> None:
    seeded = 0 if random_start or not tree.has_relaxed_design else size // 2
    reseed(next_seed(run.random))
    if seeded:
        tree.relaxed_design(net)
        shed_overload(problem, net)  # customers that no DC claims go where they add least
        _store(pool, slice(seeded), net, repair(problem, net))
    for row in range(seeded, size):
        if row and run.interrupted:
            return
        net.is_open[:] = random_sites(problem, run.random)
        scatter(problem, net)
        _store(pool, row, net, repair(problem, net))


def _store(pool: Pool, rows: int | slice, net: Network, cost: float) -> None:
    pool.cost[rows], pool.is_open[rows], pool.assigned[rows] = cost, net.is_open, net.assigned
    pool.source[rows] = net.source


def _next_generation(
    problem: Problem, random: np.random.Generator, pool: Pool, net: Network, breeding: Breeding
) -> None:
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
    return np.flatnonzero(random.random(size) < probability).astype(np.int32)


@kernel
def _breed(
    problem: Problem, pool: Pool, net: Network, size: int, parents: Ints, mutants: Ints
) -> int:
    """Two children for each pair of parents, then the mutants. Returns the rows in use."""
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
