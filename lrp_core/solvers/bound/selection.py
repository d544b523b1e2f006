"""Which sites the relaxation opens, given their values.

Without capacities these are the best few. With them, the choice also keeps each region's quota of
DCs, or else has room for all that must be served, whichever of the two proves more. Of siblings,
only the best is in the running.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.groups import best_group
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.bound.site_problem import rough_site_value, site_value
from lrp_core.solvers.jit.compiled import as_int, inlined, inner
from lrp_core.solvers.problem import Problem

_ACTIVE_ITERATIONS = 4  # a site that was chosen is likely to be chosen again soon


class _Quota(NamedTuple):
    """How many free sites to choose, and how exactly to value the others."""

    sites: int
    threshold: float  # only sites of a lower value count
    slack: float  # sites this much worse than the last one chosen get only a bound


@inlined
def _best_sites(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, quota: _Quota
) -> int:
    """List the best free sites in `dual.leaders`; return how many there are."""
    threshold = quota.threshold if quota.sites else -np.inf
    led = last = 0
    # Last time's choice goes first: it sets a threshold that dismisses most others cheaply.
    for turn in range(2):
        for site in range(problem.sites):
            if node.status[site] < FREE or dual.chosen[site] == turn or problem.halt[0]:
                continue
            forced = node.status[site] == FORCED_OPEN
            cutoff = np.inf if forced else threshold + quota.slack
            dual.value[site] = site_value(problem, node, lanes, dual, items, site, cutoff)
            if forced or not dual.value[site] < threshold:
                continue
            dual.leaders[led if led < quota.sites else last] = site
            led = min(led + 1, quota.sites)
            if led == quota.sites:
                for slot in range(led):
                    if dual.value[dual.leaders[slot]] > dual.value[dual.leaders[last]]:
                        last = slot
                threshold = dual.value[dual.leaders[last]]
    return led


@inlined
def choose_best_sites(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, slack: float
) -> None:
    """Choose the sites with the lowest values, in a problem without capacities."""
    fewest, most = as_int(node.dc_range[0]), as_int(node.dc_range[1])
    for site in range(problem.sites):
        forced = node.status[site] == FORCED_OPEN
        fewest, most = fewest - forced, most - forced
    # Sites that pay for themselves, if there are enough of them; else the fewest allowed.
    quota = _Quota(most, 0.0 if fewest < most else np.inf, slack)
    while True:
        led = _best_sites(problem, node, lanes, dual, items, quota)
        if led >= fewest or quota.threshold > 0:
            break
        quota = _Quota(fewest, np.inf, slack)
    for site in range(problem.sites):
        dual.chosen[site] = node.status[site] == FORCED_OPEN
    for slot in range(led):
        dual.chosen[dual.leaders[slot]] = True


@inlined
def _sort_sites(dual: Dual) -> None:
    """Sort the sites by value, by insertion since the order changes little between iterations."""
    for at in range(1, len(dual.order)):
        site, hole = dual.order[at], at
        while hole and dual.value[dual.order[hole - 1]] > dual.value[site]:
            dual.order[hole], hole = dual.order[hole - 1], hole - 1
        dual.order[hole] = site


@inlined
def _keep_quota(node: Restrictions, dual: Dual, region: tuple[int, int, int, int]) -> bool:
    """Open a region's best sites up to its fewest, and close those beyond its most.

    Return whether the quota can be kept.
    """
    first, last, fewest, most = region
    count = 0
    for site in range(len(dual.mark)):
        count += dual.mark[site] == FORCED_OPEN and first <= node.place[site] <= last
    if count > most:
        return False
    for site in dual.order:
        if dual.mark[site] == FREE and first <= node.place[site] <= last:
            if count < fewest or count >= most:
                dual.mark[site] = FORCED_OPEN if count < fewest else FORCED_CLOSED
            count += 1
    return count >= fewest


@inlined
def _keep_best_siblings(problem: Problem, node: Restrictions, dual: Dual) -> bool:
    """Close all but one option of each real site, and return whether its rules can be kept."""
    first = 0
    while first < problem.sites:
        end, best, forced = as_int(problem.options.end[first]), first, 0
        for site in range(first, end):
            forced += node.status[site] == FORCED_OPEN
            if (-node.status[site], dual.value[site]) < (-node.status[best], dual.value[best]):
                best = site
            dual.mark[site] = FORCED_CLOSED
        if forced > 1 or (node.required[first] and node.status[best] == FORCED_CLOSED):
            return False
        dual.mark[best], first = FORCED_OPEN if node.required[first] else node.status[best], end
    return True


@inlined
def _within_quotas(dual: Dual, site: int) -> bool:
    """Return whether the choice by quotas opens a site."""
    return dual.mark[site] == FORCED_OPEN or (dual.mark[site] == FREE and dual.value[site] < 0)


@inlined
def _quota_total(problem: Problem, dual: Dual) -> float:
    """Return the total value of the sites that the choice by quotas opens."""
    total = 0.0
    for site in range(problem.sites):
        total += dual.value[site] if _within_quotas(dual, site) else 0.0
    return total


@inlined
def _by_quotas(problem: Problem, node: Restrictions, dual: Dual) -> float:
    """Choose the best sites that keep every quota, and return their total value.

    Regions nest and the smallest come first, so a greedy choice is the best.
    """
    for site in range(problem.sites):
        dual.mark[site] = node.status[site]
    if problem.options.has_siblings and not _keep_best_siblings(problem, node, dual):
        return np.inf
    for row in range(len(node.quotas)):
        quota = node.quotas[row]
        if not _keep_quota(node, dual, (quota[0], quota[1], quota[2], quota[3])):
            return np.inf
    for site in range(problem.sites):
        dual.chosen[site] = _within_quotas(dual, site)
    return _quota_total(problem, dual)


@inlined
def _by_room(
    problem: Problem, node: Restrictions, dual: Dual, items: Items, beaten: float
) -> float:
    """Choose sites with room for all demand if that proves more than `beaten`; return the higher.

    The choice is a knapsack of the sites that stay closed.
    """
    total, spare, count = 0.0, -problem.needed, 0
    for site in range(problem.sites):
        if node.status[site] != FORCED_CLOSED and dual.value[site] < np.inf:
            size = min(problem.options.capacity[site], problem.needed)
            total, spare = total + dual.value[site], spare + size
            if node.status[site] == FREE and dual.value[site] > 0:
                items.gain[count], items.size[count] = -dual.value[site], size
                items.label[count], count = site, count + 1
    if spare < 0:
        return np.inf
    rounding = 1e-13 * abs(total)
    total += best_group(items, count, 0.0, 0.0, spare, np.inf) - rounding
    if total <= beaten:
        return beaten
    for site in range(problem.sites):
        dual.chosen[site] = node.status[site] != FORCED_CLOSED and dual.value[site] < np.inf
    for item in range(count):
        dual.chosen[items.label[item]] = not items.taken[item]
    return total


@inner
def least_total(problem: Problem, node: Restrictions, dual: Dual, items: Items) -> float:
    """Choose sites with capacities, and return a bound on the total value of any allowed set."""
    total, room = _by_quotas(problem, node, dual), 0.0
    for site in range(problem.sites):
        room += problem.options.capacity[site] if dual.chosen[site] else 0.0
    # The choice for room would open siblings together.
    if total == np.inf or room >= problem.needed or problem.options.has_siblings:
        return total
    return _by_room(problem, node, dual, items, total)


@inlined
def choose_full_sites(
    problem: Problem, node: Restrictions, lanes: Shortlist, dual: Dual, items: Items, final: bool
) -> float:
    """Value and choose the sites in a problem with capacities, and return their total value.

    Knapsacks are solved only for the sites that their rough values do not rule out.
    """
    for site in range(problem.sites):
        dual.active_for[site] = max(dual.active_for[site] - 1, as_int(final))
        dual.solved[site] = False
        if node.status[site] == FORCED_CLOSED:
            dual.active_for[site], dual.value[site] = 0, np.inf
        elif not dual.active_for[site]:
            dual.value[site] = rough_site_value(problem, node, lanes, dual, site)
    while not problem.halt[0]:
        for site in range(problem.sites):
            if dual.active_for[site] and not dual.solved[site] and not problem.halt[0]:
                dual.value[site] = site_value(problem, node, lanes, dual, items, site, np.inf)
                dual.solved[site] = True
        _sort_sites(dual)
        total, settled = least_total(problem, node, dual, items), True
        for site in range(problem.sites):
            if dual.chosen[site]:
                dual.active_for[site], settled = _ACTIVE_ITERATIONS, settled and dual.solved[site]
        if settled or total == np.inf:
            dual.for_room[0] |= total > _quota_total(problem, dual)
            return total
    return -np.inf
