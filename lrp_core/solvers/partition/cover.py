"""The cheapest choice of columns that has each row exactly once, by depth-first search.

Each level keeps the columns that are still possible, and branches on the row with the fewest.
"""

from dataclasses import dataclass

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.compiled import Flags, Floats, Ints, Masks, inlined, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.partition.columns import HOPELESS, Columns
from lrp_core.solvers.problem import Problem

_COLUMN, _ENTRY = 3.0, 5.0  # the effort of sifting a column, and of counting one of its rows
_MASKED_ROWS = 63
_LEVELS_OF_ROOM = 20  # for the lists of all levels, as a multiple of the first


@dataclass(frozen=True, eq=False, kw_only=True)
class Cover(Struct):
    """A problem of exact cover, its best answer so far, and the memory in which it is searched."""

    columns: Columns  # whose costs are 0 or more, and rise
    opens: Flags  # whether each column opens a DC
    mask: Masks  # a bit for each of a column's first rows, which shows most clashes at once
    use: Floats  # what each column draws on the lanes' resource
    count_cost: Floats  # by the number of DCs
    effort_left: Floats  # one number; below 0 once the search is incomplete
    best: Flags  # the columns of the answer
    covered: Flags  # by row
    choices: Ints  # the number of columns left for each row
    least_share: Floats  # and the least cost per row among them
    possible: Ints  # the columns left, level after level
    # The rest is by level.
    first: Ints  # of its columns in `possible`
    row: Ints  # that it branches on
    cursor: Ints  # where its choice is in `possible`
    spent: Floats
    room: Floats  # what is left of the lanes' resource
    covered_mask: Masks


def new_cover(
    problem: Problem, columns: Columns, opens: Array, count_cost: Array, effort: float
) -> Cover:
    """Return a search among these columns, which may take so much effort."""
    rows, count = problem.customers + problem.sites, len(opens)
    possible = np.zeros(_LEVELS_OF_ROOM * count + rows**2, dtype=np.int32)
    possible[:count] = np.arange(count)
    choices, first, row, cursor = np.zeros((4, rows + 2), dtype=np.int32)
    first[1] = count
    bits = np.where(
        columns.rows < _MASKED_ROWS, 1 << columns.rows.astype(np.int64) % _MASKED_ROWS, 0
    )
    return Cover(
        columns=columns,
        opens=opens,
        mask=np.add.reduceat(bits, columns.start[:-1]),
        use=_lane_use(problem, columns, opens),
        count_cost=count_cost,
        effort_left=np.full(1, float(effort)),
        best=np.zeros(count, dtype=bool),
        covered=np.zeros(rows, dtype=bool),
        choices=choices,
        least_share=np.zeros(rows),
        possible=possible,
        first=first,
        row=row,
        cursor=cursor,
        spent=np.zeros(rows + 2),
        room=np.full(rows + 2, problem.lane_limit),
        covered_mask=np.zeros(rows + 2, dtype=np.int64),
    )


def _lane_use(problem: Problem, columns: Columns, opens: Array) -> Array:
    """Return what each column draws on the lanes' resource."""
    if not problem.resources.on_lanes:
        return np.zeros(len(opens))
    site = np.where(opens, columns.rows[columns.start[1:] - 1] - problem.customers, problem.sites)
    use = np.zeros((problem.customers + problem.sites, problem.sites + 1))
    use[: problem.customers] = problem.block.demand[:, None] * ~problem.block.exempt
    by_entry = use[columns.rows, np.repeat(site, np.diff(columns.start))]
    return np.add.reduceat(by_entry, columns.start[:-1])


