"""`ga-plain`: a textbook genetic algorithm, with no help from local search or the bound.

A chromosome has three genes for each site: whether it is open, its source, and a handicap that
widens or narrows its territory. It has none for the customers: a fixed rule sends each, the largest
first, where cost and handicap are least. So every child of two sensible designs is a sensible
design, which is what the paper's encoding lacks.
"""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import (
    FlagMatrix,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    inlined,
    kernel,
    next_seed,
    random_below,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.methods.paper_operators import as_resizing, random_site, reseed
from lrp_core.solvers.problem import UNPLACED, Problem, own_copy
from lrp_core.solvers.proof.bounding import root_bound
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.lane_limit import meet_lane_limit
from lrp_core.solvers.search.least_loads import meet_least_loads
from lrp_core.solvers.search.local_search import typical_unit_cost
from lrp_core.solvers.search.network import Network, assign, joining_cost, new_network, refresh
from lrp_core.solvers.search.option_rules import keep_rules
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.settings import GA_DEFAULTS, Breeding, GASettings

_ELITE = 2  # the best, who go on unchanged
_HANDICAP = 0.25  # the spread of the first ones, as a share of a unit's typical cost
_NUDGES = 0.4  # the share of mutations that leave the sites as they are


@dataclass(frozen=True, eq=False, kw_only=True)
class Pool(Struct):
    """The settings and the chromosomes: the population, best first, then room for children."""

    size: int
    crossover_rate: float
    mutation_rate: float
    tournament_size: int
    spread: float  # of the handicaps
    turns: Ints  # the order in which customers choose
    cost: Floats
    is_open: FlagMatrix
    source: IntMatrix
    handicap: FloatMatrix


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    """Breed from a random population for the set number of generations."""
    root_bound(problem, run)  # only to say how good the result is
    breeding = settings.filled(GA_DEFAULTS["ga-plain"])
    size, generations = breeding.population, breeding.generations
    problem, net = own_copy(problem), new_network(problem)
    pool = _first_population(problem, run, net, breeding)
    for generation in range(generations + 1):
        # The elite and the children survive.
        survivors = (
            np.r_[: min(_ELITE, size - 1), size : 2 * size] if generation else np.arange(size)
        )
        ranked = survivors[np.argsort(pool.cost[survivors], kind="stable")[:size]]
        for genes in (pool.cost, pool.is_open, pool.source, pool.handicap):
            genes[:size] = genes[ranked]
        feasible = pool.cost[:size][pool.cost[:size] < problem.ceiling]
        if len(feasible) and feasible[0] < run.best_cost:
            run.offer(_decode(problem, pool, net, 0), net.is_open, net.assigned, net.source)
        run.report(
            generation / max(generations, 1), float(feasible.mean()) if len(feasible) else None
        )
        if generation == generations or run.should_end:
            return
        pool.cost[size:] = np.inf
        reseed(next_seed(run.random))
        _breed(problem, pool, net, size - min(_ELITE, size - 1))


def _first_population(problem: Problem, run: Run, net: Network, breeding: Breeding) -> Pool:
    """Return a pool whose population is random."""
    random, size = run.random, breeding.population
    shape, spread = (2 * size, problem.sites + 1), _HANDICAP * typical_unit_cost(problem)
    # Those with one lane or no way to be dropped choose before the room is gone.
    single = (
        problem.block.cost[np.arange(problem.customers), problem.block.near[:, 1]] > problem.ceiling
    )
    turns = np.lexsort(
        (-problem.block.demand, ~single, problem.block.cost[:, -1] < problem.ceiling)
    )
    pool = Pool(
        size=size,
        crossover_rate=breeding.crossover_rate,
        mutation_rate=breeding.mutation_rate,
        tournament_size=breeding.selection_pressure,
        spread=spread,
        turns=turns.astype(np.int32),
        cost=np.full(2 * size, np.inf),
        is_open=np.zeros(shape, dtype=bool),
        source=np.zeros(shape, dtype=np.int32),
        handicap=random.normal(0, spread, shape),
    )
    allowed = np.isfinite(problem.block.sources.unit)
    for row in range(size):
        if row and run.interrupted:
            break
        pool.is_open[row] = random_sites(problem, random)
        pool.source[row] = (random.random(allowed.shape) * allowed).argmax(axis=1)
        pool.cost[row] = _decode(problem, pool, net, row)
    return pool


@kernel
def _decode(problem: Problem, pool: Pool, net: Network, row: int) -> float:
    """Turn a chromosome into a design in `net`, and return its cost.

    Each customer in turn takes its best DC that has room. Then the other limits are met.
    """
    for customer in range(problem.customers):
        net.assigned[customer] = UNPLACED
    if problem.options.restricted:
        keep_rules(problem, pool.is_open[row], net.assigned, pool.handicap[row])
    for site in range(problem.sites + 1):
        net.is_open[site], net.source[site] = pool.is_open[row, site], pool.source[row, site]
    refresh(problem, net)
    net.heeds_least[0] = False
    for customer in pool.turns:
        best, least = problem.sites, problem.block.cost[customer, problem.sites]
        for slot in range(net.size[0] - 1):
            site = net.opened[slot]
            cost = (
                problem.block.cost[customer, site]
                + pool.handicap[row, site] * problem.block.demand[customer]
            )
            if cost < least:
                cost += joining_cost(problem, net, customer, site)
                best, least = (site, cost) if cost < least else (best, least)
        assign(problem, net, customer, best)
    net.heeds_least[0] = True
    if problem.options.has_least:
        meet_least_loads(problem, net)
    return meet_lane_limit(problem, net)


@inlined
def _select(pool: Pool) -> int:
    """Return the winner of a tournament: the best of a few rows drawn at random."""
    best = pool.size
    for _ in range(pool.tournament_size):
        best = min(best, random_below(pool.size))
    return best


@inlined
def _cross(problem: Problem, pool: Pool, mother: int, father: int, child: int) -> None:
    """Write a child that keeps the sites which both parents have.

    Of their other sites, it draws as many as its mother has.
    """
    disputed = wanted = 0
    for site in range(problem.sites):
        disputed += pool.is_open[mother, site] != pool.is_open[father, site]
        wanted += pool.is_open[mother, site] and not pool.is_open[father, site]
    for site in range(problem.sites + 1):
        hers, his = pool.is_open[mother, site], pool.is_open[father, site]
        pool.is_open[child, site] = hers and his
        if hers != his:
            pool.is_open[child, site] = random_below(disputed) < wanted
            disputed, wanted = disputed - 1, wanted - pool.is_open[child, site]
        parent = mother if hers and (not his or random_below(2) == 0) else father
        pool.source[child, site] = pool.source[parent, site]
        pool.handicap[child, site] = pool.handicap[parent, site]


@inlined
def _nudge(problem: Problem, pool: Pool, row: int, site: int) -> None:
    """Change one DC's source or its handicap at random."""
    source = random_below(len(problem.block.sources.resource))
    if problem.sourced and random_below(2) and problem.block.sources.unit[site, source] < np.inf:
        pool.source[row, site] = source
    else:
        pool.handicap[row, site] += pool.spread * (np.random.random() - 0.5)


@inlined
def _mutate(problem: Problem, pool: Pool, net: Network, row: int) -> None:
    """Change one DC's handicap or source; or move a DC to a random site, or open or close one."""
    count = 0
    for site in range(problem.sites):
        net.is_open[site], net.opened[count] = pool.is_open[row, site], site
        count += net.is_open[site]
    closing = random_site(problem, net, True)
    opening = random_site(problem, net, False)
    closing, opening = as_resizing(problem, net, closing, opening)
    kind = random_below(4)
    if count and np.random.random() < _NUDGES:
        _nudge(problem, pool, row, net.opened[random_below(count)])
    elif kind == 0 and count < problem.most and opening != UNPLACED:
        pool.is_open[row, opening] = True
    elif kind == 1 and count > problem.fewest and closing != UNPLACED:
        pool.is_open[row, closing] = False
    elif UNPLACED not in (closing, opening):
        pool.is_open[row, closing], pool.is_open[row, opening] = False, True
        pool.handicap[row, opening] = pool.handicap[row, closing]


@kernel
def _breed(problem: Problem, pool: Pool, net: Network, children: int) -> None:
    """Write so many children into the rows after the population."""
    for child in range(pool.size, pool.size + children):
        if problem.halt[0]:
            break
        mother, father = _select(pool), _select(pool)
        mate = father if np.random.random() < pool.crossover_rate else mother
        _cross(problem, pool, mother, mate, child)
        if np.random.random() < pool.mutation_rate:
            _mutate(problem, pool, net, child)
        pool.cost[child] = _decode(problem, pool, net, child)
