"""Sets of open sites for a search to start from, with a chance of keeping the limits."""

from heapq import heappop, heappush

import numpy as np

from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.jit.compiled import Flags, Ints
from lrp_core.solvers.problem import FREE_COUNT, UNPLACED, Problem
from lrp_core.solvers.search.option_rules import add_room, keep_rules

_MARGIN = 0.8  # of the lanes' limit; full DCs will send some more customers on lanes that count


def random_sites(problem: Problem, random: np.random.Generator) -> Flags:
    """Return random open flags that respect the forced sites and the number of DCs."""
    is_open = problem.options.status == FORCED_OPEN
    free = np.flatnonzero(problem.options.status == FREE)
    if problem.dc_count == FREE_COUNT:
        wanted = int(random.integers(min(len(free), int(2 * len(free) ** 0.5)) + 1))
        forced = int(is_open.sum()) - 1
        wanted = min(max(wanted, problem.fewest - forced), problem.most - forced)
    else:
        wanted = problem.dc_count + 1 - int(is_open.sum())
    is_open[random.permutation(free)[:wanted]] = True
    if problem.options.restricted:
        mend_options(problem, is_open, np.full(problem.customers, UNPLACED, dtype=np.int32), random)
    elif problem.capacitated:
        # Whole customers leave some of each DC unused.
        make_room(problem, is_open, random, waste=problem.block.demand.mean() / 2)
    return is_open


def mend_options(
    problem: Problem, is_open: Flags, assigned: Ints, random: np.random.Generator
) -> None:
    """Change restricted options at random, until they keep their rules and have room for all."""
    wish = random.random(problem.sites)
    keep_rules(problem, is_open, assigned, wish)
    add_room(problem, is_open, assigned, wish, problem.needed)


def make_room(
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


def cover(problem: Problem, is_open: Flags) -> int:
    """If too much demand has no exempt lane, add or swap sites greedily. Return how many."""
    demand, exempt, capacity = problem.block.demand, problem.block.exempt, problem.options.capacity
    free, changes = problem.options.status == FREE, 0
    while not problem.halt[0]:
        dcs = np.flatnonzero(is_open[:-1])
        covers = exempt[:, dcs].sum(axis=1)
        if demand[covers == 0].sum() <= problem.lane_limit * (_MARGIN if changes else 1):
            break
        gain = np.einsum("i,ij", demand[covers == 0], exempt[covers == 0])
        gain[is_open | ~free], closing, best = -np.inf, None, 0.0
        if len(dcs) < problem.most:
            opening, best = gain.argmax(), gain.max()
        for site in dcs[free[dcs]] if len(dcs) >= problem.most else ():
            own = (covers == 1) & exempt[:, site]
            change = gain - np.einsum("i,ij", demand[own], ~exempt[own])
            change[capacity < problem.needed - capacity[dcs[dcs != site]].sum()] = -np.inf
            if change.max() > best:
                closing, opening, best = site, change.argmax(), change.max()
        if best <= 1e-9 * problem.lane_limit:
            break
        is_open[opening], changes = True, changes + 1
        if closing is not None:
            is_open[closing] = False
    return changes
