"""A part of the search that is still open, and what its decisions imply."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.lanes import Restrictions
from lrp_core.solvers.problem import Problem

_ROUNDING = 1e-12  # relative; a limit missed by less is not ruled out
_LEAST_SHARE = 0.5  # of its capacity; a lower least load is not worth its time
_MOST_PAIRS = 60_000  # a least load needs every lane listed


class SplitKind(Enum):
    """What a node can be split on, in the order that usually works best."""

    COUNT = auto()
    REGION = auto()
    SITE = auto()
    SOURCE = auto()
    LANE = auto()
    CUSTOMER_SOURCE = auto()


@dataclass
class Node:
    """The decisions made so far, with the multipliers and the bound that go with them."""

    bound: float
    multipliers: Array
    status: Array
    dc_range: tuple[int, int]
    pins: tuple[tuple[int, int], ...] = ()  # (customer, site)
    bans: tuple[tuple[int, int], ...] = ()
    vetoes: tuple[tuple[int, int], ...] = ()  # (site, source)
    bars: tuple[tuple[int, int], ...] = ()  # (customer, source)
    quotas: tuple[tuple[int, int, int, int], ...] = ()  # as in Restrictions
    required: tuple[int, ...] = ()  # the first option of each real site that must open
    enforced: tuple[int, ...] = ()  # as in Restrictions
    step: float = 0.0  # of the ascent; 0 until it has one
    rounds: int = 0
    idle_rounds: int = 0
    made_by: SplitKind | None = None  # None once what the split gained has been noted

    def continued(self, multipliers: Array, status: Array) -> "Node":
        """Return a copy that starts where the work on this node ended."""
        return replace(
            self,
            multipliers=multipliers.copy(),
            status=status.copy(),
            rounds=0,
            idle_rounds=0,
            made_by=None,
        )

    @property
    def can_open_enough(self) -> bool:
        """Return whether the right number of DCs can still open, the dummy DC apart."""
        forced = np.count_nonzero(self.status == FORCED_OPEN) - 1
        allowed = np.count_nonzero(self.status != FORCED_CLOSED) - 1
        return bool(forced <= self.dc_range[1] and self.dc_range[0] <= allowed)

    def quota_table(self, sites: int) -> Array:
        """Return the quotas as rows: the smallest regions first, and last that of all sites."""
        rows = sorted(self.quotas, key=lambda quota: quota[1] - quota[0])
        return np.array([*rows, (0, sites - 1, *self.dc_range)], dtype=np.int32)


def can_keep_limits(problem: Problem, rules: Restrictions) -> bool:
    """Return False if a node plainly passes a resource's limit.

    The bound would show that too, but only slowly where the limit is missed by little.
    """
    block, usable = problem.block, rules.status != FORCED_CLOSED
    if problem.options.restricted and not _can_keep_rules(problem, rules):
        return False
    if problem.resources.on_lanes:
        unavoidable = block.demand[~(block.exempt & usable).any(axis=1)].sum()
        if unavoidable > problem.lane_limit * (1 + _ROUNDING):
            return False
    if problem.resources.on_sources:
        allowed = ~rules.vetoed & usable[:-1, None]
        room = np.where(allowed, problem.options.capacity[:-1, None], 0).sum(axis=0)
        limit = problem.resources.limit[block.sources.resource]
        supply = np.where(allowed, limit / block.sources.draw[:-1], 0).max(axis=0)
        return bool(np.minimum(room, supply).sum() * (1 + _ROUNDING) >= problem.needed)
    return True


def _can_keep_rules(problem: Problem, rules: Restrictions) -> bool:
    """Return False if a node's options plainly need too many changes, or have too little room."""
    options = problem.options
    capacity, status = _real_sites(problem, rules.status, rules.required)
    if _most_room(capacity, status, rules.dc_range[1])[0] * (1 + _ROUNDING) < problem.needed:
        return False
    change = np.where(rules.status == FORCED_CLOSED, np.inf, options.change)
    fewest = np.minimum.reduceat(change[:-1], options.starts)
    return (
        np.where(status == FORCED_OPEN, fewest, np.minimum(fewest, 0)).sum() <= options.most_changes
    )


def close_siblings(problem: Problem, status: Array) -> None:
    """Close the free siblings of the options that are forced open."""
    home = problem.options.home
    status[(status == FREE) & np.isin(home, home[status == FORCED_OPEN])] = FORCED_CLOSED


def _real_sites(problem: Problem, status: Array, required: Array) -> tuple[Array, Array]:
    """Return the largest capacity that each real site can still have, and its status."""
    capacity, status = problem.options.capacity[:-1], status[:-1]
    if not problem.options.has_siblings:
        return capacity, status
    starts, usable = problem.options.starts, status != FORCED_CLOSED
    return (
        np.maximum.reduceat(np.where(usable, capacity, 0), starts),
        np.maximum.reduceat(np.where(required[:-1] & usable, FORCED_OPEN, status), starts),
    )


def _most_room(capacity: Array, status: Array, most: int) -> tuple[float, float]:
    """Return the most room that so many DCs have, and the least capacity of a free one of them."""
    forced = status == FORCED_OPEN
    largest = np.sort(capacity[status == FREE])[::-1][: most - np.count_nonzero(forced)]
    return capacity[forced].sum() + largest.sum(), largest[-1] if len(largest) else 0


def least_loads(problem: Problem, status: Array, most: int) -> Array:
    """Return each site's least load: what must be served, less what the other DCs can hold."""
    options = problem.options
    largest, state = _real_sites(problem, status, options.required)
    room, smallest = _most_room(largest, state, most)
    spare = room - problem.needed
    if spare == np.inf or problem.block.cost.size > _MOST_PAIRS:
        return np.zeros(problem.sites)
    own = np.where(state == FORCED_OPEN, largest, np.maximum(largest, smallest))
    least = np.minimum(own - spare, largest)
    if options.has_siblings:
        least = least[np.searchsorted(options.starts, options.first[:-1])]
    matters = (status[:-1] != FORCED_CLOSED) & (least > _LEAST_SHARE * options.capacity[:-1])
    return np.where(matters, least, 0)


def fewest_with_room(problem: Problem) -> int:
    """Return the fewest DCs that can hold all that must be served."""
    capacity, status = _real_sites(problem, problem.options.status, problem.options.required)
    capacity = np.sort(capacity[status != FORCED_CLOSED])[::-1]
    enough = int(np.searchsorted(capacity.cumsum(), problem.needed))
    if problem.needed > 0:
        enough += 1
    return min(max(problem.fewest, enough), problem.most)
