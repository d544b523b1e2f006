"""The crossover, mutation and survival of `ga`."""

import numpy as np

from lrp_core.model.inputs.places import FREE
from lrp_core.solvers.problem import FREE_COUNT, UNPLACED
from lrp_core.solvers.proof.best_first import Found
from lrp_core.solvers.search.local_search import Individual, LocalSearch

_CLONE_DISTANCE = 0.05  # the share of customers by which two designs must differ
_RESIZING = 0.3  # the share of mutations that give a DC another size
_CUSTOMERS_COMPARED = 400  # a sample is enough to tell a clone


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
    """Swap a random site for another, resize one or, where the count is free, add or close one."""
    problem, random, net = local.problem, local.random, local.net
    free = problem.options.status == FREE
    sides = [np.flatnonzero(free & (net.is_open == state)) for state in (True, False)]
    if problem.dc_count == FREE_COUNT:
        drawn = [side for side in sides if len(side) and random.random() < 0.7]
        count = np.count_nonzero(net.is_open) - 1
        count += sum(-1 if net.is_open[side[0]] else 1 for side in drawn)
        sides = drawn if problem.fewest <= count <= problem.most else sides
    if problem.options.has_siblings and random.random() < _RESIZING and net.is_open[:-1].any():
        dc = random.choice(np.flatnonzero(net.is_open[:-1]))
        sizes = free & (problem.options.home == problem.options.home[dc])
        sides = [np.flatnonzero(sizes & (net.is_open == state)) for state in (True, False)]
    if all(len(side) for side in sides):
        for side in sides:
            net.is_open[side[random.integers(len(side))]] ^= True
    if problem.resources.on_sources:
        site = random.choice(np.flatnonzero(net.is_open))
        net.source[site] = random.choice(
            np.flatnonzero(np.isfinite(problem.block.sources.unit[site]))
        )
    net.assigned[random.random(problem.customers) < 0.1] = UNPLACED


def survivors(candidates: list[Found], size: int) -> list[Found]:
    """Return the cheapest, best first. Near-copies of a better one only fill empty places."""
    candidates = sorted(candidates, key=lambda each: each.cost)
    stride = 1 + len(candidates[0].assigned) // _CUSTOMERS_COMPARED
    genes = np.array([each.assigned[::stride] for each in candidates], dtype=np.uint16)
    least, distinct, clones = _CLONE_DISTANCE * genes.shape[1], list[int](), list[int]()
    is_clone = np.zeros(len(candidates), dtype=bool)
    for rank, row in enumerate(genes):
        if len(distinct) == size:
            break
        (clones if is_clone[rank] else distinct).append(rank)
        if not is_clone[rank]:
            is_clone |= (genes != row).sum(axis=1, dtype=np.uint16) < least
    return [candidates[rank] for rank in sorted((distinct + clones)[:size])]