@inlined
def _branching_row(problem: Problem, cover: Cover, level: int) -> tuple[int, float]:
    """Return the row to branch on, or -1 if none is left, and the least that all rows will cost."""
    columns = cover.columns
    for row in range(len(cover.covered)):
        cover.choices[row], cover.least_share[row] = 0, np.inf
    for at in range(cover.first[level], cover.first[level + 1]):
        column = cover.possible[at]
        entries = columns.start[column + 1] - columns.start[column]
        cover.effort_left[0] -= _ENTRY * entries
        for entry in range(columns.start[column], columns.start[column + 1]):
            row = columns.rows[entry]
            cover.choices[row] += 1
            cover.least_share[row] = min(cover.least_share[row], columns.cost[column] / entries)
    best, least = -1, 0.0
    for row in range(len(cover.covered)):
        if not cover.covered[row]:
            least += cover.least_share[row]
            # Once the customers are covered, the sites that are left take no search.
            if best < 0 or (row < problem.customers and cover.choices[row] < cover.choices[best]):
                best = row
    cover.effort_left[0] -= _ENTRY * len(cover.covered)
    return best, least


@inlined
def _set_covered(cover: Cover, column: int, covered: bool) -> None:
    for entry in range(cover.columns.start[column], cover.columns.start[column + 1]):
        cover.covered[cover.columns.rows[entry]] = covered


@inlined
def _next_choice(cover: Cover, level: int, limit: float) -> bool:
    """Move the cursor to the next column with the level's row, and return whether there is one."""
    columns = cover.columns
    for at in range(cover.cursor[level] + 1, cover.first[level + 1]):
        column = cover.possible[at]
        if cover.spent[level] + columns.cost[column] >= limit:
            break
        for entry in range(columns.start[column], columns.start[column + 1]):
            if columns.rows[entry] == cover.row[level]:
                cover.cursor[level] = at
                return True
    return False


@inlined
def _sift(cover: Cover, level: int, limit: float, may_open: bool) -> None:
    """List for a level those columns of the one before that are still possible."""
    columns, end, sifted = cover.columns, cover.first[level], 0
    if 2 * end - cover.first[level - 1] > len(cover.possible):
        cover.effort_left[0] = HOPELESS
        limit = -np.inf
    for at in range(cover.first[level - 1], cover.first[level]):
        column = cover.possible[at]
        if cover.spent[level] + columns.cost[column] >= limit:
            break
        sifted += 1
        if cover.mask[column] & cover.covered_mask[level]:
            continue
        clashes = (cover.opens[column] and not may_open) or cover.use[column] > cover.room[level]
        for entry in range(columns.start[column], columns.start[column + 1]):
            clashes |= cover.covered[columns.rows[entry]]
        cover.possible[end] = column
        end += not clashes
    cover.effort_left[0] -= _COLUMN * sifted
    cover.first[level + 1] = end


@kernel
def search_cover(problem: Problem, cover: Cover, limit: float) -> float:
    """Mark the cheapest cover found that is below the limit; return its cost, or else the limit."""
    level, dcs, arriving = 0, 0, True
    while level >= 0 and cover.effort_left[0] >= 0 and not problem.halt[0]:
        if arriving:
            cover.row[level], least = _branching_row(problem, cover, level)
            cover.cursor[level] = cover.first[level] - 1
            least = least if cover.room[level] >= 0 else np.inf
            if cover.row[level] < 0 and cover.spent[level] + least + cover.count_cost[dcs] < limit:
                limit = cover.spent[level] + cover.count_cost[dcs]
                for column in range(len(cover.best)):
                    cover.best[column] = False
                for before in range(level):
                    cover.best[cover.possible[cover.cursor[before]]] = True
            if cover.spent[level] + least >= limit:
                cover.cursor[level] = cover.first[level + 1]
        else:
            column = cover.possible[cover.cursor[level]]
            _set_covered(cover, column, False)
            dcs -= cover.opens[column]
        arriving = _next_choice(cover, level, limit)
        if arriving:
            column = cover.possible[cover.cursor[level]]
            _set_covered(cover, column, True)
            dcs += cover.opens[column]
            cover.spent[level + 1] = cover.spent[level] + cover.columns.cost[column]
            cover.room[level + 1] = cover.room[level] - cover.use[column]
            cover.covered_mask[level + 1] = cover.covered_mask[level] | cover.mask[column]
            _sift(cover, level + 1, limit, dcs < problem.most)
        level += 1 if arriving else -1
    return limit
