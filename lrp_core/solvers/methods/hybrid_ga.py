"""`ga`: a genetic algorithm on sets of sites, with local search and diversity control.

The first population is random. Each child gets a little local search, and the best child gets a
lot. The lower bound is worked on between generations; after the first few, designs that it meets
join as immigrants. The run ends when the bound proves the best design, or when both stall.
"""

import numpy as np

from lrp_core.model.inputs.places import FREE
from lrp_core.model.result import OPTIMAL_GAP, excess
from lrp_core.solvers.effort import CALL, MILLISECOND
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

_STALL = 20  # generations without a better design, and in which the gap has to narrow
_NARROWING = 0.05  # by this share of itself
_FREE_GENERATIONS = 4  # bred before the first immigrant; none on large problems
_CLOSE, _STALL_WHEN_CLOSE = 0.001, 5  # the last of the gap is not worth a long wait
_GAIN = 1e-5  # a smaller one does not count
_SMALL_PAIRS = 1_000_000
_FULL_PAIR = 10  # how much dearer a pair is with capacities
_PAIRS_PER_GENERATION = 20_000_000  # limits the default population on large problems
# The bound's effort in a generation doubles from the least; the most depends on the gap.
_LEAST_EFFORT, _MOST_EFFORT, _MOST_WHEN_CLOSE = (
    0.25 * MILLISECOND,
    500 * MILLISECOND,
    100 * MILLISECOND,
)
_MOST_SHARE = 8
_CLONE_DISTANCE = 0.05
_CUSTOMERS_COMPARED = 400
CHILD_MOVES = 1
MINKIDS = 4


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    pairs, defaults = problem.customers * problem.sites, GA_DEFAULTS["ga"]
    weight = pairs * (_FULL_PAIR if problem.capacitated else 1)
    size = min(defaults.population, max(4, _PAIRS_PER_GENERATION // weight))
    breeding = settings.filled(defaults._replace(population=size))
    local = LocalSearch(problem, run.random)
    pool = WorkerPool(local, local.twin, threads_for(problem))

    population: list[Individual] = []
    while len(population) < breeding.population and not (population and run.interrupted):
        population.append(local.individual(local.start_from(random_sites(problem, run.random))))
    population = _survivors(population, breeding.population)
    _close_generation(problem, run, population, 0.0)

    tree, stalled, gaps = None, 0, [np.inf] * _STALL
    for generation in range(1, breeding.generations + 1):
        if run.should_end:
            return
        best_before, effort = run.best_cost, 0.0
        if pairs < LARGE_PAIRS or (tree is not None and not tree.at_root):
            births = max(breeding.population >> stalled // 2, min(MINKIDS, breeding.population))
            children, effort = _children(pool, run, population, breeding, generation, births)
            population += children
        best = min(population, key=_cost)
        early = (
            generation < min(_FREE_GENERATIONS + 1, breeding.generations) and weight < _SMALL_PAIRS
        )
        if not run.interrupted:
            local.take(best)
            tree = tree or plant_tree(problem, run, local)
            tree.offer(best)
            _work_on_bound(tree, run, _bound_effort(run, generation, stalled, effort))
        if tree is not None and tree.best.cost < best.cost and (run.interrupted or not early):
            population.append(tree.best)
        population = _survivors(population, breeding.population)
        stalled = 0 if population[0].cost < best_before * (1 - _GAIN) < np.inf else stalled + 1
        gaps.append(excess(population[0].cost, run.lower_bound))
        done = tree is not None and _has_ended(tree, gaps, stalled, early)
        fraction = (
            1.0 if done else max(generation / breeding.generations, min(stalled / _STALL, 0.9))
        )
        _close_generation(problem, run, population, fraction)
        if done:
            return


def _has_ended(tree: Tree, gaps: list[float], stalled: int, early: bool) -> bool:
    """Return whether the design is proven, or has stalled with a gap that is small or stuck."""
    if tree.finished:
        return not early or gaps[-1] <= OPTIMAL_GAP / 2
    if tree.at_root:
        return False
    if gaps[-1] <= _CLOSE:
        return stalled >= (_STALL_WHEN_CLOSE if tree.problem.capacitated else _STALL)
    closing = gaps[-1] < (1 - _NARROWING) * gaps[-1 - _STALL]
    return stalled >= _STALL and not closing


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
    births: int,
) -> tuple[list[Individual], float]:
    """Return the children of one generation, and the effort that they took."""

    def breed(local: LocalSearch, seed: int) -> tuple[Individual, float] | None:
        if local.problem.halt[0]:
            return None
        before = local.effort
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
            child = local.individual(
                local.improve(min(CHILD_MOVES * (generation - 1), local.affordable_moves))
            )
            return child, CALL + local.effort - before

    seeds = run.random.integers(2**63, size=births).tolist()
    born = [each for each in pool.map(breed, seeds) if each is not None]
    return [child for child, _ in born], sum(effort for _, effort in born)


def _bound_effort(run: Run, generation: int, stalled: int, breeding: float) -> float:
    """Return the bound's effort for one generation. It takes over as the breeding stalls."""
    most = _MOST_WHEN_CLOSE if run.gap <= _CLOSE else _MOST_EFFORT
    rising = _LEAST_EFFORT * 2.0 ** min(generation + stalled, 20)
    return max(
        min(rising, most),
        breeding * min(0.25 * 2 ** min(stalled, 9) * min(generation, 4), _MOST_SHARE),
    )


def _work_on_bound(tree: Tree, run: Run, effort: float) -> None:
    end = tree.effort + effort
    while not (tree.finished or run.should_end) and tree.effort < end:
        tree.advance()
        run.raise_bound(tree.bound)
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
