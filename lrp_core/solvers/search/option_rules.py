"""The rules on a set of options: one of each real site at most, and only so many changes.

A move is a site that closes and one that opens, either of which may be NO_SITE. Where a set is
mended, `wish` says how much each site is wanted open.
"""

import numpy as np

from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, as_int, inlined, inner, kernel
from lrp_core.solvers.problem import UNPLACED, Problem

NO_SITE = -1


@inlined
def count_change(closing: int, opening: int) -> int:
    """Return what a move adds to the number of DCs."""
    return int(opening != NO_SITE) - int(closing != NO_SITE)


@inlined
def open_sibling(problem: Problem, is_open: Flags, site: int) -> int:
    """Return another option of the same real site that is open, or NO_SITE."""
    for other in range(problem.options.first[site], problem.options.end[site]):
        if is_open[other] and other != site:
            return as_int(other)
    return NO_SITE


@inlined
def are_siblings(problem: Problem, one: int, other: int) -> bool:
    """Return whether a move gives a DC another size."""
    return min(one, other) != NO_SITE and problem.options.home[one] == problem.options.home[other]


@inner
def spare_changes(problem: Problem, is_open: Flags) -> float:
    """Return how many more changes are allowed; negative if there are too many."""
    spare = problem.options.most_changes
    for site in range(problem.sites if problem.options.limits_changes else 0):
        spare -= is_open[site] * problem.options.change[site]
    return spare


@inlined
def _added_changes(problem: Problem, closing: int, opening: int) -> float:
    """Return what a move adds to the number of changes. NO_SITE reads the dummy DC's 0."""
    return problem.options.change[opening] - problem.options.change[closing]


@inner
def rules_allow(problem: Problem, is_open: Flags, closing: int, opening: int, spare: float) -> bool:
    """Return whether a move keeps the rules, if so many more changes are allowed."""
    if _added_changes(problem, closing, opening) > max(spare, 0.0):
        return False
    if are_siblings(problem, closing, opening):
        return True
    if closing != NO_SITE and problem.options.required[closing]:
        return False
    return opening == NO_SITE or open_sibling(problem, is_open, opening) == NO_SITE


@inlined
def _surplus(problem: Problem, is_open: Flags, more: int) -> int:
    """Return by how many DCs there would be too many with so many more; negative if too few."""
    count = more
    for site in range(problem.sites):
        count += is_open[site]
    return count - min(max(count, problem.fewest), problem.most)


@kernel
def broken_rules(problem: Problem, is_open: Flags) -> float:
    """Return how many rules a set breaks, each change and DC too many counting as one."""
    broken = max(-spare_changes(problem, is_open), 0.0) + abs(_surplus(problem, is_open, 0))
    for site in range(problem.sites):
        alone = open_sibling(problem, is_open, site) == NO_SITE
        broken += not alone if is_open[site] else alone and problem.options.required[site]
    return broken


@inlined
def _switch(is_open: Flags, closing: int, opening: int) -> None:
    if closing != NO_SITE:
        is_open[closing] = False
    if opening != NO_SITE:
        is_open[opening] = True


@inlined
def _keep_one_sibling(problem: Problem, is_open: Flags, wish: Floats) -> None:
    """Leave one option open at each real site that has several open, or must have one."""
    first = 0
    while first < problem.sites:
        end, best, most = as_int(problem.options.end[first]), NO_SITE, (False, -np.inf)
        for site in range(first, end):
            possible = is_open[site] or problem.options.required[site]
            rank = is_open[site], wish[site]
            if possible and problem.options.status[site] >= FREE and (best < 0 or rank > most):
                best, most = site, rank
            is_open[site] = False
        _switch(is_open, NO_SITE, best)
        first = end


@inlined
def _mending_move(problem: Problem, is_open: Flags, wish: Floats) -> tuple[int, int]:
    """Return the move at one real site that best mends the number of DCs, or else the changes."""
    surplus, spare = _surplus(problem, is_open, 0), spare_changes(problem, is_open)
    at_fewest, at_most = _surplus(problem, is_open, -1) < 0, _surplus(problem, is_open, 1) > 0
    best, least = (NO_SITE, NO_SITE), (np.inf, np.inf)
    for site in range(problem.sites if surplus or spare < 0 else 0):
        move = (site, NO_SITE) if is_open[site] else (open_sibling(problem, is_open, site), site)
        if problem.options.status[site] != FREE or not rules_allow(problem, is_open, *move, np.inf):
            continue
        more, added = count_change(*move), _added_changes(problem, *move)
        if more * surplus < 0:
            harm = max(added - spare, 0.0)
        elif not surplus and added < 0:
            harm = 1.0 if (more < 0 and at_fewest) or (more > 0 and at_most) else 0.0
        else:
            continue
        rank = harm, wish[site] if is_open[site] else -wish[site]
        if rank < least:
            best, least = move, rank
    return best


@inner
def _follow_sizes(problem: Problem, is_open: Flags, assigned: Ints) -> None:
    """Give the customers of each closed option to its open sibling, if it can take them."""
    for customer in range(problem.customers if problem.options.has_siblings else 0):
        site = assigned[customer]
        if site != UNPLACED and not is_open[site]:
            sibling = open_sibling(problem, is_open, site)
            if sibling != NO_SITE and problem.block.cost[customer, sibling] < np.inf:
                assigned[customer] = sibling


@kernel
def keep_rules(problem: Problem, is_open: Flags, assigned: Ints, wish: Floats) -> None:
    """Change a set of sites until it keeps the rules and the number of DCs, if it can."""
    for site in range(problem.sites + 1):
        is_open[site] |= problem.options.status[site] == FORCED_OPEN
    _keep_one_sibling(problem, is_open, wish)
    for _ in range(2 * int(broken_rules(problem, is_open))):
        _switch(is_open, *_mending_move(problem, is_open, wish))
    _follow_sizes(problem, is_open, assigned)


@inlined
def _roomier_move(problem: Problem, is_open: Flags, wish: Floats) -> tuple[int, int]:
    """Return a move that adds room: a larger size or one more DC if possible, or else a swap."""
    options, spare = problem.options, spare_changes(problem, is_open)
    may_add = _surplus(problem, is_open, 1) <= 0
    best, most = (NO_SITE, NO_SITE), -np.inf
    for giving_way in range(NO_SITE, problem.sites):
        if giving_way != NO_SITE and not (
            is_open[giving_way] and options.status[giving_way] == FREE
        ):
            continue
        for site in range(problem.sites):
            if is_open[site] or options.status[site] != FREE or wish[site] <= most:
                continue
            closing = open_sibling(problem, is_open, site) if giving_way == NO_SITE else giving_way
            gains = (
                may_add
                if closing == NO_SITE
                else options.capacity[site] > options.capacity[closing]
            )
            if gains and rules_allow(problem, is_open, closing, site, spare):
                best, most = (closing, site), wish[site]
        if best[1] != NO_SITE:
            break
    return best


@kernel
def add_room(problem: Problem, is_open: Flags, assigned: Ints, wish: Floats, wanted: float) -> bool:
    """Make moves within the rules until the DCs have so much room; return whether any was made."""
    moved = False
    while not problem.halt[0]:
        room = 0.0
        for site in range(problem.sites):
            room += problem.options.capacity[site] if is_open[site] else 0.0
        if room >= wanted:
            break
        closing, opening = _roomier_move(problem, is_open, wish)
        if opening == NO_SITE:
            break
        _switch(is_open, closing, opening)
        moved = True
    _follow_sizes(problem, is_open, assigned)
    return moved
