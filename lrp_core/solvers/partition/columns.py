"""Lists a site's columns: the groups of customers that fit it, and cost little at the multipliers.

The search decides one customer after another, the largest first. A table over ranges of load bounds
what the customers still to come can add.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import Flags, FloatMatrix, Floats, Ints, inlined, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Problem

HOPELESS = -np.inf  # in place of the effort left, where more effort would not help
_RANGES = 1024  # of load, up to the capacity
_MOST_COLUMNS, _MOST_ENTRIES = 200_000, 2_000_000
_ONE = np.uint64(1)  # an unsigned index needs no check for negatives, and so vectorises
_STEP, _CELL = 12.0, 0.6  # the effort of a step of the search, and of a cell of the table


@dataclass(frozen=True, eq=False, kw_only=True)
class Columns(Struct):
    """Columns, each with its cost and its rows. The customers' rows come before the sites'."""

    count: Ints  # one number
    cost: Floats
    start: Ints  # of each column in `rows`, and then where the last one ends
    rows: Ints  # a site's row is the last of its column


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing(Struct):
    """What columns are listed from, and the memory in which that is done."""

    least_load: Floats  # of each site
    most_load: Floats
    order: Ints  # the customers, largest first
    table: FloatMatrix  # by the number of customers decided, and the range of their load
    taken: Flags
    stack: FloatMatrix  # the number decided, whether the last was taken, the load and the value
    effort_left: Floats  # one number; below 0 once a list is incomplete


def new_columns() -> Columns:
    """Return an empty list. Room that is never used takes no memory."""
    return Columns(
        count=np.zeros(1, dtype=np.int32),
        cost=np.zeros(_MOST_COLUMNS),
        start=np.zeros(_MOST_COLUMNS + 1, dtype=np.int32),
        rows=np.zeros(_MOST_ENTRIES, dtype=np.int32),
    )


def new_listing(problem: Problem, least_load: Floats) -> Listing:
    """Return the memory for listing the columns of sites with these least loads."""
    demand = problem.block.demand
    return Listing(
        least_load=least_load,
        most_load=np.minimum(problem.options.capacity[:-1], 1.01 * demand.sum()).clip(min=1e-300),
        order=np.argsort(-demand, kind="stable").astype(np.int32),
        table=np.full((problem.customers + 1, 2 * _RANGES + 4), np.inf),
        taken=np.zeros(problem.customers + 1, dtype=bool),
        stack=np.zeros((problem.customers + 2, 4)),
        effort_left=np.zeros(1),
    )


@inlined
def _fill_table(problem: Problem, listing: Listing, multipliers: Floats, site: int) -> None:
    """Work out the least that the rest can add, from each range of load. Past the last it is ∞."""
    table, width = listing.table, listing.most_load[site] / _RANGES
    for at in range(_RANGES + 1):
        stock = problem.block.pooling[site] * math.sqrt(at * width)
        table[problem.customers, at] = (
            stock if (at + 1) * width >= listing.least_load[site] else np.inf
        )
    for decided in range(problem.customers - 1, -1, -1):
        customer = listing.order[decided]
        gain = problem.block.cost[customer, site] - multipliers[customer]
        shift = np.uint64(min(problem.block.demand[customer] / width, _RANGES + 1))
        for at in range(np.uint64(_RANGES + 1)):
            # A load within a range lands in one of two.
            lower, upper = table[decided + 1, at + shift], table[decided + 1, at + shift + _ONE]
            without, joined = table[decided + 1, at], gain + (lower if lower < upper else upper)
            table[decided, at] = joined if joined < without else without
    listing.effort_left[0] -= _CELL * _RANGES * problem.customers


@inlined
def _add_column(
    problem: Problem, listing: Listing, columns: Columns, site: int, cost: float
) -> None:
    """Add the customers who are taken as a column, at this cost beside that of their lanes."""
    column = columns.count[0]
    end = columns.start[column]
    if column == len(columns.cost) or end + problem.customers >= len(columns.rows):
        listing.effort_left[0] = HOPELESS
        return
    for decided in range(problem.customers):
        if listing.taken[decided + 1]:
            columns.rows[end], end = listing.order[decided], end + 1
            cost += problem.block.cost[listing.order[decided], site]
    columns.rows[end] = problem.customers + site
    columns.cost[column], columns.start[column + 1], columns.count[0] = cost, end + 1, column + 1


@kernel
def list_columns(
    problem: Problem,
    listing: Listing,
    multipliers: Floats,
    columns: Columns,
    site: int,
    limit: float,
    only_better: bool,
) -> float:
    """Add the site's columns whose cost less multipliers is below the limit; return the limit.

    With `only_better`, each column lowers the limit to its own value, so the last is the best.
    """
    _fill_table(problem, listing, multipliers, site)
    table, stack, most = listing.table, listing.stack, listing.most_load[site]
    depth, decided, load, value = 0, 0, 0.0, problem.options.fixed[site]
    while listing.effort_left[0] >= 0 and not problem.halt[0]:
        listing.effort_left[0] -= _STEP
        if value + table[decided, int(load / most * _RANGES)] < limit:
            if decided < problem.customers:
                customer, decided = listing.order[decided], decided + 1
                more = load + problem.block.demand[customer]
                joined = value + problem.block.cost[customer, site] - multipliers[customer]
                listing.taken[decided] = False
                if more <= most:
                    # The more promising way comes first, and the other waits.
                    if (
                        joined + table[decided, int(more / most * _RANGES)]
                        < value + table[decided, int(load / most * _RANGES)]
                    ):
                        load, more, value, joined = more, load, joined, value
                        listing.taken[decided] = True
                    stack[depth, 0], stack[depth, 1] = decided, not listing.taken[decided]
                    stack[depth, 2], stack[depth, 3], depth = more, joined, depth + 1
                continue
            stock = problem.block.pooling[site] * math.sqrt(load)
            if load >= listing.least_load[site] and value + stock < limit:
                _add_column(problem, listing, columns, site, problem.options.fixed[site] + stock)
                limit = value + stock if only_better else limit
        if not depth:
            return limit
        depth -= 1
        decided, load, value = int(stack[depth, 0]), stack[depth, 2], stack[depth, 3]
        listing.taken[decided] = stack[depth, 1] > 0
    return -np.inf
