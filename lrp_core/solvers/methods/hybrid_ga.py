"""`ga`: a genetic algorithm on sets of sites, with local search and diversity control.

The first population is random. Each child gets a little local search, and the best child gets a
lot. The lower bound is worked on between generations; after the first few, designs that it meets
join as immigrants. The run ends when the bound proves the best design, or when both stall.
"""

import numpy as np

from lrp_core.model.inputs.places import FREE
from lrp_core.model.result import OPTIMAL_GAP
from lrp_core.solvers.problem import FREE_COUNT, LARGE_PAIRS, UNPLACED, Problem
from lrp_core.solvers.proof.bounding import plant_tree
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.local_search import (
    Individual,
    LocalSearch,
    random_sites,
    threads_for,
)
from lrp_core.solvers.settings import GA_DEFAULTS, Breeding, GASettings
from lrp_core.solvers.workers import WorkerPool

_STALL = 20  # generations without a better design
_FREE_GENERATIONS = 4  # bred before the first immigrant; none on large problems
_CLOSE, _STALL_WHEN_CLOSE = 0.001, 5  # with capacities, the last of the gap is not worth a wait
_GAIN = 1e-5  # a smaller one does not count
_SMALL_PAIRS = 1_000_000
_FULL_PAIR, _FULL_BUDGET = (
    10,
    4,
)  # how much dearer a pair is with capacities; the bound's share then
_PAIRS_PER_GENERATION = 20_000_000  # limits the default population on large problems
_LANES_PER_GENERATION = 150_000  # limits the rounds of the bound
_CLONE_DISTANCE = 0.05
_CUSTOMERS_COMPARED = 400


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    pairs, defaults = problem.customers * problem.sites, GA_DEFAULTS["ga"]
    weight = pairs * (_FULL_PAIR if problem.capacitated else 1)
    size = min(defaults.population, max(4, _PAIRS_PER_GENERATION // weight))
    breeding = settings.filled(defaults._replace(population=size))
    local = LocalSearch(problem, run.random)
    pool = WorkerPool(local, local.twin, threads_for(problem))

    population: list[Individual] = []
    while len(population) < breeding.population and not (population and run.interrupted):
        population.append(local.member(local.start_from(random_sites(problem, run.random))))
    population = _survivors(population, breeding.population)
    _close_generation(problem, run, population, 0.0)

    tree, stalled, small = None, 0, weight < _SMALL_PAIRS
    for generation in range(1, breeding.generations + 1):
        if run.interrupted:
            return
        best_before = run.best_cost
        if pairs < LARGE_PAIRS or (tree is not None and not tree.at_root):
            population += _children(pool, run, population, breeding, generation)
        best = min(population, key=_cost)
        early = generation < min(_FREE_GENERATIONS + 1, breeding.generations) and small
        if not run.interrupted:
            local.take(best)
            tree = tree or plant_tree(problem, run, local)
            _work_on_bound(tree, run, best, generation, stalled)
        if tree is not None and tree.best.cost < best.cost and (run.interrupted or not early):
            population.append(tree.best)
        population = _survivors(population, breeding.population)
        stalled = 0 if population[0].cost < best_before * (1 - _GAIN) < np.inf else stalled + 1
        close = problem.capacitated and population[0].cost <= run.lower_bound * (1 + _CLOSE)
        patience = _STALL_WHEN_CLOSE if close else _STALL
        settled = tree is not None and (tree.finished or (stalled >= patience and not tree.at_root))
        done = settled and (
            not early or population[0].cost <= run.lower_bound * (1 + OPTIMAL_GAP / 2)
        )
        fraction = 1.0 if done else max(generation / breeding.generations, stalled / _STALL)
        _close_generation(problem, run, population, fraction)
        if done:
            return


def cross(local: LocalSearch, first: Individual, second: Individual) -> None:
    """Leave in `local.net` a child with one parent's sites in one region, the other's elsewhere."""
    problem, random, net = local.problem, local.random, local.net
    by_distance = problem.block.near[random.integers(problem.customers)]
    region = np.zeros(problem.sites + 1, dtype=bool)
    region[by_distance[: int(random.uniform(0.2, 0.8) * problem.sites) + 1]] = True
    net.is_open[:] = np.where(region, first.is_open, second.is_open)
    count = int(np.count_nonzero(net.is_open)) - 1
    surplus = count - min(max(count, problem.fewest), problem.most)
    if surplus or problem.dc_count != FREE_COUNT:
        disputed = np.flatnonzero(
            (first.is_open != second.is_open) & (net.is_open == (surplus > 0))
        )
        net.is_open[random.permutation(disputed)[: abs(surplus)]] = surplus < 0
    net.source[:] = np.where(region, first.source, second.source)
    # Without capacities the sites all but decide the assignment, so it is not inherited.
    inherited = np.where(region[first.assigned], first.assigned, second.assigned)
    net.assigned[:] = inherited if problem.capacitated else UNPLACED


def mutate(local: LocalSearch) -> None:
    """Swap a random site for another or, where the count is free, add or close one; change a
    supplier."""
    problem, random, net = local.problem, local.random, local.net
    free = problem.options.status == FREE
    sides = [np.flatnonzero(free & (net.is_open == state)) for state in (True, False)]
    if problem.dc_count == FREE_COUNT:
        drawn = [side for side in sides if len(side) and random.random() < 0.7]
        count = np.count_nonzero(net.is_open) - 1
        count += sum(-1 if net.is_open[side[0]] else 1 for side in drawn)
        sides = drawn if problem.fewest <= count <= problem.most else sides
    if all(len(side) for side in sides):
        for side in sides:
            net.is_open[side[random.integers(len(side))]] ^= True
    if problem.resources.on_sources:
        site = random.choice(np.flatnonzero(net.is_open))
        net.source[site] = random.choice(
            np.flatnonzero(np.isfinite(problem.block.sources.unit[site]))
        )
    net.assigned[random.random(problem.customers) < 0.1] = UNPLACED


def _children(
    pool: WorkerPool[LocalSearch],
    run: Run,
    population: list[Individual],
    breeding: Breeding,
    generation: int,
) -> list[Individual]:
    def breed(local: LocalSearch, seed: int) -> Individual | None:
        if local.problem.halt[0]:
            return None
        with local.seeded(seed):
            # Two tournaments; the population is sorted, best first.
            draws = local.random.integers(len(population), size=(2, breeding.selection_pressure))
            first, second = (population[min(pair)] for pair in draws)
            cross(
                local, first, second if local.random.random() < breeding.crossover_rate else first
            )
            if local.random.random() < breeding.mutation_rate:
                mutate(local)
            # Deep search from the start would make the children alike before they have mixed.
            return local.member(local.improve(min(generation - 1, local.affordable_moves)))

    seeds = run.random.integers(2**63, size=breeding.population).tolist()
    return [child for child in pool.map(breed, seeds) if child is not None]


def _work_on_bound(tree: Tree, run: Run, best: Individual, generation: int, stalled: int) -> None:
    """Its share of the work keeps pace with the breeding, and is larger where DCs are full."""
    tree.offer(best)
    pairs = tree.problem.block.cost.size
    budget = max(_LANES_PER_GENERATION, pairs)
    rounds = min((2 if pairs < _SMALL_PAIRS else 20) + 4 * stalled, 60)
    if tree.problem.capacitated:
        budget, rounds = budget * min(generation, _FULL_BUDGET), 1000
    most = tree.effort + budget
    for done in range(1 if pairs > LARGE_PAIRS and tree.at_root else rounds):
        if tree.finished or run.interrupted or (done >= 2 and tree.effort > most):
            break
        tree.advance()
    run.raise_bound(tree.bound)


def _survivors(candidates: list[Individual], size: int) -> list[Individual]:
    """The cheapest members, best first. Near-copies of a better one only fill empty places."""
    candidates = sorted(candidates, key=_cost)
    stride = 1 + len(candidates[0].assigned) // _CUSTOMERS_COMPARED
    genes = np.array([member.assigned[::stride] for member in candidates])
    is_clone = np.zeros(len(candidates), dtype=bool)
    for rank, row in enumerate(genes):
        if not is_clone[rank]:
            is_clone[rank + 1 :] |= (genes[rank + 1 :] != row).sum(axis=1) / len(
                row
            ) < _CLONE_DISTANCE
    return [candidates[rank] for rank in np.sort(np.argsort(is_clone, kind="stable")[:size])]


def _close_generation(
    problem: Problem, run: Run, population: list[Individual], fraction: float
) -> None:
    feasible = [member.cost for member in population if member.cost < problem.ceiling]
    if feasible:
        run.offer(*population[0])
    run.report(fraction, float(np.mean(feasible)) if feasible else None)


def _cost(member: Individual) -> float:
    return member.cost
