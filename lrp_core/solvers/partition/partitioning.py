"""A design as a partition of the customers into columns (Baldacci, Christofides, Mingozzi 2008).

At any multipliers, a design costs the Lagrangian bound plus the reduced costs of its columns, none
of which is negative. So every design within some margin of the bound is made of columns within that
margin, and at the best multipliers those are few. The margin grows until they make a cover, which
is then optimal; each margin without one raises the bound. The lanes' resource has no multiplier
here: only the cover heeds it.
"""

from collections.abc import Iterator

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_OPEN
from lrp_core.solvers.effort import MILLISECOND
from lrp_core.solvers.partition.columns import HOPELESS, Columns
from lrp_core.solvers.partition.cover import new_cover, search_cover
from lrp_core.solvers.partition.pricing import ColumnBound, Pricing
from lrp_core.solvers.problem import Problem

_MOST_CUSTOMERS, _MOST_PER_DC, _MOST_SITES = 100, 12, 100
_FIRST_MARGIN, _WIDENING = 1e-3, 1.3  # the former as a share of a typical cost
_LEAST_EFFORT, _MOST_EFFORT = 50 * MILLISECOND, 3000 * MILLISECOND  # of one step
_FOR_DESIGNS = 0.1  # of a step's effort, for covers beyond the margin


def suits_partitioning(problem: Problem) -> bool:
    """Return whether the problem is small, and each column has a cost of its own."""
    options = problem.options
    changing = options.restricted or options.has_least or options.fixed[-1] > 0
    linked = problem.sourced or problem.failing or changing
    few = problem.customers <= min(_MOST_CUSTOMERS, _MOST_PER_DC * problem.most)
    return problem.capacitated and not linked and few and problem.sites <= _MOST_SITES


class Partitioning:
    """The search, which goes on in steps for as long as the columns stay few enough."""

    def __init__(self, problem: Problem, least_load: Array, fewest: int) -> None:
        self._problem, self._pricing = problem, Pricing(problem, least_load, fewest)
        self._cover_effort = 0.0
        self.bound = 0.0
        self.cutoff = problem.ceiling  # no design that costs this much is of interest
        self.design: tuple[Array, Array] | None = None  # the open flags and the assignment

    @property
    def effort(self) -> float:
        return self._pricing.effort + self._cover_effort

    def steps(self, multipliers: Array, scale: float) -> Iterator[None]:
        """Work from these multipliers on, and pause after each step. `scale` is a typical cost."""
        from lrp_core.solvers.partition.generation import generate_columns

        best = None
        for best in generate_columns(self._pricing, multipliers, scale):
            self.bound = max(self.bound, best.bound)
            yield
        margin = _FIRST_MARGIN * scale
        while best is not None and self.bound < self.cutoff:
            allowed = min(max(self.effort, _LEAST_EFFORT), _MOST_EFFORT)
            left = self._search_within(best, min(margin, self.cutoff - best.bound), allowed)
            yield
            if left >= 0:
                margin *= _WIDENING
            elif allowed == _MOST_EFFORT or left == HOPELESS:
                return

    def _search_within(self, relaxation: ColumnBound, margin: float, effort: float) -> float:
        """Look for the best design within a margin of the bound, and return the effort left.

        That is below 0 if the search is incomplete.
        """
        if (left := self._pricing.list_within(relaxation, margin, effort)) < 0:
            return left
        columns, opens = _reduced(self._problem, self._pricing.columns, relaxation)
        least, left = self._cover(columns, opens, relaxation.per_dc, margin, effort)
        gap = self.cutoff - relaxation.bound
        if left >= 0:
            self.bound = self.cutoff if least >= gap else relaxation.bound + least
            if least == margin < gap:  # these columns may yet make a better design
                self._cover(columns, opens, relaxation.per_dc, gap, _FOR_DESIGNS * effort)
        return left

    def _cover(
        self, columns: Columns, opens: Array, per_dc: float, limit: float, effort: float
    ) -> tuple[float, float]:
        """Keep the best design below the limit; return `search_cover`'s cost and effort left."""
        problem, (fewest, most) = self._problem, self._pricing.dc_range
        count_cost = per_dc * np.arange(most + 1) - min(per_dc * fewest, per_dc * most)
        count_cost[:fewest] = np.inf
        cover = new_cover(problem, columns, opens, count_cost, effort)
        least, left = search_cover(problem, cover, limit), float(cover.effort_left[0])
        self._cover_effort += effort - max(left, 0)
        if least < limit:
            self.design = _as_design(problem, columns, np.flatnonzero(cover.best & opens))
        return least, HOPELESS if problem.halt[0] else left


def _reduced(problem: Problem, listed: Columns, relaxation: ColumnBound) -> tuple[Columns, Array]:
    """Return the columns by rising reduced cost, and whether each opens a DC.

    Each row gets a column of its own too, which drops its customer or closes its site.
    """
    count, duals = int(listed.count[0]), np.append(relaxation.multipliers, relaxation.site_worth)
    opening, dropping = listed.cost[:count] - relaxation.per_dc, problem.block.cost[:, -1]
    closing = np.where(problem.options.status[:-1] == FORCED_OPEN, np.inf, 0)
    rows = np.append(listed.rows[: listed.start[count]], np.arange(len(duals), dtype=np.int32))
    start = np.append(listed.start[:count], listed.start[count] + np.arange(len(duals) + 1))
    paid = np.add.reduceat(duals[rows], start[:-1])
    cost = np.maximum(np.concatenate([opening, dropping, closing]) - paid, 0)
    order = np.argsort(cost, kind="stable")
    sizes = np.diff(start)[order]
    ends = sizes.cumsum()
    columns = Columns(
        count=np.full(1, len(cost), dtype=np.int32),
        cost=cost[order],
        start=np.append(0, ends).astype(np.int32),
        rows=rows[np.repeat(start[1:][order] - ends, sizes) + np.arange(len(rows))],
    )
    return columns, order < count


def _as_design(problem: Problem, columns: Columns, opening: Array) -> tuple[Array, Array]:
    """Return the open flags and the assignment that some sites' columns make."""
    is_open = np.arange(problem.sites + 1) == problem.sites
    assigned = np.full(problem.customers, problem.sites, dtype=np.int32)
    for column in opening.tolist():
        *customers, row = columns.rows[columns.start[column] : columns.start[column + 1]].tolist()
        is_open[row - problem.customers], assigned[customers] = True, row - problem.customers
    return is_open, assigned
